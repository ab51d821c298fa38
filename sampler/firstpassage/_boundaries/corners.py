"""Finding the corners and steps of a function that can only be called."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from .._numerics.arrays import EPSILON, Flags, Floats
from .._numerics.checkpoint import rounds

Function = Callable[[Floats], Floats]

# The nodes include both ends, so a step anywhere in a piece shows in the last coefficients.
_NODES = chebyshev.chebpts2(9)
_LAST_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, 8))[-3:].T
_MOST_PIECES = 2**15


def smooth_pieces(function: Function, edges: Floats, tolerance: float, noise: float) -> Floats:
    """The ends of few pieces, on each of which a polynomial fits within a relative tolerance.

    They span ``edges``, and a step gets a piece a few hundred floats wide. The result is empty if
    the function is too rough. Errors under ``noise`` never count.
    """

    def fits(low: Floats, high: Floats) -> Flags:
        t = low[:, None] + (high - low)[:, None] * (_NODES + 1) / 2
        t[:, -1] = high
        values = function(t)
        top, fall = values.max(axis=1), np.ptp(values, axis=1)
        rounding = noise + 16 * EPSILON * fall * (high / (high - low))
        error = np.abs((values - top[:, None]) @ _LAST_COEFFICIENTS).sum(axis=1)
        return np.asarray(error <= tolerance * top + rounding)

    found, low, high = [edges], edges[:-1], edges[1:]
    for _ in rounds("looking for corners", 100):
        rough = ~fits(low, high)
        if not rough.any():
            break
        if rough.sum() > _MOST_PIECES:
            return np.empty(0)
        middle = (low[rough] + high[rough]) / 2
        found.append(middle)
        low, high = np.append(low[rough], middle), np.append(middle, high[rough])
    return _merged(np.unique(np.concatenate(found)), fits)


def _merged(edges: Floats, fits: Callable[[Floats, Floats], Flags]) -> Floats:
    """Drop each edge that its two pieces can do without: halving leaves dozens at every corner."""
    untried = np.ones(edges.size, bool)
    for turn in rounds("joining smooth pieces", 1000):
        untried[[0, -1]] = False
        if not untried.any():
            break
        # Neighbours are never tried together.
        tried = np.flatnonzero(untried & (np.arange(edges.size) % 2 == turn % 2))
        spare = tried[fits(edges[tried - 1], edges[tried + 1])]
        untried[tried] = False
        untried[spare - 1] = untried[spare + 1] = True
        edges, untried = np.delete(edges, spare), np.delete(untried, spare)
    return edges


def step_between(function: Function, low: Floats, high: Floats) -> Floats:
    """The time of the step in each narrow interval.

    It is the first float with the new level, unless the one before is a round number: both
    ``t < 1`` and ``t <= 1`` mean a step at 1.
    """
    old, new = function(low), function(high)
    half_way, up = (old + new) / 2, new > old
    # Positive floats are ordered like their bits.
    before, after = low.view(np.int64), high.view(np.int64)
    for _ in range(int((after - before).max(initial=0)).bit_length()):
        middle = before + (after - before) // 2
        past = (function(middle.view(float)) < half_way) != up
        before, after = np.where(past, before, middle), np.where(past, middle, after)
    times, places = np.unique(after.view(float), return_inverse=True)
    earlier = np.nextafter(times, 0)
    is_round = [float(f"{t:.12g}") == t for t in earlier.tolist()]
    return np.where(is_round, earlier, times)[places]
