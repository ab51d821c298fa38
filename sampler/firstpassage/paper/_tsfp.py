"""TSFP-Alg: tempered passage, by rejection from the stable one within a time step t*."""

import math

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary
from .._events import Events, Passages
from .._numerics.arrays import Floats, Lanes, Seed, exp, log_add
from .._numerics.checkpoint import rounds
from .._numerics.rejection import Proposals, until_accepted_nested
from .._numerics.tally import Tally
from .._numerics.variates import log_uniform
from .._process import TemperedStable
from .._process.marginals import log_marginal, log_stable
from . import _sfp
from ._nr import check_precision
from ._room import Crossing, Room, as_papers_problem, run

# Beyond this θ·t*·q^α, over 20,000 stable passages would be rejected for each one kept.
_MOST_MARKS = 10.0


def marks_in_step(alpha: float, tempering: Floats | float) -> Floats | float:
    """θ·t*·q^α for the paper's t*, given q·c(0)."""
    growth = math.expm1(alpha * math.log(2))
    return (2 * tempering + growth / (1 + growth)) / growth


def cross(
    process: TemperedStable, room: Room, rng: Generator, tally: Tally, precision: int = 53
) -> tuple[Room, Crossing]:
    """The room at the start of the time step in which each lane crosses, and the crossing."""
    alpha, q, log_theta = process.alpha, process.q, math.log(process.theta)
    if q == 0:
        return room, _sfp.cross(process, room, None, rng, tally, precision)
    marks = np.asarray(marks_in_step(alpha, q * exp(room.log_at(0.0))))
    t_star = exp(np.minimum(np.log(marks) - log_theta - alpha * math.log(q), 700.0))

    room = room.take(np.arange(room.size))
    lanes = np.arange(room.size)
    for _ in rounds("TSFP-Alg's time grid"):
        tally[lanes].add("time steps")
        log_rise = log_marginal(alpha, q, log_theta + np.log(t_star[lanes]), rng, tally[lanes])
        below = log_rise < room.take(lanes).log_at(t_star[lanes])
        lanes = lanes[below]
        if not lanes.size:
            break
        moved = room.take(lanes).moved(t_star[lanes], log_rise[below])
        for field, new in zip((*room.start, room.cap), (*moved.start, moved.cap), strict=True):
            field[lanes] = new

    def propose(lanes: Lanes, count: int, counts: Tally) -> Proposals:
        crossing = _sfp.cross(process, room.take(lanes), t_star[lanes], rng, counts, precision)
        left = np.maximum(t_star[lanes] - crossing.elapsed, 1e-300)
        log_end = log_add(crossing.log_landing, log_stable(alpha, log_theta + np.log(left), rng))
        return np.log(-log_uniform(rng, count)) >= math.log(q) + log_end, *crossing

    return room, Crossing(*until_accepted_nested(propose, room.size, tally, "tempering", 4096))


def tsfp(
    process: TemperedStable,
    boundary: Boundary | float,
    size: int = 1,
    rng: Seed = None,
    *,
    precision: int = 53,
) -> Events:
    """TSFP-Alg: tempered passages, with their work counts.

    Its cost is exponential in q·b(0)/α, so it refuses all but light tempering; see `tsffp`.
    ``precision`` is the paper's N, in bits.
    """
    process, boundary = as_papers_problem(process, boundary)
    precision = check_precision(precision)
    marks = marks_in_step(process.alpha, process.q * boundary.start)
    if marks > _MOST_MARKS:
        raise ValueError(
            f"TSFP-Alg rejects about exp(θ·t*·q^α) proposals an event, and that exponent must be "
            f"at most {_MOST_MARKS:g}; got {marks:.3g} at q = {process.q:g}. Use tsffp"
        )

    def algorithm(process: TemperedStable, room: Room, rng: Generator, tally: Tally) -> Passages:
        room, crossing = cross(process, room, rng, tally, precision)
        return room.passages(crossing)

    return run(algorithm, process, boundary, size, rng)
