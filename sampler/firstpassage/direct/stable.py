"""Stable passage over any boundary: the undershoot first, and the time second."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary
from .._events import Passages
from .._numerics.arrays import LARGEST, Floats, PerLane, exp, log
from .._numerics.tally import Tally
from .._numerics.variates import log_beta, log_excess
from .._process import TemperedStable
from .mittag_leffler import log_m1


class UnitPassage(NamedTuple):
    """A stable passage over the level 1. Scaled, it serves every boundary."""

    log_kappa: Floats
    log_undershoot: Floats
    log_gap: Floats
    #: The logarithm of an independent uniform, which sets the size of the jump.
    log_uniform: Floats


def unit_passage(process: TemperedStable, size: int, rng: Generator, tally: Tally) -> UnitPassage:
    """Draw V ~ Beta(α, 1 − α), and the time κ = V^α·M₁/θ given that undershoot."""
    alpha = process.alpha
    log_undershoot, log_gap, spare = log_beta(rng, alpha, 1 - alpha, size, tally)
    log_kappa = log_m1(alpha, size, rng, tally)
    log_kappa += alpha * log_undershoot
    log_kappa -= math.log(process.theta)
    return UnitPassage(log_kappa, log_undershoot, log_gap, spare)


def over_boundary(
    process: TemperedStable, boundary: Boundary, size: int, rng: Generator, tally: Tally
) -> Passages:
    """Stable passages from the origin."""
    unit = unit_passage(process, size, rng, tally)
    if boundary.is_constant:
        return over_level(process.alpha, unit, boundary.start, math.log(boundary.start))
    _, time, level, log_level, _ = meeting = boundary.meet(process.alpha, unit.log_kappa)
    crept = meeting.creeps(rng.random(size))
    # Arithmetic on the flags is several times faster than selecting by them.
    jumped = 1.0 - crept
    log_share = unit.log_undershoot * jumped
    log_gap = log_level + unit.log_gap + log(jumped)
    log_overshoot = log_gap + log_excess(process.alpha, unit.log_uniform)
    undershoot = level * exp(log_share)
    return Passages(time, level, undershoot, log_level + log_share, log_gap, log_overshoot, crept)


def over_level(alpha: float, unit: UnitPassage, level: PerLane, log_level: PerLane) -> Passages:
    """Scale unit passages to a constant level."""
    size = unit.log_kappa.size
    log_gap = unit.log_gap + log_level
    log_overshoot = log_excess(alpha, unit.log_uniform)
    log_overshoot += log_gap
    return Passages(
        time=exp(unit.log_kappa + alpha * log_level),
        level=np.broadcast_to(level, size),
        undershoot=exp(unit.log_undershoot) * np.minimum(level, LARGEST),
        log_undershoot=unit.log_undershoot + log_level,
        log_gap=log_gap,
        log_overshoot=log_overshoot,
        crept=np.zeros(size, bool),
    )
