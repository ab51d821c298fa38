"""Adaptive quadrature of positive functions that are known by their logarithms."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import leggauss

from .._numerics.arrays import Floats, exp, log_sum
from .._numerics.checkpoint import checkpoint

_NODES, _WEIGHTS = leggauss(12)
_TOLERANCE = 1e-13
_MOST_HALVINGS = 45
# A kink keeps one panel from settling. If this many do not, the function is noisy.
_MOST_PANELS = 200


def log_integrals(log_f: Callable[[Floats], Floats], edges: Floats) -> Floats:
    """log ∫ f from the first edge to the last, for the functions in the columns of ``log_f(y)``.

    SciPy's adaptive rules need values that fit a float, and refine one panel at a time.
    """

    def rule(left: Floats, width: Floats) -> Floats:
        checkpoint()
        y = left + width * (_NODES[:, None] + 1) / 2
        values = log_f(y.ravel()).reshape(*y.shape, -1)
        return log_sum(values + np.log(_WEIGHTS / 2)[:, None, None]) + np.log(width)[:, None]

    left, width = edges[:-1], np.diff(edges)
    whole = rule(left, width)
    settled = np.full((1, whole.shape[1]), -np.inf)
    for _ in range(_MOST_HALVINGS):
        left, width = np.append(left, left + width / 2), np.tile(width / 2, 2)
        halves = rule(left, width)
        both = log_sum(halves.reshape(2, *whole.shape))
        total = log_sum(np.vstack([settled, both]))
        with np.errstate(invalid="ignore"):
            rough = (np.abs(exp(both - total) - exp(whole - total)) > _TOLERANCE).any(axis=1)
        if not 0 < rough.sum() <= _MOST_PANELS:
            break
        settled, rough = log_sum(np.vstack([settled, both[~rough]]))[None], np.tile(rough, 2)
        left, width, whole = left[rough], width[rough], halves[rough]
    return total


def edges_that_matter(probes: Floats, log_values: Floats) -> Floats:
    """Every fourth of the probes, over the range outside which all the columns are negligible."""
    matters = np.flatnonzero((log_values > log_values.max(axis=0) - 45).any(axis=1))
    first, last = (matters[0], matters[-1]) if matters.size else (0, 0)
    kept = probes[max(first - 1, 0) : last + 2]
    return np.append(kept[:-1:4], kept[-1])
