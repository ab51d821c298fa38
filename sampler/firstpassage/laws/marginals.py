"""The mass of jump passages below or above given gaps, overshoots and undershoots."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._numerics.arrays import Floats, exp, log_one_minus_exp
from .crossings import crossings
from .general_jumps import jumps_of
from .jumps import Jumps, logit
from .quadrature import Accuracy
from .times import Times

# Thresholds that share their nodes. The work for one batch is quadratic in its size.
_BATCH = 32


def rates(
    times: Times, t: Floats, columns: int, accuracy: Accuracy, part: Callable[[Jumps[Any]], Floats]
) -> Floats:
    """The density in time of some ``part`` of the jumps; 0 where it is out of a float's range."""
    process, log_level = times.process, times.boundary.log_levels_at(t)
    result, kind = np.zeros((t.size, columns)), jumps_of(process)
    live = np.flatnonzero(kind.resolves(process, t, log_level))
    for begin in range(0, live.size, 1024):
        lanes = live[begin : begin + 1024]
        jumps = kind(process, t[lanes], log_level[lanes], accuracy)
        result[lanes] = part(jumps) * exp(jumps.log_factor)[:, None]
    return result


def jump_probability(times: Times, accuracy: Accuracy, until: float = np.inf) -> float:
    """P(a jump, by ``until``)."""

    def rate(t: Floats) -> Floats:
        return rates(times, t, 1, _inner(accuracy), lambda jumps: jumps.total()[:, None])

    return float(times.integrate(rate, 1, accuracy, until=until)[0])


def jump_masses(
    times: Times, field: str, log_x: Floats, part: str, accuracy: Accuracy, until: float = np.inf
) -> Floats:
    """P(a jump by ``until``, with ``field`` ``"below"`` or ``"above"`` x), for finite log x.

    For the overshoot, ``part`` may also be ``"density"``.
    """
    batches = np.array_split(log_x, -(-log_x.size // _BATCH)) if log_x.size else []
    masses = [_batch(times, field, batch, part, accuracy, until) for batch in batches]
    return np.clip(
        np.concatenate([np.empty(0), *masses]), 0.0, np.inf if part == "density" else 1.0
    )


def _batch(
    times: Times, field: str, log_x: Floats, part: str, accuracy: Accuracy, until: float
) -> Floats:
    def selected(jumps: Jumps[Any]) -> Floats:
        if field == "overshoot":
            return jumps.by_overshoot(log_x, part)
        if field == "gap":
            return jumps.by_gap(-logit(log_x - jumps.log_level[:, None]), small=part == "below")
        return jumps.by_gap(undershoot_etas(times, log_x, jumps.t[:, None]), small=part == "above")

    def rate(t: Floats) -> Floats:
        return rates(times, t, log_x.size, _inner(accuracy), selected)

    latest, singular = min(float(times.cuts(accuracy)[-1]), until), None
    if field == "gap":
        singular = crossings(times.boundary, log_x, latest).time
    elif field == "undershoot":
        singular = times.crossings(log_x, latest).time
        if times.drift:
            singular = np.append(singular, exp(log_x - np.log(times.drift)))
    if singular is not None:
        singular = singular[singular < latest]
    return times.integrate(rate, log_x.size, accuracy, singular=singular, until=until)


def undershoot_etas(times: Times, log_u: Floats, t: Floats) -> Floats:
    """The η of a jump at t from each height. The gap comes from b itself, and so is exact at 0."""
    log_level = times.original.log_levels_at(t)
    log_share = np.minimum(log_u - log_level, 0.0)
    log_base = times.less_drift(np.minimum(log_u, log_level), t) - log_level
    return np.where(log_share < 0, log_base, 0.0) - log_one_minus_exp(log_share)


def _inner(accuracy: Accuracy) -> Accuracy:
    return Accuracy(accuracy.relative / 3, accuracy.floor / 10)
