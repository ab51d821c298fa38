"""Histograms on axes that show a heavy-tailed law."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._events import Events
from .._numerics.arrays import Counts, Floats, Indices
from .atoms import in_atoms

_BINS = 48
# Fewer values than this say too little about where their law lies.
_FEW = 50


class Axis(NamedTuple):
    """Equal bins from ``low`` to ``high``, in the value or, if ``log``, in its logarithm."""

    low: float
    high: float
    log: bool = False
    bins: int = _BINS

    @property
    def edges(self) -> Floats:
        return np.linspace(self.low, self.high, self.bins + 1)

    def locate(self, values: Floats) -> Indices:
        """The bin of each value, counted from 1; 0 is below the axis, and bins + 1 above it."""
        with np.errstate(over="ignore"):
            place = (values - self.low) * (self.bins / (self.high - self.low))
        # Bins are closed on the right, as many undershoots round to the level itself.
        return np.ceil(np.clip(place * (1 - 1e-15), 0, self.bins + 1, out=place)).astype(np.intp)

    def locate_exactly(self, values: Floats) -> Indices:
        """`locate`, true to ``edges`` to the last bit, as an atom on an edge needs it."""
        places, edges = self.locate(values), np.concatenate([[-np.inf], self.edges, [np.inf]])
        places += values > edges[1:].take(places)
        places -= values <= edges.take(places)
        return places


class Bins(NamedTuple):
    """The axes of a `Summary`."""

    time: Axis
    undershoot: Axis
    gap: Axis
    overshoot: Axis

    @classmethod
    def fit(cls, events: Events) -> Bins:
        """Axes that hold about 99% of these events."""
        events = events.ravel()
        top, jumped = _top(events), events.jumped
        log_top = math.log(top)

        def on_jumps(values: Floats, most: float) -> Axis:
            if jumped.sum() < 5:
                return Axis(log_top - 20, log_top, log=True)
            low, high = _span(values[jumped], 0.005, 0.04 + 3 / jumped.sum())
            return Axis(low, min(high, most), log=True)

        time, undershoot = _time_axis(events), _undershoot_axis(events, top)
        gap, overshoot = on_jumps(events.log_gap, log_top), on_jumps(events.log_overshoot, np.inf)
        return cls(time, undershoot, gap, overshoot)


def _top(events: Events) -> float:
    """The highest level that the boundary takes while these events last."""
    return events.boundary.highest(min(1.04 * float(events.time.max()), events.horizon))


def _time_axis(events: Events) -> Axis:
    """Fitted to the density alone, whose quantiles an atom would swallow, and then widened."""
    lanes, end = in_atoms(events), min(events.horizon, events.before)
    spread = ~events.censored
    spread[lanes] = False
    if spread.all():
        return _linear(events.time, 0.001, end)
    if np.count_nonzero(spread) < _FEW:
        return Axis(0.0, min(1.04 * float(events.time.max()), end))
    axis = _linear(events.time[spread], 0.001, end)
    times, counts = np.unique(events.time[~spread], return_counts=True)
    # The steps, and the horizon, that lie short of the far tails.
    least = len(events) / 1000
    times = times[(counts.cumsum() > least) & (counts[::-1].cumsum()[::-1] > least)]
    first, last = times.min(initial=axis.high), times.max(initial=axis.low)
    pad = 0.04 * (max(axis.high, last) - min(axis.low, first))
    low, high = float(min(axis.low, first - pad)), float(max(axis.high, last + pad))
    return Axis(low if low > high / 5 else 0.0, min(high, end))


def _undershoot_axis(events: Events, top: float) -> Axis:
    # Added jumps alone can cross from 0. That atom counts as below the axis.
    passed = ~events.censored & (events.log_undershoot > -np.inf)
    if not passed.all() and np.count_nonzero(passed) < _FEW:
        return Axis(0.0, top)
    logs = events.log_undershoot[passed]
    lower, upper = np.quantile(logs, [0.25, 0.99])
    if upper - lower > math.log(100):
        low, high = _span(logs, 0.005, 0.04)
        return Axis(low, min(high, math.log(top)), log=True)
    return _linear(events.undershoot[passed], 0.002, top)


def _span(values: Floats, tail: float, margin: float) -> tuple[float, float]:
    low, high = np.quantile(values, [tail, 1 - tail]).tolist()
    pad = max(margin * (high - low), 1e-11 * max(abs(low), abs(high)), 1e-300)
    return low - pad, high + pad


def _linear(values: Floats, tail: float, top: float) -> Axis:
    # Near α = 1 the far tails would squeeze the bulk into a few bins.
    (low, high), (least, most) = _span(values, tail, 0.04), _span(values, 0.01, 0.4)
    low, high = max(low, least), min(high, most)
    return Axis(low if low > high / 5 else 0.0, min(high, top))


@dataclass(frozen=True, eq=False)
class Histogram:
    """Counts on an `Axis`, in bins closed on the right, and those that fall off either end."""

    axis: Axis
    tallies: Counts

    @classmethod
    def of(cls, axis: Axis, places: Indices) -> Histogram:
        """From the places that `Axis.locate` gives."""
        return cls(axis, np.bincount(places, minlength=axis.bins + 2))

    @property
    def counts(self) -> Counts:
        return self.tallies[1:-1]

    @property
    def below(self) -> int:
        return int(self.tallies[0])

    @property
    def above(self) -> int:
        return int(self.tallies[-1])

    def merge(self, other: Histogram) -> Histogram:
        """The counts of both, which share an axis."""
        return Histogram(self.axis, self.tallies + other.tallies)
