"""The loop itself: plan a step for each lane, take it, and bring in new lanes."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary
from .._events import Passages
from .._numerics.arrays import Flags, PerLane, log, log_add
from .._numerics.checkpoint import rounds
from .._numerics.tally import NO_TALLY, Tally
from .._process import Process
from .course import Course
from .moves import Stepper
from .state import LOG_ZERO, State
from .steps import Steps
from .work import MOST_STEPS

# The lanes in hand. New ones join as others finish, so that few rounds are spent on few lanes.
_BLOCK = 65_536


class Loop:
    """Passages of any process over any boundary, up to a time ``until``.

    With a ``resolution``, no step rises by more than that before its jump.
    """

    def __init__(
        self,
        process: Process,
        boundary: Boundary,
        until: float,
        step_height: float,
        resolution: float = math.inf,
    ) -> None:
        self._parts, self._boundary, self._until = process.parts, boundary, until
        base, drift, truncation = self._parts[:3]
        share = resolution / 2 if drift else resolution
        self._longest = share / drift if drift else math.inf
        cap = math.inf if base is None else min(truncation, step_height, share)
        self._course = Course(boundary.less_drift(drift, until), base, cap, until)

    def draw(
        self,
        stepper: Stepper,
        size: int,
        rng: Generator,
        tally: Tally = NO_TALLY,
        *,
        first: int = 0,
        horizon: PerLane | None = None,
        watch: Callable[[State], None] | None = None,
    ) -> tuple[Passages, Flags]:
        """Passages, and which are censored at the ``horizon``, which by default is ``until``.

        ``first`` is the first event's place among a level for each. ``watch`` is shown the lanes
        that go on after each round.
        """
        course = self._course.of(slice(first, first + size))
        horizon = self._until if horizon is None else horizon
        steps = Steps(stepper, self._parts, course.boundary, horizon, size, rng, tally)
        begun, state = 0, steps.begin(np.arange(0))
        for _ in rounds("the general loop", 30 * MOST_STEPS):
            if begun < size and state.size < _BLOCK // 2:
                new = np.arange(begun, min(begun + _BLOCK - state.size, size))
                begun, state = begun + new.size, State.joined([state, steps.begin(new)])
            if not state.size:
                break
            tally[state.event].add("steps")
            latest = steps.latest(state)
            if self._longest < math.inf:
                latest = np.minimum(latest, state.time + self._longest)
            follows, ceiling, end = course.plan(state, latest)
            level, falling, going = np.flatnonzero(~follows), np.flatnonzero(follows), []
            if level.size:
                going.append(steps.under_ceilings(state.take(level), ceiling[level], end[level]))
            if falling.size:
                going.append(steps.under_boundary(state.take(falling), end[falling]))
            state = State.joined(going)
            if watch:
                watch(state)
        if size:
            course.boundary.verify(float(steps.passages.time.max()))
        boundary = self._boundary.take(slice(first, first + size))
        return self._with_drift(steps.passages, boundary), steps.censored

    def _with_drift(self, over: Passages, boundary: Boundary) -> Passages:
        drifted = self._parts.drift * over.time
        if not self._parts.drift:
            over.log_undershoot[over.log_undershoot <= LOG_ZERO] = -np.inf
            return over
        # The boundary's own level is free of rounding, but on a step the path's height counts.
        level, own = over.level + drifted, boundary.levels_at(over.time)
        level = np.where(np.abs(level - own) <= 1e-13 * own, own, level)
        return over._replace(
            level=level,
            undershoot=Passages.undershoot_of(level, over.undershoot + drifted, over.log_gap),
            log_undershoot=log_add(over.log_undershoot, log(drifted)),
        )
