"""Exact paths of the tilted claims, each followed to its ruin from several capitals in turn."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..._boundaries import EachLevel, Levels, Linear
from ..._loop import MOST_STEPS, TIE, Moves, State, moves_by_passage
from ..._loop.course import Course
from ..._loop.steps import Steps
from ..._numerics.arrays import Floats, exp
from ..._numerics.checkpoint import rounds
from ..._numerics.tally import NO_TALLY, Tally
from ..._runs.request import Method, Request, load_method
from .surplus import Surplus
from .tilts import Tilt, Tilts

# The loop needs some room, so this stands for a surplus of 0.
_NO_ROOM = 1e-300
# The chance of a ruin which that room prevents must be under this.
_NEGLIGIBLE = 1e-9
# No path that is stopped at the rate |κ| lasts this many of its mean lives.
_LONGEST_LIFE = 40.0
# With fewer lanes than this, a round costs more in calls than in draws.
_FEW_LANES = 1000


class Ruins(NamedTuple):
    """A row for each capital, and a column for each path. The time is inf if it was stopped."""

    time: Floats
    surplus: Floats
    deficit: Floats


class _Rooms(EachLevel):
    """Each lane's surplus, as a line that the jumps must cross. A negative ``fall`` is a rise."""

    @property
    def rises(self) -> bool:
        return self.fall < 0

    def take(self, lanes: Any) -> _Rooms:
        return _Rooms(np.asarray(self.levels[lanes]), self.fall)


class _LongSteps:
    """A method's steps, but whole passages for the last few lanes, if no time limits them.

    The slowest paths then need half as many rounds.
    """

    def __init__(self, method: Method) -> None:
        self._method = method
        self.step_height, self.under_boundary = method.step_height, method.under_boundary

    def under_levels(
        self, base: Any, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
    ) -> Moves:
        if (
            spans.size >= _FEW_LANES
            or spans.min() < math.inf
            or log_rooms.min() < math.log(_NO_ROOM)
        ):
            return self._method.under_levels(base, log_rooms, spans, rng, tally)
        over = self._method.over_levels(base, Levels.from_logs(log_rooms), rng, tally)
        return moves_by_passage(base, over, log_rooms, spans, rng, tally)


def drawable_tilts(surplus: Surplus, horizons: Floats) -> Tilts:
    """The tilts under which the claims can be drawn."""
    largest = surplus.jumps.largest_tilt
    if 0 < largest < math.inf:
        try:
            surplus.jumps.tilted(largest)
        except ValueError:
            largest *= 1 - 1e-6
    return Tilts(surplus, largest, horizons)


class Paths:
    """Paths under one tilt, for increasing ``capitals``. What is out of reach is refused."""

    def __init__(
        self, surplus: Surplus, tilt: Tilt, capitals: Floats, horizon: float, method: str
    ) -> None:
        self._surplus, self._capitals, self._horizon = surplus, capitals, horizon
        self._stepper = _LongSteps(load_method(method))
        #: The rate at which weights die out. It is above 0 only for a tilt short of Lundberg's.
        self.decay = -tilt.growth if tilt.growth < -1e-9 * tilt.size * surplus.net else 0.0
        longest = min(horizon, _LONGEST_LIFE / self.decay) if self.decay else horizon
        if not capitals[0]:
            _check_no_capital(surplus)
        try:
            #: The tilted claims, without their drift.
            self.jumps = surplus.jumps.tilted(tilt.size) if tilt.size else surplus.jumps
            line = Linear(max(capitals[-1], 1e-9), surplus.net)
            request = Request.of(self.jumps, line, method, longest)
            # One path is a whole passage over a falling line, but here the loop takes it.
            request.check_reach()
        except ValueError as refusal:
            raise ValueError(
                f"ruin from capital = {capitals[-1]:g} at premium = {surplus.premium:g} by horizon "
                f"= {horizon:g} cannot be sampled, though exact_ruin_probability may reach it. As "
                f"a passage over the boundary capital + premium·t, {refusal}"
            ) from None
        self._cap = min(self.jumps.parts.truncation, request.step_height)

    def draw(self, size: int, rng: Generator, grace: float) -> Ruins:
        """Follow each path to the horizon. After the time ``grace``, stop them at the `decay`.

        A lane starts again from its landing as soon as it has passed a capital, so that no capital
        waits for the slowest lanes of the one before.
        """
        capitals, parts = self._capitals, self.jumps.parts
        ends = np.full(size, self._horizon)
        if self.decay:
            ends = np.minimum(ends, grace + rng.standard_exponential(size) / self.decay)
        ruins = Ruins(np.full((capitals.size, size), np.inf), *np.zeros((2, capitals.size, size)))
        # Steps measures each lane from its last start, and reads these two arrays as they change.
        rooms, spans = _Rooms(np.full(size, max(capitals[0], _NO_ROOM)), -self._surplus.net), +ends
        steps = Steps(self._stepper, parts, rooms, spans, size, rng, NO_TALLY)
        course = Course(rooms, parts.base, self._cap, self._horizon)
        # Discrete claims can sum to a capital. Only a surplus that waits on 0 survives that.
        passed_at = capitals * (1 + TIE if self._surplus.waits else 1 - TIE)
        target, elapsed = np.zeros(size, np.intp), np.zeros(size)
        state = steps.begin(np.arange(size))
        for _ in rounds("following the surplus", 30 * MOST_STEPS):
            if not state.size:
                break
            stopped = np.zeros(size, bool)
            stopped[state.event] = True
            state = _step(steps, course, state)
            stopped[state.event] = False
            lanes = np.flatnonzero(stopped & ~steps.censored)
            if not lanes.size:
                continue
            first, over = target[lanes], steps.passages
            elapsed[lanes] += over.time[lanes]
            gap, overshoot = exp(over.log_gap[lanes]), exp(over.log_overshoot[lanes])
            after = np.maximum(np.searchsorted(passed_at, capitals[first] + overshoot), first + 1)
            # One claim can ruin several capitals.
            counts = after - first
            each = np.repeat(np.arange(lanes.size), counts)
            rows = np.arange(each.size) + (after - counts.cumsum())[each]
            extra, places = capitals[rows] - capitals[first][each], (rows, lanes[each])
            ruins.time[places] = elapsed[lanes][each]
            ruins.surplus[places] = gap[each] + extra
            ruins.deficit[places] = np.maximum(overshoot[each] - extra, 0.0)

            going = np.flatnonzero((after < capitals.size) & (elapsed[lanes] < ends[lanes]))
            if going.size:
                lanes, after = lanes[going], after[going]
                room = capitals[after] - capitals[first[going]] - overshoot[going]
                target[lanes], rooms.levels[lanes] = after, np.maximum(room, _NO_ROOM)
                spans[lanes] = ends[lanes] - elapsed[lanes]
                state = State.joined([state, steps.begin(lanes)])
        return ruins


def _step(steps: Steps, course: Course, state: State) -> State:
    follows, ceiling, end = course.plan(state, steps.latest(state))
    level, falling, going = np.flatnonzero(~follows), np.flatnonzero(follows), []
    if level.size:
        going.append(steps.under_ceilings(state.take(level), ceiling[level], end[level]))
    if falling.size:
        going.append(steps.under_boundary(state.take(falling), end[falling]))
    return State.joined(going)


def _check_no_capital(surplus: Surplus) -> None:
    """Near α = 1, claims too small for a float are what ruins a capital of 0."""
    base = surplus.jumps.parts.base
    if base is None or surplus.net <= 0:
        return
    log_room = math.log(_NO_ROOM)
    if exp(base.log_pace(np.array([log_room]))[0] + log_room) > _NEGLIGIBLE * surplus.net:
        raise ValueError(
            f"capital must be above 0 to sample the claims {surplus.claims!r}, got 0: claims too "
            "small for a float would then cause ruin. Give a capital such as 1e-9, or use "
            "exact_ruin_probability"
        )
