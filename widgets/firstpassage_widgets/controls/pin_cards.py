"""A card for each pinned scenario."""

from collections.abc import Callable
from typing import Any, ClassVar

from ..style import static
from .native import Native


class PinCards(Native):
    """Shows ``shown["cards"]``, as `figures.explore.pins.card` makes them."""

    _template = """<div id="cards" class="pins" role="list" aria-label="Pinned scenarios"></div>"""
    _scripts: ClassVar = {"render": "self.shown()", "shown": static("pin_cards.js")}
    _stylesheets: ClassVar = [static("controls.css"), static("pin_cards.css")]

    def __init__(self, go_back: Callable[[int], object], remove: Callable[[int], object]) -> None:
        super().__init__(shown={"cards": []})
        self._actions = {"back": go_back, "remove": remove}

    def receive(self, entry: dict[str, Any]) -> None:
        # A second click can arrive after its card has gone.
        if entry.get("action") in self._actions and entry.get("index") in range(
            len(self.shown["cards"])
        ):
            self._actions[entry["action"]](int(entry["index"]))
