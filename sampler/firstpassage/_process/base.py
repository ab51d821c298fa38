"""A process with infinitely many small jumps and a known density, on which others are built."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Complexes, Floats, Seed, exp, log
from .._numerics.tally import NO_TALLY, Tally
from .interface import Parts, Process, result_shape

_BLOCK = 16_384


class Base(Process):
    """A driftless subordinator whose S_t has a density, with SciPy's methods for its law.

    The abstract methods serve the samplers and the laws. They take arrays of one shape that are
    known to be valid, and work in logarithms.
    """

    @property
    @abstractmethod
    def index(self) -> float:
        """The α for which small jumps above x come at about the rate x^(−α); 0 for log(1/x)."""

    @property
    @abstractmethod
    def tempering(self) -> float:
        """The q for which long jumps are rarer by the factor e^(−qx)."""

    @abstractmethod
    def tempered(self, q: float) -> "Base":
        """The same process with another `tempering`."""

    @abstractmethod
    def continued_exponent(self, z: Complexes) -> Complexes:
        """ψ(z), cut along the real axis below −q."""

    @abstractmethod
    def log_levy_tail(self, log_x: Floats) -> Floats:
        """log ν̄(x)."""

    @abstractmethod
    def log_levy_density(self, log_x: Floats) -> Floats:
        """log ν(x)."""

    @abstractmethod
    def log_pace(self, log_rise: Floats) -> Floats:
        """log ψ(1/x). Rising by x takes about the time 1/ψ(1/x)."""

    @abstractmethod
    def log_x_pdf(self, t: Floats, log_x: Floats) -> Floats:
        """log(x·g_t(x)), the log-density of log S_t, for t > 0 and a finite log x."""

    @abstractmethod
    def log_tails(self, t: Floats, log_x: Floats) -> tuple[Floats, Floats]:
        """log P(S_t ≤ x) and log P(S_t > x), for t ≥ 0 and any log x."""

    @abstractmethod
    def log_quantile(self, t: Floats, p: Floats, upper: bool) -> Floats:
        """The log x with P(S_t ≤ x) = p, or if ``upper`` with P(S_t > x) = p."""

    @abstractmethod
    def log_rise(self, t: Floats, rng: Generator) -> Floats:
        """Draw log S_t, for t > 0."""

    @abstractmethod
    def log_share_below(
        self, t: Floats, log_bound: Floats, rng: Generator, tally: Tally = NO_TALLY
    ) -> Floats:
        """Draw log(S_t/x) given S_t < x, for t > 0, however unlikely the condition is."""

    @abstractmethod
    def _times(self, t: ArrayLike) -> Floats:
        """Check a user's times."""

    @property
    def parts(self) -> Parts:
        return Parts(self)

    def parameters(self) -> dict[str, float]:
        return asdict(self)  # type: ignore[call-overload]

    def levy_tail(self, x: ArrayLike) -> Floats:
        """ν̄(x), the rate of the jumps above x."""
        log_x = log(_limits.Range(0.0, math.inf, "at least 0").check_all("x", x))
        result, inside = np.where(log_x < 0, np.inf, 0.0), np.isfinite(log_x)
        result[inside] = exp(self.log_levy_tail(np.asarray(log_x)[inside]))
        return result[()]

    def pdf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """The density of S_t at x. As in SciPy, x and t broadcast."""
        return exp(self.logpdf(x, t))

    def logpdf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """The logarithm of `pdf`, finite far beyond where that underflows."""
        times, log_x = self._law_arguments(x, t)
        if (self._times(t) == 0).any():
            raise ValueError("t must be above 0 for a density, as S_0 is 0 for certain; got 0.0")
        inside = np.isfinite(log_x)
        result = np.full(log_x.shape, -np.inf)
        result[inside] = self.log_x_pdf(times[inside], log_x[inside])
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
        return self._checked_tails(x, t)[0][()]

    def logsf(self, x: ArrayLike, t: ArrayLike = 1.0) -> Floats:
        """The logarithm of `sf`."""
        return self._checked_tails(x, t)[1][()]

    def ppf(self, p: ArrayLike, t: ArrayLike = 1.0, *, log: bool = False) -> Floats:
        """The p-quantile of S_t, or with ``log`` its logarithm."""
        return self._quantile(p, t, log, upper=False)

    def isf(self, p: ArrayLike, t: ArrayLike = 1.0, *, log: bool = False) -> Floats:
        """The x with P(S_t > x) = p, also where 1 − p rounds to 1; with ``log`` its logarithm."""
        return self._quantile(p, t, log, upper=True)

    def _quantile(self, p: ArrayLike, t: ArrayLike, as_log: bool, upper: bool) -> Floats:
        p, times = np.broadcast_arrays(_limits.CHANCE.check_all("p", p), self._times(t))
        log_x = self.log_quantile(times, p, upper)
        return (log_x if as_log else exp(log_x))[()]

    def _checked_tails(self, x: ArrayLike, t: ArrayLike) -> tuple[Floats, Floats]:
        lower, upper = self.log_tails(*self._law_arguments(x, t))
        # S_0 = 0 tells a negative x from 0, which their logarithms do not.
        negative = _limits.as_floats("x", x) < 0
        return np.where(negative, -np.inf, lower), np.where(negative, 0.0, upper)

    def _law_arguments(self, x: ArrayLike, t: ArrayLike) -> Sequence[Floats]:
        log_x = log(np.maximum(_limits.NUMBER.check_all("x", x), 0.0))
        return np.broadcast_arrays(self._times(t), log_x)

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
        shape = result_shape(size, times, None if below is None else bounds)
        generator = _limits.as_generator(rng)
        times, bounds = np.broadcast_to(times, shape), np.broadcast_to(bounds, shape)
        result = np.empty(math.prod(shape))
        for start in range(0, result.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            logs = self._log_sample(times.flat[block], bounds.flat[block], generator)
            # The minimum only undoes the rounding of exp(log(x)).
            result[block] = logs if log else np.minimum(exp(logs), bounds.flat[block])
        return result.reshape(shape)[()]

    def _log_sample(self, times: Floats, bounds: Floats, rng: Generator) -> Floats:
        result = np.full(times.size, -np.inf)
        free = np.flatnonzero((times > 0) & (bounds == np.inf))
        if free.size:
            result[free] = self.log_rise(times[free], rng)
        bound = np.flatnonzero((times > 0) & (bounds < np.inf))
        if bound.size:
            log_bound = np.log(bounds[bound])
            result[bound] = log_bound + self.log_share_below(times[bound], log_bound, rng)
        return result
