// The axes as one user sees them. They lie over Python's, which are never changed, so an update
// cannot undo a zoom, and taking them away restores the plot.
const tagsOf = (model) => [...model.tags, ...(model.glyph?.tags ?? [])]
const tagged = (model, key) => tagsOf(model).find((tag) => tag?.[key] != null)?.[key]
const drawn = (plot) => plot.renderers.filter((each) => each.visible && each.glyph)
const valuesOf = ({glyph, data_source}, name) => {
  const spec = glyph[name], column = spec?.field != null ? data_source.data[spec.field] : null
  return column ?? Array(data_source.get_length() ?? 0).fill(spec?.value)
}
const COORDINATES = {x: ["x", "xs", "x0", "x1", "x2", "left", "right"], y: ["y", "ys", "y0", "y1", "y2", "bottom", "top"]}

const evenTicks = (low, high, count) => {
  const unit = 10 ** Math.floor(Math.log10((high - low) / count))
  const step = unit * [1, 2, 5, 10].find((m) => (high - low) / (unit * m) <= count + 1)
  const first = Math.ceil(low / step)
  return Array.from({length: Math.floor(high / step) - first + 1}, (_, i) => Number(((first + i) * step).toPrecision(14)))
}

// Ticks between two logarithms, as logarithms.
const logTicks = (low, high, count) => {
  if (high - low > 2.5) return evenTicks(low, high, Math.min(count, high - low)).filter(Number.isInteger)
  const unit = Math.floor(low)
  const leads = high - low < 0.8 ? evenTicks(10 ** (low - unit), 10 ** (high - unit), count - 1) : [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000]
  return leads.map((lead) => unit + Math.log10(lead)).filter((tick) => low <= tick && tick <= high)
}

const readLabel = (text) => {
  const raised = text.replace(/([×·]?)10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)/, (_, times, n) => `${times ? "" : 1}e${n.normalize("NFKC")}`)
  return Number(raised.replaceAll("−", "-").replaceAll(",", "") || NaN)
}

class Ruler {
  constructor(plot, side) {
    Object.assign(this, {plot, side, held: null, chosen: null})
    this.meaning = this.label
  }
  get axis() { return this.plot[this.side == "x" ? "below" : "left"].find((each) => each.ticker) }
  get label() { return typeof this.axis?.axis_label == "string" ? this.axis.axis_label : "" }
  get range() { return this.plot[`${this.side}_range`] }
  get bornLog() { return this.plot[`${this.side}_scale`].type == "LogScale" }
  get log() { return this.chosen ?? this.bornLog }
  get knee() { return this.axis && !this.log ? tagged(this.axis, "knee") : null }
  get changed() { return Boolean(this.held || this.chosen != null || this.knee) }

  // Some places and their labels, if the view labels the ticks itself.
  get marks() {
    const {args, code} = this.axis?.formatter ?? {}
    if (!code || code.includes("tickLabel")) return {places: [], texts: []}
    if (args.places) return args
    const places = evenTicks(this.range.min, this.range.max, 5).filter(Number.isInteger)
    const label = new Function("tick", "index", "ticks", ...Object.keys(args), code)
    return {places, texts: places.map((...words) => String(label(...words, ...Object.values(args))))}
  }

  // What a coordinate stands for: its "value", a "power" of ten, or a "name" that only a tick has.
  get kind() {
    if (this.range.factors) return "factor"
    const {places, texts} = this.marks
    if (!places.length) return "value"
    const fits = (map, spared) => texts.every((text, i) =>
      text == spared || Math.abs(map(readLabel(text)) - places[i]) <= 2e-3 * Math.abs(places[i]) + 1e-300)
    return fits((x) => x, "−∞") ? "value" : fits(Math.log10, "0") ? "power" : "name"
  }

  // An axis of powers may keep a place for 0, at its start.
  get zero() {
    const {places, texts} = this.marks
    return places[texts.indexOf("0")] ?? -Infinity
  }

  get offersLog() {
    const {start, end} = this.range, cells = drawn(this.plot).some(({glyph}) => /^Image|^Rect$/.test(glyph.type))
    return this.kind == "value" && !cells && !/^log/.test(this.label) && end > 0 && start > -0.2 * end
  }

  // From a coordinate to a length along the axis, and back.
  get warp() {
    if (this.log) return [Math.log10, (u) => 10 ** u]
    const [at, gain] = this.knee ?? [0, 1]
    return [(x) => (x < at ? (x - at) * gain : x - at), (u) => at + (u < 0 ? u / gain : u)]
  }

  get home() {
    const {start, end} = this.range
    if (!this.log || start > 0) return [start, end]
    let least = end / 10
    const see = (x) => { if (x?.length && typeof x != "string") x.forEach(see); else if (x > 1e-9 * end && x < least) least = x }
    for (const each of drawn(this.plot))
      if (each[`${this.side}_range_name`] == "default" && !tagsOf(each).includes("quiet"))
        for (const name of COORDINATES[this.side]) if (each.glyph[name]?.field != null) see(valuesOf(each, name))
    return [least / 2, 1.3 * end]
  }
  get span() { return this.held ?? this.home }

  // Stretch by a factor about a share of the way along, then slide by a share.
  move(factor, about, slide = 0) {
    if (this.kind == "factor") return
    const [to, from] = this.warp, [low, high] = this.span.map(to), [first, last] = this.home.map(to)
    const times = Math.min(Math.max((factor * (high - low)) / (last - first), 1e-5), this.log ? 4 : 50)
    const width = times * (last - first)
    let start = low + about * (high - low - width) - slide * width
    // There is nothing to see below 0 on an axis that starts there.
    if (!this.log && this.kind == "value" && Math.abs(this.range.start) < 0.05 * this.range.end)
      start = Math.max(start, to(0) + (first - to(0)) * times)
    const span = [from(start), from(start + width)]
    if (span.every(isFinite) && span[0] != span[1] && (!this.log || span[0] > 0)) this.held = span
  }

  ticks(pixels) {
    const [low, high] = this.span.toSorted((a, b) => a - b), count = Math.max(3, Math.min(8, Math.floor(pixels / (this.side == "x" ? 95 : 50))))
    if (this.kind == "power") {
      const {zero} = this, clear = (x) => (pixels * (x - zero)) / (high - low) > 40
      return [...(low <= zero ? [zero] : []), ...logTicks(low, high, count).filter(clear)]
    }
    if (this.log) return logTicks(Math.log10(low), Math.log10(high), count).map((u) => 10 ** u)
    const [at] = this.knee ?? [], [to] = this.warp
    if (!(low < at && at < high)) return evenTicks(low, high, count)
    const clear = (x) => (pixels * to(x)) / (to(high) - to(low)) > 45
    return [...evenTicks(low, at, 2), ...evenTicks(at, high, count - 1).filter(clear)]
  }

  // A coordinate in words, with digits enough for the zoom.
  say(x) {
    const {kind} = this, [low, high] = kind == "factor" ? [] : this.span
    if (kind == "factor") return String(x)
    if (kind == "name") return this.marks.texts[this.marks.places.indexOf(x)]
    if (kind == "power") return x == this.zero ? "0" : Math.abs(x) < 300 ? written(10 ** x, 4) : power(Math.round(x))
    return written(x, Math.min(12, Math.max(4, Math.ceil(Math.log10(Math.abs(x / (high - low)))) + 3)))
  }

  // What `overlay` needs, or nothing if Python's axis will do.
  get wanted() {
    // A zoom means nothing once the axis shows another quantity.
    if (this.meaning != this.label) Object.assign(this, {held: null, chosen: null, meaning: this.label})
    if (!this.changed) return null
    const {kind, axis, span, warp} = this, ticks = (pixels) => this.ticks(pixels)
    if (kind == "name") return {span, warp}
    const label = kind == "power" ? (x, all) => this.powerLabel(x, all) : tickLabel
    return {axis, span, warp, ticks, label: this.marks.places.length ? label : null}
  }

  powerLabel(x, all) {
    if (x == this.zero) return "0"
    const others = all.filter((u) => u != this.zero)
    if (others.every(Number.isInteger)) return x ? power(x) : "1"
    const unit = Math.floor(x + 1e-12), far = Math.abs(x) > 300
    return far ? `${written(10 ** (x - unit), 6)}×${power(unit)}` : tickLabel(10 ** x, others.map((u) => 10 ** u))
  }
}
