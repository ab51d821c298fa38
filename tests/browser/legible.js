// Finds text that is cut off or printed over other text, in the page and on its canvases.
// It must run before the page does, to see what is drawn.
(() => {
  const pen = CanvasRenderingContext2D.prototype
  const after = (name, note) => {
    const original = pen[name]
    pen[name] = function (...words) { note(this, ...words); return original.apply(this, words) }
  }
  const placed = (context, x0, y0, x1, y1) => {
    const matrix = context.getTransform()
    const [a, b] = [matrix.transformPoint({x: x0, y: y0}), matrix.transformPoint({x: x1, y: y1})]
    return {left: Math.min(a.x, b.x), right: Math.max(a.x, b.x), top: Math.min(a.y, b.y), bottom: Math.max(a.y, b.y)}
  }
  after("clearRect", (context) => { context.canvas.texts = [] })
  after("save", (context) => (context.clips ??= []).push(context.clipped))
  after("restore", (context) => { context.clipped = context.clips?.pop() })
  after("rect", (context, x, y, w, h) => { context.last = placed(context, x, y, x + w, y + h) })
  after("clip", (context) => { context.clipped = context.last })
  after("fillText", (context, text, x, y) => {
    const m = context.measureText(text)
    const box = placed(context, x - m.actualBoundingBoxLeft, y - m.actualBoundingBoxAscent,
      x + m.actualBoundingBoxRight, y + m.actualBoundingBoxDescent)
    const size = Number(context.font.match(/([\d.]+)px/)[1])
    if (text.trim()) (context.canvas.texts ??= []).push({text, box, size, clip: context.clipped})
  })

  const above = (node) => node.assignedSlot ?? node.parentElement ?? node.getRootNode().host
  const within = (a, b, sides = "xy") =>
    (!sides.includes("x") || (a.left > b.left - 1.5 && a.right < b.right + 1.5)) &&
    (!sides.includes("y") || (a.top > b.top - 2.5 && a.bottom < b.bottom + 2.5))

  // Besides what is not displayed: words for screen readers alone, a shut fold, and the readout.
  const unseen = (node) => {
    const {display, overflow} = getComputedStyle(node)
    return display == "none" || (overflow == "hidden" && node.offsetWidth <= 1 && node.offsetHeight <= 1) ||
      node.matches("details:not([open]) > :not(summary), [role=tooltip]")
  }

  function* nodes(root) {
    for (const node of root.childNodes) {
      if (node.nodeType == Node.ELEMENT_NODE && unseen(node)) continue
      yield node
      if (node.shadowRoot) yield* nodes(node.shadowRoot)
      if (!["STYLE", "SCRIPT", "TEXTAREA", "SELECT"].includes(node.tagName)) yield* nodes(node)
    }
  }

  function* pieces(node) {
    if (node.texts) {
      const whole = node.getBoundingClientRect(), scale = whole.width / node.width
      const moved = (b) => ({left: whole.left + scale * b.left, right: whole.left + scale * b.right,
        top: whole.top + scale * b.top, bottom: whole.top + scale * b.bottom})
      for (const {text, box, clip, size} of node.texts)
        yield {text, size, box: moved(box), cut: !within(moved(box), whole) || (clip && !within(moved(box), moved(clip)))}
    } else if (node.nodeType == Node.TEXT_NODE && node.data.trim()) {
      const range = document.createRange(), size = parseFloat(getComputedStyle(above(node)).fontSize)
      range.selectNode(node)
      for (const {left, right, top, bottom, height, width} of range.getClientRects()) {
        const box = {left, right, top: top + height / 4, bottom: bottom - height / 4}
        if (width) yield {text: node.data.trim(), size, box}
      }
    } else if (node.matches?.("svg.icon")) {
      yield {text: node.parentElement.ariaLabel, box: node.getBoundingClientRect()}
    } else if (node.type == "text" && node.scrollWidth > node.clientWidth + 1) {
      yield {text: node.value, size: 99, box: node.getBoundingClientRect(), cut: true}
    }
  }

  window.inspectText = (root = document.body) => {
    const found = [], faults = [], page = root.getBoundingClientRect()
    for (const node of nodes(root.shadowRoot ?? root)) for (const piece of pieces(node)) {
      // What scrolls or floats by itself lies over the rest on purpose.
      let layer = null
      for (let box = above(node); box && box != root; box = above(box)) {
        const style = getComputedStyle(box), scrolls = style.overflowY == "auto"
        if (style.display == "contents") continue
        const bounds = style.overflowX != "visible" || box.matches(".tile, .card, .status, .dock, button")
        if (bounds && !within(piece.box, box.getBoundingClientRect(), scrolls || layer ? "x" : "xy")) piece.cut = true
        if (scrolls) layer ??= box
      }
      if (piece.cut || !within(piece.box, page, "x")) faults.push(`cut: ${piece.text}`)
      for (const other of found) {
        const [a, b] = [piece.box, other.box], same = other.text == piece.text && a.left == b.left
        const meet = Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.5
        if (meet && !same && other.layer == layer) faults.push(`overprinted: ${other.text} | ${piece.text}`)
      }
      found.push({...piece, layer})
    }
    const sizes = found.map(({size}) => size).filter(Boolean).sort((a, b) => a - b)
    return {faults, count: found.length, median: sizes[sizes.length >> 1]}
  }
})()
