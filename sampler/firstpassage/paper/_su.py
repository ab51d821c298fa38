"""SU-Alg: the stable undershoot, given the time of a passage by a jump."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .._limits import as_generator
from .._numerics.arrays import Flags, Floats, Lanes, Seed, exp, log_add, log_one_minus_exp
from .._numerics.rejection import Proposals, until_accepted_nested
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.variates import uniform
from . import _psi1, _psi2
from ._mixture import Mixture


class Undershoots(NamedTuple):
    """Undershoots as shares of the level b(τ)."""

    #: log(S(τ−)/b(τ)).
    log_undershoot: Floats
    #: log(1 − S(τ−)/b(τ)).
    log_gap: Floats


class Trials(NamedTuple):
    """Single trials of SU-Alg. One is accepted where ``height`` is under ``chance``."""

    from_psi1: Flags
    proposed: Undershoots
    chance: Floats
    height: Floats


def trials(mixture: Mixture, rng: Generator, tally: Tally) -> Trials:
    """One trial for each lane."""
    alpha, d, size = mixture.alpha, 1 - mixture.alpha, len(mixture)
    r = alpha / d
    from_psi1, log_v = uniform(rng, size) < mixture.p, np.empty(size)
    for chosen, component in ((from_psi1, _psi1.draw), (~from_psi1, _psi2.draw)):
        lanes = np.flatnonzero(chosen)
        if lanes.size:
            log_v[lanes] = component(mixture.take(lanes), rng, tally[lanes]).log_v
    log_undershoot = -log_add(0.0, log_v) / r
    log_gap = np.where(log_v < -45, log_v - math.log(r), log_one_minus_exp(log_undershoot))
    log_bound = log_add(-alpha * math.log1p(-(2**-d)), alpha * (math.log(2 * r) - log_v))
    chance = exp(-alpha * log_gap - log_bound)
    return Trials(from_psi1, Undershoots(log_undershoot, log_gap), chance, uniform(rng, size))


def draw(mixture: Mixture, rng: Generator, tally: Tally) -> Undershoots:
    """One undershoot for each lane."""

    def propose(lanes: Lanes, count: int, counts: Tally) -> Proposals:
        trial = trials(mixture.take(lanes), rng, counts)
        return trial.height < trial.chance, *trial.proposed

    return Undershoots(*until_accepted_nested(propose, len(mixture), tally, "SU-Alg", 2048))


def su(
    alpha: float,
    log_s: ArrayLike,
    size: int | None = None,
    rng: Seed = None,
    precision: int = 53,
    *,
    tally: Tally = NO_TALLY,
) -> Undershoots:
    """SU-Alg: S(τ−)/b(τ) on a jump, given s = (θτ)^(−1/α)·b(τ).

    Examples
    --------
    >>> shares = su(alpha=0.7, log_s=1.0, size=5, rng=0)
    >>> bool(np.allclose(np.exp(shares.log_undershoot) + np.exp(shares.log_gap), 1))
    True
    """
    return draw(Mixture.at(alpha, log_s, size, precision), as_generator(rng), tally)


def su_proposals(
    alpha: float, log_s: ArrayLike, size: int | None = None, rng: Seed = None
) -> Trials:
    """Single trials of SU-Alg, the rejected ones included."""
    return trials(Mixture.at(alpha, log_s, size), as_generator(rng), NO_TALLY)
