"""The dashboard's header: its tabs, and the page's address."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from ..runtime import hooks
from ..style import static
from ..tabs import Tab
from .native import Native


class Header(Native):
    """Sends {"view": name}, {"drawer": name} or {"address": text} to ``on_entry``."""

    _template = """
    <header><h1>first<span>passage</span></h1><nav id="tabs" aria-label="Views"></nav>
    <select id="menu" aria-label="View" onchange="${script('chosen')}"></select>
    <button id="about" type="button" onclick="${script('explain')}">About</button>
    <button id="share" type="button" aria-label="Share and files" onclick="${script('toggle')}">
      Share<span class="roomy"> and files</span></button></header>
    <div id="waiting" class="notice" role="status" hidden="true">Opening the link…</div>
    """
    _scripts: ClassVar = {
        "render": static("header.js").replace("SKIP_CSS_LOOKUPS", hooks.SKIP_CSS_LOOKUPS),
        "chosen": "data.entry = {view: menu.value, at: Date.now()}",
        "explain": "data.entry = {drawer: 'about', at: Date.now()}",
        "toggle": "data.entry = {drawer: 'share', at: Date.now()}",
        "shown": "state.update?.()",
    }

    def __init__(
        self, tabs: Mapping[str, Tab], owns_page: bool, on_entry: Callable[[dict[str, Any]], object]
    ) -> None:
        groups: dict[str, list[list[str]]] = {}
        for name, tab in tabs.items():
            groups.setdefault(tab.group, []).append([name, tab.label])
        shown = {"groups": [list(item) for item in groups.items()], "owns_page": owns_page}
        super().__init__(shown=shown | dict.fromkeys(("view", "link", "drawer", "title"), ""))
        self._on_entry = on_entry

    def receive(self, entry: dict[str, Any]) -> None:
        self._on_entry(entry)
