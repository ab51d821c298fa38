"""The tempered stable subordinator."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Complexes, Floats, exp, log, log_add, log_one_minus_exp
from .._numerics.complexes import log_growth
from .._numerics.tally import NO_TALLY, Tally
from . import density
from .base import Base
from .levy import log_tail
from .marginals import log_fraction_below, log_marginal


@dataclass(frozen=True)
class TemperedStable(Base):
    """A driftless tempered stable subordinator S, started at 0.

    E exp(−u·S_t) = exp(t·θ·(q^α − (u + q)^α)), and jumps of size x arrive at the rate
    θ·α·e^(−qx)·x^(−1−α)/Γ(1 − α).

    Parameters
    ----------
    alpha : float
        The stability index, from 0.001 to 0.999.
    theta : float
        The intensity, from 1e-9 to 1e9. It sets the speed of the clock.
    q : float
        The tempering, from 0 to 1e18. Jumps well above 1/q are rare; 0 gives a stable process.

    Examples
    --------
    >>> process = TemperedStable(alpha=0.6, theta=1.0, q=2.0)
    >>> process.sample(1.0, size=3, rng=0).shape
    (3,)
    """

    alpha: float
    theta: float = 1.0
    q: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "alpha", _limits.ALPHA.check("alpha", self.alpha))
        object.__setattr__(self, "theta", _limits.THETA.check("theta", self.theta))
        object.__setattr__(self, "q", _limits.Q.check("q", self.q))

    @classmethod
    def inverse_gaussian(cls, mean: float, shape: float) -> "TemperedStable":
        """The inverse Gaussian process, with E S₁ = mean and var S₁ = mean³/shape.

        >>> TemperedStable.inverse_gaussian(mean=1.0, shape=2.0)
        TemperedStable(alpha=0.5, theta=2.0, q=1.0)
        """
        mean, shape = _limits.POSITIVE.check("mean", mean), _limits.POSITIVE.check("shape", shape)
        try:
            return cls(0.5, math.sqrt(2 * shape), shape / mean / mean / 2)
        except ValueError as error:
            raise ValueError(
                f"mean = {mean:g} and shape = {shape:g} are out of range, as θ = √(2·shape) and "
                f"q = shape/(2·mean²): {error}. Use other units"
            ) from None

    @property
    def index(self) -> float:
        return self.alpha

    @property
    def tempering(self) -> float:
        return self.q

    @property
    def mark_rate(self) -> float:
        """λ = θ·q^α, the rate of the stable jumps that tempering deletes."""
        return self.theta * self.q**self.alpha

    @property
    def mean_rate(self) -> float:
        """E S₁ = α·θ·q^(α−1), which is infinite for a stable process."""
        return float(exp(math.log(self.alpha * self.theta) + (self.alpha - 1) * log(self.q)))

    def laplace_exponent(self, u: ArrayLike) -> Floats:
        """ψ(u) = θ·((u + q)^α − q^α) for u ≥ −q, so that E exp(−u·S_t) = exp(−t·ψ(u))."""
        u = _limits.Range(-self.q, math.inf, f"at least -q = {-self.q:g}").check_all("u", u)
        with np.errstate(all="ignore"):
            near = self.mark_rate * np.expm1(self.alpha * np.log1p(u / self.q))
        far = self.theta * (u + self.q) ** self.alpha - self.mark_rate
        return np.where(np.isfinite(near), near, far)[()]

    def tempered(self, q: float) -> "TemperedStable":
        return TemperedStable(self.alpha, self.theta, q)

    def continued_exponent(self, z: Complexes) -> Complexes:
        if self.q < 1e-100:
            power: np.ndarray = (z + self.q) ** self.alpha
            return self.theta * power - self.mark_rate
        growth = log_growth(z, self.q)
        rise: np.ndarray = np.where(z == -self.q, -1.0, np.expm1(self.alpha * growth))
        return rise * self.mark_rate

    def cumulant(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """The cumulant of S_t of a given order, from 1 to 100. Infinite if q = 0 < t."""
        order = _limits.check_count("order", order, 1, 100)
        shape = math.lgamma(order - self.alpha) - math.lgamma(1 - self.alpha)
        rate = math.log(self.alpha * self.theta) + shape + (self.alpha - order) * log(self.q)
        times = _limits.NON_NEGATIVE.check_all("t", t)
        return exp(log(times) + np.where(times > 0, rate, 0.0))

    def log_levy_tail(self, log_x: Floats) -> Floats:
        return log_tail(self, log_x)

    def log_levy_density(self, log_x: Floats) -> Floats:
        constant = math.log(self.alpha * self.theta) - math.lgamma(1 - self.alpha)
        return constant - (1 + self.alpha) * log_x - exp(log(self.q) + log_x)

    def log_pace(self, log_rise: Floats) -> Floats:
        if self.q == 0:
            return math.log(self.theta) - self.alpha * log_rise
        growth = self.alpha * log_add(0.0, -log_rise - math.log(self.q))
        return math.log(self.mark_rate) + growth + log_one_minus_exp(-growth)

    def log_x_pdf(self, t: Floats, log_x: Floats) -> Floats:
        return density.log_x_pdf(self.alpha, self.q, self._log_scale(t), log_x)

    def log_tails(self, t: Floats, log_x: Floats) -> tuple[Floats, Floats]:
        return density.log_tails(self.alpha, self.q, self._log_scale(t), log_x)

    def log_quantile(self, t: Floats, p: Floats, upper: bool) -> Floats:
        return density.log_quantile(self.alpha, self.q, self._log_scale(t), p, upper)

    def log_rise(self, t: Floats, rng: Generator) -> Floats:
        return log_marginal(self.alpha, self.q, self._log_scale(t), rng)

    def log_share_below(
        self, t: Floats, log_bound: Floats, rng: Generator, tally: Tally = NO_TALLY
    ) -> Floats:
        return log_fraction_below(self.alpha, self.q, self._log_scale(t), log_bound, rng, tally)

    def _log_scale(self, t: Floats) -> Floats:
        """log(θt)."""
        return math.log(self.theta) + log(t)

    def _times(self, t: ArrayLike) -> Floats:
        times = _limits.NON_NEGATIVE.check_all("t", t)
        longest = float(times.max(initial=0.0))
        if longest * self.mark_rate > _limits.MAX_MARKS:
            raise ValueError(
                f"t must be at most {_limits.MAX_MARKS / self.mark_rate:g} for this process, "
                f"so that θ·t·q^α ≤ {_limits.MAX_MARKS:g}; got {longest:g}"
            )
        return times


def as_tempered_stable(process: object, name: str = "process") -> TemperedStable:
    """Refuse anything but a `TemperedStable`, for what is tied to that process."""
    if not isinstance(process, TemperedStable):
        raise TypeError(f"{name} must be a TemperedStable, got {type(process).__name__}")
    return process
