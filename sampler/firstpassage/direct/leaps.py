"""Tempered passage over a falling boundary, in leaps over constant levels.

Until a time H, a path cannot cross the boundary without passing the constant level b(H). Any H
is exact. The one where the mean path meets the boundary takes the distance left, in units of
1/q, to about its square root.
"""

import math

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._numerics.arrays import EPSILON, Floats, Indices, exp, log, log_add
from .._numerics.checkpoint import rounds
from .._numerics.tally import Tally
from .._process import TemperedStable
from .._process.marginals import log_fraction_below
from . import level, thinning

# With fewer marks than this left, thinning is cheaper than a leap.
_LEAP_MARKS = 4.0


def over_boundary(
    process: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Passages:
    """Leap while many marks remain, and finish by thinning."""
    # The rise y that takes about that many marks: ψ(1/y) = λ/marks.
    log_least = -log(process.q) - math.log(math.expm1(math.log1p(1 / _LEAP_MARKS) / process.alpha))
    if log_least >= math.log(boundary.start):
        return thinning.over_boundary(process, boundary, start, rng, tally)
    shortest, least_rise = _LEAP_MARKS / process.mark_rate, math.exp(log_least)

    size = start.time.size
    start = Start._make(field.copy() for field in start)
    result, unfinished, lanes = Passages.empty(size), np.ones(size, bool), np.arange(size)
    for _ in rounds("leaping"):
        room = boundary.take(lanes).levels_at(start.time[lanes] + shortest) - start.height[lanes]
        lanes = lanes.compress(room > least_rise)
        if not lanes.size:
            break
        here, above = start.take(lanes), boundary.take(lanes)
        end, ceiling = _aim(process, above, here, shortest)
        there, done, passages = _leap(process, above, here, end, ceiling, rng, tally[lanes])
        for field, moved in zip(start, there, strict=True):
            field[lanes] = moved
        result.put(lanes[done], passages)
        unfinished[lanes[done]] = False
        lanes = np.delete(lanes, done)
    lanes = np.flatnonzero(unfinished)
    last = thinning.over_boundary(
        process, boundary.take(lanes), start.take(lanes), rng, tally[lanes]
    )
    result.put(lanes, last)
    return result


def _aim(
    process: TemperedStable, boundary: Boundary, here: Start, shortest: float
) -> tuple[Floats, Floats]:
    """The time at which a leap ends, and the boundary's level then, which is above the path."""
    alpha, q = process.alpha, process.q
    log_slowness = np.full(here.time.size, math.log(q) - math.log(alpha * process.mark_rate))
    meeting = boundary.meet(1.0, log_slowness, here).time
    # Stopping a few ulps short keeps the end on top of a cliff.
    end = np.maximum(meeting * (1 - 16 * EPSILON), here.time + shortest)
    ceiling = boundary.levels_at(end)
    low = np.flatnonzero(ceiling <= here.height)
    end[low] = here.time[low] + shortest
    ceiling[low] = boundary.take(low).levels_at(end[low])

    # Where the boundary is nearly flat, a later end costs little height and is seldom reached.
    room = ceiling - here.height
    typical = 1 / (process.mark_rate * np.expm1(alpha * np.log1p(1 / (q * room))))
    later = np.maximum(here.time + 3 * typical, end)
    lower = boundary.levels_at(later)
    flat = np.flatnonzero(ceiling - lower <= np.minimum(room / 2, np.sqrt(room / q)))
    end[flat], ceiling[flat] = later[flat], lower[flat]
    return end, ceiling


def _leap(
    process: TemperedStable,
    boundary: Boundary,
    here: Start,
    end: Floats,
    ceiling: Floats,
    rng: Generator,
    tally: Tally,
) -> tuple[Start, Indices, Passages]:
    """Move each lane over the ceiling or to the end, whichever comes first.

    Returns the new states, the lanes that cleared the boundary too, and their passages.
    """
    tally.add("leaps")
    room = ceiling - here.height
    over = level.over_levels(process, Levels.of(room), rng, tally)
    time, height = here.time + over.time, ceiling + exp(over.log_overshoot)

    late = np.flatnonzero(time > end)
    log_scale = np.log(process.theta * (end[late] - here.time[late]))
    log_room = np.log(room[late])
    log_rise = log_room + log_fraction_below(
        process.alpha, process.q, log_scale, log_room, rng, tally[late]
    )
    log_height = np.log(height)
    time[late], height[late] = end[late], here.height[late] + exp(log_rise)
    log_height[late] = log_add(here.log_height[late], log_rise)

    levels = boundary.levels_at(time)
    log_extra = log(np.maximum(levels - ceiling, 0.0))
    cleared = over.log_overshoot > log_extra
    cleared[late] = False
    done = np.flatnonzero(cleared)
    over, log_extra = over.take(done), log_extra[done]
    before = Start(
        time[done],
        here.height[done] + over.undershoot,
        log_add(here.log_height[done], over.log_undershoot),
    )
    log_gap = log_add(over.log_gap, log_extra)
    log_overshoot = over.log_overshoot + np.log(-np.expm1(log_extra - over.log_overshoot))
    passages = Passages.settle(before, levels[done], log_gap, log_overshoot, over.crept)
    return Start(time, height, log_height), done, passages
