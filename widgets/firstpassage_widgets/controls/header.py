"""The dashboard's header: its tabs, and the page's address."""

from collections.abc import Callable
from typing import Any, ClassVar

from ..runtime import hooks
from .native import Native


class Header(Native):
    """Sends {"view": name}, {"share": True} or {"fragment": text} to ``on_entry``."""

    _template = """
    <header><h1>first<span>passage</span></h1><nav id="tabs" aria-label="Views"></nav>
    <select id="menu" aria-label="View" onchange="${script('chosen')}"></select>
    <button id="share" type="button" aria-label="Share and files" onclick="${script('toggle')}">
      Share<span class="roomy"> and files</span></button></header>
    <div id="waiting" class="notice" role="status" hidden="true">Opening the link…</div>
    """
    _scripts: ClassVar = {
        "render": """
          for (const [name, textContent] of data.shown.views) {
            const onclick = () => { data.entry = {view: name, at: Date.now()} }
            const tab = document.createElement("button")
            tabs.appendChild(Object.assign(tab, {textContent, onclick}))
            menu.add(new Option(textContent, name))
          }
          if (data.shown.owns_page) {
            SKIP_CSS_LOOKUPS
            const report = () => {
              data.entry = {fragment: location.hash, at: (state.opening = Date.now())}
              self.shown()
            }
            window.addEventListener("hashchange", report)
            if (location.hash) report()
          }
          self.shown()""".replace("SKIP_CSS_LOOKUPS", hooks.SKIP_CSS_LOOKUPS),
        "chosen": "data.entry = {view: menu.value, at: Date.now()}",
        "toggle": "data.entry = {share: true, at: Date.now()}",
        # Replacing the address, after a pause, keeps a drag out of the browser's history.
        "shown": """
          const {views, link, sharing, owns_page, title} = data.shown
          for (const [i, [name]] of views.entries())
            tabs.children[i].setAttribute("aria-current", name == data.shown.view)
          menu.value = data.shown.view
          share.setAttribute("aria-expanded", sharing)
          if (!owns_page) return
          document.title = title ? `${title} · firstpassage` : "firstpassage"
          clearTimeout(state.timer)
          // Until Python has read the link, the address is its only copy, and the plots are stale.
          if (state.opening === data.shown.opened) state.opening = null
          waiting.hidden = !state.opening
          view.parent.el.toggleAttribute("data-opening", !waiting.hidden)
          for (const part of view.parent.el.shadowRoot.children) part.inert = !waiting.hidden
          const replace = () => history.replaceState(null, "", location.pathname + link)
          if (link && !state.opening) state.timer = setTimeout(replace, 200)""",
    }

    def __init__(
        self, views: dict[str, str], owns_page: bool, on_entry: Callable[[dict[str, Any]], object]
    ) -> None:
        shown = {"views": [list(item) for item in views.items()], "owns_page": owns_page}
        super().__init__(shown=shown | {"view": "", "link": "", "sharing": False, "title": ""})
        self._on_entry = on_entry

    def receive(self, entry: dict[str, Any]) -> None:
        self._on_entry(entry)
