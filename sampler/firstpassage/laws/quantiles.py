"""Quantiles to the accuracy of the quadrature, and no further."""

import math

import numpy as np

from .._boundaries import Polyline
from .._numerics.arrays import Floats, exp, log
from . import marginals
from .inverse import invert
from .quadrature import Accuracy
from .times import Times


def of_time(times: Times, p: Floats) -> Floats:
    """Quantiles of τ for p in (0, 1), none of which falls on a step."""

    def cdf(log_t: Floats) -> Floats:
        return exp(times.log_tails(np.exp(log_t))[0])

    cuts = np.log(times.cuts(Accuracy(0.1, 1.0)))
    first = np.concatenate([cuts, (cuts[1:] + cuts[:-1]) / 2, [cuts[-1] + 1e-9]])
    last = times.boundary.zero_time if isinstance(times.boundary, Polyline) else math.inf
    return np.minimum(np.exp(invert(cdf, p, first, times.tolerance / 10, 1e-14)), last)


def log_of_jumps(times: Times, field: str, p: Floats, total: float, until: float) -> Floats:
    """Log-quantiles of a field among the jumps by ``until``, whose probability is ``total``."""
    accuracy = Accuracy(times.tolerance, total * float(p.min()))

    def cdf(log_x: Floats) -> Floats:
        return marginals.jump_masses(times, field, log_x, "below", accuracy, until) / total

    first = _around_median(times, field, until)
    top = log_top(times, field, until)
    return np.minimum(invert(cdf, p, first, times.tolerance, times.tolerance / 10), top)


def log_top(times: Times, field: str, until: float) -> float:
    """The logarithm of a bound on a field."""
    if field == "overshoot":
        return math.inf
    return math.log(
        times.original.highest(until) if field == "undershoot" else times.boundary.start
    )


def _around_median(times: Times, field: str, until: float) -> Floats:
    """Where to look first. A stable gap has a tail like y^(1−α), and an overshoot like y^(−α)."""
    alpha, log_reach = times.process.index or 0.5, -float(log(times.process.tempering))
    boundary = times.original if field == "undershoot" else times.boundary
    level = float(boundary.log_levels_at(np.array([min(times.median / 2, until)]))[0])
    level = level if level > -np.inf else math.log(times.boundary.start)
    down, up = math.log(2) * alpha / (1 - alpha), math.log(2) * (1 - alpha) / alpha
    if field == "undershoot":
        return level - (1 + up) * np.array([0.0, 0.1, 0.3, 0.7, 1.5])
    centre = min(level + up * (field == "overshoot"), log_reach - 1) - down - 0.2
    spread = 1 + down + (min(up, max(log_reach - level, 0.0)) if field == "overshoot" else 0.0)
    return centre + spread * np.array([-1.0, -0.45, 0.0, 0.45, 1.0])
