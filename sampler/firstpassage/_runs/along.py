"""Several levels or times along one path."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._boundaries import EachLevel
from .._loop import TIE
from .._numerics.arrays import Floats, Seed
from .._numerics.checkpoint import checkpoint
from .._process import Process, as_shape
from .request import Request, load_method

_LEVEL = _limits.Range(0.0, _limits.START.high)
# No truncated process comes near this level.
_FAR = 1e100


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
    time, position = np.zeros(size), np.zeros(size)
    # Only a path that stands still between its jumps can stay on a level.
    waits = process.parts.base is None and not process.parts.drift
    for row, level in zip(times, ordered, strict=True):
        checkpoint()
        lanes = np.flatnonzero(
            position <= level * (1 + TIE) if waits else position < level * (1 - TIE)
        )
        if lanes.size:
            rooms = EachLevel(np.maximum(level - position[lanes], 1e-300))
            loop = replace(request, boundary=rooms).loop
            over, _ = loop.draw(load_method(method), lanes.size, generator)
            time[lanes] += over.time
            position[lanes] = level + (over.position - over.level)
        row[:] = time
    return times[places].T.reshape(*shape, levels.size)


def log_positions(process: Process, times: Floats, rng: Generator) -> Floats:
    """log S_t for a truncated process, which only its steps can give: a horizon in each lane."""
    longest = float(times.max(initial=math.ulp(0.0)))
    request = Request(process, EachLevel(np.full(times.size, _FAR)), "direct", longest)
    request.check_reach()
    over, _ = request.loop.draw(load_method("direct"), times.size, rng, horizon=times)
    return over.log_undershoot
