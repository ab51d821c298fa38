"""A plot of the Barrier options view: an estimate against the spot, for three maturities."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from bokeh.models import ColumnDataSource

import firstpassage as fp
from firstpassage.typing import Floats

from ... import style
from ...numerals import counted, plain
from ..key import key, relabel
from .estimates import Band, band_note, band_of, readouts

_LOOKS = ((style.JUMP, "solid"), (style.GREEN, "dashed"), (style.CREEP, "dotdash"))
_DATED = "#7A3E9D"
_RULES = "", " (grey line: the barrier)", " (grey lines: the barriers)"


class Dated(NamedTuple):
    """An estimate for each spot, at one maturity, with the barriers watched on so many dates."""

    estimate: fp.Estimate
    dates: int


class SpotPlot:
    """Curves in their bands, the barriers, and a dot at the chosen spot."""

    def __init__(self, title: str, y_label: str, top: float | None = None) -> None:
        plot = self.figure = style.chart(title, "spot R₀", y_label)
        self._top, self._bands = top, [Band(plot, *look) for look in _LOOKS]
        self._dated = Band(plot, _DATED, "dotted")
        self._bound, self._rule, self._dot = (style.source("x", "y") for _ in range(3))
        for helper in (
            plot.line("x", "y", color=style.INK, line_dash="dotted", source=self._bound),
            plot.line("x", "y", color="#9AA4B0", line_width=2, source=self._rule),
            plot.scatter("x", "y", color=style.INK, size=8, source=self._dot),
        ):
            helper.tags = ["quiet"]
        lines = (band.line for band in (*self._bands, self._dated))
        self._key = key(plot, {str(row): line for row, line in enumerate(lines)})
        for item in self._key.items:
            item.visible = False

    def draw(
        self,
        estimate: fp.Estimate,
        days: list[float],
        spots: Floats,
        spot: float,
        barriers: Collection[float],
        dated: Dated | None = None,
    ) -> None:
        """``dated`` is the last curve again, with the barriers watched only on some dates."""
        plot, value, (low, high) = self.figure, estimate.value, band_of(estimate)
        # Where no path paid, the maturities have much the same bound, and would fill in one slab.
        unpaid = (value == 0) & ~estimate.reliable
        bound = np.where(unpaid, high, 0.0).max(axis=0)
        self._bound.data = {"x": spots, "y": np.where(bound > 0, bound, np.nan)}
        labels = [f"{plain(each, 6)} day{'s' * (each != 1)}" for each in days]
        for item in self._key.items:
            item.visible = item is not self._key.items[-1] or dated is not None
        self._key.ncols = 2 if dated else "auto"
        relabel(self._key, [*labels, f"on {counted(dated.dates, 'date')}" if dated else ""])
        for row, (band, label) in enumerate(zip(self._bands, labels, strict=True)):
            words = readouts([f"spot {plain(x, 6)}, {label}" for x in spots], estimate, row)
            band.draw(spots, value[row], low[row], np.where(unpaid, 0.0, high)[row], words)

        nothing = unpaid.any() and not value.any()
        highest = max(high.max(), self._draw_dated(dated, spots, labels[-1]))
        top = self._top if self._top and not nothing else style.round_up(1.05 * highest)
        self._rule.data = {
            "x": np.repeat(list(barriers), 3),
            "y": np.tile([0, top, np.nan], len(barriers)),
        }
        self._dot.data = {"x": [spot], "y": value[-1, spots == spot][:1].tolist()}
        left, right = spots.min(), spots.max()
        margin = (right - left) / 80
        style.span(plot.x_range, left - margin, right + margin)
        in_sight = sum(left - margin < barrier < right + margin for barrier in barriers)
        plot.xaxis.axis_label = "spot R₀" + _RULES[in_sight]
        # A little room under 0, or a curve of zeros would hide behind the axis.
        style.span(plot.y_range, -top / 80, top * 1.01)
        style.note(plot, "none seen; dotted: 95% upper bound" if nothing else band_note(estimate))
        ends = " and ".join(f"{plain(value[-1, i])} at spot {plain(spots[i], 5)}" for i in (0, -1))
        plot.tags = [{"alt": f"Curves for {', '.join(labels)}. The last is {ends}."}]

    def clear(self) -> None:
        """Show nothing, while the estimate is on its way."""
        style.note(self.figure, "")
        for renderer in self.figure.renderers:
            _empty(renderer.data_source)

    def _draw_dated(self, dated: Dated | None, spots: Floats, maturity: str) -> float:
        """Draw that curve, or none, and return the top of its band."""
        if dated is None:
            _empty(self._dated.source)
            return 0.0
        estimate, (low, high) = dated.estimate, band_of(dated.estimate)
        high = np.where((estimate.value == 0) & ~estimate.reliable, 0.0, high)
        when = f"{maturity} on {counted(dated.dates, 'date')}"
        words = readouts([f"spot {plain(x, 6)}, {when}" for x in spots], estimate, ...)
        self._dated.draw(spots, estimate.value, low, high, words)
        return float(high.max())


def _empty(source: ColumnDataSource) -> None:
    if len(source.data["x"]):
        source.data = {column: [] for column in source.data}
