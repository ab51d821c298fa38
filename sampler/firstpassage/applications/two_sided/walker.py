"""BVFP-Alg, for two barriers and any drift: step until a jump clears the room that is left."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._loop import LOG_ZERO, TIE
from ..._numerics.arrays import (
    EPSILON,
    LARGEST,
    Flags,
    Floats,
    Indices,
    exp,
    log,
    log_add,
    log_difference,
)
from ..._numerics.checkpoint import checkpoint
from .corridors import Corridors, Walk
from .side import Side
from .step import Move, add_jumps, log_spare, step

#: The most steps of one path.
MOST_STEPS = 200_000
# The paths in hand. New ones join as others finish, so that few rounds are spent on few paths.
_BLOCK = 49_152


class _Lanes(NamedTuple):
    """The paths in hand. The last three fields have a row for each side."""

    path: Indices
    #: The number of the next horizon.
    stage: Indices
    time: Floats
    z: Floats
    passed: Indices
    #: To the next level. It is a logarithm, since it can shrink far below an ulp of Z.
    log_room: Floats
    #: All that the base and the drift have moved. It settles ties, and has no rows without them.
    log_moved: Floats


class Walker:
    """Follows paths to the last horizon, or unless ``beyond``, until they have left every corridor.

    A jump that lands exactly on a level has reached it only if ``touching``.
    """

    def __init__(
        self,
        sides: Sequence[Side],
        corridors: Corridors,
        horizons: Floats,
        *,
        beyond: bool,
        touching: bool,
    ) -> None:
        self._sides, self._corridors, self._horizons = sides, corridors, horizons
        self._beyond, self._touching = beyond, touching
        self._jump_rate = sum(side.jump_rate for side in sides)
        self._watched = [n for n, levels in enumerate(corridors.levels) if levels.size > 1]

    def walk(self, size: int, rng: Generator) -> Walk:
        """Draw the paths."""
        walk, begun, steps = Walk(self._corridors, self._horizons.size, size), 0, 0
        lanes = self._begin(np.arange(0))
        while begun < size or lanes.path.size:
            checkpoint()
            if begun < size and lanes.path.size < 0.8 * _BLOCK:
                new = np.arange(begun, min(begun + _BLOCK - lanes.path.size, size))
                begun, steps = begun + new.size, 0
                lanes = _Lanes._make(map(np.hstack, zip(lanes, self._begin(new), strict=True)))
            if (steps := steps + 1) > MOST_STEPS:
                raise ValueError(
                    f"a path had not reached the level after {MOST_STEPS:,} steps, as happens "
                    "when Z⁺ and Z⁻ nearly cancel; use a shorter horizon"
                )
            going = self._advance(lanes, walk, steps % 8 == 0, rng)
            if not going.all():
                places = np.flatnonzero(going)
                lanes = _Lanes._make(field.take(places, axis=-1) for field in lanes)
        return walk

    def _begin(self, paths: Indices) -> _Lanes:
        size, first = paths.size, np.log([levels[:1] for levels in self._corridors.levels])
        stage, passed = np.zeros(size, np.intp), np.zeros((2, size), np.intp)
        moved = np.full((2 * bool(self._jump_rate), size), LOG_ZERO)
        time, z = np.zeros((2, size))
        return _Lanes(paths, stage, time, z, passed, first.repeat(size, 1), moved)

    def _advance(self, lanes: _Lanes, walk: Walk, tidy: bool, rng: Generator) -> Flags:
        """Take a step in each lane, and say which go on."""
        sides, size = self._sides, lanes.path.size
        spans = left = np.maximum(self._horizons[lanes.stage] - lanes.time, 0.0)
        if self._jump_rate:
            spans = np.minimum(left, rng.standard_exponential(size) / self._jump_rate)
        elapsed, moves = step(sides, list(lanes.log_room), spans, tidy, rng)
        ended, arrived = elapsed >= left, np.arange(0)
        if self._jump_rate:
            for moved, side, move in zip(lanes.log_moved, sides, moves, strict=True):
                moved[:] = log_add(log_add(moved, move.rise), log(side.drift * elapsed))
            arrived = np.flatnonzero((elapsed >= spans) & ~ended)
            add_jumps(sides, moves, arrived, rng)
        lanes.time[:] += elapsed
        lanes.z[:] = _moved(lanes.z + (sides[0].drift - sides[1].drift) * elapsed, *moves)

        going = np.ones(size, bool)
        for number in self._watched:
            spare = log_spare(sides, moves, number, lanes.log_room[number], elapsed)
            if arrived.size:
                self._settle_ties(lanes, number, arrived, moves[number], spare)
            crossed = self._cross(lanes, number, moves[number], spare, walk)
            free = crossed[~self._corridors.hold(*lanes.passed[:, crossed])]
            lanes.log_room[:, free], going[free] = np.inf, self._beyond

        late = np.flatnonzero(ended)
        stage, paths = lanes.stage[late], lanes.path[late]
        walk.position[stage, paths] = lanes.z[late]
        walk.passed[:, stage, paths] = lanes.passed[:, late]
        lanes.time[late], lanes.stage[late] = self._horizons[stage], stage + 1
        going[late] &= stage + 1 < self._horizons.size
        return going

    def _settle_ties(
        self, lanes: _Lanes, number: int, arrived: Indices, move: Move, spare: Floats
    ) -> None:
        """Where added jumps sum to a level, the rest decides, even if it is lost to rounding."""
        near = TIE * self._corridors.levels[number][lanes.passed[number, arrived]]
        moved = lanes.log_moved[:, arrived]
        with np.errstate(invalid="ignore"):
            tied = np.abs(exp(move.excess[arrived]) - exp(spare[arrived])) <= near
        tied &= (exp(moved.max(axis=0)) <= near) & (move.excess[arrived] > -np.inf)
        tied = np.flatnonzero(tied & (spare[arrived] < np.inf))
        mine, theirs, ties = moved[number, tied], moved[1 - number, tied], arrived[tied]
        move.gap[ties], spare[ties] = move.excess[ties], theirs
        move.excess[ties] = np.where((mine != theirs) | self._touching, mine, -np.inf)

    def _cross(self, lanes: _Lanes, number: int, move: Move, spare: Floats, walk: Walk) -> Indices:
        """Renew the room on one side, and record the lanes that reached its level."""
        levels, room, sign = self._corridors.levels[number], lanes.log_room[number], 1 - 2 * number
        room[:] = log_difference(spare, move.excess)
        reached = jumped = move.excess >= spare
        if self._sides[number].drift:
            # Z creeps in endless steps, whose rooms soon sum to less than a float can tell.
            ulps = np.log(np.append(levels[:-1], 1.0)) + math.log(EPSILON)
            reached = jumped | (room < ulps[lanes.passed[number]])
        crossed = np.flatnonzero(reached)
        level, spare, crept = (
            levels[lanes.passed[number, crossed]],
            spare[crossed],
            ~jumped[crossed],
        )
        z = level + exp(log_difference(move.excess[crossed], spare))
        before = np.where(crept, level, level - exp(log_add(spare, move.gap[crossed])))
        passed = np.searchsorted(levels[:-1], z * (1 + TIE * bool(self._jump_rate)), side="right")
        lanes.z[crossed], lanes.passed[number, crossed] = sign * z, passed
        room[crossed] = np.log(levels[passed] - np.minimum(z, LARGEST))
        paths = lanes.path[crossed]
        walk.record(number, paths, passed, lanes.time[crossed])
        walk.before[paths], walk.after[paths], walk.crept[paths] = sign * before, sign * z, crept
        return crossed


def _moved(z: Floats, up: Move, down: Move) -> Floats:
    """z + rise − fall. Beyond the range of a float, the latest move decides."""
    with np.errstate(invalid="ignore", over="ignore"):
        result = z + (exp(up.rise) - exp(down.rise))
    if (lost := np.flatnonzero(np.isnan(result))).size:
        result[lost] = np.copysign(np.inf, up.rise[lost] - down.rise[lost])
    return result
