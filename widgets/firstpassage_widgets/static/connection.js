// The body of Connection's script. Silence is counted in ticks of a second and not by the clock,
// so that a sleeping laptop or a busy browser is not taken for a silent server.
const PATIENCE = 4, GIVING_UP = 25, HEARTBEAT = 6
const {owns_page, served} = data.shown, frame = view.parent.el, KEY = `firstpassage ${location.pathname}`
state.end?.abort()
const {signal} = (state.end = new AbortController())
let asked = null, ticks = 0, touched = false, closed = false, probing = false, reachable = 0, kept = null
let changed = 0, confirmed = 0, noted = 0, greetings = 0
// This names the browser's copy of the document, of which a reloaded notebook draws another.
const copy = (model.document.firstpassageCopy ??= String(Math.random()))

// In a notebook Panel 1.9 sends each change back, and an echo of a redraw would undo it in Python.
if (!served) view.parent.model.syncable = false

const show = (kind, text) => {
  if (kind && kind != "note") frame.dataset.connection = kind; else delete frame.dataset.connection
  // With the connection gone, a control could only show a setting that has no result.
  for (const part of frame.shadowRoot.children) part.inert = kind == "lost" && part != view.el
  notice.hidden = !kind
  reload.hidden = !owns_page || kind == "note"
  if (words.textContent != text) words.textContent = text
}

state.reopen = () => {
  const unsure = changed > confirmed
  try { sessionStorage.setItem(KEY, JSON.stringify(kept ?? {...data.shown.kept, unsure})) } catch {}
  state.end.abort()
  location.reload()
}

state.hear = () => {
  if (!asked || data.shown.answer !== asked) return
  if (kept) sessionStorage.removeItem(KEY)
  if (kept?.unsure) noted = Date.now()
  confirmed = asked; asked = kept = null; ticks = reachable = 0; closed = false
  if (Date.now() - noted > 8000) show("", "")
  else show("note", "Reconnected. A change or an upload made as the connection failed may be missing.")
}

const ask = () => {
  touched = false
  data.entry = {ping: (asked = Date.now()), kept, copy}
}

// A static file costs the server nothing. A proxy answers for a stopped server with a 50x.
const probe = async () => {
  probing = true
  const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(4000)}
  const up = await fetch("static/js/bokeh.min.js", options).then(({status}) => status < 500, () => false)
  probing = false
  reachable = up ? reachable + 1 : 0
  // A connection can also die unannounced. A server that was only busy answers within a moment.
  // A long link on its way up a slow line is no such silence.
  const dead = asked && ticks > GIVING_UP && reachable > 3 && !frame.shadowRoot.querySelector("[data-opening]")
  if (!signal.aborted && ((closed && reachable > 1) || dead)) state.reopen()
}

// Just after a reload the line to the kernel may not be open yet. No answer is owed, as a saved
// notebook has no kernel.
const greet = () => {
  if (!served && !asked && data.shown.copy != copy && greetings++ < 15) data.entry = {copy, greetings}
}

const tick = () => {
  ticks += 1
  greet()
  // A notebook is asked only when used, or its kernel would never be idle.
  if (!asked && ((touched && ticks > 1) || (served && ticks >= HEARTBEAT))) { ticks = 0; ask() }
  else if (asked && !served && touched && ticks > PATIENCE) ask()
  if (asked && ticks >= PATIENCE && !closed) show("slow", served
    ? "The server is not answering, so these results may be out of date. Still trying…"
    : "Python is not answering, so these results may be out of date. If it is not busy, run this cell again.")
  if (owns_page && !probing && (closed || (asked && ticks > GIVING_UP - 5))) probe()
}

model.document.on_event("connection_lost", () => {
  if (signal.aborted) return
  closed = true
  show("lost", "The connection to the server is lost, and these results are no longer live. " +
    (owns_page ? "The page will reconnect by itself, with your settings." : "Reload the page when it is back."))
})
model.document.on_event("client_reconnected", () => signal.aborted || ask())
for (const name of ["input", "click", "pointerup"])
  frame.addEventListener(name, () => { touched = true; changed = Date.now() }, {signal})
for (const name of ["online", "offline"]) window.addEventListener(name, () => { touched ||= served }, {signal})

// JupyterLab takes keys such as Enter for its own commands, unless the outermost element says not to.
const outermost = (node) => (node.getRootNode().host ? outermost(node.getRootNode().host) : node)
for (const name of ["focusin", "focusout"]) frame.addEventListener(name, () => {
  outermost(frame).toggleAttribute("data-lm-suppress-shortcuts", name == "focusin")
}, {signal})
// It also cancels any line break that it sees in a cell, and with it the change that Enter makes.
frame.shadowRoot.addEventListener("beforeinput", (event) => event.stopPropagation(), {signal})

if (owns_page) {
  document.getElementById("opening")?.remove()
  try { kept = JSON.parse(sessionStorage.getItem(KEY)) } catch {}
}
show("", "")
if (kept) ask()
greet()
const timer = setInterval(tick, 1000)
signal.addEventListener("abort", () => clearInterval(timer))
