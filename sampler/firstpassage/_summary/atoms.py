"""The atoms of τ: on the steps of a boundary, and where it meets a path that has not jumped."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._boundaries import Polyline
from .._events import Events
from .._numerics.arrays import Counts, Floats, Indices


class Atoms(NamedTuple):
    """The times of the atoms that were met, in order, and the number of passages at each."""

    times: Floats
    counts: Counts

    @classmethod
    def of(cls, events: Events) -> Atoms:
        """Those of flat events."""
        stepped, unmoved = on_steps(events), _unmoved(events)
        times = events.time[stepped]
        if unmoved.size:
            times = times[~np.isin(stepped, unmoved)]
            # A root-finder gives that one time with a last bit that varies.
            lowered = events.boundary.less_drift(events.process.parts.drift, events.horizon)
            times = np.append(times, np.full(unmoved.size, lowered.zero_time))
        return cls(*np.unique(times, return_counts=True))

    def merge(self, other: Atoms) -> Atoms:
        """The counts of both."""
        times = np.union1d(self.times, other.times)
        counts = np.zeros(times.size, np.int64)
        for part in (self, other):
            counts[np.searchsorted(times, part.times)] += part.counts
        return Atoms(times, counts)


NO_ATOMS = Atoms(np.empty(0), np.empty(0, np.int64))


def in_atoms(events: Events) -> Indices:
    """The lanes of flat events whose time is an atom of τ."""
    return np.union1d(on_steps(events), _unmoved(events))


def _unmoved(events: Events) -> Indices:
    """The lanes that crept before any jump, which takes a process of added jumps alone."""
    base, drift = events.process.parts[:2]
    if base is not None:
        return np.empty(0, np.intp)
    return np.flatnonzero(events.crept & (events.undershoot <= drift * events.time * (1 + 1e-12)))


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
