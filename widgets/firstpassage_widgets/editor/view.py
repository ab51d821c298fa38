"""The boundary editor, with exact paths on the same axes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar

import panel as pn
import param

import firstpassage as fp

from .. import style
from ..controls.knot_table import KnotTable
from ..controls.knots import Knots
from ..controls.shape_menu import shape_menu
from ..controls.stepper import Stepper
from ..figures.tile import tile
from ..runtime.jobs import Rest, Step
from ..settings import Amount
from ..view import View
from .axes import EditorAxes
from .boundary_plot import MOST_HANDLES, BoundaryPlot, handles, last_knot
from .importing import BoundaryImport
from .path_plot import PathPlot, path_table

_HELP = "Drag a knot. Click or tap to add; twice to delete."
_STRETCHED = "Drag a knot. Time is stretched left of the dots."
_EXPLANATION = """<p>The black line is the boundary <var>b</var>. Each thin line is one exact path
of <var>S</var>, up to the time <var>τ</var> at which it passes: it jumps over (▲), or creeps (●),
meeting the boundary as that falls.</p><p>Drag a square knot to reshape the boundary; Ctrl+Z undoes.
Drag elsewhere to pan, and scroll with Ctrl to zoom.</p>"""


class BoundaryEditor(View):
    """Edit the scenario's boundary by hand. Read the result from ``editor.boundary``."""

    paths = Amount(7, "Paths", (1, 50), range(1, 51), "How many exact paths to draw.")
    playable = param.Boolean(False, constant=True, doc="Whether the first path can be played.")

    heading = "Boundary"
    follows = ("alpha", "theta", "q", "boundary", "seed", "horizon")
    widths: ClassVar = {"editor": 12}
    sidebar = ("paths",)
    shows_pins = True
    explanations: ClassVar = {"editor": _EXPLANATION}

    @property
    def boundary(self) -> fp.Boundary:
        return self.scenario.boundary

    @boundary.setter
    def boundary(self, boundary: fp.Boundary | float) -> None:
        self.scenario.boundary = boundary

    def build(self) -> None:
        plot = self.figures["editor"] = style.chart("Boundary and exact paths", "time t", "level")
        plot.above[0].tags = ["hint"]
        self._axes, self._paths = EditorAxes(plot), PathPlot(plot)
        self._shape = BoundaryPlot(plot)
        self._paths.add_ends()
        self._shape.add_knots()

        self._first = self._known = self.boundary
        self._history: list[fp.Boundary] = []
        self._gesture: int | None = None
        self._dragging = self._from_browser = self._undoing = False
        self._drawn: list[fp.Path] = []
        self._undo = style.button("Undo", self.undo, disabled=True)
        self._stepper = Stepper("points", self._draw_paths)
        self._stepper.css_classes = ["stepper"]
        self._problem, self._table = style.text(), KnotTable(self._set_knots)
        self.details = style.box(kind="card columns w12", visible=False)
        # The axes are fitted snugly to a new boundary's first paths, and then hold still.
        self._reach, self._is_new = 0.0, True
        self._pins_drawn: tuple[Any, float] | None = None
        self._fit()
        self._draw_boundary()
        self._fill_table()
        self.scenario.param.watch(lambda _: self.page.change(self._refit), "pins")
        self.scenario.param.watch(lambda _: self._on_boundary(), "boundary")

    def undo(self) -> None:
        """Go back to the boundary before the last edit."""
        if self._history:
            self._undoing = True
            if self._attempt(self._history[-1]):
                self._history.pop()
            self._undoing, self._undo.disabled = False, not self._history

    def reset(self) -> None:
        """Go back to the boundary that the editor opened with."""
        self._attempt(self._first)

    def fit(self) -> None:
        """Fit the axes to the knots and the paths. They otherwise hold still while they can."""
        self.page.change(partial(self._refit, snugly=True))

    # Edits

    def _attempt(self, boundary: fp.Boundary) -> bool:
        try:
            self.boundary = boundary
        except ValueError as error:
            self._problem.object = style.alert(str(error))
            return False
        return True

    def _set_knots(self, times: list[float], levels: list[float]) -> None:
        self.boundary = fp.PiecewiseLinear(times, levels)

    def _on_gesture(self, t: list[float], b: list[float], gesture: int, finished: bool) -> None:
        # One drag sends many boundaries, and is one step to undo.
        self._undoing, self._dragging = gesture == self._gesture, not finished
        self._from_browser, before = True, self.boundary
        try:
            self._set_knots(t, b)
        except (ValueError, TypeError) as error:
            self._problem.object = style.alert(str(error))
            if finished:
                self._draw_boundary()
        finally:
            self._from_browser = self._undoing = False
        if self.boundary is not before:
            self._gesture = gesture
        if finished:
            self._fit()

    def _on_command(self, command: str) -> None:
        if command == "undo":
            self.undo()
        else:
            self.fit()

    def _on_boundary(self) -> None:
        if not self._undoing:
            self._history = [*self._history[-49:], self._known]
        self._known, self._undo.disabled, self._problem.object = (
            self.boundary,
            not self._history,
            "",
        )
        self.page.change(partial(self._redraw, knots=not self._from_browser))

    def _redraw(self, knots: bool) -> None:
        if knots:
            self._is_new = True
            self._fit()
            self._draw_boundary()
        self._fill_table()
        self.push()

    # Drawing

    def _fill_table(self) -> None:
        times, levels = handles(self.boundary, self._axes.width)
        crowded = "" if times.size else f"With over {MOST_HANDLES} knots, load a table to edit it."
        style.note(self.figures["editor"], crowded or (_STRETCHED if self._axes.knee else _HELP))
        self._table.fill(times, levels, crowded)

    def _draw_boundary(self) -> None:
        self._shape.draw_knots(*handles(self.boundary, self._axes.width))
        self._shape.draw_line(self.boundary, self._axes.width)

    def _fit(self, snugly: bool = False) -> None:
        """Bring the knots, the paths and the pinned boundaries into view."""
        if self._dragging:
            return
        axes, pins, last = self._axes, self.scenario.pins, last_knot(self.boundary)
        width = max(self._reach, min(last, 10 * self._reach)) if self._reach else last or 1.0
        if (horizon := self.scenario.horizon) < 2 * width:
            width = max(width, horizon)
        height = max(boundary.start for boundary in (self.boundary, *(x.boundary for x in pins)))
        before = axes.width, axes.knee
        axes.fit(width, height, last, snugly or self._is_new)
        if (axes.width, axes.knee) != before:
            self._draw_boundary()
            self._fill_table()
        if (drawn := (pins, axes.width)) != self._pins_drawn:
            self._pins_drawn = drawn
            self._shape.draw_pins(*drawn)

    def _refit(self, snugly: bool = False) -> None:
        self._fit(snugly)
        self._draw_paths()
        self.push()

    def compute(self) -> None:
        self.launch(self._sample(self.scenario.settings, self.paths))

    def _sample(self, settings: fp.Settings, count: int) -> Iterator[Step]:
        if self._drawn:
            yield Rest(0.1)  # The histograms come first.
        paths = fp.sample_paths(
            settings.process,
            settings.boundary,
            count,
            settings.seed,
            steps=80,
            horizon=settings.horizon,
        )
        yield partial(self._on_paths, paths)

    def _on_paths(self, paths: list[fp.Path]) -> None:
        # The path with the most points is the one to play.
        paths.sort(key=lambda path: -path.times.size)
        self._drawn, self._reach = paths, max(float(path.times[-1]) for path in paths)
        if any(path.censored for path in paths):
            # A short horizon is no reason to lose sight of the knots.
            rate = self.scenario.process.laplace_exponent(1 / self.boundary.start)
            self._reach = max(self._reach, 0.5 / float(rate))
        self._stepper.reset(paths[0].times.size - 1, paths[0].times.size - 1)
        self._fit()
        self._is_new = False
        self._draw_paths()

    def _draw_paths(self) -> None:
        if self._drawn:
            points = self._stepper.position + 1
            self._paths.draw(self._drawn, points, self.scenario.horizon, 0.97 * self._axes.height)
            self.push()

    def table(self) -> dict[str, Any]:
        return path_table(self._drawn, self.boundary)

    def clear(self) -> None:
        self._drawn = []
        self._paths.clear()

    def _fail(self, message: str) -> None:
        self.clear()
        self._problem.object = style.alert(message)

    # Layout

    def tile(
        self, name: str = "editor", width: int = 12, when_large: Sequence[Any] = ()
    ) -> pn.Column:
        reset = style.button("Reset", self.reset)
        tools = [self._stepper, reset] if self.playable else self._tools(reset)
        bar = style.box(*tools, kind="bar", margin=(2, 4, 0, 4))
        plot, shape = self.figures["editor"], self._shape
        hand = Knots(plot, shape.knots, shape.line, self._on_gesture, self._on_command)
        under = hand, self._problem, bar
        return tile(self.pane("editor"), _EXPLANATION, f"editor w{width}", under, when_large)

    def _tools(self, reset: pn.widgets.Button) -> list[Any]:
        def extent() -> tuple[float, float]:
            return float(f"{self._axes.width / 1.2:.1g}"), self.boundary.start

        more = style.widget(
            pn.widgets.Toggle, label="Table and import", css_classes=["opens-below"]
        )
        more.param.watch(lambda event: self._show_details(event.new), "value")
        return [shape_menu(extent, self._attempt), self._undo, reset, more]

    def _show_details(self, visible: bool) -> None:
        if not self.details.objects:
            self.details.objects = [
                self._table,
                BoundaryImport(partial(setattr, self, "boundary")).layout,
            ]
        self.details.visible = visible

    @cached_property
    def layout(self) -> pn.Column:
        return style.box(self.tile(when_large=self.controls()), self.details, kind="stack alone")
