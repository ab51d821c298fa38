"""What is known in closed form about SciPy's laws: their tails, transforms and tilts.

Each entry describes the standard variable X, with loc = 0 and scale = 1. Its functions take the
family's shapes after their own argument.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._numerics.arrays import Complexes
from .._numerics.complexes import log_growth


class Tilt(NamedTuple):
    """The law of X reweighted by e^(rX), as one of SciPy's."""

    name: str
    shapes: tuple[float, ...] = ()
    scale: float = 1.0
    loc: float = 0.0


class Family(NamedTuple):
    #: sup{r: E e^(rX) < ∞}, if X is unbounded.
    limit: Callable[..., float]
    #: The tilt, for every r under the limit.
    tilt: Callable[..., Tilt] | None = None
    #: log E e^(−zX).
    log_transform: Callable[..., Complexes] | None = None
    #: Whether that is analytic off the negative axis, and does not grow far from it.
    continues: bool = False


def _gamma(name: str, shape: Callable[..., float], rate: float = 1.0) -> Family:
    return Family(
        lambda *shapes: rate,
        lambda r, *shapes: Tilt(name, shapes, rate / (rate - r)),
        lambda z, *shapes: -shape(*shapes) * log_growth(z, rate),
        continues=True,
    )


def _inverse_gaussian(steepness: Callable[..., float]) -> Family:
    """The time at which a Brownian motion with this drift first reaches 1."""

    def tilt(r: float, *shapes: float) -> Tilt:
        square = steepness(*shapes) ** 2 - 2 * r
        return Tilt("invgauss", (square**-0.5,)) if square > 0 else Tilt("levy")

    def log_transform(z: Complexes, *shapes: float) -> Complexes:
        drift = steepness(*shapes)
        return -2 * z / (drift + np.sqrt(drift**2 + 2 * z))

    return Family(lambda *shapes: steepness(*shapes) ** 2 / 2, tilt, log_transform, continues=True)


def _failures(z: Complexes, n: float, p: float) -> Complexes:
    """The log-transform of the number of failures before the nth success."""
    return -n * log_growth(np.expm1(-z) * complex((p - 1) / p))


def _failure_limit(p: float) -> float:
    return -math.log1p(-p) if p < 1 else math.inf


def _tilted_success(r: float, p: float) -> float:
    return -math.expm1(r - _failure_limit(p))


def _stretched(power: float) -> float:
    """The limit for a tail like exp(−x^power)."""
    return math.inf if power > 1 else float(power == 1)


def _endless(*shapes: Any) -> float:
    return math.inf


_LIGHT = "chi exponpow foldnorm gompertz maxwell nakagami rayleigh rice"

#: An unbounded family that is not here is taken to have a heavy tail, which is always safe.
FAMILIES = {
    "expon": _gamma("expon", lambda: 1.0),
    "gamma": _gamma("gamma", lambda a: a),
    "erlang": _gamma("erlang", lambda a: a),
    "chi2": _gamma("chi2", lambda df: df / 2, rate=0.5),
    "invgauss": _inverse_gaussian(lambda mu: 1 / mu),
    "wald": _inverse_gaussian(lambda: 1.0),
    "levy": _inverse_gaussian(lambda: 0.0),
    "halfnorm": Family(_endless, lambda r: Tilt("truncnorm", (-r, math.inf), loc=r)),
    "truncnorm": Family(_endless, lambda r, a, b: Tilt("truncnorm", (a - r, b - r), loc=r)),
    "poisson": Family(
        _endless,
        lambda r, mu: Tilt("poisson", (mu * math.exp(r),)),
        lambda z, mu: mu * np.expm1(-z),
    ),
    "binom": Family(
        _endless,
        lambda r, n, p: Tilt("binom", (n, p / (p + (1 - p) * math.exp(-r)))),
        lambda z, n, p: n * (log_growth(p * np.expm1(-z)) if p < 1 else -z),
    ),
    "geom": Family(
        _failure_limit,
        lambda r, p: Tilt("geom", (_tilted_success(r, p),)),
        lambda z, p: _failures(z, 1, p) - z,
    ),
    "nbinom": Family(
        lambda n, p: _failure_limit(p),
        lambda r, n, p: Tilt("nbinom", (n, _tilted_success(r, p))),
        _failures,
    ),
    "planck": Family(
        lambda rate: rate,
        lambda r, rate: Tilt("planck", (rate - r,)),
        lambda z, rate: _failures(z, 1, -math.expm1(-rate)),
    ),
    "logser": Family(lambda p: -math.log(p), lambda r, p: Tilt("logser", (p * math.exp(r),))),
    "weibull_min": Family(_stretched),
    "halfgennorm": Family(_stretched),
    "exponweib": Family(lambda a, c: _stretched(c)),
    "gengamma": Family(lambda a, c: _stretched(c)),
    "genexpon": Family(lambda a, b, c: a + b),
    "genpareto": Family(lambda c: float(c == 0)),
    "geninvgauss": Family(lambda p, b: b / 2),
    "fatiguelife": Family(lambda c: 0.5 / c**2),
    "halflogistic": Family(lambda: 1.0),
    "ncx2": Family(lambda df, nc: 0.5),
    "recipinvgauss": Family(lambda mu: 0.5),
} | dict.fromkeys(_LIGHT.split(), Family(_endless))

HEAVY = Family(lambda *shapes: 0.0)
