"""Z⁺ and Z⁻ from the parameters in which quants state the CGMY and variance gamma models."""

import math
from typing import NamedTuple

from .. import _limits
from .._numerics.arrays import LARGEST, exp
from .._process import Gamma, Process, Subordinator, TemperedStable

_Y = _limits.Range(-100.0, LARGEST, "from -100 to 0, or from 0.001 to 0.999")


class Sides(NamedTuple):
    """The rises and the falls of a log-price Z = Z⁺ − Z⁻."""

    up: Process
    down: Process


def cgmy(C: float, G: float, M: float, Y: float) -> Sides:
    """The CGMY model, as the pair ``(up, down)`` that the option functions take.

    Upward jumps of size x come at the rate C·e^(−Mx)/x^(1+Y), and downward ones at
    C·e^(−Gx)/x^(1+Y).

    Parameters
    ----------
    C : float
        The activity, above 0.
    G, M : float
        The tempering of the downward and of the upward jumps. They may be 0 only if Y > 0. The
        asset has a mean if M > 1, or if M = 1 and Y > 0.
    Y : float
        From 0.001 to 0.999, each side is `TemperedStable`, with α = Y and θ = C·Γ(1 − Y)/Y. At 0 it
        is `Gamma`. From -100 to below 0 it is compound Poisson, with gamma sizes.

    Examples
    --------
    >>> up, down = cgmy(C=4, G=50, M=60, Y=0.7)
    >>> round(up.theta, 5), up.q, down.q
    (17.09468, 60.0, 50.0)
    """
    activity, index = _limits.POSITIVE.check("C", C), _Y.check("Y", Y)
    if index >= 1:
        raise ValueError(
            f"Y must be below 1, got {index:g}: from 1 on the paths have infinite variation, and "
            f"are no difference of two subordinators. Use a Y {_Y}"
        )
    if index > 0 and not _limits.ALPHA.low <= index <= _limits.ALPHA.high:
        raise ValueError(f"Y must be {_Y}, got {index!r}")
    allowed = _limits.Q if index > 0 else _limits.Range(1e-18, 1e18, f"{_limits.RATE} for Y ≤ 0")

    def within(formula: str, log_factor: float, limits: _limits.Range) -> float:
        value = activity * float(exp(log_factor))
        if not (0 < value <= limits.high and value >= limits.low):
            raise ValueError(
                f"{formula} must be above 0, and {limits}, got {value:g} with C = {activity:g} and "
                f"Y = {index:g}; use another unit of time"
            )
        return value

    def side(name: str, value: float) -> Process:
        q = allowed.check(name, value)
        if index == 0:
            return Gamma(within("C", 0.0, _limits.SHAPE), q)
        if index > 0:
            return TemperedStable(
                index, within("C·Γ(1 − Y)/Y", math.lgamma(-index), _limits.THETA), q
            )
        from scipy import stats  # slow to import

        log_factor = math.lgamma(-index) + index * math.log(q)
        rate = within(f"the rate of jumps C·Γ(−Y)·{name}^Y", log_factor, _limits.JUMP_RATE)
        return Subordinator(None, jump_rate=rate, jump_sizes=stats.gamma(-index, scale=1 / q))

    return Sides(side("M", M), side("G", G))


def variance_gamma(sigma: float, nu: float, theta: float) -> Sides:
    """The variance gamma model, as the pair ``(up, down)`` that the option functions take.

    Z_t = theta·G_t + sigma·W(G_t), for a Brownian motion W and a gamma clock G with mean t and
    variance nu·t. That is the difference of two `Gamma` processes of shape 1/nu.

    Parameters
    ----------
    sigma : float
        The volatility, above 0.
    nu : float
        The clock's variance rate, from 1e-9 to 1e9. It fattens the tails.
    theta : float
        The skew. The asset has a mean if nu·(theta + sigma²/2) < 1.

    Examples
    --------
    >>> up, down = variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
    >>> up.shape, round(up.rate, 3), round(down.rate, 3)
    (5.0, 37.811, 18.366)
    """
    sigma, nu = _limits.POSITIVE.check("sigma", sigma), _limits.SHAPE.check("nu", nu)
    theta = _limits.FINITE.check("theta", theta)
    # The sides' scales differ by theta·nu. Their product gives the smaller without cancelling.
    mean = sigma * math.sqrt(nu / 2)
    larger = math.hypot(theta * nu / 2, mean) + abs(theta) * nu / 2
    smaller = larger and mean * (mean / larger)
    if not (smaller >= 2 * _limits.RATE.low and larger <= _limits.RATE.high / 2):
        raise ValueError(
            f"sigma = {sigma:g}, nu = {nu:g} and theta = {theta:g} must give jumps on scales from "
            f"2e-18 to 5e17, got {smaller:g} and {larger:g}; use less extreme values"
        )
    scales = (larger, smaller) if theta > 0 else (smaller, larger)
    return Sides(*(Gamma(1 / nu, 1 / scale) for scale in scales))
