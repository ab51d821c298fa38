"""The boundary editor, with exact paths on the same axes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from typing import ClassVar

import numpy as np
import panel as pn
import param

import firstpassage as fp
from firstpassage._arrays import Floats
from firstpassage._boundaries import Polyline

from .. import style
from ..controls.knot_table import KnotTable
from ..controls.knots import Knots
from ..controls.stepper import Stepper
from ..presets import SHAPES
from ..runtime.jobs import Rest, Step
from .base import View
from .boundary_import import BoundaryImport
from .path_plot import PathPlot
from .steps import boundary_line, with_steps

#: With more knots than this, a boundary is shown but not dragged.
MOST_HANDLES = 200
_HELP = "Drag a knot. Click or tap to add; twice to delete."


class BoundaryEditor(View):
    """Edit the scenario's boundary by hand. Read the result from ``editor.boundary``."""

    paths = param.Integer(7, bounds=(1, 50), doc="How many exact paths to draw.")
    playable = param.Boolean(False, constant=True, doc="Whether the first path can be played.")

    heading = "Boundary"
    follows = ("alpha", "theta", "q", "boundary", "seed", "horizon")
    widths: ClassVar = {"editor": 12}

    @property
    def boundary(self) -> fp.Boundary:
        return self.scenario.boundary

    @boundary.setter
    def boundary(self, boundary: fp.Boundary | float) -> None:
        self.scenario.boundary = boundary

    def build(self) -> None:
        plot = self.figures["editor"] = style.chart("Boundary and exact paths", "time t", "level")
        self._line, self._knots = style.source("t", "b"), style.source("t", "b")
        self._paths = PathPlot(plot)
        plot.line("t", "b", color=style.INK, line_width=2.5, name="boundary", source=self._line)
        self._paths.add_ends()
        look = {"fill_color": "white", "line_color": style.INK, "line_width": 2, "size": 12}
        held = {"selection_fill_color": style.AMBER}
        plot.scatter("t", "b", marker="square", source=self._knots, name="knots", **look, **held)

        self._first = self._known = self.boundary
        self._history: list[fp.Boundary] = []
        self._gesture: int | None = None
        self._dragging = self._from_browser = self._undoing = False
        self._drawn: list[fp.Path] = []
        self._undo = style.button("Undo", self.undo, disabled=True)
        self._stepper = Stepper("points", self._draw_paths)
        self._problem, self._table = style.text(), KnotTable(self._set_knots)
        self.details = style.box(kind="card columns w12", visible=False)
        self._width = self._height = self._reach = 0.0
        self._fit()
        self._fill_table()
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

    def _on_shape(self, select: pn.widgets.Select) -> None:
        if select.value in SHAPES:
            times, levels = SHAPES[select.value]
            width = float(f"{self._width / 1.2:.1g}")
            scaled = (
                [float(f"{x * unit:.12g}") for x in xs]
                for xs, unit in ((times, width), (levels, self.boundary.start))
            )
            self._attempt(fp.PiecewiseLinear(*scaled))
            select.value = select.options[0]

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
            self._fit()
            self._draw_boundary()
        self._fill_table()
        self.push()

    # Drawing

    def _corners(self) -> tuple[Floats, Floats]:
        """The knots. A smooth boundary gets a few, and becomes piecewise linear if one is moved."""
        if isinstance(self.boundary, Polyline):
            return self.boundary.times, self.boundary.levels
        times = np.array([float(f"{t:.3g}") for t in np.linspace(0, self._width / 1.1, 7)])
        return with_steps(self.boundary, times, MOST_HANDLES // 2 - times.size)

    def _handles(self) -> tuple[Floats, Floats]:
        times, levels = self._corners()
        return (times, levels) if times.size <= MOST_HANDLES else (times[:0], levels[:0])

    def _fill_table(self) -> None:
        times, levels = self._handles()
        crowded = "" if times.size else f"With over {MOST_HANDLES} knots, load a table to edit it."
        style.note(self.figures["editor"], crowded or _HELP)
        self._table.fill(times, levels, crowded)

    def _draw_boundary(self) -> None:
        times, levels = self._handles()
        self._knots.data = {"t": times.tolist(), "b": levels.tolist()}
        times, levels = boundary_line(self.boundary, self._width)
        self._line.data = style.listed(t=times, b=levels)

    def _fit(self) -> None:
        """Bring the knots and the paths into view, unless they nearly fill it already."""
        last = float(self.boundary.times[-1]) if isinstance(self.boundary, Polyline) else 0.0
        width = max(self._reach, min(last, 10 * self._reach)) if self._reach else last or 1.0
        if (horizon := self.scenario.horizon) < 2 * width:
            width = max(width, horizon)
        plot, height = self.figures["editor"], self.boundary.start
        if self._dragging:
            return
        if not 1.1 * height < self._height < 2 * height:
            self._height = 1.25 * height
            style.span(plot.y_range, -0.04 * self._height, self._height)
        if not 1.02 * width < self._width < 1.7 * width:
            self._width = 1.2 * width
            style.span(plot.x_range, -0.02 * self._width, self._width)
            self._draw_boundary()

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
        self._draw_paths()

    def _draw_paths(self) -> None:
        if self._drawn:
            points = self._stepper.position + 1
            self._paths.draw(self._drawn, points, self.scenario.horizon, 0.97 * self._height)
            self.push()

    def clear(self) -> None:
        self._drawn = []
        self._paths.clear()

    def _fail(self, message: str) -> None:
        self.clear()
        self._problem.object = style.alert(message)

    # Layout

    def tile(self, name: str = "editor", width: int = 12) -> pn.Column:
        options = ["Start from a shape…", *SHAPES]
        shapes = style.widget(
            pn.widgets.Select, options=options, width=None, css_classes=["shapes"]
        )
        shapes.param.watch(lambda _: self._on_shape(shapes), "value")
        more = style.widget(pn.widgets.Toggle, label="Table and import")
        more.param.watch(lambda event: self._show_details(event.new), "value")
        tools = [shapes, self._undo, style.button("Reset", self.reset), more]
        if self.playable:
            tools = [self._stepper]
        bar = style.box(*tools, kind="bar", margin=(2, 4, 0, 4))
        plot = self.figures["editor"]
        hand = Knots(plot, self._knots, self._line, self._on_gesture)
        parts = self.pane("editor"), hand, self._problem, bar
        return style.box(*parts, kind=f"tile editor w{width}")

    def _show_details(self, visible: bool) -> None:
        if not self.details.objects:
            self.details.objects = [
                self._table,
                BoundaryImport(partial(setattr, self, "boundary")).layout,
            ]
        self.details.visible = visible

    @cached_property
    def layout(self) -> pn.Column:
        return style.box(self.tile(), self.details, kind="stack alone")
