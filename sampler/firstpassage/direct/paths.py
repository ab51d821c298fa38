"""Exact points of whole paths, up to their crossing."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._loop import Loop, State, Work, check_problem
from .._numerics.arrays import EPSILON, Floats, Seed, exp, log, log_add, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .._numerics.tally import NO_TALLY
from .._problem import as_problem
from .._process import Base, Process
from . import passage


@dataclass(frozen=True, eq=False)
class Path:
    """Exact points of one path, from (0, 0) to its crossing.

    At ``times[i]`` the path jumps from ``before[i]`` to ``after[i]``. Between two times it rises
    by at most the resolution. The last point is the passage, where both values lie on the
    boundary if the path ``crept``. If it is ``censored``, they are its position at the horizon.
    """

    times: Floats
    before: Floats
    after: Floats
    crept: bool
    censored: bool = False

    def vertices(self) -> tuple[Floats, Floats]:
        """The times and heights of a line through all the points."""
        return np.repeat(self.times, 2), np.column_stack([self.before, self.after]).ravel()


def sample_paths(
    process: Process,
    boundary: Boundary | float,
    size: int = 1,
    rng: Seed = None,
    *,
    steps: int = 100,
    horizon: float = math.inf,
) -> list[Path]:
    """Draw paths as successive passages over min(b, S + δ), with a resolution δ.

    That is b(0)/steps, or under a rising boundary that share of the height that paths reach.
    There is no time grid, so a path can be seen to creep. One that has not crossed by the
    ``horizon`` stops there.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> (path,) = sample_paths(TemperedStable(0.7), 1.0, rng=0)
    >>> bool(path.before[-1] <= 1 <= path.after[-1])
    True
    """
    process, boundary = as_problem(process, boundary)
    size = _limits.check_count("size", size, 0, 1000)
    steps = _limits.check_count("steps", steps, 1, 10_000)
    horizon = _limits.HORIZON.check("horizon", horizon)
    generator = _limits.as_generator(rng)
    check_problem(process, boundary, horizon)
    if not size:
        return []
    base = process.parts.base
    if base is None or not process.parts.is_bare or boundary.rises:
        return _by_loop(process, boundary, size, steps, horizon, generator)
    return _all_at_once(base, boundary.held(horizon), size, steps, horizon, generator)


def _by_loop(
    process: Process, boundary: Boundary, size: int, steps: int, horizon: float, rng: Generator
) -> list[Path]:
    """Note where each step of the general loop ends."""
    base, drift = process.parts[:2]
    height = math.inf if base is None else passage.step_height(base)
    Work.of(process, boundary, horizon, height, slow=True).check()
    typical = Work.of(process, boundary, horizon, height)
    top = max(boundary.start, min(typical.rise, boundary.highest(typical.time)))
    points = [np.vstack([np.arange(size), np.zeros((3, size))])]

    def note(state: State) -> None:
        drifted = drift * state.time
        points.append(
            np.array([state.event, state.time, state.before + drifted, state.height + drifted])
        )
        _limits.check_bytes("these paths", 100 * len(points) * size, "ask for fewer, or a horizon")

    loop = Loop(process, boundary, horizon, height, top / steps)
    over, censored = loop.draw(passage, size, rng, watch=note)
    last = np.where(censored, over.undershoot, over.position)
    table = np.hstack([*points, np.array([np.arange(size), over.time, over.undershoot, last])])
    table = table[:, np.argsort(table[0], kind="stable")]
    rows = np.split(table[1:], np.searchsorted(table[0], np.arange(1, size)), axis=1)
    paths = []
    for row, crept, stopped in zip(rows, over.crept.tolist(), censored.tolist(), strict=True):
        # The last height comes from the level and the gap, and may round below the one before.
        before, after = np.maximum.accumulate(row[1:].T.ravel()).reshape(-1, 2).T
        paths.append(Path(row[0], before, after, crept, stopped))
    return paths


def _all_at_once(
    process: Base, boundary: Boundary, size: int, steps: int, horizon: float, generator: Generator
) -> list[Path]:
    """Under a boundary that does not rise, every step can be drawn before the crossing is known."""
    # Passages over δ are independent, and one more than `steps` of them clears b(0).
    delta, shape = boundary.start / steps, (size, steps + 1)
    over = passage.over_levels(
        process, Levels.of(np.full(size * (steps + 1), delta)), generator, NO_TALLY
    )
    origin = ((0, 0), (1, 0))
    times = np.pad(over.time.reshape(shape).cumsum(axis=1), origin)
    with np.errstate(over="ignore"):
        after = np.pad(over.position.reshape(shape).cumsum(axis=1), origin)
    before = np.pad(after[:, :-1] + over.undershoot.reshape(shape), origin)
    rows, last = np.arange(size), (after >= boundary.levels_at(times)).argmax(axis=1)

    # A path already over the boundary before its last jump crossed during that step. For small α
    # both heights can underflow, so their logarithms decide.
    log_rise = over.log_undershoot.reshape(shape)[rows, last - 1]
    log_before = log_add(log(after[rows, last - 1]), log_rise)
    early = np.flatnonzero(log_before > boundary.log_levels_at(times[rows, last]))
    crept = np.zeros(size, bool)
    step = early, last[early]
    previous = early, last[early] - 1
    start = Start(times[previous], after[previous], log(after[previous]))
    crossing = _crossing_within(process, boundary, start, delta, generator)
    times[step], before[step], after[step] = crossing.time, crossing.undershoot, crossing.position
    crept[early] = crossing.crept
    boundary.verify(float(times[rows, last].max()))

    censored = np.zeros(size, bool)
    late = np.flatnonzero(times[rows, last] > horizon)
    # Once the boundary is 0, a later time is rounding.
    if late.size and boundary.log_levels_at(boundary.settled(np.array([horizon])))[0] > -np.inf:
        last[late] = (times[late] > horizon).argmax(axis=1)
        step, previous = (late, last[late]), (late, last[late] - 1)
        start = Start(times[previous], after[previous], log(after[previous]))
        before[step] = after[step] = _height_at(process, boundary, start, horizon, delta, generator)
        times[step], crept[late], censored[late] = horizon, False, True
    return [
        Path(times[i, :n], before[i, :n], after[i, :n], bool(crept[i]), bool(censored[i]))
        for i, n in enumerate(last + 1)
    ]


def _height_at(
    process: Base,
    boundary: Boundary,
    start: Start,
    horizon: float,
    delta: float,
    rng: Generator,
) -> Floats:
    """S at the horizon, given that since ``start`` it has neither crossed nor risen by δ."""
    log_level = boundary.log_levels_at(boundary.settled(np.array([horizon])))
    log_room = log_level + log_one_minus_exp(np.minimum(start.log_height - log_level, -EPSILON))
    log_room = np.minimum(log_room, math.log(delta))
    share = process.log_share_below(np.maximum(horizon - start.time, math.ulp(0.0)), log_room, rng)
    return start.height + exp(log_room + share)


def _crossing_within(
    process: Base, boundary: Boundary, start: Start, delta: float, rng: Generator
) -> Passages:
    """The passage from ``start``, given that it comes before the path has risen by δ."""
    result, waiting = Passages.empty(start.time.size), np.arange(start.time.size)
    for attempt in rounds("finishing a path"):
        if not waiting.size:
            break
        tries = min(16 * 4 ** min(attempt, 6), 1 + 65_536 // waiting.size)
        here = start.take(np.repeat(waiting, tries))
        passages = passage.from_start(process, boundary, here, rng, NO_TALLY)
        within = (passages.position <= here.height + delta).reshape(-1, tries)
        found = within.any(axis=1)
        chosen = within.argmax(axis=1) + tries * np.arange(waiting.size)
        result.put(waiting[found], passages.take(chosen[found]))
        waiting = waiting[~found]
    return result
