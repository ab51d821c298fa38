"""The Check view: the current scenario's events, tested against the exact law."""

import dataclasses
import math
from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage.checks import WRONG_SAMPLERS

from .. import style
from ..controls.slider import Slider, decades
from ..controls.standard import control, switch
from ..runtime.jobs import Rest, Step
from .base import View, affordable
from .check_plots import ErrorPlot, Look, joint_curve, pp_curve
from .check_verdicts import Tested, brief, p_values, short, verdict

_MOST_EVENTS, _MOST_WRONG, _MOST_WALKS, _MOST_STEPS = 200_000, 100_000, 20_000, 2e7
_LOOKS = {
    "sampler": Look(style.JUMP),
    "grid": Look(style.CREEP, (6, 4)),
    "printed": Look(style.GREEN, (2, 2)),
    "independent": Look(style.INK, (7, 3, 2, 3)),
    "no_creeping": Look(style.AMBER, (10, 3)),
    "untempered": Look(style.SKY, (4, 2)),
}
#: The switches for samplers of the library's gallery: its name for each, and a label.
_WRONG = {
    "printed": ("printed TS-Alg", "Add the printed TS-Alg"),
    "independent": ("independent undershoot", "Add an independent undershoot"),
    "no_creeping": ("never creeping", "Add one that never creeps"),
    "untempered": ("untempered jump", "Add an untempered jump"),
}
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


class Check(View):
    """Tests of the sampler, and of wrong samplers beside it if asked.

    ``reports`` holds the `firstpassage.Report` of the ``"sampler"``, and of each switch that is on.
    """

    grid = param.Boolean(False, doc="Also test a sampler that reads the path on a time grid.")
    mesh = param.Number(0.02, bounds=(1e-12, 1e12), doc="The mesh of that grid.")
    printed = param.Boolean(False, doc="Also test one that uses TS-Alg as the paper prints it.")
    independent = param.Boolean(False, doc="Also test one whose undershoot ignores the time.")
    no_creeping = param.Boolean(False, doc="Also test one that takes every crossing for a jump.")
    untempered = param.Boolean(False, doc="Also test one that leaves the last jump untempered.")

    heading = "Check"
    widths: ClassVar = {"passage time": 3, "joint": 3, "tests": 6, "overshoot": 3, "other": 3}

    def build(self) -> None:
        self._tested: dict[str, Tested] = {}
        # Finished tests, so that one more switch does not repeat the others.
        self._kept: dict[str, tuple[Any, Tested]] = {}
        self._verdicts, self._tests = style.text(), style.text()
        self._plots = {
            "passage time": ErrorPlot("Passage time", "exact probability", _LOOKS),
            "joint": ErrorPlot("Undershoot given τ", "rank of τ", _LOOKS),
            "overshoot": ErrorPlot("Overshoot", "exact probability", _LOOKS),
            "other": ErrorPlot("Undershoot", "probability", _LOOKS),
        }
        self.figures.update({name: plot.figure for name, plot in self._plots.items()})
        look = {"sizing_mode": "stretch_width", "css_classes": ["beside"]}
        self._menu = style.widget(pn.widgets.Select, label="Last plot", options=[*_OTHERS], **look)
        self._menu.param.watch(lambda _: self.page.change(self._draw_other), "value")

    @property
    def reports(self) -> dict[str, fp.Report]:
        return {who: each.report for who, each in self._tested.items() if each.report is not None}

    def compute(self) -> None:
        self.clear()
        self.report([("Testing…", "drawing events, and computing the exact law")], 0.0)
        wrong = [who for who in _LOOKS if who != "sampler" and getattr(self, who)]
        self.launch(self._test(self.scenario.settings, wrong, self.mesh, dict(self._kept)))

    def restart(self) -> None:
        self._kept = {}
        super().restart()

    def clear(self) -> None:
        super().clear()
        self._tested = {}
        self._verdicts.object = self._tests.object = ""

    def _test(
        self, asked: fp.Settings, wrong: list[str], mesh: float, kept: dict[str, tuple[Any, Tested]]
    ) -> Iterator[Step]:
        yield Rest(0.15)
        settings = affordable(asked, _MOST_EVENTS, 5.0)
        # The comparison of the methods is slow, so it comes last and replaces the first report.
        order = ["sampler", *wrong, "both"]
        if "both" in kept and kept["both"][0] == asked:
            order = ["both", *wrong]
        for number, who in enumerate(order, 1):
            key = (asked, mesh) if who == "grid" else asked
            if who in kept and kept[who][0] == key:
                tested = kept[who][1]
            elif who in _WRONG:
                tested = _test_wrong(who, asked)
            else:
                tested = _test_grid(asked, mesh) if who == "grid" else _test_exact(settings, who)
            yield partial(self._draw, who, key, tested, number / len(order))

    def _draw(self, who: str, key: Any, tested: Tested, progress: float) -> None:
        self._kept[who] = key, tested
        self._tested["sampler" if who == "both" else who] = tested
        exact, *wrong = everyone = list(self._tested.values())
        self._verdicts.object = "".join(map(verdict, everyone))
        words = verdict(exact) + "".join(map(brief, wrong)) + p_values(everyone)
        self._tests.object = f'<div class="tests" tabindex="0">{words}</div>'
        reports = self.reports
        for name in ("passage time", "overshoot"):
            self._plots[name].show({x: pp_curve(reports[x], name) for x in reports}, _PP)
        self._plots["joint"].show({x: joint_curve(reports[x]) for x in reports}, _JOINT)
        self._draw_other()
        own, *others = reports.values()
        outcome = "Too little tested" if own.inconclusive else own.outcome.capitalize()
        rule = (
            f"{len(own.findings)} tests at 1% in all, so one fails at p &lt; {short(own.threshold)}"
        )
        facts = [(outcome, f"exact sampler: {rule}")]
        if exact.horizon < math.inf:
            facts.append((f"{exact.passages:,} passages", f"by the horizon {exact.horizon:g}"))
        if others:
            caught = sum(report.failed for report in others)
            facts.append((f"{caught} of {len(others)}", "wrong samplers caught"))
        self.report(facts, progress)

    def _draw_other(self) -> None:
        title, plot = self._menu.value, self._plots["other"]
        plot.figure.title.text = title
        plot.show({x: pp_curve(report, _OTHERS[title]) for x, report in self.reports.items()}, _PP)

    def controls(self) -> list[Any]:
        switches = [self._switch(who, label) for who, (_, label) in _WRONG.items()]
        heading = style.text('<h3 style="margin:0">Wrong samplers</h3>')
        horizon = control(self.scenario, "horizon")
        return [*super().controls(), horizon, heading, *switches, *self.grid_controls()]

    def _switch(self, who: str, label: str) -> pn.widgets.CheckBoxGroup:
        """A check box that is also the key to its curve, as on a phone the table is far away."""
        box = switch(self, who, label)
        box.param.update(css_classes=["keyed"], styles={"--key": _LOOKS[who].swatch})
        return box

    def grid_controls(self) -> list[Any]:
        """The switch for the time grid, and its mesh."""
        hint = "The time step of the biased sampler."
        return [
            self._switch("grid", "Add a biased time grid"),
            Slider(self, "mesh", "Mesh <var>h</var>", hint, decades(-4, 0, (1, 2, 5))),
        ]

    def tile(self, name: str, width: int) -> pn.Column:
        if name == "verdict":
            return style.box(self._verdicts, kind=f"w{width}")
        if name == "tests":
            beside = {"grid-row": "span 2", "min-height": "100%"}
            return style.box(self._tests, kind=f"card w{width}", styles=beside)
        tile = super().tile(name, width)
        if name == "other":
            tile.append(self._menu)
        return tile

    def contents(self) -> tuple[list[figure], list[str]]:
        return super().contents()[0], [self._tests.object]


def _test_exact(settings: fp.Settings, who: str) -> Tested:
    """The scenario's own events, and for ``"both"`` against those of the other method too."""
    events, second = settings.draw(), None
    if who == "both":
        method = "paper" if settings.method == "direct" else "direct"
        other = dataclasses.replace(settings, method=method)
        try:
            size = affordable(other, _MOST_EVENTS, 3.0).size
        except ValueError:
            size = 0
        if size >= 20:
            seed = [settings.seed, 1]
            second = fp.first_passage(*other.arguments[:2], size, seed, *other.arguments[4:])
    report = fp.check(events, against=second)
    name, passages = f"The {events.method} method", int((~events.censored).sum())
    return Tested(name, _LOOKS["sampler"], "", report, len(events), events.horizon, passages)


def _test_grid(asked: fp.Settings, mesh: float) -> Tested:
    mean = fp.PassageLaw(asked.process, asked.boundary, tolerance=1e-3).mean_time()
    most = int(min(_MOST_WALKS, _MOST_STEPS * mesh / mean))
    if most < 100:
        least = 100 * mean / _MOST_STEPS
        raise ValueError(f"The mesh must be at least {least:.1g} for this scenario.")
    size, seed = min(asked.size, most), [asked.seed, 2]
    report = fp.check(fp.grid_passage(asked.process, asked.boundary, size, seed, mesh=mesh))
    remark = "It looks at the path only at multiples of the mesh."
    if asked.horizon < math.inf:
        remark += " It has no horizon."
    return Tested(f"Time grid of mesh {mesh:g}", _LOOKS["grid"], remark, report, size)


def _test_wrong(who: str, asked: fp.Settings) -> Tested:
    sampler = WRONG_SAMPLERS[_WRONG[who][0]]
    name = sampler.name[0].upper() + sampler.name[1:]
    if not sampler.applies(asked.process, asked.boundary, asked.horizon):
        return Tested(name, _LOOKS[who], f"It needs {sampler.needs}.")
    size, seed = min(asked.size, _MOST_WRONG), [asked.seed, 3 + list(_WRONG).index(who)]
    events = sampler(asked.process, asked.boundary, size, seed, horizon=asked.horizon)
    return Tested(name, _LOOKS[who], sampler.mistake, fp.check(events), size)
