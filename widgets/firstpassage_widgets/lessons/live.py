"""What the dashboard adds to a lesson's pictures: the boundary editor, and tests of the grid."""

from collections.abc import Callable, Iterable
from functools import partial

import panel as pn
from bokeh.plotting import figure

from ..editor.view import BoundaryEditor
from ..scenario import Scenario
from ..sharing.script import write_script
from ..views.check import Check
from . import Lesson
from .scene import Scene

_AGAINST = "tested against the exact law"


class HeldEditor(BoundaryEditor):
    """An editor whose time axis ignores the paths, so that a steeper boundary looks steeper."""

    def _fit(self, snugly: bool = False) -> None:
        self._reach = 1.0
        super()._fit(snugly)


class LiveScene(Scene):
    """A lesson's ``plots``: its own pictures, and the boundary editor if it names one."""

    resamples = True

    def __init__(self, scenario: Scenario, lesson: Lesson, active: bool) -> None:
        self._editors: list[BoundaryEditor] = []
        if "editor" in lesson.plots:
            kind = HeldEditor if lesson.dial.name == "steepness" else BoundaryEditor
            held = not lesson.may_rise
            self._editors.append(kind(scenario, active=active, playable=True, non_increasing=held))
        pictures = [name for name in lesson.plots if name != "editor"]
        super().__init__(scenario, pictures, lesson.dial.start, active)

    def _on_active(self) -> None:
        for editor in self._editors:
            editor.active = self.active
        super()._on_active()

    def wait(self, seconds: float = float("inf")) -> None:
        for editor in self._editors:
            editor.wait(seconds)
        super().wait(seconds)

    def tile(self, name: str, width: int) -> pn.Column:
        return self._editors[0].tile(name, width) if name == "editor" else super().tile(name, width)

    def contents(self) -> tuple[list[figure], list[str]]:
        figures, notes = super().contents()
        return [*(editor.figures["editor"] for editor in self._editors), *figures], notes


class GridCheck(Check):
    """The Check view, with the grid's verdict first in its headline."""

    def report(self, facts: Iterable[tuple[str, str]], progress: float) -> None:
        if reports := self.reports:
            names = {"grid": "Grid", "sampler": "Exact sampler"}
            facts = [
                (f"{name}: {reports[who].outcome if who in reports else 'testing…'}", _AGAINST)
                for who, name in names.items()
            ]
        super().report(facts, progress)

    def script_writer(self) -> Callable[[], str]:
        return partial(write_script, Check.__name__, self.described(), (), self.scenario.shown)
