"""The tail of the Lévy measure: ν̄(y) = θ·y^(−α)/Γ(1 − α) · e^(−qy) · T(qy)."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.laguerre import laggauss

from .._numerics.arrays import Floats, exp, log, log_add
from .._numerics.table import Table

if TYPE_CHECKING:
    from .tempered_stable import TemperedStable

_NODES, _WEIGHTS = laggauss(60)


@lru_cache(maxsize=64)
def log_taper(alpha: float) -> Table:
    """log T as a function of log z. T(z) = α·∫ e^(−zs)·(1 + s)^(−1−α) ds falls from 1 to α/z."""

    from scipy import special  # slow to import, and the samplers do without

    def compute(log_z: Floats) -> Floats:
        d, log_small = 1 - alpha, np.minimum(log_z, 1.0)
        small, large = exp(log_small), exp(np.maximum(log_z, 1.0))
        log_upper = math.lgamma(d) + np.log(special.gammaincc(d, np.maximum(small, 1e-300)))
        closed = -np.expm1(alpha * log_small + small + log_upper)
        by_rule = alpha / large * (_WEIGHTS * (1 + _NODES / large[:, None]) ** (-1 - alpha)).sum(1)
        return np.log(np.where(log_z < 1, closed, by_rule))

    return Table(compute, -45 / alpha, 45.0, (0.0, -1.0))


def log_tail(process: TemperedStable, log_y: Floats) -> Floats:
    """log ν̄(y), the logarithm of the rate of jumps above y."""
    alpha, log_z = process.alpha, log_y + log(process.q)
    stable = math.log(process.theta) - math.lgamma(1 - alpha) - alpha * log_y
    return stable - exp(log_z) + log_taper(alpha)(log_z)


def log_tail_ratio(process: TemperedStable, log_gap: Floats, log_overshoot: Floats) -> Floats:
    """log(ν̄(gap + overshoot)/ν̄(gap)): the log-chance of a larger overshoot, given the gap."""
    taper, log_q = log_taper(process.alpha), log(process.q)
    growth = log_add(0.0, log_overshoot - log_gap)
    tapering = taper(log_q + log_gap + growth) - taper(log_q + log_gap)
    return tapering - process.alpha * growth - exp(log_q + log_overshoot)
