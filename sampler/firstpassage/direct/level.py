"""Tempered passage over a constant level, at a cost free of q and of the level.

At the marks, qS is a gamma process Γ read at α, 2α, …, and Γ read at 1, 2, … is a Poisson
process. So the step of that walk which passes x = q·level is found without walking.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .._boundaries import Levels
from .._events import Passages
from .._numerics.arrays import TINY, Floats, exp, log, log_add
from .._numerics.checkpoint import rounds
from .._numerics.tally import Tally
from .._numerics.variates import log_beta, log_gamma, log_uniform
from .._process import TemperedStable
from . import thinning
from .mittag_leffler import log_mk

# Below this (q·level)^α thinning takes under three steps on average. Above it, q·level > 1e-222.
_FEW_MARKS = 0.6
_FEW_LANES = 4000


class Step(NamedTuple):
    """The step of the walk that passes x: from Y, after ``marks`` marks, to Z."""

    marks: Floats
    log_y: Floats
    #: x − Y.
    below: Floats
    #: Z − x.
    above: Floats


def over_levels(process: TemperedStable, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    """Passages over one level for each lane."""
    low = levels.logs < math.log(_FEW_MARKS) / process.alpha - math.log(process.q)
    # A second sampler would cost a few low lanes more than it saves.
    few = np.count_nonzero(low) < min(low.size, _FEW_LANES)
    if not low.any() or (few and levels.logs.min() + math.log(process.q) > -500):
        return _by_bridge(process, levels, rng, tally)
    result = Passages.empty(low.size)
    for chosen, sampler in ((low, thinning.over_levels), (~low, _by_bridge)):
        lanes = np.flatnonzero(chosen)
        if lanes.size:
            result.put(lanes, sampler(process, levels.take(lanes), rng, tally[lanes]))
    return result


def _by_bridge(process: TemperedStable, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    alpha, size, log_q = process.alpha, levels.logs.size, math.log(process.q)
    marks, log_y, c, z = _passing_step(alpha, process.q * levels.values, rng, tally)

    # Within the step, the rise before the crossing and the overshoot invert in closed form.
    log_b, log_rest, spare = log_beta(rng, 1 - alpha, alpha, size, tally)
    log_w, log_c = spare / alpha, np.log(c)
    log_overshoot = log_b + log_c + np.log(z / (c + z * exp(log_rest)))
    overshoot = exp(log_overshoot)
    log_share = log_c - log_add(log_overshoot, log_c + log_w)
    log_gap = log_share + log_overshoot + np.log(-np.expm1(log_w)) - log_q
    log_undershoot = log_add(log_y, log_share + log_w + np.log(c + overshoot)) - log_q

    log_time = alpha * log_undershoot + log_mk(alpha, marks + 1, rng, tally)
    return Passages(
        time=np.exp(log_time - math.log(process.theta)),
        level=levels.values,
        undershoot=Passages.undershoot_of(levels.values, exp(log_undershoot), log_gap),
        log_undershoot=log_undershoot,
        log_gap=log_gap,
        log_overshoot=log_overshoot - log_q,
        crept=np.zeros(size, bool),
    )


def _passing_step(alpha: float, x: Floats, rng: Generator, tally: Tally) -> Step:
    size = x.size
    # Γ passes x between the whole times N and N + 1.
    n = rng.poisson(x).astype(float)
    with np.errstate(divide="ignore"):
        log_share = log_uniform(rng, size) / n
    log_y, below, above = np.log(x) + log_share, -x * np.expm1(log_share), -log_uniform(rng, size)

    # From here on, time counts in marks from the last one at or before N.
    marks = np.floor(n / alpha)
    low = n / alpha - marks
    high = low + 1 / alpha
    lanes, lo, hi, c, z = np.arange(size), low, high, below, above
    for _ in rounds("bridging", 64):
        middle = np.floor((np.floor(lo) + np.ceil(hi)) / 2)
        log_b, log_rest, _spare = log_beta(
            rng, alpha * (middle - lo), alpha * (hi - middle), lanes.size, tally[lanes]
        )
        tally[lanes].add("bridge steps")
        # The distance from the new point up to x, without cancellation at either end.
        distance = c * exp(log_rest) - z * exp(log_b)
        under, over = np.flatnonzero(distance > 0), np.flatnonzero(distance <= 0)
        raised = lanes[under]
        log_y[raised] = log_add(log_y[raised], log_b[under] + np.log((c + z)[under]))
        lo[under], c[under] = middle[under], distance[under]
        hi[over], z[over] = middle[over], TINY - distance[over]
        if lo is not low:
            low[lanes], high[lanes], below[lanes], above[lanes] = lo, hi, c, z
        wide = np.flatnonzero(np.ceil(hi) - np.floor(lo) > 1)
        if not wide.size:
            break
        lanes, lo, hi, c, z = lanes[wide], lo[wide], hi[wide], c[wide], z[wide]

    # An end that is still N or N + 1 moves out to the neighbouring mark.
    back = np.flatnonzero(low != np.floor(low))
    first = log(rng.standard_gamma(alpha * marks[back]))
    second = log_gamma(rng, alpha * low[back], back.size)
    total = log_add(first, second)
    below[back] += exp(log_y[back] + second - total)
    log_y[back] += first - total
    on = np.flatnonzero(high != np.ceil(high))
    above[on] += exp(log_gamma(rng, alpha * (np.ceil(high[on]) - high[on]), on.size))
    return Step(marks + np.floor(low), log_y, below, above)
