"""One step of both sides, to the first moment at which Z could have reached a level."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._loop import LOG_ZERO
from ..._numerics.arrays import Floats, Indices, exp, log, log_add, log_difference
from .side import INSTANT, Ceilings, Found, Side, kept


class Move(NamedTuple):
    """What one side did in a step, in logarithms. It may end with a jump that has to be judged."""

    #: The whole rise, without the drift.
    rise: Floats
    #: The part of the rise that is known to have fitted in the room.
    used: Floats
    #: How far that part reaches into the last jump.
    gap: Floats
    #: The rest of that jump; −inf if there is none.
    excess: Floats
    #: The lanes in which the rise and the drift used up exactly the room.
    met: Indices


def step(
    sides: Sequence[Side], log_rooms: Sequence[Floats], spans: Floats, tidy: bool, rng: Generator
) -> tuple[Floats, list[Move]]:
    """Move to the first passage of either base over its ceiling, or to the end of the span."""
    elapsed = spans.copy()
    ceilings = [side.plan(room, elapsed, tidy) for side, room in zip(sides, log_rooms, strict=True)]
    found = _earliest(sides, ceilings, elapsed, rng)
    positive = np.maximum(elapsed, INSTANT)
    moves = [_move(*each, positive, rng) for each in zip(sides, ceilings, found, strict=True)]
    for number, side in enumerate(sides):
        if side.base is None and side.drift:
            met = np.flatnonzero(elapsed >= exp(log_rooms[number]) / side.drift)
            moves[number] = moves[number]._replace(met=met)
    return elapsed, moves


def _earliest(
    sides: Sequence[Side], ceilings: Sequence[Ceilings], spans: Floats, rng: Generator
) -> list[list[Found]]:
    """For each side, the passages that come before the other's. They cut the ``spans``.

    The side with the lower ceiling goes first, as the other then seldom needs a draw.
    """
    second = ceilings[1].logs < ceilings[0].logs
    turns = (0, np.flatnonzero(~second)), (1, None), (0, np.flatnonzero(second))
    found: list[list[Found]] = [[], []]
    winner = np.zeros(spans.size, np.int8)
    for number, lanes in turns:
        mine = ceilings[number]
        if lanes is None or lanes.size == spans.size:
            parts = sides[number].passages(mine, spans, rng)
        else:
            parts = sides[number].passages(mine.take(lanes), spans[lanes], rng)
            parts = [(lanes[some], over) for some, over in parts]
        for some, over in parts:
            spans[some], winner[some] = over.time, number
        found[number] += parts
    return [[kept(part, winner[part[0]] == n) for part in parts] for n, parts in enumerate(found)]


def _move(
    side: Side, ceilings: Ceilings, found: list[Found], elapsed: Floats, rng: Generator
) -> Move:
    used: Floats = np.empty(elapsed.size)
    gap, excess = np.full((2, elapsed.size), -np.inf)
    below, met = np.ones(elapsed.size, bool), np.zeros(elapsed.size, bool)
    for lanes, over in found:
        below[lanes], falling = False, bool(ceilings.falling[lanes[:1]].any())
        used[lanes] = np.maximum(log(over.level), LOG_ZERO) if falling else ceilings.logs[lanes]
        gap[lanes], excess[lanes], met[lanes] = over.log_gap, over.log_overshoot, falling
        if side.truncation < math.inf:
            long = np.flatnonzero(exp(over.log_gap) + exp(over.log_overshoot) > side.truncation)
            deleted = lanes[long]
            used[deleted], met[deleted] = over.log_undershoot[long], False
            gap[deleted] = excess[deleted] = -np.inf
    if found:
        lanes = np.flatnonzero(below)
        used[lanes] = side.log_rise(ceilings.take(lanes), elapsed[lanes], rng)
    else:
        used = side.log_rise(ceilings, elapsed, rng)
    rise = log_add(used, excess) if found else used.copy()
    return Move(rise, used, gap, excess, np.flatnonzero(met))


def add_jumps(sides: Sequence[Side], moves: Sequence[Move], lanes: Indices, rng: Generator) -> None:
    """End the step of some lanes, in which no base passed, with an added jump of either side."""
    rates = [side.jump_rate for side in sides]
    upward = rng.random(lanes.size) * sum(rates) < rates[0]
    for side, move, mine in zip(sides, moves, (lanes[upward], lanes[~upward]), strict=True):
        if mine.size:
            sizes = side.jump_sizes.rvs(size=mine.size, random_state=rng)
            move.excess[mine] = np.minimum(log(sizes), -LOG_ZERO)
            move.rise[mine] = log_add(move.rise[mine], move.excess[mine])


def log_spare(
    sides: Sequence[Side], moves: Sequence[Move], number: int, log_room: Floats, elapsed: Floats
) -> Floats:
    """The room that one side has for the excess of its last jump, after all else in the step."""
    mine, used, gained = moves[number], moves[number].used, moves[1 - number].rise
    if drift := sides[number].drift:
        used = log_add(used, log(drift * elapsed))
    if drift := sides[1 - number].drift:
        gained = log_add(gained, log(drift * elapsed))
    slack = log_difference(log_room, used)
    slack[mine.met] = -np.inf
    return log_add(slack, gained)
