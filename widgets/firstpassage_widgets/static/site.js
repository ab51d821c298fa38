// One lesson of the static site. Every frame was computed beforehand; see lessons/site.py.
const $ = (id) => document.getElementById(id)
const lesson = JSON.parse($("data").textContent)
const slider = $("slider")
let stage = "opening"

// Python's sizes suit 15 px text, and a canvas does not inherit the page's.
function magnify(sizes) {
  const factor = parseFloat(getComputedStyle(document.body).fontSize) / 15
  for (const [part, name, size] of sizes) {
    const scaled = (x) => (typeof x == "string" ? `${parseFloat(x) * factor}px` : Math.round(x * factor * 2) / 2)
    part[name] = size.value == null ? scaled(size) : {...size, value: scaled(size.value)}
  }
}

async function embed(film, place) {
  const figure = $("figure").content.firstElementChild.cloneNode(true)
  figure.querySelector("b").textContent = film.title
  figure.querySelector("details p").textContent = film.explanation
  place.append(figure)
  const views = await Bokeh.embed.embed_item(film.figure, figure.querySelector(".plot"))
  const plot = views.roots[0].model
  const sizes = [...plot.references()].flatMap((part) => Object.keys(part.properties)
    .filter((name) => /font_size$|^(size|line_width)$/.test(name))
    .map((name) => [part, name, part[name]]))
  magnify(sizes)
  addEventListener("resize", () => magnify(sizes))
  return {film, figure, plot}
}

function fill({film, figure, plot}, frame) {
  for (const {name, data_source} of plot.renderers) {
    const columns = Object.entries(frame.marks[name])
    data_source.data = Object.fromEntries(columns.map(([key, xs]) => [key, xs.map((x) => x ?? NaN)]))
  }
  plot.x_range.setv({start: frame.x[0], end: frame.x[1]})
  plot.y_range.setv({start: frame.y[0], end: frame.y[1]})
  figure.querySelector("small").textContent = frame.note
  figure.querySelector(".plot").setAttribute("aria-label", `${film.title}. ${film.explanation} ${frame.note}.`)
}

const embedded = {}
async function draw() {
  const now = stage
  const figures = await (embedded[now] ??= Promise.all(lesson[now].map((film) => embed(film, $(now)))))
  if (now != stage) return
  const frames = lesson[now].map((film) => film.frames[now == "opening" ? 0 : slider.value])
  figures.forEach((shown, i) => fill(shown, frames[i]))
  $("facts").innerHTML = frames.flatMap((frame) => frame.facts)
    .map(([value, caption]) => `<div><b>${value}</b> <small>${caption}</small></div>`).join("")
  $("value").textContent = lesson.stops[slider.value]
  slider.setAttribute("aria-valuetext", lesson.stops[slider.value])
}

function go(step) {
  stage = step == "predict" ? "opening" : "pictures"
  for (const id of ["predict", "opening"]) $(id).hidden = step != "predict"
  for (const id of ["task", "dial", "ending", "pictures"]) $(id).hidden = step == "predict"
  for (const id of ["answer", "onward"]) $(id).hidden = step != "answer"
  $("reveal").hidden = step == "answer"
  draw()
}

$("predict").onsubmit = (event) => {
  event.preventDefault()
  const guess = event.target.elements.guess.value
  $("recalled").innerHTML = lesson.recalled[guess]
  $("verdict").textContent = lesson.verdicts[guess]
  go("task")
  $("task").focus()
  // On a phone the pictures come after the task, so they need all the room under it.
  if (getComputedStyle($("board")).position == "static") $("task").scrollIntoView()
}
$("reveal").onclick = () => { go("answer"); $("answer").focus() }
$("again").onclick = () => {
  $("predict").reset()
  slider.value = slider.defaultValue
  go("predict")
  document.querySelector("h1").focus()
}
slider.oninput = draw
draw()
