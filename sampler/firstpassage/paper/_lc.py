"""LC-Alg: Devroye's rejection sampler for a log-concave density on [0, 1]."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._numerics.arrays import Floats, Indices, Lanes, Seed
from .._numerics.checkpoint import rounds
from .._numerics.rejection import Proposals, until_accepted
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.variates import log_uniform, uniform

#: log f at one point for each of the lanes listed.
LogDensity = Callable[[Floats, Indices], Floats]


class Envelope(NamedTuple):
    """LC-Alg's h: 1 up to a₁, then f(a₁) up to 2a₁, then an exponential tail."""

    a1: Floats
    log_f1: Floats
    #: log f(2a₁), or −inf where there is no tail.
    log_f2: Floats

    @classmethod
    def fit(cls, log_f: LogDensity, size: int, tally: Tally = NO_TALLY) -> Envelope:
        """Find the largest a₁ among 1/2, 1/4, … with f(a₁) ≥ 1/4."""
        a1, log_f1, log_f2 = np.full(size, 0.5), np.empty(size), np.full(size, -np.inf)
        lanes = np.arange(size)
        for halvings in rounds("LC-Alg's search"):
            if not lanes.size:
                break
            if halvings > 1000:
                raise ValueError("log_f must be concave on [0, 1], with its maximum of 0 at 0")
            tally[lanes].add("LC-Alg halvings")
            log_f1[lanes] = log_f(a1[lanes], lanes)
            lanes = lanes[~(log_f1[lanes] >= -math.log(4))]
            a1[lanes] /= 2
            log_f2[lanes] = log_f1[lanes]
        return cls(a1, log_f1, log_f2)

    def log_height(self, x: Floats) -> Floats:
        """log h(x)."""
        beyond = np.maximum(x / self.a1 - 2, 1e-300)
        with np.errstate(over="ignore"):
            tail = self.log_f2 - beyond * (self.log_f1 - self.log_f2)
        return np.where(x <= self.a1, 0.0, np.where(x <= 2 * self.a1, self.log_f1, tail))

    def propose(self, rng: Generator, size: int) -> Floats:
        """Draw from the density proportional to h on [0, ∞)."""
        decay, middle = self.log_f1 - self.log_f2, np.exp(self.log_f1)
        piece = uniform(rng, size) * (1 + middle + np.exp(self.log_f2) / decay)
        v = uniform(rng, size)
        return self.a1 * np.where(piece <= 1 + middle, v + (piece > 1), 2 - np.log(v) / decay)


def draw(log_f: LogDensity, size: int, rng: Generator, tally: Tally) -> Floats:
    """One draw for each lane."""
    envelope, every = Envelope.fit(log_f, size, tally), np.arange(size)

    def propose(lanes: Lanes, count: int) -> Proposals:
        h = Envelope._make(field[lanes] for field in envelope)
        x = h.propose(rng, count)
        height = log_uniform(rng, count) + h.log_height(x)
        inside = x < 1
        return inside & (height < log_f(np.where(inside, x, 0.5), every[lanes])), x

    return until_accepted(propose, size, tally, "LC-Alg")[0]


def lc(log_f: LogDensity, size: int, rng: Seed = None, *, tally: Tally = NO_TALLY) -> Floats:
    """LC-Alg: draw from a log-concave density on [0, 1] whose mode is at 0.

    ``log_f(x, lanes)`` gives the logarithm of the density, scaled so that f(0) = 1, at one point
    for each of the lanes listed. So each of the ``size`` lanes may have a density of its own.

    Examples
    --------
    >>> round(float(lc(lambda x, lanes: -3 * x, 100_000, rng=0).mean()), 2)
    0.28
    """
    return draw(
        log_f, _limits.check_count("size", size, 0, 10**8), _limits.as_generator(rng), tally
    )
