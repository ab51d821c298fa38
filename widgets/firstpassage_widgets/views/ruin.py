"""The Ruin view: how likely an insurer is to run out of capital, when, and by how much."""

import html
import math
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import firstpassage as fp
from firstpassage import limits

from .. import style
from ..application import Application
from ..controls.families import DIALS
from ..controls.slider import decades, evenly
from ..figures.applications import ruin_words as words
from ..figures.applications.estimates import paths
from ..figures.applications.ruin_claims import KINDS, SIZES, claims_of
from ..figures.applications.ruin_findings import Findings, Question
from ..figures.applications.ruin_plots import ChancePlot, SurplusPlot
from ..figures.applications.ruin_study import Study
from ..numerals import plain
from ..runtime.jobs import Rest, Step
from ..scenario import spelled_out
from ..settings import Amount, Option
from ..wording import describe

_AMOUNTS, _STOPS = (1e-6, 1e9), decades(-2, 2)
_PREMIUMS = sorted({*decades(-2, 2), *evenly(0.4, 2, 0.05)})
_TARGETS = [*(10.0**-n for n in range(20, 4, -1)), *decades(-4, -1, (1, 2, 5)), 0.2, 0.5]


def _of(*kinds: str) -> dict[str, Any]:
    return {"only_with": {"claims": kinds}}


def _dial(name: str, default: float, allowed: limits.Range, kind: str) -> Amount:
    """A parameter of a base process, as Explore offers it."""
    label, hint, stops = DIALS[name]
    return Amount(default, label, (allowed.low, allowed.high), stops, hint, **_of(kind))


class Ruin(Application):
    """Ruin of the surplus capital + premium·t − S_t. It opens on the textbook's exponential claims.

    ``claims="scenario"`` takes the scenario's process as S. `numbers` gives all that is on show.
    """

    claims = Option("Claims", KINDS)
    claim_rate = Amount(1.0, "Claim rate", _AMOUNTS, _STOPS, **_of(*SIZES))
    mean_claim = Amount(1.0, "Mean claim", _AMOUNTS, _STOPS, **_of(*SIZES))
    size_shape = Amount(
        2.0,
        "Shape",
        (0.01, 1000),
        decades(-1, 2),
        "The larger, the more alike the claims.",
        **_of("gamma"),
    )
    log_spread = Amount(
        1.0,
        "Log spread",
        (0.01, 5),
        evenly(0.1, 3, 0.1),
        "The deviation of a claim’s logarithm.",
        **_of("lognormal"),
    )
    tail_index = Amount(
        2.5,
        "Tail index",
        (1.01, 100),
        evenly(1.1, 5, 0.1),
        "The smaller, the heavier the tail.",
        **_of("pareto"),
    )
    index = _dial("alpha", 0.6, limits.ALPHA, "tempered stable")
    intensity = _dial("theta", 1.0, limits.THETA, "tempered stable")
    tempering = _dial("q", 2.0, limits.Q, "tempered stable")
    gamma_shape = _dial("shape", 1.0, limits.SHAPE, "gamma process")
    gamma_rate = _dial("rate", 1.0, limits.RATE, "gamma process")
    capital = Amount(10.0, "Capital <var>u</var>", (0, 1e9), [0.0, *decades(-1, 3)])
    premium = Amount(1.2, "Premium <var>c</var>", _AMOUNTS, _PREMIUMS, "Income in a unit of time.")
    horizon = Amount(
        math.inf, "Horizon", (1e-6, math.inf), [*decades(-1, 3), math.inf], "inf means for ever."
    )
    target = Amount(0.01, "Target", (1e-100, 0.99), _TARGETS, "The chance of ruin to allow.")
    draws = paths()

    heading = "Ruin"
    follows = ("process", "seed", "method")
    widths: ClassVar = dict.fromkeys(("capital", "paths", "horizon", "deficit"), 6)
    sidebar = (
        *("example", "claims", "claim_rate", "mean_claim", "size_shape", "log_spread"),
        *("tail_index", "index", "intensity", "tempering", "gamma_shape", "gamma_rate"),
        *("capital", "premium", "horizon", "target", "draws", "seed", "method"),
    )
    presets: ClassVar = {
        "Textbook: exponential claims": {},
        "Solvency: 0.5% in one period": {
            **{"claims": "gamma", "claim_rate": 20.0, "premium": 22.0},
            **{"horizon": 1.0, "target": 0.005},
        },
        "Very rare ruin: tempered stable": {
            **{"claims": "tempered stable", "capital": 30.0, "premium": 0.55, "target": 1e-12}
        },
        "Heavy tails: Pareto claims": {"claims": "pareto", "horizon": 100.0},
        "Too low a premium": {"premium": 0.9, "horizon": 50.0},
    }
    explanations: ClassVar = {
        "capital": "The chance that the surplus falls below 0 by the horizon, against the capital "
        "that it starts from. Lundberg’s bound exp(−<var>Ru</var>) holds for every horizon, and "
        "needs light-tailed claims. The grey line is your capital, and the diamond the least that "
        "meets your target. Rare ruin is sampled under a tilt that makes it common, and weighted "
        "back. A hollow triangle is an upper bound where no ruin was seen.",
        "paths": "The surplus is <var>u</var> + <var>ct</var> − <var>S<sub>t</sub></var>: the "
        "capital, plus the premiums, less the claims <var>S</var>. Ruin is its first time below 0. "
        "Every corner is an exact point of a path, and no time grid can hide a ruin.",
        "horizon": "The chance of ruin by each horizon, from your capital. It grows to the chance "
        "of ruin ever, which is the dashed line. The points share their paths, so they err "
        "together.",
        "deficit": "The deficit is how far below 0 ruin leaves the surplus. This is the chance "
        "that it exceeds each amount, given ruin. Exponential claims give a straight line, and "
        "heavy tails one that flattens. The exact curve is for ruin ever.",
    }

    @property
    def question(self) -> Question:
        """What the settings ask."""
        return Question(claims_of(self), self.capital, self.premium, self.horizon, self.target)

    def processes(self) -> Iterable[fp.Process]:
        return [claims_of(self)]

    def build(self) -> None:
        #: What is on show.
        self.findings: Findings | None = None
        self._surplus = SurplusPlot()
        self._plots = {
            "capital": ChancePlot("Ruin against capital", "capital u", "probability", "y"),
            "horizon": ChancePlot("Growth with the horizon", "horizon t", "probability", "x"),
            "deficit": ChancePlot("Deficit, given ruin", "amount y", "P(deficit > y)", "y"),
        }
        made = {name: plot.figure for name, plot in self._plots.items()}
        self.figures.update({name: made.get(name, self._surplus.figure) for name in self.widths})

    def compute(self) -> None:
        study = Study(self.question, self.draws, self.scenario.seed, self.method)
        self.launch(self._answer(study))

    def _answer(self, study: Study) -> Iterator[Step]:
        begin = time.monotonic()
        for found in study.first_look():
            # Plots that are quick change together, and so do not blink under a moving slider.
            if time.monotonic() - begin > 0.3:
                yield partial(self._draw, found)
        yield partial(self._draw, study.findings)
        yield Rest(0.2)
        for found in study.samples():
            yield partial(self._draw, found)

    def _draw(self, found: Findings) -> None:
        shown, self.findings = self.findings, found
        question, start = found.question, f"from capital {plain(found.question.capital, 4)}"
        if found.paths is not None and (shown is None or shown.paths is not found.paths):
            self._surplus.draw(found.paths, found.paths_end)
        style.note(self._surplus.figure, words.paths_note(found))
        mark = None
        if found.needed is not None:
            purpose = f"{plain(found.needed, 5)} is needed for {words.chance(question.target)}"
            mark = {"x": found.needed, "y": question.target, "readout": f"A capital of {purpose}"}
        for name, part, reference, subject in (
            ("capital", "by_capital", "Lundberg", f"ruin {words.when(question.horizon)}"),
            ("horizon", "by_horizon", "for ever", start),
            ("deficit", "deficit", "for ever", f"ruin {words.when(found.deficit_horizon)}"),
        ):
            plot, chances = self._plots[name], getattr(found, part)
            if chances is None:
                plot.clear()
            elif chances is not getattr(shown, part, None):
                plot.draw(chances, reference, mark if name == "capital" else None)
            style.note(plot.figure, words.points_note(found, chances, subject))
        progress = 0.1 + 0.9 * words.sample_size(found) / self.draws
        self.report(words.headline(found, self.draws), progress)

    def caveat(self) -> str:
        remarks = [] if self.findings is None else words.remarks(self.findings, self.method)
        return " ".join(filter(None, [super().caveat(), *remarks]))

    def clear(self) -> None:
        super().clear()
        self.findings = None

    def table(self) -> Mapping[str, Any]:
        return {} if self.findings is None else self.findings.table()

    def caption(self) -> str:
        try:
            claims, capital, premium, _, target = self.question
        except ValueError:
            # The view itself says what is wrong with the claims.
            return ""
        terms = f"Capital {plain(capital, 6)}, premium {plain(premium, 6)}"
        return f"{terms}, target {words.chance(target)}. Claims: {describe(claims, named=True)}."

    def described(self) -> dict[str, Any]:
        """The scenario's process is left out, unless it is the claims."""
        unused = (
            {} if self.claims == "scenario" else spelled_out({"process": self.scenario.process})
        )
        return {name: x for name, x in super().described().items() if name not in unused}

    def controls(self) -> list[Any]:
        borrowed = style.text(kind="hint")

        def follow(*_: object) -> None:
            process = html.escape(describe(self.scenario.process, named=True))
            borrowed.param.update(object=f"Now {process}.", visible=self.claims == "scenario")

        follow()
        self.param.watch(follow, "claims")
        self.scenario.param.watch(follow, "process")
        example, claims, *others = super().controls()
        return [example, claims, borrowed, *others]
