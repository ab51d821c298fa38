"""The moments of exp(Z), and the drift under which the discounted asset is a martingale."""

import math
import warnings

import numpy as np

from .. import _limits
from .._numerics.arrays import Floats
from .._process import Process, as_process


def log_growth(up: Process, down: Process, order: float = 1.0) -> float:
    """log E exp(order·(Z⁺₁ − Z⁻₁)) for an order above 0: inf if Z⁺ has too heavy a tail."""
    up, down = as_process(up, "up"), as_process(down, "down")
    try:
        rise = -float(up.laplace_exponent(-order))
    except ValueError:
        return math.inf
    return rise - float(down.laplace_exponent(order))


def log_growths(up: Process, down: Process, orders: Floats) -> Floats:
    """`log_growth` at each of many orders."""
    try:
        return -up.laplace_exponent(-orders) - down.laplace_exponent(orders)
    except ValueError:
        return np.array([log_growth(up, down, order) for order in orders])


def no_mean(up: Process, purpose: str) -> ValueError:
    """The refusal of a Z⁺ for which E exp(Z⁺₁) is infinite."""
    return ValueError(
        f"up must have a finite E exp(Z⁺₁) {purpose}, got {up!r}: that takes a q of at least 1, "
        "a gamma rate above 1, or a truncation under about 700, and added jumps with a light tail"
    )


def martingale_drift(up: Process, down: Process, rate: float = 0.0, dividend: float = 0.0) -> float:
    """The drift of Z under which exp(Z_t − (rate − dividend)·t) is a martingale.

    Examples
    --------
    >>> from firstpassage import Gamma
    >>> round(martingale_drift(Gamma(5, 40), Gamma(5, 20), rate=0.05, dividend=0.02), 4)
    0.1474
    """
    growth = log_growth(up, down)
    if growth == math.inf:
        raise no_mean(up, "for exp(Z) to have a mean")
    return _limits.FINITE.check("rate", rate) - _limits.FINITE.check("dividend", dividend) - growth


def drift_of(up: Process, down: Process, drift: object, rate: float, dividend: float) -> float:
    """The number that a ``drift`` argument stands for."""
    if not isinstance(drift, str):
        return _limits.FINITE.check("drift", drift)
    if drift != "martingale":
        raise TypeError(f"drift must be a finite number or 'martingale', got {drift!r}")
    return martingale_drift(up, down, rate, dividend)


def warn_if_ignored(excess: float, **yields: float) -> None:
    """Warn the caller of a public function of ``yields`` that a numeric drift has left idle.

    ``excess`` is the drift less the martingale drift. A rounded martingale drift passes.
    """
    given = {name: value for name, value in yields.items() if value}
    if given and abs(excess) > 0.01 * max(map(abs, given.values())):
        warnings.warn(
            f"{' and '.join(f'{name} = {value:g}' for name, value in given.items())} had no effect "
            "on the result, as a numeric drift alone sets the law of Z; pass drift='martingale'",
            stacklevel=3,
        )
