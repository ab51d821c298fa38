"""Tempering by thinning: run the stable process, and delete the jumps that tempering removes.

The first deleted jump, a *mark*, is the one that carries the stable path over an independent
level E/q. So each step is one stable passage, and it ends in the passage or in a mark.
"""

import math

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._loop import Advance, Moves
from .._numerics.arrays import Floats, exp, log, log_add, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .._numerics.tally import Tally
from .._numerics.variates import log_excess, log_uniform
from .._process import TemperedStable
from .stable import unit_passage


def over_boundary(
    process: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Passages:
    """Passages from ``start``, in one step for each mark on the way."""
    result = Passages.empty(start.time.size)
    lanes = np.arange(start.time.size)
    for _ in rounds("thinning"):
        if not lanes.size:
            break
        start, done, passages = advance(process, boundary, start, rng, tally[lanes])
        result.put(lanes[done], passages)
        going = np.delete(np.arange(lanes.size), done)
        lanes, start, boundary = lanes[going], start.take(going), boundary.take(going)
    return result


def advance(
    process: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Advance:
    """A stable passage under the boundary. It ends over that, or at a mark."""
    alpha, size = process.alpha, start.time.size
    tally.add("thinning steps")
    unit = unit_passage(process, size, rng, tally)
    log_mark = _log_mark_level(process.q, size, rng)

    # If the mark's level is passed while it is still under the boundary, no root is needed.
    log_room = np.minimum(log_mark, math.log(2 * boundary.start))
    time = start.time + exp(unit.log_kappa + alpha * log_room)
    clearance = boundary.levels_at(time) - start.height
    near = np.flatnonzero(clearance <= exp(log_room))
    meeting = boundary.take(near).meet(alpha, unit.log_kappa[near], start.take(near))
    time[near], log_room[near] = meeting.time, meeting.log_room

    crept = meeting.creeps(rng.random(near.size))
    log_gap = meeting.log_room + unit.log_gap[near]
    log_overshoot = log_gap + log_excess(alpha, unit.log_uniform[near])
    ended = np.flatnonzero(crept | (log_add(meeting.log_room, log_overshoot) <= log_mark[near]))

    log_rise = log_room + unit.log_undershoot
    creeps = near.compress(crept)
    log_rise[creeps] = log_room[creeps]
    there = Start(time, start.height + exp(log_rise), log_add(start.log_height, log_rise))
    done = near[ended]
    passages = Passages.settle(
        there.take(done), meeting.level[ended], log_gap[ended], log_overshoot[ended], crept[ended]
    )
    return Advance(there, done, passages)


def over_levels(process: TemperedStable, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    """Passages over one constant level for each lane. It suits levels far below 1/q."""
    size = levels.logs.size
    time, log_height, log_gap = np.zeros(size), np.full(size, -np.inf), levels.logs.copy()
    log_overshoot = np.empty(size)
    lanes = np.arange(size)
    for _ in rounds("thinning"):
        if not lanes.size:
            break
        moves = step(process, log_gap[lanes], None, rng, tally[lanes])
        time[lanes] += np.exp(moves.log_elapsed)
        log_height[lanes] = log_add(log_height[lanes], moves.log_rise)
        log_gap[lanes], log_overshoot[lanes] = moves.log_gap, moves.log_overshoot
        lanes = lanes.compress(moves.log_overshoot == -np.inf)
    before = Start(time, exp(log_height), log_height)
    return Passages.settle(before, levels.values, log_gap, log_overshoot, np.zeros(size, bool))


def step(
    process: TemperedStable, log_room: Floats, spans: Floats | None, rng: Generator, tally: Tally
) -> Moves:
    """A stable passage under constant ceilings. It ends over them, at a mark, or with the span."""
    alpha, size = process.alpha, log_room.size
    tally.add("thinning steps")
    unit = unit_passage(process, size, rng, tally)
    log_mark = _log_mark_level(process.q, size, rng)
    log_cap = np.minimum(log_mark, log_room)
    log_left = log_cap + unit.log_gap
    log_gap = log_add(log_left, log_room + log_one_minus_exp(log_cap - log_room))
    log_overshoot = log_left + log_excess(alpha, unit.log_uniform)
    log_overshoot[np.flatnonzero(log_add(log_cap, log_overshoot) >= log_mark)] = -np.inf
    log_elapsed, log_rise = unit.log_kappa + alpha * log_cap, log_cap + unit.log_undershoot
    if spans is None:
        return Moves(log_elapsed, log_rise, log_gap, log_overshoot, np.zeros(size, bool))
    # By scaling, a stable path whose time to pass 1 is κ stands at (t/κ)^(1/α) at the time t.
    log_spans = np.log(spans)
    late = log_elapsed > log_spans
    lanes = np.flatnonzero(late)
    log_elapsed[lanes], log_overshoot[lanes] = log_spans[lanes], -np.inf
    share = np.minimum((log_spans[lanes] - unit.log_kappa[lanes]) / alpha - log_room[lanes], 0.0)
    log_rise[lanes] = log_room[lanes] + share
    log_gap[lanes] = log_room[lanes] + log_one_minus_exp(share)
    return Moves(log_elapsed, log_rise, log_gap, log_overshoot, late)


def log_rise_of(process: TemperedStable, marks: float) -> float:
    """The rise y that takes about so many marks: ψ(1/y) = λ/marks."""
    return float(-log(process.q) - math.log(math.expm1(math.log1p(1 / marks) / process.alpha)))


def _log_mark_level(q: float, size: int, rng: Generator) -> Floats:
    return np.log(-log_uniform(rng, size)) - log(q)
