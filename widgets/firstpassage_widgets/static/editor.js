// The body of Knots' script. The browser keeps the boundary valid and draws it, and Python only
// listens, so a slow reply can never fight the hand. Bokeh's own gestures take a cancelled touch
// for a drop and a short pause for a press, so this reads the pointer itself.
const [plot, knots, line] = data.shown.parts.map((id) => model.document.get_model_by_id(id))
state.end?.abort()
const {signal} = (state.end = new AbortController())
const listen = (name, react) => view.parent.el.addEventListener(name, react, {signal, passive: false, capture: true})
const now = () => ({t: Array.from(knots.data.t), b: Array.from(knots.data.b)})
let hand = null, tapped = null, sent = 0

// The value at a pixel, which cannot tell more digits apart than these.
const valueAt = (scale, pixel) => {
  const value = scale.invert(pixel), unit = 10 ** Math.floor(Math.log10(Math.abs(scale.invert(pixel + 1) - value)))
  return Number((Math.round(value / unit) * unit).toPrecision(12))
}

// Where a pointer is in the plot, and the knot within its reach.
const locate = ({clientX, clientY}, reach) => {
  const frame = frameOf(plot), {t, b} = now()
  if (!frame || !t.length) return null
  // Should the page shift during a drag, the knot must not leap.
  const corner = hand?.corner ?? Bokeh.index.find_one(plot).el.getBoundingClientRect()
  const [sx, sy] = [clientX - corner.left, clientY - corner.top]
  const distances = t.map((time, i) => {
    const [x, y] = [frame.x_scale.compute(time), frame.y_scale.compute(b[i])]
    return frame.bbox.contains(x, y) ? Math.hypot(x - sx, y - sy) : Infinity
  })
  const least = Math.min(...distances)
  return {
    time: valueAt(frame.x_scale, sx),
    level: valueAt(frame.y_scale, sy),
    pixel: frame.x_scale.invert(sx + 1) - frame.x_scale.invert(sx),
    lowest: valueAt(frame.y_scale, frame.y_scale.compute(0) - 4) || plot.y_range.end / 1000,
    corner,
    inside: frame.bbox.contains(sx, sy),
    knot: least < reach ? distances.lastIndexOf(least) : null,
  }
}

// Points between the knots are there to be read, and bend with a logarithmic scale.
const traced = (ends) => ends.flatMap((end, i) =>
  i ? Array.from({length: 24}, (_, j) => end + ((ends[i - 1] - end) * (23 - j)) / 24) : [end])

const draw = ({t, b}, gesture, finished) => {
  const options = {sync: finished, check_eq: false}
  knots.setv({data: {t, b}}, options)
  const far = Math.max(plot.x_range.end, t.at(-1))
  line.setv({data: {t: traced([...t, far, 50 * far]), b: traced([...b, b.at(-1), b.at(-1)])}}, options)
  if (finished || Date.now() - sent >= 150) data.entry = {t, b, gesture, finished, at: (sent = Date.now())}
}

const add = ({time, level}) => {
  const {t, b} = now(), i = t.filter((other) => other < time).length
  if (!i || t.includes(time)) return
  t.splice(i, 0, time)
  b.splice(i, 0, data.shown.held ? Math.min(Math.max(level, b[i] ?? 0), b[i - 1]) : Math.max(level, 0))
  draw({t, b}, Date.now(), true)
  knots.selected.indices = [i]
}

const remove = (i) => {
  const {t, b} = now()
  if (!i || i >= t.length) return
  t.splice(i, 1); b.splice(i, 1)
  knots.selected.indices = []
  draw({t, b}, Date.now(), true)
}

// A knot stays between its neighbours in time. If the boundary is held, it pushes along any level that would rise.
// Close to a neighbour's time it takes just that time, which makes a step; but none at time 0.
const dragged = (place) => {
  const i = hand.knot, {t, b} = hand.origin
  const level = Math.max(place.level, i ? 0 : place.lowest)
  const [left, right] = [t[i - 1], t[i + 1] ?? Infinity]
  const earliest = left || Math.min(Number((place.pixel / 4).toPrecision(1)), right)
  const free = Math.min(Math.max(place.time, earliest), right)
  const nearest = left && free - left < right - free ? left : right
  const snap = place.pixel * (hand.down.pointerType == "touch" ? 10 : 6)
  const time = !i ? 0 : Math.abs(free - nearest) <= snap ? nearest : free
  return {
    t: t.map((old, j) => (j == i ? time : old)),
    b: b.map((old, j) => (j == i ? level : !data.shown.held ? old : j < i ? Math.max(old, level) : Math.min(old, level))),
  }
}

const tap = ({knot, ...place}, at) => {
  const again = knot != null && tapped?.knot === knot && at - tapped.at < 500
  tapped = again || knot == null ? null : {knot, at}
  if (again) remove(knot)
  else if (knot == null && place.inside) add(place)
}

// A finger on a knot drags it. Anywhere else it scrolls the page, which cancels the pointer.
listen("touchstart", (event) => {
  if (event.cancelable && hand?.knot != null) event.preventDefault()
})

listen("pointerdown", (event) => {
  const onPlot = event.composedPath().includes(Bokeh.index.find_one(plot)?.el)
  // A second finger makes a pinch of what might have been a tap.
  if (!event.isPrimary && hand?.knot == null) hand = null
  if (!event.isPrimary || event.button || !onPlot) return
  hand = null
  const place = locate(event, event.pointerType == "touch" ? 28 : 22)
  hand = place && {...place, down: event, origin: now(), gesture: Date.now(), moved: false}
  if (place?.knot == null) return
  knots.selected.indices = [place.knot]
  event.preventDefault()
})

listen("pointermove", (event) => {
  if (hand?.down.pointerId !== event.pointerId) return
  const travel = Math.hypot(event.clientX - hand.down.clientX, event.clientY - hand.down.clientY)
  hand.moved ||= travel > (event.pointerType == "touch" ? 8 : 4)
  if (hand.moved && hand.knot != null) draw(dragged(locate(event, 0)), hand.gesture, false)
})

listen("pointerup", (event) => {
  if (hand?.down.pointerId !== event.pointerId) return
  if (!hand.moved) tap(hand, event.timeStamp)
  else if (hand.knot != null) draw(dragged(locate(event, 0)), hand.gesture, true)
  if (event.pointerType != "touch") keyboard.focus({preventScroll: true})
  hand = null
})

listen("pointercancel", (event) => {
  if (hand?.down.pointerId !== event.pointerId) return
  if (hand.moved && hand.knot != null) draw(hand.origin, hand.gesture, true)
  hand = null
})

keyboard.addEventListener("keydown", ({key}) => {
  if (["Delete", "Backspace"].includes(key)) remove(knots.selected.indices[0])
}, {signal})

listen("fit", () => { data.entry = {command: "fit", at: Date.now()} })

// Ctrl+Z is ours anywhere on our own page. In a notebook or an app, the focus must be in our frame.
let ours = null
addEventListener("keydown", (event) => {
  if (event.key?.toLowerCase() != "z" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return
  const path = event.composedPath(), typing = path[0].matches?.("textarea, input:not([type=range], [type=radio], [type=checkbox])")
  for (let box = view.parent.el; box && !ours; box = box.getRootNode().host) if (box.matches(".frame, .whole")) ours = box
  if (typing || hand || !(ours?.matches(".whole") || path.includes(ours))) return
  event.preventDefault()
  event.stopPropagation()
  data.entry = {command: "undo", at: event.timeStamp}
}, {signal, capture: true})
