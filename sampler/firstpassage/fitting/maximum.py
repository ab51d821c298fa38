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
from .model import ANGLE

Function = Callable[[Floats], float]
#: From a point to its value, and to a function that is smooth and right near it.
Surface = Callable[[Floats], tuple[float, Function]]

#: The longest step in each place of a point.
STRIDES = np.array([0.5, 0.35, 1.5, 0.5, 1.5])
# The step of a difference: this share of a standard error, and at most the share of a stride.
_SPAN = 0.01
# Bends under this are rounding errors.
_NOISE = 1e-10


class Maximum(NamedTuple):
    """Where an ascent ended."""

    point: Floats
    value: float
    #: Minus the Hessian, made positive. For the places that were held it is only a diagonal guess.
    information: Floats
    converged: bool


def maximise(
    surface: Surface, start: Maximum, free: list[int], gain: float, slack: float, most: int
) -> Maximum:
    """Climb in the ``free`` places, from a point with a guess of its information.

    It ends when less than ``gain`` is left, or after ``most`` steps. Values are trusted to within
    ``slack``.
    """
    point, information = start.point.copy(), np.diag(np.diag(start.information))
    value, nearby = surface(point)
    if not free or not value > -1e100:
        return Maximum(point, value, information, not free)
    # Each new α costs a table. With the angle first, only one of the directions changes it.
    free = sorted(free, key=lambda place: place != ANGLE)
    block = np.ix_(free, free)
    information[block], directions = start.information[block], np.zeros((len(free), point.size))
    for _ in range(most):
        directions[:, free] = _uncorrelated(information[block])
        directions *= _SPAN / np.maximum(_strides(directions), 1.0)[:, None]
        slopes, bends = _differences(nearby, point, value, directions)
        if not np.abs(bends).max() < 1e100:
            break
        curvatures, axes = np.linalg.eigh(-bends)
        noise = _NOISE + 1e-14 * abs(value)
        kept = np.maximum(np.abs(curvatures), noise)
        root = np.linalg.solve(directions[:, free], axes * np.sqrt(kept))
        if not np.abs(root).max() < 1e100:
            break
        information[block] = root @ root.T
        move = axes @ (slopes @ axes / kept)
        expected, is_peak = slopes @ move / 2, curvatures[0] > -10 * noise
        if not is_peak and expected < 0.1:
            # At a fold the slope vanishes by symmetry, even where the likelihood dips.
            move += axes[:, 0] * np.copysign(kept[0] ** -0.5, slopes @ axes[:, 0])
        step = move @ directions
        # The differences must have been about the right size, for their verdict to count.
        trusted = kept.max() < 100 * _SPAN**2
        if is_peak and trusted and expected < gain and _strides(step) < 0.5:
            point += step * (curvatures[0] > 1e4 * noise)
            return Maximum(point, value + expected, information, True)
        allowed = slack * (is_peak and expected < 10 * slack)
        higher = _along(surface, point, value, step / max(_strides(step), 1.0), expected, allowed)
        if higher is not None:
            stalled = not is_peak and higher[1] - value < 1e-5
            point, value, nearby = higher
        # Beside a fold the likelihood may be too flat for its bend to be told.
        if trusted and (higher is None or (stalled and expected < 1e-3)):
            return Maximum(point, value, information, expected < max(1e-3, slack, gain))
    return Maximum(point, value, information, False)


def _strides(steps: Floats) -> Floats:
    return np.abs(steps / STRIDES).max(axis=-1)


def _uncorrelated(information: Floats) -> Floats:
    """Steps of one standard error, each of which leaves the places before its own alone."""
    scale = np.sqrt(np.diag(information))
    scaled = information / np.outer(scale, scale) + 1e-13 * np.eye(scale.size)
    return np.linalg.inv(np.linalg.cholesky(scaled[::-1, ::-1]))[::-1, ::-1] / scale


def _differences(
    function: Function, point: Floats, value: float, steps: Floats
) -> tuple[Floats, Floats]:
    """The gradient and the Hessian, with the steps as a basis."""
    checkpoint()
    up, down = np.array([[function(point + sign * step) for step in steps] for sign in (1, -1)])
    with np.errstate(invalid="ignore"):
        bends = np.diag(up + down - 2 * value)
        for i, j in combinations(range(len(steps)), 2):
            both = function(point + steps[i] + steps[j])
            bends[i, j] = bends[j, i] = both - up[i] - up[j] + value
        return (up - down) / 2, bends


def _along(
    surface: Surface, point: Floats, value: float, step: Floats, expected: float, slack: float
) -> tuple[Floats, float, Function] | None:
    """A higher point along a step, if there is one. The whole step may lose the ``slack``."""
    for length in 0.4 ** np.arange(12):
        found, nearby = surface(point + length * step)
        if found > value - slack * (length == 1):
            break
    else:
        return None
    # On the wall of an exponential, Newton's steps are far too short.
    while length >= 1 and expected > 10 and found - value > 1.1 * expected:
        if (
            _strides(2 * length * step) > 1
            or not (further := surface(point + 2 * length * step))[0] > found
        ):
            break
        length, (found, nearby) = 2 * length, further
    return point + length * step, found, nearby
