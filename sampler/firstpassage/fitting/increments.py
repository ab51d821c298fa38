"""The wear between successive readings, and its likelihood given each unit's speed."""

import math
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats, Indices, log_sum
from .._numerics.checkpoint import checkpoint
from ..files import Wear
from .clock import Clock
from .model import CV, MEAN, POWER, SPEEDS, alpha_at
from .rises import Rises

# The values at a time that stay in the cache.
_BLOCK = 2**14


class Wearing(NamedTuple):
    """What a point says of the units, in the data's own units of time and wear."""

    rises: Rises
    clock: Clock
    #: The standard deviation of log Z, with the sign that the point has.
    speed_sd: float
    #: The logarithm of each increment's mean, for a unit of median speed.
    log_means: Floats


class Increments:
    """A data set's increments, sorted by unit. One of 0 stands for any under the resolution."""

    def __init__(self, data: Wear) -> None:
        same = data.unit[1:] == data.unit[:-1]
        self.unit, self.since = data.unit[1:][same], data.time[:-1][same]
        self.elapsed, self.rise = np.diff(data.time)[same], np.abs(np.diff(data.value)[same])
        self.size, self.under = self.unit.size, self.rise == 0
        self.counts = np.bincount(self.unit, minlength=len(data.units))
        self._firsts = self.counts.cumsum() - self.counts
        #: What the readings seem to be rounded to, if anything.
        self.step = data.apparent_resolution or _common_step(self.rise)
        if self.under.any() and data.resolution is None:
            raise NeedsResolution(int(self.under.sum()), data.first_tie, self.step)
        #: The logarithm of each increment, or of its bound.
        self.log_x = np.log(np.where(self.under, data.resolution or 1.0, self.rise))
        self.every = data.every
        self._any_under = bool(self.under.any())
        self._clocks: tuple[float, Floats, float] = (math.nan, np.empty(0), 0.0)

    @property
    def units(self) -> int:
        """How many units have an increment."""
        return int(np.count_nonzero(self.counts))

    @property
    def rough(self) -> Floats:
        """The increments, with half the resolution for those that are under it."""
        return np.exp(self.log_x) / (1 + self.under)

    def by_unit(self, values: Floats) -> Floats:
        """The sum for each unit."""
        return np.bincount(self.unit, values, self.counts.size).astype(float)

    def wearing(self, point: Floats) -> Wearing:
        """Read a point. Its mean is that of the average increment, which hardly moves with β."""
        power = math.exp(point[POWER])
        if (clocks := self._clocks)[0] != power:
            logs = Clock(0.0, power).log_mean(self.since, self.elapsed)
            clocks = self._clocks = power, logs, float(log_sum(logs)) - math.log(self.size)
        log_rate = point[MEAN] - clocks[2]
        rises = Rises(alpha_at(point), point[MEAN] + 2 * point[CV])
        return Wearing(rises, Clock(log_rate, power), point[SPEEDS], clocks[1] + log_rate)

    def log_likelihood(self, wearing: Wearing) -> float:
        """That of all increments, if all units have the median speed."""
        blocks = (slice(begin, begin + _BLOCK) for begin in range(0, self.size, _BLOCK))
        return float(sum(self._terms(wearing, block, 0.0).sum() for block in blocks))

    def given_speeds(self, wearing: Wearing, units: Indices, log_speeds: Floats) -> Floats:
        """The log-likelihood of each of some units, at each log Z in its row."""
        counts, result = self.counts[units], np.zeros(log_speeds.shape)
        ends = counts.cumsum()
        total, step = int(counts.sum()), max(_BLOCK // log_speeds.shape[1], 1)
        for begin in range(0, total, step):
            pairs = np.arange(begin, min(begin + step, total))
            rows = np.searchsorted(ends, pairs, "right")
            places = pairs + (self._firsts[units[rows]] + counts[rows] - ends[rows])
            terms = self._terms(wearing, places, log_speeds[rows])
            starts = np.flatnonzero(np.diff(rows, prepend=-1))
            with np.errstate(over="ignore"):
                result[rows[starts]] += np.add.reduceat(terms, starts)
        return result

    def _terms(self, wearing: Wearing, places: Indices | slice, speeds: Floats | float) -> Floats:
        checkpoint()
        log_mean, log_x = wearing.log_means[places, None] + speeds, self.log_x[places, None]
        terms = wearing.rises.log_x_pdf(log_mean, log_x) - log_x
        if self._any_under and (under := self.under[places]).any():
            terms[under] = wearing.rises.log_tails(log_mean[under], log_x[under])[0]
        return np.maximum(terms, -1e290)


def _common_step(rises: Floats) -> float | None:
    """A step that is no round number, as that of readings converted from inches."""
    gaps = np.diff(np.unique(np.append(rises, 0.0)))
    gaps = gaps[gaps > 1e-6 * rises.max(initial=0.0)]
    if rises.size < 8 or not gaps.size:
        return None
    counts = rises / gaps.min()
    return float(gaps.min()) if np.abs(counts - counts.round()).max() < 1e-3 else None


class NeedsResolution(ValueError):
    """Some increments are 0, which no model allows, and there is no resolution.

    Attributes
    ----------
    cause
        The message without the way round, for a program that offers its own.
    suggestion
        The step that the readings seem to be rounded to, or None.
    """

    def __init__(self, count: int, where: str, suggestion: float | None) -> None:
        super().__init__(count, where, suggestion)
        self.suggestion = suggestion
        self.cause = (
            f"{where}: " * bool(where)
            + "a reading equals the one before it"
            + f", as do {count - 1:,} more" * (count > 1)
            + ". Wear never stands still in these models, so the fit must know the least change "
            "that the readings can show"
        )

    def __str__(self) -> str:
        return f"{self.cause}; pass resolution=" + (
            f"{self.suggestion:g}, if they are rounded to that" if self.suggestion else ""
        )
