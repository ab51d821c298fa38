"""The tempered stable subordinator."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _limits
from ._arrays import Floats, Seed, exp
from ._marginals import log_fraction_below, log_marginal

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
        times = _limits.NON_NEGATIVE.check_all("t", t)
        bounds = _limits.HORIZON.check_all("below", math.inf if below is None else below)
        longest = float(times.max(initial=0.0))
        if longest * self.mark_rate > _limits.MAX_MARKS:
            raise ValueError(
                f"t must be at most {_limits.MAX_MARKS / self.mark_rate:g} for this process, "
                f"so that θ·t·q^α ≤ {_limits.MAX_MARKS:g}; got {longest:g}"
            )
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


def _result_shape(size: object, times: Floats, bounds: Floats) -> tuple[int, ...]:
    sides = () if size is None else size if isinstance(size, tuple | list) else (size,)
    wanted = tuple(_limits.check_count("size", side) for side in sides)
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
