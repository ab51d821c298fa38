"""The boundaries made of straight pieces, and their checks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import (
    Floats,
)
from .base import Boundary
from .polyline import Polyline


def _freeze(boundary: Boundary, **fields: Any) -> None:
    for name, value in fields.items():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        object.__setattr__(boundary, name, value)


@dataclass(frozen=True)
class Constant(Polyline):
    """The boundary b(t) = level, for a level from 1e-9 to 1e9. A plain number means the same."""

    level: float

    def __post_init__(self) -> None:
        level = _limits.START.check("the boundary's level", self.level)
        _freeze(self, level=level, start=level, times=np.zeros(1), levels=np.array([level]))


@dataclass(frozen=True)
class Linear(Polyline):
    """The boundary b(t) = start + slope·t. A falling one stays at 0 once there.

    >>> Linear(1.0, -0.5)([0, 1, 3]).tolist()
    [1.0, 0.5, 0.0]
    """

    start: float
    slope: float

    def __post_init__(self) -> None:
        start = _limits.START.check("the boundary's start", self.start)
        slope = _SLOPE.check("the boundary's slope", self.slope)
        end = start / -slope if slope < 0 else math.inf
        times, levels = ([0.0, end], [start, 0.0]) if end < math.inf else ([0.0], [start])
        _freeze(self, start=start, slope=slope, times=np.array(times), levels=np.array(levels))
        _freeze(self, _last_slope=max(slope, 0.0))


_SLOPE = _limits.Range(-1e100, 1e100)


class PiecewiseLinear(Polyline):
    """The boundary through the knots (times[i], levels[i]), constant after the last.

    Parameters
    ----------
    times : array
        From 0, and never going back; at most 100,000 of them. A repeated time is a step.
    levels : array
        At least 0, the first from 1e-9 to 1e9. They may rise and fall.

    Examples
    --------
    >>> float(PiecewiseLinear([0, 1, 2], [2, 2, 1])(1.5))
    1.5
    >>> PiecewiseLinear([0, 1, 1], [2, 2, 1])([0.9, 1.0]).tolist()
    [2.0, 1.0]
    """

    def __init__(self, times: ArrayLike, levels: ArrayLike) -> None:
        t, b = _limits.as_floats("times", times), _limits.as_floats("levels", levels)
        if t.ndim != 1 or t.shape != b.shape:
            raise ValueError(
                f"times and levels must be two lists of one length, got shapes {t.shape} "
                f"and {b.shape}"
            )
        if not 1 <= t.size <= _limits.MAX_KNOTS:
            raise ValueError(
                f"times and levels must hold from 1 to {_limits.MAX_KNOTS:,} knots, got {t.size:,}"
            )
        _limits.NON_NEGATIVE.check_all("times", t)
        _limits.NON_NEGATIVE.check_all("levels", b)
        if t[0] != 0:
            raise ValueError(f"times must start at 0, got {t[0]:g}")
        _refuse_first(np.diff(t) < 0, "times must not decrease", "times", t)
        _refuse_spikes(t, b)
        first = np.count_nonzero(t == 0) - 1
        start = _limits.START.check(f"levels[{first}]", float(b[first]))
        _freeze(self, start=start, times=t.copy(), levels=b.copy())
        _refuse_first(
            np.abs(self.falls) > 1e100,
            "a slope must be from -1e100 to 1e100 (a step repeats its time)",
            "times",
            t,
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a boundary cannot be changed; make a new one to set {name}")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, PiecewiseLinear)
            and np.array_equal(self.times, other.times)
            and np.array_equal(self.levels, other.levels)
        )

    def __hash__(self) -> int:
        return hash((self.times.size, self.start, float(self.times[-1]), float(self.levels[-1])))

    def __repr__(self) -> str:
        if self.times.size <= 12:
            return f"PiecewiseLinear(times={self.times.tolist()}, levels={self.levels.tolist()})"
        return (
            f"<PiecewiseLinear of {self.times.size:,} knots, from (0, {self.start:g}) "
            f"to ({self.times[-1]:g}, {self.levels[-1]:g})>"
        )


def _refuse_spikes(times: Floats, levels: Floats) -> None:
    """A dip that lasts no time could be meant to catch a path, or not."""
    steps = np.flatnonzero((np.diff(times) == 0) & (np.diff(levels) != 0))
    spikes = (np.diff(times[steps]) == 0) & np.diff(levels[steps + 1] > levels[steps])
    if spikes.any():
        raise ValueError(
            f"a step must go one way, but at the time {times[steps[spikes.argmax()]]:g} the levels "
            "go both up and down; give the spike a width, or leave out its tip"
        )


def _refuse_first(faults: np.ndarray, rule: str, name: str, values: Floats) -> None:
    if faults.any():
        i = int(faults.argmax())
        raise ValueError(
            f"{rule}, but {name}[{i}] = {float(values[i])!r} is followed by "
            f"{name}[{i + 1}] = {float(values[i + 1])!r}"
        )
