"""The Barrier options view: the paper's figure, under sliders."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np
import param

import firstpassage as fp
from firstpassage import _limits
from firstpassage._arrays import Floats
from firstpassage.applications.options import KINDS

from .. import style
from ..controls.slider import Slider, decades, evenly
from ..controls.standard import ALPHAS, choice, control, switch
from ..runtime.jobs import Rest, Step
from .base import View
from .estimates import DRAWS, Band, band_note, band_of, bounded, growing, quote

DAYS = (14, 30, 90)
_LOOKS = ((style.JUMP, "solid"), (style.GREEN, "dashed"), (style.CREEP, "dotdash"))


class BarrierOptions(View):
    """Prices against the spot for 14, 30 and 90 days. It opens on the paper's USD/JPY example.

    ``price`` holds the `firstpassage.Price` on show, at ``spots``.
    """

    up_alpha = bounded(0.66, _limits.ALPHA)
    up_theta = bounded(0.1305, _limits.THETA)
    up_q = bounded(6.5022, _limits.Q)
    down_alpha = bounded(0.66, _limits.ALPHA)
    down_theta = bounded(0.0615, _limits.THETA)
    down_q = bounded(3.3088, _limits.Q)
    strike = param.Number(98.0, bounds=(0, 1e9))
    barrier = param.Number(102.0, bounds=(1e-9, 1e9))
    rate = param.Number(0.0, bounds=(-1, 1))
    kind = param.Selector(objects=list(KINDS))
    martingale = param.Boolean(False, doc="Give Z the drift that makes the asset a martingale.")
    draws = param.Integer(10_000, bounds=(100, 10**5), doc="The number of paths.")

    heading = "Barrier options"
    follows = ("seed", "method")
    widths: ClassVar = {"price": 8, "touch": 4}
    tall = True

    def build(self) -> None:
        self.price: fp.Price | None = None
        self.figures["price"] = style.chart("Price", "spot R₀", "discounted mean payoff")
        self.figures["touch"] = style.chart("Touching the barrier", "spot R₀", "probability")
        self._bands = {}
        for name, plot in self.figures.items():
            bands = self._bands[name] = [Band(plot, *look) for look in _LOOKS]
            style.legend(
                plot,
                "top_left",
                {f"{days} days": band.line for days, band in zip(DAYS, bands, strict=True)},
            )

    def compute(self) -> None:
        up = fp.TemperedStable(self.up_alpha, self.up_theta, self.up_q)
        down = fp.TemperedStable(self.down_alpha, self.down_theta, self.down_q)
        side = self.kind.split("-")[0]
        # The paper's spots run from 98 to just under its barrier of 102.
        self.spots = self.barrier * (
            1 + (1 if side == "down" else -1) * np.linspace(4, 0.001, 130) / 102
        )
        shared = {"spot": self.spots, "barrier": self.barrier, "maturity": np.array(DAYS) / 365}
        shared |= {"rng": self.scenario.seed, "method": self.scenario.method, "warn": False}
        option = {"strike": self.strike, "rate": self.rate, "kind": self.kind}
        self.launch(self._price(up, down, side, self.martingale, self.draws, shared, option))

    def _price(
        self,
        up: fp.TemperedStable,
        down: fp.TemperedStable,
        side: str,
        martingale: bool,
        most: int,
        shared: dict[str, Any],
        option: dict[str, Any],
    ) -> Iterator[Step]:
        drift = fp.martingale_drift(up, down, option["rate"]) if martingale else 0.0
        for size in growing(most, 1000 if shared["method"] == "direct" else 100):
            price = fp.barrier_option(up, down, size=size, drift=drift, **shared, **option)
            touch = fp.touch_probability(up, down, size=size, drift=drift, side=side, **shared)
            yield partial(self._draw, shared["spot"], price, touch)
            yield Rest(0.2)

    def _draw(self, spots: Floats, price: fp.Price, touch: fp.Estimate) -> None:
        self.price = price
        for name, estimate in (("price", price), ("touch", touch)):
            plot, (low, high) = self.figures[name], band_of(estimate)
            for row, band in enumerate(self._bands[name]):
                band.draw(spots, estimate.value[row], low[row], high[row])
            style.span(plot.x_range, spots.min(), spots.max())
            style.span(plot.y_range, 0, 1 if name == "touch" else style.round_up(1.05 * high.max()))
            style.note(plot, band_note(estimate))
        self.figures["price"].title.text = f"Price of the {self.kind}"
        middle, growth = spots.size // 2, float(price.growth[-1, 0])
        fair = math.exp(self.rate * DAYS[-1] / 365)
        headline, meaning = quote(price, (-1, middle))
        self.report(
            [
                (headline, f"{meaning}; spot {spots[middle]:.5g}, {DAYS[-1]} days"),
                (
                    "A martingale" if price.is_martingale else "Not a martingale",
                    f"E exp(<var>Z<sub>T</sub></var>) = {growth:.6g}"
                    + (
                        f", with drift {price.drift:.4g}"
                        if price.is_martingale
                        else f", not {fair:.6g}, so not arbitrage-free"
                    ),
                ),
                (
                    f"{price.size:,} paths",
                    f"{self.scenario.method} method"
                    + f" of {self.draws:,}" * (price.size < self.draws),
                ),
            ],
            price.size / self.draws,
        )

    def controls(self) -> list[Any]:
        made = [
            choice(self, "kind", "Option", list(KINDS)),
            Slider(self, "strike", "Strike <var>K</var>", "", evenly(90, 110, 0.25)),
            Slider(self, "barrier", "Barrier <var>M</var>", "", evenly(90, 110, 0.25)),
            Slider(self, "rate", "Discount rate <var>δ</var>", "", evenly(-0.05, 0.2, 0.005)),
            switch(self, "martingale", "Use the martingale drift"),
        ]
        for side, sign in (("up", "+"), ("down", "−")):
            for name, label, symbol, stops in (
                ("alpha", "stability", "α", ALPHAS),
                ("theta", "intensity", "θ", decades(-3, 1)),
                ("q", "tempering", "q", [0.0, *decades(0, 2)]),
            ):
                label = f"{side.title()} {label} <var>{symbol}</var><sup>{sign}</sup>"
                made.append(Slider(self, f"{side}_{name}", label, "", stops))
        made.append(Slider(self, "draws", "Paths", "", DRAWS))
        return [*made, control(self.scenario, "seed"), control(self.scenario, "method")]
