"""The boundary that the base must cross, where the formulas hold."""

import math

import numpy as np

from .._boundaries import Boundary, PiecewiseLinear, Polyline
from .._boundaries.lowered import Lowered
from .._process import Process

# A Curve is held a few ulps after the time that it is given, which must still precede a step up.
_SOONER = 1 - 1.2e-14


def lowered(process: Process, boundary: Boundary, horizon: float) -> Boundary | None:
    """b(t) − drift·t, held from when it would rise; None if the formulas do not hold.

    They need a base with at most a drift, and no rise while a path can still cross.
    """
    parts = process.parts
    if parts.base is None or parts.truncation < math.inf or parts.jump_rate:
        return None
    room = boundary.less_drift(parts.drift, horizon)
    if not room.rises:
        return room.held(horizon)
    if isinstance(room, Polyline):
        return _first_knots(room, horizon)
    return _first_stretches(room, horizon)


def _first_knots(room: Polyline, horizon: float) -> Boundary | None:
    first = np.count_nonzero(room.times == 0) - 1
    times, levels = room.times[first:], room.levels[first:]
    rising = np.append(np.diff(levels) > 0, True)
    last = int(rising.argmax())
    for_good = last == times.size - 1 and not room.last_slope
    if times[last] < horizon and levels[last] > 0 and not for_good:
        return None
    return PiecewiseLinear(times[: last + 1], levels[: last + 1])


def _first_stretches(room: Boundary, horizon: float) -> Boundary | None:
    turns, falling = room.stretches()
    rising = ~falling | np.append(False, room.levels_after(turns) > room.levels_before(turns))
    rise = float(np.append(0.0, turns)[rising].min(initial=np.inf))
    until = min(rise * _SOONER, horizon)
    if rise == 0 or (rise < horizon and room.levels_after(np.array([until]))[0] > 0):
        return None
    return Lowered(room, 0.0, np.append(turns[turns < until], until), until)
