"""The undershoot step of Chi (2016), as the paper describes it. Its mean cost is infinite."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Counts, Flags, Seed, exp, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .._numerics.variates import log_uniform, uniform
from .._numerics.zolotarev import log_rho

_BATCH = 32_768


class ChiDraws(NamedTuple):
    """The outcome of Chi's step in each lane."""

    #: log(S(τ−)/b(τ)), masked where the budget ran out.
    log_undershoot: np.ma.MaskedArray
    trials: Counts
    censored: Flags


def chi_undershoot(
    alpha: float,
    log_s: ArrayLike,
    size: int | None = None,
    rng: Seed = None,
    budget: int = 100_000,
) -> ChiDraws:
    """Step 3 of the algorithm in section 7 of Chi (2016), with at most ``budget`` trials a lane.

    It proposes S(τ−)/b(τ) from Beta(1, 1 − α), and accepts under one global bound M_α. The law
    is that of SU-Alg, but averaged over a stable s the number of trials has no mean.
    """
    alpha = _limits.ALPHA.check("alpha", alpha)
    log_s = _limits.FINITE.check_all("log_s", log_s).ravel()
    size = log_s.size if size is None else _limits.check_count("size", size, 0, 10**8)
    if log_s.size not in (1, size):
        raise ValueError(f"log_s must hold 1 or size = {size} values, got {log_s.size}")
    log_s = np.broadcast_to(log_s, size)
    budget = _limits.check_count("budget", budget, 1, 10**9)
    generator, d = _limits.as_generator(rng), 1 - alpha
    log_bound = -(d * math.log(d) + (1 + alpha) * math.log(alpha) + 1) / alpha

    result, trials = np.zeros(size), np.full(size, budget, np.int64)
    waiting, spent = np.arange(size), 0
    for _ in rounds("Chi's step", budget + 1):
        if not waiting.size or spent == budget:
            break
        tries = min(max(_BATCH // waiting.size, 1), spent + 4, budget - spent)
        count = tries * waiting.size
        log_share = log_one_minus_exp(log_uniform(generator, count) / d)
        log_x = log_share + np.repeat(log_s[waiting], tries)
        log_w = (log_rho(alpha, uniform(generator, count)) - alpha * log_x) / d
        log_chance = log_w - exp(log_w) - log_x - log_bound
        passed = (log_uniform(generator, count) < log_chance).reshape(-1, tries)
        found = np.flatnonzero(passed.any(axis=1))
        first = passed[found].argmax(axis=1)
        result[waiting[found]] = log_share[found * tries + first]
        trials[waiting[found]] = spent + first + 1
        waiting, spent = np.delete(waiting, found), spent + tries
    censored = np.zeros(size, bool)
    censored[waiting] = True
    return ChiDraws(np.ma.masked_array(result, censored), trials, censored)
