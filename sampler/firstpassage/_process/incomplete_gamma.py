"""The law of Z ~ Gamma(a) in logarithms, also where SciPy's functions underflow or lose digits.

Each function takes flat arrays. z comes with its logarithm, which serves where z underflows.
"""

import math

import numpy as np
from numpy.polynomial.laguerre import laggauss
from numpy.polynomial.polynomial import polyval

from .._numerics.arrays import EPSILON, Floats, exp, log
from .._numerics.checkpoint import rounds

_NODES, _WEIGHTS = laggauss(20)
# Below this z, e^(−z) is 1 to rounding.
_LOG_SMALL_Z = -40.0
# Below this a, P(Z > z) is a·E₁(z) to rounding.
_SMALL_A = 1e-20
# Above this a, terms like a·log a cancel too much, and SciPy's series stop too soon in the tails.
_LARGE_A = 1000.0


def log_exp1(z: Floats, log_z: Floats) -> Floats:
    """log E₁(z)."""
    from scipy import special  # slow to import, and the samplers do without

    result = log(special.exp1(z))
    small, large = log_z < _LOG_SMALL_Z, z > 600
    result[small] = np.log(-np.euler_gamma - log_z[small])
    r = 1 / z[large]
    result[large] = np.log1p(-r * (1 - 2 * r * (1 - 3 * r * (1 - 4 * r)))) - z[large] - log_z[large]
    return result


def log_z_pdf(a: Floats, z: Floats, log_z: Floats) -> Floats:
    """log(z^a·e^(−z)/Γ(a)), for a > 0 and a finite log z."""
    with np.errstate(over="ignore", invalid="ignore"):
        result = a * log_z - z + np.log(a) - _log_factorial(a)
        result[z == np.inf] = -np.inf
        large = np.flatnonzero((a > _LARGE_A) & (z < np.inf))
        a, log_z = a[large], log_z[large]
        excess = (z[large] - a) / a
        log_ratio = np.where(excess > -0.5, np.log1p(np.maximum(excess, -0.5)), log_z - np.log(a))
        stirling = np.log(a / math.tau) / 2 - (1 - 1 / (30 * a * a)) / (12 * a)
        series = excess**2 * polyval(-excess, 1 / np.arange(2.0, 10.0))
        result[large] = stirling - a * np.where(np.abs(excess) < 0.01, series, excess - log_ratio)
    return result


def log_tails(a: Floats, z: Floats, log_z: Floats) -> tuple[Floats, Floats]:
    """log P(Z ≤ z) and log P(Z > z), for a ≥ 0 and any log z."""
    from scipy import special

    # One tail is computed, which is not near 1, and the other is its complement.
    known, is_upper = np.full(a.size, -np.inf), (z >= a) | (a == 0)
    inside = (a > 0) & (log_z > -np.inf) & (z < np.inf)
    small = inside & (log_z < _LOG_SMALL_Z) & (a <= _LARGE_A)
    with np.errstate(over="ignore"):
        known[small], is_upper[small] = a[small] * log_z[small] - _log_factorial(a[small]), False
    brief = inside & ~small & (a < _SMALL_A)
    known[brief], is_upper[brief] = np.log(a[brief]) + log_exp1(z[brief], log_z[brief]), True

    far = inside & (a > _LARGE_A) & (np.abs(z - a) > 4 * np.sqrt(a))
    plain = inside & ~(small | brief | far)
    lower = plain & ~is_upper
    known[lower] = log(special.gammainc(a[lower], z[lower]))
    is_upper |= lower & (known > -0.01)
    upper = plain & is_upper
    known[upper] = log(special.gammaincc(a[upper], z[upper]))
    far |= plain & (known < -650)
    if far.any():
        known[far] = _log_far_tail(a[far], z[far], log_z[far])

    other = np.where(known < -1, np.log1p(-exp(np.minimum(known, -1))), log(-np.expm1(known)))
    return np.where(is_upper, other, known), np.where(is_upper, known, other)


def log_quantile(a: Floats, p: Floats, upper: bool) -> Floats:
    """The log z with P(Z ≤ z) = p, or if ``upper`` P(Z > z) = p, for a > 0 and 0 < p < 1."""
    from scipy import special

    with np.errstate(over="ignore"):
        log_z = ((np.log1p(-p) if upper else np.log(p)) + _log_factorial(a)) / a
    lanes = np.flatnonzero(log_z >= _LOG_SMALL_Z)
    a, is_upper, p = a[lanes], (p[lanes] < 0.5) == upper, np.minimum(p, 1 - p)[lanes]
    sign = np.where(is_upper, -1.0, 1.0)

    # Wilson and Hilferty's cube, or SciPy's inverse, is the first guess.
    wide = np.maximum(a, _LARGE_A)
    guess = wide * (1 - 1 / (9 * wide) + sign * special.ndtri(p) / (3 * np.sqrt(wide))) ** 3
    for inverse, side in ((special.gammaincinv, ~is_upper), (special.gammainccinv, is_upper)):
        some = side & (a < _LARGE_A)
        least = np.maximum(a[some], _SMALL_A)
        guess[some] = inverse(least, np.maximum(p[some] * (least / a[some]), 1e-305))
    log_z[lanes], log_p = np.maximum(log(guess), log_z[lanes]), np.log(p)

    # Both tails are log-concave in log z, so Newton's steps converge.
    moving = np.arange(lanes.size)
    for _ in rounds("a gamma quantile", 100):
        if not moving.size:
            break
        shape, y = a[moving], log_z[lanes[moving]]
        low, high = log_tails(shape, np.exp(y), y)
        tail = np.where(is_upper[moving], high, low)
        step = sign[moving] * (tail - log_p[moving]) * exp(tail - log_z_pdf(shape, np.exp(y), y))
        log_z[lanes[moving]] = y - step
        moving = moving[np.abs(step) > 1e-8 / np.sqrt(1 + shape) + 8 * EPSILON * np.abs(y)]
    return log_z


def _log_far_tail(a: Floats, z: Floats, log_z: Floats) -> Floats:
    """The tail beyond z, from nearly 4 deviations on. In log z the density is then nearly its
    tangent, which is the weight of Gauss–Laguerre."""
    total = np.zeros(a.size)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        step = node / (z - a)
        total += weight * exp(-z * (np.expm1(step) - step))
    return log_z_pdf(a, z, log_z) + np.log(total) - np.log(np.abs(z - a))


def _log_factorial(a: Floats) -> Floats:
    """log Γ(1 + a), with a small relative error where 1 + a rounds."""
    from scipy import special

    series = a * (a * (math.pi**2 / 12 - 0.4006856343865314 * np.minimum(a, 1)) - np.euler_gamma)
    return np.where(a < 1e-4, series, special.gammaln(1 + a))
