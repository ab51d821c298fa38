// The body of Magnifier's script. Python's sizes are for 13 px text, and it is not told of these.
const SIZES = /font_size$|^(size|line_width|[xy]_offset|(label|glyph)_height|min_border_right|standoff)$/
const originals = (state.originals ??= new WeakMap())
state.stop?.()

const times = (size, factor) =>
  typeof size == "number" ? Math.round(size * factor * 10) / 10
  : typeof size == "string" ? size.replace(/^[\d.]+(?=px)/, (pixels) => times(Number(pixels), factor))
  : size?.value != null ? {...size, value: times(size.value, factor)} : size

const magnify = () => {
  const factor = parseFloat(getComputedStyle(gauge).fontSize) / 13 || 1
  if (!(state.used ||= factor != 1)) return
  for (const part of view.parent.model.references()) {
    const names = Object.keys(part.properties).filter((name) => SIZES.test(name))
    if (!names.length || part.type.startsWith("panel.")) continue
    if (!originals.has(part)) originals.set(part, names.map((name) => part[name]))
    const sizes = names.map((name, i) => [name, times(originals.get(part)[i], factor)])
    part.setv(Object.fromEntries(sizes), {sync: false})
  }
}

const owner = model.document, observer = new ResizeObserver(magnify)
const onChange = ({attr}) => attr == "children" && magnify()
observer.observe(view.parent.el)
owner.on_change(onChange)
state.stop = () => { observer.disconnect(); owner.remove_on_change(onChange) }
