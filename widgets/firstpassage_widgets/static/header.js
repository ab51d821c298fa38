// The body of Header's script: the tabs, and the page's address with its history.
const make = (tag, parent, properties = {}) => parent.appendChild(Object.assign(document.createElement(tag), properties))
const buttons = new Map()
for (const [label, views] of data.shown.groups) {
  const group = make("div", tabs, {role: "group", ariaLabel: label}), options = make("optgroup", menu, {label})
  make("small", group, {textContent: label, ariaHidden: true})
  for (const [name, textContent] of views) {
    buttons.set(name, make("button", group, {textContent, onclick: () => { data.entry = {view: name, at: Date.now()} }}))
    options.append(new Option(textContent, name))
  }
}

// A change of tab is a step for Back, and so is a change of settings after a pause. A drag is one step.
const PAUSE = 1500
let written = null
const write = () => {
  const {link, view: tab} = data.shown, isNew = link != location.search + location.hash
  const isStep = written && (tab != written.tab || Date.now() - written.at > PAUSE)
  if (isNew) history[isStep ? "pushState" : "replaceState"](null, "", location.pathname + link)
  if (isNew || !written) written = {tab, at: written ? Date.now() : 0}
}

state.update = () => {
  const {link, drawer, owns_page, title} = data.shown
  for (const [name, button] of buttons) button.setAttribute("aria-current", name == data.shown.view)
  menu.value = data.shown.view
  share.setAttribute("aria-expanded", drawer == "share")
  about.setAttribute("aria-expanded", drawer == "about")
  if (!owns_page) return
  document.title = title ? `${title} · firstpassage` : "firstpassage"
  // Until Python has read the link, the address is its only copy, and the plots are stale.
  if (state.opening === data.shown.opened) state.opening = null
  waiting.hidden = !state.opening
  view.parent.el.toggleAttribute("data-opening", !waiting.hidden)
  for (const part of view.parent.el.shadowRoot.children) part.inert = !waiting.hidden
  if (link && !state.opening && data.shown.link_view == data.shown.view) write()
}

if (data.shown.owns_page) {
  SKIP_CSS_LOOKUPS
  const fragment = () => (location.hash.includes("=") ? location.hash : "")
  const report = () => {
    written = null
    data.entry = {address: fragment() || location.search, at: (state.opening = Date.now())}
    state.update()
  }
  window.addEventListener("popstate", report)
  if (fragment()) report()
}
state.update()
