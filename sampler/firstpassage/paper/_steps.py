"""TSFFP-Alg as the step of the general loop.

With a truncation and added jumps over a falling boundary, that is the scheme of the authors'
*Fast exact simulation of the first-passage event of a subordinator*.
"""

import math

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._loop import Advance, Moves, moves_by_passage
from .._numerics.arrays import Floats
from .._numerics.tally import Tally
from .._process import Process, TemperedStable
from ._cost import stage_height
from ._room import Room
from ._tsffp import climb, over_levels

#: Roughly what a step of the general loop costs, in draws of a standard normal.
STEP_COST = 4000.0
# Under this room the time of a passage could underflow, and tempering changes under 1e-200 of them.
_LOG_LEAST_ROOM = -550.0


def check_process(process: Process) -> None:
    """Refuse a process that is not built on a tempered stable one."""
    if not isinstance(process.parts.base, TemperedStable):
        raise ValueError(
            f"method = 'paper' needs a tempered stable process or base, got {process!r}; "
            "use method='direct'"
        )


def step_height(base: TemperedStable) -> float:
    """One stage of TSFFP-Alg."""
    return stage_height(base) if base.q else math.inf


def from_start(
    base: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Passages:
    """Passages from where each lane stands, over a boundary that does not rise."""
    room = Room.under_levels(Levels.of(np.full(start.time.size, boundary.start)))
    return climb(base, room._replace(boundary=boundary, start=start), rng, tally)


def under_boundary(
    base: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Advance:
    """Steps that are whole passages."""
    return Advance.of(from_start(base, boundary, start, rng, tally))


def under_levels(
    base: TemperedStable, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
) -> Moves:
    """Steps under constant ceilings. The least of them are scaled down from a larger one."""
    log_scale = np.minimum(log_rooms - _LOG_LEAST_ROOM, 0.0)
    rooms = log_rooms - log_scale
    spans = np.exp(np.minimum(np.log(spans) - base.alpha * log_scale, 700.0))
    over = over_levels(base, Levels.from_logs(rooms), rng, tally)
    moves = moves_by_passage(base, over, rooms, spans, rng, tally)
    return Moves(
        moves.log_elapsed + base.alpha * log_scale,
        moves.log_rise + log_scale,
        moves.log_gap + log_scale,
        moves.log_overshoot + log_scale,
        moves.late,
    )
