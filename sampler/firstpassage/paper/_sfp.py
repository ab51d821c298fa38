"""SFP-Alg: the first passage of a stable subordinator, given that it comes by t*."""

import dataclasses
import math

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary
from .._events import Events, Passages
from .._numerics.arrays import Floats, Lanes, Seed
from .._numerics.rejection import Proposals, until_accepted
from .._numerics.tally import Tally
from .._numerics.variates import log_excess, log_uniform
from .._process import TemperedStable
from .._process.marginals import log_stable
from . import _su
from ._mixture import Mixture
from ._nr import check_precision
from ._room import Crossing, Room, as_papers_problem, run


def cross(
    process: TemperedStable,
    room: Room,
    t_star: Floats | None,
    rng: Generator,
    tally: Tally,
    precision: int = 53,
) -> Crossing:
    """A stable crossing of each lane's room. The process's q is ignored."""
    alpha, log_theta, size = process.alpha, math.log(process.theta), room.size
    tally.add("SFP-Alg calls")
    least = np.full(size, -np.inf)
    if t_star is not None:
        least = room.log_at(t_star) - (log_theta + np.log(t_star)) / alpha

    def propose(lanes: Lanes, count: int) -> Proposals:
        log_s = log_stable(alpha, np.zeros(count), rng)
        return log_s >= least[lanes], log_s

    (log_s,) = until_accepted(propose, size, tally, "S-Alg before t*")
    meeting, log_clearance = room.meet(alpha, -alpha * log_s - log_theta)
    crept = meeting.creeps(rng.random(size))

    log_rise = meeting.log_room.copy()
    log_gap, log_overshoot = np.full((2, size), -np.inf)
    jumps = np.flatnonzero(~crept)
    if jumps.size:
        mixture = Mixture.build(alpha, log_s[jumps], precision, tally[jumps])
        shares = _su.draw(mixture, rng, tally[jumps])
        log_gap[jumps] = log_rise[jumps] + shares.log_gap
        log_rise[jumps] += shares.log_undershoot
        log_overshoot[jumps] = log_gap[jumps] + log_excess(alpha, log_uniform(rng, jumps.size))
    return Crossing(
        meeting.elapsed,
        meeting.time,
        meeting.level,
        log_rise,
        log_gap,
        log_overshoot,
        crept,
        log_clearance,
    )


def sfp(
    process: TemperedStable,
    boundary: Boundary | float,
    size: int = 1,
    rng: Seed = None,
    t_star: float = math.inf,
    *,
    precision: int = 53,
) -> Events:
    """SFP-Alg: stable passages conditioned on τ ≤ ``t_star``, with their work counts.

    It draws the time first, redrawing until that is early enough, then whether the path creeps,
    and last the undershoot by SU-Alg, whose inversions aim at ``precision`` bits: the paper's N.
    """
    process, boundary = as_papers_problem(process, boundary)
    if process.q:
        raise ValueError(f"SFP-Alg needs q = 0, got q = {process.q:g}; use tsffp")
    t_star = _limits.HORIZON.check("t_star", t_star)
    precision = check_precision(precision)
    if t_star < math.inf and process.sf(boundary(t_star), t_star) < 1e-5:
        raise ValueError(f"t_star must have P(τ ≤ t*) ≥ 1e-5 for redrawing to end, got {t_star:g}")

    def algorithm(process: TemperedStable, room: Room, rng: Generator, tally: Tally) -> Passages:
        limit = None if t_star == math.inf else np.full(room.size, t_star)
        return room.passages(cross(process, room, limit, rng, tally, precision))

    return dataclasses.replace(run(algorithm, process, boundary, size, rng), before=t_star)
