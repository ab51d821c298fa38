"""The three things that can happen to a lane: a level step, a falling step, and a stop."""

import math

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Start, Stopped
from .._events import Passages
from .._numerics.arrays import (
    EPSILON,
    TINY,
    Flags,
    Floats,
    Indices,
    PerLane,
    exp,
    log,
    log_add,
    log_difference,
    log_one_minus_exp,
    pick,
)
from .._numerics.tally import Tally
from .._process import Parts
from .moves import Advance, Moves, Stepper
from .state import LOG_ZERO, State, log_room_under

# Within this share of the time, a boundary's slope tells its rise better than its levels do.
_BRIEF = 1e-8
#: Added jumps that sum to within this share of the level have landed on it, as 0.1 + 0.2 on 0.3.
TIE = 1e-12


class Steps:
    """Moves lanes, and keeps the ``passages`` of those that finish.

    Each method returns the lanes that go on. The boundary and the heights leave out the drift.
    """

    def __init__(
        self,
        stepper: Stepper,
        parts: Parts,
        boundary: Boundary,
        horizon: PerLane,
        size: int,
        rng: Generator,
        tally: Tally,
    ) -> None:
        self._stepper, self._parts, self._boundary = stepper, parts, boundary
        self._horizon, self._rng, self._tally = horizon, rng, tally
        self.passages, self.censored = Passages.empty(size), np.zeros(size, bool)

    def begin(self, event: Indices) -> State:
        """New lanes at the origin."""
        time, height, before = np.zeros((3, event.size))
        level = self._boundary.take(event).levels_at(time)
        log_height, arrival = np.full(event.size, LOG_ZERO), self._arrivals(time)
        return State(event, time, height, log_height, level, np.log(level), arrival, before)

    def latest(self, state: State) -> Floats:
        """The next added jump or the horizon."""
        return np.minimum(state.arrival, pick(self._horizon, state.event))

    def under_ceilings(self, state: State, ceiling: Floats, end: Floats) -> State:
        """Step under constant levels, which the boundary stays above until the ends."""
        touching = ceiling == state.level
        log_room, lower = state.log_room.copy(), np.flatnonzero(~touching)
        log_room[lower] = np.log(np.maximum((ceiling - state.height)[lower], TINY))
        moves = self._moves(state, log_room, np.maximum(end - state.time, math.ulp(0.0)))
        elapsed, late = exp(moves.log_elapsed), np.flatnonzero(moves.late)
        time = np.minimum(state.time + elapsed, end)
        time[late] = end[late]
        boundary = self._boundary.take(state.event)
        level = boundary.levels_after(time)
        log_clearance = log(np.maximum(level - ceiling, 0.0))
        brief = np.flatnonzero(touching & (elapsed < _BRIEF * state.time))
        if brief.size:
            slopes = np.maximum(boundary.take(brief).slopes_at(state.time[brief]), 0.0)
            log_clearance[brief] = log(slopes) + moves.log_elapsed[brief]

        before = state.height + exp(moves.log_rise)
        log_height = log_add(state.log_height, moves.log_rise)
        log_gap = log_add(np.maximum(moves.log_gap, LOG_ZERO), log_clearance)
        jumped = self._kept(moves.log_gap, moves.log_overshoot)
        cleared = jumped & (moves.log_overshoot > log_clearance)
        done = np.flatnonzero(cleared)
        log_overshoot = moves.log_overshoot[done]
        log_overshoot += log_one_minus_exp(log_clearance[done] - log_overshoot)
        start = Start(time[done], before[done], log_height[done])
        self._finish(state.event[done], start, level[done], log_gap[done], log_overshoot)

        landed = np.flatnonzero(jumped & ~cleared)
        log_overshoot, log_clearance = moves.log_overshoot[landed], log_clearance[landed]
        height = before.copy()
        height[landed] = np.minimum(ceiling[landed] + exp(log_overshoot), level[landed])
        log_height[landed] = np.log(height[landed])
        share = np.minimum(log_overshoot - log_clearance, -1e-16)
        log_gap[landed] = log_clearance + log_one_minus_exp(share)
        state = State(state.event, time, height, log_height, level, log_gap, state.arrival, before)
        return self._stop(state, ~cleared, (time >= end) & ~cleared)

    def under_boundary(self, state: State, end: Floats) -> State:
        """Step under the boundary itself, which does not rise until the ends."""
        boundary = self._boundary.take(state.event)
        stopped = Stopped.at(boundary, end, float(state.level.max()))
        there, passed, over = self._advance(state, stopped)
        late = over.crept & (over.time >= end[passed])
        lanes = np.flatnonzero(late)
        floors = stopped.take(passed[lanes]).log_floors()
        # A height may have underflowed, or be exactly the floor's.
        log_height = np.where(floors < -700, over.log_undershoot[lanes], log(over.level[lanes]))
        late[lanes] = log_height <= floors
        done = np.flatnonzero(~late & (over.crept | self._kept(over.log_gap, over.log_overshoot)))
        self.passages.put(state.event[passed[done]], over.take(done))
        lanes = np.delete(np.arange(state.size), passed[done])
        event, there = state.event[lanes], there.take(lanes)
        level = self._boundary.take(event).levels_after(there.time)
        log_room = log_room_under(level, there.height)
        state = State(event, *there, level, log_room, state.arrival[lanes], there.height)
        return self._stop(state, np.ones(state.size, bool), there.time >= end[lanes])

    def _advance(self, state: State, stopped: Stopped) -> Advance:
        if self._parts.base is None:
            # A path that stands exactly on a flat part has not passed it.
            time = stopped.reaching(np.nextafter(state.height, 0.0), state.time)
            start = state.start._replace(time=time)
            none, crept = np.zeros(state.size), np.ones(state.size, bool)
            return Advance.of(Passages.settle(start, state.height, none, none, crept))
        tally = self._tally[state.event]
        return self._stepper.under_boundary(
            self._parts.base, stopped, state.start, self._rng, tally
        )

    def _moves(self, state: State, log_room: Floats, spans: Floats) -> Moves:
        if self._parts.base is None:
            nothing = np.full(state.size, -np.inf)
            return Moves(np.log(spans), nothing, log_room, nothing, np.ones(state.size, bool))
        tally = self._tally[state.event]
        return self._stepper.under_levels(self._parts.base, log_room, spans, self._rng, tally)

    def _kept(self, log_gap: Floats, log_overshoot: Floats) -> Flags:
        """Whether there was a jump of the base, and the truncation lets it be."""
        jumped = log_overshoot > -np.inf
        if self._parts.truncation == math.inf:
            return jumped
        # The floor keeps exp on its fast path.
        size = exp(np.maximum(log_gap, -700.0)) + exp(np.maximum(log_overshoot, -700.0))
        return jumped & (size <= self._parts.truncation)

    def _stop(self, state: State, going: Flags, stopped: Flags) -> State:
        """Deal with the lanes at their step's end, and keep those that are still ``going``.

        There the boundary may step down on a path, the horizon may come, or a jump may be added.
        """
        lanes = np.flatnonzero(stopped)
        if lanes.size:
            event, (time, height, log_height) = state.event[lanes], state.start.take(lanes)
            level = state.level[lanes]
            log_room = log_room_under(level, height)
            # A level that has only underflowed is still above 0.
            crept, low = height > level, np.flatnonzero(level == 0)
            if low.size:
                log_level = self._boundary.take(event[low]).log_levels_at(time[low] * (1 + 1e-14))
                crept[low] = log_height[low] > log_level
                log_room[low] = log_difference(log_level, log_height[low])
            censored = ~crept & (time >= pick(self._horizon, event))
            arrived = np.flatnonzero(~(crept | censored) & (time >= state.arrival[lanes]))
            overshoot = np.zeros(lanes.size)
            if arrived.size:
                jumps = self._parts.jump_sizes.rvs(size=arrived.size, random_state=self._rng)
                self._tally[event[arrived]].add("added jumps")
                landing = height[arrived] + jumps
                overshoot[arrived] = self._overshoots(landing, level[arrived])
            ended = crept | censored | (overshoot > 0)
            done = np.flatnonzero(ended)
            start = Start(time[done], height[done], log_height[done])
            top = np.where(crept[done], start.height, level[done])
            self._finish(event[done], start, top, log_room[done], log(overshoot[done]), crept[done])
            self.censored[event[done]], going[lanes[done]] = censored[done], False

            if arrived.size:
                moved, landing = lanes[arrived], np.minimum(landing, level[arrived])
                state = state._replace(height=state.height.copy())
                state.height[moved] = landing
                state.log_height[moved] = np.maximum(log(landing), log_height[arrived])
                state.arrival[moved] = self._arrivals(time[arrived])
                log_room[arrived] = log_room_under(level[arrived], landing)
            state.log_room[lanes] = log_room
        return state.take(np.flatnonzero(going))

    def _overshoots(self, landing: Floats, level: Floats) -> Floats:
        """How far added jumps land above the boundary, or 0.

        Discrete jumps can sum to the level. That is a passage only if there is a base, whose own
        rise is above 0 even where it is lost to rounding.
        """
        overshoot = np.maximum(landing - level, 0.0)
        ties = np.flatnonzero(np.abs(landing - level) <= TIE * level)
        least = np.maximum(overshoot[ties], level[ties] * EPSILON)
        overshoot[ties] = 0.0 if self._parts.base is None else least
        return overshoot

    def _arrivals(self, time: Floats) -> Floats:
        if not self._parts.jump_rate:
            return np.full(time.size, np.inf)
        return time + self._rng.standard_exponential(time.size) / self._parts.jump_rate

    def _finish(
        self,
        event: Indices,
        before: Start,
        level: Floats,
        log_gap: Floats,
        log_overshoot: Floats,
        crept: Flags | None = None,
    ) -> None:
        crept = np.zeros(event.size, bool) if crept is None else crept
        self.passages.put(event, Passages.settle(before, level, log_gap, log_overshoot, crept))
