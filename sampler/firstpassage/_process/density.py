"""The law of S_t, by Laplace inversion along the path of steepest descent.

Along that path the exponent is −w, where w = w₀ + E runs over Zolotarev's function. So the
density and both tails are e^(−I) times the mean of a positive function of a standard exponential
E, where I is Chernoff's exponent. Nothing oscillates and nothing cancels.

Each function takes log(θt) and log x. The *depth* is log w₀ = log(σ(0)·s^(−r)).
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from .._numerics.angle import Zolotarev, invert_rho
from .._numerics.arrays import Floats, exp, log, log_add, log_one_minus_exp
from .._numerics.checkpoint import checkpoint
from .._numerics.table import Table
from .._numerics.zolotarev import log_rho_at_zero

_BATCH = 256
_STEP = 0.33


def depth_of(alpha: float, log_scale: Floats, log_x: Floats) -> Floats:
    """log w₀. It is far below 0 in the stable right tail, and above 0 in the left."""
    return (log_rho_at_zero(alpha) + log_scale - alpha * log_x) / (1 - alpha)


def chernoff(alpha: float, q: float, log_scale: Floats, log_x: Floats) -> tuple[Floats, Floats]:
    """I = w₀ − θt·q^α + qx ≥ 0, and δ = log(x/ES_t)/(1 − α), where I vanishes."""
    d, w0 = 1 - alpha, exp(depth_of(alpha, log_scale, log_x))
    if q == 0:
        return w0, np.full(w0.shape, -np.inf)
    log_marks, log_qx = log_scale + alpha * math.log(q), log_x + math.log(q)
    delta = (log_qx - log_marks - math.log(alpha)) / d
    exponent = np.asarray(w0 - exp(log_marks) + exp(log_qx))
    near = np.abs(delta) < 0.5
    terms = [-math.expm1((n - 1) * math.log(alpha)) / math.factorial(n) for n in range(16, 1, -1)]
    exponent[near] = w0[near] * (alpha / d) * delta[near] ** 2 * np.polyval(terms, delta[near])
    return np.maximum(exponent, 0.0), delta


def log_x_pdf(alpha: float, q: float, log_scale: Floats, log_x: Floats) -> Floats:
    """log(x·g_t(x)), the log-density of log S_t."""
    exponent, _ = chernoff(alpha, q, log_scale, log_x)
    return log_kernel(alpha)(depth_of(alpha, log_scale, log_x)) - exponent


@lru_cache(maxsize=64)
def log_kernel(alpha: float) -> Table:
    """log(x·g_t(x)) + I, which depends on α and the depth alone."""
    return kernel_table(alpha, Table)


def kernel_table(alpha: float, kind: Callable[..., Table]) -> Table:
    """`log_kernel` in a table of a given kind."""

    def compute(depth: Floats) -> Floats:
        result = np.empty(depth.size)
        for batch, weights, log_w, rho in _contours(alpha, depth):
            first, second, whole = rho.cosecants()
            result[batch] = np.log((weights * exp(log_w) * second / (first * whole)).sum(axis=1))
        return result - math.log(math.pi)

    return kind(compute, -40 / (1 - alpha), 45.0, (1 - alpha, 0.5))


def log_tails(alpha: float, q: float, log_scale: Floats, log_x: Floats) -> tuple[Floats, Floats]:
    """log P(S_t ≤ x) and log P(S_t > x), for any log x and any log(θt) below inf."""
    with np.errstate(invalid="ignore"):
        reach = log_scale - alpha * log_x
    # From a depth of 700 on, even the logarithm of the left tail is about to overflow.
    above = reach > 700 * (1 - alpha) + 1
    lower, upper = np.where(above, -np.inf, 0.0), np.where(above, 0.0, -np.inf)
    inside = ~above & (reach > -np.inf)
    # Far to the right, the tail is proportional to t.
    shift = np.minimum(reach[inside] + 100, 0.0)
    left, right = _log_tails(alpha, q, log_scale[inside] - shift, log_x[inside])
    right += shift
    # The logarithm of the larger tail is best found from the smaller.
    lower[inside] = np.where(left < right, left, np.log1p(-exp(np.minimum(right, -0.5))))
    upper[inside] = np.where(left < right, np.log1p(-exp(np.minimum(left, -0.5))), right)
    return lower, upper


def _log_tails(alpha: float, q: float, log_scale: Floats, log_x: Floats) -> tuple[Floats, Floats]:
    exponent, delta = chernoff(alpha, q, log_scale, log_x)
    depth = np.minimum(depth_of(alpha, log_scale, log_x), 400.0)
    left, right = np.empty((2, depth.size))
    for batch, weights, log_w, rho in _contours(alpha, depth):
        # The direction from the pole at q to each point z of the path.
        first, second, whole = rho.cosecants()
        log_size = log_w - depth[batch, None] + np.log(second / first * ((1 - alpha) / alpha))
        pull = np.expm1(np.minimum(delta[batch, None] - log_size, 300.0))
        back = 2 * np.sin(rho.angle.y * (math.pi / 2)) ** 2 + pull
        left[batch] = (weights * np.arctan2(1 / whole, -back)).sum(axis=1)
        right[batch] = (weights * np.arctan2(1 / whole, back)).sum(axis=1)
    # The tail on the mean's side also gets the residue 1 − e^(−I).
    residue = log_one_minus_exp(-exponent)
    left = np.logaddexp(log(left / math.pi) - exponent, np.where(delta > 0, residue, -np.inf))
    right = np.logaddexp(log(right / math.pi) - exponent, np.where(delta > 0, -np.inf, residue))
    return left, right


def _contours(alpha: float, depth: Floats) -> Iterator[tuple[slice, Floats, Floats, Zolotarev]]:
    """For batches of depths: the weights of a rule for E, and log w and ρ at its nodes.

    The rule is trapezoidal in log E, stretched on the left where the weight has died away.
    """
    for begin in range(0, depth.size, _BATCH):
        checkpoint()
        batch = slice(begin, begin + _BATCH)
        base = depth[batch, None]
        knee = min(-7.0, max(float(base.min()) - 3, -12 / alpha))
        nodes = np.arange(knee - 3.5, 4.1, _STEP)
        stretch = np.exp(knee - nodes)
        log_e = nodes - stretch
        weights = _STEP * (1 + stretch) * np.exp(log_e - np.exp(log_e))
        rise = log_add(0.0, log_e - base)
        yield batch, weights, base + rise, Zolotarev(alpha, invert_rho(alpha, (1 - alpha) * rise))


def logit_gap(lower: Floats, upper: Floats, logit: Floats) -> Floats:
    """How far the log-odds of two log-tails lie above a target, on a scale fit for root-finding."""
    return np.arcsinh(np.clip(lower - upper, -1e300, 1e300)) - np.arcsinh(logit)


def log_quantile(
    alpha: float, q: float, log_scale: Floats, p: Floats, upper: bool = False
) -> Floats:
    """The logarithm of the x that S_t is below, or if ``upper`` above, with probability p."""
    from scipy.optimize.elementwise import find_root  # slow to import

    def excess(log_x: Floats, log_scale: Floats, logit: Floats) -> Floats:
        return logit_gap(*log_tails(alpha, q, log_scale, log_x), logit)

    started = log_scale > -np.inf
    result = np.where(started & ((p < 0.5) == upper), np.inf, -np.inf)
    inside = started & (p > 0) & (p < 1)
    scale, p = log_scale[inside], p[inside]
    logit = (np.log(p) - np.log1p(-p)) * (-1 if upper else 1)
    # Tempering only moves a quantile down, and by less than the left end allows.
    low = np.minimum(
        (scale - 9) / alpha, math.log(alpha) + scale - (1 - alpha) * log(q) - 9 / alpha
    )
    bracket = low - 9, (scale + np.maximum(40, logit + 3)) / alpha
    result[inside] = find_root(excess, bracket, args=(scale, logit)).x
    return result
