"""Integrals along the boundary: creeping, and the densities of the gap and of the undershoot.

The variable is a key k = log t − p·log c(t), where c is the room under the boundary. It keeps
growing down a cliff, and where c is far below the smallest float, while t stands still.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import expit, log_expit

from .._boundaries import Curve, Meeting, Outline
from .._numerics.arrays import TINY, Floats, Indices, exp, log
from .layouts import along, at_height, key_at, lowering, power_of
from .quadrature import Accuracy, AccuracyError, Panels, integrate
from .times import Times


def creep_masses(times: Times, keys: Floats, accuracy: Accuracy) -> Floats:
    """∫ g_t(c(t))·(−dc) over the stretches into which increasing ``keys`` cut the boundary."""
    boundary, power = times.boundary, power_of(times.process)
    if boundary.is_constant:
        return np.zeros(keys.size + 1)
    if isinstance(boundary, Curve) and boundary.estimates_slope:
        accuracy = Accuracy(max(accuracy.relative, 1e-7), 1.0)
    low, high, cuts = _layout(times, np.zeros(1))
    low = min(low[0], keys[np.isfinite(keys)].min(initial=np.inf) - 45)
    cuts = np.unique(np.clip(np.concatenate([[low], high, cuts[0], keys]), low, high[0]))
    panels = Panels.between(cuts[None], np.searchsorted(keys, cuts[:-1], side="right"))

    def integrand(k: Floats, _: Indices) -> Floats:
        meeting = boundary.meet(power, k.ravel())
        return exp(_log_x_pdf(times, k.ravel(), meeting)) * expit(meeting.log_odds) / power

    return _integrate(integrand, times, panels, keys.size + 1, accuracy)


def gap_density(times: Times, gaps: Floats, accuracy: Accuracy, until: float) -> Floats:
    """ν̄(y)·∫ g_t(c(t) − y) dt, for 0 < y < b(0)."""
    boundary, power = times.boundary, power_of(times.process)

    def integrand(k: Floats, owner: Indices) -> Floats:
        meeting = boundary.meet(power, k.ravel(), lowering(gaps[owner], k.shape[1]))
        log_slowness = k.ravel() + (power - 1) * meeting.log_room + log_expit(-meeting.log_odds)
        return exp(_log_x_pdf(times, k.ravel(), meeting) + log_slowness)

    low, high, cuts = _layout(times, gaps)
    if until < math.inf:
        high = np.minimum(high, key_at(boundary, power, until, gaps))
    panels = Panels.within(np.minimum(low, high - 45), high, cuts)
    renewal = _integrate(integrand, times, panels, gaps.size, accuracy)
    return exp(log(renewal) + times.process.log_levy_tail(np.log(gaps)))


def undershoot_density(times: Times, heights: Floats, accuracy: Accuracy, until: float) -> Floats:
    """∫ g_t(u)·ν̄(b(t) − u) dt, for 0 < u < b(0) and no drift."""
    process, boundary = times.process, times.boundary
    # With this power, the singularity where b comes down to u decays like e^(−k).
    power, log_u = 1 - process.index, np.log(heights)

    def integrand(k: Floats, owner: Indices) -> Floats:
        meeting = boundary.meet(power, k.ravel(), lowering(heights[owner], k.shape[1]))
        log_t, log_x = k.ravel() + power * meeting.log_room, np.repeat(log_u[owner], k.shape[1])
        log_g = process.log_x_pdf(_time(log_t), log_x) - log_x
        log_tail = process.log_levy_tail(meeting.log_room)
        return exp(log_g + log_tail + log_t + log_expit(-meeting.log_odds))

    def key(log_t: Floats) -> Floats:
        room = np.maximum(boundary.levels_at(exp(log_t)) - heights[:, None], 0.0)
        return log_t - power * log(room)

    typical, latest = at_height(process, log_u)
    least_room = np.minimum(log_u, -log(process.tempering))
    high = np.minimum(key(latest[:, None])[:, 0], latest - power * least_room + 45)
    if until < math.inf:
        high = np.minimum(high, key_at(boundary, power, until, heights))
    cuts = np.column_stack([key(typical), _corner_keys(times.outline, power, heights)])
    low = np.minimum(cuts.min(axis=1), key(typical[:, :1] - 45)[:, 0])
    falling = boundary.meet(1.0, np.zeros(heights.size), lowering(heights))
    low = np.minimum(low, np.log(falling.elapsed) - power * math.log(boundary.start))
    panels = Panels.within(np.minimum(low, high) - 45, high, cuts)
    return _integrate(integrand, times, panels, heights.size, accuracy)


def _log_x_pdf(times: Times, k: Floats, meeting: Meeting) -> Floats:
    # A sum of logarithms is the more exact, unless its terms are huge and cancel.
    log_t = k + power_of(times.process) * meeting.log_room
    t = np.where(np.abs(k) < 700, _time(log_t), np.maximum(meeting.elapsed, TINY))
    return times.process.log_x_pdf(t, meeting.log_room)


def _time(log_t: Floats) -> Floats:
    return np.maximum(exp(log_t), math.ulp(0.0))


def _layout(times: Times, amounts: Floats) -> tuple[Floats, Floats, Floats]:
    low, high, cuts = along(times.process, times.boundary, amounts)
    corners = _corner_keys(times.outline, power_of(times.process), amounts)
    return low, high, np.column_stack([cuts, corners])


def _corner_keys(outline: Outline, power: float, amounts: Floats) -> Floats:
    room = np.maximum(outline.levels - amounts[:, None], 0.0)
    return np.log(outline.times) - power * log(room)


def _integrate(
    integrand: Callable[[Floats, Indices], Floats],
    times: Times,
    panels: Panels,
    count: int,
    accuracy: Accuracy,
) -> Floats:
    if times.outline.exact:
        return integrate(integrand, panels, count, accuracy)[:, 0]
    try:
        return integrate(integrand, panels, count, accuracy, smooth=False, budget=1e6)[:, 0]
    except AccuracyError as error:
        raise AccuracyError(
            f"{error}. A Curve whose values are rounded, as in single precision, also needs its "
            "derivative"
        ) from None
