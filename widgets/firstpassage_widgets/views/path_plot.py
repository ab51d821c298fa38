"""Exact paths on the editor's axes, up to their crossing or the horizon."""

import math

import numpy as np
from bokeh.plotting import figure

import firstpassage as fp

from .. import style
from .law_plots import HorizonLine


class PathPlot:
    """Draws the lines at once, and their ends with `add_ends`, so a boundary can lie between."""

    def __init__(self, plot: figure) -> None:
        self._plot, self._horizon = plot, HorizonLine(plot)
        self._lines = style.source("t", "s", "colour")
        self._ends = style.source("t", "s", "colour", "shape")
        plot.multi_line("t", "s", color="colour", line_width=1.5, alpha=0.75, source=self._lines)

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
        self._key = style.legend(plot, "top_right", keys).items[-1]
        self._key.visible = False

    def draw(self, paths: list[fp.Path], points: int, horizon: float, top: float) -> None:
        """All the paths, or only so many points of the first if it has more."""
        looks = [style.path_look(path) for path in paths]
        if points < (first := paths[0]).times.size:
            paths = [
                fp.Path(first.times[:points], first.before[:points], first.after[:points], False)
            ]
            looks = [("", style.MUTED, "circle")]
        # A jump can leave the range of a float, let alone the plot.
        lines = [(t, np.minimum(s, top)) for t, s in map(fp.Path.vertices, paths)]
        colours = [colour for _, colour, _ in looks]
        self._lines.data = {
            "t": [t for t, _ in lines],
            "s": [s for _, s in lines],
            "colour": colours,
        }
        self._ends.data = {
            "t": [t[-1] for t, _ in lines],
            "s": [s[-1] for _, s in lines],
            "colour": colours,
            "shape": [shape for _, _, shape in looks],
        }
        self._horizon.draw(horizon)
        self._key.visible = horizon < math.inf

    def clear(self) -> None:
        for data in (self._lines, self._ends):
            data.data = {column: [] for column in data.data}
        self._horizon.draw(math.inf)
