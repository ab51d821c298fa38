"""Paths of the inverse subordinator, and of the Brownian particle that it traps."""

from typing import Any

import numpy as np
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage.typing import Floats

from ... import style
from ...budget import BUDGET
from ...numerals import plain
from .section import Section

#: The colour of each path, and the marker at its end.
_LOOKS = ((style.JUMP, "circle"), (style.CREEP, "triangle"), (style.GREEN, "square"))
_TIMES = 401


class TrappedPaths:
    """A few paths of T and of B(T), each exact at equally spaced times up to ``end``."""

    def __init__(self, process: fp.Process, end: float, seed: int) -> None:
        if fp.estimate_seconds(process, end, 1000) > BUDGET:
            raise ValueError("this clock takes too many steps to draw")
        self.t = np.linspace(0, end, _TIMES)
        self.clock, self.position = fp.subdiffusion(process, self.t, len(_LOOKS), seed)

    def traps(self, path: int) -> tuple[Any, Any]:
        """Where each flat stretch of a path begins and ends, as indices of the times."""
        flat = np.diff(self.clock[path]) == 0
        edges = np.flatnonzero(np.diff(flat, prepend=False, append=False))
        return edges[::2], edges[1::2]

    def table(self) -> dict[str, Any]:
        count = len(self.clock)
        return {
            "path": np.repeat(np.arange(1, count + 1), self.t.size),
            "t": np.tile(self.t, count),
            "clock": self.clock.ravel(),
            "position": self.position.ravel(),
        }


class _PathPlot:
    """Thin paths with their traps drawn thick."""

    def __init__(self, title: str, symbol: str) -> None:
        self.plot: figure = style.chart(title, "time t", symbol)
        self._symbol = symbol
        self._lines = style.source("t", "y", "colour", "name")
        self._traps = style.source("start", "end", "y", "colour", "readout")
        self._ends = style.source("t", "y", "colour", "marker")
        lines = self.plot.multi_line("t", "y", color="colour", line_width=1.2, source=self._lines)
        lines.tags = [{"labels": "name"}]
        self.plot.segment("start", "y", "end", "y", color="colour", width=3, source=self._traps)
        ends = self.plot.scatter(
            "t", "y", marker="marker", color="colour", size=8, source=self._ends
        )
        ends.tags = ["quiet"]

    def draw(self, paths: TrappedPaths, y: Floats, note: str) -> None:
        t, (colours, markers) = paths.t, map(list, zip(*_LOOKS, strict=True))
        names = [f"path {row + 1}" for row in range(len(y))]
        self._lines.data = {"t": [t] * len(y), "y": list(y), "colour": colours, "name": names}
        self._ends.data = style.listed(t=np.full(len(y), t[-1]), y=y[:, -1]) | {
            "colour": colours,
            "marker": markers,
        }
        traps: dict[str, list[Any]] = {column: [] for column in self._traps.data}
        for row, name in enumerate(names):
            for first, last in zip(*paths.traps(row), strict=True):
                start, end, level = float(t[first]), float(t[last]), float(y[row, first])
                # Thick dots all along a path would hide the traps that are long enough to see.
                if last - first >= 4:
                    words = f"{name} is trapped from t = {plain(start)} to {plain(end)}"
                    words += f", at {self._symbol} = {plain(level)}"
                    cells = start, end, level, colours[row], words
                    for column, cell in zip(traps.values(), cells, strict=True):
                        column.append(cell)
        self._traps.data = traps
        low, high = min(y.min(), 0), max(y.max(), 0)
        margin = 0.06 * (high - low) or 1.0
        style.span(self.plot.x_range, 0, 1.02 * t[-1])
        style.span(self.plot.y_range, low - margin, high + margin)
        style.note(self.plot, note)
        ends = ", ".join(plain(value) for value in y[:, -1].tolist())
        self.plot.tags = [{"alt": f"{len(y)} paths with flat stretches, which end at {ends}."}]


class TrappedPlots(Section):
    """The same paths in the same colours: of the clock, and of the particle."""

    def __init__(self) -> None:
        self._clock = _PathPlot("The clock T(t)", "T(t)")
        self._particle = _PathPlot("The trapped particle B(T(t))", "B(T(t))")
        super().__init__({"clock": self._clock.plot, "particle": self._particle.plot})
        # So that a trap is at the same place in both.
        for plot in self.figures.values():
            plot.min_border_left = 62

    def draw(self, paths: TrappedPaths) -> None:
        self._clock.draw(paths, paths.clock, "exact paths; flat stretches are traps")
        self._particle.draw(paths, paths.position, "Brownian motion on the same clocks")
