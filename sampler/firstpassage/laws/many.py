"""Evaluating a costly function at very many points."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline

from .._numerics.arrays import Floats
from .._numerics.checkpoint import rounds

_FEW = 256


def at_many(
    function: Callable[[Floats], Floats], x: Floats, relative: float, floor: float = 0.0
) -> Floats:
    """``function`` at each x, where it gets distinct points in increasing order.

    Beyond a few hundred points, it is called only until a spline predicts it within the accuracy.
    """
    points, places = np.unique(x, return_inverse=True)
    if points.size <= _FEW:
        return function(points)[places]
    values, exact = np.empty(points.size), np.zeros(points.size, bool)
    first = np.linspace(0, points.size - 1, 33).astype(np.intp)
    values[first], exact[first] = function(points[first]), True
    low, high = first[:-1], first[1:]
    for _ in rounds("interpolating a law", 200):
        low, high = low[high - low > 1], high[high - low > 1]
        if not low.size:
            break
        # The point next to the middle of the stretch is where a spline errs most.
        middle = np.searchsorted(points, (points[low] + points[high]) / 2).clip(low + 1, high - 1)
        predicted = CubicSpline(points[exact], values[exact])(points[middle])
        values[middle], exact[middle] = function(points[middle]), True
        good = np.abs(predicted - values[middle]) <= relative * np.maximum(values[middle], floor)
        share = (points[middle] - points[low]) / (points[high] - points[low])
        good &= np.abs(share - 0.5) < 0.3
        spline = CubicSpline(points[exact], values[exact])
        for start, stop in zip(low[good], high[good], strict=True):
            values[start:stop] = np.maximum(spline(points[start:stop]), 0.0)
        low, high = np.append(low[~good], middle[~good]), np.append(middle[~good], high[~good])
        low.sort()
        high.sort()
    return values[places]
