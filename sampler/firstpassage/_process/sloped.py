"""The tilt of a histogram, a uniform law or a truncated exponential, which SciPy lacks."""

import math
from typing import Any

import numpy as np
from scipy import special, stats

from .._numerics.arrays import Floats, log, log_sum


class SlopedHistogram(stats.rv_continuous):
    """Bins with given chances, in each of which the density is a multiple of e^(slope·x)."""

    def __init__(self, edges: Floats, chances: Floats, slope: float, **options: Any) -> None:
        # SciPy's histogram has this name for its edges, where quadrature looks for kinks.
        self._hbins, self.chances, self.slope = edges, chances, slope
        self._below = np.append(0.0, chances.cumsum())
        self._above = np.append(chances[::-1].cumsum()[::-1], 0.0)
        super().__init__(**options | {"a": edges[0], "b": edges[-1]})

    def _updated_ctor_param(self) -> dict[str, Any]:
        own = {"edges": self._hbins, "chances": self.chances, "slope": self.slope}
        return super()._updated_ctor_param() | own

    def _bin(self, x: Floats) -> tuple[Any, Floats, Floats]:
        """The bin of x, and the distances to its two edges."""
        index = np.searchsorted(self._hbins[1:-1], x, side="right")
        return index, x - self._hbins[index], self._hbins[index + 1] - x

    def _pdf(self, x: Floats) -> Floats:
        index, before, after = self._bin(x)
        return self.chances[index] * np.exp(
            self.slope * before - _log_area(self.slope, before + after)
        )

    def _cdf(self, x: Floats) -> Floats:
        index, before, after = self._bin(x)
        return self._below[index] + self.chances[index] * _share(self.slope, before, after)

    def _sf(self, x: Floats) -> Floats:
        index, before, after = self._bin(x)
        return self._above[index + 1] + self.chances[index] * _share(-self.slope, after, before)

    def _ppf(self, p: Floats) -> Floats:
        index = np.searchsorted(self._below[1:-1], p * self._below[-1], side="right")
        share = np.clip((p * self._below[-1] - self._below[index]) / self.chances[index], 0.0, 1.0)
        left, right = self._hbins[index], self._hbins[index + 1]
        # Measured from the dense end of the bin, nothing overflows.
        start, share = (right, 1 - share) if self.slope > 0 else (left, share)
        with np.errstate(divide="ignore"):
            fall = np.log1p(share * np.expm1(-abs(self.slope) * (right - left)))
        return np.clip(start + fall / self.slope, left, right)


def _log_area(slope: float, width: Floats) -> Floats:
    """log ∫ e^(slope·x) from 0 to the width."""
    return log(width * special.exprel(-abs(slope) * width)) + max(slope, 0.0) * width


def _share(slope: float, before: Floats, after: Floats) -> Floats:
    return np.exp(_log_area(slope, before) - _log_area(slope, before + after))


def tilted_steps(edges: Floats, chances: Floats, slope: float, r: float) -> tuple[float, Any]:
    """E e^(rJ) and the tilted law, which is one of SciPy's own where there is one."""
    first, last = np.flatnonzero(chances)[[0, -1]]
    edges, chances = edges[first : last + 2], chances[first : last + 1]
    widths, tilted = np.diff(edges), slope + r
    logs = log(chances) + r * edges[:-1] + _log_area(tilted, widths) - _log_area(slope, widths)
    log_mean = float(log_sum(logs))
    chances = np.exp(logs - log_mean)
    if not tilted:
        law = stats.rv_histogram((chances, edges), density=False)()
    elif tilted < 0 and widths.size == 1:
        law = stats.truncexpon(float(-tilted * widths[0]), loc=float(edges[0]), scale=-1 / tilted)
    else:
        law = SlopedHistogram(edges, chances, tilted)()
    return math.exp(log_mean), law
