"""The tempered stable subordinator."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Floats, Seed, exp, log
from . import density
from .marginals import log_fraction_below, log_marginal

_BLOCK = 16_384


@dataclass(frozen=True)
class TemperedStable:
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

    def cumulant(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """The cumulant of S_t of a given order, from 1 to 100. Infinite if q = 0 < t."""
        order = _limits.check_count("order", order, 1, 100)
        shape = math.lgamma(order - self.alpha) - math.lgamma(1 - self.alpha)
        rate = math.log(self.alpha * self.theta) + shape + (self.alpha - order) * log(self.q)
        times = _limits.NON_NEGATIVE.check_all("t", t)
        return exp(log(times) + np.where(times > 0, rate, 0.0))

    def moment(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """E S_tⁿ for a whole n from 0 to 100."""
        order = _limits.check_count("order", order, 0, 100)
        cumulants = [self.cumulant(k + 1, t) for k in range(order)]
        moments = [np.ones_like(_limits.NON_NEGATIVE.check_all("t", t))]
        with np.errstate(over="ignore"):
            for n in range(order):
                terms = [math.comb(n, k) * cumulants[k] * moments[n - k] for k in range(n + 1)]
                moments.append(np.sum(terms, axis=0))
        return moments[order][()]

    def mean(self, t: ArrayLike = 1.0) -> Floats:
        """E S_t."""
        return self.cumulant(1, t)

    def var(self, t: ArrayLike = 1.0) -> Floats:
        """The variance of S_t."""
        return self.cumulant(2, t)

    def std(self, t: ArrayLike = 1.0) -> Floats:
        """The standard deviation of S_t."""
        return np.sqrt(self.var(t))

    def pdf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """The density of S_t at x. As in SciPy, x and t broadcast."""
        return exp(self.logpdf(x, t))

    def logpdf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """The logarithm of `pdf`, finite far beyond where that underflows."""
        log_scale, log_x = self._law_arguments(x, t)
        if (self._log_scale(t) == -np.inf).any():
            raise ValueError("t must be above 0 for a density, as S_0 is 0 for certain; got 0.0")
        inside = np.isfinite(log_x)
        result = np.full(log_x.shape, -np.inf)
        result[inside] = density.log_x_pdf(self.alpha, self.q, log_scale[inside], log_x[inside])
        result[inside] -= log_x[inside]
        return result[()]

    def cdf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """P(S_t ≤ x), with a small relative error in the left tail."""
        return exp(self.logcdf(x, t))

    def sf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """P(S_t > x), with a small relative error in the right tail."""
        return exp(self.logsf(x, t))

    def logcdf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """The logarithm of `cdf`."""
        return self._log_tails(x, t)[0][()]

    def logsf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """The logarithm of `sf`."""
        return self._log_tails(x, t)[1][()]

    def ppf(self, p: ArrayLike, t: ArrayLike = 1.0, *, log: bool = False) -> Floats:
        """The p-quantile of S_t, or with ``log`` its logarithm."""
        return self._quantile(p, t, log, upper=False)

    def isf(self, p: ArrayLike, t: ArrayLike = 1.0, *, log: bool = False) -> Floats:
        """The x with P(S_t > x) = p, also where 1 − p rounds to 1; with ``log`` its logarithm."""
        return self._quantile(p, t, log, upper=True)

    def _quantile(self, p: ArrayLike, t: ArrayLike, as_log: bool, upper: bool) -> Floats:
        p, log_scale = np.broadcast_arrays(_limits.CHANCE.check_all("p", p), self._log_scale(t))
        log_x = density.log_quantile(self.alpha, self.q, log_scale, p, upper)
        return (log_x if as_log else exp(log_x))[()]

    def _log_tails(self, x: ArrayLike, t: ArrayLike) -> tuple[Floats, Floats]:
        lower, upper = density.log_tails(self.alpha, self.q, *self._law_arguments(x, t))
        # S_0 = 0 tells a negative x from 0, which their logarithms do not.
        negative = _limits.as_floats("x", x) < 0
        return np.where(negative, -np.inf, lower), np.where(negative, 0.0, upper)

    def _law_arguments(self, x: ArrayLike, t: ArrayLike) -> Sequence[Floats]:
        log_x = log(np.maximum(_limits.NUMBER.check_all("x", x), 0.0))
        return np.broadcast_arrays(self._log_scale(t), log_x)

    def _log_scale(self, t: ArrayLike) -> Floats:
        """log(θt)."""
        return math.log(self.theta) + log(self._times(t))

    def _times(self, t: ArrayLike) -> Floats:
        times = _limits.NON_NEGATIVE.check_all("t", t)
        longest = float(times.max(initial=0.0))
        if longest * self.mark_rate > _limits.MAX_MARKS:
            raise ValueError(
                f"t must be at most {_limits.MAX_MARKS / self.mark_rate:g} for this process, "
                f"so that θ·t·q^α ≤ {_limits.MAX_MARKS:g}; got {longest:g}"
            )
        return times

    def sample(
        self,
        t: ArrayLike,
        size: int | tuple[int, ...] | None = None,
        rng: Seed = None,
        *,
        below: ArrayLike | None = None,
        log: bool = False,
    ) -> Floats:
        """Draw S_t exactly.

        Parameters
        ----------
        t : float or array
            Times, at least 0. Draws at different times are independent.
        size : int or tuple, optional
            The shape of the result; by default that of ``t`` and ``below``.
        rng : optional
            Whatever `numpy.random.default_rng` takes.
        below : float or array, optional
            Condition on S_t ≤ ``below``, however unlikely that is.
        log : bool
            Return log S_t. For small α, S_t itself often rounds to 0 or inf.
        """
        times = self._times(t)
        bounds = _limits.HORIZON.check_all("below", math.inf if below is None else below)
        shape = _result_shape(size, times, bounds)
        generator = _limits.as_generator(rng)
        times, bounds = np.broadcast_to(times, shape), np.broadcast_to(bounds, shape)
        result = np.empty(math.prod(shape))
        for start in range(0, result.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            logs = self._log_sample(times.flat[block], bounds.flat[block], generator)
            # The minimum only undoes the rounding of exp(log(x)).
            result[block] = logs if log else np.minimum(exp(logs), bounds.flat[block])
        return result.reshape(shape)[()]

    def _log_sample(self, times: Floats, bounds: Floats, rng: np.random.Generator) -> Floats:
        result = np.full(times.size, -np.inf)
        free = np.flatnonzero((times > 0) & (bounds == np.inf))
        if free.size:
            log_scale = math.log(self.theta) + np.log(times[free])
            result[free] = log_marginal(self.alpha, self.q, log_scale, rng)
        bound = np.flatnonzero((times > 0) & (bounds < np.inf))
        if bound.size:
            log_scale = math.log(self.theta) + np.log(times[bound])
            log_bound = np.log(bounds[bound])
            result[bound] = log_bound + log_fraction_below(
                self.alpha, self.q, log_scale, log_bound, rng
            )
        return result


def as_process(process: object, name: str = "process") -> TemperedStable:
    """Refuse anything but a `TemperedStable`."""
    if not isinstance(process, TemperedStable):
        raise TypeError(f"{name} must be a TemperedStable, got {type(process).__name__}")
    return process


def as_shape(size: object) -> tuple[int, ...]:
    """The shape that a ``size``, which is a count or a tuple of them, asks for."""
    sides = size if isinstance(size, tuple | list) else (size,)
    _limits.check_count("the number of dimensions of size", len(sides), 0, 32)
    shape = tuple(_limits.check_count("size", side) for side in sides)
    _limits.check_count("size", math.prod(max(side, 1) for side in shape))
    return shape


def _result_shape(size: object, times: Floats, bounds: Floats) -> tuple[int, ...]:
    wanted = () if size is None else as_shape(size)
    _limits.check_memory(math.prod(wanted), 8, "draw it in parts")
    try:
        shape = np.broadcast_shapes(times.shape, bounds.shape, wanted)
    except ValueError:
        shape = None
    if shape is None or (size is not None and shape != wanted):
        raise ValueError(
            f"t of shape {times.shape} and below of shape {bounds.shape} must broadcast "
            f"to size, got size = {size}"
        )
    _limits.check_memory(math.prod(shape), 8, "draw it in parts")
    return shape
