"""Integrals along the boundary: creeping, and the densities of the gap and of the undershoot.

The variable is k = log t − α·log c(t), where c is the room under the boundary. It keeps growing
down a cliff, and where c is far below the smallest float, while t stands still.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import expit, log_expit

from .._boundaries import Curve, Meeting, Outline, Start
from .._numerics.arrays import Floats, Indices, exp, log
from .._numerics.zolotarev import log_rho_at_zero
from .._process import TemperedStable
from .._process import density as _density
from .._process.levy import log_tail
from .quadrature import Accuracy, AccuracyError, Panels, integrate
from .times import Times

# Depths at which the stable density changes character.
_DEPTHS = np.array([3.0, 1.5, 0.0, -3.0, -10.0, -50.0, -300.0, -2000.0])


def creep_masses(times: Times, keys: Floats, accuracy: Accuracy) -> Floats:
    """∫ g_t(b(t))·(−db) over the stretches into which increasing ``keys`` cut the boundary."""
    process, boundary = times.process, times.boundary
    if boundary.is_constant:
        return np.zeros(keys.size + 1)
    if isinstance(boundary, Curve) and boundary.estimates_slope:
        accuracy = Accuracy(max(accuracy.relative, 1e-7), 1.0)
    alpha = process.alpha
    low, high, cuts = _layout(times, np.zeros(1))
    low = min(low[0], keys[np.isfinite(keys)].min(initial=np.inf) - 45)
    cuts = np.unique(np.clip(np.concatenate([[low], high, cuts[0], keys]), low, high[0]))
    panels = Panels.between(cuts[None], np.searchsorted(keys, cuts[:-1], side="right"))

    def integrand(k: Floats, _: Indices) -> Floats:
        meeting = boundary.meet(alpha, k.ravel())
        return exp(_log_x_pdf(process, k.ravel(), meeting)) * expit(meeting.log_odds) / alpha

    return _integrate(integrand, times, panels, keys.size + 1, accuracy)


def gap_density(times: Times, gaps: Floats, accuracy: Accuracy) -> Floats:
    """ν̄(y)·∫ g_t(b(t) − y) dt, for 0 < y < b(0)."""
    process, boundary = times.process, times.boundary
    alpha = process.alpha

    def integrand(k: Floats, owner: Indices) -> Floats:
        meeting = boundary.meet(alpha, k.ravel(), _lowered(gaps[owner], k))
        log_slowness = k.ravel() + (alpha - 1) * meeting.log_room + log_expit(-meeting.log_odds)
        return exp(_log_x_pdf(process, k.ravel(), meeting) + log_slowness)

    panels = Panels.within(*_layout(times, gaps))
    renewal = _integrate(integrand, times, panels, gaps.size, accuracy)
    return exp(log(renewal) + log_tail(process, np.log(gaps)))


def undershoot_density(times: Times, heights: Floats, accuracy: Accuracy) -> Floats:
    """∫ g_t(u)·ν̄(b(t) − u) dt, for 0 < u < b(0)."""
    process, boundary = times.process, times.boundary
    # With this power in place of α, the singularity where b comes down to u decays like e^(−k).
    alpha, power, log_u = process.alpha, 1 - process.alpha, np.log(heights)

    def integrand(k: Floats, owner: Indices) -> Floats:
        meeting = boundary.meet(power, k.ravel(), _lowered(heights[owner], k))
        log_t, log_x = k.ravel() + power * meeting.log_room, np.repeat(log_u[owner], k.shape[1])
        log_g = _density.log_x_pdf(alpha, process.q, math.log(process.theta) + log_t, log_x) - log_x
        return exp(
            log_g + log_tail(process, meeting.log_room) + log_t + log_expit(-meeting.log_odds)
        )

    def key(log_t: Floats) -> Floats:
        room = np.maximum(boundary.levels_at(exp(log_t)) - heights[:, None], 0.0)
        return log_t - power * log(room)

    # The times at which u is the stable mode, or the mean, and by which S is surely past it.
    typical = alpha * log_u[:, None] + _key_at(process, _DEPTHS)
    mean = np.maximum(log_u - log(process.mean_rate), typical[:, 2])[:, None]
    latest = mean + 12 * power
    least_room = np.minimum(log_u, -log(process.q))
    high = np.minimum(key(latest)[:, 0], latest[:, 0] - power * least_room + 45)
    cuts = np.column_stack([key(typical), key(mean), _corner_keys(times.outline, power, heights)])
    low = np.minimum(cuts.min(axis=1), key(typical[:, :1] - 45)[:, 0])
    falling = boundary.meet(1.0, np.zeros(heights.size), _lowered(heights, heights[:, None]))
    low = np.minimum(low, np.log(falling.elapsed) - power * math.log(boundary.start)) - 45
    return _integrate(integrand, times, Panels.within(low, high, cuts), heights.size, accuracy)


def _log_x_pdf(process: TemperedStable, k: Floats, meeting: Meeting) -> Floats:
    log_scale = math.log(process.theta) + k + process.alpha * meeting.log_room
    return _density.log_x_pdf(process.alpha, process.q, log_scale, meeting.log_room)


def _key_at(process: TemperedStable, depths: Floats) -> Floats:
    return (1 - process.alpha) * depths - log_rho_at_zero(process.alpha) - math.log(process.theta)


def _lowered(amounts: Floats, nodes: Floats) -> Start:
    """Lower the boundary by one amount for each row of nodes."""
    heights = np.repeat(amounts, nodes.shape[1])
    return Start(np.zeros(heights.size), heights, log(heights))


def _layout(times: Times, amounts: Floats) -> tuple[Floats, Floats, Floats]:
    """The range of k that holds the mass of g_t(b(t) − y), and cuts within it, for each y."""
    process, boundary = times.process, times.boundary
    alpha, d = process.alpha, 1 - process.alpha
    stable = np.tile(_key_at(process, _DEPTHS), (amounts.size, 1))
    peak = stable[:, 2]
    log_slowness = -float(log(process.mean_rate))
    if log_slowness + d * math.log(boundary.start) > peak[0] - 12 * d:
        # Under tempering the peak moves to where the mean path meets the boundary.
        keys = np.full(amounts.size, log_slowness)
        room = boundary.meet(1.0, keys, _lowered(amounts, amounts[:, None])).log_room
        peak = np.maximum(peak, log_slowness + d * room)
    cuts = np.column_stack([stable, peak, _corner_keys(times.outline, alpha, amounts)])
    return stable[:, 2] - 45, peak + 12 * d, cuts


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
