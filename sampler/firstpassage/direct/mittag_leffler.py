"""Tilted Mittag-Leffler variates M_k, of which a passage time is a multiple.

M_k = G^(1−α)/ρ(Y), where G ~ Gamma(1 + k(1−α)) and Y has a density proportional to ρ^(−k).
A time of density proportional to t^(k−1)·g_t(w) is w^α·M_k/θ.
"""

import math

import numpy as np
from numpy.random import Generator

from .._numerics.arrays import Floats, Lanes
from .._numerics.rejection import Proposals, first_accepted, until_accepted
from .._numerics.tally import Tally
from .._numerics.variates import log_gamma_above_one, log_uniform, uniform
from .._numerics.zolotarev import curvature, log_rho, log_rho_at_zero, log_rho_ratio
from .._process.marginals import propose_angle


def log_m1(alpha: float, size: int, rng: Generator, tally: Tally) -> Floats:
    """log M₁. Over 90% of the proposed angles pass.

    ρ(0)/ρ is concave, so it lies under the trapezoid made of 1 and its tangent at y = 1. A point
    of the rectangle of equal area that misses the trapezoid is turned into the corner it lacks.
    """
    d, least = 1 - alpha, log_rho_at_zero(alpha)
    run = math.sin(math.pi * alpha) / (math.pi * math.exp(least))
    width = 1 - run / 2

    def propose(count: int) -> Proposals:
        y, u = uniform(rng, count), uniform(rng, count)
        y *= width
        missed = np.flatnonzero(y + run * u > 1)
        y[missed], u[missed] = 2 * width - y[missed], 1 - u[missed]
        height = log_rho(alpha, y)
        np.log(u, out=u)
        u += height
        return u < least, height

    rate = math.exp(least) / (math.gamma(1 + alpha) * math.gamma(1 + d)) / width
    (height,) = first_accepted(propose, size, rate, tally, "angle")
    result = log_gamma_above_one(rng, 1 + d, size)
    result *= d
    result -= height
    return result


def log_mk(alpha: float, k: Floats, rng: Generator, tally: Tally) -> Floats:
    """log M_k for any k ≥ 1, one for each lane."""
    d, most = 1 - alpha, float(k.max(initial=1.0))

    def propose(lanes: Lanes, count: int) -> Proposals:
        power = k[lanes]
        y, credit = propose_angle(curvature(alpha) * power, rng, count)
        excess = log_rho_ratio(alpha, y, most)
        return log_uniform(rng, count) < credit - power * excess, excess

    (excess,) = until_accepted(propose, k.size, tally, "angle")
    return d * np.log(rng.standard_gamma(1 + d * k)) - excess - log_rho_at_zero(alpha)
