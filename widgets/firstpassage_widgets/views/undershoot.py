"""The Undershoot densities view: inside SU-Alg, at one value of s."""

import math
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import Any, ClassVar

import numpy as np
import param
from bokeh.core.properties import value

import firstpassage as fp
from firstpassage import paper
from firstpassage._angle import Angle
from firstpassage._arrays import Floats, exp

from .. import measuring, style
from ..controls.slider import Slider, evenly
from ..controls.standard import control
from ..controls.stepper import Stepper
from ..runtime.jobs import Rest, Step
from .base import View
from .psi2_plot import Psi2Plot, Stretch

_TAILS = [1e-6, 1e-5, 1e-4, 1e-3]
_QUANTILES = [*_TAILS, *evenly(0.01, 0.99, 0.01), *(round(1 - p, 6) for p in _TAILS[::-1])]
_PROPOSALS, _COMPARED = 200, 10_000


class UndershootDensities(View):
    """The densities ψ¹ and ψ² from which the paper proposes an undershoot."""

    quantile = param.Number(0.99, bounds=(1e-9, 1 - 1e-9), doc="The quantile of the stable s.")

    heading = "Undershoot densities"
    follows = ("alpha", "seed")
    widths: ClassVar = {"psi2": 8, "inversion": 4, "psi1": 6, "trials": 6}

    @property
    def log_s(self) -> float:
        """log s, where s = (θτ)^(−1/α)·b(τ). Setting it sets the quantile."""
        return float(fp.TemperedStable(self.scenario.alpha).ppf(self.quantile, log=True))

    @log_s.setter
    def log_s(self, log_s: float) -> None:
        alpha = self.scenario.alpha
        low, high = fp.TemperedStable(alpha).ppf(self.param.quantile.bounds, log=True)
        if not low <= log_s <= high:
            raise ValueError(f"s must be from {_write_s(low)} to {_write_s(high)} at this α")
        # By scaling, since s itself may be beyond a float.
        self.quantile = float(fp.TemperedStable(alpha).cdf(1.0, math.exp(-alpha * log_s)))

    def build(self) -> None:
        self._psi2, self._s = Psi2Plot(), _SValue(self)
        self.figures["psi2"] = self._psi2.figure
        self._stepper = Stepper("proposals", self._draw_proposals)
        self._proposals: dict[str, tuple[Any, ...]] = {}

        plot = style.chart("Against direct inversion", "exact probability", "√n (Fₙ − Gₙ)")
        self._bridges = {which: style.source("x", "y") for which in (1, 2)}
        self._bridge_legend = style.legend(
            plot,
            "top_left",
            {
                f"ψ{'¹²'[which - 1]}": plot.line(
                    "x",
                    "y",
                    color=colour,
                    line_dash=dash,
                    line_width=1.6,
                    source=self._bridges[which],
                )
                for which, colour, dash in ((1, style.GREEN, [4, 2]), (2, style.JUMP, "solid"))
            },
        )
        style.span(plot.y_range, -2.5, 3.5)
        self.figures["inversion"] = plot

        self.figures["psi1"] = style.chart(
            "The ψ¹ marginal and LC-Alg", "y", "exp(−σ(y) s⁻ʳ), scaled"
        )
        self.figures["trials"] = style.chart(
            "SU-Alg’s own test", "percentile of the proposed gap", "uniform height"
        )
        self._curves, self._dots = {}, {}
        for name in ("psi1", "trials"):
            plot, curve = (
                self.figures[name],
                style.source("x", "y", *["envelope"] * (name == "psi1")),
            )
            dots = self._dots[name] = style.source("x", "y"), style.source("x", "y")
            self._curves[name] = curve
            drawn = {
                "accepted": plot.scatter("x", "y", color=style.JUMP, size=6, source=dots[0]),
                "rejected": plot.scatter(
                    "x", "y", marker="x", color=style.CREEP, size=7, line_width=1.5, source=dots[1]
                ),
                "density" if name == "psi1" else "chance": plot.line(
                    "x", "y", color=style.INK, line_width=1.6, source=curve
                ),
            }
            if name == "psi1":
                drawn["envelope"] = plot.line(
                    "x",
                    "envelope",
                    color=style.GREEN,
                    line_dash="dashed",
                    line_width=2.5,
                    source=curve,
                )
            style.legend(plot, "top_right", drawn, ncols=2, label_width=62).margin = 0
            style.span(plot.y_range, 0, 1.35)

    def compute(self) -> None:
        self.launch(self._work(self.scenario.alpha, self.quantile, self.scenario.seed))

    def _work(self, alpha: float, quantile: float, seed: int) -> Iterator[Step]:
        quantiles = fp.TemperedStable(alpha).ppf([quantile, 1e-6, 1 - 1e-6], log=True)
        log_s, rng = float(quantiles[0]), np.random.default_rng(seed)
        mixture = paper.Mixture.at(alpha, log_s)
        yield partial(self._s.follow, *quantiles)
        yield partial(
            self._draw, mixture, paper.su_proposals(alpha, log_s, 600, rng), rng.spawn(1)[0]
        )
        counts, size = np.zeros(1), 0
        for batch in (4000, 16_000, 40_000, 40_000):
            counts, size = (
                counts + Stretch.of(mixture).counts(paper.psi2(alpha, log_s, batch, rng)),
                size + batch,
            )
            yield partial(self._psi2.draw_counts, mixture, counts, size)
            yield Rest(0.2)
        for which in (1, 2):
            comparison = measuring.compare_with_inversion(which, alpha, log_s, _COMPARED, seed)
            yield partial(self._draw_comparison, which, comparison)

    def _draw(self, mixture: paper.Mixture, trials: Any, rng: np.random.Generator) -> None:
        self._psi2.draw(mixture)
        envelope, origin = paper.psi1_envelope(mixture), Angle.of(np.zeros(1))

        def density(y: Floats) -> Floats:
            inside = Angle.of(np.minimum(y, 1.0))
            return exp(mixture.log_marginal(1, inside) - mixture.log_marginal(1, origin)) * (y < 1)

        end = min(4 * float(envelope.a1[0]), 1.0)
        y, proposed = np.linspace(0, end, 500), envelope.propose(rng, _PROPOSALS)
        self._curves["psi1"].data = {
            "x": y,
            "y": density(y),
            "envelope": exp(envelope.log_height(y)),
        }
        style.span(self.figures["psi1"].x_range, 0, 1.01 * end)
        heights = rng.random(_PROPOSALS) * exp(envelope.log_height(proposed))

        order = np.argsort(trials.proposed.log_gap - trials.proposed.log_undershoot)
        ranks = 100 * (np.argsort(order) + 0.5) / order.size
        self._curves["trials"].data = {"x": ranks[order], "y": trials.chance[order]}
        style.span(self.figures["trials"].x_range, 0, 100)
        self._proposals = {
            "psi1": (proposed, heights, heights < density(proposed)),
            "trials": (ranks, trials.height, trials.height < trials.chance),
        }
        self._stepper.reset(_PROPOSALS // 2, _PROPOSALS)
        self._draw_proposals()

        for which, bridge in self._bridges.items():
            bridge.data = {"x": [], "y": []}
            self._bridge_legend.items[which - 1].label = value(f"ψ{'¹²'[which - 1]}")
        style.note(self.figures["inversion"], f"n = {_COMPARED:,} draws each way")
        self._summary = [
            (
                f"<var>s</var> = {_write_s(self._s.value)}",
                f"quantile {self.quantile:.6g} at α = {mixture.alpha:g}",
            ),
            (f"<var>p</var> = {mixture.p[0]:.3g}", "the weight of ψ¹ in SU-Alg’s proposal"),
            (
                f"{exp(mixture.log_marginal(2, mixture.z))[0]:,.3g}",
                "the height of the ψ² marginal at its mode",
            ),
        ]
        self.report(self._summary, 0.3)

    def _draw_proposals(self) -> None:
        shown = slice(self._stepper.position)
        for name, columns in self._proposals.items():
            x, y, accepted = (column[shown] for column in columns)
            for dots, chosen in zip(self._dots[name], (accepted, ~accepted), strict=True):
                dots.data = {"x": x[chosen], "y": y[chosen]}
            style.note(
                self.figures[name], f"{accepted.sum()} of {accepted.size} proposals accepted"
            )
        self.push()

    def _draw_comparison(self, which: int, comparison: measuring.Inversion) -> None:
        self._bridges[which].data = {"x": comparison.chances, "y": comparison.bridge}
        words = f"KS p = {comparison.p_value:.2g}, {comparison.speed_ratio:.0f}× faster"
        self._bridge_legend.items[which - 1].label = value(f"ψ{'¹²'[which - 1]}-Alg: {words}")
        self.report(self._summary, 0.3 + 0.35 * which)

    def controls(self) -> list[Any]:
        def preset(alpha: float) -> None:
            self.scenario.alpha, self.quantile = alpha, 0.99

        buttons = [style.button(f"α = {alpha}", partial(preset, alpha)) for alpha in (0.85, 0.9)]
        about = (
            "Given the passage time, the law of the undershoot depends only on <var>α</var> and on "
            '<span class="math"><var>s</var> = (<var>θτ</var>)<sup>−1/<var>α</var></sup>'
            "<var>b</var>(<var>τ</var>)</span>, which has a stable law. SU-Alg proposes from "
            '<span class="math"><var>p</var>ψ¹ + (1 − <var>p</var>)ψ²</span>.'
        )
        return [
            style.text(about, "about"),
            *self.s_controls(),
            control(self.scenario, "seed"),
            style.text("<h3>The paper’s figure</h3>"),
            style.box(*buttons, kind="bar"),
            style.text("<h3>Proposals</h3>"),
            self._stepper,
        ]

    def s_controls(self) -> list[Any]:
        """The sliders for α, and for s by quantile and by value."""
        hint = "How far into its heavy tail <var>s</var> lies."
        quantile = Slider(self, "quantile", "Quantile of <var>s</var>", hint, _QUANTILES)
        return [control(self.scenario, "alpha"), quantile, self._s.slider]


class _SValue(param.Parameterized):
    """The slider for s itself, whose stops depend on α."""

    value = param.Number(0.0)

    def __init__(self, view: UndershootDensities) -> None:
        self._view: UndershootDensities | None = None
        super().__init__()
        hint = "The same, by value."
        self.slider = Slider(self, "value", "Value of <var>s</var>", hint, [0.0], _read_s, _write_s)
        self._view = view

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "value" and self._view is not None:
            self._view.log_s = value
        super().__setattr__(name, value)

    def follow(self, log_s: float, low: float, high: float) -> None:
        self.slider.show(stops=[_write_s(stop) for stop in np.linspace(low, high, 121)])
        if _write_s(log_s) != _write_s(self.value):
            super().__setattr__("value", float(log_s))


def _write_s(log_s: float) -> str:
    return f"{Decimal(log_s).exp():.4g}".replace("e+", "e")


def _read_s(text: str) -> float:
    try:
        return float(Decimal(text.strip().replace(",", ".")).ln())
    except InvalidOperation:
        raise ValueError(f"s must be a positive number, got {text[:30]!r}") from None
