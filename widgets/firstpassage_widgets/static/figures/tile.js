// What one tile adds to its plot: a text alternative, the readout, the explanation, and opening large.
const ICONS = {
  about: "M5.5 5.8a2.6 2.6 0 1 1 3.7 2.4C8.4 8.6 8 9.1 8 10M8 13v.01",
  open: "M9.5 3H13v3.5M13 3 9.3 6.7M6.5 13H3V9.5M3 13l3.7-3.7",
  in: "M3 8h10M8 3v10",
  out: "M3 8h10",
  fit: "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3",
}

const element = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties))

const button = (parent, label, onclick, icon) => {
  const made = element(parent, "button", {type: "button", onclick, textContent: icon ? "" : label})
  if (icon) {
    made.innerHTML = `<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`
    Object.assign(made, {title: label, ariaLabel: label})
  }
  return made
}

class Tile {
  constructor(box, host, plot, view) {
    Object.assign(this, {box, host, plot, view, figure: view.el, large: false, end: new AbortController()})
    this.rulers = [new Ruler(plot, "x"), new Ruler(plot, "y")]
    this.overlay = overlayOf(view)
    this.zoomable = Boolean(this.overlay) && box.css_classes.includes("editor")
    this.root = element(host.shadowRoot, "div", {className: "lens"})
    element(this.root, "style", {textContent: data.shown.style})
    this.tools = element(this.root, "div", {className: "tools"})
    if (this.zoomable) this.fitter = this.zoomButtons(this.tools, "Fit the axes", "fit")
    if (tagged(box, "explanation")) this.asker = Object.assign(button(this.tools, "What is this?", () => this.explain(), "about"), {ariaExpanded: false})
    if (host.showPopover) this.opener = button(this.tools, "Open large", () => this.open(), "open")

    const {signal} = this.end, listen = (name, react) => host.addEventListener(name, react, {signal, passive: false})
    watchPointer(this, listen)
    listen("keydown", (event) => this.onKey(event))
    addEventListener("pointerdown", (event) => {
      if (!event.composedPath().includes(host)) { this.read(null); this.explain(false) }
    }, {signal, capture: true})
    const onPaint = () => { if (this.pointer) this.read(this.pointer) }
    view.repainted?.connect(onPaint)
    signal.addEventListener("abort", () => view.repainted?.disconnect(onPaint))
  }

  get frame() { return (this.knownFrame ??= frameOf(this.plot)) }
  get title() { return this.plot.title?.text || this.plot.name || "Plot" }

  // Follow what Python has changed.
  refresh() {
    const {plot, figure, title, rulers: [x, y]} = this
    if (!this.root.isConnected) this.host.shadowRoot.append(this.root)
    // A tile leaves the top layer when Bokeh moves it among its neighbours.
    if (this.large && !this.host.matches(":popover-open")) this.host.showPopover()
    const notes = plot.above.filter((part) => !part.tags.includes("hint")).map((part) => part.text)
    const parts = [title, [y.label, x.label].filter(Boolean).join(" against "), ...notes, tagged(plot, "alt")]
    figure.role = "img"
    figure.ariaLabel = parts.map((part) => part?.trim?.().replace(/\.$/, "")).filter(Boolean).join(". ") + "."
    for (const tool of this.tools.children) tool.ariaLabel = `${tool.title.replace(/\w$/, "$&:")} ${title}`
    this.showAxes()
    if (this.large || !this.frame || !plot.title?.text) return
    // A title that needs the whole line sends the buttons to the empty corner between the axes.
    pen.font = `bold ${plot.title.text_font_size} ${plot.title.text_font.value ?? plot.title.text_font}`
    const end = figure.offsetLeft + this.frame.bbox.left + plot.title.offset + pen.measureText(title).width
    const low = end > this.host.clientWidth - this.tools.offsetWidth
    this.tools.classList.toggle("low", low)
    this.tools.style.top = low ? `${figure.offsetTop + figure.offsetHeight - this.tools.offsetHeight + 3}px` : ""
  }

  showAxes() {
    this.overlay?.(this.rulers.map((ruler) => ruler.wanted))
    this.fitter?.classList.toggle("on", this.rulers.some(({held}) => held))
    this.switches?.forEach((each, i) => Object.assign(each, {hidden: !this.rulers[i].offersLog, ariaPressed: this.rulers[i].log}))
  }

  move(factor, ...slides) {
    this.rulers.forEach((ruler, i) => (factor != 1 || slides[i]) && ruler.move(factor, 0.5, slides[i]))
    this.showAxes()
  }

  reset() {
    for (const ruler of this.rulers) ruler.held = ruler.chosen = null
    this.showAxes()
  }

  zoomButtons(parent, label, icon) {
    button(parent, "Zoom in", () => this.move(1 / 1.5), "in")
    button(parent, "Zoom out", () => this.move(1.5), "out")
    return button(parent, label, () => { this.reset(); this.host.dispatchEvent(new Event("fit")) }, icon)
  }

  read(pointer) {
    const {frame, figure, host} = this
    this.pointer = pointer
    const found = pointer && frame?.bbox.contains(pointer.x, pointer.y) && readAt(this.plot, frame, this.rulers, pointer.x, pointer.y)
    if (!found && !this.tip) return
    const tip = (this.tip ??= element(this.root, "div", {className: "tip", role: "tooltip"}))
    const ring = (this.ring ??= element(this.root, "div", {className: "ring"}))
    tip.hidden = !found
    ring.hidden = !found || !frame.bbox.contains(found.left, found.top)
    if (!found) return
    tip.textContent = found.words
    const place = ({style}, left, top) => Object.assign(style, {left: `${left}px`, top: `${top}px`})
    place(ring, figure.offsetLeft + found.left, figure.offsetTop + found.top)
    // Above the pointer and the datum, where a finger does not cover it, if there is room.
    const [left, top] = [figure.offsetLeft + pointer.x, figure.offsetTop + pointer.y]
    const above = top - tip.offsetHeight - 16 - (ring.hidden ? 0 : Math.min(Math.max(pointer.y - found.top, 0), 80))
    place(tip, Math.max(Math.min(left - tip.offsetWidth / 2, host.clientWidth - tip.offsetWidth - 2), 2), above > 0 ? above : top + 22)
  }

  explain(shown = this.about?.hidden ?? true) {
    if (!shown && !this.about) return
    this.about ??= element(this.root, "div", {className: "explanation", role: "note", tabIndex: 0, innerHTML: tagged(this.box, "explanation")})
    this.about.hidden = !shown
    for (const each of [this.asker, this.largeAsker]) if (each) each.ariaExpanded = shown
    this.read(null)
  }

  buildBar() {
    const bar = (this.bar = element(this.root, "div", {className: "large"}))
    if (this.overlay) {
      this.zoomButtons(bar, this.zoomable ? "Fit the axes" : "Reset view")
      this.switches = this.rulers.map((ruler) => button(bar, `Log ${ruler.side}`, () => {
        Object.assign(ruler, {held: null, chosen: ruler.chosen == null ? !ruler.bornLog : null})
        this.showAxes()
      }))
    }
    if (this.asker) this.largeAsker = button(bar, "What is this?", () => this.explain(), "about")
    element(bar, "small", {textContent: this.overlay ? "Scroll or pinch to zoom, drag to pan; over an axis, only that axis." : ""})
    this.closer = Object.assign(button(bar, "Close", () => this.close()), {className: "close"})
  }

  // The top layer is above whatever holds the view, be it a notebook cell or an app's scrolling box.
  open() {
    const {host} = this, {signal} = (this.opened = new AbortController())
    if (!this.bar) this.buildBar()
    this.standIn = Object.assign(document.createElement("div"), {className: this.box.css_classes.join(" ")})
    this.standIn.style.height = `${host.offsetHeight}px`
    host.before(this.standIn)
    Object.assign(host, {popover: "manual", role: "dialog", ariaModal: true, ariaLabel: this.title})
    host.showPopover()
    this.large = true
    this.explain(false)
    this.read(null)
    this.showAxes()
    this.closer.focus()
    const outside = (event) => !event.composedPath().includes(host)
    addEventListener("focusin", (event) => outside(event) && this.bar.querySelector("button").focus(), {signal})
    addEventListener("popstate", () => this.close(), {signal})
    addEventListener("keydown", (event) => outside(event) && this.onKey(event), {signal, capture: true})
    if (tagged(this.box, "extras")) data.entry = {extras: tagged(this.box, "extras"), at: Date.now()}
  }

  close() {
    if (!this.large) return
    this.large = false
    this.opened.abort()
    Object.assign(this.host, {popover: null, role: null, ariaModal: null, ariaLabel: null})
    this.standIn.remove()
    if (!this.zoomable || this.rulers.some(({chosen}) => chosen != null)) this.reset()
    this.explain(false)
    this.read(null)
    this.opener.focus({preventScroll: true})
  }

  onKey(event) {
    const moves = {"+": [1 / 1.5], "=": [1 / 1.5], "-": [1.5], ArrowLeft: [1, 0.1], ArrowRight: [1, -0.1], ArrowUp: [1, 0, -0.1], ArrowDown: [1, 0, 0.1]}
    const free = !event.composedPath()[0].matches("input, select, textarea, .explanation") && !event.ctrlKey && !event.metaKey && !event.altKey
    if (event.key == "Escape" && this.large) this.close()
    else if (event.key == "Escape" && this.about?.hidden === false) { this.explain(false); this.asker.focus() }
    else if (this.large && free && moves[event.key]) this.move(...moves[event.key])
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  remove() {
    this.close()
    this.overlay?.([null, null])
    this.end.abort()
    this.root.remove()
  }
}
