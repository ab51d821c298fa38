"""The gamma process."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Complexes, Floats, Lanes, exp, log, log_add
from .._numerics.complexes import log_growth
from .._numerics.rejection import Proposals, until_accepted
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.variates import log_gamma, log_uniform
from . import incomplete_gamma
from .base import Base

_BELOW = "conditioned marginal"
_LEAST_SHAPE = 1e-305


@dataclass(frozen=True)
class Gamma(Base):
    """The gamma process, in which S_t ~ Gamma(shape·t, rate).

    Jumps of size x arrive at the rate shape·e^(−rate·x)/x. It is the limit of a `TemperedStable`
    as α → 0, with θ·α = shape and q = rate.

    Parameters
    ----------
    shape : float
        The shape of S₁, from 1e-9 to 1e9. It sets the speed of the clock.
    rate : float
        From 1e-18 to 1e18. Jumps well above 1/rate are rare.

    Examples
    --------
    >>> Gamma(shape=3.0, rate=2.0).mean_rate
    1.5
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", _limits.SHAPE.check("shape", self.shape))
        object.__setattr__(self, "rate", _limits.RATE.check("rate", self.rate))

    @property
    def index(self) -> float:
        return 0.0

    @property
    def tempering(self) -> float:
        return self.rate

    @property
    def mean_rate(self) -> float:
        """E S₁ = shape/rate."""
        return self.shape / self.rate

    def laplace_exponent(self, u: ArrayLike) -> Floats:
        """ψ(u) = shape·log(1 + u/rate) for u > −rate, so that E exp(−u·S_t) = exp(−t·ψ(u))."""
        lowest = math.nextafter(-self.rate, 0.0)
        u = _limits.Range(lowest, math.inf, f"above -rate = {-self.rate:g}").check_all("u", u)
        near = np.log1p(np.clip(u, -self.rate / 2, self.rate) / self.rate)
        with np.errstate(over="ignore"):
            ratio = (self.rate + u) / self.rate
        far = np.where(ratio < np.inf, np.log(ratio), log(np.abs(u)) - math.log(self.rate))
        return self.shape * np.where((ratio > 0.5) & (ratio < 2), near, far)[()]

    def tempered(self, q: float) -> "Gamma":
        return Gamma(self.shape, q)

    def continued_exponent(self, z: Complexes) -> Complexes:
        return self.shape * log_growth(z, self.rate)

    def cumulant(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """The cumulant of S_t of a given order, from 1 to 100."""
        order = _limits.check_count("order", order, 1, 100)
        log_rate = math.log(self.shape) + math.lgamma(order) - order * math.log(self.rate)
        return exp(log(_limits.NON_NEGATIVE.check_all("t", t)) + log_rate)

    def log_levy_tail(self, log_x: Floats) -> Floats:
        log_tail = incomplete_gamma.log_exp1(*self._scaled(log_x))
        return math.log(self.shape) + log_tail.reshape(np.shape(log_x))

    def log_levy_density(self, log_x: Floats) -> Floats:
        return math.log(self.shape) - log_x - exp(log_x + math.log(self.rate))

    def log_pace(self, log_rise: Floats) -> Floats:
        log_u = -log_rise - math.log(self.rate)
        return math.log(self.shape) + np.where(log_u < -40, log_u, np.log(log_add(0.0, log_u)))

    def log_x_pdf(self, t: Floats, log_x: Floats) -> Floats:
        t, log_x = np.broadcast_arrays(t, log_x)
        return incomplete_gamma.log_z_pdf(self._shapes(t), *self._scaled(log_x)).reshape(t.shape)

    def log_tails(self, t: Floats, log_x: Floats) -> tuple[Floats, Floats]:
        t, log_x = np.broadcast_arrays(t, log_x)
        lower, upper = incomplete_gamma.log_tails(self._shapes(t), *self._scaled(log_x))
        return lower.reshape(t.shape), upper.reshape(t.shape)

    def log_quantile(self, t: Floats, p: Floats, upper: bool) -> Floats:
        t, p = np.broadcast_arrays(t, p)
        result = np.where((t > 0) & ((p < 0.5) == upper), np.inf, -np.inf)
        inside = (t > 0) & (p > 0) & (p < 1)
        log_z = incomplete_gamma.log_quantile(self._shapes(t[inside]), p[inside], upper)
        result[inside] = log_z - math.log(self.rate)
        return result

    def _shapes(self, t: Floats) -> Floats:
        """shape·t, flat. log S_t is about −1/(shape·t), so a floor keeps it within the floats."""
        t = np.ravel(t)
        return np.maximum(self.shape * t, _LEAST_SHAPE * (t > 0))

    def _scaled(self, log_x: Floats) -> tuple[Floats, Floats]:
        """rate·x and its logarithm, flat. The product has fewer rounding errors."""
        log_x = np.ravel(log_x)
        log_z, inside = log_x + math.log(self.rate), np.clip(log_x, -600.0, 600.0)
        with np.errstate(over="ignore"):
            return self.rate * np.exp(inside) * exp(log_x - inside), log_z

    def log_rise(self, t: Floats, rng: Generator) -> Floats:
        return log_gamma(rng, self._shapes(t), t.size) - math.log(self.rate)

    def log_share_below(
        self, t: Floats, log_bound: Floats, rng: Generator, tally: Tally = NO_TALLY
    ) -> Floats:
        shapes, log_x = self._shapes(t), log_bound + math.log(self.rate)
        x = exp(log_x)
        unlikely, result = shapes - x > np.sqrt(x) / 2, np.empty(t.size)
        tail, bulk = np.flatnonzero(unlikely), np.flatnonzero(~unlikely)

        def from_tangent(lanes: Lanes, count: int) -> Proposals:
            # The share's logarithm is log-concave, and lies under its tangent at 0.
            top = x[tail[lanes]]
            share = log_uniform(rng, count) / (shapes[tail[lanes]] - top)
            return log_uniform(rng, count) < top * (share - np.expm1(share)), share

        def redraw(lanes: Lanes, count: int) -> Proposals:
            share = log_gamma(rng, shapes[bulk[lanes]], count) - log_x[bulk[lanes]]
            return share < 0, share

        for lanes, propose in ((tail, from_tangent), (bulk, redraw)):
            if lanes.size:
                (result[lanes],) = until_accepted(propose, lanes.size, tally[lanes], _BELOW)
        return result

    def _times(self, t: ArrayLike) -> Floats:
        longest = _limits.MAX_MARKS / self.shape
        allowed = f"from 0 to {longest:g}, so that shape·t ≤ {_limits.MAX_MARKS:g}"
        return _limits.Range(0.0, longest, allowed).check_all("t", t)
