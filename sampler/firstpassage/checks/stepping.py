"""A passage algorithm that leans on TS-Alg, and is exact if and only if that is.

Like TSFP-Alg it moves along a grid of times by TS-Alg, until the step that holds the passage.
The paper's own steps are so long that few paths complete one, which hides most of a fault.
"""

import math

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Start
from .._events import Passages
from .._numerics.arrays import Floats, Lanes, exp, log, log_add
from .._numerics.checkpoint import rounds
from .._numerics.rejection import Proposals, until_accepted
from .._numerics.tally import NO_TALLY
from .._process import TemperedStable
from .._process.marginals import log_marginal
from ..direct import leaps


def in_steps(
    process: TemperedStable, boundary: Boundary, size: int, rng: Generator, *, misprint: bool
) -> Passages:
    """Passages for q > 0, with TS-Alg as it is printed or as it should be."""
    # Branches 3 and 4, which hold the misprint, need 2π·α(1 − α)·ξ > 1.
    step = 1 / (5 * process.alpha * (1 - process.alpha) * process.mark_rate)
    result, lanes, start = Passages.empty(size), np.arange(size), Start.origin(size)
    for _ in rounds("the steps of TS-Alg"):
        if not lanes.size:
            break
        # An exact passage from here is kept if it comes within the step.
        passages = leaps.over_boundary(process, boundary, start, rng, NO_TALLY)
        going = passages.time > start.time + step
        result.put(lanes, passages)
        lanes, start = lanes[going], start.take(going)
        time = start.time + step
        log_room = log(np.maximum(boundary.levels_at(time) - start.height, start.least_room()))
        log_rise = _rise_under(process, step, log_room, rng, misprint)
        start = Start(time, start.height + exp(log_rise), log_add(start.log_height, log_rise))
    return result


def _rise_under(
    process: TemperedStable, step: float, log_room: Floats, rng: Generator, misprint: bool
) -> Floats:
    def propose(lanes: Lanes, count: int) -> Proposals:
        log_scale = np.full(count, math.log(process.theta * step))
        log_rise = log_marginal(process.alpha, process.q, log_scale, rng, misprint=misprint)
        return log_rise < log_room[lanes], log_rise

    return until_accepted(propose, log_room.size, NO_TALLY, "a rise under the boundary")[0]
