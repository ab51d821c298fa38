"""The boundary editor, with exact paths on the same axes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar

import panel as pn
import param

import firstpassage as fp

from .. import style
from ..controls.knot_table import KnotTable
from ..controls.knots import Knots
from ..controls.shape_menu import shape_menu, shape_options, shaped
from ..controls.stepper import Stepper
from ..figures.tile import tile
from ..runtime.jobs import Rest, Step
from ..scenario import LAW
from ..settings import Amount, Flag
from ..view import View
from ..wording import in_page_words
from .axes import EditorAxes
from .boundary_plot import MOST_HANDLES, BoundaryPlot, handles, last_knot, lowered, top_level
from .edits import Edits
from .importing import BoundaryImport
from .path_plot import PathPlot, path_table
from .paths import Paths

_HELP = "Drag a knot. Click or tap to add; twice to delete."
_STRETCHED = "Drag a knot. Time is stretched left of the dots."
_EXPLANATION = """<p>The black line is the boundary <var>b</var>. Each thin line is one exact path
of <var>S</var>, up to the time <var>τ</var> at which it passes: it jumps over (▲), or creeps (●),
meeting the boundary as that falls, or as a drift carries it up.</p><p>Drag a square knot to
reshape the boundary; Ctrl+Z undoes. <i>Never rises</i> holds it non-increasing, as in the paper.
Drag elsewhere to pan, and scroll with Ctrl to zoom.</p>"""


class BoundaryEditor(View):
    """Edit the scenario's boundary by hand. Read the result from ``editor.boundary``.

    With ``non_increasing`` no edit makes it rise. Turning that on lowers a boundary that does, as
    one step to `undo`. A rising boundary that comes from elsewhere turns it off.
    """

    paths = Amount(7, "Paths", (1, 50), range(1, 51), "How many exact paths to draw.")
    non_increasing = Flag("Never rises")
    playable = param.Boolean(False, constant=True, doc="Whether the first path can be played.")

    heading = "Boundary"
    follows = (*LAW, "seed")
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

        self._edits, self._menu = Edits(self.scenario), shape_menu(self._set_shape)
        self._hands: list[Knots] = []
        self._gesture: int | None = None
        self._dragging = self._from_browser = False
        self._drawn: Paths | None = None
        self._undo = style.button("Undo", self.undo, disabled=True)
        self._stepper = Stepper("points", self._draw_paths)
        self._stepper.css_classes = ["stepper"]
        self._problem, self._table = style.text(), KnotTable(self._set_knots)
        self._failure = self._news = ""
        self.details = style.box(kind="card columns w12", visible=False)
        # The axes are fitted snugly to a new boundary's first paths, and then hold still.
        self._reach, self._is_new = 0.0, True
        self._pins_drawn: tuple[Any, float, float] | None = None
        self._fit()
        self._draw_boundary()
        self._fill_table()
        self.scenario.param.watch(lambda _: self.page.change(self._refit), "pins")
        self.scenario.param.watch(lambda _: self._on_boundary(), "boundary")
        self.scenario.param.watch(lambda _: setattr(self, "_is_new", True), "fits")
        self.param.watch(lambda _: self.page.change(self._on_switch), "non_increasing")
        self._on_switch()

    def undo(self) -> None:
        """Go back to the boundary before the last edit, and to the horizon that it had."""
        if self._edits.earlier:
            self._attempt(self._edits.undo)

    def reset(self) -> None:
        """Go back to the boundary that the editor opened with."""
        self._attempt(partial(self._edits.replace, self._edits.first))

    def fit(self) -> None:
        """Fit the axes to the knots and the paths. They otherwise hold still while they can."""
        self.page.change(partial(self._refit, snugly=True))

    def share_switch(self, owner: param.Parameterized) -> None:
        """Take ``non_increasing`` from a view that holds the editor, and keep the two equal."""

        def copy(source: Any, target: Any, *_: Any) -> None:
            target.non_increasing = source.non_increasing

        for source, target in ((self, owner), (owner, self)):
            source.param.watch(partial(copy, source, target), "non_increasing")
        copy(owner, self)

    # Edits

    @property
    def _span(self) -> float:
        """A round time that is about the plot's width."""
        return float(f"{self._axes.width / 1.2:.1g}")

    def _attempt(self, edit: Callable[[float], bool]) -> bool:
        """Make one of the `Edits`, and say if it is refused or sets a horizon."""
        try:
            if edit(self._span):
                self._say(f"Paths may never cross: the horizon is {self.scenario.horizon:g}.")
        except ValueError as error:
            self._problem.object = style.alert(in_page_words(str(error)))
            return False
        self._undo.disabled = not self._edits.earlier
        return True

    def _say(self, news: str) -> None:
        """Put it in the plot's note until the next edit. A line of its own would move the knots."""
        self._news = news
        self.page.change(partial(self._redraw, knots=False))

    def _set_shape(self, name: str) -> None:
        self._attempt(partial(self._edits.replace, shaped(name, self._span, self.boundary.start)))

    def _set_knots(self, times: list[float], levels: list[float]) -> None:
        boundary = fp.PiecewiseLinear(times, levels)
        if self.non_increasing and boundary.rises:
            raise ValueError("levels must not rise while the boundary is held non-increasing")
        self.boundary = boundary

    def _on_switch(self) -> None:
        if self.non_increasing and self.boundary.rises:
            if self._attempt(
                partial(self._edits.replace, lowered(self.boundary, self._axes.width))
            ):
                self._say("Knots were lowered. Undo brings them back.")
            else:
                self.non_increasing = False
        self._menu.options = shape_options(rising=not self.non_increasing)
        for hand in self._hands:
            hand.show(held=self.non_increasing)

    def _on_gesture(self, t: list[float], b: list[float], gesture: int, finished: bool) -> None:
        # One drag sends many boundaries, and is one step to undo.
        self._edits.merging, self._dragging = gesture == self._gesture, not finished
        self._from_browser, before = True, self.boundary
        try:
            self._set_knots(t, b)
        except (ValueError, TypeError) as error:
            self._problem.object = style.alert(in_page_words(str(error)))
            if finished:
                self._draw_boundary()
        finally:
            self._from_browser = self._edits.merging = False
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
        self._undo.disabled, self._news = not self._edits.earlier, ""
        if self._problem.object != self._failure:  # That stays until there are paths again.
            self._problem.object = ""
        if self.boundary.rises:
            # It came from Undo, a preset or another view, and is not the editor's to alter.
            self.non_increasing = False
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
        usual = _STRETCHED if self._axes.knee else _HELP
        style.note(self.figures["editor"], self._news or crowded or usual)
        self._table.fill(times, levels, crowded)

    def _draw_boundary(self) -> None:
        self._shape.draw_knots(*handles(self.boundary, self._axes.width))
        self._shape.draw_line(self.boundary, self._axes.width, self._axes.height)

    def _fit(self, snugly: bool = False) -> None:
        """Bring the knots, the paths and the pinned boundaries into view."""
        if self._dragging:
            return
        axes, pins, last = self._axes, self.scenario.pins, last_knot(self.boundary)
        width = max(self._reach, min(last, 10 * self._reach)) if self._reach else last or 1.0
        if (horizon := self.scenario.horizon) < 2 * width:
            width = max(width, horizon)
        boundaries = self.boundary, *(pin.boundary for pin in pins)
        reached = self._drawn.top if self._drawn else 0.0

        def top(until: float) -> float:
            return max(top_level(boundary, until, reached) for boundary in boundaries)

        before = axes.width, axes.knee, axes.height
        axes.fit(width, top, last, snugly or self._is_new)
        if (axes.width, axes.knee, axes.height) != before:
            self._draw_boundary()
            self._fill_table()
        if (drawn := (pins, axes.width, axes.height)) != self._pins_drawn:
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
        yield partial(self._on_paths, Paths.of(settings, count))

    def _on_paths(self, drawn: Paths) -> None:
        self._drawn, self._reach, last = drawn, drawn.reach, drawn.paths[0].times.size - 1
        if self._problem.object == self._failure:
            self._problem.object = ""
        self._stepper.reset(last, last)
        self._fit()
        self._is_new = False
        self._draw_paths()

    def _draw_paths(self) -> None:
        if self._drawn:
            points = self._stepper.position + 1
            self._paths.draw(self._drawn, points, self.scenario.horizon, 0.97 * self._axes.height)
            self.push()

    def table(self) -> dict[str, Any]:
        return path_table(self._drawn.paths, self.boundary) if self._drawn else {}

    def clear(self) -> None:
        self._drawn = None
        self._paths.clear()

    def _fail(self, message: str) -> None:
        self.clear()
        self._problem.object = self._failure = style.alert(in_page_words(message))

    # Layout

    def tile(
        self, name: str = "editor", width: int = 12, when_large: Sequence[Any] = ()
    ) -> pn.Column:
        reset = style.button("Reset", self.reset)
        tools = [self._stepper, reset] if self.playable else self._tools(reset)
        bar = style.box(*tools, kind="bar", margin=(2, 4, 0, 4))
        plot, shape = self.figures["editor"], self._shape
        hand = Knots(plot, shape.knots, shape.line, self._on_gesture, self._on_command)
        hand.show(held=self.non_increasing)
        self._hands.append(hand)
        under = hand, self._problem, bar
        return tile(self.pane("editor"), _EXPLANATION, f"editor w{width}", under, when_large)

    def _tools(self, reset: pn.widgets.Button) -> list[Any]:
        more = style.widget(
            pn.widgets.Toggle, label="Table and import", css_classes=["opens-below"]
        )
        more.param.watch(lambda event: self._show_details(event.new), "value")
        switch = self.control("non_increasing")
        for control in (self._menu, switch):
            control.stylesheets = [*control.stylesheets, style.static("editor_tools.css")]
        return [self._menu, self._undo, reset, more, switch]

    def _show_details(self, visible: bool) -> None:
        if not self.details.objects:
            loader = BoundaryImport(partial(setattr, self, "boundary"), lambda: self.non_increasing)
            self.details.objects = [self._table, loader.layout]
        self.details.visible = visible

    @cached_property
    def layout(self) -> pn.Column:
        return style.box(self.tile(when_large=self.controls()), self.details, kind="stack alone")
