"""Estimates from a sample, each with its 95% interval."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._numerics.arrays import Flags, Floats

_TAIL = 0.025


class Interval(NamedTuple):
    sampled: float
    low: float
    high: float


def of_share(flags: Flags) -> Interval:
    """Clopper and Pearson's, which holds for rare events too."""
    count, size = int(flags.sum()), flags.size
    low = special.betaincinv(count, size - count + 1, _TAIL) if count else 0.0
    high = special.betaincinv(count + 1, size - count, 1 - _TAIL) if count < size else 1.0
    return Interval(count / size, float(low), float(high))


def of_mean(ordered: Floats) -> Interval:
    """Student's, for positive values in increasing order."""
    size, mean = ordered.size, float(ordered.mean())
    half = float(special.stdtrit(size - 1, 1 - _TAIL) * (ordered / mean).std(ddof=1))
    half /= math.sqrt(size)
    if np.count_nonzero(ordered != ordered[size // 2]) < 30:
        # With nearly all on a step or at the horizon, the spread misses a share that went unseen.
        half -= math.log(_TAIL) / size
    return Interval(mean, mean * max(1 - half, 0.0), mean * (1 + half))


def of_quantile(ordered: Floats, p: float, least: float) -> Interval:
    """Between two order statistics, for any law. Too few values leave an end at its bound."""
    size = ordered.size
    # The number of values under the quantile is binomial.
    low = math.floor(special.bdtrik(_TAIL, size, p)) if (1 - p) ** size <= _TAIL else -1
    high = math.ceil(special.bdtrik(1 - _TAIL, size, p)) if p**size <= _TAIL else size
    return Interval(
        float(ordered[math.ceil(p * size) - 1]),
        float(ordered[low]) if low >= 0 else least,
        float(ordered[high]) if high < size else math.inf,
    )
