// The pointer on a tile's plot: hover or tap to read; and where it may move, wheel, drag and pinch.
const watchPointer = (tile, listen) => {
  const down = new Map()
  let travel = 0
  const locate = (event) => {
    const {left, top} = tile.figure.getBoundingClientRect()
    return {x: event.clientX - left, y: event.clientY - top}
  }
  const onPlot = (event) => event.composedPath().includes(tile.figure) && tile.frame
  // Over one axis, only that one moves.
  const move = (place, factor, dx = 0, dy = 0, origin = place) => {
    const {left, bottom, width, height} = tile.frame.bbox, [x, y] = tile.rulers
    const within = (share) => Math.min(Math.max(share, 0), 1)
    if (origin.x >= left) x.move(factor, within((place.x - left) / width), dx / width)
    if (origin.y <= bottom) y.move(factor, within((bottom - place.y) / height), -dy / height)
    tile.showAxes()
  }

  listen("wheel", (event) => {
    if (!onPlot(event) || !(tile.large || (tile.zoomable && (event.ctrlKey || event.metaKey)))) return
    event.preventDefault()
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1)
    move(locate(event), Math.exp(Math.min(Math.max(pixels / (event.ctrlKey ? 150 : 400), -0.5), 0.5)))
  })

  listen("pointerdown", (event) => {
    if (event.isPrimary) { down.clear(); travel = 0 }
    if (!onPlot(event) || event.button) return
    // The editor takes a pointer that lands on a knot, and a finger on a small plot scrolls the page.
    const pans = !event.defaultPrevented && (tile.large || (tile.zoomable && event.pointerType != "touch"))
    const place = locate(event)
    down.set(event.pointerId, {...place, origin: place, pans})
  })

  listen("pointermove", (event) => {
    const last = down.get(event.pointerId), place = locate(event)
    if (event.pointerType != "touch") tile.read(onPlot(event) && !(last && travel > 8) ? place : null)
    if (!last) return
    if (event.pointerType == "mouse" && !event.buttons) return down.clear()
    const [dx, dy] = [place.x - last.x, place.y - last.y], other = [...down.values()].find((each) => each != last)
    travel += Math.hypot(dx, dy)
    if (last.pans && other?.pans) {
      const apart = ({x, y}) => Math.max(Math.hypot(x - other.x, y - other.y), 10)
      move({x: (last.x + other.x) / 2, y: (last.y + other.y) / 2}, apart(last) / apart(place), dx / 2, dy / 2)
    } else if (last.pans && travel > 8) move(place, 1, dx, dy, last.origin)
    Object.assign(last, place)
  })

  listen("pointerup", (event) => {
    if (down.delete(event.pointerId) && event.pointerType == "touch") tile.read(travel <= 8 ? locate(event) : null)
  })
  listen("pointercancel", () => { down.clear(); tile.read(null) })
  listen("pointerleave", (event) => event.pointerType != "touch" && tile.read(null))
}
