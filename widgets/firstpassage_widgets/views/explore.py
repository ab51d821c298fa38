"""The Explore view: the law of the passage, following the sliders and the boundary."""

import dataclasses
import math
import time
from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage.direct import CHUNKS

from .. import style
from ..controls.standard import control
from ..measuring import timed
from ..runtime.jobs import Rest, Step
from .base import BUDGET, View, affordable
from .editor import BoundaryEditor
from .law_plots import CreepPlot, ExactLaw, HistogramPlot, JointPlot
from .time_plot import TimePlot

MOST_EVENTS = 10**6
_FIRST = CHUNKS[0]
# Refining waits this long, in case the slider moves on, and then repaints this often.
_QUIET, _REPAINT = 0.3, 0.35


class Explore(View):
    """Histograms of the passage under their exact curves, beside the boundary editor.

    ``summary`` holds the counts on show, and ``events`` the events behind them.
    """

    playable = param.Boolean(False, constant=True, doc="Whether a path can be played.")

    heading = "Explore"
    shows_events = True
    widths: ClassVar = {"editor": 6, "joint": 3, "creep": 3} | dict.fromkeys(
        ("time", "undershoot", "gap", "overshoot"), 3
    )

    @property
    def boundary(self) -> fp.Boundary:
        return self.scenario.boundary

    @property
    def events(self) -> fp.Events:
        """The events on show, once the view has finished drawing them."""
        self.wait()
        return self.scenario.events

    def build(self) -> None:
        self.summary: fp.Summary | None = None
        self._exact: ExactLaw | None = None
        self._rate, self._wanted, self._law_note = 0.0, 1, ""
        self.editor = BoundaryEditor(self.scenario, active=self.active, playable=self.playable)
        self.param.watch(lambda event: setattr(self.editor, "active", event.new), "active")
        self._joint, self._creep = JointPlot(), CreepPlot()
        self._histograms = [
            TimePlot(),
            HistogramPlot("undershoot", "Undershoot, on jumps", "S(τ−)"),
            HistogramPlot("gap", "Gap", "b(τ) − S(τ−)"),
            HistogramPlot("overshoot", "Overshoot", "S(τ) − b(τ)"),
        ]
        self.figures = {"joint": self._joint.figure, "creep": self._creep.figure}
        self.figures |= {plot.name: plot.figure for plot in self._histograms}

    def compute(self) -> None:
        self.summary, self._exact, self._law_note = None, None, ""
        self.launch(self._sample(self.scenario.settings))

    def wait(self, seconds: float = float("inf")) -> None:
        self.editor.wait(seconds)
        super().wait(seconds)

    def _sample(self, asked: fp.Settings) -> Iterator[Step]:
        settings = affordable(asked, MOST_EVENTS)
        bins, shown, painted = None, 0, 0.0
        if settings.method == "direct" and settings.size > _FIRST:
            # The first chunk is large enough to choose the axes, which spares a pilot sample.
            events, seconds = timed(dataclasses.replace(settings, size=_FIRST).draw)
            first = fp.Summary.of(events)
            yield partial(self._draw, first, settings.size, _FIRST / seconds)
            yield Rest(_QUIET)
            bins, shown = first.bins, _FIRST
        totals, begin = fp.summaries(*settings.arguments, bins=bins), time.thread_time()
        for summary in totals:
            spent = max(time.thread_time() - begin, 1e-6)
            last = summary.size == settings.size or spent > 1.5 * BUDGET
            if last or (summary.size > 4 * shown and time.monotonic() > painted + _REPAINT):
                wanted = summary.size if last else settings.size
                yield partial(self._draw, summary, wanted, summary.size / spent)
                painted = time.monotonic()
            if last:
                break

    def _solve(self, summary: fp.Summary) -> Iterator[Step]:
        yield Rest(_QUIET)
        try:
            law = ExactLaw.of(summary)
        except fp.AccuracyError:
            yield self._no_law
        else:
            yield partial(self._draw_exact, law)

    def _draw(self, summary: fp.Summary, wanted: int, rate: float) -> None:
        first, self.summary = self.summary is None, summary
        self._wanted, self._rate, self.scenario.drawn = wanted, rate, summary.size
        for plot in self._histograms:
            plot.draw(summary)
        self._creep.draw(summary)
        if first:
            self._joint.draw(summary)
            self._draw_exact(None)
            self.launch(self._solve(summary))
        elif self._exact and summary.atoms.times.size:
            # More events may have met more steps, which the exact curves then leave out too.
            self._draw_exact(self._exact)
        self._describe()

    def _draw_exact(self, law: ExactLaw | None) -> None:
        if self.summary is not None:
            for plot in self._histograms:
                plot.draw_exact(self.summary, law)
            self._creep.draw_exact(self.summary, law)
        self._exact = law
        self._describe()

    def _no_law(self) -> None:
        self._law_note = "exact law out of reach"
        self._describe()

    def _describe(self) -> None:
        if (summary := self.summary) is None:
            return
        times, (low, high) = summary.moments["time"], summary.creep_interval
        creep = mean = late = self._law_note or "exact …"
        if law := self._exact:
            creep, late = (f"exact {style.percent(share)}" for share in (law.crept, law.censored))
            mean = f"exact {law.time:.4g}"
        by, averaged = "", "<var>τ</var>"
        last = (
            f"{1e6 / self._rate:,.2f} µs",
            f"an event; {float(f'{self._rate:.2g}'):,.0f} a second",
        )
        if summary.horizon < math.inf:
            by, averaged = f" by {summary.horizon:g}", f"min(<var>τ</var>, {summary.horizon:g})"
            share = style.percent(summary.censored / summary.size)
            last = f'<span id="censored">{share}</span> censored', late
        cut = ""
        if self._wanted < self.scenario.size:
            reason = (
                "the most drawn here" if self._wanted == MOST_EVENTS else f"{BUDGET:g} s budget"
            )
            cut = f" of {self.scenario.size:,}: {reason}"
        self.report(
            [
                (
                    f'<span id="creep">{style.percent(summary.creep_frequency)}</span> creep{by}',
                    "none can, over a flat boundary"
                    if summary.boundary.is_constant
                    else f"95% interval {style.percent(low)} to {style.percent(high)} · {creep}",
                ),
                (
                    f'mean {averaged} <span id="mean">{times.mean:.4g}</span>',
                    f"± {times.standard_error:.1g} · {mean}",
                ),
                (
                    f'<span id="size">{summary.size:,}</span> events',
                    f"{self.scenario.method} method{cut}",
                ),
                last,
            ],
            summary.size / self._wanted,
        )

    def controls(self) -> list[Any]:
        return [*super().controls(), control(self.scenario, "horizon")]

    def tile(self, name: str, width: int) -> pn.Column:
        return self.editor.tile(name, width) if name == "editor" else super().tile(name, width)

    def board(self, widths: dict[str, int]) -> list[Any]:
        status, grid = super().board(widths)
        if not self.playable:
            grid.insert(1, self.editor.details)
        return [status, grid]

    def contents(self) -> tuple[list[figure], list[str]]:
        figures, notes = super().contents()
        return [*self.editor.figures.values(), *figures], notes
