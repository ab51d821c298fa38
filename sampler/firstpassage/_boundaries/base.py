"""What the samplers and the exact laws ask of a boundary."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._limits import Range
from .._numerics.arrays import EPSILON, TINY, Flags, Floats, Lanes, exp, log

_TIME = Range(0.0, math.inf, "at least 0")


class Start(NamedTuple):
    """Where each lane's path stands: at ``height`` at ``time``, still below the boundary."""

    time: Floats
    height: Floats
    #: For small α the height underflows, and its logarithm still matters.
    log_height: Floats

    @classmethod
    def origin(cls, size: int) -> Start:
        """Lanes at (0, 0)."""
        return cls(np.zeros(size), np.zeros(size), np.full(size, -np.inf))

    def take(self, lanes: Lanes | Flags) -> Start:
        """The state of some lanes."""
        return Start(self.time[lanes], self.height[lanes], self.log_height[lanes])

    def least_room(self) -> Floats:
        """One rounding error of the height: the room left where b − S rounds to 0 or less."""
        return np.maximum(self.height * EPSILON, TINY)


class Levels(NamedTuple):
    """One constant level for each lane. The logarithms serve where the values underflow."""

    values: Floats
    logs: Floats

    @classmethod
    def of(cls, values: Floats) -> Levels:
        """From positive values."""
        return cls(values, np.log(values))

    @classmethod
    def from_logs(cls, logs: Floats) -> Levels:
        """From finite logarithms."""
        return cls(exp(logs), logs)

    def take(self, lanes: Lanes | Flags) -> Levels:
        """The levels of some lanes."""
        return Levels(self.values[lanes], self.logs[lanes])


class Meeting(NamedTuple):
    """The root t of t = κ·c(t)^α, where c(t) = b(T + t) − S is the room above a `Start`."""

    #: t, the time since the start.
    elapsed: Floats
    #: T + t. On a step it is exactly the step's time, which the sum need not round to.
    time: Floats
    #: b(T + t). On a step or a steep part it is the height at which the boundary is met.
    level: Floats
    #: log c(t).
    log_room: Floats
    #: log(m/c(t)) with m = −α·t·b′(T + t): the log-odds that a stable passage at t creeps.
    log_odds: Floats

    def creeps(self, uniform: Floats) -> Flags:
        """Whether each stable passage creeps, given a uniform variate for each."""
        return uniform < 1 / (1 + exp(-self.log_odds))


class Outline(NamedTuple):
    """Points of a boundary after time 0, between which it is smooth. A step has two."""

    times: Floats
    levels: Floats
    #: How sharply the boundary bends at each point, for choosing among too many; inf on a step.
    bends: Floats
    #: Whether the points are exact, and no corner is left out.
    exact: bool

    @property
    def step_times(self) -> Floats:
        """The times of the steps."""
        return np.unique(self.times[self.bends == np.inf])


class Stretches(NamedTuple):
    """The parts of a boundary on which it is monotone. A step between two belongs to neither."""

    #: The times at which one part ends and the next begins.
    turns: Floats
    #: Whether each part falls. The others rise, or are flat.
    falling: Flags


class Boundary(ABC):
    """A function b ≥ 0 on [0, ∞) with b(0) > 0. Call it on a time or an array.

    At a step it has its new level.
    """

    #: b(0).
    start: float

    def __call__(self, t: ArrayLike) -> Floats:
        """b(t)."""
        return self.levels_at(self.settled(_TIME.check_all("t", t)))[()]

    def derivative(self, t: ArrayLike) -> Floats:
        """b′(t); at a knot, the slope to its right."""
        return self.slopes_at(_TIME.check_all("t", t))[()]

    @property
    def is_constant(self) -> bool:
        """Whether the boundary is known never to move."""
        return False

    @property
    def rises(self) -> bool:
        """Whether the boundary rises anywhere."""
        return False

    @property
    def last_slope(self) -> float:
        """The slope at which it rises for ever: 0 if it does not, and inf if not along a line."""
        return 0.0

    def stretches(self) -> Stretches:
        """Where it falls, and where it does not."""
        return Stretches(np.empty(0), np.array([not (self.rises or self.is_constant)]))

    def highest(self, until: float = math.inf) -> float:
        """The highest level by a given time."""
        if not self.rises:
            return self.start
        if self.last_slope and until == math.inf:
            return math.inf
        turns, falling = self.stretches()
        times = turns[turns < until]
        if until < math.inf and (not falling[times.size] or until in turns):
            times = np.append(times, until)
        levels = np.append(self.levels_before(times), self.levels_after(times))
        return float(levels.max(initial=self.start))

    @abstractmethod
    def less_drift(self, drift: float, until: float = math.inf) -> Boundary:
        """b(t) − drift·t down to 0, which is what the jumps must cross. It holds until a time."""

    def held(self, until: float) -> Boundary:
        """The same up to a time. Whatever a `Curve` does after that can then cause no refusal."""
        return self

    def take(self, lanes: Lanes | Flags) -> Boundary:
        """The boundary of some lanes. Most boundaries are the same for all."""
        return self

    @property
    def zero_time(self) -> float:
        """The time at which the boundary first reaches 0, or inf."""
        return math.inf

    def outline(self, first: float, last: float, tolerance: float) -> Outline:
        """At least the corners and steps between two times that matter at a relative tolerance."""
        return Outline(np.empty(0), np.empty(0), np.empty(0), exact=True)

    def settled(self, t: Floats) -> Floats:
        """t, or a hair later where `levels_at` would still give the old level of a step at t."""
        return t

    @abstractmethod
    def levels_at(self, t: Floats) -> Floats:
        """b(t), for an array of times known to be valid."""

    @abstractmethod
    def slopes_at(self, t: Floats) -> Floats:
        """b′(t), for an array of times known to be valid."""

    def levels_before(self, t: Floats) -> Floats:
        """b(t−), for t > 0."""
        return self.levels_at(t)

    def levels_after(self, t: Floats) -> Floats:
        """b(t+)."""
        return self.levels_at(t)

    def log_levels_at(self, t: Floats) -> Floats:
        """log b(t), which may be finite where b(t) underflows."""
        return log(self.levels_at(t))

    def log_falls_at(self, t: Floats) -> Floats:
        """log(−b′(t)), which may be finite where b′(t) underflows; −inf where b rises."""
        return log(np.maximum(0.0 - self.slopes_at(t), 0.0))

    @abstractmethod
    def meet(
        self,
        alpha: float,
        log_kappa: Floats,
        start: Start | None = None,
        until: Floats | None = None,
    ) -> Meeting:
        """Solve t = κ·(b(T + t) − S)^α in each lane, for 0 < α ≤ 1. No start means (0, 0).

        This is the paper's B⁻¹, in a form that raises nothing to the power 1/α. The boundary
        must not rise after the start, or else not before ``until``, by which the root must come.
        """

    def reaching(self, levels: Floats, since: Floats, until: Floats | None = None) -> Floats:
        """When it first comes down to each level, under the conditions of `meet`."""
        # A path that stands still has an infinite κ.
        start = Start(since, levels, np.maximum(log(levels), -1e300))
        return self.meet(1.0, np.full(levels.size, 600.0), start, until).time

    def verify(self, end: float) -> None:  # noqa: B027
        """Raise if the boundary is found invalid on [0, end]. Only a `Curve` can be."""
