"""Choosing among the samplers of a tempered stable process. Only their cost differs."""

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._loop import Advance, Moves, moves_by_passage
from .._numerics.arrays import Floats
from .._numerics.tally import Tally
from .._process import TemperedStable
from . import leaps, level, stable, thinning

# With fewer marks than this in a step of the loop, thinning is cheaper than a whole passage.
_FEW_MARKS = 4.0


def over_boundary(
    process: TemperedStable, boundary: Boundary, size: int, rng: Generator, tally: Tally
) -> Passages:
    """Passages over a boundary that does not rise."""
    if process.q == 0:
        return stable.over_boundary(process, boundary, size, rng, tally)
    if boundary.is_constant:
        return over_levels(process, Levels.of(np.full(size, boundary.start)), rng, tally)
    return leaps.over_boundary(process, boundary, Start.origin(size), rng, tally)


def over_levels(process: TemperedStable, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    """Passages over one positive constant level for each lane."""
    if process.q == 0:
        unit = stable.unit_passage(process, levels.logs.size, rng, tally)
        return stable.over_level(process.alpha, unit, *levels)
    return level.over_levels(process, levels, rng, tally)


def from_start(
    process: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Passages:
    """Passages from where each lane stands."""
    return leaps.over_boundary(process, boundary, start, rng, tally)


def under_boundary(
    process: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Advance:
    """A step to the next mark where few are to come, and else a whole passage."""
    if leaps.far_lanes(process, boundary, start).size:
        return Advance.of(from_start(process, boundary, start, rng, tally))
    return thinning.advance(process, boundary, start, rng, tally)


def under_levels(
    process: TemperedStable, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
) -> Moves:
    """A step to the next mark where few are to come, and else a whole passage."""
    if process.q == 0:
        return thinning.step(process, log_rooms, spans, rng, tally)
    high = log_rooms > thinning.log_rise_of(process, _FEW_MARKS)
    many = high & (spans > _FEW_MARKS / process.mark_rate)

    def whole(
        process: TemperedStable, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
    ) -> Moves:
        over = level.over_levels(process, Levels.from_logs(log_rooms), rng, tally)
        return moves_by_passage(process, over, log_rooms, spans, rng, tally)

    if many.all() or not many.any():
        return (whole if many.any() else thinning.step)(process, log_rooms, spans, rng, tally)
    moves = Moves._make([*np.empty((4, many.size)), np.empty(many.size, bool)])
    for lanes, sampler in ((np.flatnonzero(many), whole), (np.flatnonzero(~many), thinning.step)):
        part = sampler(process, log_rooms[lanes], spans[lanes], rng, tally[lanes])
        for field, values in zip(moves, part, strict=True):
            field[lanes] = values
    return moves


def cost(process: TemperedStable, boundary: Boundary, size: int) -> float:
    """Roughly what ``size`` events cost, in draws of a standard normal."""
    if process.q == 0:
        each = 7.0 if boundary.is_constant else 15.0
    else:
        each = 30.0 if boundary.is_constant else 100.0
    return each * (size + 1000)
