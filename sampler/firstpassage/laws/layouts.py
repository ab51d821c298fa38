"""Where the mass lies in the integrals along the boundary, so that no panel misses it.

The general versions feel their way with the base's tails. The tempered stable ones know the
shape of its density, for α from 0.001 to 0.999.
"""

import math
from functools import singledispatch

import numpy as np

from .._boundaries import Boundary, Start
from .._numerics.arrays import Floats, exp, log, log_add
from .._numerics.checkpoint import rounds
from .._numerics.zolotarev import log_rho_at_zero
from .._process import TemperedStable
from .._process.base import Base

# Depths at which the stable density changes character.
_DEPTHS = np.array([3.0, 1.5, 0.0, -3.0, -10.0, -50.0, -300.0, -2000.0])
# Standard deviations from a peak, and logarithms of a time over its typical value.
_SCORES = np.array([-40.0, -10.0, -4.0, -1.5, 0.0, 1.5, 4.0, 10.0, 40.0])
_LOG_SHARES = np.array([-10.0, -3.0, 1.0, 2.5, 4.0])
# P(S_t ≤ x) ≤ exp(1 − t·ψ(1/x)), which underflows once t·ψ(1/x) is this.
_OVER = 750.0


def power_of(base: Base) -> float:
    """The p of the key k = log t − p·log c. Any p in (0, 1] serves; α flattens a stable density."""
    return base.index or 1.0


def lowering(amounts: Floats, count: int = 1) -> Start:
    """Lower the boundary by each amount, in ``count`` lanes."""
    heights = np.repeat(amounts, count)
    return Start(np.zeros(heights.size), heights, log(heights))


def key_at(boundary: Boundary, power: float, t: float, amounts: Floats) -> Floats:
    """The key at time t of the boundary less each amount; inf once no room is left."""
    at = boundary.settled(np.array([t]))
    log_room = log(np.maximum(boundary.levels_at(at) - amounts, 0.0))
    return math.log(t) - power * np.where(amounts > 0, log_room, boundary.log_levels_at(at))


@singledispatch
def along(base: Base, boundary: Boundary, amounts: Floats) -> tuple[Floats, Floats, Floats]:
    """The range of k that holds the mass of g_t(c(t) − y), and cuts within it, for each y."""
    power, size = power_of(base), amounts.size
    log_room = np.log(boundary.start - amounts)
    peak = -base.log_pace(log_room) - power * log_room
    if base.mean_rate < math.inf:
        # Where the mean path meets the boundary.
        keys = np.full(size, -math.log(base.mean_rate))
        log_room = boundary.meet(1.0, keys, lowering(amounts)).log_room
        peak = keys + (1 - power) * log_room
    latest = _OVER / float(exp(base.log_pace(np.log([boundary.start])))[0])
    last, width = key_at(boundary, power, latest, amounts), _width(base, log_room)
    cuts = [peak[:, None] + width[:, None] * _SCORES]
    # Where c reaches 0, a gamma process may still be under it for a very long range of k.
    for _ in rounds("laying out an integral along the boundary", 100):
        keys = np.minimum(
            peak[:, None] + 4.0 ** (6 * (len(cuts) - 1) + np.arange(6)), last[:, None]
        )
        cuts.append(keys)
        meeting = boundary.meet(power, keys[:, -1], lowering(amounts))
        over = base.log_tails(meeting.elapsed, meeting.log_room)[0] < -_OVER
        if (over | (keys[:, -1] == last)).all():
            break
    return peak - 45, cuts[-1][:, -1], np.column_stack(cuts)


@along.register
def _(base: TemperedStable, boundary: Boundary, amounts: Floats) -> tuple[Floats, Floats, Floats]:
    d = 1 - base.alpha
    stable = np.tile(_key_of_depth(base, _DEPTHS), (amounts.size, 1))
    peak = stable[:, 2]
    log_slowness = -float(log(base.mean_rate))
    if log_slowness + d * math.log(boundary.start) > peak[0] - 12 * d:
        # Under tempering the peak moves to where the mean path meets the boundary.
        keys = np.full(amounts.size, log_slowness)
        room = boundary.meet(1.0, keys, lowering(amounts)).log_room
        peak = np.maximum(peak, log_slowness + d * room)
    return stable[:, 2] - 45, peak + 12 * d, np.column_stack([stable, peak])


@singledispatch
def at_height(base: Base, log_u: Floats) -> tuple[Floats, Floats]:
    """Log-times that part the mass of g_t(u), and one by which S is surely past u, for each u."""
    typical = -base.log_pace(log_u)[:, None]
    cuts = [typical + _LOG_SHARES, typical + _width(base, log_u)[:, None] * _SCORES]
    latest = typical[:, 0] + math.log(_OVER)
    return np.minimum(np.column_stack(cuts), latest[:, None]), latest


@at_height.register
def _(base: TemperedStable, log_u: Floats) -> tuple[Floats, Floats]:
    # The times at which u is the stable mode, or the mean.
    typical = base.alpha * log_u[:, None] + _key_of_depth(base, _DEPTHS)
    mean = np.maximum(log_u - log(base.mean_rate), typical[:, 2])
    return np.column_stack([typical, mean]), mean + 12 * (1 - base.alpha)


def _width(base: Base, log_x: Floats) -> Floats:
    """About the relative spread of the time that it takes to rise by x."""
    return exp(-0.5 * log_add(0.0, log(base.tempering) + log_x))


def _key_of_depth(process: TemperedStable, depths: Floats) -> Floats:
    return (1 - process.alpha) * depths - log_rho_at_zero(process.alpha) - math.log(process.theta)
