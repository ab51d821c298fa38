"""The paper's c(·): the boundary as a path sees it from where it stands, under a cap."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary, Levels, Meeting, Start
from .._events import Events, Passages
from .._numerics.arrays import (
    EPSILON,
    Flags,
    Floats,
    Lanes,
    Seed,
    exp,
    log,
    log_add,
    log_one_minus_exp,
)
from .._numerics.tally import Tally
from .._problem import as_problem
from .._process import TemperedStable


class Crossing(NamedTuple):
    """A passage over a `Room`, measured from its start."""

    elapsed: Floats
    #: The time since the origin.
    time: Floats
    #: The uncapped boundary at that time.
    level: Floats
    log_rise: Floats
    log_gap: Floats
    log_overshoot: Floats
    crept: Flags
    #: The logarithm of the boundary's height above the cap; −inf where the cap did not bind.
    log_clearance: Floats

    @property
    def log_landing(self) -> Floats:
        """The logarithm of the rise up to and including the jump."""
        return log_add(log_add(self.log_rise, self.log_gap), self.log_overshoot)

    @property
    def clears_boundary(self) -> Flags:
        """Whether it is the passage over the uncapped boundary too."""
        return self.crept | (self.log_overshoot > self.log_clearance)

    def take(self, lanes: Lanes | Flags) -> Crossing:
        return Crossing._make(field[lanes] for field in self)


class Room(NamedTuple):
    """c(t) = min(b(T + t) − S, cap) in each lane."""

    #: None stands for one constant level in each lane.
    boundary: Boundary | None
    levels: Levels
    start: Start
    cap: Floats

    @classmethod
    def under(cls, boundary: Boundary, size: int) -> Room:
        """The whole boundary, from the origin."""
        room = cls.under_levels(Levels.of(np.full(size, boundary.start)))
        return room if boundary.is_constant else room._replace(boundary=boundary)

    @classmethod
    def under_levels(cls, levels: Levels) -> Room:
        """One constant level for each lane, from the origin."""
        size = levels.logs.size
        return cls(None, levels, Start.origin(size), np.full(size, np.inf))

    @property
    def size(self) -> int:
        return self.cap.size

    def take(self, lanes: Lanes | Flags) -> Room:
        boundary = self.boundary and self.boundary.take(lanes)
        return Room(boundary, self.levels.take(lanes), self.start.take(lanes), self.cap[lanes])

    def moved(self, elapsed: Floats, log_rise: Floats) -> Room:
        """c(· + elapsed) − rise."""
        time, height, log_height = self.start
        rise = exp(log_rise)
        start = Start(time + elapsed, height + rise, log_add(log_height, log_rise))
        return self._replace(start=start, cap=np.maximum(self.cap - rise, start.least_room()))

    def log_at(self, elapsed: Floats | float) -> Floats:
        """log c(elapsed), which is −inf once c ≤ 0."""
        if self.boundary is None:
            return np.minimum(self._log_flat_room(), np.log(self.cap))
        log_level = self.boundary.log_levels_at(self.boundary.settled(self.start.time + elapsed))
        share = np.minimum(self.start.log_height - np.maximum(log_level, -1e300), 0.0)
        return np.minimum(log_level + log_one_minus_exp(share), np.log(self.cap))

    def meet(self, alpha: float, log_kappa: Floats) -> tuple[Meeting, Floats]:
        """The root of t = κ·c(t)^α, and the log-height of the boundary above the cap there."""
        if self.boundary is None:
            log_room, never = self._log_flat_room(), np.full(self.size, -np.inf)
            elapsed, level = exp(log_kappa + alpha * log_room), self.levels.values.copy()
            meeting = Meeting(elapsed, self.start.time + elapsed, level, log_room, never)
        else:
            meeting = self.boundary.meet(alpha, log_kappa, self.start)
        log_clearance = np.full(self.size, -np.inf)
        lanes = np.flatnonzero(np.log(self.cap) < meeting.log_room)
        cap, start = self.cap[lanes], self.start.take(lanes)
        meeting.log_room[lanes], meeting.log_odds[lanes] = np.log(cap), -np.inf
        meeting.elapsed[lanes] = exp(log_kappa[lanes] + alpha * np.log(cap))
        meeting.time[lanes] = start.time + meeting.elapsed[lanes]
        if self.boundary is not None:
            meeting.level[lanes] = self.boundary.take(lanes).levels_at(meeting.time[lanes])
        log_clearance[lanes] = log(np.maximum(meeting.level[lanes] - start.height - cap, 0.0))
        return meeting, log_clearance

    def passages(self, crossing: Crossing) -> Passages:
        """Crossings that clear the boundary, measured from the origin and from the boundary."""
        before = self.moved(crossing.elapsed, crossing.log_rise).start._replace(time=crossing.time)
        # The values of a lane that crept are ignored; finite ones keep the arithmetic quiet.
        log_gap = np.where(crossing.crept, 0.0, crossing.log_gap)
        log_overshoot = np.where(crossing.crept, 0.0, crossing.log_overshoot)
        log_gap = log_add(log_gap, crossing.log_clearance)
        log_overshoot += log_one_minus_exp(crossing.log_clearance - log_overshoot)
        return Passages.settle(before, crossing.level, log_gap, log_overshoot, crossing.crept)

    def _log_flat_room(self) -> Floats:
        share = np.minimum(self.start.log_height - self.levels.logs, -EPSILON)
        return self.levels.logs + log_one_minus_exp(share)


def as_papers_problem(process: object, boundary: object) -> tuple[TemperedStable, Boundary]:
    """Refuse what the paper's algorithms do not cover."""
    checked, line = as_problem(process, boundary)
    way = "; first_passage(..., method='paper') takes them as its steps for more"
    if not isinstance(checked, TemperedStable):
        kind = type(checked).__name__
        raise TypeError(
            f"process must be a TemperedStable for the paper's algorithms, got {kind}{way}"
        )
    if line.rises:
        raise ValueError(f"boundary must not rise for the paper's algorithms, got {line!r}{way}")
    return checked, line


def run(
    algorithm: Callable[[TemperedStable, Room, Generator, Tally], Passages],
    process: TemperedStable,
    boundary: Boundary,
    size: int,
    rng: Seed,
) -> Events:
    """Run one of the passage algorithms from the origin, counting its work."""
    size = _limits.check_count("size", size, 1)
    _limits.check_memory(size, 1500, "use summarize() for a streaming summary")
    tally = Tally.of(size)
    passages = algorithm(process, Room.under(boundary, size), _limits.as_generator(rng), tally)
    boundary.verify(float(passages.time.max()))
    return Events(
        **passages.columns(),
        process=process,
        boundary=boundary,
        method="paper",
        horizon=math.inf,
        seed=int(rng) if isinstance(rng, numbers.Integral) else None,
        work=dict(sorted(tally.counts.items())),
    )
