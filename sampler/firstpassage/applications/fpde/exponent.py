"""What the Laplace exponent ψ says about the clock T: its typical size, and how it grows."""

import math
from functools import lru_cache, singledispatch
from typing import NamedTuple

import numpy as np

from ... import _limits
from ..._numerics.arrays import Floats, log
from ..._process import Process, TemperedStable, as_process
from ..._runs.along import stands_still

_LOG_HIGHEST = 600.0
# Steps in log|p| that leave the chords of ψ within a few thousandths of it.
_STEP = 0.14
_MOST_STEPS = 1500
_NEAR_LIMIT = 1 - np.geomspace(0.3, 1e-12, 60)


def as_clock(process: object, highest: float) -> Process:
    """A process that can pass levels up to the highest. A base with nothing added is that base."""
    parts = (checked := as_process(process)).parts
    if parts.base is None:
        return checked
    _limits.check_tempering(parts.base.tempering, highest)
    return parts.base if parts.is_bare else checked


def fastest_growth(process: Process) -> float:
    """The k from which E e^(kT) is infinite: ψ(∞), the rate at which a path leaves its height."""
    return process.parts.jump_rate if stands_still(process) else math.inf


def rough_time(process: Process, level: float) -> float:
    """E T over a level, to within a factor of 2."""
    return 1 / float(process.laplace_exponent(1 / level if level else math.inf))


@singledispatch
def exponent_root(process: Process, rate: float) -> float:
    """The p at which ψ(p) = rate, or the end of ψ's domain. E e^(rate·T) grows like e^(pt)."""
    if rate >= fastest_growth(process):
        return math.inf
    return _search(process, float(rate)) if rate else 0.0


@exponent_root.register
def _(process: TemperedStable, rate: float) -> float:
    if rate <= -process.mark_rate:
        return -process.q
    if not process.q:
        return math.exp(min(float(log(rate / process.theta)) / process.alpha, _LOG_HIGHEST))
    growth = math.log1p(rate / process.mark_rate) / process.alpha
    return process.q * math.expm1(min(growth, _LOG_HIGHEST))


@lru_cache(maxsize=256)
def _search(process: Process, rate: float) -> float:
    from scipy import optimize

    sign = math.copysign(1.0, rate)
    if not (furthest := min(math.inf if rate > 0 else process.tempering_limit, 1e260)):
        return 0.0

    def excess(log_size: float) -> float:
        found = _while_finite(process, np.array([sign * min(math.exp(log_size), furthest)]))
        return math.atan(log(found[0] / rate) if found.size else math.inf)

    top = math.log(furthest)
    near = min(0.0, top)
    way = -math.copysign(1.0, excess(near))
    for step in 2.0 ** np.arange(12):
        far = min(max(near + way * step, -_LOG_HIGHEST), top)
        if way * excess(far) >= 0:
            return sign * min(math.exp(optimize.brentq(excess, near, far, xtol=1e-14)), furthest)
        near = far
    return sign * furthest if way > 0 else 0.0


def _while_finite(process: Process, p: Floats) -> Floats:
    """ψ at the points, which move away from 0, for as long as it is finite."""
    try:
        return process.laplace_exponent(p)
    except ValueError:
        if p.size == 1:
            return p[:0]
    first = _while_finite(process, p[: p.size // 2])
    if first.size < p.size // 2:
        return first
    return np.append(first, _while_finite(process, p[p.size // 2 :]))


class Chords(NamedTuple):
    """ψ at increasing points, for Chernoff's bounds on T. No estimate's mean depends on them."""

    points: Floats
    values: Floats
    #: 1/slope of each chord. The point after it gives the best bound from T = level/slope on.
    slowness: Floats

    @classmethod
    def of(cls, process: Process, levels: Floats) -> "Chords":
        """Enough of ψ for increasing levels."""
        lowest, highest = levels[levels > 0][[0, -1]] if levels[-1] else (1e-18, 1e-18)
        ends = math.log(1e-5 / max(highest, 1e-200)), math.log(1e10 / max(lowest, 1e-200))
        count = min(int((ends[1] - ends[0]) / _STEP), _MOST_STEPS)
        right, limit = np.exp(np.linspace(*ends, count)), process.tempering_limit
        left = right[right < 0.6 * limit]
        if 0 < 0.6 * limit <= right[-1]:
            left = np.append(left, limit * _NEAR_LIMIT)
        below = _while_finite(process, -left) if left.size else left
        points = np.concatenate([-left[: below.size][::-1], [0.0], right])
        values = np.concatenate([below[::-1], [0.0], process.laplace_exponent(right)])
        with np.errstate(divide="ignore", over="ignore"):
            slowness = np.diff(points) / np.maximum(np.diff(values), 0.0)
        return cls(points, values, np.maximum.accumulate(np.minimum(slowness, 1e290)))

    def best(self, level: float, times: Floats) -> tuple[Floats, Floats]:
        """I(T) = max (ψ(p)·T − p·level), and the ψ(p) that attains it. exp(−I) bounds a tail."""
        best = np.searchsorted(level * self.slowness, times)
        rates = self.values[best]
        return np.maximum(rates * times - self.points[best] * level, 0.0), rates

    def time_at(self, level: float, rarity: float) -> float:
        """The long time at which I(T) is the rarity."""
        right = self.points > 0
        return float(((rarity + self.points[right] * level) / self.values[right]).min())

    def rough_times(self, levels: Floats) -> Floats:
        """`rough_time` at many levels, by interpolation."""
        right = self.points > 0
        logs = np.interp(-log(levels), np.log(self.points[right]), np.log(self.values[right]))
        return np.where(levels > 0, np.exp(-logs), 0.0)
