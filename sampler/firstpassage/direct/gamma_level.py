"""Gamma passage over a constant level, at a cost free of the level.

Time counts in units of 1/shape and height in units of 1/rate. Read at whole times the path is a
Poisson process, which brackets the crossing. The jumps in the bracket are then found, the long
ones first, until one spans the level.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .._boundaries import Levels
from .._events import Passages
from .._loop import Moves, moves_by_passage
from .._numerics.arrays import TINY, Floats, exp, log_add
from .._numerics.checkpoint import rounds
from .._numerics.tally import Tally
from .._numerics.variates import log_beta, log_gamma, log_uniform, uniform
from .._process import Gamma

# Under a level x this low, a path lasts only about 1/log(1/x), so a narrower bracket is tried.
_LOG_LOW = -8.0
_NARROW = 3.0


class Bracket(NamedTuple):
    """A stretch of time in which each path passes its level."""

    time: Floats
    width: Floats
    log_height: Floats
    #: How far the path is under the level at the beginning, and over it at the end.
    log_below: Floats
    log_above: Floats


class Split(NamedTuple):
    """A gamma bridge, cut at a jump."""

    #: The time before the jump, and after it.
    early: Floats
    late: Floats
    #: The shares of the rise that come before it, after it, and in both.
    log_before: Floats
    log_after: Floats
    log_left: Floats


def over_levels(process: Gamma, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    """Passages over one positive constant level for each lane."""
    log_rate = math.log(process.rate)
    time, *logs = crossing_jump(_bracket(levels.logs + log_rate, rng), rng, tally)
    log_height, log_gap, log_overshoot = (field - log_rate for field in logs)
    undershoot = Passages.undershoot_of(levels.values, exp(log_height), log_gap)
    crept = np.zeros(time.size, bool)
    time /= process.shape
    return Passages(time, levels.values, undershoot, log_height, log_gap, log_overshoot, crept)


def under_levels(
    process: Gamma, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
) -> Moves:
    """A whole passage over each ceiling, cut short at the end of its span."""
    log_rate = math.log(process.rate)
    bracket = _bracket(log_rooms + log_rate, rng)
    # A bracket that begins after the span need not be searched.
    lanes = np.flatnonzero(bracket.time < process.shape * spans)
    found = crossing_jump(Bracket._make(field[lanes] for field in bracket), rng, tally[lanes])
    over = Passages.empty(spans.size)
    over.time[:] = np.inf
    over.time[lanes] = found[0] / process.shape
    logs = over.log_undershoot, over.log_gap, over.log_overshoot
    for field, values in zip(logs, found[1:], strict=True):
        field[lanes] = values - log_rate
    return moves_by_passage(process, over, log_rooms, spans, rng, tally)


def whole_times(x: Floats, rng: Generator) -> tuple[Floats, Floats, Floats]:
    """The last whole time N with Γ(N) ≤ x, then log(Γ(N)/x), and Γ(N + 1) − x."""
    n = rng.poisson(x).astype(float)
    with np.errstate(divide="ignore"):
        return n, log_uniform(rng, n.size) / n, -log_uniform(rng, n.size)


def split(width: Floats, rng: Generator, tally: Tally) -> Split:
    """Cut gamma bridges, no wider than 1, at a size-biased jump."""
    tally.add("size-biased jumps")
    share = uniform(rng, width.size)
    early, late = width * share, width * (1 - share)
    # Jöhnk's spare variate is Beta(width, 1), which is the share that the jump leaves.
    log_before, log_after, log_left = log_beta(rng, early, late, width.size, tally)
    log_before += log_left
    log_after += log_left
    return Split(early, late, log_before, log_after, log_left)


def _bracket(log_x: Floats, rng: Generator) -> Bracket:
    low = np.flatnonzero(log_x < _LOG_LOW)
    if not low.size:
        return _unit_bracket(log_x, rng)
    size, log_level = log_x.size, log_x[low]
    bracket = Bracket(
        np.zeros(size), np.ones(size), np.full(size, -np.inf), *np.tile(log_x, (2, 1))
    )
    width = -_NARROW / log_level
    log_rise = log_gamma(rng, width, low.size)
    log_room = log_distance(log_rise, log_level)
    bracket.width[low], bracket.log_above[low] = width, log_room

    # A path that is still under its level begins afresh from where it stands.
    under = np.flatnonzero(log_rise < log_level)
    moved = low[under]
    bracket.time[moved], bracket.log_height[moved] = width[under], log_rise[under]
    bracket.log_below[moved] = log_room[under]
    lanes = np.append(np.flatnonzero(log_x >= _LOG_LOW), moved)
    unit = _unit_bracket(bracket.log_below[lanes], rng)
    bracket.time[lanes] += unit.time
    bracket.width[lanes] = 1.0
    bracket.log_height[lanes] = np.logaddexp(bracket.log_height[lanes], unit.log_height)
    bracket.log_below[lanes], bracket.log_above[lanes] = unit.log_below, unit.log_above
    return bracket


def _unit_bracket(log_x: Floats, rng: Generator) -> Bracket:
    n, log_share, above = whole_times(np.exp(np.maximum(log_x, -700.0)), rng)
    log_below = log_x + log_rest(log_share)
    return Bracket(n, np.ones(n.size), log_x + log_share, log_below, np.log(above))


def crossing_jump(bracket: Bracket, rng: Generator, tally: Tally) -> list[Floats]:
    """The time of the jump that spans each level, and the logarithms of the undershoot, the gap
    and the overshoot."""
    lanes = np.arange(bracket.time.size)
    result: list[Floats] = [np.empty(lanes.size) for _ in range(4)]
    time, width, log_height, log_below, log_above = bracket
    for number in rounds("finding a gamma jump"):
        if not lanes.size:
            break
        early, late, log_before, log_after, _ = split(width, rng, tally[lanes])
        log_rise = log_add(log_below, log_above)
        log_before += log_rise
        log_after += log_rise
        log_gap = log_distance(log_before, log_below)
        log_overshoot = log_distance(log_after, log_above)
        found = [time + early, log_add(log_height, log_before), log_gap, log_overshoot]
        # A miss is overwritten later, which is cheaper than leaving it out.
        for field, values in zip(result, found, strict=True):
            field[lanes if number else slice(None)] = values

        passed = log_before > log_below
        left, right = np.flatnonzero(passed), np.flatnonzero((log_after > log_above) & ~passed)
        log_risen = log_rise[right] + log_rest(log_after[right] - log_rise[right])
        lanes = np.append(lanes[left], lanes[right])
        time, width = np.append(time[left], found[0][right]), np.append(early[left], late[right])
        log_height = np.append(log_height[left], log_add(log_height[right], log_risen))
        log_below = np.append(log_below[left], log_overshoot[right])
        log_above = np.append(log_gap[left], log_above[right])
    return result


def log_rest(log_share: Floats) -> Floats:
    """log(1 − share). A share that rounds to 1 still leaves something."""
    return np.log(-np.expm1(np.minimum(np.maximum(log_share, -50.0), -TINY)))


def log_distance(first: Floats, second: Floats) -> Floats:
    """log|eᵃ − eᵇ|."""
    return np.maximum(first, second) + log_rest(-np.abs(first - second))
