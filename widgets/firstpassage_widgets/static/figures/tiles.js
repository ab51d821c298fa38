// Finds the tiles of a frame as they come and go. One script serves them all, so a tile costs no model.
state.leave?.()
const tiles = new Map(), pen = document.createElement("canvas").getContext("2d"), page = model.document
let timer = null, resting = null, queued = false

function* boxes(box) {
  if (box.css_classes?.includes("tile")) yield box
  else for (const child of Array.isArray(box.children) ? box.children : []) if (child.visible) yield* boxes(child)
}

const survey = (patience) => {
  timer = null
  const present = new Set(boxes(view.parent.model))
  for (const [box, tile] of tiles) {
    if (present.has(box) && box.children.includes(tile.plot) && tile.figure.isConnected) continue
    tile.remove()
    observer.unobserve(tile.figure)
    tiles.delete(box)
  }
  for (const box of present) {
    const plot = box.children.find((child) => child.renderers)
    if (!plot || tiles.has(box)) continue
    const shown = Bokeh.index.find_one(plot)
    // Bokeh builds its views a little after their models.
    if (!shown?.el.isConnected) { if (patience) soon(patience - 1); continue }
    tiles.set(box, new Tile(box, shown.el.getRootNode().host, plot, shown))
    observer.observe(shown.el)
  }
  for (const tile of tiles.values()) tile.refresh()
}
const soon = (patience = 200) => { timer ??= setTimeout(survey, 150, patience) }
const observer = new ResizeObserver(() => {
  for (const tile of tiles.values()) if (tile.bar) catchUp(tile.view)
  soon()
})

const follow = ({attr}) => {
  // Words and buttons can wait until a slider rests.
  clearTimeout(resting)
  resting = setTimeout(soon, 150)
  if (attr == "children") soon()
  if (queued) return
  queued = true
  // Before the repaint, or a frame would show new data on the old axes.
  queueMicrotask(() => { queued = false; for (const tile of tiles.values()) tile.showAxes() })
}

page.on_change(follow)
observer.observe(view.parent.el)
state.leave = () => {
  clearTimeout(timer)
  clearTimeout(resting)
  observer.disconnect()
  page.remove_on_change(follow)
  for (const tile of tiles.values()) tile.remove()
}
