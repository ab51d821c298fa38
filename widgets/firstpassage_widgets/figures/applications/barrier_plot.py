"""A plot of the Barrier options view: an estimate against the spot, for three maturities."""

import numpy as np

import firstpassage as fp
from firstpassage.typing import Floats

from ... import style
from ...numerals import plain
from ..key import key, relabel
from .estimates import Band, band_note, band_of, readouts

_LOOKS = ((style.JUMP, "solid"), (style.GREEN, "dashed"), (style.CREEP, "dotdash"))


class SpotPlot:
    """Curves in their bands, the barrier, and a dot at the chosen spot."""

    def __init__(self, title: str, y_label: str, top: float | None = None) -> None:
        plot = self.figure = style.chart(title, "spot R₀", y_label)
        self._top, self._bands = top, [Band(plot, *look) for look in _LOOKS]
        self._bound, self._rule, self._dot = (style.source("x", "y") for _ in range(3))
        for helper in (
            plot.line("x", "y", color=style.INK, line_dash="dotted", source=self._bound),
            plot.line("x", "y", color="#9AA4B0", line_width=2, source=self._rule),
            plot.scatter("x", "y", color=style.INK, size=8, source=self._dot),
        ):
            helper.tags = ["quiet"]
        self._key = key(plot, {str(row): band.line for row, band in enumerate(self._bands)})

    def draw(
        self, estimate: fp.Estimate, days: list[float], spots: Floats, spot: float, barrier: float
    ) -> None:
        plot, value, (low, high) = self.figure, estimate.value, band_of(estimate)
        # Where no path paid, the maturities have much the same bound, and would fill in one slab.
        unpaid = (value == 0) & ~estimate.reliable
        bound = np.where(unpaid, high, 0.0).max(axis=0)
        self._bound.data = {"x": spots, "y": np.where(bound > 0, bound, np.nan)}
        labels = [f"{plain(each, 6)} day{'s' * (each != 1)}" for each in days]
        relabel(self._key, labels)
        for row, (band, label) in enumerate(zip(self._bands, labels, strict=True)):
            words = readouts([f"spot {plain(x, 6)}, {label}" for x in spots], estimate, row)
            band.draw(spots, value[row], low[row], np.where(unpaid, 0.0, high)[row], words)

        nothing = unpaid.any() and not value.any()
        top = self._top if self._top and not nothing else style.round_up(1.05 * high.max())
        self._rule.data = {"x": [barrier, barrier], "y": [0, top]}
        self._dot.data = {"x": [spot], "y": value[-1, spots == spot][:1].tolist()}
        left, right = spots.min(), spots.max()
        margin = (right - left) / 80
        style.span(plot.x_range, left - margin, right + margin)
        in_sight = left - margin < barrier < right + margin
        plot.xaxis.axis_label = "spot R₀" + " (grey line: the barrier)" * bool(in_sight)
        # A little room under 0, or a curve of zeros would hide behind the axis.
        style.span(plot.y_range, -top / 80, top * 1.01)
        style.note(plot, "none seen; dotted: 95% upper bound" if nothing else band_note(estimate))
        ends = " and ".join(f"{plain(value[-1, i])} at spot {plain(spots[i], 5)}" for i in (0, -1))
        plot.tags = [{"alt": f"Curves for {', '.join(labels)}. The last is {ends}."}]
