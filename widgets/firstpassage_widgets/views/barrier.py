"""The Barrier options view: the paper's figure, and risk-neutral prices, under sliders."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np

import firstpassage as fp
from firstpassage.typing import Floats

from .. import style
from ..application import Application
from ..controls.menu import Menu
from ..controls.slider import Slider
from ..figures.applications.barrier_facts import caption, effort, facts, table_of
from ..figures.applications.barrier_models import MODELS, Sides, processes_of
from ..figures.applications.barrier_plot import Dated, SpotPlot
from ..figures.applications.barrier_pricing import Prices, prices
from ..figures.applications.barrier_settings import OptionSettings
from ..figures.applications.barrier_terms import is_double, stops_around
from ..runtime.jobs import Rest, Step
from ..scenario import Scenario
from ..settings import declared

_LEVELS = ("spot", "strike", "barrier", "lower_barrier")


class BarrierOptions(OptionSettings, Application):
    """Prices against the spot for three maturities. It opens on the paper's USD/JPY example.

    ``price`` holds the `firstpassage.Price` on show, at ``spots``. The longest maturity is
    ``days``, of 365 a year. A ``kind`` given with no strike and no barrier gets ones that suit it.
    `load` takes one of the ``presets``.
    """

    heading = "Barrier options"
    widths: ClassVar = {"price": 8, "touch": 4}
    tall = fills = True
    sidebar = (
        *("example", "kind", *_LEVELS, "rebate", "days", "monitoring"),
        *("rate", "martingale", "drift", "dividend", "model"),
        *(name for model in MODELS.values() for name in model.names),
        *("draws", "seed", "method"),
    )
    explanations: ClassVar = {
        "price": "The asset is <var>R</var> = <var>R</var><sub>0</sub> exp(<var>Z</var>), where "
        "<var>Z</var> is upward jumps less downward jumps, plus a drift. An <i>out</i> option "
        "pays only if <var>R</var> never reaches a barrier, and an <i>in</i> option only if it "
        "does; otherwise each pays the rebate. Each curve is the discounted mean payoff at one "
        "maturity. The dot is your spot, and delta is the slope there. <i>Watch dates</i> adds "
        "the last curve again, with the barrier checked only on so many equally spaced dates.",
        "touch": "The chance that the asset reaches a barrier by the maturity. It is watched at "
        "every instant, not on a grid of dates, so the estimate has no bias.",
    }

    def __init__(self, scenario: Scenario | None = None, **params: Any) -> None:
        super().__init__(scenario, **self.completed(params))

    def processes(self) -> Sides:
        return processes_of(self.own_settings())

    def build(self) -> None:
        self.price: fp.Price | None = None
        self.spots: Floats = np.empty(0)
        self._table: dict[str, Any] = {}
        self._price_plot = SpotPlot("Price", "discounted mean payoff")
        self._touch_plot = SpotPlot("Touching the barrier", "probability", top=1.0)
        self.figures.update(price=self._price_plot.figure, touch=self._touch_plot.figure)

    def compute(self) -> None:
        self.launch(self._stream(self.own_settings(), self.scenario.seed, self.method))

    def _stream(self, settings: dict[str, Any], seed: int, method: str) -> Iterator[Step]:
        for each in prices(settings, seed, method):
            yield partial(self._draw, each)
            yield Rest(0.2)

    def _draw(self, found: Prices) -> None:
        self.price, self.spots, self._table = found.price, found.spots, table_of(found, self.spot)
        places = found.days, found.spots, self.spot, self.terms.levels.values()
        dated = None if found.dated is None else Dated(found.dated, self.monitoring)
        self._price_plot.draw(found.price, *places, dated)
        if found.touch is None:
            self._touch_plot.clear()
        else:
            self._touch_plot.draw(found.touch, *places)
        self.figures["price"].title.text = f"Price of the {self.kind}"
        which = "either" if is_double(self.kind) else "the"
        self.figures["touch"].title.text = f"Touching {which} barrier"

        paths, progress = effort(found, self.own_settings(), self.method)
        self.report([*facts(found, self.own_settings()), paths], progress)

    def caveat(self) -> str:
        idle = "The dividend is left out, as it acts only through the martingale drift."
        return f"{super().caveat()} {idle * bool(self.dividend and not self.martingale)}".strip()

    def clear(self) -> None:
        super().clear()
        self.price, self._table = None, {}

    def table(self) -> Mapping[str, Any]:
        return self._table

    def caption(self) -> str:
        return caption(self.own_settings())

    # Controls

    def control(self, name: str) -> Any:
        made = self._menu(name) if name in ("kind", "model") else super().control(name)
        if name in _LEVELS:
            self._keep_in_scale(made, name)
        if name in ("kind", "model") or isinstance(made, Slider):
            made.stylesheets = [*made.stylesheets, style.static("terms.css")]
        return made

    def _menu(self, name: str) -> Menu:
        """A choice in it may move other settings, as a value in a link does not."""
        setting = self.param[name]
        labels = {value: label for label, value in setting.options.items()}

        def choose_model(model: str) -> None:
            before = self.model
            if not self.choose_model(model):
                menu.show(remark=_NOT_CARRIED[before if before == "variance_gamma" else model])

        def follow(*_: object) -> None:
            menu.follow(labels, getattr(self, name), remark="")

        menu = Menu(setting.label, self.choose if name == "kind" else choose_model)
        follow()
        self.param.watch(follow, list(declared(self)))
        return menu

    def _keep_in_scale(self, slider: Slider, name: str) -> None:
        """Keep a slider's stops around the spot, and as wide as the asset's moves."""

        def follow(*_: object) -> None:
            slider.set_stops(stops_around(self.spot, self.move))
            label = "Upper barrier" if is_double(self.kind) else "Barrier"
            if name == "barrier" and label != slider.shown["label"]:
                slider.show(label=label)

        follow()
        self.param.watch(follow, list(declared(self)))


_NOT_CARRIED = {
    "cgmy": "This is another model: CGMY has one α and one θ for both sides.",
    "variance_gamma": "This is another model, with parameters of its own.",
    "sides": "This is another model: those values are out of the sides’ range.",
}
