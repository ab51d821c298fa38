"""Some of a lesson's pictures, as a live view."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np

import firstpassage as fp

from ..budget import affordable
from ..runtime.jobs import Step
from ..scenario import Scenario
from ..view import View
from .gallery import PICTURES
from .picture import Frame, Position, show


class Scene(View):
    """The pictures with these ``names``, at the ``value`` of the lesson's slider."""

    heading = "Learn"
    #: Whether it has the button for a new sample. An opening picture has none.
    resamples = False
    explanations: ClassVar = {name: picture.explanation for name, picture in PICTURES.items()}

    def __init__(self, scenario: Scenario, names: list[str], value: float, active: bool) -> None:
        self._names, self._value, self._first = names, value, scenario.settings
        super().__init__(scenario, active=active)

    def turn(self, value: float) -> None:
        """Follow the slider."""
        self._value = value
        self.refresh()

    def build(self) -> None:
        self.figures = {name: PICTURES[name].figure() for name in self._names}
        self._frames: dict[str, Frame] = {}

    def compute(self) -> None:
        self.launch(self._work(self._value, self.scenario.settings))

    def _work(self, value: float, asked: fp.Settings) -> Iterator[Step]:
        at = Position(value, affordable(asked, asked.size), self._first)
        yield partial(self._draw, {name: PICTURES[name].frame(at) for name in self._names})

    def _draw(self, frames: dict[str, Frame]) -> None:
        self._frames = frames
        for name, frame in frames.items():
            show(self.figures[name], frame)
        self.report([fact for frame in frames.values() for fact in frame.facts], 1.0)

    def clear(self) -> None:
        super().clear()
        self._frames = {}

    def board(self, widths: dict[str, int]) -> list[Any]:
        status, *rest = super().board(widths)
        if not self.resamples:
            status.remove(self._stop)
        return [status, *rest]

    def table(self) -> Mapping[str, Any]:
        rows = [
            (PICTURES[name].title, series, x, y)
            for name, frame in self._frames.items()
            for series, columns in frame.marks.items()
            for x, y in zip(columns["x"], columns["y"], strict=True)
            if "text" not in columns and not np.isnan(x)
        ]
        return dict(zip(("plot", "series", "x", "y"), zip(*rows, strict=True), strict=False))
