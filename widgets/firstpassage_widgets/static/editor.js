// Dragging, adding and deleting the boundary's knots. The browser keeps the boundary valid and
// draws it, and Python only listens, so a slow reply can never fight the hand.
export default ({plot, knots, line}, event) => {
  if (window.firstpassageSnapshot || !knots.data.t.length) return
  const {frame} = Bokeh.index.find_one(plot)
  const state = (plot._editing ??= {})
  const now = () => ({t: Array.from(knots.data.t), b: Array.from(knots.data.b)})

  const nearest = () => {
    const {t, b} = now()
    const distances = t.map((time, i) =>
      Math.hypot(frame.x_scale.compute(time) - event.sx, frame.y_scale.compute(b[i]) - event.sy))
    const least = Math.min(...distances)
    return least < 22 ? distances.lastIndexOf(least) : null
  }

  // A pixel cannot tell more digits apart than these.
  const rounded = (value, range) => {
    const unit = 10 ** Math.floor(Math.log10(range.end - range.start) - 2.5)
    return Number((Math.round(value / unit) * unit).toPrecision(12))
  }

  const show = ({t, b}, finished) => {
    const options = {sync: finished, check_eq: false}
    knots.setv({data: {t, b}}, options)
    const far = 10 * Math.max(plot.x_range.end, t.at(-1))
    line.setv({data: {t: [...t, far], b: [...b, b.at(-1)]}}, options)
    if (!finished && Date.now() - (state.sent ?? 0) < 150) return
    state.sent = Date.now()
    line.tags = [{t, b, gesture: state.gesture, finished, at: state.sent}]
  }

  const remove = (i) => {
    const {t, b} = now()
    if (!i || i >= t.length) return
    t.splice(i, 1); b.splice(i, 1)
    knots.selected.indices = []
    state.gesture = Date.now()
    show({t, b}, true)
  }

  // A knot stays between its neighbours in time, and pushes along any level that would rise.
  const dragged = () => {
    const i = state.held, {t, b} = state.origin
    const level = Math.max(rounded(event.y, plot.y_range), i ? 0 : rounded(plot.y_range.end / 50, plot.y_range))
    const [left, right] = [t[i - 1], t[i + 1] ?? Infinity]
    const margin = Math.min((plot.x_range.end - plot.x_range.start) / 2000, (right - left) / 3)
    const time = i ? Math.min(Math.max(rounded(event.x, plot.x_range), left + margin), right - margin) : 0
    return {
      t: t.map((old, j) => (j == i ? time : old)),
      b: b.map((old, j) => (j == i ? level : j < i ? Math.max(old, level) : Math.min(old, level))),
    }
  }

  if (!state.listening) {
    state.listening = true
    window.addEventListener("keydown", (key) => {
      const typing = key.composedPath()[0].matches?.("input, textarea, select")
      const shown = Bokeh.index.find_one(plot)
      if (shown && !typing && ["Delete", "Backspace"].includes(key.key)) remove(knots.selected.indices[0])
    })
  }

  const name = event.event_name
  if (name == "panstart") {
    Object.assign(state, {held: nearest(), origin: now(), gesture: Date.now()})
    knots.selected.indices = state.held == null ? [] : [state.held]
  } else if ((name == "pan" || name == "panend") && state.held != null) {
    show(dragged(), name == "panend")
    if (name == "panend") state.held = null
  } else if (name == "doubletap") {
    if (Date.now() - (state.added ?? 0) > 600) remove(nearest())
  } else if (name == "tap" && nearest() != null) {
    knots.selected.indices = [nearest()]
  } else if (name == "tap" && frame.bbox.contains(event.sx, event.sy)) {
    const {t, b} = now(), time = rounded(event.x, plot.x_range)
    const i = t.filter((other) => other < time).length
    if (!i || t.includes(time)) return
    const level = Math.min(Math.max(rounded(event.y, plot.y_range), b[i] ?? 0), b[i - 1])
    t.splice(i, 0, time); b.splice(i, 0, level)
    state.gesture = state.added = Date.now()
    show({t, b}, true)
    knots.selected.indices = [i]
  }
}
