"""The live plots of a `Summary`, each with room for the exact law."""

import math
from typing import NamedTuple

import numpy as np
from bokeh.models import Range1d
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage._arrays import Floats
from firstpassage._expected import all_expected_shares, expected_time
from firstpassage._summary import wilson_interval

from .. import style
from .scales import Scale
from .steps import Stems

_TIME, _UNDERSHOOT = "time τ", "undershoot S(τ−)"
_POINTS = 800


class ExactLaw(NamedTuple):
    """What the exact law expects of a summary, up to its horizon."""

    shares: dict[str, Floats]
    atoms: tuple[Floats, Floats]
    crept: float
    censored: float
    time: float

    @classmethod
    def of(cls, summary: fp.Summary) -> "ExactLaw":
        law = fp.PassageLaw(summary.process, summary.boundary, tolerance=1e-3)
        horizon = summary.horizon
        return cls(
            all_expected_shares(law, summary.bins, horizon),
            law.time_atoms(),
            float(law.creep_cdf(horizon)),
            float(law.time_sf(horizon)),
            expected_time(law, horizon),
        )


class HorizonLine:
    """A dashed line across a plot of time."""

    def __init__(self, plot: figure) -> None:
        look = {"line_color": style.MUTED, "line_dash": [5, 4], "line_width": 1.5}
        self._place = style.source("x")
        self.renderer = plot.vspan("x", source=self._place, name="horizon", **look)

    def draw(self, x: float) -> None:
        style.renew(self._place, {"x": [x] * (x < math.inf)})


def time_span(summary: fp.Summary) -> tuple[float, float]:
    """The range of a plot of time, with room for a horizon or a stem at its end."""
    low, high = Scale.of(summary.bins.time).edges[[0, -1]]
    return low, high + 0.04 * (high - low) * (summary.bins.time.high == summary.horizon)


class HistogramPlot:
    """The share of all events in each bin. Creeping is beside the bins, or stacked on them."""

    def __init__(self, name: str, title: str, label: str) -> None:
        self.name, self.label = name, label
        plot = self.figure = style.chart(title, label, "share per bin, %")
        plot.yaxis[0].formatter.power_limit_low = -7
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
        edges, shares = Scale.of(histogram.axis).edges, 100 * histogram.counts / summary.size
        self.draw_bars(summary, shares, shares)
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

    def draw_bars(self, summary: fp.Summary, jumps: Floats, shares: Floats) -> None:
        """The bars in percent, the axis under them, and the note on what they leave out."""
        scale = Scale.of(summary.histograms[self.name].axis)
        edges = scale.edges
        self.bars.data = style.listed(left=edges[:-1], right=edges[1:], jumps=jumps, all=shares)
        scale.label(self.figure.xaxis[0], self.label)
        style.note(self.figure, style.off_the_plot(summary, self.name))

    def exact_shares(self, summary: fp.Summary, law: ExactLaw) -> Floats:
        return law.shares[self.name]

    def draw_exact(self, summary: fp.Summary, law: ExactLaw | None) -> None:
        if law is None:
            self.exact.data = {"x": [], "y": []}
        else:
            edges = Scale.of(summary.histograms[self.name].axis).edges
            shares = self.exact_shares(summary, law)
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
        self._horizon = HorizonLine(plot)

    def draw(self, summary: fp.Summary) -> None:
        across, up = Scale.of(summary.bins.time), Scale.of(summary.bins.undershoot)
        preview, plot = summary.preview, self.figure
        x = across.place(preview["time"][:_POINTS])
        y = up.place(preview["log_undershoot" if up.axis.log else "undershoot"][:_POINTS])
        crept, ended = preview["crept"][:_POINTS], preview["time"][:_POINTS] < summary.horizon
        for data, chosen in ((self.jumps, ended & ~crept), (self.creeps, crept)):
            data.data = {"x": x[chosen], "y": y[chosen]}
        low, high = up.edges[[0, -1]]
        style.span(plot.x_range, *time_span(summary))
        self._horizon.draw(summary.horizon - across.origin)
        style.span(plot.y_range, low, high + 0.02 * (high - low))
        across.label(plot.xaxis[0], _TIME)
        up.label(plot.yaxis[0], _UNDERSHOOT)
        remark = "; creeps lie on b" * bool(crept.any())
        if censored := np.count_nonzero(~(ended | crept)):
            remark = f"; {censored:,} censored"
        style.note(plot, f"first {x.size:,} events{remark}")


class CreepPlot:
    """The frequency of creeping among the passages in each stretch of time, and on each step."""

    def __init__(self) -> None:
        plot = self.figure = style.chart("Creeping over time", _TIME, "share that creeps, %")
        style.fix_ticks(plot.xaxis[0])
        style.span(plot.y_range, -3, 103)
        self.seen, self.exact = style.source("x", "y", "low", "high"), style.source("x", "y")
        plot.segment("x", "low", "x", "high", color=style.CREEP, line_width=1.5, source=self.seen)
        plot.line("x", "y", color=style.INK, line_width=1.4, source=self.exact)
        plot.scatter("x", "y", color=style.CREEP, size=5, source=self.seen)
        self._horizon = HorizonLine(plot)

    def draw(self, summary: fp.Summary) -> None:
        scale, plot = Scale.of(summary.bins.time), self.figure
        stems = Stems.of(summary)
        crept, passed = (
            np.append(_pairs(stems.taken_from(summary.histograms[name].counts)), stems.counts)
            for name in ("creep_time", "time")
        )
        # The last stretch with passages may reach past the boundary's end.
        centres = np.minimum(scale.edges[1::2], summary.boundary.zero_time - scale.origin)
        x, seen = np.append(centres, scale.place(stems.times)), passed > 0
        low, high = (100 * end for end in wilson_interval(crept[seen], passed[seen]))
        low[low.size - stems.times.size :] = 100
        y = 100 * crept[seen] / passed[seen]
        self.seen.data = style.listed(x=x[seen], y=y, low=low, high=high)
        style.span(plot.x_range, *time_span(summary))
        self._horizon.draw(summary.horizon - scale.origin)
        scale.label(plot.xaxis[0], _TIME)
        style.note(plot, "95% intervals; " + ("steps creep" if stems.times.size else "exact line"))

    def draw_exact(self, summary: fp.Summary, law: ExactLaw | None) -> None:
        if law is None:
            self.exact.data = {"x": [], "y": []}
        else:
            stems = Stems.of(summary)
            masses = stems.masses(law.atoms)
            crept, passed = (
                _pairs(stems.taken_from(law.shares[name], masses))
                for name in ("creep_time", "time")
            )
            # What an atom leaves of its bin is known only to a share of the atom.
            seen = passed > 1e-6 + 1e-3 * _pairs(law.shares["time"])
            centres = Scale.of(summary.bins.time).edges[1::2]
            self.exact.data = {"x": centres[seen], "y": 100 * crept[seen] / passed[seen]}


def _pairs(values: np.ndarray) -> np.ndarray:
    return values.reshape(-1, 2).sum(axis=1)
