"""The boundary on the editor's axes: its line, its handles, and the outlines of the pins."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage import Polyline
from firstpassage.typing import Floats

from .. import style
from ..figures.steps import boundary_line, with_steps, with_turns

#: With more knots than this, a boundary is shown but not dragged.
MOST_HANDLES = 200


def last_knot(boundary: fp.Boundary) -> float:
    """The time of a boundary's last knot, or 0 if it has none."""
    return float(boundary.times[-1]) if isinstance(boundary, Polyline) else 0.0


def top_level(boundary: fp.Boundary, width: float, paths_top: float) -> float:
    """The level to show it up to: that of every knot, but not far over the paths if it has none."""
    if isinstance(boundary, Polyline) and not boundary.last_slope:
        return boundary.highest(width)
    with suppress(ValueError):  # A user's function need not be defined so far out.
        return min(boundary.highest(width), 3 * max(boundary.start, paths_top))
    return max(boundary.start, paths_top)


def handles(boundary: fp.Boundary, width: float) -> tuple[Floats, Floats]:
    """The knots. Any other boundary gets a few, and becomes piecewise linear if one is moved."""
    if isinstance(boundary, Polyline) and not boundary.last_slope:
        times, levels = boundary.times, boundary.levels
    else:
        count = 2 if isinstance(boundary, Polyline) else 7
        times = np.array([float(f"{t:.3g}") for t in np.linspace(0, width / 1.1, count)])
        turns = np.setdiff1d(with_turns(boundary, times), times)
        # A handle close to a turn's would hide it.
        apart = np.abs(times[:, None] - turns).min(axis=1, initial=np.inf) > times[1] / 4
        apart[[0, -1]] = True
        times = np.union1d(times[apart], turns)
        times, levels = with_steps(boundary, times, MOST_HANDLES // 2 - count)
    return (times, levels) if times.size <= MOST_HANDLES else (times[:0], levels[:0])


def lowered(boundary: fp.Boundary, width: float) -> fp.PiecewiseLinear:
    """A boundary that never rises: each knot comes down to the lowest before it."""
    times, levels = handles(boundary, width)
    if isinstance(boundary, fp.PiecewiseLinear):
        times, levels = boundary.times, boundary.levels
    elif not times.size:
        times, levels = boundary_line(boundary, width)
    return fp.PiecewiseLinear(times, np.minimum.accumulate(np.where(times, levels, boundary.start)))


def _traced(boundary: fp.Boundary, width: float, height: float) -> tuple[Floats, Floats]:
    """A line with points enough to be read, drawn on a logarithmic scale, and zoomed out from."""
    t, b = boundary_line(boundary, width)
    if t.size < 100:
        places = np.arange(24 * (t.size - 1) + 1) / 24
        upright = np.diff(t, append=np.inf)[places.astype(int)] == 0
        places = places[~upright | (places % 1 == 0)]
        t, b = (np.interp(places, np.arange(t.size), each) for each in (t, b))
    # A user's function need not be defined so far out.
    with suppress(ValueError):
        later = with_turns(boundary, np.geomspace(width, 50 * width, 100))[1:]
        t, b = np.append(t, later), np.append(b, boundary(later))
    # Growth can leave the range of a float, and a canvas drops a line that goes so far.
    return t, np.minimum(b, 1e4 * height)


def _time_in_view(t: Floats, b: Floats, width: float, height: float) -> float:
    """When a line first leaves the plot, by its side or its top."""
    return float(t[b > height].min(initial=width))


class BoundaryPlot:
    """Draws the lines at once, and the handles with `add_knots`, so that marks can lie between."""

    def __init__(self, plot: figure) -> None:
        self._plot = plot
        self.line, self.knots = style.source("t", "b"), style.source("t", "b")
        self._pins = style.source("t", "b", "colour", "dash", "label")
        self._labels = style.source("t", "b", "words")
        named = {"name": "boundary", "tags": [{"label": "boundary"}]}
        plot.line("t", "b", color=style.INK, line_width=2.5, source=self.line, **named)
        look = {"line_color": "colour", "line_dash": "dash", "line_width": 2}
        named = {"name": "pinned boundaries", "tags": [{"labels": "label"}]}
        plot.multi_line("t", "b", source=self._pins, **named, **look)
        type_ = {"text_color": style.INK, "text_font_size": "13px", "text_font_style": "bold"}
        place = {"x_offset": 3, "y_offset": -2, "background_fill_color": "#FFFFFFD9"}
        plot.text("t", "b", "words", source=self._labels, name="pin labels", **type_, **place)

    def add_knots(self) -> None:
        """The handles, which are no part of an exported figure."""
        look = {"fill_color": "white", "line_color": style.INK, "line_width": 2, "size": 12}
        squares = self._plot.scatter(
            "t",
            "b",
            marker="square",
            source=self.knots,
            name="knots",
            selection_fill_color=style.AMBER,
            **look,
        )
        squares.tags = ["hint", {"label": "knot"}]

    def draw_knots(self, times: Floats, levels: Floats) -> None:
        self.knots.data = {"t": times.tolist(), "b": levels.tolist()}

    def draw_line(self, boundary: fp.Boundary, width: float, height: float) -> None:
        times, levels = _traced(boundary, width, height)
        self.line.data = style.listed(t=times, b=levels)

    def draw_pins(self, pins: Sequence[fp.Settings], width: float, height: float) -> None:
        """Each label is at a time of its own, since pins often share a boundary."""
        looks = style.PINS[: len(pins)]
        lines = [_traced(pin.boundary, width, height) for pin in pins]
        colours = [colour for _, colour, _ in looks]
        outlines = {"t": [t.tolist() for t, _ in lines], "b": [b.tolist() for _, b in lines]}
        dashes, words = [list(dash) for _, _, dash in looks], [label for label, _, _ in looks]
        names = [f"boundary of pin {label}" for label in words]
        style.renew(self._pins, outlines | {"colour": colours, "dash": dashes, "label": names})
        ends = [_time_in_view(*line, width, 0.9 * height) for line in lines]
        times = [end * (0.76 + 0.07 * i) for i, end in enumerate(ends)]
        levels = [float(np.interp(at, t, b)) for at, (t, b) in zip(times, lines, strict=True)]
        style.renew(self._labels, {"t": times, "b": levels, "words": words})
