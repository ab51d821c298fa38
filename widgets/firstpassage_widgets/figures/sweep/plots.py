"""The plots of a sweep: curves under sampled points, or a heat map."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.events import PressUp
from bokeh.models import ColorBar, ColumnDataSource, LinearColorMapper, Span, TapTool
from bokeh.palettes import Viridis256
from bokeh.plotting import figure

import firstpassage as fp

from ... import style
from ..key import key, relabel
from .axes import LN10, Axis, place_of, set_scale, written

Points = Sequence[fp.SweepPoint]
#: Called with the number of a point that was clicked.
Pick = Callable[[int], object]
_GREY = "#C9CED4"


def needs_horizon(point: fp.SweepPoint) -> bool:
    """Whether it has no values because its passage may never come."""
    return point.problem.startswith("horizon must be finite")


class Quantity(NamedTuple):
    """A column of `firstpassage.sweep`, the name to ask for it by, and how it is shown."""

    column: str
    asked: str
    words: str
    label: str = ""
    colour: str = style.JUMP
    marker: str = "circle"

    @property
    def phrase(self) -> str:
        """Its words within a sentence."""
        return self.words[0].lower() + self.words[1:]


#: By the name in a link.
QUANTITIES = {
    "creep": Quantity(
        "creep_probability", "creep_probability", "Probability of creeping", "", style.CREEP
    ),
    "mean": Quantity("mean_time", "mean_time", "Mean of τ", "mean"),
    "q10": Quantity(
        "time_q10", "time_quantiles", "10% quantile of τ", "10%", style.GREEN, "inverted_triangle"
    ),
    "q50": Quantity("time_q50", "time_quantiles", "Median of τ", "median", style.AMBER, "diamond"),
    "q90": Quantity(
        "time_q90", "time_quantiles", "90% quantile of τ", "90%", style.GREEN, "triangle"
    ),
    "gap": Quantity("log_median_gap", "median_gap", "Median gap"),
    "overshoot": Quantity("log_median_overshoot", "median_overshoot", "Median overshoot"),
}


class Heights(NamedTuple):
    """How a quantity is drawn: as it is, or by its logarithm if it spans many sizes."""

    holds_logs: bool
    logarithmic: bool

    @classmethod
    def of(cls, column: str, values: list[float]) -> "Heights":
        if "probability" in column:
            return cls(False, False)
        holds_logs = column.startswith("log_")
        logs = cls(holds_logs, True).place(values)
        logs = logs[np.isfinite(logs)]
        return cls(holds_logs, bool(logs.size and (np.ptp(logs) > 1.3 or abs(logs).max() > 5)))

    def place(self, values: Any) -> np.ndarray:
        with np.errstate(all="ignore"):
            if self.logarithmic:
                return np.asarray(values if self.holds_logs else np.log(values)) / LN10
            return np.exp(values) if self.holds_logs else np.asarray(values, float)


def _extent(places: np.ndarray, margin: float) -> tuple[float, float]:
    """The range of the finite places, with some room, which is never empty."""
    finite = places[np.isfinite(places)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    room = max(margin * (high - low), 1e-4 * abs(high)) if max(-low, high) > 1e-200 else 0.05
    return low - room, high + room


def _on_tap(plot: figure, renderers: list[Any], pick: Pick) -> None:
    tool = TapTool(renderers=renderers)
    plot.add_tools(tool)
    plot.toolbar.active_tap = tool
    for renderer in renderers:
        selected = renderer.data_source.selected

        def tapped(attr: str, old: Any, new: Any, selected: Any = selected) -> None:
            if len(new):
                selected.indices = []  # so that the same point can be picked again
                pick(int(sorted(new)[len(new) // 2]))

        selected.on_change("indices", tapped)


class Curves:
    """Some quantities against one parameter."""

    def __init__(self, title: str, y_label: str, names: list[str], pick: Pick) -> None:
        self.plot = plot = style.chart(title, " ", y_label)
        for axis in plot.axis:
            style.fix_ticks(axis)
        self._mark = Span(dimension="height", line_color=style.MUTED, line_dash="dashed")
        plot.add_layout(self._mark)
        self._sources: dict[Quantity, ColumnDataSource] = {}
        targets = []
        entries: dict[str, Any] = {}
        for quantity in (QUANTITIES[name] for name in names):
            source = style.source("x", "exact", "y", "low", "high", "target", "readout")
            self._sources[quantity] = source
            quiet = {"source": source, "tags": ["quiet"]}
            colour = quantity.colour if len(names) > 1 else style.INK
            curve = plot.line("x", "exact", color=colour, line_width=1.5, **quiet)
            plot.segment("x", "low", "x", "high", color=quantity.colour, line_width=1.5, **quiet)
            look: dict[str, Any] = {"marker": quantity.marker, "color": quantity.colour, "size": 7}
            dots = plot.scatter("x", "y", **look, **quiet)
            # Unseen, and large enough for a finger. It is on the curve where nothing was sampled.
            unseen: dict[str, Any] = {"size": 20, "alpha": 0, "name": f"sweep {quantity.column}"}
            targets.append(plot.scatter("x", "target", source=source, **unseen))
            alone = {"exact": curve, "sampled, with its 95% interval": dots}
            entries |= {quantity.label: dots} if len(names) > 1 else alone
        self._key = key(plot, entries)
        _on_tap(plot, targets, pick)

    def draw(self, axis: Axis, points: Points, settings: fp.Settings) -> None:
        def column(name: str) -> list[float]:
            return [point.values[name] for point in points]

        first, ends = next(iter(self._sources)), ("", "_sampled", "_low", "_high")
        heights = Heights.of(first.column, [v for q in self._sources for v in column(q.column)])
        places = np.array(
            [[heights.place(column(q.column + end)) for end in ends] for q in self._sources]
        )
        # The interval of a few jumps may be far longer than the curve is tall.
        low, high = _extent(places if "probability" in first.column else places[:, :2], 0.07)
        for (quantity, source), (exact, y, *bounds) in zip(
            self._sources.items(), places, strict=True
        ):
            bottom, top = np.clip(bounds, low - 10 * (high - low), high + 10 * (high - low))
            source.data = {
                "x": np.array([axis.place(point.parameters[axis.name]) for point in points]),
                "exact": exact,
                "y": y,
                "low": bottom,
                "high": top,
                "target": np.where(np.isnan(y), exact, y),
                "readout": [_readout(point, quantity) for point in points],
            }
        axis.lay_out(self.plot.xaxis[0], self.plot.x_range)
        set_scale(self.plot.yaxis[0], low, high, heights.logarithmic)
        style.span(self.plot.y_range, low, high)
        now = axis.current(settings)
        self._mark.location = axis.place(now) if axis.holds(now) else None
        self._key.visible = True

    def clear(self) -> None:
        self._mark.location, self._key.visible = None, False


class HeatMap:
    """One quantity over two parameters."""

    def __init__(self, pick: Pick) -> None:
        self.plot = plot = style.chart("Heat map", " ", " ")
        plot.grid.visible = False
        self._colours = LinearColorMapper(Viridis256, low=0, high=1, nan_color=_GREY)
        self._bar = ColorBar(
            color_mapper=self._colours,
            width=14,
            padding=6,
            major_label_text_font_size="12px",
            major_label_text_color=style.MUTED,
            title_text_font_style="normal",
            title_text_color=style.INK,
        )
        for axis in (*plot.axis, self._bar):
            style.fix_ticks(axis)
        plot.add_layout(self._bar, "right")
        self._cells = style.source("left", "right", "bottom", "top", "value", "readout")
        colour: Any = {"field": "value", "transform": self._colours}
        sides = "left", "right", "top", "bottom"
        cells = plot.quad(*sides, color=colour, source=self._cells, name="sweep cells")
        self._mark = style.source("x", "y")
        ring: dict[str, Any] = {"size": 13, "fill_color": "white", "line_color": style.INK}
        mark = plot.scatter("x", "y", **ring, line_width=2, source=self._mark, tags=["quiet"])
        # It draws nothing but its key, which needs a row.
        self._swatch = style.source("x", "y")
        square: dict[str, Any] = {"marker": "square", "size": 13, "color": _GREY}
        grey = plot.scatter("x", "y", **square, source=self._swatch, tags=["quiet"])
        self._key = key(plot, {"the present scenario": mark, "no value": grey})
        self.clear()
        _on_tap(plot, [cells], pick)
        # To Bokeh a slow click is no tap.
        plot.on_event(PressUp, lambda event: self._on_press(event, pick))

    def _on_press(self, event: Any, pick: Pick) -> None:
        left, right, bottom, top = (
            np.array(self._cells.data[side]) for side in ("left", "right", "bottom", "top")
        )
        under = (left <= event.x) & (event.x < right) & (bottom <= event.y) & (event.y < top)
        if under.any():
            pick(int(under.argmax()))

    def draw(
        self, axes: Sequence[Axis], points: Points, quantity: Quantity, settings: fp.Settings
    ) -> None:
        (across, up), plot = axes, self.plot
        values = [point.values[quantity.column] for point in points]
        heights = Heights.of(quantity.column, values)
        places = heights.place(values)
        i, j = np.divmod(np.arange(len(points)), len(up.values))
        xs, ys = np.array(across.edges), np.array(up.edges)
        self._cells.data = {
            "left": xs[i],
            "right": xs[i + 1],
            "bottom": ys[j],
            "top": ys[j + 1],
            "value": places,
            "readout": [_readout(point, quantity) for point in points],
        }
        low, high = _extent(places, 0.0)
        low = low if heights.logarithmic else max(low, 0.0)
        self._colours.update(low=low, high=high)
        set_scale(self._bar, low, high, heights.logarithmic)
        plot.title.text, self._bar.title = quantity.words, quantity.phrase
        across.lay_out(plot.xaxis[0], plot.x_range)
        up.lay_out(plot.yaxis[0], plot.y_range)
        x, y = across.current(settings), up.current(settings)
        shown = across.holds(x) and up.holds(y)
        style.renew(self._mark, {"x": [across.place(x)] * shown, "y": [up.place(y)] * shown})
        self._swatch.data = {"x": np.array([np.nan]), "y": np.array([np.nan])}
        grey = [point for point, x in zip(points, places, strict=True) if np.isnan(x)]
        why = "needs a horizon" if all(map(needs_horizon, grey)) else "no value"
        relabel(self._key, ["the present scenario", why])
        for item, visible in zip(self._key.items, (shown, bool(grey)), strict=True):
            item.visible = visible

    def clear(self) -> None:
        for item in self._key.items:
            item.visible = False


def _readout(point: fp.SweepPoint, quantity: Quantity) -> str:
    def value(end: str) -> str:
        return written(quantity.column, point.values[quantity.column + end])

    exact = "needs a horizon" if needs_horizon(point) else value("")
    words = f"{place_of(point.parameters)}. {quantity.words}: {exact}"
    if math.isnan(point.values.get(f"{quantity.column}_sampled", math.nan)):
        return words
    return f"{words}; sampled {value('_sampled')}, 95% interval {value('_low')} to {value('_high')}"
