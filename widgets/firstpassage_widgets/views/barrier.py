"""The Barrier options view: the paper's figure, under sliders."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
import param

import firstpassage as fp
from firstpassage import limits
from firstpassage.applications import KINDS
from firstpassage.typing import Floats

from .. import style
from ..application import Application
from ..controls.slider import decades, evenly
from ..controls.standard import ALPHAS, choice
from ..figures.applications import barrier_terms as terms
from ..figures.applications.barrier_plot import SpotPlot
from ..figures.applications.estimates import columns_of, growing, paths, quotes
from ..numerals import plain
from ..runtime.jobs import Rest, Step
from ..scenario import Scenario
from ..settings import Amount, Flag, Option

_LEVELS = evenly(90, 110, 0.25)
_DAYS = (1, 2, 3, 5, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, 365, 730)
_JUMPS = {
    "alpha": ("α", "stability", limits.ALPHA, ALPHAS),
    "theta": ("θ", "intensity", limits.THETA, decades(-3, 1)),
    "q": ("q", "tempering", limits.Q, [0.0, *decades(0, 2)]),
}
_MODEL = tuple(f"{side}_{name}" for side in ("up", "down") for name in _JUMPS)


def _jumps(side: str, name: str, default: float) -> Amount:
    symbol, meaning, allowed, stops = _JUMPS[name]
    label = f"{side.title()} <var>{symbol}</var><sup>{'+' if side == 'up' else '−'}</sup>"
    hint = f"The {meaning} of the {side}ward jumps."
    return Amount(default, label, (allowed.low, allowed.high), stops, hint)


class BarrierOptions(Application):
    """Prices against the spot for three maturities. It opens on the paper's USD/JPY example.

    ``price`` holds the `firstpassage.Price` on show, at ``spots``. The longest maturity is
    ``days``, of 365 a year. A ``kind`` given with no strike and no barrier gets ones that suit it.
    """

    kind = Option("Option", KINDS)
    spot = Amount(100.0, "Spot <var>R</var><sub>0</sub>", terms.AMOUNTS, _LEVELS)
    strike = Amount(98.0, "Strike <var>K</var>", (0, 1e9), _LEVELS)
    barrier = Amount(102.0, "Barrier <var>M</var>", terms.AMOUNTS, _LEVELS)
    days = Amount(90.0, "Maturity <var>T</var>, days", (0.01, 3650), _DAYS)
    rate = Amount(0.0, "Discount rate <var>δ</var>", (-1, 1), evenly(-0.05, 0.2, 0.005))
    drift = Amount(0.0, "Drift of <var>Z</var>, a year", (-10, 10), evenly(-0.2, 0.2, 0.005))
    martingale = Flag("Use the martingale drift instead")
    up_alpha = _jumps("up", "alpha", 0.66)
    up_theta = _jumps("up", "theta", 0.1305)
    up_q = _jumps("up", "q", 6.5022)
    down_alpha = _jumps("down", "alpha", 0.66)
    down_theta = _jumps("down", "theta", 0.0615)
    down_q = _jumps("down", "q", 3.3088)
    draws = paths()

    heading = "Barrier options"
    widths: ClassVar = {"price": 8, "touch": 4}
    tall = True
    sidebar = (
        *("kind", "spot", "strike", "barrier", "days", "rate", "drift", "martingale"),
        *(*_MODEL, "draws", "seed", "method"),
    )
    explanations: ClassVar = {
        "price": "The asset is <var>R</var> = <var>R</var><sub>0</sub> exp(<var>Z</var>), where "
        "<var>Z</var> is upward jumps less downward jumps, plus a drift. An <i>out</i> option "
        "pays only if <var>R</var> never reaches the barrier, and an <i>in</i> option only if it "
        "does. Each curve is the discounted mean payoff at one maturity; the dot is your spot.",
        "touch": "The chance that the asset reaches the barrier by the maturity. The barrier is "
        "watched at every instant, not on a grid of dates, so the estimate has no bias.",
    }

    def __init__(self, scenario: Scenario | None = None, **params: Any) -> None:
        super().__init__(scenario, **self.completed(params))

    @classmethod
    def completed(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The terms that are not given are made to suit those that are."""
        whole = super().completed(settings)
        names = "kind", "spot", "strike", "barrier"
        kind, spot, strike, barrier = (cls.param[name].checked(whole[name]) for name in names)
        if "kind" in settings and not {"strike", "barrier"} & settings.keys():
            whole |= terms.suited(kind, KINDS[0], spot, strike, barrier)
        elif "spot" not in settings and terms.has_touched(kind, spot, barrier):
            whole["spot"] = terms.beside(barrier, -terms.side_of(kind))
        return whole

    def choose(self, kind: str) -> None:
        """Set the kind as the menu does, moving a strike or barrier that does not suit it."""
        if self.param.kind.checked(kind) != self.kind:
            suited = terms.suited(kind, self.kind, self.spot, self.strike, self.barrier)
            self.param.update(kind=kind, **suited)

    def build(self) -> None:
        self.price: fp.Price | None = None
        self._table: dict[str, Any] = {}
        self._plots = {
            "price": SpotPlot("Price", "discounted mean payoff"),
            "touch": SpotPlot("Touching the barrier", "probability", top=1.0),
        }
        self.figures.update({name: plot.figure for name, plot in self._plots.items()})

    def processes(self) -> tuple[fp.Process, fp.Process]:
        up = fp.TemperedStable(self.up_alpha, self.up_theta, self.up_q)
        return up, fp.TemperedStable(self.down_alpha, self.down_theta, self.down_q)

    def compute(self) -> None:
        self.spots = terms.spots_around(self.kind, self.spot, self.barrier)
        up, down = self.processes()
        years = np.array(terms.maturities(self.days)) / 365
        shared = {"up": up, "down": down, "spot": self.spots, "barrier": self.barrier}
        shared |= {"maturity": years, "drift": self.drift, "warn": False}
        shared |= {"rng": self.scenario.seed, "method": self.method}
        option = {"strike": self.strike, "rate": self.rate, "kind": self.kind}
        self.launch(self._price(self.martingale, self.draws, shared, option))

    def _price(
        self, martingale: bool, most: int, shared: dict[str, Any], option: dict[str, Any]
    ) -> Iterator[Step]:
        if martingale:
            shared["drift"] = fp.martingale_drift(shared["up"], shared["down"], option["rate"])
        side = option["kind"].split("-")[0]
        for size in growing(most, 1000 if shared["method"] == "direct" else 100):
            try:
                price = fp.barrier_option(size=size, **shared, **option)
            except ValueError as error:
                if not str(error).startswith("drift must"):
                    raise
                raise ValueError(_refused_drift(shared["drift"], side, martingale)) from error
            touch = fp.touch_probability(size=size, side=side, **shared)
            yield partial(self._draw, shared["spot"], price, touch)
            yield Rest(0.2)

    def _draw(self, spots: Floats, price: fp.Price, touch: fp.Estimate) -> None:
        self.price, days = price, terms.maturities(self.days)
        self._table = {"days": np.repeat(days, spots.size), "spot": np.tile(spots, len(days))}
        for name, estimate in (("price", price), ("touch", touch)):
            self._plots[name].draw(estimate, days, spots, self.spot, self.barrier)
            self._table |= columns_of(name, estimate)
        self._table["paths"] = np.full(price.value.size, price.size)
        self.figures["price"].title.text = f"Price of the {self.kind}"

        headline, meaning = quotes(price, np.s_[-1, spots == self.spot])[0]
        where = f"spot {plain(self.spot, 9)}, {plain(self.days, 6)} day{'s' * (self.days != 1)}"
        if terms.has_touched(self.kind, self.spot, self.barrier):
            where = f"spot {plain(self.spot, 9)} has already touched the barrier"
        elif terms.cannot_pay(self.kind, self.strike, self.barrier):
            where = "it is knocked out before it can pay"
        mean, fair = price.growth[-1, 0], math.exp(self.rate * self.days / 365)
        digits = 6 if price.is_martingale or plain(mean, 6) != plain(fair, 6) else 12
        growth = f"E exp(<var>Z<sub>T</sub></var>) = {plain(mean, digits)}"
        if price.is_martingale:
            fairness = "A martingale", f"{growth}, with drift {plain(price.drift, 4)}"
        else:
            verdict = f"not {plain(fair, digits)}, so not arbitrage-free"
            fairness = "Not a martingale", f"{growth}, {verdict}"
        short = f"; {self.draws:,} asked for" * (price.size < self.draws)
        effort = f"{price.size:,} paths", f"{self.method} method{short}"
        self.report([(headline, f"{meaning}; {where}"), fairness, effort], price.size / self.draws)

    def clear(self) -> None:
        super().clear()
        self._table = {}

    def table(self) -> Mapping[str, Any]:
        return self._table

    def control(self, name: str) -> Any:
        if name == "kind":
            return self._menu()
        made = super().control(name)
        if name in _MODEL:
            made.stylesheets = [*made.stylesheets, style.static("one_line.css")]
        return made

    def _menu(self) -> Any:
        """The menu has a value of its own, so that a choice in it differs from a link's."""
        chosen = _Chosen(kind=self.kind)
        chosen.param.watch(lambda event: self.choose(event.new), "kind")
        self.param.watch(lambda event: setattr(chosen, "kind", event.new), "kind")
        return choice(chosen, "kind", self.param.kind.label, list(KINDS))


class _Chosen(param.Parameterized):
    kind = param.String()


def _refused_drift(drift: float, side: str, martingale: bool) -> str:
    barrier, allowed = ("an upper", "at most 0") if side == "up" else ("a lower", "at least 0")
    remedy = "Switch it off, or change the rate" if martingale else "Change the drift"
    return (
        f"The {'martingale ' * martingale}drift {plain(drift)} points towards the barrier, where "
        f"the asset could creep onto it. The drift must be {allowed} for {barrier} barrier. "
        f"{remedy}."
    )
