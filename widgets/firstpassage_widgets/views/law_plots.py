"""The live plots of a `Summary`, each with room for the exact law."""

import numpy as np
from bokeh.models import Range1d

import firstpassage as fp
from firstpassage._arrays import Floats
from firstpassage._summary import wilson_interval

from .. import style
from .scales import Scale

_TIME, _UNDERSHOOT = "time τ", "undershoot S(τ−)"
_POINTS = 800


class HistogramPlot:
    """The share of all events in each bin. Creeping is beside the bins, or stacked on them."""

    def __init__(self, name: str, title: str, label: str) -> None:
        self.name, self.label = name, label
        plot = self.figure = style.chart(title, label, "share per bin, %")
        style.fix_ticks(plot.xaxis[0])
        self.bars, self.exact = (
            style.source("left", "right", "jumps", "all"),
            style.source("x", "y"),
        )
        sides = {"left": "left", "right": "right", "source": self.bars, "line_color": None}
        drawn = {
            "jumps": plot.quad(
                bottom=0, top="jumps", fill_color=style.JUMP, fill_alpha=0.6, name=name, **sides
            )
        }
        if name == "time":
            drawn["creeps"] = plot.quad(
                bottom="jumps", top="all", fill_color=style.CREEP, fill_alpha=0.75, **sides
            )
        drawn["exact"] = plot.step(
            "x",
            "y",
            mode="after",
            color=style.INK,
            line_width=1.4,
            source=self.exact,
            name=f"exact {name}",
        )
        if name == "time":
            style.legend(plot, "top_left", drawn)
        self.atom = style.source("x", "y", "words")
        if name in ("gap", "overshoot"):
            # An atom dwarfs any bin, so it has a scale of its own, and says its size.
            plot.extra_y_ranges = {"atom": Range1d(0, 1.4)}
            own = {"source": self.atom, "y_range_name": "atom", "color": style.CREEP}
            backed = {"text_font_size": "12px", "background_fill_color": "#FFFFFFD9"}
            plot.segment("x", 0, "x", "y", line_width=3, **own)
            plot.scatter("x", "y", size=10, **own)
            plot.text("x", "y", "words", x_offset=-6, y_offset=-9, **backed, **own)

    def draw(self, summary: fp.Summary) -> None:
        histogram, plot = summary.histograms[self.name], self.figure
        scale = Scale.of(histogram.axis)
        edges, shares = scale.edges, 100 * histogram.counts / summary.size
        creeps = summary.histograms["creep_time"].counts if self.name == "time" else 0
        jumps = shares - 100 * creeps / summary.size
        self.bars.data = style.listed(left=edges[:-1], right=edges[1:], jumps=jumps, all=shares)
        margin = 0.0
        if self.name in ("gap", "overshoot"):
            margin = 0.12 * (edges[-1] - edges[0]) * bool(summary.crept)
            share, shown = summary.creep_frequency, slice(bool(summary.crept))
            words = f"atom at 0:\n{style.percent(share)} creep"
            self.atom.data = {
                "x": [edges[0] - 0.6 * margin][shown],
                "y": [share][shown],
                "words": [words][shown],
            }
        style.span(plot.x_range, edges[0] - margin, edges[-1])
        style.span(plot.y_range, 0, style.round_up(1.1 * shares.max()))
        scale.label(plot.xaxis[0], self.label)
        outside = (histogram.below + histogram.above) / summary.size
        style.note(plot, f"{style.percent(outside)} of events off the plot")

    def draw_exact(self, summary: fp.Summary, shares: Floats | None) -> None:
        if shares is None:
            self.exact.data = {"x": [], "y": []}
        else:
            edges = Scale.of(summary.histograms[self.name].axis).edges
            self.exact.data = {"x": edges, "y": 100 * np.append(shares, shares[-1])}


class JointPlot:
    """The first events, in the plane of time and undershoot."""

    def __init__(self) -> None:
        plot = self.figure = style.chart("Time and undershoot", _TIME, _UNDERSHOOT)
        for axis in plot.axis:
            style.fix_ticks(axis)
        self.jumps, self.creeps = style.source("x", "y"), style.source("x", "y")
        look = {"line_color": None, "fill_alpha": 0.55}
        plot.scatter(
            "x", "y", marker="triangle", size=5, fill_color=style.JUMP, source=self.jumps, **look
        )
        plot.scatter("x", "y", size=4, fill_color=style.CREEP, source=self.creeps, **look)

    def draw(self, summary: fp.Summary) -> None:
        across, up = Scale.of(summary.bins.time), Scale.of(summary.bins.undershoot)
        preview, plot = summary.preview, self.figure
        x = across.place(preview["time"][:_POINTS])
        y = up.place(preview["log_undershoot" if up.axis.log else "undershoot"][:_POINTS])
        crept, ended = preview["crept"][:_POINTS], preview["time"][:_POINTS] < summary.horizon
        for data, chosen in ((self.jumps, ended & ~crept), (self.creeps, crept)):
            data.data = {"x": x[chosen], "y": y[chosen]}
        low, high = up.edges[[0, -1]]
        style.span(plot.x_range, *across.edges[[0, -1]])
        style.span(plot.y_range, low, high + 0.02 * (high - low))
        across.label(plot.xaxis[0], _TIME)
        up.label(plot.yaxis[0], _UNDERSHOOT)
        style.note(plot, f"first {x.size:,} events" + "; creeps lie on b" * bool(crept.any()))


class CreepPlot:
    """The frequency of creeping among the passages in each stretch of time."""

    def __init__(self) -> None:
        plot = self.figure = style.chart("Creeping over time", _TIME, "share that creeps, %")
        style.fix_ticks(plot.xaxis[0])
        style.span(plot.y_range, -3, 103)
        self.seen, self.exact = style.source("x", "y", "low", "high"), style.source("x", "y")
        plot.segment("x", "low", "x", "high", color=style.CREEP, line_width=1.5, source=self.seen)
        plot.line("x", "y", color=style.INK, line_width=1.4, source=self.exact)
        plot.scatter("x", "y", color=style.CREEP, size=5, source=self.seen)

    def draw(self, summary: fp.Summary) -> None:
        scale, plot = Scale.of(summary.bins.time), self.figure
        crept, passed = (_pairs(summary.histograms[name].counts) for name in ("creep_time", "time"))
        seen = passed > 0
        low, high = (100 * end for end in wilson_interval(crept[seen], passed[seen]))
        y = 100 * crept[seen] / passed[seen]
        self.seen.data = style.listed(x=scale.edges[1::2][seen], y=y, low=low, high=high)
        style.span(plot.x_range, *scale.edges[[0, -1]])
        scale.label(plot.xaxis[0], _TIME)
        style.note(plot, "95% intervals; exact line")

    def draw_exact(self, summary: fp.Summary, shares: dict[str, Floats] | None) -> None:
        if shares is None:
            self.exact.data = {"x": [], "y": []}
        else:
            crept, passed = _pairs(shares["creep_time"]), _pairs(shares["time"])
            seen, centres = passed > 1e-6, Scale.of(summary.bins.time).edges[1::2]
            self.exact.data = {"x": centres[seen], "y": 100 * crept[seen] / passed[seen]}


def _pairs(values: np.ndarray) -> np.ndarray:
    return values.reshape(-1, 2).sum(axis=1)
