// The datum nearest to a pointer, in words. Each kind of glyph offers its candidates with a
// distance in pixels. Being inside a bar or a band counts as a little way off, so marks on it win.
const REACH = 60

const fromSegment = (px, py, x0, y0, x1, y1) => {
  const [dx, dy] = [x1 - x0, y1 - y0]
  const along = Math.min(Math.max(((px - x0) * dx + (py - y0) * dy) / (dx * dx + dy * dy) || 0, 0), 1)
  return Math.hypot(px - x0 - along * dx, py - y0 - along * dy)
}

// `offer(distance, row, x, y, more)`: x and y are each a value, or the two ends of a stretch.
const candidates = (renderer, sx, sy, px, py, offer) => {
  const {glyph} = renderer, get = (...names) => names.map((name) => valuesOf(renderer, name))
  const trace = (x, y, row) => {
    const [X, Y] = [Array.from(x, (v) => sx.compute(v)), Array.from(y, (v) => sy.compute(v))]
    for (let i = 0; i < X.length; i++) {
      const j = Math.min(i + 1, X.length - 1)
      const k = Math.hypot(px - X[i], py - Y[i]) > Math.hypot(px - X[j], py - Y[j]) ? j : i
      offer(fromSegment(px, py, X[i], Y[i], X[j], Y[j]) + 3, row ?? k, x[k], y[k], {vertex: k})
    }
  }
  const box = (row, [left, right], [bottom, top], x, y, more) => {
    const [x0, x1, y0, y1] = [left, right, bottom, top].map((v) => (isNaN(v) ? 1e4 : v))
    const off = (p, a, b) => Math.max(Math.min(a, b) - p, p - Math.max(a, b), 0)
    const [dx, dy] = [off(px, x0, x1), off(py, y0, y1)], backdrop = Math.abs(x1 - x0) > 80 && Math.abs(y1 - y0) > 80
    const distance = more?.lying ? (dx ? 20 : 7) + 3 * dy : (dy ? 14 + Math.min(dy, 600) / 100 : 7) + 3 * dx
    offer(distance + 12 * backdrop, row, x, y, more)
  }
  const ends = (scale, ...values) => values.map((value) => scale.compute(value))
  const about = (scale, centre, size) => {
    const middle = scale.source_range.synthetic?.(centre) ?? centre
    return ends(scale, middle - size / 2, middle + size / 2)
  }
  const rows = (names, each) => {
    const columns = get(...names)
    for (let i = 0; i < columns[0].length; i++) each(i, ...columns.map((column) => column[i]))
  }
  const band = (along, across, p, q, flip) => (i, at, low, high) => {
    const [a, b] = ends(across, low, high), outside = Math.max(Math.min(a, b) - q, q - Math.max(a, b), 0)
    offer(10 + outside + Math.abs(p - along.compute(at)) / 4, i, ...(flip ? [[low, high], at] : [at, [low, high]]))
  }
  switch (glyph.type) {
    case "Scatter": case "Circle":
      return rows(["x", "y"], (i, x, y) => offer(Math.hypot(px - sx.compute(x), py - sy.compute(y)) - 4, i, x, y))
    case "Line": case "Patch": return trace(...get("x", "y"))
    case "MultiLine": case "Patches": return rows(["xs", "ys"], (i, x, y) => trace(x, y, i))
    case "Step": {
      const [x, y] = get("x", "y")
      for (let i = 0; i + 1 < x.length; i++) {
        const k = glyph.mode == "before" ? i + 1 : i, level = sy.compute(y[k])
        const distance = fromSegment(px, py, sx.compute(x[i]), level, sx.compute(x[i + 1]), level)
        offer(distance + 3, k, glyph.mode == "after" ? [x[i], x[i + 1]] : x[k], y[k])
      }
      return
    }
    case "Segment":
      return rows(["x0", "y0", "x1", "y1"], (i, x0, y0, x1, y1) =>
        offer(fromSegment(px, py, sx.compute(x0), sy.compute(y0), sx.compute(x1), sy.compute(y1)) + 4, i, [x0, x1], y0 ? [y0, y1] : y1))
    case "Quad":
      return rows(["left", "right", "bottom", "top"], (i, left, right, bottom, top) =>
        box(i, ends(sx, left, right), ends(sy, bottom, top), [left, right],
          glyph.fill_color?.transform ? (bottom + top) / 2 : glyph.bottom.field == null ? top : [bottom, top]))
    case "VBar": return rows(["x", "width", "bottom", "top"], (i, x, width, bottom, top) => box(i, about(sx, x, width), ends(sy, bottom, top), x, top))
    case "HBar": return rows(["y", "height", "left", "right"], (i, y, height, left, right) => box(i, ends(sx, left, right), about(sy, y, height), right, y, {lying: true}))
    case "Rect":
      return rows(["x", "y", "width", "height", "fill_color"], (i, x, y, width, height, value) =>
        box(i, about(sx, x, width), about(sy, y, height), x, y, {value}))
    case "VArea": return rows(["x", "y1", "y2"], band(sx, sy, px, py, false))
    case "HArea": return rows(["y", "x1", "x2"], band(sy, sx, py, px, true))
    case "VSpan": return rows(["x"], (i, x) => offer(3 * Math.abs(px - sx.compute(x)) + 5, i, x, null))
    case "HSpan": return rows(["y"], (i, y) => offer(3 * Math.abs(py - sy.compute(y)) + 5, i, null, y))
    case "Image":
      return rows(["image", "x", "y", "dw", "dh"], (i, image, x, y, dw, dh) => {
        const [height, width] = image.shape ?? [image.length, image[0].length]
        const [c, r] = [Math.floor(((sx.invert(px) - x) / dw) * width), Math.floor(((sy.invert(py) - y) / dh) * height)]
        if (c < 0 || c >= width || r < 0 || r >= height) return
        const value = image.shape ? image[r * width + c] : image[r][c]
        offer(8, i, x + ((c + 0.5) * dw) / width, y + ((r + 0.5) * dh) / height, {value, vertex: r * width + c})
      })
  }
}

const legendLabel = (plot, renderer, row) => {
  const items = ["center", "above", "below", "right"].flatMap((side) => plot[side]).flatMap((part) => part.items ?? [])
  const item = items.find(({renderers}) => renderers.includes(renderer))
    ?? items.find(({renderers}) => renderers.some(({data_source}) => data_source == renderer.data_source))
  const column = item?.label?.field ?? tagged(renderer, "labels")
  return renderer.data_source.data[column]?.[row] ?? item?.label?.value ?? tagged(renderer, "label")
}

const readAt = (plot, frame, rulers, px, py) => {
  let best = {distance: REACH}
  for (const renderer of drawn(plot)) {
    if (tagsOf(renderer).includes("quiet")) continue
    const scales = [frame.x_scales.get(renderer.x_range_name), frame.y_scales.get(renderer.y_range_name)]
    const {readout} = renderer.data_source.data
    candidates(renderer, ...scales, px, py, (distance, row, x, y, more) => {
      // What a view has put into words says more than bare coordinates do.
      if (readout && !readout[row]) return
      if ((distance += readout ? 0 : renderer.glyph.type == "Scatter" ? 5 : 13) <= best.distance) best = {distance, renderer, scales, row, x, y, given: readout?.[row], ...more}
    })
  }
  const {renderer, scales, row, x, y, given, vertex, value} = best
  if (!renderer) return null
  const coordinate = (ruler, place) => {
    if (place == null || renderer[`${ruler.side}_range_name`] != "default") return null
    const words = [...new Set([place].flat().map((each) => ruler.say(each)))]
    return words.includes(undefined) ? null : (ruler.label && `${ruler.label}: `) + words.join(" to ")
  }
  const lines = [legendLabel(plot, renderer, row), coordinate(rulers[0], x), coordinate(rulers[1], y), typeof value == "number" && `value: ${written(value, 4)}`]
  const words = (typeof given == "string" ? given : given?.[vertex]) ?? lines.filter(Boolean).join("\n")
  const pixels = (scale, place, otherwise) => (place == null ? [otherwise] : [place].flat().map((each) => scale.compute(each)))
  const [across, up] = [pixels(scales[0], x, px), pixels(scales[1], y, py)]
  return words ? {words, left: (across[0] + across.at(-1)) / 2, top: up.at(-1)} : null
}
