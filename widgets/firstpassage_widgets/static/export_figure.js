// Save one figure. It is drawn again off the page, since only the SVG backend can export SVG.
async ({names, format, builder}) => {
  const shown = [...Bokeh.index.all_views()].find((view) => view.frame && view.model.name == names.value)
  if (!shown) return
  let blob
  if (format == "png") {
    blob = await shown.export("png").to_blob()
  } else {
    const {model, bbox} = shown, quietly = {silent: true, sync: false}
    const holder = document.body.appendChild(document.createElement("div"))
    holder.style.cssText = `position: fixed; left: -9999px; width: ${bbox.width}px; height: ${bbox.height}px`
    let copy
    try {
      model.setv({output_backend: "svg"}, quietly)
      copy = await builder()(model, {parent: null})
      copy.build(holder)
      await copy.ready
      copy.paint()
      blob = await copy.export("svg").to_blob()
    } finally {
      model.setv({output_backend: "canvas"}, quietly)
      copy?.remove()
      holder.remove()
    }
  }
  const download = `${names.value.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "")}.${format}`
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement("a"), {href, download}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}
