"""The buttons and the cards with which Explore compares scenarios."""

import html
from collections.abc import Callable, Sequence
from functools import cached_property

import panel as pn

from ... import style
from ...controls.pin_cards import PinCards
from ...scenario import Scenario
from .margins import Law
from .pins import card, same_law

#: For a grid under the cards. Its rows give up their height, so that the page keeps its own.
_SHORTER_ROWS = """:host { --whole-row: var(--row); }
:host > * { --row: calc(var(--whole-row) - var(--for-pins, 0px)); }"""


class Comparison:
    """Follows the scenario's pins, when told to `show` them."""

    def __init__(self, scenario: Scenario, fit_axes: Callable[[], object]) -> None:
        self._scenario, self._fit_axes = scenario, fit_axes
        self._pin = style.button("Pin to compare", self._on_pin, styles={"min-width": "10em"})
        self._cards: PinCards | None = None
        self._grid: pn.Column | None = None
        self.strip = style.box(kind="stack", visible=False)

    @cached_property
    def buttons(self) -> pn.Column:
        return style.box(self._pin, style.button("Fit axes", self._fit_axes), kind="bar")

    def stand_over(self, grid: pn.Column) -> None:
        """Take the height of the cards from the plots under them."""
        self._grid, grid.stylesheets = grid, [*grid.stylesheets, _SHORTER_ROWS]
        self._make_room()

    def show(self, laws: Sequence[Law | None]) -> None:
        """With a law for each pin, where it is known."""
        pins, now = self._scenario.pins, self._scenario.settings
        cards = [card(i, *pair, now) for i, pair in enumerate(zip(pins, laws, strict=False))]
        if cards and self._cards is None:
            self._cards = PinCards(self._go_back, self._scenario.unpin)
            self.strip.append(self._cards)
        if self._cards is not None and self._cards.shown["cards"] != cards:
            self._cards.show(cards=cards)
        self.strip.visible = bool(cards)
        self._make_room()
        refusal = self._refusal()
        self._pin.param.update(label=refusal or "Pin to compare", disabled=bool(refusal))

    def to_html(self) -> str:
        """The cards, for a saved page."""
        lines = (
            html.escape("Pin {letter}: {differs}; {numbers}".format(**each))
            for each in (self._cards.shown["cards"] if self._cards is not None else ())
        )
        return "".join(f"<p>{line}</p>" for line in lines)

    def _make_room(self) -> None:
        if self._grid is not None and (self.strip.visible or "--for-pins" in self._grid.styles):
            height = "1.95em" if self.strip.visible else "0px"
            self._grid.styles = self._grid.styles | {"--for-pins": height}

    def _refusal(self) -> str:
        """Why the scenario cannot be pinned now."""
        pins = self._scenario.pins
        for pin, (letter, *_) in zip(pins, style.PINS, strict=False):
            if same_law(pin, self._scenario.settings):
                return f"Pinned as {letter}"
        return "Three pins at most" * (len(pins) == len(style.PINS))

    def _on_pin(self) -> None:
        if not self._refusal():
            self._scenario.pin()

    def _go_back(self, index: int) -> None:
        self._scenario.load(self._scenario.pins[index])
