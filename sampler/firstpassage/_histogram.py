"""Histograms on axes that show a heavy-tailed law."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._arrays import Counts, Floats, Indices
from ._events import Events

_BINS = 48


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


class Bins(NamedTuple):
    """The axes of a `Summary`."""

    time: Axis
    undershoot: Axis
    gap: Axis
    overshoot: Axis

    @classmethod
    def fit(cls, events: Events) -> Bins:
        """Axes that hold about 99% of these events."""
        start, jumped = events.boundary.start, events.jumped
        log_start = math.log(start)

        def on_jumps(values: Floats, top: float) -> Axis:
            if jumped.sum() < 5:
                return Axis(log_start - 20, log_start, log=True)
            low, high = _span(values[jumped], 0.005, 0.04 + 3 / jumped.sum())
            return Axis(low, min(high, top), log=True)

        lower, upper = np.quantile(events.log_undershoot, [0.25, 0.99])
        if upper - lower > math.log(100):
            low, high = _span(events.log_undershoot, 0.005, 0.04)
            undershoot = Axis(low, min(high, log_start), log=True)
        else:
            undershoot = _linear(events.undershoot, 0.002, start)
        time = _linear(events.time, 0.001, events.horizon)
        gap, overshoot = on_jumps(events.log_gap, log_start), on_jumps(events.log_overshoot, np.inf)
        return cls(time, undershoot, gap, overshoot)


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
    """Counts on an `Axis`, and those that fall off either end of it."""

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
