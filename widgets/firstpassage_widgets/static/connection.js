// The body of Connection's script. Silence is counted in ticks of a second and not by the clock,
// so that a sleeping laptop or a busy browser is not taken for a silent server.
const PATIENCE = 4, GIVING_UP = 25, HEARTBEAT = 6
const {owns_page, served} = data.shown, frame = view.parent.el, KEY = `firstpassage ${location.pathname}`
state.end?.abort()
const {signal} = (state.end = new AbortController())
let asked = null, ticks = 0, touched = false, closed = false, probing = false, reachable = 0, kept = null

const show = (kind, text) => {
  if (kind) frame.dataset.connection = kind; else delete frame.dataset.connection
  // With the connection gone, a control could only show a setting that has no result.
  for (const part of frame.shadowRoot.children) part.inert = kind == "lost" && part != view.el
  notice.hidden = !kind
  reload.hidden = !owns_page
  if (words.textContent != text) words.textContent = text
}

state.reopen = () => {
  try { sessionStorage.setItem(KEY, JSON.stringify(kept ?? data.shown.kept)) } catch {}
  state.end.abort()
  location.reload()
}

state.hear = () => {
  if (data.shown.answer !== asked) return
  asked = kept = null; ticks = reachable = 0; closed = false
  show("", "")
}

const ask = () => {
  touched = false
  data.entry = {ping: (asked = Date.now()), kept}
}

// A static file costs the server nothing. A proxy answers for a stopped server with a 50x.
const probe = async () => {
  probing = true
  const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(4000)}
  const up = await fetch("static/js/bokeh.min.js", options).then(({status}) => status < 500, () => false)
  probing = false
  reachable = up ? reachable + 1 : 0
  // A connection can also die unannounced. A server that was only busy answers within a moment.
  if (up && !signal.aborted && (closed || (asked && ticks > GIVING_UP && reachable > 3))) state.reopen()
}

const tick = () => {
  ticks += 1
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
for (const name of ["input", "click", "pointerup"]) frame.addEventListener(name, () => { touched = true }, {signal})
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
  try { kept = JSON.parse(sessionStorage.getItem(KEY)); sessionStorage.removeItem(KEY) } catch {}
}
show("", "")
if (kept) ask()
const timer = setInterval(tick, 1000)
signal.addEventListener("abort", () => clearInterval(timer))
