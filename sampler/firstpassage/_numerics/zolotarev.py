"""Zolotarev's function ρ(y) = sin(απy)^α · sin((1−α)πy)^(1−α) / sin(πy) on (0, 1)."""

import math
from functools import lru_cache

import numpy as np

from .arrays import Floats

#: Below this, ten terms of the series give log(ρ(y)/ρ(0)) to full precision.
SERIES_END = 0.15
# ζ(2), ζ(4), …, ζ(20), from the Bernoulli numbers.
_BERNOULLI = (1 / 6, 1 / 30, 1 / 42, 1 / 30, 5 / 66, 691 / 2730, 7 / 6, 3617 / 510)
_ZETA = [
    bernoulli * (2 * math.pi) ** (2 * n) / (2 * math.factorial(2 * n))
    for n, bernoulli in enumerate((*_BERNOULLI, 43867 / 798, 174611 / 330), start=1)
]


def log_rho_at_zero(alpha: float) -> float:
    """log ρ(0), where ρ(0) = α^α (1−α)^(1−α)."""
    return alpha * math.log(alpha) + (1 - alpha) * math.log1p(-alpha)


def curvature(alpha: float) -> float:
    """The c in log(ρ(y)/ρ(0)) ≥ c·y²/2, which is sharp at y = 0."""
    return alpha * (1 - alpha) * math.pi**2


@lru_cache(maxsize=64)
def series_coefficients(alpha: float) -> tuple[float, ...]:
    """The coefficients of y², y⁴, …, y²⁰ in log(ρ(y)/ρ(0)). All are positive."""
    small = min(alpha, 1 - alpha)
    return tuple(
        zeta * (-math.expm1((2 * n + 1) * math.log1p(-small)) - small ** (2 * n + 1)) / n
        for n, zeta in enumerate(_ZETA, start=1)
    )


def log_rho(alpha: float, y: Floats) -> Floats:
    """log ρ(y) for 0 < y ≤ 1, with the absolute error that rounding y itself causes."""
    whole = _double_cosecant(y * (math.pi / 2))
    first = _double_cosecant(y * (alpha * math.pi / 2))
    second = _double_cosecant(y * ((1 - alpha) * math.pi / 2))
    whole /= second
    second /= first
    np.log(second, out=second)
    second *= alpha
    second += np.log(whole, out=whole)
    return second


def log_rho_ratio(alpha: float, y: Floats, power: float = math.inf) -> Floats:
    """log(ρ(y)/ρ(0)) for 0 ≤ y ≤ 1, with a small relative error near 0 too.

    That is spared where the ratio is raised to so low a ``power`` that its absolute error will do.
    """
    if power < 100:
        return log_rho(alpha, np.maximum(y, 1e-9)) - log_rho_at_zero(alpha)
    far = y > SERIES_END
    if not far.any():
        return _series(alpha, y)
    ratio = log_rho(alpha, np.maximum(y, SERIES_END)) - log_rho_at_zero(alpha)
    near = np.nonzero(~far)
    ratio[near] = _series(alpha, y[near])
    return ratio


def _double_cosecant(half_angle: Floats) -> Floats:
    """2/sin(2x), overwriting x. NumPy's tangent is vectorised, and its sine is not."""
    tangent = np.tan(half_angle, out=half_angle)
    tangent += 1 / tangent
    return tangent


def _series(alpha: float, y: Floats) -> Floats:
    square = y * y
    total = np.zeros_like(square)
    for coefficient in reversed(series_coefficients(alpha)):
        total += coefficient
        total *= square
    return total
