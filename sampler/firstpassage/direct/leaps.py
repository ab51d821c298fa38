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
from . import level, thinning

# With fewer marks than this left, thinning is cheaper than a leap.
_LEAP_MARKS = 4.0
# How late a leap ends where the slope is the mean rate, and how much later for each e-fold less.
_LEAD, _GAIN = 0.5, 0.5
_MOST_LEAD = 4.0


def over_boundary(
    process: TemperedStable, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Passages:
    """Leap while many marks remain, and finish by thinning."""
    lanes = far_lanes(process, boundary, start)
    if not lanes.size:
        return thinning.over_boundary(process, boundary, start, rng, tally)
    size = start.time.size
    start = Start._make(field.copy() for field in start)
    result, unfinished = Passages.empty(size), np.ones(size, bool)
    for _ in rounds("leaping"):
        here, above = start.take(lanes), boundary.take(lanes)
        end, ceiling = _aim(process, above, here)
        there, done, passages = _leap(process, above, here, end, ceiling, rng, tally[lanes])
        for field, moved in zip(start, there, strict=True):
            field[lanes] = moved
        result.put(lanes[done], passages)
        unfinished[lanes[done]] = False
        # A lane that has passed stands above the boundary, and so is not far below it.
        lanes = lanes[far_lanes(process, above, there)]
        if not lanes.size:
            break
    lanes = np.flatnonzero(unfinished)
    last = thinning.over_boundary(
        process, boundary.take(lanes), start.take(lanes), rng, tally[lanes]
    )
    result.put(lanes, last)
    return result


def far_lanes(process: TemperedStable, boundary: Boundary, start: Start) -> Indices:
    """The lanes that have enough marks ahead, in height and in time, to be worth a leap."""
    log_least = thinning.log_rise_of(process, _LEAP_MARKS)
    if log_least >= math.log(boundary.start):
        return np.empty(0, np.intp)
    room = boundary.levels_at(start.time + _LEAP_MARKS / process.mark_rate) - start.height
    return np.flatnonzero(room > math.exp(log_least))


def _aim(process: TemperedStable, boundary: Boundary, here: Start) -> tuple[Floats, Floats]:
    """The time at which a leap ends, and the boundary's level then, which is above the path."""
    alpha, q, shortest = process.alpha, process.q, _LEAP_MARKS / process.mark_rate
    slowness = q / (alpha * process.mark_rate)
    meeting = boundary.meet(1.0, np.full(here.time.size, math.log(slowness)), here)
    # Stopping a few ulps short keeps the end on top of a cliff.
    end = np.maximum(meeting.time * (1 - 16 * EPSILON), here.time + shortest)

    # The gentler the slope, the less height a later end costs, and that end is seldom reached.
    # The odds are the slope over the mean rate, and the lead counts standard deviations.
    room = exp(meeting.log_room)
    spread = np.sqrt(room * ((1 - alpha) / q))
    lead = np.clip(_LEAD - _GAIN * meeting.log_odds, 0.0, _MOST_LEAD)
    later = end + lead * spread * slowness
    ceiling = boundary.levels_at(later)
    # Where the boundary flattens out after that, the latest end is nearly free.
    latest = end + _MOST_LEAD * spread * slowness
    lowest = boundary.levels_at(latest)
    flat = np.flatnonzero(ceiling - lowest <= 0.15 * spread)
    later[flat], ceiling[flat] = latest[flat], lowest[flat]
    steep = np.flatnonzero(meeting.level - ceiling > np.minimum(room / 2, spread))
    later[steep] = end[steep]
    ceiling[steep] = boundary.take(steep).levels_at(end[steep])
    low = np.flatnonzero(ceiling <= here.height)
    later[low] = here.time[low] + shortest
    ceiling[low] = boundary.take(low).levels_at(later[low])
    return later, ceiling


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
    spans, log_room = end[late] - here.time[late], np.log(room[late])
    log_rise = log_room + process.log_share_below(spans, log_room, rng, tally[late])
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
