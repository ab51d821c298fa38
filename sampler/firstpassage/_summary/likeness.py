"""Telling `Curve`s apart by their values.

Their functions will not do: a pickled one is another object, two lambdas share a name, and one
function changes with the variables that it reads.
"""

from contextlib import suppress

import numpy as np

from .._boundaries import Boundary, Curve
from .._numerics.arrays import Floats
from .._process import Process

_OCTAVE = np.linspace(0.5, 1, 129)[1:]
_OCTAVES = 24
# Shares of b(0) that no one would choose for a plateau.
_SHARES = (np.arange(128) + 1 / np.e) / 128


def likeness(process: Process, boundary: Boundary, horizon: float) -> Floats | None:
    """A `Curve`'s levels at many times, and the times at which it reaches many levels."""
    if not isinstance(boundary, Curve):
        return None
    # P(τ > t) ≤ exp(1 − t·ψ(1/h)) under the highest level h.
    latest = 30 / float(process.laplace_exponent(1 / boundary.highest(horizon)))
    latest = min(latest, horizon) if boundary.rises else latest
    times = np.outer(latest * 2.0 ** np.arange(1 - _OCTAVES, 1), _OCTAVE)
    levels, reached = np.zeros(times.shape), np.zeros(_SHARES.size)
    # The function need not work at times that no path lives to see.
    with suppress(Exception):
        for row, octave in enumerate(times):
            levels[row], reached[:] = boundary.levels_at(octave), octave[-1]
    earlier = np.zeros(_SHARES.size)
    for _ in range(60):
        middle = (earlier + reached) / 2
        below = boundary.levels_at(middle) <= _SHARES * boundary.start
        earlier, reached = np.where(below, earlier, middle), np.where(below, middle, reached)
    return np.append(levels, reached)


def alike(first: Floats | None, second: Floats | None) -> bool:
    """Whether two likenesses differ by no more than two processors' rounding."""
    if first is None or second is None:
        return False
    return np.allclose(first, second, rtol=1e-10, atol=1e-14 * min(first[0], first[-1]))
