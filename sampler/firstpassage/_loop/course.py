"""Choosing each lane's next step from the shape of the boundary. Every choice is exact."""

import copy
from typing import NamedTuple

import numpy as np

from .._boundaries import Boundary, Stopped
from .._numerics.arrays import Flags, Floats, Indices, count_below, exp
from .._process import Base
from .state import State

# A capped ceiling stays a little under the cap, so that rounding cannot leave more room than that.
_UNDER_CAP = 0.999
# Over fewer turns than this, a step for each is cheaper than looking ahead.
_FEW_TURNS = 5


class Plan(NamedTuple):
    """Each lane's next step: under the boundary itself where ``follows``, else a ``ceiling``."""

    follows: Flags
    ceiling: Floats
    #: The latest time at which it ends.
    end: Floats


class Course:
    """The boundary that the jumps must cross, cut at its turns. No room exceeds the ``cap``."""

    def __init__(self, boundary: Boundary, base: Base | None, cap: float, until: float) -> None:
        self.boundary, self._base, self.cap = boundary, base, cap
        turns, falling = boundary.stretches()
        self._turns = turns[turns < until]
        self._ends, self._falling = np.append(self._turns, np.inf), falling[: self._turns.size + 1]
        self._lows = self._lowest_levels() if self._turns.size >= _FEW_TURNS else []

    def of(self, events: slice) -> "Course":
        """The course of some events, where each has a level of its own."""
        course = copy.copy(self)
        course.boundary = self.boundary.take(events)
        return course

    def _lowest_levels(self) -> list[Floats]:
        """For each k, the lowest level of the 2ᵏ stretches from each one on."""
        firsts = self.boundary.levels_after(np.append(0.0, self._turns))
        # The last stretch may fall as far as 0.
        lasts = np.append(self.boundary.levels_before(self._turns), 0.0)
        lows = [np.append(np.where(self._falling, np.minimum(firsts, lasts), firsts), np.inf)]
        for k in range(self._turns.size.bit_length()):
            ahead = np.minimum(np.arange(lows[0].size) + 2**k, lows[0].size - 1)
            lows.append(np.minimum(lows[-1], lows[-1][ahead]))
        return lows

    def plan(self, state: State, latest: Floats) -> Plan:
        """Steps that end by the ``latest`` times."""
        if self._turns.size:
            stretch = count_below(self._turns, state.time, or_equal=True)
            follows, end = self._falling[stretch], np.minimum(self._ends[stretch], latest)
        else:
            follows, end = np.full(state.size, self._falling[0]), latest.copy()
        plan = Plan(follows, state.level.copy(), end)
        if self._lows:
            self._leap(plan, state, stretch, latest)
        if self.cap < np.inf:
            self._cap(plan, state)
        return plan

    def _leap(self, plan: Plan, state: State, stretch: Indices, latest: Floats) -> None:
        """Pass many turns at once, under their lowest level, while a typical path stays under."""
        low = np.where(plan.follows, self._lows[0][stretch], state.level)
        lanes = np.flatnonzero((low > state.height) & (plan.end < latest))
        low, time, height = low[lanes], state.time[lanes], state.height[lanes]
        speed: Floats | float = 0.0
        if self._base is not None:
            log_room = np.log(np.minimum(low - height, self.cap))
            speed = exp(log_room + self._base.log_pace(log_room))
        last, most, limit = stretch[lanes], self._turns.size, np.minimum(latest[lanes], 1e300)
        with np.errstate(over="ignore"):
            for k in reversed(range(len(self._lows))):
                lower = np.minimum(low, self._lows[k][last + 1])
                further = np.minimum(last + 2**k, most)
                typical = height + speed * (np.minimum(self._ends[further], limit) - time)
                # There is no use in going lower for the time after the latest.
                goes = ((lower >= low) | (lower > typical)) & (self._ends[last] < limit)
                low, last = np.where(goes, lower, low), np.where(goes, further, last)
        leaps = np.flatnonzero(last > stretch[lanes] + plan.follows[lanes])
        lanes = lanes[leaps]
        plan.follows[lanes], plan.ceiling[lanes] = False, low[leaps]
        plan.end[lanes] = np.minimum(self._ends[last[leaps]], latest[lanes])

    def _cap(self, plan: Plan, state: State) -> None:
        """Lower each ceiling that leaves too much room, until a falling boundary reaches it."""
        lanes = np.flatnonzero(plan.ceiling - state.height > self.cap)
        plan.ceiling[lanes] = state.height[lanes] + _UNDER_CAP * self.cap
        lanes = lanes.compress(plan.follows[lanes])
        if lanes.size:
            stopped = Stopped.at(self.boundary.take(state.event[lanes]), plan.end[lanes], np.inf)
            plan.end[lanes] = stopped.reaching(plan.ceiling[lanes], state.time[lanes])
            plan.follows[lanes] = False
