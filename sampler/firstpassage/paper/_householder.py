"""H-Alg: Householder's root-finding method of any order."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Floats, Indices
from .._numerics.checkpoint import rounds
from .._numerics.tally import NO_TALLY, Tally
from ._nr import check_precision


def householder(
    derivatives: Callable[[Floats, Indices], Sequence[Floats]],
    start: ArrayLike,
    precision: int = 53,
    *,
    noise: float = 0.0,
    tally: Tally = NO_TALLY,
) -> Floats:
    """H-Alg: the root in (0, 1) of an increasing function, from one starting point a lane.

    A step that leaves the bracket, or does not shrink, is replaced by bisection.

    Parameters
    ----------
    derivatives : callable
        ``derivatives(x, lanes)`` gives f, f′, …, f⁽ᵏ⁾ for the lanes listed. The order is k.
    precision : int
        The paper's N: stop at a step of 2^(−N).
    noise : float
        Also stop where abs(f) is at most this, the error in f itself.

    Examples
    --------
    >>> root = householder(lambda x, lanes: [x**2 - 0.25, 2 * x, 2 + 0 * x], [0.9])
    >>> float(root[0])
    0.5
    """
    x = np.array(_limits.Range(0.0, 1.0).check_all("start", start), ndmin=1)
    smallest = 2.0 ** -check_precision(precision)
    low, high, last = np.zeros(x.size), np.ones(x.size), np.full(x.size, 2.0)
    lanes = np.arange(x.size)
    for _ in rounds("H-Alg", 4000):
        if not lanes.size:
            break
        tally[lanes].add("Householder steps")
        here = x[lanes]
        values = derivatives(here, lanes)
        if np.isnan(values[0]).any():
            raise ValueError(
                f"f must be a number on (0, 1), got nan at {here[np.isnan(values[0])]}"
            )
        high[lanes] = np.where(values[0] > 0, here, high[lanes])
        low[lanes] = np.where(values[0] < 0, here, low[lanes])
        step = _step(values)
        safe = (low[lanes] <= here + step) & (here + step <= high[lanes])
        safe &= np.abs(step) <= last[lanes] / 2
        step = np.where(safe, step, (low[lanes] + high[lanes]) / 2 - here)
        step[np.abs(values[0]) <= noise] = 0.0
        x[lanes], last[lanes] = here + step, np.abs(step)
        lanes = lanes[np.abs(step) > smallest]
    return x


def _step(values: Sequence[Floats]) -> Floats:
    """k·(1/f)⁽ᵏ⁻¹⁾/(1/f)⁽ᵏ⁾, from the series of 1/f with the powers of f multiplied out."""
    f, series = values[0], [np.ones_like(values[0])]
    with np.errstate(all="ignore"):
        terms = [values[i] * f ** (i - 1) / math.factorial(i) for i in range(1, len(values))]
        for _ in terms:
            series.append(-np.sum([a * b for a, b in zip(terms, series[::-1], strict=False)], 0))
        return f * series[-2] / series[-1]
