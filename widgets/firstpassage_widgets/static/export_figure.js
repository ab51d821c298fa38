// Save one figure. It is drawn again off the page, as SVG, at the chosen size and without its hints.
async ({names, sizes, format, builder}) => {
  const shown = [...Bokeh.index.all_views()].find((view) => view.model.type == "Figure" && view.model.name == names.value)
  if (!shown) return
  const {model} = shown, quietly = {silent: true, sync: false}
  const [width, height, zoom] = sizes.value.split(" ").map(Number)
  // On a large screen the plot's type is magnified already.
  const shrink = zoom * 14 / parseFloat(model.title.text_font_size)
  const hints = [...model.references()].filter((part) => part.tags?.includes("hint") && part.visible)
  const captions = names.tags, type = 12 * zoom / shrink, line = 1.3 * type

  const redrawn = async () => {
    const holder = document.body.appendChild(document.createElement("div"))
    const [across, down] = [width, height].map((side) => Math.round(side / shrink)), margin = 8
    holder.style.cssText = `position: fixed; left: -9999px; width: ${across - 2 * margin}px; height: ${Math.floor(down - 2 * margin - captions.length * line)}px`
    let copy
    try {
      model.setv({output_backend: "svg"}, quietly)
      for (const hint of hints) hint.setv({visible: false}, quietly)
      copy = await builder()(model, {parent: null})
      copy.build(holder)
      await copy.ready
      // A legend is measured only once it is on the page, and until then takes all the room.
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame)
      copy.compute_layout?.()
      await copy.ready
      copy.paint()
      const text = await (await copy.export("svg").to_blob()).text()
      const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement
      for (const [i, [words, fill]] of captions.entries()) {
        const caption = svg.appendChild(document.createElementNS(svg.namespaceURI, "text"))
        const look = {x: 0, y: holder.offsetHeight + (i + 0.9) * line, fill, "font-size": type, "font-family": "Helvetica"}
        for (const [name, value] of Object.entries(look)) caption.setAttribute(name, value)
        caption.textContent = words
      }
      svg.setAttribute("viewBox", `${-margin} ${-margin} ${across} ${down}`)
      svg.setAttribute("width", width); svg.setAttribute("height", height)
      return new Blob([new XMLSerializer().serializeToString(svg)], {type: "image/svg+xml"})
    } finally {
      model.setv({output_backend: "canvas"}, quietly)
      for (const hint of hints) hint.setv({visible: true}, quietly)
      copy?.remove()
      holder.remove()
    }
  }

  const rasterised = async (svg) => {
    const image = Object.assign(new Image(), {src: URL.createObjectURL(svg)})
    await image.decode()
    const canvas = Object.assign(document.createElement("canvas"), {width, height}), pen = canvas.getContext("2d")
    pen.fillStyle = "#fff"
    pen.fillRect(0, 0, width, height)
    pen.drawImage(image, 0, 0, width, height)
    URL.revokeObjectURL(image.src)
    return new Promise((resolve) => canvas.toBlob(resolve))
  }

  const asShown = () => shown.export("png").to_blob()
  const blob = await (format == "svg" ? redrawn() : redrawn().then(rasterised, asShown))
  const download = `${names.value.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "") || "figure"}.${format}`
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement("a"), {href, download}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}
