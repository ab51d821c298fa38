"""Boundaries that differ from lane to lane. Each takes one time for each of its lanes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._numerics.arrays import Flags, Floats, Lanes, exp, log, log_difference
from .base import Boundary, Meeting, Start
from .polyline import meet_line


class EachLevel(Boundary):
    """A constant level for each event. A drift makes them all ``fall`` at one rate."""

    def __init__(self, levels: Floats, fall: float = 0.0) -> None:
        self.levels, self.fall = levels, fall
        self.start = float(levels.max(initial=0.0))

    def __repr__(self) -> str:
        lowest = self.levels.min(initial=self.start)
        return f"<a level for each event, from {lowest:g} to {self.start:g}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EachLevel) and np.array_equal(self.levels, other.levels)

    def __hash__(self) -> int:
        return hash((self.levels.size, self.start))

    @property
    def is_constant(self) -> bool:
        return not self.fall

    def take(self, lanes: Any) -> EachLevel:
        return EachLevel(np.asarray(self.levels[lanes]), self.fall)

    def less_drift(self, drift: float, until: float = math.inf) -> Boundary:
        return EachLevel(self.levels, self.fall + drift)

    def levels_at(self, t: Floats) -> Floats:
        fallen = self.fall * t if self.fall else np.zeros_like(t)
        return np.asarray(np.maximum(self.levels - fallen, 0.0))

    def slopes_at(self, t: Floats) -> Floats:
        return np.asarray(-self.fall * (self.levels_at(t) > 0))

    def meet(
        self,
        alpha: float,
        log_kappa: Floats,
        start: Start | None = None,
        until: Floats | None = None,
    ) -> Meeting:
        if start is None:
            start = Start.origin(log_kappa.size)
        top = self.levels_at(start.time)
        log_room = np.log(np.maximum(top - start.height, start.least_room()))
        log_pull = log_kappa + (alpha - 1) * log_room + log(self.fall)
        log_share = meet_line(alpha, log_pull)
        log_room += log_share
        elapsed, level = exp(log_kappa + alpha * log_room), start.height + exp(log_room)
        log_odds = log_pull + (alpha - 1) * log_share + math.log(alpha)
        return Meeting(elapsed, start.time + elapsed, np.minimum(level, top), log_room, log_odds)

    def reaching(self, levels: Floats, since: Floats, until: Floats | None = None) -> Floats:
        with np.errstate(all="ignore"):
            return np.fmax((self.levels - levels) / self.fall, since)


class Stopped(Boundary):
    """A boundary that does not rise before each lane's end, and steps down to 0 there.

    A path that lasts until the end creeps on that step, at its own height. So any sampler for
    falling boundaries also stops a path at a given time. ``start`` is at least the highest level.
    """

    def __init__(self, boundary: Boundary, ends: Floats, floors: Floats, start: float) -> None:
        self.boundary, self.ends, self.start = boundary, ends, start
        #: The level just before each end; 0 if that never comes.
        self.floors = floors

    @classmethod
    def at(cls, boundary: Boundary, ends: Floats, start: float) -> Stopped:
        """Stop at the ``ends``, which may be infinite."""
        if ends.max(initial=0.0) < np.inf:
            return cls(boundary, ends, boundary.levels_before(ends), start)
        floors, finite = np.zeros(ends.size), np.flatnonzero(ends < np.inf)
        floors[finite] = boundary.take(finite).levels_before(ends[finite])
        return cls(boundary, ends, floors, start)

    def take(self, lanes: Lanes | Flags) -> Stopped:
        return Stopped(self.boundary.take(lanes), self.ends[lanes], self.floors[lanes], self.start)

    def log_floors(self) -> Floats:
        """The logarithms of the ``floors``, finite where a level has only underflowed."""
        logs, low = log(self.floors), np.flatnonzero((self.floors == 0) & (self.ends < np.inf))
        if low.size:
            boundary, ends = self.boundary.take(low), self.ends[low]
            logs[low] = np.where(
                boundary.levels_at(ends) > 0, -np.inf, boundary.log_levels_at(ends)
            )
        return logs

    def less_drift(self, drift: float, until: float = math.inf) -> Boundary:
        return Stopped.at(self.boundary.less_drift(drift, until), self.ends, self.start)

    def levels_at(self, t: Floats) -> Floats:
        return np.where(t < self.ends, self.boundary.levels_at(np.minimum(t, self.ends)), 0.0)

    def slopes_at(self, t: Floats) -> Floats:
        return np.where(t < self.ends, self.boundary.slopes_at(np.minimum(t, self.ends)), 0.0)

    def log_levels_at(self, t: Floats) -> Floats:
        logs = self.boundary.log_levels_at(np.minimum(t, self.ends))
        return np.where(t < self.ends, logs, -np.inf)

    def meet(
        self,
        alpha: float,
        log_kappa: Floats,
        start: Start | None = None,
        until: Floats | None = None,
    ) -> Meeting:
        if start is None:
            start = Start.origin(log_kappa.size)
        elapsed = self.ends - start.time
        log_room = (np.log(np.maximum(elapsed, math.ulp(0.0))) - log_kappa) / alpha
        log_top = log(np.maximum(self.floors - start.height, 0.0))
        if (low := np.flatnonzero((self.floors == 0) & (self.ends < np.inf))).size:
            log_top[low] = log_difference(self.take(low).log_floors(), start.log_height[low])
        early = np.flatnonzero(log_room >= log_top)
        level, surely = start.height + exp(log_room), np.full(elapsed.size, np.inf)
        meeting = Meeting(elapsed, self.ends.copy(), level, log_room, surely)
        if early.size:
            boundary, ends = self.boundary.take(early), self.ends[early]
            sooner = boundary.meet(alpha, log_kappa[early], start.take(early), ends)
            for field, values in zip(meeting, sooner, strict=True):
                field[early] = values
            np.minimum(meeting.time, self.ends, out=meeting.time)
        return meeting

    def reaching(self, levels: Floats, since: Floats, until: Floats | None = None) -> Floats:
        time, early = self.ends.copy(), np.flatnonzero(levels >= self.floors)
        if early.size:
            ends = self.ends[early]
            sooner = self.boundary.take(early).reaching(levels[early], since[early], ends)
            time[early] = np.minimum(sooner, ends)
        return time
