"""A lesson's picture: a fixed figure, and frames of plain numbers that fill it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.plotting import figure
from numpy.typing import ArrayLike

import firstpassage as fp

from .. import style

Columns = dict[str, Any]
_LINES: dict[str, dict[str, Any]] = {
    "thick": {"line_width": 2.5},
    "thin": {"line_width": 1.6},
    "dashed": {"line_width": 2, "line_dash": [6, 4]},
    "faint": {"line_width": 1, "line_alpha": 0.5, "tags": ["quiet"]},
}


class Position(NamedTuple):
    """Where a lesson's slider stands, the settings there, and those that the lesson began with."""

    value: float
    settings: fp.Settings
    first: fp.Settings


class Mark(NamedTuple):
    """One series. Its kind is a sort of line, "bars", "words", or the name of a Bokeh marker."""

    kind: str
    colour: str
    #: Its words in the legend, if it has any.
    label: str = ""
    size: float = 11


class Frame(NamedTuple):
    """What a picture shows at one position."""

    marks: dict[str, Columns]
    x: tuple[float, float]
    y: tuple[float, float]
    note: str
    #: Headline figures, as HTML for a value and for its caption.
    facts: Sequence[tuple[str, str]] = ()


class Picture(NamedTuple):
    """The parts of a plot that never change, and the function that computes the rest."""

    title: str
    x_label: str
    y_label: str
    explanation: str
    marks: dict[str, Mark]
    frame: Callable[[Position], Frame]
    #: Which of the axes "x" and "y" are logarithmic.
    log: str = ""

    def figure(self) -> figure:
        """An empty figure, with a renderer named after each mark."""
        scales = {f"{axis}_axis_type": "log" for axis in self.log}
        plot = style.chart(self.title, self.x_label, self.y_label, **scales)
        plot.above[0].standoff = 12
        drawn = {mark.label: _add(plot, name, mark) for name, mark in self.marks.items()}
        drawn.pop("", None)
        if drawn:
            style.legend_below(plot, drawn).glyph_width = 16
        return plot


def _add(plot: figure, name: str, mark: Mark) -> Any:
    common = {"name": name, "color": mark.colour}
    if mark.kind == "bars":
        sides = "left", "right", "top", "bottom"
        source = style.source("x", "y", *sides)
        return plot.quad(*sides, source=source, fill_alpha=0.6, line_color="white", **common)
    if mark.kind == "words":
        look = {"text_font_size": "14px", "text_baseline": "middle", "text_align": "align"}
        source = style.source("x", "y", "text", "align")
        return plot.text("x", "y", "text", source=source, tags=["quiet"], **look, **common)
    source = style.source("x", "y")
    if mark.kind in _LINES:
        return plot.line("x", "y", source=source, **_LINES[mark.kind], **common)
    return plot.scatter("x", "y", source=source, marker=mark.kind, size=mark.size, **common)


def show(plot: figure, frame: Frame) -> None:
    """Fill a picture's figure. ``static/site.js`` does the same in a static page."""
    for renderer in plot.renderers:
        if renderer.name in frame.marks:
            renderer.data_source.data = dict(frame.marks[renderer.name])
    style.span(plot.x_range, *frame.x)
    style.span(plot.y_range, *frame.y)
    style.note(plot, frame.note)


def points(x: ArrayLike, y: ArrayLike) -> Columns:
    """The columns of dots, or of one line."""
    if not np.size(x):
        x = y = np.nan  # A legend draws no key for a series without a row.
    x, y = np.broadcast_arrays(np.atleast_1d(x), y)
    return {"x": x.astype(float), "y": y.astype(float)}


def lines(pieces: Sequence[tuple[ArrayLike, ArrayLike]]) -> Columns:
    """The columns of several lines, with a NaN after each."""
    each = [points(*piece) for piece in pieces]
    return points(
        *(np.concatenate([[], *(np.append(line[axis], np.nan) for line in each)]) for axis in "xy")
    )


def bars(edges: Any, heights: Any, base: Any = 0.0) -> Columns:
    """The columns of a histogram, which may stand on another."""
    sides = {"left": edges[:-1], "right": edges[1:], "top": base + heights}
    middles = (edges[:-1] + edges[1:]) / 2
    return points(middles, heights) | sides | {"bottom": base + np.zeros_like(heights)}


def words(*labels: tuple[float, float, str, str]) -> Columns:
    """The columns of labels, each given by its place, its text and its alignment."""
    x, y, text, align = zip(*labels, strict=True)
    return points(x, y) | {"text": list(text), "align": list(align)}
