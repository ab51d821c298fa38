"""Undiscounted puts of strike 1 on e^(x+Z), by routes that use no Fourier integral."""

import math

import numpy as np
from scipy import special, stats


def by_gamma_mixture(sigma, nu, theta, time, x, sign=-1):
    """Black's formula, averaged over the gamma clock. A ``sign`` of 1 gives the call."""
    shape = time / nu
    # The trapezoidal rule in the clock's logarithm. Under e^(−150) the clock has not moved.
    step = 0.04 / math.sqrt(1 + shape)
    logs = step * np.arange(
        -150 / step if shape < 30 else -5 / step, math.log(50 + 2e3 / shape) / step
    )
    log_weights = -shape * (np.expm1(logs) - logs)
    early = math.exp(log_weights[0]) / math.expm1(min(shape * step, 700)) if shape < 30 else 0.0
    clock = time * np.exp(logs)
    mean, spread = np.add.outer(x, theta * clock), sigma * np.sqrt(clock)
    asset = mean + spread**2 / 2 + special.log_ndtr(sign * (mean / spread + spread))
    cash = special.log_ndtr(sign * mean / spread)
    black = sign * (np.exp(asset + log_weights) - np.exp(cash + log_weights)).sum(axis=-1)
    intrinsic = np.maximum(sign * np.expm1(x), 0.0)
    return (black + early * intrinsic) / (np.exp(log_weights).sum() + early)


def by_one_side(process, sign, time, x):
    """Z = sign·S, from the distribution functions of S and of its tilt."""
    growth = -float(process.laplace_exponent(-sign)) * time
    tilted = process.tempered(process.tempering - sign)
    cash, asset = (
        each.logcdf(-x, time) if sign > 0 else each.logsf(x, time) for each in (process, tilted)
    )
    return np.exp(cash) - np.exp(x + growth + asset)


def by_counting(sizes, rates, time, x, rest=lambda x: np.maximum(-np.expm1(x), 0.0)):
    """Jumps of a few signed sizes, by their Poisson counts. ``rest`` prices what else moves Z."""
    shifts, chances = np.zeros(1), np.ones(1)
    for size, rate in zip(sizes, rates, strict=True):
        counts = np.arange(rate * time + 10 * math.sqrt(rate * time) + 15)
        shifts = np.add.outer(shifts, size * counts).ravel()
        chances = np.outer(chances, stats.poisson.pmf(counts, rate * time)).ravel()
    return rest(np.add.outer(x, shifts)) @ chances


def by_gamma_sums(shape, loc, scale, count, x):
    """Z falls by a Poisson number, of mean ``count``, of jumps with SciPy's gamma law."""
    counts = np.arange(1, count + 12 * math.sqrt(count) + 30)[:, None]
    left = x - counts * loc
    cash, asset = (
        special.gammaincc(counts * shape, np.maximum(left, 0) * (1 / scale + tilt))
        for tilt in (0, 1)
    )
    puts = cash - np.exp(left - counts * shape * math.log1p(scale)) * asset
    never = math.exp(-count) * np.maximum(-np.expm1(x), 0)
    return never + (stats.poisson.pmf(counts, count) * puts).sum(axis=0)
