"""Passages on the steps of a boundary, where τ has atoms."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._boundaries import Polyline
from .._events import Events
from .._numerics.arrays import Counts, Floats, Indices


class Atoms(NamedTuple):
    """The times of the steps that were met, in order, and the number of passages on each."""

    times: Floats
    counts: Counts

    @classmethod
    def of(cls, events: Events) -> Atoms:
        """Those of flat events."""
        return cls(*np.unique(events.time[on_steps(events)], return_counts=True))

    def merge(self, other: Atoms) -> Atoms:
        """The counts of both."""
        times = np.union1d(self.times, other.times)
        counts = np.zeros(times.size, np.int64)
        for part in (self, other):
            counts[np.searchsorted(times, part.times)] += part.counts
        return Atoms(times, counts)


NO_ATOMS = Atoms(np.empty(0), np.empty(0, np.int64))


def on_steps(events: Events) -> Indices:
    """The lanes of flat events that passed on a step."""
    boundary = events.boundary
    if isinstance(boundary, Polyline):
        steps = boundary.outline(0.0, np.inf, 0.0).step_times
        lanes = np.flatnonzero(events.crept) if steps.size else np.empty(0, np.intp)
        return lanes[np.isin(events.time[lanes], steps)]
    lanes = np.flatnonzero(events.crept)
    lanes = lanes[boundary.settled(events.time[lanes]) != events.time[lanes]]
    if not lanes.size:
        return lanes
    # Beside a zero of the boundary, a rounding error is a large share of the level, but no step.
    times = events.time[lanes]
    fall = boundary.levels_at(times * (1 - 2e-15)) - boundary(times)
    return lanes[fall > 1e-12 * boundary.start]
