"""1 − E e^(−zJ) at complex z for a law with no closed form: by polynomial pieces, or by atoms."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from .._numerics.arrays import EPSILON, Complexes, Floats
from .._numerics.checkpoint import checkpoint
from .pieces import DEGREE, NODES, TO_SERIES, Pieces

_TOLERANCE = 1e-13
# A law whose own figures are noisier than the tolerance settles for this.
_NOISE = 2e-11
# Mass below e^(−this) is left out.
_DEPTH = 42.0
_MOST_PANELS, _MOST_HALVINGS = 3000, 60
_CELLS = 2**16


def fit(log_sf: Callable[[Floats], Floats], edges: Floats, tilt: float) -> Pieces | None:
    """Pieces that follow a survival function between the edges, or None if it is too rough.

    The error is small even when weighted by e^(rx), for every r up to the tilt. A survival function
    only falls, so unlike a density it can hide no spike between two nodes.
    """
    weighted = log_sf(edges) + tilt * edges
    # A panel is weighed only against those before it, which a smaller r favours still more.
    tops = np.maximum.accumulate(weighted)
    edges = edges[: np.flatnonzero(weighted > tops[-1] - _DEPTH)[-1] + 2]
    left, right, before = edges[:-1], edges[1:], np.full(edges.size - 1, np.inf)
    found, count = [], 0
    for _ in range(_MOST_HALVINGS):
        checkpoint()
        width = right - left
        x = left[:, None] + width[:, None] * (NODES + 1) / 2
        x[:, -1] = right
        logs = log_sf(x)
        log_scale = np.maximum(logs[:, 0], -1e300)
        series = np.expm1(logs - log_scale[:, None]) @ TO_SERIES
        error = np.abs(series[:, -3:]).sum(axis=1)
        # The rounding of x and of a large logarithm are errors that no halving removes.
        rounding = 8 * EPSILON * (right / width * np.abs(series[:, 1]) + np.abs(log_scale))
        log_weight = log_scale + tilt * right - tops[edges.searchsorted(left, "right") - 1]
        allowed = _TOLERANCE * np.exp(np.clip(-log_weight - 5, -np.inf, 700.0))
        allowed = np.maximum(allowed, (_TOLERANCE + rounding) * (tilt * width < 5))
        stalled = (error > before / 2) & (error * np.exp(log_weight) < _NOISE)
        done = (error <= allowed) | stalled | (right <= edges[1]) | (width < 64 * EPSILON * right)
        # Where the fit has not settled, only the panel's mass is kept.
        coarse = error > 1e-3
        series[coarse] = 0.0
        series[coarse, 1] = np.expm1(logs[coarse, -1] - log_scale[coarse]) / 2
        density = np.pad(-chebyshev.chebder(series, axis=1), ((0, 0), (0, 1)))
        kept = done & (log_weight > -2 * _DEPTH) & (logs[:, -1] < logs[:, 0])
        found.append([part[kept] for part in (left, right, log_scale, density)])
        if done.all():
            return Pieces(*map(np.concatenate, zip(*found, strict=True)))
        middle, count = (left + width / 2)[~done], count + 2 * (~done).sum()
        left, right = np.append(left[~done], middle), np.append(middle, right[~done])
        before = np.tile(error[~done], 2)
        if count > _MOST_PANELS:
            break
    return None


def flat_pieces(edges: Floats, chances: Floats) -> Pieces:
    """A histogram."""
    series, kept = np.zeros((np.count_nonzero(chances), DEGREE + 1)), chances > 0
    series[:, 0] = 0.5
    return Pieces(edges[:-1][kept], edges[1:][kept], np.log(chances[kept]), series)


def over_atoms(sizes: Floats, log_chances: Floats, z: Complexes) -> Complexes:
    """Σ chance·(1 − e^(−z·size))."""
    result, step = np.empty(z.size, complex), max(_CELLS // sizes.size, 1)
    for start in range(0, z.size, step):
        checkpoint()
        result[start : start + step] = -np.expm1(
            -np.outer(z[start : start + step], sizes)
        ) @ np.exp(log_chances)
    return result


def over_whole_numbers(first: float, log_chances: Floats, z: Complexes) -> Complexes:
    """`over_atoms` for first, first + 1, …, folded into a square so that few powers are needed."""
    side = math.isqrt(log_chances.size - 1) + 1
    chances = np.pad(np.exp(log_chances), (0, -log_chances.size % side)).reshape(-1, side)
    result, step = np.empty(z.size, complex), _CELLS // side
    for start in range(0, z.size, step):
        checkpoint()
        block = z[start : start + step]
        rows = np.expm1(-np.outer(first + side * np.arange(len(chances)), block))
        within = (chances @ np.expm1(-np.outer(np.arange(side), block)).view(float)).view(complex)
        result[start : start + step] = -chances.sum(axis=1) @ rows - ((1 + rows) * within).sum(0)
    return result
