"""The Undershoot densities view: inside SU-Alg, at one value of s."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np

import firstpassage as fp
from firstpassage import paper
from firstpassage.paper import Angle
from firstpassage.typing import Floats

from .. import style
from ..controls.accommodating import accommodate, has_papers_base
from ..controls.log_slider import SValue, write_s
from ..controls.slider import evenly
from ..controls.stepper import Stepper
from ..figures.key import key, relabel
from ..figures.paper import measuring
from ..figures.paper.proposal_plot import ProposalPlot
from ..figures.paper.psi2_plot import Psi2Plot, Stretch
from ..figures.series import Series
from ..numerals import plain
from ..runtime.jobs import Rest, Step
from ..settings import Amount
from ..view import View
from ..wording import outside_the_paper

_TAILS = [1e-6, 1e-5, 1e-4, 1e-3]
_QUANTILES = [*_TAILS, *evenly(0.01, 0.99, 0.01), *(round(1 - p, 6) for p in _TAILS[::-1])]
_PROPOSALS, _COMPARED = 200, 10_000
_NAMES = {1: "ψ¹-Alg", 2: "ψ²-Alg"}


class UndershootDensities(View):
    """The densities ψ¹ and ψ² from which the paper proposes an undershoot."""

    quantile = Amount(
        0.99,
        "Quantile of <var>s</var>",
        (1e-9, 1 - 1e-9),
        _QUANTILES,
        "How far into its heavy tail <var>s</var> lies.",
    )

    heading = "Undershoot densities"
    follows = ("alpha", "seed")
    widths: ClassVar = {"psi2": 8, "inversion": 4, "psi1": 6, "trials": 6}
    sidebar = ("alpha", "quantile", "seed")
    explanations: ClassVar = {
        "psi2": "The density of the angle <var>y</var> under ψ², in proportion to "
        "σ(<var>y</var>)<sup><var>α</var></sup> exp(−σ(<var>y</var>) "
        "<var>s</var><sup>−<var>r</var></sup>). For a large <var>s</var> it is a narrow spike near "
        "1, so the axis is stretched. ψ²-Alg picks one of three regions by its weight, and rejects "
        "under that region’s dashed envelope. The bars are its draws.",
        "inversion": "Each rejection sampler against slow numerical inversion of the same law. The "
        "curve is the gap between their empirical distribution functions, times "
        "√<var>n</var>. If the laws agree, it stays within ±1.92 in 95% of samples.",
        "psi1": "The density of the angle <var>y</var> under ψ¹ is log-concave, so a simple "
        "envelope covers it. LC-Alg throws points under the envelope, and keeps those under the "
        "density.",
        "trials": "SU-Alg’s last step. Each proposal from the mixture of ψ¹ and ψ² gets a uniform "
        "height, and is kept if that is under the curve, its chance of acceptance.",
    }

    @property
    def log_s(self) -> float:
        """log s, where s = (θτ)^(−1/α)·b(τ). Setting it sets the quantile."""
        return float(fp.TemperedStable(self.scenario.alpha).ppf(self.quantile, log=True))

    @log_s.setter
    def log_s(self, log_s: float) -> None:
        alpha = self.scenario.alpha
        low, high = fp.TemperedStable(alpha).ppf(self.param.quantile.limits, log=True)
        if not low <= log_s <= high:
            raise ValueError(f"s must be from {write_s(low)} to {write_s(high)} at this α")
        # By scaling, since s itself may be beyond a float.
        self.quantile = float(fp.TemperedStable(alpha).cdf(1.0, math.exp(-alpha * log_s)))

    def build(self) -> None:
        self._psi2, self._series = Psi2Plot(), Series()
        self._s = SValue(partial(setattr, self, "log_s"))
        self._stepper = Stepper("proposals", self._draw_proposals)

        plot = style.chart("Against direct inversion", "exact probability", "√n (Fₙ − Gₙ)")
        self._bridges, drawn = {which: style.source("x", "y") for which in _NAMES}, {}
        for which, colour, dash in ((1, style.GREEN, [4, 2]), (2, style.JUMP, "solid")):
            drawn[_NAMES[which]] = plot.line(
                "x", "y", color=colour, line_dash=dash, line_width=1.6, source=self._bridges[which]
            )
        self._bridge_key, self._verdicts = key(plot, drawn, columns=1), dict(_NAMES)

        self._psi1 = ProposalPlot(
            "The ψ¹ marginal and LC-Alg", "y", "exp(−σ(y) s⁻ʳ), scaled", "density", envelope=True
        )
        self._trials = ProposalPlot(
            "SU-Alg’s own test",
            "percentile of the proposed gap",
            "uniform height",
            "chance",
            envelope=False,
        )
        figures = self._psi2.figure, plot, self._psi1.figure, self._trials.figure
        self.figures.update(zip(self.widths, figures, strict=True))
        # The plots depend on α alone, but what is said of them depends on more.
        self.scenario.param.watch(lambda *_: self._reword(), ["process", "boundary"])

    def _reword(self) -> None:
        if self.caveat() != self._caveat:
            self.page.change(self._publish)

    def caveat(self) -> str:
        scenario = self.scenario
        outside, alpha = outside_the_paper(scenario.process, scenario.boundary), scenario.alpha
        if has_papers_base(scenario.process):
            shown = "These plots are of one step of its tempered stable base, not of its passage."
        else:
            shown = (
                f"So it has no α, and these plots are of a stable process with α = {alpha:g}. "
                "Setting α here makes the scenario’s base tempered stable."
            )
        return outside and f"{outside} {shown}"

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
        self._series.clear()
        self._psi2.draw(mixture)
        envelope, origin = paper.psi1_envelope(mixture), Angle.of(np.zeros(1))

        def density(y: Floats) -> Floats:
            inside = Angle.of(np.minimum(y, 1.0))
            return np.exp(mixture.log_marginal(1, inside) - mixture.log_marginal(1, origin)) * (
                y < 1
            )

        end = min(4 * float(envelope.a1[0]), 1.0)
        y, proposed = np.linspace(0, end, 500), envelope.propose(rng, _PROPOSALS)
        curves = {"density": density(y), "envelope": np.exp(envelope.log_height(y))}
        self._psi1.curves.data = {"x": y, "y": curves["density"], "envelope": curves["envelope"]}
        for name, curve in curves.items():
            self._series.put(f"psi1 {name}", "y", y, "scaled density", curve)
        style.span(self.figures["psi1"].x_range, 0, 1.01 * end)
        heights = rng.random(_PROPOSALS) * np.exp(envelope.log_height(proposed))
        self._psi1.points = proposed, heights, heights < density(proposed)

        order = np.argsort(trials.proposed.log_gap - trials.proposed.log_undershoot)
        ranks = 100 * (np.argsort(order) + 0.5) / order.size
        self._trials.curves.data = {"x": ranks[order], "y": trials.chance[order]}
        self._series.put("SU-Alg", "gap percentile", ranks[order], "chance", trials.chance[order])
        style.span(self.figures["trials"].x_range, 0, 100)
        self._trials.points = ranks, trials.height, trials.height < trials.chance
        for name, place, plot in (
            ("LC-Alg", "y", self._psi1),
            ("SU-Alg", "gap percentile", self._trials),
        ):
            for fate, (x, height) in plot.by_fate(_PROPOSALS).items():
                self._series.put(f"{name} {fate}", place, x, "height", height)
        self._stepper.reset(_PROPOSALS // 2, _PROPOSALS)
        self._draw_proposals()

        for bridge in self._bridges.values():
            bridge.data = {"x": [], "y": []}
        style.span(self.figures["inversion"].y_range, -2.5, 2.5)
        self._verdicts = dict(_NAMES)
        relabel(self._bridge_key, list(self._verdicts.values()))
        style.note(self.figures["inversion"], f"n = {_COMPARED:,} draws each way")
        digits, _, power = write_s(self._s.value).partition("e")
        s = f"{digits}·{style.power_of_ten(int(power))}" if power else digits
        height = np.exp(mixture.log_marginal(2, mixture.z))[0]
        self._summary = [
            (f"<var>s</var> = {s}", f"quantile {plain(self.quantile, 9)} at α = {mixture.alpha:g}"),
            (f"<var>p</var> = {plain(mixture.p[0])}", "the weight of ψ¹ in SU-Alg’s proposal"),
            (plain(height), "the height of the ψ² marginal at its mode"),
        ]
        self._series.put("weight of psi1", "log s", self.log_s, "p", mixture.p[0])
        self.report(self._summary, 0.3)

    def _draw_proposals(self) -> None:
        for plot in (self._psi1, self._trials):
            plot.show(self._stepper.position)
        self.push()

    def _draw_comparison(self, which: int, comparison: measuring.Inversion) -> None:
        x, y = comparison.chances, comparison.bridge
        self._bridges[which].data = {"x": x, "y": y}
        scale = self.figures["inversion"].y_range
        reach = max(scale.end, 1.05 * np.abs(y).max())
        style.span(scale, -reach, reach)
        self._series.put(f"psi{which} against inversion", "probability", x, "sqrt(n) (F - G)", y)
        words = f"KS p = {plain(comparison.p_value, 2)}, {plain(comparison.speed_ratio, 2)}× faster"
        self._verdicts[which] = f"{_NAMES[which]}: {words}"
        relabel(self._bridge_key, list(self._verdicts.values()))
        self.figures["inversion"].tags = [{"alt": "; ".join(self._verdicts.values()) + "."}]
        self.report(self._summary, 0.3 + 0.35 * which)

    def clear(self) -> None:
        super().clear()
        self._series.clear()
        self._psi2.series.clear()

    def table(self) -> Mapping[str, Any]:
        return self._series.table(self._psi2.series)

    def controls(self) -> list[Any]:
        def preset(alpha: float) -> None:
            accommodate(self.scenario, process=self.scenario.process_with(alpha=alpha))
            self.quantile = 0.99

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
            self.control("seed"),
            style.text("<h3>The paper’s figure</h3>"),
            style.box(*buttons, kind="bar"),
            style.text("<h3>Proposals</h3>"),
            self._stepper,
        ]

    def s_controls(self) -> list[Any]:
        """The sliders for α, and for s by quantile and by value."""
        return [self.control("alpha"), self.control("quantile"), self._s.slider]
