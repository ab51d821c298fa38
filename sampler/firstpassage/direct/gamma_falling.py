"""Gamma passage over a boundary that does not rise.

The crossing is bracketed as over a level. A wide bracket is cut by beta bridges, and a narrow one
by its size-biased jumps. If none of them spans the boundary before the rise that is left falls
under a rounding error of the height, the path has crept.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Start
from .._events import Passages
from .._numerics.arrays import EPSILON, Flags, Floats, Indices, exp, log, log_add
from .._numerics.checkpoint import rounds
from .._numerics.tally import Tally
from .._numerics.variates import log_gamma, log_uniform, uniform
from .._process import Gamma
from . import gamma_level
from .gamma_level import log_distance, log_rest, split, whole_times

# A time this much earlier or later, relatively, is on the other side of any step.
_HAIR = 16 * EPSILON
# Below this, only the logarithms of a level and a height can be compared.
_LEAST_LEVEL = 1e-280
# The logarithm of the rise over a width w is about −1/w, which must be a float.
_LEAST_WIDTH = 1e-290
# With no more room than this, times the rate, walking is cheaper than bridges.
_NEAR = 10.0
_LOG_ROUNDING = math.log(EPSILON / 2)


class Bracket(NamedTuple):
    """A stretch of time. Each path is under its boundary at the start, and not at the end."""

    lane: Indices
    time: Floats
    height: Floats
    log_height: Floats
    #: The length of time, times the shape.
    width: Floats
    log_rise: Floats

    @property
    def start(self) -> Start:
        return Start(self.time, self.height, self.log_height)

    def take(self, lanes: Indices) -> Bracket:
        return Bracket._make([field.take(lanes) for field in self])

    @classmethod
    def joined(cls, *parts: Bracket) -> Bracket:
        if len(parts) == 1:
            return parts[0]
        return cls._make(np.concatenate(fields) for fields in zip(*parts, strict=True))


def from_start(
    process: Gamma, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Passages:
    """Passages from where each lane stands."""
    search = _Search(process, boundary, start.time.size, rng, tally)
    search.creep(search.jump(search.narrow(search.shorten(search.begin(start)))))
    return search.passages


class _Search:
    """Each stage records the ``passages`` that it finds, and returns the brackets left."""

    def __init__(
        self, process: Gamma, boundary: Boundary, size: int, rng: Generator, tally: Tally
    ) -> None:
        self._shape, self._rate, self._boundary = process.shape, process.rate, boundary
        self._rng, self._tally = rng, tally
        self.passages = Passages.empty(size)

    def begin(self, start: Start) -> Bracket:
        """A first bracket for each lane."""
        top = np.maximum(*(self._boundary.levels_at(start.time * k) for k in (1, 1 + _HAIR)))
        x = self._rate * (top - start.height)
        near, far = np.flatnonzero(x <= _NEAR), np.flatnonzero(x > _NEAR)
        parts = self._walk(near, start.take(near))
        if far.size:
            parts.append(self._leap(far, start.take(far), x[far]))
        return Bracket.joined(*parts)

    def _walk(self, lanes: Indices, start: Start) -> list[Bracket]:
        """Go from one whole time to the next, which is an exponential rise, until the crossing."""
        parts = []
        for _ in rounds("walking a gamma path"):
            rise = log_uniform(self._rng, lanes.size) * (-1 / self._rate)
            time, height = start.time + 1 / self._shape, start.height + rise
            under = height < self._boundary.take(lanes).levels_at(time)
            over, on = (~under).nonzero()[0], under.nonzero()[0]
            parts.append(
                Bracket(lanes[over], *start.take(over), np.ones(over.size), np.log(rise[over]))
            )
            if not on.size:
                break
            lanes, height = lanes[on], height[on]
            start = Start(time[on], height, np.log(height))
        return parts

    def _leap(self, lanes: Indices, start: Start, x: Floats) -> Bracket:
        """Bracket the passage over the boundary's present level, or else all the time before."""
        n, log_share, above = whole_times(x, self._rng)
        log_after = np.log((above - x * np.expm1(log_share)) / self._rate)
        unit = Bracket(lanes, *start, np.ones(n.size), log_after)
        some = np.flatnonzero(n)
        log_before = np.log(x[some] / self._rate) + log_share[some]
        part = unit.take(some)
        part = self._side(part, n[some], part.width, log_before, part.log_rise)
        return Bracket.joined(unit.take(np.flatnonzero(n == 0)), part)

    def shorten(self, bracket: Bracket) -> Bracket:
        """End a bracket when the boundary is down to its first height, if that comes early."""
        # Elsewhere it would save less than it costs.
        boundary, end = self._boundary.take(bracket.lane), self._after(bracket, 0.5)
        sunk = boundary.log_levels_at(end) <= bracket.log_height
        lanes = np.flatnonzero(sunk)
        if not lanes.size:
            return bracket
        part, boundary = bracket.take(lanes), boundary.take(lanes)
        end = _reaching(boundary, part.start, end[lanes], boundary.levels_at(end[lanes]))
        width = np.clip(self._shape * (end - part.time), _LEAST_WIDTH, part.width)
        log_rise, _ = self._bridge(part, width, np.maximum(part.width - width, _LEAST_WIDTH))
        part = part._replace(width=width, log_rise=log_rise)
        # A path that is under the boundary until the last moment creeps on a step.
        there = _raised(part.start, end, log_rise)
        _, lasts, _ = _clearance(boundary, there._replace(time=end * (1 - _HAIR)))
        done = np.flatnonzero(lasts)
        self._crept(part.lane[done], there.take(done))
        return Bracket.joined(
            bracket.take(np.flatnonzero(~sunk)), part.take(np.flatnonzero(~lasts))
        )

    def narrow(self, bracket: Bracket) -> Bracket:
        """Cut each bracket where its chord meets the boundary, until it is no wider than 1."""
        narrow = []
        for _ in rounds("narrowing a gamma bracket"):
            wide = bracket.width > 1
            if not wide.any():
                break
            narrow.append(bracket.take(np.flatnonzero(~wide)))
            bracket = bracket.take(np.flatnonzero(wide))
            log_slowness = np.log(bracket.width / self._shape) - bracket.log_rise
            meeting = self._boundary.take(bracket.lane).meet(1.0, log_slowness, bracket.start)
            early = np.clip(self._shape * meeting.elapsed, 0.5, bracket.width - 0.5)
            late = bracket.width - early
            bracket = self._side(bracket, early, late, *self._bridge(bracket, early, late))
        return Bracket.joined(*narrow, bracket)

    def jump(self, bracket: Bracket) -> Bracket:
        """Find jumps, until one spans the boundary or the rest cannot change the height."""
        still, found = [bracket.take(np.arange(0))], []
        for _ in rounds("finding a gamma jump"):
            lane, log_rise = bracket.lane, bracket.log_rise
            if not lane.size:
                break
            cut = split(bracket.width, self._rng, self._tally[lane])
            log_before, log_jump = log_rise + cut.log_before, log_rise + log_rest(cut.log_left)
            there = _raised(bracket.start, bracket.time + cut.early / self._shape, log_before)
            level, under, log_gap = _clearance(self._boundary.take(lane), there)
            spans = log_jump > log_gap
            done = (under & spans).nonzero()[0]
            found.append([field.take(done) for field in (lane, *there, level, log_gap, log_jump)])

            # The bracket becomes its earlier part, or in some lanes its later part.
            later = (under & ~spans).nonzero()[0]
            there = there.take(later)
            start = Start._make(field.copy() for field in bracket.start)
            for field, values in zip(
                start, _raised(there, there.time, log_jump[later]), strict=True
            ):
                field[later] = values
            bracket = Bracket(lane, *start, cut.early, log_before)
            bracket.width[later] = cut.late[later]
            bracket.log_rise[later] = log_rise[later] + cut.log_after[later]

            moving = bracket.log_rise - bracket.log_height > _LOG_ROUNDING
            moving &= bracket.width > _LEAST_WIDTH
            stopped = ~moving
            moving[done] = stopped[done] = False
            still.append(bracket.take(stopped.nonzero()[0]))
            bracket = bracket.take(moving.nonzero()[0])
        if found:
            lane, *before, level, log_gap, log_jump = map(np.concatenate, zip(*found, strict=True))
            self._jumped(lane, Start(*before), level, log_gap, log_distance(log_jump, log_gap))
        return Bracket.joined(*still)

    def creep(self, bracket: Bracket) -> None:
        """Let the boundary come down on paths that stand still, to within rounding."""
        if not bracket.lane.size:
            return
        boundary, end = self._boundary.take(bracket.lane), self._after(bracket, 1.0) * (1 + _HAIR)
        there = _raised(bracket.start, bracket.time, bracket.log_rise)
        level = boundary.levels_at(end)
        self._crept(bracket.lane, there._replace(time=_reaching(boundary, there, end, level)))

        # A flat boundary is passed by a jump, also where rounding hides the level's place.
        flat = np.flatnonzero(level > np.maximum(there.height * (1 - _HAIR), _LEAST_LEVEL))
        flat = flat.compress(level[flat] >= boundary.take(flat).levels_at(bracket.time[flat]))
        if flat.size:
            part, log_place = bracket.take(flat), np.log(uniform(self._rng, flat.size))
            log_below, log_above = part.log_rise + log_place, part.log_rise + log_rest(log_place)
            inner = gamma_level.Bracket(
                np.zeros(flat.size), part.width, part.log_height, log_below, log_above
            )
            early, _, *logs = gamma_level.crossing_jump(inner, self._rng, self._tally[part.lane])
            before = part.start._replace(time=part.time + early / self._shape)
            self._jumped(part.lane, before, level[flat], *logs)

    def _after(self, bracket: Bracket, share: float) -> Floats:
        return bracket.time + bracket.width * (share / self._shape)

    def _bridge(self, bracket: Bracket, early: Floats, late: Floats) -> tuple[Floats, Floats]:
        """The logarithms of the rises over the two parts of each bracket."""
        self._tally[bracket.lane].add("bridge steps")
        first, second = (log_gamma(self._rng, width, width.size) for width in (early, late))
        total = log_add(first, second)
        return bracket.log_rise + (first - total), bracket.log_rise + (second - total)

    def _side(
        self, bracket: Bracket, early: Floats, late: Floats, log_before: Floats, log_after: Floats
    ) -> Bracket:
        """Of two parts with known widths and rises, the one that holds the crossing."""
        there = _raised(bracket.start, bracket.time + early / self._shape, log_before)
        _, under, _ = _clearance(self._boundary.take(bracket.lane), there)
        return Bracket.joined(
            bracket._replace(width=early, log_rise=log_before).take(np.flatnonzero(~under)),
            Bracket(bracket.lane, *there, late, log_after).take(np.flatnonzero(under)),
        )

    def _jumped(
        self, lanes: Indices, before: Start, level: Floats, log_gap: Floats, log_overshoot: Floats
    ) -> None:
        crept = np.zeros(lanes.size, bool)
        self.passages.put(lanes, Passages.settle(before, level, log_gap, log_overshoot, crept))

    def _crept(self, lanes: Indices, there: Start) -> None:
        never, crept = np.full(lanes.size, -np.inf), np.ones(lanes.size, bool)
        time, height, log_height = there
        self.passages.put(lanes, Passages(time, height, height, log_height, never, never, crept))


def _raised(start: Start, time: Floats, log_rise: Floats) -> Start:
    # The floor keeps exp on its fast path, and the heights that it would move are done again.
    height = start.height + np.exp(np.maximum(log_rise, -700.0))
    log_height = np.log(height)
    low = (height < _LEAST_LEVEL).nonzero()[0]
    if low.size:
        log_height[low] = log_add(start.log_height[low], log_rise[low])
        height[low] = exp(log_height[low])
    return Start(time, height, log_height)


def _clearance(boundary: Boundary, there: Start) -> tuple[Floats, Flags, Floats]:
    """The boundary's level, whether each path is under it, and the logarithm of their distance."""
    level = boundary.levels_at(there.time)
    room = level - there.height
    under, log_room = room > 0, log(np.abs(room))
    low = np.flatnonzero(level < _LEAST_LEVEL)
    if low.size:
        log_level = boundary.take(low).log_levels_at(there.time[low])
        under[low] = there.log_height[low] < log_level
        log_room[low] = log_distance(log_level, there.log_height[low])
    return level, under, log_room


def _reaching(boundary: Boundary, there: Start, end: Floats, level: Floats) -> Floats:
    """When the boundary comes down to each height: by the ``end``, where it has a ``level``."""
    target = np.maximum(there.height, level)
    time = np.clip(boundary.reaching(target, there.time), there.time, end)
    # A boundary that underflows is still above such heights then, as its logarithm shows.
    lanes = np.flatnonzero(target < 1e-200)
    if lanes.size:
        log_level = boundary.take(lanes).log_levels_at(time[lanes] * (1 + _HAIR))
        lanes = lanes.compress(log_level > there.log_height[lanes])
    if lanes.size:
        # Positive floats are in the order of their bits, so this bisection ends on neighbours.
        early, late = time[lanes].view(np.int64), end[lanes].view(np.int64)
        boundary, log_height = boundary.take(lanes), there.log_height[lanes]
        for _ in range(int((late - early).max()).bit_length()):
            middle = late - (late - early) // 2
            above = boundary.log_levels_at(middle.view(float)) > log_height
            early, late = np.where(above, middle, early), np.where(above, late, middle)
        time[lanes] = late.view(float)
    return time
