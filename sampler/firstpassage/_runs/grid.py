"""A deliberately biased sampler: the path read on a time grid."""

import math
from typing import Any

import numpy as np

from .. import _limits
from .._boundaries import Boundary
from .._events import Events, Passages
from .._loop import Work, check_problem
from .._numerics.arrays import Flags, Floats, Seed, exp, log, log_add, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .._problem import as_problem
from .._process import Base, Process

_BLOCK = 16_384
_MOST_STEPS = 1e9
# The logarithm of a height of 0. It is finite, so that sums of logarithms stay numbers.
_LOG_ZERO = -1e300


def grid_passage(
    process: Process,
    boundary: Boundary | float,
    size: int = 1,
    rng: Seed = None,
    *,
    mesh: float,
    horizon: float = math.inf,
) -> Events:
    """The first of the times mesh, 2·mesh, … at which the path is over the boundary.

    This is **biased**, and is here to be compared with: the time is always late, and no path is
    seen to creep. The undershoot and the gap are those of the grid point before. A ``horizon`` is
    the last grid point, and a path that is under the boundary there is censored.
    """
    process, boundary = as_problem(process, boundary)
    size, mesh = _limits.check_count("size", size), _limits.POSITIVE.check("mesh", mesh)
    horizon = _limits.HORIZON.check("horizon", horizon)
    check_problem(process, boundary, horizon)
    _limits.check_memory(size, 150, "draw it in parts")
    _check_mesh(process, boundary, size, mesh, horizon)
    generator = _limits.as_generator(rng)
    result, censored = Passages.empty(size), np.empty(size, bool)
    for begin in range(0, size, _BLOCK):
        block = slice(begin, min(begin + _BLOCK, size))
        walks, censored[block] = _walk(
            process, boundary, mesh, horizon, block.stop - begin, generator
        )
        result.put(block, walks)
    scenario: dict[str, Any] = {"process": process, "boundary": boundary, "horizon": horizon}
    return Events(**result.columns(censored), **scenario, method="time grid")


def _check_mesh(
    process: Process, boundary: Boundary, size: int, mesh: float, horizon: float
) -> None:
    if boundary.rises:
        typical = Work.of(process, boundary, horizon, math.inf).time
    else:
        # The path is typically over the boundary by the time that the curve t = κ·b(t) is.
        log_pace = -np.log(process.laplace_exponent([1 / boundary.start]) * boundary.start)
        typical = min(float(boundary.meet(1.0, log_pace).elapsed[0]), horizon)
    # A truncated rise takes a run of the general loop.
    most = _MOST_STEPS if process.parts.truncation == math.inf else _MOST_STEPS / 10
    if not size * typical / most <= mesh:
        raise ValueError(
            f"mesh must be at least {size * typical / most:.3g} for {size:,} events, which "
            f"is {most:g} steps in all; got {mesh:g}"
        )
    try:
        process.sample(min(mesh, horizon), rng=0)
    except ValueError as refusal:
        raise ValueError(
            f"mesh must be a time t at which S_t can be drawn, got {mesh:g}: {refusal}"
        ) from None


def _log_rises(process: Process, spans: Floats, rng: np.random.Generator) -> Floats:
    if isinstance(process, Base):
        return process.log_rise(spans, rng)
    return np.clip(log(process.sample(spans, rng=rng)), _LOG_ZERO, 709.0)


def _walk(
    process: Process,
    boundary: Boundary,
    mesh: float,
    horizon: float,
    size: int,
    rng: np.random.Generator,
) -> tuple[Passages, Flags]:
    steps, before, after = np.empty(size), np.empty(size), np.empty(size)
    lanes, log_height, taken = np.arange(size), np.full(size, _LOG_ZERO), 0
    last = max(float(np.ceil(horizon / mesh * (1 - 1e-12))), 1.0)

    def times(steps: Floats) -> Floats:
        return np.where(steps < last, mesh * steps, horizon)

    for _ in rounds("the random walk", 10**7):
        if not lanes.size or taken == last:
            break
        # The last few lanes take many steps in a round.
        stride = int(min(_BLOCK // lanes.size, taken + 1, last - taken))
        counts = taken + 1.0 + np.arange(stride)
        spans = np.where(counts < last, mesh, horizon - mesh * (counts - 1))
        rises = _log_rises(process, np.repeat(spans, lanes.size), rng)
        path = np.vstack([log_height, rises.reshape(stride, -1)])
        if stride > 16:
            path = np.logaddexp.accumulate(path)
        else:
            for row in range(stride):
                path[row + 1] = log_add(path[row], path[row + 1])
        over = path[1:] > boundary.log_levels_at(times(counts))[:, None]
        crossed = over.any(axis=0)
        done = np.flatnonzero(crossed)
        first = over[:, done].argmax(axis=0)
        steps[lanes[done]] = taken + first + 1
        before[lanes[done]], after[lanes[done]] = path[first, done], path[first + 1, done]
        lanes, log_height, taken = lanes[~crossed], path[-1, ~crossed], taken + stride
    censored = np.zeros(size, bool)
    censored[lanes], steps[lanes], before[lanes], after[lanes] = True, last, log_height, log_height
    time, last_level = times(steps), boundary.log_levels_at(times(steps - ~censored))
    log_overshoot = after + log_one_minus_exp(np.minimum(boundary.log_levels_at(time) - after, 0.0))
    walks = Passages(
        time=time,
        level=boundary.levels_at(time),
        undershoot=exp(before),
        log_undershoot=before,
        log_gap=last_level + log_one_minus_exp(np.minimum(before - last_level, -1e-16)),
        log_overshoot=log_overshoot,
        crept=np.zeros(size, bool),
    )
    return walks, censored
