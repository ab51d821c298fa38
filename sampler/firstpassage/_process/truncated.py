"""A base without its jumps above r. Every base has the Lévy density c·x^(−1−α)·e^(−qx)."""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval

from .._numerics.arrays import Complexes, Floats, exp, log, log_sum
from .._numerics.checkpoint import checkpoint
from . import incomplete_gamma
from .base import Base
from .jump_means import log_one_less_decay
from .pieces import NODES, TO_SERIES, Pieces

_NODES, _WEIGHTS = leggauss(8)
# The trapezoidal rule's error is about e^(−π²/step).
_STEP = 0.25
_BLOCK = 256


def levy_tail(base: Base, r: float, x: Floats) -> Floats:
    """ν̄(x) − ν̄(r), or 0 from r on, for a flat array."""
    deleted = float(base.levy_tail(r))
    kept = np.where(x < r, base.levy_tail(x) - deleted, 0.0)
    # Near r that difference cancels.
    near = np.flatnonzero((x < r) & (kept < 1e-3 * deleted))
    length = np.log1p((r - x[near]) / x[near])
    log_x = math.log(r) - np.outer(length, (_NODES + 1) / 2)
    kept[near] = length * (exp(base.log_levy_density(log_x) + log_x) @ _WEIGHTS) / 2
    return kept


def cumulant(base: Base, r: float, order: int) -> float:
    """∫ xⁿ ν(dx) up to r, which is an incomplete gamma function."""
    power, log_z = order - base.index, np.array([log(base.tempering) + math.log(r)])
    if log_z[0] < -40:
        return float(exp(_log_constant(base) + power * math.log(r) - math.log(power)))
    log_share = incomplete_gamma.log_tails(np.array([power]), exp(log_z), log_z)[0][0]
    log_whole = math.lgamma(power) - power * math.log(base.tempering)
    return float(exp(_log_constant(base) + log_whole + log_share))


def laplace_exponent(base: Base, r: float, u: Floats) -> Floats:
    """∫ (1 − e^(−ux)) ν(dx) up to r, for a flat array. It overflows, but is never infinite."""
    result = np.where(u == np.inf, np.inf, 0.0)
    for sign in (1.0, -1.0):
        lanes = np.flatnonzero((sign * u > 0) & np.isfinite(u))
        for start in range(0, lanes.size, _BLOCK):
            checkpoint()
            block = lanes[start : start + _BLOCK]
            result[block] = sign * exp(_log_exponent(base, r, sign * u[block], sign))
    return result


def _log_exponent(base: Base, r: float, size: Floats, sign: float) -> Floats:
    """The trapezoidal rule in y = log(x/(r − x)), which resolves every scale at both ends."""
    q, log_r = base.tempering, math.log(r)
    depth = max(math.log(max(size.max(), q)) + log_r, 0.0)
    y = _STEP * np.arange(-math.ceil((depth + 40) / _STEP), 45 / _STEP)[:, None]
    log_x = log_r - np.logaddexp(0.0, -y)
    # Where u < 0, its growth is set against the tempering before either can overflow.
    with np.errstate(over="ignore"):
        decay = (q - size * (sign < 0)) * exp(log_x)
    terms = log_one_less_decay(np.log(size) + log_x, 1.0) - decay
    terms -= base.index * log_x + np.logaddexp(0.0, y)
    # Before the first term they form a geometric series.
    terms[0] -= math.log(-math.expm1((base.index - 1) * _STEP))
    return _log_constant(base) + math.log(_STEP) + log_sum(terms)


def complex_exponent(base: Base, r: float, z: Complexes) -> Complexes:
    """`laplace_exponent` for complex z: the untempered one at q + z, less that at q."""
    q, result = base.tempering, np.empty(z.size, complex)
    # That difference cancels for a small z, where the series of the cumulants is quick.
    near = np.abs(z) < q / 100
    both = _untempered(base.index, r * (q + np.append(z[~near], 0.0)))
    result[~near] = exp(_log_constant(base) - base.index * math.log(r)) * (both[:-1] - both[-1])
    if near.any():
        powers, log_z = np.arange(1.0, 9.0) - base.index, np.full(8, math.log(q) + math.log(r))
        logs = incomplete_gamma.log_tails(powers, exp(log_z), log_z)[0] + _log_constant(base)
        logs += [math.lgamma(power) - math.lgamma(n + 2) for n, power in enumerate(powers)]
        result[near] = z[near] / q * polyval(-z[near] / q, exp(logs + base.index * math.log(q)))
    return result


def _untempered(alpha: float, w: Complexes) -> Complexes:
    """∫ (1 − e^(−wx))·x^(−1−α) from 0 to 1: on panels that halve, and then by a series."""
    count = math.ceil(math.log2(np.clip(np.abs(w).max(), 2.0, 1e300)))
    left, n = 0.5 ** np.arange(1.0, count + 1), np.arange(1.0, 21.0)
    series = np.tile(((NODES + 3) / 2) ** (-1 - alpha) @ TO_SERIES / 2, (count, 1))
    first = w * left[-1] ** (1 - alpha) * polyval(-w * left[-1], 1 / (n.cumprod() * (n - alpha)))
    return first + Pieces(left, 2 * left, -alpha * np.log(left), series).exponent(w)


def _log_constant(base: Base) -> float:
    log_x = -math.log(1 + base.tempering)
    log_density = float(base.log_levy_density(np.array([log_x]))[0])
    return log_density + (1 + base.index) * log_x + base.tempering * math.exp(log_x)
