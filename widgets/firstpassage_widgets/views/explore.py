"""The Explore view: the law of the passage, following the sliders and the boundary."""

import dataclasses
import time
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar, NamedTuple

import panel as pn
import param
from bokeh.plotting import figure

import firstpassage as fp

from .. import style
from ..budget import BUDGET, affordable
from ..controls.standard import control
from ..editor.view import BoundaryEditor
from ..figures.explore.comparison import Comparison
from ..figures.explore.headline import facts
from ..figures.explore.held_axes import PILOT, Pilot, common_bins
from ..figures.explore.histogram_plot import HistogramPlot
from ..figures.explore.law_plots import CreepPlot, JointPlot
from ..figures.explore.margins import ExactLaw, Law
from ..figures.explore.modes import MODES
from ..figures.explore.pins import Pin, same_law, solve
from ..figures.explore.table import tabulate
from ..figures.explore.time_plot import TimePlot
from ..figures.explore.words import EXPLANATIONS
from ..figures.scales import Axis
from ..runtime.jobs import Rest, Step
from ..settings import Flag, Option
from ..view import View
from ..wording import in_page_words

MOST_EVENTS = 10**6
# Refining waits this long, in case the slider moves on, and then repaints this often.
_QUIET, _REPAINT = 0.3, 0.35
# The other plots follow the histograms by less than the time between two moves of a drag.
_LAG = 0.08


class _Run(NamedTuple):
    """A sample so far, how many events it will have, and how many are drawn in a second."""

    settings: fp.Settings
    summary: fp.Summary
    wanted: int
    rate: float


class Explore(View):
    """Histograms of the passage under their exact curves, beside the boundary editor.

    ``summary`` holds the counts on show, and ``events`` the events behind them. The scenario's
    pins are drawn as outlines. The axes hold still until a law leaves them, or `fit_axes`.
    """

    playable = param.Boolean(False, constant=True, doc="Whether a path can be played.")
    time_mode = Option("Show as", MODES)
    undershoot_mode = Option("Show as", MODES)
    gap_mode = Option("Show as", MODES)
    overshoot_mode = Option("Show as", MODES)
    #: The editor's switch, so that a link keeps it.
    non_increasing = Flag("Never rises")

    heading = "Explore"
    shows_events = shows_pins = True
    explanations: ClassVar = EXPLANATIONS
    widths: ClassVar = {"editor": 6, "joint": 3, "creep": 3} | dict.fromkeys(fp.Bins._fields, 3)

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
        self._run: _Run | None = None
        self._scattered: _Run | None = None
        self._exact: ExactLaw | None = None
        self._held: dict[str, Axis] = {}
        self._pins: list[Pin] = []
        self._pinned: dict[Pin, Law] = {}
        self._asked, self._far = self.scenario.settings, False
        self._fits = self.scenario.fits
        #: Why there is no exact law, once that is known.
        self._out_of_reach = ""
        self.editor = BoundaryEditor(self.scenario, active=self.active, playable=self.playable)
        self.param.watch(lambda event: setattr(self.editor, "active", event.new), "active")
        self.editor.share_switch(self)
        self.scenario.param.watch(lambda _: self.refresh(), "pins")
        self._comparison = Comparison(self.scenario, self.fit_axes)
        self._joint, self._creep = JointPlot(), CreepPlot()
        self._histograms = [
            TimePlot(),
            HistogramPlot("undershoot", "Undershoot, on jumps", "S(τ−)", "S(τ−)"),
            HistogramPlot("gap", "Gap", "b(τ) − S(τ−)"),
            HistogramPlot("overshoot", "Overshoot", "S(τ) − b(τ)"),
        ]
        self.figures = {"joint": self._joint.figure, "creep": self._creep.figure}
        self.figures |= {plot.name: plot.figure for plot in self._histograms}

    def fit_axes(self) -> None:
        """Fit the axes to the scenario and its pins, as in a new view."""

        def refit() -> None:
            self._release()
            self.editor.fit()
            self.refresh()

        self.page.change(refit)

    def _release(self) -> None:
        self._held = {}
        for plot in self._histograms:
            plot.release()

    def restart(self) -> None:
        self._run = None
        super().restart()

    def clear(self) -> None:
        super().clear()
        self._scattered = None
        self._creep.forget()
        for plot in self._histograms:
            plot.forget()

    def wait(self, seconds: float = float("inf")) -> None:
        self.editor.wait(seconds)
        super().wait(seconds)

    # Computing

    def compute(self) -> None:
        before, asked = self._asked, self.scenario.settings
        far = self.overshoot_mode == "tail"
        both = before.process != asked.process and before.boundary != asked.boundary
        rebased = type(before.process.parts.base) is not type(asked.process.parts.base)
        if both or rebased or self._fits != self.scenario.fits:
            self._fits = self.scenario.fits
            self._release()  # No slider does any of these: this is a menu, a link or a file.
        if far != self._far:
            self._held.pop("overshoot", None)
        if not same_law(before, asked):
            self._exact = None
        self._pins = [
            next((pin for pin in self._pins if pin.settings == each), None) or Pin(each)
            for each in self.scenario.pins
        ]
        self.summary, self._asked, self._far, self._out_of_reach = None, asked, far, ""
        if len(self._pins) != len(self._pinned) or not self._pins:
            self._show_pins()  # Otherwise the cards come with the plots, in one repaint.
        self.launch(self._sample(asked, self._pins, dict(self._held), far, self._run))

    def _sample(
        self,
        asked: fp.Settings,
        pins: list[Pin],
        held: dict[str, Axis],
        far: bool,
        old: _Run | None,
    ) -> Iterator[Step]:
        settings = affordable(asked, MOST_EVENTS)
        pilot = Pilot.of(settings)
        bins = common_bins([pilot, *(pin.pilot() for pin in pins)], held, far)
        draw = partial(self._draw, {pin: pin.at_once(bins) for pin in pins})
        shown, painted = 0, 0.0
        if old and (old.settings, old.summary.bins, old.summary.size) == (asked, bins, old.wanted):
            # A pin or a mode has changed, and the events have not.
            yield partial(draw, old)
            return
        if settings.method == "direct" and settings.size > PILOT == len(pilot.events):
            # The pilot is the run's own first chunk.
            first = fp.Summary.of(pilot.events, bins)
            run = _Run(asked, first, settings.size, PILOT / pilot.seconds)
            yield partial(draw, run, whole=old is None)
            # The histograms come first, as the browser takes long to paint each plot.
            yield Rest(_LAG)
            yield self._paint_the_rest
            yield Rest(_QUIET - _LAG)
            shown = PILOT
        totals, begin = fp.summaries(*settings.arguments, bins=bins), time.thread_time()
        for summary in totals:
            spent = max(time.thread_time() - begin, 1e-6)
            last = summary.size == settings.size or spent > 1.5 * BUDGET
            if last or (summary.size > 4 * shown and time.monotonic() > painted + _REPAINT):
                wanted = summary.size if last else settings.size
                yield partial(draw, _Run(asked, summary, wanted, summary.size / spent))
                painted = time.monotonic()
            if last:
                break

    def _solve(self, rough: Law, pins: list[Pin]) -> Iterator[Step]:
        yield Rest(_QUIET)
        try:
            exact = ExactLaw.solve(*rough)
        except fp.AccuracyError as error:
            yield partial(self._on_exact, None, str(error))
        else:
            yield partial(self._on_exact, exact, "")
        for pin in pins:
            yield partial(self._on_pin, pin, pin.solved(rough.summary.bins))

    # Drawing

    def _draw(self, pinned: dict[Pin, Law], run: _Run, whole: bool = True) -> None:
        first, self.summary, self._run = self.summary is None, run.summary, run
        self._held, self.scenario.drawn = run.summary.bins._asdict(), run.summary.size
        if first:
            self._pinned = pinned
            self.launch(self._solve(Law(run.summary, self._exact), self._pins))
        self._paint(whole)
        self.hurried = not whole

    def _on_exact(self, exact: ExactLaw | None, why_not: str) -> None:
        self._exact, self._out_of_reach = exact, why_not
        self._paint()

    def _on_pin(self, pin: Pin, law: Law) -> None:
        if law is not self._pinned[pin]:
            self._pinned[pin] = law
            self._paint()

    def _paint_the_rest(self) -> None:
        if (run := self._run) is None:
            return
        if self._scattered is not run:
            self._scattered, rough = run, run.summary.size < min(run.wanted, PILOT + 1)
            self._joint.draw(run.summary, readable=not rough)
        self._creep.draw(Law(run.summary, self._exact), [self._pinned[pin] for pin in self._pins])
        self._show_pins()

    def _paint(self, whole: bool = True) -> None:
        if (run := self._run) is None:
            return
        law, pinned = Law(run.summary, self._exact), [self._pinned[pin] for pin in self._pins]
        for plot in self._histograms:
            plot.draw(law, pinned, getattr(self, f"{plot.name}_mode"))
        if whole:
            self._paint_the_rest()
        words = "direct method" if run.settings.method == "direct" else "the paper’s method"
        if run.wanted < run.settings.size:
            limit = (
                "the most drawn here" if run.wanted == MOST_EVENTS else f"what fits {BUDGET:g} s"
            )
            words += f"; {limit}, of {run.settings.size:,} asked"
        pending = "exact law out of reach" if self._out_of_reach else "exact …"
        self.report(facts(law, pending, words, run.rate), run.summary.size / run.wanted)

    def caveat(self) -> str:
        why = in_page_words(self._out_of_reach).rstrip(".")
        return why and f"The sample is shown alone, as its exact law is out of reach: {why}."

    def _show_pins(self) -> None:
        self._comparison.show([self._pinned.get(pin) for pin in self._pins])

    def _fail(self, message: str) -> None:
        super()._fail(message)
        self._show_pins()

    # Layout

    def controls(self) -> list[Any]:
        controls = [*super().controls(), control(self.scenario, "horizon")]
        controls.insert(self.sidebar.index("process") + 1, self._comparison.buttons)
        return controls

    def when_large(self, name: str) -> list[Any]:
        mode = [self.control(f"{name}_mode")] if name in fp.Bins._fields else []
        return [*mode, style.button("Fit axes", self.fit_axes)]

    def tile(self, name: str, width: int) -> pn.Column:
        return self.editor.tile(name, width) if name == "editor" else super().tile(name, width)

    def board(self, widths: dict[str, int]) -> list[Any]:
        status, grid = super().board(widths)
        if self.playable:
            return [status, grid]
        grid.insert(1, self.editor.details)
        self._comparison.stand_over(grid)
        return [status, self._comparison.strip, grid]

    # Saving

    def contents(self) -> tuple[list[figure], list[str]]:
        figures, notes = super().contents()
        return [*self.editor.figures.values(), *figures], [*notes, self._comparison.to_html()]

    def table(self) -> Mapping[str, Any]:
        """The bins and atoms, on the axes of `fit_axes`: held ones depend on what came before."""
        run, pins, far, exact = self._run, self._pins, self._far, self._exact
        if self.summary is None or run is None:
            return {}
        summary = run.summary
        bins = common_bins([Pilot.of(run.settings), *(pin.pilot() for pin in pins)], {}, far)
        if bins != summary.bins:
            drawn = dataclasses.replace(run.settings, size=summary.size)
            summary = fp.summarize(*drawn.arguments, bins=bins)
        pinned = [solve(pin.settings, Law(fp.Summary.of(pin.pilot().events, bins))) for pin in pins]
        return tabulate(Law(summary, ExactLaw.of(summary, exact)), pinned)
