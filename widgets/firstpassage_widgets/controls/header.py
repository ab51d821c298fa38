"""The dashboard's header: its tabs, and the page's address."""

from collections.abc import Callable
from typing import Any, ClassVar

from .native import Native


class Header(Native):
    """Sends {"view": name}, {"share": True} or {"fragment": text} to ``on_entry``."""

    _template = """
    <header><h1>first<span>passage</span></h1><nav id="tabs" aria-label="Views"></nav>
    <button id="share" type="button" onclick="${script('toggle')}">Share and files</button></header>
    """
    _scripts: ClassVar = {
        "render": """
          for (const [name, textContent] of data.shown.views) {
            const onclick = () => { data.entry = {view: name, at: Date.now()} }
            const tab = document.createElement("button")
            tabs.appendChild(Object.assign(tab, {textContent, onclick}))
          }
          if (data.shown.owns_page) {
            // Bokeh looks up a CSS variable for each stroke it paints, which is half the time of a
            // repaint. This page defines none.
            const visuals = Bokeh.require("core/visuals/visual").VisualProperties?.prototype
            if (visuals?._get_css_value) visuals._get_css_value = () => ""
            const report = () => { data.entry = {fragment: location.hash, at: Date.now()} }
            window.addEventListener("hashchange", report)
            if (location.hash) report()
          }
          self.shown()""",
        "toggle": "data.entry = {share: true, at: Date.now()}",
        # Replacing the address, after a pause, keeps a drag out of the browser's history.
        "shown": """
          const {views, link, sharing, owns_page, title} = data.shown
          for (const [i, [name]] of views.entries())
            tabs.children[i].setAttribute("aria-current", name == data.shown.view)
          share.setAttribute("aria-expanded", sharing)
          if (!owns_page) return
          document.title = title ? `${title} · firstpassage` : "firstpassage"
          clearTimeout(state.timer)
          const replace = () => history.replaceState(null, "", location.pathname + link)
          if (link) state.timer = setTimeout(replace, 200)""",
    }

    def __init__(
        self, views: dict[str, str], owns_page: bool, on_entry: Callable[[dict[str, Any]], object]
    ) -> None:
        shown = {"views": [list(item) for item in views.items()], "owns_page": owns_page}
        super().__init__(shown=shown | {"view": "", "link": "", "sharing": False, "title": ""})
        self._on_entry = on_entry

    def receive(self, entry: dict[str, Any]) -> None:
        self._on_entry(entry)
