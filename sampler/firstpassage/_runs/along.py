"""Several levels or times along one path."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._boundaries import EachLevel, Levels
from .._events import Passages
from .._loop import TIE
from .._numerics.arrays import Flags, Floats, PerLane, Seed, exp, log, log_one_minus_exp
from .._numerics.checkpoint import checkpoint
from .._numerics.tally import NO_TALLY
from .._process import Process, as_shape
from .request import Request, load_method

_LEVEL = _limits.Range(0.0, _limits.START.high)
# No truncated process comes near this level.
_FAR = 1e100
# The room of a path that stands on its level.
_NO_ROOM = 1e-300


class Passed(NamedTuple):
    """When each path passed a level, and from how far below: −inf where it crept."""

    time: Floats
    log_gap: Floats


def passage_times(
    process: Process,
    levels: ArrayLike,
    size: int | tuple[int, ...] = 1,
    rng: Seed = None,
    method: str = "direct",
) -> Floats:
    """The inverse subordinator: when one path first exceeds each level, for a path in each row.

    The ``levels`` are from 0 to 1e9, in any order. A path restarts from each landing, so one jump
    can pass several levels at one time.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> passage_times(TemperedStable(0.5), [0.5, 1.0, 2.0], size=4, rng=0).shape
    (4, 3)
    """
    levels = _LEVEL.check_all("levels", levels)
    if levels.ndim != 1:
        raise ValueError(f"levels must be one list of levels, got the shape {levels.shape}")
    request = Request.of(process, levels.max(initial=_limits.START.low), method, math.inf)
    request.check_reach()
    shape, generator = as_shape(size), _limits.as_generator(rng)
    size = math.prod(shape)
    _limits.check_memory(size, 16 * levels.size + 100, "draw it in parts")
    ordered, places = np.unique(levels, return_inverse=True)
    times = np.empty((ordered.size, size))
    for row, passed in zip(times, walk(process, ordered, size, generator, method), strict=True):
        row[:] = passed.time
    return times[places].T.reshape(*shape, levels.size)


def stands_still(process: Process) -> bool:
    """Whether a path rests between its jumps. Only then can it stay on a level, or on 0."""
    return process.parts.base is None and not process.parts.drift


def walk(
    process: Process, levels: Floats, size: int, rng: Generator, method: str
) -> Iterator[Passed]:
    """Paths over increasing levels, each restarted from its landings. The arrays are reused."""
    time, (log_above, log_gap), reached = np.zeros(size), np.full((2, size), -np.inf), 0.0
    waits = stands_still(process)
    for level in levels.tolist():
        checkpoint()
        if level > reached or waits:
            # Added jumps can sum to the level, which is a passage unless the path rests there.
            step, tie = level - reached, TIE * level * bool(process.parts.jump_rate)
            reach = step + tie if waits else step - min(tie, step / 2)
            below, log_step = np.flatnonzero(log_above <= log(reach)), math.log(step or _NO_ROOM)
            log_shares = log_one_minus_exp(np.minimum(log_above[below] - log_step, 0.0))
            log_above = log_above + log_one_minus_exp(np.minimum(log_step - log_above, 0.0))
            # One jump may pass several levels, and is then further below each.
            log_gap, reached = np.logaddexp(log_gap, log_step), level
            if below.size:
                over = _over_rooms(process, step or _NO_ROOM, log_shares, rng, method)
                time[below] += over.time
                log_above[below], log_gap[below] = over.log_overshoot, over.log_gap
        yield Passed(time, log_gap)


def _over_rooms(
    process: Process, step: float, log_shares: Floats, rng: Generator, method: str
) -> Passages:
    """Passages over shares of a step. A whole step keeps its last digit, which a drift shows."""
    parts = process.parts
    if parts.is_bare:
        rooms = Levels.from_logs(math.log(step) + log_shares)
        return load_method(method).over_levels(parts.base, rooms, rng, NO_TALLY)
    return advance(process, step * exp(log_shares), math.inf, rng, method)[0]


def advance(
    process: Process, rooms: Floats, spans: PerLane, rng: Generator, method: str
) -> tuple[Passages, Flags]:
    """Passages over a level in each lane, and which lanes were stopped by their span of time."""
    loop = Request(process, EachLevel(np.maximum(rooms, _NO_ROOM)), method, math.inf).loop
    return loop.draw(load_method(method), rooms.size, rng, horizon=spans)


def log_positions(process: Process, times: Floats, rng: Generator) -> Floats:
    """log S_t for a truncated process, which only its steps can give: a horizon in each lane."""
    longest = float(times.max(initial=math.ulp(0.0)))
    request = Request(process, EachLevel(np.full(times.size, _FAR)), "direct", longest)
    request.check_reach()
    over, _ = request.loop.draw(load_method("direct"), times.size, rng, horizon=times)
    return over.log_undershoot
