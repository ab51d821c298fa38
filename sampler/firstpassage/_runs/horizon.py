"""Stopping at a horizon H: a path that has not crossed by then is S_H given S_H < b(H)."""

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary
from .._events import Passages
from .._numerics.arrays import Flags, exp, log_one_minus_exp
from .._numerics.tally import Tally
from .._process import Base


def censor(
    process: Base,
    boundary: Boundary,
    horizon: float,
    passages: Passages,
    rng: Generator,
    tally: Tally,
) -> tuple[Passages, Flags]:
    """Replace each passage after the horizon, and flag it. One at the horizon is a passage."""
    at = boundary.settled(np.array([horizon]))
    level, log_level = boundary.levels_at(at)[0], boundary.log_levels_at(at)[0]
    # Once the boundary is 0, a later time is rounding.
    censored = (passages.time > horizon) & (log_level > -np.inf)
    passages = Passages._make(np.array(field) for field in passages)
    np.minimum(passages.time, horizon, out=passages.time)
    lanes = np.flatnonzero(censored)
    times, log_levels = np.full(lanes.size, horizon), np.full(lanes.size, log_level)
    fraction = process.log_share_below(times, log_levels, rng, tally[lanes])
    passages.level[lanes] = level
    passages.undershoot[lanes] = level * exp(fraction)
    passages.log_undershoot[lanes] = log_level + fraction
    passages.log_gap[lanes] = log_level + log_one_minus_exp(fraction)
    passages.log_overshoot[lanes] = -np.inf
    passages.crept[lanes] = False
    return passages, censored
