"""Choosing tilts by Chernoff's bound, and sharing a few of them among many points.

Ruin from the capital u by the horizon T has a probability of at most exp(−r·u + T·κ(r)⁺), for every
tilt r. The best is Lundberg's R while T is at least the typical time of ruin, u/κ′(R), and before
that the r with κ′(r) = u/T.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._numerics.arrays import Floats, Indices, exp
from ..._numerics.checkpoint import rounds
from .surplus import Surplus

#: A probability whose bound has a logarithm under this rounds to 0.
LOG_UNDERFLOW = -746.0
#: A shared tilt's bound is within e to this power of the best, and so is that of the variance.
SLACK = 1.5
_STEPS = np.arange(-20.0, 14.0, 0.08)


class Tilt(NamedTuple):
    """A tilt r, and κ(r)."""

    size: Any
    growth: Any

    def log_bound(self, capital: Any, horizon: Any) -> Floats:
        """The logarithm of Chernoff's bound."""
        with np.errstate(over="ignore"):
            gain = np.where(self.growth > 0, horizon, 0.0) * self.growth
        return gain - self.size * capital


class Tilts:
    """The tilts worth trying: from Lundberg's up to ``largest``, which itself is allowed."""

    def __init__(self, surplus: Surplus, largest: float, horizons: Floats) -> None:
        least = min(surplus.adjustment, largest)
        sizes, growths = np.array([least]), np.zeros(1)
        if least:
            growths = np.minimum(surplus.growth(sizes), 0.0)
        if least < largest and (horizons < np.inf).any():
            if largest < math.inf:
                sizes = least + (largest - least) / (1 + exp(-_STEPS))
            else:
                # Only bounded claims have no limit, and the bound is at least this scale.
                scale = float(surplus.jumps.cumulant(2) / surplus.jumps.cumulant(3))
                sizes = least + scale * exp(_STEPS[_STEPS < 5.5])
            sizes = np.unique(sizes[sizes > least])
            stronger = surplus.growth(sizes)
            useful = (stronger > 0) & (stronger < 1e200)
            sizes, growths = np.append(least, sizes[useful]), np.append(growths, stronger[useful])
        self._sizes, self._growths = sizes, growths

    def _at(self, index: Any) -> Tilt:
        return Tilt(self._sizes[index], self._growths[index])

    def _best(self, capital: Floats, horizon: Floats) -> Indices:
        slopes = np.maximum.accumulate(np.diff(self._growths.clip(0.0)) / np.diff(self._sizes))
        with np.errstate(over="ignore"):
            return np.searchsorted(slopes, capital / horizon)

    def best(self, capital: float, horizon: float) -> Tilt:
        """The tilt with the least bound."""
        index = self._best(np.array([capital]), np.array([horizon]))[0]
        return Tilt(*map(float, self._at(index)))

    def groups(self, capital: Floats, horizon: Floats) -> list[tuple[Tilt, Indices]]:
        """A few tilts, and the points that each serves. Those that round to 0 are left out."""
        best = self._best(capital, horizon)
        bounds = self._at(best).log_bound(capital, horizon)
        left = np.flatnonzero(bounds > LOG_UNDERFLOW)
        left, groups = left[np.argsort(best[left], kind="stable")], []
        for _ in rounds("sharing tilts", capital.size + 1):
            if not left.size:
                break
            # Of the tilts that suit the mildest points, the strongest serves the most others.
            mildest = left[best[left] == best[left[0]]]
            first = mildest[horizon[mildest].argmax()]
            choices = np.arange(best[first], best[left[-1]] + 1)
            suits = self._at(choices).log_bound(capital[first], horizon[first])
            tilt = self._at(choices[suits <= bounds[first] + SLACK][-1])
            served = tilt.log_bound(capital[left], horizon[left]) <= bounds[left] + SLACK
            groups.append((Tilt(*map(float, tilt)), left[served]))
            left = left[~served]
        return groups
