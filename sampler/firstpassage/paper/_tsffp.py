"""TSFFP-Alg: the paper's main algorithm, which climbs to the boundary in stages of TSFP-Alg."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary, Levels
from .._events import Events, Passages
from .._numerics.arrays import Seed
from .._numerics.checkpoint import rounds
from .._numerics.tally import Tally
from .._process import TemperedStable
from . import _tsfp
from ._cost import cost, stage_height
from ._nr import check_precision
from ._room import Room, as_papers_problem, run


def climb(
    process: TemperedStable, room: Room, rng: Generator, tally: Tally, precision: int = 53
) -> Passages:
    """Cross min(c, R) again and again, until a crossing clears c too."""
    height = stage_height(process) if process.q else math.inf
    result, lanes = Passages.empty(room.size), np.arange(room.size)
    for _ in rounds("TSFFP-Alg", 10**7):
        if not lanes.size:
            break
        tally[lanes].add("stages")
        capped = room._replace(cap=np.full(lanes.size, height))
        room, crossing = _tsfp.cross(process, capped, rng, tally[lanes], precision)
        done = crossing.clears_boundary
        result.put(lanes[done], room.take(done).passages(crossing.take(done)))
        lanes, crossing = lanes[~done], crossing.take(~done)
        room = room.take(~done).moved(crossing.elapsed, crossing.log_landing)
    return result


def over_boundary(
    process: TemperedStable, boundary: Boundary, size: int, rng: Generator, tally: Tally
) -> Passages:
    """Passages over any boundary, for `first_passage`."""
    return climb(process, Room.under(boundary, size), rng, tally)


def over_levels(process: TemperedStable, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    """Passages over one positive constant level for each lane, for the applications."""
    return climb(process, Room.under_levels(levels), rng, tally)


def tsffp(
    process: TemperedStable,
    boundary: Boundary | float,
    size: int = 1,
    rng: Seed = None,
    *,
    precision: int = 53,
) -> Events:
    """TSFFP-Alg: tempered passages at a cost linear in q·b(0)/α, with their work counts.

    ``first_passage(..., method="paper")`` runs it in chunks, with horizons and progress.
    ``precision`` is the paper's N, in bits.

    Examples
    --------
    >>> events = tsffp(TemperedStable(0.55, q=3.0), 1.0, size=100, rng=0)
    >>> bool(events.work["stages"].mean() > 5)
    True
    """
    process, boundary = as_papers_problem(process, boundary)
    _limits.check_reach(cost(process, boundary, 1), process.q * boundary.start / process.alpha)
    return run(partial(climb, precision=check_precision(precision)), process, boundary, size, rng)
