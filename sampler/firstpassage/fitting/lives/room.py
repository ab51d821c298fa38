"""The wear that is left to each of some units before it meets the threshold."""

from __future__ import annotations

import numbers
from dataclasses import dataclass, replace

import numpy as np

from ... import _limits
from ..._boundaries import Boundary, as_boundary
from ..._numerics.arrays import Floats, Indices


def as_threshold(threshold: object) -> Boundary | float:
    """A number, which unlike a `Constant` may have any sign and size, or a boundary that moves."""
    if isinstance(threshold, numbers.Real) or getattr(threshold, "ndim", None) == 0:
        return _limits.FINITE.check("threshold", threshold)
    try:
        boundary = as_boundary(threshold)
    except TypeError as error:
        raise TypeError(str(error).replace("boundary", "threshold", 1)) from None
    return boundary.start if boundary.is_constant else boundary


@dataclass(frozen=True)
class Room:
    """In each lane, a unit that stands at ``level`` at the age ``since``.

    The ``threshold`` is a level for each lane, or a boundary for all, against the age. ``sign`` is
    −1 if wear lowers the readings.
    """

    threshold: Boundary | Floats
    sign: float
    since: Floats
    level: Floats

    @classmethod
    def of(cls, threshold: Boundary | Floats | float, falling: bool, *starts: Floats) -> Room:
        """From each lane's age and level."""
        if not isinstance(threshold, Boundary):
            threshold = np.broadcast_to(threshold, starts[0].shape)
        return cls(threshold, -1.0 if falling else 1.0, *starts)

    def take(self, lanes: Indices) -> Room:
        """The room of some lanes."""
        threshold = self.threshold if self.moves else np.asarray(self.threshold)[lanes]
        return replace(self, threshold=threshold, since=self.since[lanes], level=self.level[lanes])

    @property
    def moves(self) -> bool:
        """Whether the threshold is a boundary."""
        return isinstance(self.threshold, Boundary)

    @property
    def initial(self) -> Floats:
        """The room at the start, which is not above 0 for a unit that has failed."""
        return self.at(np.zeros(self.since.size), np.arange(self.since.size))

    def at(self, elapsed: Floats, lanes: Indices) -> Floats:
        """The room after so much time."""
        return self.at_age(self.since[lanes] + elapsed, lanes)

    def at_age(self, ages: Floats, lanes: Indices | int) -> Floats:
        """The room at some ages."""
        if isinstance(self.threshold, Boundary):
            return self.sign * (self.threshold(ages) - self.level[lanes])
        return self.sign * (self.threshold[lanes] - self.level[lanes])

    def slope(self, elapsed: Floats, lanes: Indices) -> Floats:
        """Its derivative."""
        if isinstance(self.threshold, Boundary):
            return self.sign * self.threshold.derivative(self.since[lanes] + elapsed)
        return np.zeros(elapsed.shape)

    @property
    def grows(self) -> bool:
        """Whether the threshold ever moves away, so that a failed unit could be under it again."""
        if not isinstance(threshold := self.threshold, Boundary):
            return False
        if self.sign > 0:
            return threshold.rises
        turns, falling = threshold.stretches()
        steps_down = threshold.levels_after(turns) < threshold.levels_before(turns)
        return bool(falling.any() or steps_down.any())

    def corners_by(self, until: float) -> tuple[Floats, Floats, Floats]:
        """For the first lane: the times of the threshold's corners, and the room around each."""
        threshold, since = self.threshold, self.since[0]
        if not isinstance(threshold, Boundary):
            return np.empty(0), np.empty(0), np.empty(0)
        outline = threshold.outline((since + until) * 1e-6, since + until, 1e-4)
        ages = np.append(
            outline.times if outline.exact else outline.step_times, threshold.stretches().turns
        )
        ages = np.unique(ages[(ages > since) & (ages <= since + until)])
        around = threshold.levels_before(ages), threshold.levels_after(ages)
        before, after = (self.sign * (levels - self.level[0]) for levels in around)
        # What differs by rounding alone is no step.
        return ages - since, np.where(np.isclose(before, after, 1e-9, 0), after, before), after

    def stretch(self, age: float, latest: float) -> tuple[float, bool]:
        """The next turn or step after an age, if that is by ``latest``, and whether it grows."""
        threshold = self.threshold
        assert isinstance(threshold, Boundary)
        turns, falling = threshold.stretches()
        steps = threshold.outline(max(age, latest * 1e-6), latest, 1e-4).step_times
        ends = np.concatenate([turns, steps, [latest]])
        falls = bool(falling[np.searchsorted(turns, age, "right")])
        return float(ends[ends > age].min()), falls == (self.sign < 0)

    def verify(self, elapsed: Floats) -> None:
        """Refuse a `Curve` that turns, by any of these times, where it does not say so."""
        latest = elapsed[elapsed < np.inf].max(initial=0.0)
        if latest and isinstance(self.threshold, Boundary):
            self.threshold.verify(float(self.since.max() + latest))
