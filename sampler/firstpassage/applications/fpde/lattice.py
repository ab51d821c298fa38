"""E φ(X) for a built-in motion, by the trapezoid rule on a randomly shifted lattice.

On a Gaussian the rule is exact to rounding for a smooth φ, and for exp(cZ) whatever c is. The
shift makes it unbiased for every other φ too, so the error that a step or a fast oscillation
leaves is noise, and is counted in the standard error.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Floats
from ..._numerics.checkpoint import checkpoint
from .survey import SCORES

_STEP = 0.75
#: The share of E|φ| below which the rule's error is not told from rounding.
RESOLUTION = 1e-8


@dataclass(frozen=True)
class Lattice:
    """A rule for the mean of a function of Z, with nearly all its nodes from low to high."""

    low: float = -7.0
    high: float = 7.0

    def covering(self, log_shares: Floats) -> Self:
        """Widened to where any column has a share of its mass, given a row for each of `SCORES`."""
        scores = SCORES[(log_shares > -30).any(axis=1)]
        low, high = scores.min(initial=0.0) - 0.5, scores.max(initial=0.0) + 0.5
        return type(self)(min(self.low, low), max(self.high, high))

    def mean(self, function: Callable[[Floats], Floats], size: int, rng: Generator) -> Floats:
        """``size`` independent estimates. The function is called on columns of values of Z."""
        total = np.zeros(())
        for scores, width in self._nodes(size, rng):
            checkpoint()
            total = total + function(scores) * (width * np.exp(-(scores**2) / 2))
        return total / math.sqrt(2 * math.pi)

    def _nodes(self, size: int, rng: Generator) -> Iterator[tuple[Floats, Floats | float]]:
        count = math.ceil((self.high - self.low) / _STEP)
        step, shift = (self.high - self.low) / count, rng.random((size, 1))
        excess = rng.standard_exponential((size, 1))
        for number in range(count):
            yield self.low + (number + shift) * step, step
        # One node in each tail, so that nothing is cut off.
        for end in (self.low, self.high):
            yield end + excess / end, np.exp(excess) / abs(end)
