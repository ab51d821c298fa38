"""The Check view: the current scenario's events, tested against the exact law."""

import dataclasses
import html
from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np
import panel as pn
import param
from bokeh.plotting import figure

import firstpassage as fp

from .. import style
from ..controls.slider import Slider, decades
from ..controls.standard import switch
from ..runtime.jobs import Rest, Step
from .base import View, affordable

_MOST_EVENTS, _MOST_WALKS, _MOST_STEPS = 200_000, 20_000, 2e7
_PLOTS = {
    "passage time": "Passage time",
    "undershoot": "Undershoot",
    "gap": "Gap",
    "overshoot": "Overshoot",
    "jump given gap": "Jump given the gap",
    "against": "Time: direct against paper",
}


class Check(View):
    """P–P plots and tests of the sampler, and of a biased time grid beside it if asked.

    ``reports`` holds the `firstpassage.Report` of each.
    """

    grid = param.Boolean(False, doc="Also test a sampler that reads the path on a time grid.")
    mesh = param.Number(0.02, bounds=(1e-12, 1e12), doc="The mesh of that grid.")

    heading = "Check"
    widths: ClassVar = {"verdict": 12} | dict.fromkeys(_PLOTS, 4) | {"tests": 12}

    def build(self) -> None:
        self.reports: dict[str, fp.Report] = {}
        self._verdicts = {who: style.text() for who in ("sampler", "grid")}
        self._tables = {who: style.text() for who in self._verdicts}
        self._curves: dict[tuple[str, str], Any] = {}
        for name, title in _PLOTS.items():
            across = "the other method’s probability" if name == "against" else "exact probability"
            plot = self.figures[name] = style.chart(title, across, "observed − expected")
            drawn = {}
            for who, colour, dash in (
                ("grid", style.CREEP, "dashed"),
                ("sampler", style.JUMP, "solid"),
            ):
                data = self._curves[name, who] = style.source("x", "y", "low", "high")
                plot.varea("x", "low", "high", color=colour, alpha=0.13, source=data)
                drawn[who] = plot.line(
                    "x", "y", color=colour, line_dash=dash, line_width=2, source=data
                )
            if name == "passage time":
                self._legend = style.legend(
                    plot,
                    "top_right",
                    {"exact sampler": drawn["sampler"], "time grid": drawn["grid"]},
                )

    def compute(self) -> None:
        self.clear()
        self.report([("Testing…", "drawing events, and computing the exact law")], 0.0)
        self.launch(self._test(self.scenario.settings, self.mesh if self.grid else None))

    def clear(self) -> None:
        super().clear()
        self.reports = {}
        self._legend.visible = self._verdicts["grid"].visible = self.grid
        for pane in (*self._verdicts.values(), *self._tables.values()):
            pane.object = ""

    def _test(self, asked: fp.Settings, mesh: float | None) -> Iterator[Step]:
        yield Rest(0.15)
        events = affordable(asked, _MOST_EVENTS, 5.0).draw()
        yield partial(self._draw, "sampler", fp.check(events), events, 0.4)
        if mesh is not None:
            size = int(min(len(events), _MOST_WALKS, _MOST_STEPS * mesh / events.time.mean()))
            if size < 100:
                least = 100 * events.time.mean() / _MOST_STEPS
                raise ValueError(f"The mesh must be at least {least:.1g} for this scenario.")
            walked = fp.grid_passage(
                asked.process, asked.boundary, size, [asked.seed, 2], mesh=mesh
            )
            yield partial(self._draw, "grid", fp.check(walked), walked, 0.6)
        other = dataclasses.replace(asked, method="paper" if asked.method == "direct" else "direct")
        try:
            size = affordable(other, _MOST_EVENTS, 3.0).size
        except ValueError:
            size = 0
        if size < 20:
            yield partial(
                style.note, self.figures["against"], "the paper’s method is too slow here"
            )
            return
        second = fp.first_passage(*other.arguments[:2], size, [asked.seed, 1], *other.arguments[4:])
        yield partial(self._draw, "sampler", fp.check(events, against=second), events, 1.0)

    def _draw(self, who: str, report: fp.Report, events: fp.Events, progress: float) -> None:
        self.reports[who] = report
        name = (
            f"Time grid of mesh {self.mesh:g}" if who == "grid" else f"The {events.method} method"
        )
        self._verdicts[who].object = (
            f'<p class="verdict {"" if report else "bad"}"><b>{name}, {len(events):,} events.</b> '
            f"{html.escape(report.verdict)}</p>"
        )
        self._tables[who].object = f"<h3>{name}</h3>{report.table_html()}"
        findings = {
            "against" if finding.name.startswith("time against") else finding.name: finding
            for finding in report.findings
        }
        for name in _PLOTS:
            plot, comparison = (
                self.figures[name],
                findings[name].comparison if name in findings else None,
            )
            if comparison is None:
                if who == "sampler" and name != "against":
                    style.note(plot, "too few such events to test")
                continue
            x = np.concatenate([[0], comparison.expected, [1]])
            band = np.full(x.size, report.band(comparison))
            y = np.pad(comparison.observed - comparison.expected, 1)
            self._curves[name, who].data = {"x": x, "y": y, "low": -band, "high": band}
            drawn = (self._curves[name, each].data for each in self._verdicts)
            reach = max(np.abs(data[key]).max(initial=0) for data in drawn for key in ("y", "high"))
            style.span(plot.y_range, -1.3 * reach, 1.3 * reach)
            style.note(plot, "P–P plot less its diagonal, in a 99% band")
        names = {"grid": "time grid", "sampler": "exact sampler"}
        facts = [
            (
                "Passed" if each else "Failed",
                f"{names[key]}: {len(each.findings)} tests at 1% in all",
            )
            for key, each in self.reports.items()
        ]
        self.report(facts, progress)

    def controls(self) -> list[Any]:
        return [*super().controls(), *self.grid_controls()]

    def grid_controls(self) -> list[Any]:
        """The switch for the biased sampler, and its mesh."""
        hint = "The time step of the biased sampler."
        return [
            switch(self, "grid", "Add a biased time grid"),
            Slider(self, "mesh", "Mesh <var>h</var>", hint, decades(-4, 0, (1, 2, 5))),
        ]

    def tile(self, name: str, width: int) -> pn.Column:
        if name == "verdict":
            return style.box(*self._verdicts.values(), kind=f"columns w{width}")
        if name == "tests":
            return style.box(*self._tables.values(), kind=f"card columns w{width}")
        return super().tile(name, width)

    def contents(self) -> tuple[list[figure], list[str]]:
        return super().contents()[0], [
            pane.object for pane in (*self._verdicts.values(), *self._tables.values())
        ]
