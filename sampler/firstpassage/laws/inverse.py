"""Inverting a costly distribution function in few calls, each at several points."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import logit

from .._numerics.arrays import Floats
from .._numerics.checkpoint import checkpoint
from .quadrature import AccuracyError

_MOST_CALLS = 60


def invert(
    cdf: Callable[[Floats], Floats], p: Floats, first: Floats, tolerance: float, resolution: float
) -> Floats:
    """Where a continuous ``cdf`` reaches each p in (0, 1), starting from the points ``first``.

    A root is final once its log-odds are within ``tolerance``, or it is within ``resolution``.
    """
    x, y, new, targets = np.empty(0), np.empty(0), np.unique(first), logit(p).tolist()
    for call in range(_MOST_CALLS):
        checkpoint()
        log_odds = logit(np.clip(cdf(new), 1e-300, 1 - 1e-16))
        x, order = np.unique(np.append(x, new), return_index=True)
        y = np.maximum.accumulate(np.append(y, log_odds)[order])
        found = [_narrow(x, y, target, tolerance, resolution, call > 1) for target in targets]
        new = np.unique([point for _, wanted in found for point in wanted])
        if not new.size:
            return np.array([root for root, _ in found])
    raise AccuracyError(f"a quantile was not found in {_MOST_CALLS} rounds")


def _narrow(
    x: Floats, y: Floats, target: float, tolerance: float, resolution: float, wary: bool
) -> tuple[float, list[float]]:
    """The best guess at a root, and the points that would improve it, if it needs any."""
    i = int(np.searchsorted(y, target))
    if i in (0, x.size):
        end, span = (x[-1], x[-1] - x[0]) if i else (x[0], x[0] - x[-1])
        return end, [end + span * reach for reach in (0.25, 1.0, 3.0)]
    low, high, rise = x[i - 1], x[i], y[i] - y[i - 1]
    width = high - low
    line = low + width * (target - y[i - 1]) / rise
    near = slice(max(i - 2, 0), i + 2)
    curve = low + _lagrange(y[near].tolist(), (x[near] - low).tolist(), target)
    if rise <= tolerance or width <= max(resolution, 8 * math.ulp(high)):
        return line, []
    sections = [low + width * share for share in (0.25, 0.5, 0.75)]
    if not low <= curve <= high:
        return line, [line, *sections]
    # The line's error, which is far more than the curve's.
    doubt = abs(curve - line)
    if rise * doubt <= tolerance * width and rise**2 <= 100 * tolerance:
        return curve, []
    reach = max(doubt / 2, width / 500)
    around = [max(curve - reach, (low + curve) / 2), min(curve + reach, (curve + high) / 2)]
    return curve, around + sections * wary


def _lagrange(nodes: list[float], values: list[float], at: float) -> float:
    """The polynomial through some points, or inf if two share a node."""
    if len(set(nodes)) < len(nodes):
        return math.inf
    return sum(
        value * math.prod((at - other) / (node - other) for other in nodes if other != node)
        for node, value in zip(nodes, values, strict=True)
    )
