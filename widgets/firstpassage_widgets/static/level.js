// The body of Level's script. The browser moves the line, and Python only listens.
const [plot, line] = data.shown.parts.map((id) => model.document.get_model_by_id(id))
state.end?.abort()
const {signal} = (state.end = new AbortController()), box = view.parent.el
const listen = (name, react) => box.addEventListener(name, react, {signal, passive: false, capture: true})
let hand = null, sent = 0

// A finger takes only the handle, so that it can still scroll the page across the line.
const grip = (event) => {
  const frame = frameOf(plot), figure = Bokeh.index.find_one(plot)?.el, [level] = line.data.y
  if (!frame || level == null || !event.composedPath().includes(figure)) return null
  const {left, top} = figure.getBoundingClientRect(), x = event.clientX - left
  const offset = event.clientY - frame.y_scale.compute(level)
  const onHandle = Math.hypot(x - frame.x_scale.compute(line.data.x[0]), offset - top) < 30
  const onLine = event.pointerType != "touch" && Math.abs(offset - top) < 10 && x > frame.bbox.left
  return onHandle || onLine ? {offset, level, id: event.pointerId, y: event.clientY} : null
}

// A pixel cannot tell more digits apart than these.
const levelAt = ({clientY}) => {
  const scale = frameOf(plot).y_scale, pixel = clientY - hand.offset, [low, high] = data.shown.within
  const unit = 10 ** Math.ceil(Math.log10(Math.abs(scale.invert(pixel + 1) - scale.invert(pixel))) - 0.3)
  const steps = Math.min(Math.max(Math.round(scale.invert(pixel) / unit), Math.ceil(low / unit)), Math.floor(high / unit))
  return Number((steps * unit).toPrecision(12))
}

const move = (level, finished) => {
  line.setv({data: {...line.data, y: [level]}}, {sync: finished, check_eq: false})
  if (finished || Date.now() - sent >= 150) data.entry = {level, finished, at: (sent = Date.now())}
}

listen("touchstart", (event) => event.cancelable && hand && event.preventDefault())

listen("pointerdown", (event) => {
  if (!event.isPrimary || event.button || !(hand = grip(event))) return
  event.preventDefault()
  box.setPointerCapture(event.pointerId)
})

listen("pointermove", (event) => {
  if (hand?.id !== event.pointerId) box.style.cursor = grip(event) ? "ns-resize" : ""
  else if ((hand.moved ||= Math.abs(event.clientY - hand.y) > 3)) move(levelAt(event), false)
})

for (const name of ["pointerup", "pointercancel"]) listen(name, (event) => {
  if (hand?.id !== event.pointerId) return
  if (hand.moved) move(name == "pointerup" ? levelAt(event) : hand.level, true)
  hand = null
})
