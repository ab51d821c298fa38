"""The live plots against time that are no histograms: the passages, and the share that creeps."""

import math
from collections.abc import Sequence

import numpy as np
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage import wilson_interval

from ... import style
from ...numerals import counted
from ..scales import Axis, Scale
from .creeping import why_none_creep
from .margins import Law, Margin
from .modes import RESOLVED, Trace, share
from .outlines import Outlines

_TIME, _UNDERSHOOT = "time τ", "undershoot S(τ−)"
_POINTS = 800
# The note tells of the points that are off the plot, once they are this share of all.
_MISSED = 0.05


def set_alternative(plot: figure, words: str) -> None:
    """What a plot shows, for those who cannot see it."""
    others = [tag for tag in plot.tags if not (isinstance(tag, dict) and "alt" in tag)]
    plot.tags = [{"alt": words}, *others]


class HorizonLine:
    """A dashed line across a plot of time."""

    def __init__(self, plot: figure) -> None:
        look = {"line_color": style.MUTED, "line_dash": [5, 4], "line_width": 1.5}
        self._place = style.source("x")
        self.renderer = plot.vspan("x", source=self._place, name="horizon", tags=["quiet"], **look)

    def draw(self, x: float) -> None:
        style.renew(self._place, {"x": [x] * (x < math.inf)})


def time_span(scale: Scale, ends_at_horizon: bool) -> tuple[float, float]:
    """The range of a plot of time, with room for a horizon or a stem at its end."""
    low, high = scale.edges[[0, -1]]
    return low, high + 0.04 * (high - low) * ends_at_horizon


class _OverTime:
    """A plot with τ across."""

    def __init__(self, title: str, y_label: str) -> None:
        self.figure = style.chart(title, _TIME, y_label)
        style.fix_ticks(self.figure.xaxis[0])
        self._horizon = HorizonLine(self.figure)

    def _draw_time(self, summary: fp.Summary) -> Scale:
        scale = Scale.of(summary.bins.time)
        style.span(self.figure.x_range, *time_span(scale, scale.axis.high == summary.horizon))
        self._horizon.draw(summary.horizon - scale.origin)
        scale.label(self.figure.xaxis[0], _TIME)
        return scale


class JointPlot(_OverTime):
    """The first passages, in the plane of time and undershoot."""

    def __init__(self) -> None:
        super().__init__("Time and undershoot", _UNDERSHOOT)
        plot = self.figure
        style.fix_ticks(plot.yaxis[0])
        self._jumps, self._creeps = (style.source("x", "y", "readout") for _ in range(2))
        jumps = {"marker": "triangle", "size": 5, "fill_color": style.JUMP, "source": self._jumps}
        creeps = {"size": 4, "fill_color": style.CREEP, "source": self._creeps}
        for name, look in (("joint jumps", jumps), ("joint creeps", creeps)):
            plot.scatter("x", "y", line_color=None, fill_alpha=0.55, name=name, **look)

    def draw(self, summary: fp.Summary, readable: bool) -> None:
        """The readouts take time, so they are left out unless ``readable``."""
        across, up = self._draw_time(summary), Scale.of(summary.bins.undershoot)
        first = {name: part[:_POINTS] for name, part in (summary.passages or {}).items()}
        times, crept = first["time"], first["crept"]
        levels = first["log_undershoot" if up.axis.log else "undershoot"]
        if not up.axis.log and (levels == 0).any():
            up = Scale.of(Axis(0.0, up.axis.high))  # A first jump starts from exactly 0.
        for data, chosen, verb in ((self._jumps, ~crept, "jump"), (self._creeps, crept, "creep")):
            x, y = times[chosen], levels[chosen]
            if readable:
                pairs = zip(across.words(x), up.words(y), strict=True)
                texts = [f"A {verb} at τ = {t}, from S(τ−) = {u}" for t, u in pairs]
            else:
                texts = [f"A {verb}"] * x.size
            data.data = {"x": across.place(x), "y": _afoot(up, y), "readout": texts}
        low, high = up.edges[[0, -1]]
        high += 0.02 * (high - low)
        style.span(self.figure.y_range, low, high)
        heights = _afoot(up, levels)
        aside = (times < across.axis.low) | (times > across.axis.high)
        missed = int((aside | (heights < low) | (heights > high)).sum())
        up.label(self.figure.yaxis[0], _UNDERSHOOT)
        shown = counted(times.size, "passage" if summary.censored else "event")
        if not times.size:
            note = "no passage by the horizon"
        elif missed >= _MISSED * times.size:
            note = f"{missed} of {shown} off the plot"
        elif summary.censored:
            note = f"{'first ' * (times.size == _POINTS)}{shown} by the horizon"
        else:
            note = f"{'first ' * (times.size < summary.size)}{shown}"
            note += "; creeps lie on b" * bool(crept.any())
        style.note(self.figure, note)
        words = f"Triangles mark {counted(int((~crept).sum()), 'jump')}, and dots on the boundary"
        set_alternative(self.figure, f"{words} {counted(int(crept.sum()), 'creep')}.")


class CreepPlot(_OverTime):
    """The frequency of creeping among the passages in each stretch of time, and on each step."""

    def __init__(self) -> None:
        super().__init__("Creeping over time", "share that creeps, %")
        plot = self.figure
        self._seen = style.source("x", "y", "low", "high", "readout")
        self._exact = style.source("x", "y")
        own, quiet = {"color": style.CREEP, "source": self._seen}, {"tags": ["quiet"]}
        plot.segment("x", "low", "x", "high", line_width=1.5, **own, **quiet)
        exact = {"color": style.INK, "source": self._exact, "name": "exact creep"}
        plot.line("x", "y", line_width=1.4, **exact, **quiet)
        plot.scatter("x", "y", size=5, name="creep", **own)
        self._outlines = Outlines(plot, "creep")

    def forget(self) -> None:
        """Take note that the plot was emptied."""
        self._outlines.forget()

    def draw(self, law: Law, pins: Sequence[Law]) -> None:
        summary, sample, exact = law.summary, law.sampled("time"), law.expected("time")
        scale, steps = self._draw_time(summary), sample.steps
        crept, passed = (
            np.rint(np.append(_pairs(part[1:-1]), sample.on_steps) * summary.size)
            for part in (sample.creeps, sample.shares)
        )
        # The last stretch with passages may reach past the boundary's end.
        centres = np.minimum(_centres(sample), summary.boundary.zero_time - scale.origin)
        x, seen = np.append(centres, scale.place(steps)), np.flatnonzero(passed)
        low, high = wilson_interval(crept[seen], passed[seen])
        low[low.size - steps.size :] = 1
        if why_none_creep(summary.process, summary.boundary):
            high[:] = 0  # None can creep, however few passages a stretch has.
        y = crept[seen] / passed[seen]

        where = _stretches(sample) + [f"τ = {time}, {sample.atom}" for time in scale.words(steps)]
        expected = _frequencies(exact) if exact else {}
        texts = [
            f"{where[i]}: {crept[i]:,.0f} of {passed[i]:,.0f} creep, {share(y[k])}"
            + f"; 95% interval {share(low[k])} to {share(high[k])}" * (i < centres.size)
            + (f" (exact {share(expected[i])})" if i in expected else "")
            for k, i in enumerate(seen.tolist())
        ]
        columns = style.listed(x=x[seen], y=100 * y, low=100 * low, high=100 * high)
        style.renew(self._seen, columns | {"readout": texts})
        curve = _creep_line(exact) if exact else (x[:0], y[:0])
        style.renew(self._exact, style.listed(x=curve[0], y=curve[1]))
        self._outlines.draw([pin.best("time") for pin in pins], _creep_line)
        self._outlines.name_them(at_peak=False)
        style.span(self.figure.y_range, -3, 112 if pins else 103)
        remark = "; exact line" * bool(exact)
        if steps.size:
            remark = "; steps creep" if summary.process.parts.base else "; atoms creep"
        style.note(self.figure, f"95% intervals{remark}" if y.size else "no passage on this axis")
        words = f"From {y.min():.0%} to {y.max():.0%} of the passages creep." if y.size else ""
        set_alternative(self.figure, words)


def _afoot(scale: Scale, levels: np.ndarray) -> np.ndarray:
    """A path that has not moved is at 0, which a logarithmic axis shows at its foot."""
    return scale.place(np.where(levels == -np.inf, scale.axis.low, levels))


def _pairs(values: np.ndarray) -> np.ndarray:
    return values.reshape(-1, 2).sum(axis=1)


def _centres(margin: Margin) -> np.ndarray:
    ends = Scale.of(margin.axis).place(margin.edges[::2])
    return (ends[:-1] + ends[1:]) / 2


def _stretches(margin: Margin) -> list[str]:
    ends = Scale.of(margin.axis).words(margin.edges[::2])
    return [f"{ends[i]} < τ ≤ {ends[i + 1]}" for i in range(len(ends) - 1)]


def _frequencies(margin: Margin) -> dict[int, float]:
    """The share of the passages that creeps, for each stretch in which it can be told."""
    crept, passed = _pairs(margin.creeps[1:-1]), _pairs(margin.shares[1:-1])
    if margin.size:
        least = np.full(passed.size, 20 / margin.size)
    else:
        # What an atom leaves of its bin is known only to a share of the atom.
        stretches = (margin.axis.locate_exactly(margin.steps) - 1) // 2
        least = 1e-6 + 1e-3 * np.bincount(stretches, margin.on_steps, passed.size)
        least += RESOLVED * margin.error
    return {i: min(crept[i] / passed[i], 1.0) for i in np.flatnonzero(passed > least).tolist()}


def _creep_line(margin: Margin) -> Trace:
    found, where = _frequencies(margin), _stretches(margin)
    kind = "sampled" if margin.size else "exact"
    texts = [f"{where[i]}: {kind} {share(value)} creep" for i, value in found.items()]
    return Trace(_centres(margin)[list(found)], 100 * np.array(list(found.values())), texts)
