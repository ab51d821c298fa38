"""Newton's ascent, with differences that are scaled to the standard errors.

SciPy's optimisers take fixed steps for their differences, and give no Hessian to build intervals
on. They also cannot keep the quadrature's nodes still while they differentiate.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats
from .._numerics.checkpoint import checkpoint

#: From a point to its value, and to a function that is smooth and right near it.
Surface = Callable[[Floats], tuple[float, Callable[[Floats], float]]]

_MOST_ROUNDS = 100
# The step of a difference: this share of a standard error, and at most the share of a stride.
_SPAN = 0.01
#: The longest step in each place of a point.
STRIDES = np.array([0.5, 0.35, 1.5, 0.5, 1.5])


class Maximum(NamedTuple):
    """Where an ascent ended."""

    point: Floats
    value: float
    #: Minus the Hessian, made positive. Its rows for the places that were held are the identity's.
    information: Floats
    converged: bool


def maximise(
    surface: Surface, start: Maximum, free: list[int], gain: float = 1e-7, slack: float = 0.0
) -> Maximum:
    """Climb in the ``free`` places, from a point with a guess of its information.

    It ends when less than ``gain`` is left. Values are trusted to within ``slack``.
    """
    point, information = start.point.copy(), np.diag(np.diag(start.information))
    value, nearby = surface(point)
    if not free or not value > -1e250:
        return Maximum(point, value, information, value > -1e250)
    block, strides = np.ix_(free, free), STRIDES[free]
    for _ in range(_MOST_ROUNDS):
        spans = _SPAN * np.minimum(np.diag(information)[free] ** -0.5, strides)
        slopes, bends = _differences(nearby, point, value, free, spans)
        if not np.isfinite(bends).all():
            break
        curvatures, axes = np.linalg.eigh(-bends)
        # Bends under this are rounding errors.
        noise = 1e-10 + 1e-14 * abs(value)
        kept = np.maximum(np.abs(curvatures), noise)
        information[block] = (axes * kept) @ axes.T / np.outer(spans, spans)
        step = axes @ (slopes @ axes / kept)
        expected, is_peak = slopes @ step / 2, curvatures[0] > -10 * noise
        if not is_peak and expected < 0.1:
            # At a fold the slope vanishes by symmetry, even where the likelihood dips.
            step += axes[:, 0] * np.copysign(kept[0] ** -0.5, slopes @ axes[:, 0])
        step *= spans / max(np.abs(step * spans / strides).max(), 1.0)
        # The differences must have been about the right size, for their verdict to count.
        trusted = np.diag(-bends).max() < 100 * _SPAN**2
        if is_peak and trusted and expected < gain and np.abs(step / spans).max() < 0.5 / _SPAN:
            point[free] += step * (curvatures[0] > 1e4 * noise)
            return Maximum(point, value + expected, information, True)
        for length in 0.4 ** np.arange(12):
            trial = point.copy()
            trial[free] += length * step
            found, around = surface(trial)
            if found > value - slack * (is_peak and length == 1 and expected < 10 * slack):
                point, value, nearby = trial, found, around
                break
        else:
            if trusted:
                return Maximum(point, value, information, expected < max(1e-3, slack))
    return Maximum(point, value, information, False)


def _differences(
    function: Callable[[Floats], float], point: Floats, value: float, free: list[int], spans: Floats
) -> tuple[Floats, Floats]:
    """The gradient and the Hessian, with the spans as units."""
    checkpoint()
    steps = np.zeros((len(free), point.size))
    steps[range(len(free)), free] = spans
    up, down = np.array([[function(point + sign * step) for step in steps] for sign in (1, -1)])
    with np.errstate(invalid="ignore"):
        bends = np.diag(up + down - 2 * value)
        for i, j in combinations(range(len(free)), 2):
            bends[i, j] = bends[j, i] = (
                function(point + steps[i] + steps[j]) - up[i] - up[j] + value
            )
        return (up - down) / 2, bends
