"""The time that S spends at a given height, which lets a source be sampled where it acts."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special

from ..._numerics.arrays import Floats, exp, log
from ..._numerics.variates import uniform
from ..._process import TemperedStable


def time_below(process: TemperedStable, level: Any) -> Any:
    """E T over each level, to within a factor of 2, and with the right slope at both ends."""
    alpha = process.alpha
    steady = level * process.q ** (1 - alpha) / alpha
    return (level**alpha / math.gamma(1 + alpha) + steady) / process.theta


def times_at(
    process: TemperedStable, level: float, v: Floats, rng: Generator
) -> tuple[Floats, Floats]:
    """Times s and weights, with E weight·f(s) = ∫ f(s)·P(S_s ∈ dy)/dv ds at y = level·v^(1/α).

    Without tempering S_s is y at s = y^α·V/θ, where V = E^(1 − α)/b(U) by Kanter's formula for an
    exponential E and a uniform U. Tempering adds the factor exp((qy)^α·V − qy), so U and E are
    drawn near its peak and weighted back.
    """
    alpha, rest = process.alpha, 1 - process.alpha
    power = (process.q * level) ** alpha * v
    depth = exp(log(power) / alpha)
    rate = 1 + math.pi * np.sqrt(rest * depth)
    u = -np.log1p(uniform(rng, v.size) * np.expm1(-rate)) / rate
    log_density = np.log(rate / -np.expm1(-rate)) - rate * u
    b = (alpha * np.sinc(alpha * u)) ** alpha * (rest * np.sinc(rest * u)) ** rest / np.sinc(u)

    # Gamma laws for no tempering, for the peak, and a wide one that bounds the weights.
    peak, one = exp(log(power * rest / b) / alpha), np.ones(v.size)
    shapes = np.array([one + rest, 1 + rest + alpha * peak, one])
    scales = np.array([one, (1 + peak) / (1 + alpha * peak), 2 + peak / alpha])
    chosen = rng.integers(3, size=v.size), np.arange(v.size)
    e = np.maximum(rng.gamma(shapes[chosen], scales[chosen]), 1e-300)
    parts = (shapes - 1) * np.log(e / scales) - e / scales - special.gammaln(shapes)
    log_density += np.logaddexp.reduce(parts - np.log(3 * scales))

    kanter = e**rest / b
    span = level**alpha / process.theta * kanter
    return span * v, span * exp(power * kanter - depth - e - log_density)
