"""Gamma and beta variates as logarithms, since those of small shape underflow."""

import math

import numpy as np
from numpy.random import Generator

from .arrays import Floats, Lanes, PerLane, log, pick
from .rejection import Proposals, first_accepted, until_accepted
from .tally import NO_TALLY, Tally


def uniform(rng: Generator, size: int) -> Floats:
    """Uniform on the open interval (0, 1), so that neither end needs a special case."""
    draws = rng.random(size)
    # This moves 0 off the end, and no other multiple of 2⁻⁵³ by more than half a step.
    draws += 2.0**-55
    return draws


def log_uniform(rng: Generator, size: int) -> Floats:
    """log U, which is minus a standard exponential, and is never 0 or −inf."""
    draws = uniform(rng, size)
    return np.log(draws, out=draws)


def log_gamma(rng: Generator, shape: PerLane, size: int) -> Floats:
    """log Gamma(shape) for any positive shape."""
    return log(rng.standard_gamma(shape + 1, size)) + log_uniform(rng, size) / shape


def log_gamma_above_one(rng: Generator, shape: float, size: int) -> Floats:
    """log Gamma(shape) for shape ≥ 1, by Cheng's rejection from a log-logistic law.

    On whole arrays it is faster than the logarithm of NumPy's own variate.
    """
    root = math.sqrt(2 * shape - 1)

    def propose(count: int) -> Proposals:
        u, height = uniform(rng, count), uniform(rng, count)
        v = np.log(u / (1 - u))
        v *= 1 / root
        u *= u
        height *= u
        np.log(height, out=height)
        height += shape * np.exp(v)
        return height < (shape + root) * v + (shape - math.log(4)), v

    rate = math.exp(shape + math.lgamma(shape)) * root / (4 * shape**shape)
    (v,) = first_accepted(propose, size, rate, NO_TALLY, "gamma")
    v += math.log(shape)
    return v


def log_beta(
    rng: Generator, a: PerLane, b: PerLane, size: int, tally: Tally = NO_TALLY
) -> tuple[Floats, Floats, Floats]:
    """log B and log(1 − B) for B ~ Beta(a, b), by Jöhnk's method, which suits a + b ≤ 1.

    The third result is the logarithm of an independent Beta(a + b, 1) variate, which the method
    gives for free. For a + b = 1 that is a uniform.
    """

    def propose(lanes: Lanes, count: int) -> Proposals:
        first, second = log_uniform(rng, count), log_uniform(rng, count)
        first *= 1 / pick(a, lanes)
        second *= 1 / pick(b, lanes)
        high = np.maximum(first, second)
        total = np.minimum(first, second)
        total -= high
        np.exp(np.maximum(total, -700.0, out=total), out=total)
        total += 1
        np.log(total, out=total)
        total += high
        return total < 0, first, second, total

    if isinstance(a, float) and isinstance(b, float):
        rate = math.gamma(1 + a) * math.gamma(1 + b) / math.gamma(1 + a + b)
        first, second, total = first_accepted(
            lambda count: propose(slice(None), count), size, min(rate, 1.0), tally, "beta"
        )
    else:
        first, second, total = until_accepted(propose, size, tally, "beta")
    first -= total
    second -= total
    return first, second, total


def log_excess(alpha: float, log_uniform: Floats) -> Floats:
    """log(overshoot/gap) = log(U^(−1/α) − 1) for a stable jump."""
    exponent = log_uniform / alpha
    result = np.expm1(np.maximum(exponent, -50.0))
    np.log(np.negative(result, out=result), out=result)
    result -= exponent
    return result
