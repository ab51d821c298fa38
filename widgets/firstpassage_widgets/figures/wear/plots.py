"""The plots of the view "Your data": the readings, the lifetime and the residuals."""

import re
from typing import NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage.typing import Floats

from ... import style
from ...numerals import plain
from ...wear_report import SHARES
from ..key import key
from .source import Source
from .study import CURVE, NAMED, Outlook, example

_MOST_PATHS, _MOST_POINTS = 100, 4000
_LIFETIME = "Lifetime of a new unit"


def axis_label(name: str) -> str:
    """A user's words, short enough for an axis. Bokeh would typeset what looks like TeX."""
    short = name if len(name) <= 26 else name[:25] + "…"
    return re.sub(r"(?<=\$)(?=\$)|(?<=\\)(?=[(\[])", "\u200b", short)


def _evenly(count: int, most: int) -> np.ndarray:
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


class Fan(NamedTuple):
    """The ages by which 5%, 50% and 95% of new units reach each of some levels."""

    levels: Floats
    ages: Floats

    @classmethod
    def of(cls, fit: fp.Fit, far: float) -> "Fan":
        """From a new unit's level to a ``far`` one."""
        age, level = fit.start[:2]
        # It runs off the plot, or its end would look like a plateau.
        levels = level + 1.12 * (far - level) * np.linspace(0, 1, 15) ** 1.5
        return cls(levels, np.vstack([[age] * 3, fit.lives(levels[1:], [0.05, 0.5, 0.95])]))


class PathsPlot:
    """The readings of each unit, over the fitted fan, and the threshold with its handle."""

    def __init__(self) -> None:
        plot = self.figure = style.chart("Readings and the fitted fan", "time", "wear")
        self._fan, self._paths = style.source("y", "x1", "x", "x2"), style.source("t", "s", "label")
        self.line, self._dots = style.source("x", "y"), style.source("t", "s")
        fan = plot.harea("x1", "x2", "y", color=style.SKY, alpha=0.3, source=self._fan)
        look = {"color": style.INK, "alpha": 0.5, "tags": [{"labels": "label"}]}
        paths = plot.multi_line("t", "s", source=self._paths, name="readings", **look)
        plot.scatter(
            "t", "s", size=3, color=style.INK, alpha=0.5, source=self._dots, tags=["quiet"]
        )
        median = plot.line("x", "y", color=style.JUMP, line_width=2.5, source=self._fan)
        look = {"color": style.CREEP, "source": self.line}
        plot.hspan("y", line_width=2, tags=[{"label": "threshold"}], name="threshold", **look)
        plot.scatter(
            "x", "y", size=17, line_width=3, fill_color="#FFF", tags=["quiet", "hint"], **look
        )
        self._key = key(plot, {"units": paths, "median": median, "90% of units": fan})

    def draw_readings(self, source: Source) -> None:
        data = source.data
        units = _evenly(len(data.units), _MOST_PATHS)
        ends = zip(data.firsts[units], data.lasts[units], strict=True)
        kept = [a + _evenly(b - a + 1, _MOST_POINTS // units.size) for a, b in ends]
        self._paths.data = {
            "t": [data.time[places].tolist() for places in kept],
            "s": [data.value[places].tolist() for places in kept],
            "label": [f"unit {data.units[unit]}" for unit in units],
        }
        dots = np.concatenate(kept)
        self._dots.data = {"t": data.time[dots], "s": data.value[dots]}
        self.figure.xaxis.axis_label = axis_label(data.time_name)
        self.figure.yaxis.axis_label = axis_label(data.value_name)
        some = f"{units.size} of {len(data.units):,} units" * (units.size < len(data.units))
        some = "example lasers" if source is example().source else some
        style.note(self.figure, f"{some}{'; ' * bool(some)}drag the ring to set the threshold")

    def frame(self, source: Source, threshold: float, outlook: Outlook | None = None) -> None:
        """Fit the axes to the readings, the threshold and a life, and put the line in its place."""
        data, far = source.data, far_level(source, threshold)
        first, level = (data.time.min(), far) if outlook is None else outlook.fit.start[:2]
        latest, levels = outlook.late if outlook else 0.0, (far, level, threshold)
        low, high = min(data.value.min(), *levels), max(data.value.max(), *levels)
        margin = 0.05 * (high - low or 1.0)
        style.span(self.figure.y_range, low - margin, high + margin)
        length = max(1.03 * (data.time.max() - first), min(latest - first, 1e300)) or 1.0
        style.span(self.figure.x_range, first - length / 100, first + length)
        style.renew(self.line, {"x": [first + 0.1 * length], "y": [threshold]})

    def draw_fan(self, fan: Fan | None) -> None:
        for item in self._key.items[1:]:
            item.visible = fan is not None
        fan = fan or Fan(np.empty(0), np.empty((0, 3)))
        early, median, late = fan.ages.T
        style.renew(self._fan, style.listed(y=fan.levels, x1=early, x=median, x2=late))


def far_level(source: Source, threshold: float) -> float:
    """The level at the far end of the plot, which leaves room to drag the threshold."""
    room = source.sign * (threshold - source.start)
    return source.start + source.sign * style.round_up(max(1.15 * room, source.reach))


class LifePlot:
    """The share of new units that have failed by each age, with its band and the named lives."""

    def __init__(self) -> None:
        plot = self.figure = style.chart(_LIFETIME, "time", "failed (%)")
        self._curve, self._band = style.source("t", "p"), style.source("t", "low", "high")
        self._lives = style.source("t", "p", "label", "readout")
        band = plot.varea("t", "low", "high", color=style.SKY, alpha=0.35, source=self._band)
        look = {"color": style.JUMP, "line_width": 2.5}
        curve = plot.line("t", "p", source=self._curve, name="lifetime", **look)
        plot.scatter("t", "p", size=9, color=style.CREEP, source=self._lives)
        look = {"text_font_size": "12px", "text_color": style.INK, "text_align": "right"}
        plot.text("t", "p", "label", x_offset=-6, y_offset=-3, source=self._lives, **look)
        style.span(plot.y_range, -3, 102)
        key(plot, {"fitted": curve, "95% confidence band": band})

    def draw(self, outlook: Outlook) -> None:
        data, lives, percents = outlook.fit.data, outlook.lives, 100 * CURVE
        # The axis does not wait for the band, or it would jump when that comes.
        ages = outlook.ages
        style.span(self.figure.x_range, ages[0] - (ages[-1] - ages[0]) / 12, ages[-1])
        low, high = np.empty((2, 0)) if outlook.band is None else 100 * outlook.band
        band = {"t": ages[: low.size], "low": low, "high": high}
        style.renew(self._curve, style.listed(t=lives, p=percents))
        style.renew(self._band, style.listed(**band))
        named = list(zip(SHARES, lives[NAMED].tolist(), strict=True))
        words = {
            "label": [f"{share:.0%}" for share, _ in named],
            "readout": [f"{share:.0%} life: {plain(t, 4)} {data.time_unit}" for share, t in named],
        }
        style.renew(self._lives, style.listed(t=lives[NAMED], p=percents[NAMED]) | words)
        self.figure.xaxis.axis_label = axis_label(data.time_name)
        self.figure.title.text = "Age at failure" if outlook.fit.start.age else _LIFETIME
        style.note(self.figure, outlook.fit.name)


class ResidualPlot:
    """The normal score of each increment against its age, and the band that should hold 95%."""

    def __init__(self) -> None:
        plot = self.figure = style.chart("Residuals", "time", "normal score")
        self._points, self._lines = style.source("t", "z", "readout"), style.source("y")
        plot.hspan("y", color=style.MUTED, line_dash="dashed", source=self._lines, tags=["quiet"])
        look = {"size": 5, "color": style.JUMP, "alpha": 0.55}
        plot.scatter("t", "z", source=self._points, name="residuals", **look)

    def draw(self, fit: fp.Fit) -> None:
        data, (unit, ages, scores) = fit.data, fit.residuals
        # The worst are always among those shown.
        kept = np.union1d(_evenly(ages.size, 1500), np.argsort(np.abs(scores))[-20:])
        top = float(np.clip(1.1 * np.abs(scores).max(), 3.0, 8.0))
        rows = zip(unit[kept], ages[kept], scores[kept], strict=True)
        self._points.data = {
            "t": ages[kept],
            "z": scores[kept].clip(-0.97 * top, 0.97 * top),
            "readout": [f"unit {data.units[u]} at {plain(t, 4)}: {plain(z)}" for u, t, z in rows],
        }
        self._lines.data = {"y": [-1.96, 1.96]}
        first, length = data.time.min(), np.ptp(data.time)
        style.span(self.figure.x_range, first, first + 1.03 * length)
        style.span(self.figure.y_range, -top, top)
        self.figure.xaxis.axis_label = axis_label(data.time_name)
        inside = np.mean(np.abs(scores) < 1.96)
        style.note(self.figure, f"{inside:.0%} lie between the lines, and 95% should")
