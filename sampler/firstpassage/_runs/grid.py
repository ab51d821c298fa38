"""A deliberately biased sampler: the path read on a time grid."""

import math

import numpy as np

from .. import _limits
from .._boundaries import Boundary
from .._events import Events, Passages
from .._numerics.arrays import Seed, exp, log_add, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .._problem import as_problem
from .._process import TemperedStable
from .._process.marginals import log_marginal

_BLOCK = 16_384
_MOST_STEPS = 1e9


def grid_passage(
    process: TemperedStable,
    boundary: Boundary | float,
    size: int = 1,
    rng: Seed = None,
    *,
    mesh: float,
) -> Events:
    """The first of the times mesh, 2·mesh, … at which the path is over the boundary.

    This is **biased**, and is here to be compared with: the time is always late, and no path is
    seen to creep. The undershoot and the gap are those of the grid point before.
    """
    process, boundary = as_problem(process, boundary)
    size, mesh = _limits.check_count("size", size), _limits.POSITIVE.check("mesh", mesh)
    _limits.check_memory(size, 150, "draw it in parts")
    # The path is typically over the boundary by the time that the curve t = κ·b(t) is.
    log_pace = -np.log(process.laplace_exponent([1 / boundary.start]) * boundary.start)
    typical = float(boundary.meet(1.0, log_pace).elapsed[0])
    if (
        not size * typical / _MOST_STEPS
        <= mesh
        <= _limits.MAX_MARKS / (process.mark_rate or 1e-300)
    ):
        raise ValueError(
            f"mesh must be at least {size * typical / _MOST_STEPS:.3g} for {size:,} events, which "
            f"is {_MOST_STEPS:g} steps in all, and θ·mesh·q^α at most 1e13; got {mesh:g}"
        )
    generator, result = _limits.as_generator(rng), Passages.empty(size)
    for begin in range(0, size, _BLOCK):
        count = min(_BLOCK, size - begin)
        result.put(slice(begin, begin + count), _walk(process, boundary, mesh, count, generator))
    return Events(**result.columns(), process=process, boundary=boundary, method="time grid")


def _walk(
    process: TemperedStable, boundary: Boundary, mesh: float, size: int, rng: np.random.Generator
) -> Passages:
    steps, before, after = np.empty(size), np.empty(size), np.empty(size)
    lanes, log_height, taken = np.arange(size), np.full(size, -1e300), 0
    log_scale = math.log(process.theta) + math.log(mesh)
    for _ in rounds("the random walk", 10**7):
        if not lanes.size:
            break
        # The last few lanes take many steps in a round.
        stride = min(_BLOCK // lanes.size, taken + 1)
        rises = log_marginal(process.alpha, process.q, np.full(stride * lanes.size, log_scale), rng)
        path = np.vstack([log_height, rises.reshape(stride, -1)])
        if stride > 16:
            path = np.logaddexp.accumulate(path)
        else:
            for row in range(stride):
                path[row + 1] = log_add(path[row], path[row + 1])
        over = path[1:] > boundary.log_levels_at(mesh * (taken + 1 + np.arange(stride)))[:, None]
        crossed = over.any(axis=0)
        done = np.flatnonzero(crossed)
        first = over[:, done].argmax(axis=0)
        steps[lanes[done]] = taken + first + 1
        before[lanes[done]], after[lanes[done]] = path[first, done], path[first + 1, done]
        lanes, log_height, taken = lanes[~crossed], path[-1, ~crossed], taken + stride
    time, last_level = mesh * steps, boundary.log_levels_at(mesh * (steps - 1))
    return Passages(
        time=time,
        level=boundary.levels_at(time),
        undershoot=exp(before),
        log_undershoot=before,
        log_gap=last_level + log_one_minus_exp(np.minimum(before - last_level, -1e-16)),
        log_overshoot=after + log_one_minus_exp(boundary.log_levels_at(time) - after),
        crept=np.zeros(size, bool),
    )
