"""Exact paths on the editor's axes, up to their crossing or the horizon."""

import math
from typing import Any

import numpy as np
from bokeh.plotting import figure

import firstpassage as fp

from .. import style
from ..figures.explore.law_plots import HorizonLine
from ..figures.steps import path_line
from .paths import Paths


def path_table(paths: list[fp.Path], boundary: fp.Boundary) -> dict[str, Any]:
    """A row for each point of each path, with the level just before it and at it."""
    sizes, times = [path.times.size for path in paths], np.concatenate([x.times for x in paths])
    return {
        "path": np.repeat(np.arange(1, len(paths) + 1), sizes),
        "time": times,
        "before": np.concatenate([path.before for path in paths]),
        "after": np.concatenate([path.after for path in paths]),
        "boundary": boundary(times),
        "ending": np.repeat([style.path_look(path)[0] for path in paths], sizes),
    }


def _ending(number: int, path: fp.Path) -> str:
    time, before, after = (f"{x[-1]:.4g}" for x in (path.times, path.before, path.after))
    if path.censored:
        return f"path {number} is censored\nat time {time}, level {after}"
    if path.crept:
        return f"path {number} creeps\nat τ = {time}, level {after}"
    return f"path {number} jumps over\nat τ = {time}, from {before} to {after}"


class PathPlot:
    """Draws the lines at once, and their ends with `add_ends`, so a boundary can lie between."""

    def __init__(self, plot: figure) -> None:
        self._plot, self._horizon = plot, HorizonLine(plot)
        self._lines = style.source("t", "s", "colour", "label")
        self._ends = style.source("t", "s", "colour", "shape", "readout")
        look = {"color": "colour", "line_width": 1.5, "alpha": 0.75}
        plot.multi_line(
            "t", "s", source=self._lines, name="paths", tags=[{"labels": "label"}], **look
        )

    def add_ends(self) -> None:
        """The marks at the ends of the paths, and their legend."""
        plot = self._plot
        plot.scatter(
            "t", "s", color="colour", marker="shape", size=10, name="ends", source=self._ends
        )
        keys = {
            "jumps over": plot.scatter([np.nan], [0], marker="triangle", color=style.JUMP, size=10),
            "creeps": plot.scatter([np.nan], [0], color=style.CREEP, size=10),
            "censored": plot.scatter([np.nan], [0], marker="diamond", color=style.MUTED, size=10),
        }
        # Paths and knots can be anywhere, so the legend is outside the frame.
        self._key = style.legend_below(plot, keys).items[-1]
        self._key.visible = False

    def draw(self, drawn: Paths, points: int, horizon: float, top: float) -> None:
        """All the paths, or only so many points of the first if it has more."""
        paths, under = drawn.paths, drawn.under
        looks = [style.path_look(path) for path in paths]
        words = [_ending(number, path) for number, path in enumerate(paths, 1)]
        if points < (first := paths[0]).times.size:
            paths = [
                fp.Path(first.times[:points], first.before[:points], first.after[:points], False)
            ]
            looks = [("", style.MUTED, "circle")]
            words = [""]
        # A jump can leave the range of a float, let alone the plot. Its mark stays in view, and
        # its line is cut far out of sight, where the false end cannot be read.
        lines = [(t, np.minimum(s, 100 * top)) for t, s in (path_line(x, under) for x in paths)]
        colours = [colour for _, colour, _ in looks]
        self._lines.data = {
            "t": [t for t, _ in lines],
            "s": [s for _, s in lines],
            "colour": colours,
            "label": [f"path {number}" for number, _ in enumerate(paths, 1)],
        }
        self._ends.data = {
            "t": [t[-1] for t, _ in lines],
            "s": [min(s[-1], top) for _, s in lines],
            "colour": colours,
            "shape": [shape for _, _, shape in looks],
            "readout": words,
        }
        self._horizon.draw(horizon)
        self._key.visible = horizon < math.inf

    def clear(self) -> None:
        for data in (self._lines, self._ends):
            data.data = {column: [] for column in data.data}
        self._horizon.draw(math.inf)
