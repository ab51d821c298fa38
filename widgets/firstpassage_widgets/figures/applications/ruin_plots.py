"""The plots of the Ruin view: paths of the surplus, and probabilities against one variable."""

import math
from typing import Any

import numpy as np

from firstpassage.typing import Floats

from ... import style
from ...numerals import plain
from ..key import key, relabel
from .estimates import band_of, readouts
from .ruin_findings import Chances, Surplus

_GREY = "#9AA4B0"


class SurplusPlot:
    """Paths of the surplus. A cross marks each ruin, at its deficit."""

    def __init__(self) -> None:
        plot = self.figure = style.chart("Exact paths of the surplus", "time t", "surplus")
        self._lines = {ruined: style.source("t", "s", "label") for ruined in (False, True)}
        self._zero, self._ends = style.source("y"), style.source("t", "s", "readout")
        plot.hspan("y", color=style.INK, source=self._zero, tags=["quiet"])
        shared = {"tags": [{"labels": "label"}], "line_width": 1.2}
        solvent, _ = (
            plot.multi_line("t", "s", color=colour, alpha=alpha, source=data, **shared)
            for data, colour, alpha in zip(
                self._lines.values(), (style.JUMP, style.CREEP), (0.5, 0.9), strict=True
            )
        )
        look = {"marker": "x", "size": 10, "line_width": 2.5, "color": style.CREEP}
        ends = plot.scatter("t", "s", source=self._ends, name="ruins", **look)
        self._key = key(plot, {"solvent": solvent, "ruined": ends})

    def draw(self, paths: list[Surplus], end: float) -> None:
        numbered = [(f"path {number}", path) for number, path in enumerate(paths, 1)]
        ruins = [
            (label, path.times[-1], -path.levels[-1]) for label, path in numbered if path.ruined
        ]
        top = 1.05 * max((path.levels.max() for path in paths), default=1.0)
        # One huge claim would flatten all the paths. Its cross stays in view.
        bottom = -float(
            np.clip(max((deficit for *_, deficit in ruins), default=0), top / 40, top / 3)
        )
        for ruined, data in self._lines.items():
            chosen = [(label, path) for label, path in numbered if path.ruined == ruined]
            data.data = {
                "t": [path.times for _, path in chosen],
                "s": [np.maximum(path.levels, bottom) for _, path in chosen],
                "label": [label for label, _ in chosen],
            }
        self._ends.data = {
            "t": [time for _, time, _ in ruins],
            "s": [max(-deficit, bottom) for *_, deficit in ruins],
            "readout": [
                f"{label} is ruined at t = {plain(time, 4)},\nwith a deficit of {plain(deficit, 4)}"
                for label, time, deficit in ruins
            ],
        }
        for item, count in zip(self._key.items, (len(paths) - len(ruins), len(ruins)), strict=True):
            item.visible = count > 0
        self._zero.data = {"y": [0.0] * bool(paths)}
        style.span(self.figure.x_range, 0, 1.01 * end)
        style.span(self.figure.y_range, bottom - top / 20, top)


class ChancePlot:
    """Sampled probabilities with their intervals, the exact curve, and one to compare it with.

    A sampled point whose standard error is in doubt is hollow. One that is 0 is a triangle at its
    upper bound.
    """

    def __init__(self, title: str, x_label: str, y_label: str, log: str) -> None:
        plot = self.figure = style.chart(title, x_label, y_label, **{f"{log}_axis_type": "log"})
        self._log = log
        self._points = style.source("x", "y", "low", "high", "shape", "fill", "readout")
        self._curves = {name: style.source("x", "y", "readout") for name in ("exact", "reference")}
        self._rule, self._mark = style.source("x"), style.source("x", "y", "readout")
        plot.vspan("x", color=_GREY, line_width=2, source=self._rule, tags=["quiet"])
        look = {"color": style.GREEN, "line_width": 2, "line_dash": "dashed"}
        reference = plot.line("x", "y", source=self._curves["reference"], **look)
        exact = plot.line("x", "y", color=style.INK, line_width=1.6, source=self._curves["exact"])
        plot.segment("x", "low", "x", "high", color=style.JUMP, source=self._points, tags=["quiet"])
        look = {"marker": "shape", "fill_color": "fill", "line_color": style.JUMP, "size": 6}
        sampled = plot.scatter("x", "y", source=self._points, name=f"sampled {x_label}", **look)
        look = {"marker": "diamond", "size": 15, "color": style.CREEP}
        mark = plot.scatter("x", "y", source=self._mark, **look)
        items = {"sampled": sampled, "exact": exact, "reference": reference, "needed": mark}
        self._key = key(plot, items)

    def draw(self, chances: Chances, reference: str, mark: dict[str, Any] | None = None) -> None:
        """``reference`` names the dashed curve, and ``mark`` is one point with its readout."""
        x, sampled, plot = chances.x, chances.sampled, self.figure
        places = [f"{chances.variable} {plain(each, 4)}" for each in x.tolist()]
        levels = [np.array([mark["y"]] if mark else [])]
        for name, label in ("exact", "exact"), ("reference", reference):
            y = getattr(chances, name)
            words = [f"{at}: {plain(p, 5)} ({label})" for at, p in zip(places, y, strict=True)]
            shown = np.where(y > 0, y, np.nan) if self._log == "y" else y
            self._curves[name].data = {"x": x, "y": shown, "readout": words}
            levels.append(shown)
        if sampled is None:
            self._points.data = {column: [] for column in self._points.data}
            floor = self._fit(x, np.concatenate(levels))
        else:
            (low, high), unseen = band_of(sampled), (sampled.value == 0) & ~sampled.reliable
            y = np.where(unseen & (self._log == "y"), high, sampled.value)
            # Where no path was ruined, the bound can dwarf all that is known exactly.
            known = np.isfinite(chances.exact) & unseen & (self._log == "x")
            floor = self._fit(x, np.concatenate([*levels, y, high[~known]]))
            self._points.data = {
                "x": x,
                "y": np.where((y > 0) | (self._log == "x"), y, np.nan),
                "low": np.maximum(np.where(unseen & (self._log == "y"), high, low), floor),
                "high": np.maximum(high, floor),
                "shape": np.where(y > sampled.value, "inverted_triangle", "circle").tolist(),
                "fill": np.where(sampled.reliable, style.JUMP, "white").tolist(),
                "readout": [
                    words.replace("no path paid", "none seen")
                    for words in readouts(places, sampled, ...)
                ],
            }
            # The key shows a filled point, if there is one.
            self._key.items[0].index = int(np.argmax(sampled.reliable))
        self._rule.data = {"x": [chances.chosen] * math.isfinite(chances.chosen)}
        self._mark.data = {name: [mark[name]] if mark else [] for name in self._mark.data}
        relabel(self._key, ["sampled", "exact", reference, "needed"])
        drawn = sampled is not None, *(np.isfinite(y).any() for y in levels[1:]), mark
        for item, is_drawn in zip(self._key.items, drawn, strict=True):
            item.visible = bool(is_drawn)
        plot.tags = [{"alt": f"From {places[0]} to {places[-1]}."}]

    def clear(self) -> None:
        for data in (*self._curves.values(), self._points, self._rule, self._mark):
            if any(map(len, data.data.values())):
                data.data = {column: [] for column in data.data}

    def _fit(self, x: Floats, levels: Floats) -> float:
        """Set the axes, and give the least probability in sight."""
        plot, levels = self.figure, levels[levels > 0]
        low, high = (levels.min(), levels.max()) if levels.size else (1.0, 1.0)
        if self._log == "x":
            style.span(plot.x_range, x[0] / 1.1, min(x[-1], 1e300) * 1.1)
            style.span(plot.y_range, -high / 30, 1.08 * high)
            return 0.0
        # Under two decades, Bokeh spaces the ticks of a logarithmic axis linearly.
        margin = max(high / max(low, 1e-300), 100.0) ** 0.04
        floor = max(min(low, high / 100) / margin, 1e-305)
        style.span(plot.x_range, -x[-1] / 60, x[-1] * 1.02)
        style.span(plot.y_range, floor, high * margin)
        return float(floor)
