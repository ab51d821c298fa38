"""The Check view: the current scenario's events, tested against the exact law."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import panel as pn
from bokeh.plotting import figure

import firstpassage as fp

from .. import style
from ..budget import affordable
from ..controls.slider import decades
from ..figures.check.plots import ErrorPlot, joint_curve, pp_curve
from ..figures.check.samplers import (
    LOOKS,
    MOST_EVENTS,
    WRONG,
    offered,
    other_method,
    try_exact,
    try_grid,
    try_wrong,
)
from ..figures.check.verdicts import Tested, brief, columns, limits, p_values, short, verdict
from ..numerals import counted
from ..runtime.jobs import Rest, Step
from ..settings import Amount, Flag, Option
from ..view import View

#: The tests that the last plot can show, by its title.
_OTHERS = {
    "Undershoot": "undershoot",
    "Gap": "gap",
    "Jump given the gap": "jump given gap",
    "Undershoot’s rank": "undershoot given time",
    "Time of creeping": "time of creeping",
    "Direct against paper": "time",
}
_PP, _JOINT = "P–P plot less its diagonal", "joint test: its mean rank"
_WORST = "joint test: its worst period"
_BAND = (
    " A right sampler stays in the shaded band, from −1 to 1. The scale is compressed beyond it."
)


class Check(View):
    """Tests of the sampler, and of wrong samplers beside it if asked.

    ``reports`` holds the `firstpassage.Report` of the ``"sampler"``, and of each switch that is on.
    """

    grid = Flag("Add a biased time grid")
    mesh = Amount(
        0.02,
        "Mesh <var>h</var>",
        (1e-12, 1e12),
        decades(-4, 0, (1, 2, 5)),
        "The time step of the biased sampler.",
    )
    printed = Flag("Add the printed TS-Alg")
    independent = Flag("Add an independent undershoot")
    no_creeping = Flag("Add one that never creeps")
    untempered = Flag("Add an untempered jump")
    returns = Flag("Add one that ignores returns")
    minimum = Flag("Add a running minimum")
    no_drift_creeping = Flag("Add a drift that never creeps")
    untruncated = Flag("Add one that never truncates")
    last_plot = Option("Last plot", _OTHERS)

    heading = "Check"
    widths: ClassVar = {"passage time": 3, "joint": 3, "tests": 6, "overshoot": 3, "other": 3}
    shows_events = True
    sidebar = (*View.sidebar, "horizon", *WRONG, "grid", "mesh")
    explanations: ClassVar = {
        "passage time": "For each probability, the share of sampled times below that exact "
        "quantile, less the probability itself." + _BAND,
        "joint": "Each undershoot is ranked in its exact law given <var>τ</var>, so the ranks "
        "should average ½ for early and late jumps alike. Right margins alone do not pass. "
        "A lattice has no law at a single time, so there the undershoot and the gap are tested in "
        "each quarter of the jumps by time, and the worst of those is shown." + _BAND,
        "overshoot": "For each probability, the share of sampled overshoots below that exact "
        "quantile, less the probability itself." + _BAND,
        "other": "The test chosen in the menu: the sample’s distribution function less the one it "
        "should have, or less the other method’s." + _BAND,
    }

    def build(self) -> None:
        self._tested: dict[str, Tested] = {}
        # Finished tests, so that one more switch does not repeat the others.
        self._kept: dict[str, tuple[Any, Tested]] = {}
        self._switches: list[tuple[str, Any]] = []
        # The wrong samplers that can err in this scenario; at first, those of the opening one.
        self._offered = set(list(WRONG)[:4])
        self._verdicts, self._tests = style.text(), style.text()
        self._plots = {
            "passage time": ErrorPlot("Passage time", "exact probability", LOOKS),
            "joint": ErrorPlot("Undershoot given τ", "rank of τ", LOOKS),
            "overshoot": ErrorPlot("Overshoot", "exact probability", LOOKS),
            "other": ErrorPlot("Undershoot", "probability", LOOKS),
        }
        self.figures.update({name: plot.figure for name, plot in self._plots.items()})
        self.param.watch(lambda _: self.page.change(self._draw_other), "last_plot")

    def _own_parameters(self) -> list[str]:
        # Another plot needs no new tests.
        return [name for name in super()._own_parameters() if name != "last_plot"]

    @property
    def reports(self) -> dict[str, fp.Report]:
        return {who: each.report for who, each in self._tested.items() if each.report is not None}

    def compute(self) -> None:
        self.clear()
        self.report([("Testing…", "drawing events, and computing the exact law")], 0.0)
        wrong = [who for who in LOOKS if who != "sampler" and getattr(self, who)]
        self.launch(self._test(self.scenario.settings, wrong, self.mesh, dict(self._kept)))

    def restart(self) -> None:
        self._kept = {}
        super().restart()

    def clear(self) -> None:
        super().clear()
        self._tested = {}
        self._verdicts.object = self._tests.object = ""

    def table(self) -> Mapping[str, Any]:
        return columns(list(self._tested.values()))

    def _test(
        self, asked: fp.Settings, wrong: list[str], mesh: float, kept: dict[str, tuple[Any, Tested]]
    ) -> Iterator[Step]:
        yield Rest(0.15)
        settings = affordable(asked, MOST_EVENTS, 5.0)
        yield partial(self._offer, offered(asked))
        # The comparison of the methods is slow, so it comes last and replaces the first report.
        other = other_method(settings)
        order = ["sampler", *wrong] + ["both"] * (other is not None)
        if "both" in kept and kept["both"][0] == asked:
            order = ["both", *wrong]
        for number, who in enumerate(order, 1):
            key = (asked, mesh) if who == "grid" else asked
            if who in kept and kept[who][0] == key:
                tested = kept[who][1]
            elif who in WRONG:
                tested = try_wrong(who, asked)
            elif who == "grid":
                tested = try_grid(asked, mesh)
            else:
                tested = try_exact(settings, other if who == "both" else None)
            yield partial(self._draw, who, key, tested, number / len(order))

    def _offer(self, samplers: set[str]) -> None:
        self._offered = samplers
        for name, switch in self._switches:
            # One that is on stays, to say what it needs and to be switched off.
            switch.visible = name in samplers or getattr(self, name)

    def _draw(self, who: str, key: Any, tested: Tested, progress: float) -> None:
        self._kept[who] = key, tested
        self._tested["sampler" if who == "both" else who] = tested
        exact, *wrong = everyone = list(self._tested.values())
        self._verdicts.object = "".join(map(verdict, everyone))
        words = verdict(exact) + limits(exact) + "".join(map(brief, wrong)) + p_values(everyone)
        named = 'role="group" aria-label="Tests" tabindex="0"'
        self._tests.object = f'<div class="tests" {named}>{words}</div>'
        reports = self.reports
        for name in ("passage time", "overshoot"):
            self._plots[name].show({x: pp_curve(reports[x], name) for x in reports}, _PP)
        self._draw_joint()
        self._draw_other()
        own, *others = reports.values()
        outcome = "Too little tested" if own.inconclusive else own.outcome.capitalize()
        tests = counted(len(own.findings), "test")
        rule = f"{tests} at 1% in all, so one fails at p&nbsp;&lt;&nbsp;{short(own.threshold)}"
        facts = [(outcome, f"exact sampler: {rule}")]
        if exact.horizon < math.inf:
            facts.append((counted(exact.passages, "passage"), f"by the horizon {exact.horizon:g}"))
        if others:
            caught = sum(report.failed for report in others)
            facts.append((f"{caught} of {len(others)}", "wrong samplers caught"))
        self.report(facts, progress)

    def _draw_joint(self) -> None:
        plot, reports = self._plots["joint"], self.reports
        if reports["sampler"].law_error:
            plot.name("Undershoot by period", "exact probability")
            plot.show({x: pp_curve(reports[x], "undershoot by period") for x in reports}, _WORST)
        else:
            plot.name("Undershoot given τ", "rank of τ")
            plot.show({x: joint_curve(reports[x]) for x in reports}, _JOINT)

    def _draw_other(self) -> None:
        test, plot = self.last_plot, self._plots["other"]
        plot.figure.title.text = next(title for title in _OTHERS if _OTHERS[title] == test)
        plot.show({x: pp_curve(report, test) for x, report in self.reports.items()}, _PP)
        self.push()

    def controls(self) -> list[Any]:
        made = super().controls()
        heading = style.text('<h3 style="margin:0">Wrong samplers</h3>')
        made.insert(self.sidebar.index("printed"), heading)
        return made

    def control(self, name: str) -> Any:
        made = super().control(name)
        if name in LOOKS:
            # The check box is also the key to its curve.
            # They sit close, so that the sidebar fits a laptop.
            styles = {"--key": LOOKS[name].swatch, "margin-bottom": "-0.25em"}
            made.param.update(css_classes=["keyed"], styles=styles)
        elif name == "last_plot":
            made.css_classes = ["beside"]
        if name in WRONG:
            self._switches.append((name, made))
            self._offer(self._offered)
        return made

    def grid_controls(self) -> list[Any]:
        """The switch for the time grid, and its mesh."""
        return [self.control("grid"), self.control("mesh")]

    def tile(self, name: str, width: int) -> pn.Column:
        if name == "verdict":
            return style.box(self._verdicts, kind=f"w{width}")
        if name == "tests":
            beside = {"grid-row": "span 2", "min-height": "100%"}
            return style.box(self._tests, kind=f"card w{width}", styles=beside)
        tile = super().tile(name, width)
        if name == "other":
            tile.append(self.control("last_plot"))
        return tile

    def contents(self) -> tuple[list[figure], list[str]]:
        return super().contents()[0], [self._tests.object]
