"""A subordinator built from parts: a base, a drift, a truncation and added jumps."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import LARGEST, Floats, Seed, exp
from .._numerics.cached import cached_property
from .._numerics.checkpoint import checkpoint
from . import truncated
from .base import Base
from .interface import ADDED, Parts, Process, result_shape
from .jump_means import JumpMeans
from .jump_sizes import as_jump_sizes, identity, sums, text
from .jump_tail import check_drawable, survival
from .jump_transforms import JumpTransforms

_BLOCK = 65_536
# The most work in one draw of S_t. Either takes minutes at most.
_MOST_JUMPS = 1e9
_MOST_STEPS = 900_000
# The steps of a truncated base run under a level far above this.
_HIGHEST = 1e80


@dataclass(frozen=True, eq=False, repr=False)
class Subordinator(Process):
    """A base process without its long jumps, plus a drift and jumps of any law.

    Parameters
    ----------
    base : TemperedStable, Gamma or None
        None leaves the drift and the added jumps: a compound Poisson process.
    drift : float
        The speed at which it rises without jumping, from 0 to 1e9.
    truncation : float
        The base's jumps above this size are deleted. At least 1e-18.
    jump_rate : float
        The rate at which jumps are added, from 0 to 1e9.
    jump_sizes : a frozen ``scipy.stats`` distribution on (0, ∞)
        The law of the added jumps, which are not truncated. It may be discrete, or a histogram.

    Examples
    --------
    >>> from scipy import stats
    >>> from firstpassage import Gamma
    >>> Subordinator(Gamma(1, 2), drift=0.5, jump_rate=1, jump_sizes=stats.expon(scale=3)).mean_rate
    4.0
    """

    base: Base | None
    drift: float = 0.0
    truncation: float = math.inf
    jump_rate: float = 0.0
    jump_sizes: Any = None

    def __post_init__(self) -> None:
        for name, allowed in (
            ("drift", _limits.DRIFT),
            ("truncation", _limits.TRUNCATION),
            ("jump_rate", _limits.JUMP_RATE),
        ):
            object.__setattr__(self, name, allowed.check(name, getattr(self, name)))
        if self.jump_sizes is not None:
            object.__setattr__(self, "jump_sizes", as_jump_sizes(self.jump_sizes))
            check_drawable(self.jump_sizes)
        self._check_parts()

    def _check_parts(self) -> None:
        if isinstance(self.base, Subordinator):
            raise TypeError(
                f"base must be a TemperedStable, a Gamma or None, got {self.base!r}; give its "
                "parts to one Subordinator, or use its with_parameters"
            )
        if not (self.base is None or isinstance(self.base, Base)):
            raise TypeError(
                f"base must be a TemperedStable, a Gamma or None, got {type(self.base).__name__}"
            )
        if self.jump_rate and self.jump_sizes is None:
            raise ValueError(
                f"jump_rate = {self.jump_rate:g} needs jump_sizes, got None; give a law, as in "
                "Subordinator(base, jump_rate=1, jump_sizes=stats.expon(scale=0.5))"
            )
        if self.jump_sizes is not None and not self.jump_rate:
            raise ValueError(
                f"jump_rate must be above 0 with jump_sizes = {text(self.jump_sizes)}, got 0; "
                "give a rate, or leave both out"
            )
        if self.base is None and not self.jump_rate:
            raise ValueError(
                "base = None with jump_rate = 0 never jumps; give a TemperedStable or a Gamma as "
                "base, or jump_rate and jump_sizes"
            )
        if self.base is None and self.truncation < math.inf:
            raise ValueError(
                f"truncation must be inf with base = None, got {self.truncation:g}: it deletes "
                "only the base's jumps. To bound the added ones, give bounded jump_sizes"
            )

    @cached_property
    def _identity(self) -> Hashable:
        return *self.parts[:4], identity(self.jump_sizes) if self.jump_rate else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Subordinator) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        given = [f"base={self.base!r}"]
        given += [
            f"{name}={value!r}"
            for name in ADDED
            if (value := getattr(self, name)) != Parts._field_defaults[name]
        ]
        if self.jump_rate:
            given.append(f"jump_sizes={text(self.jump_sizes)}")
        return f"Subordinator({', '.join(given)})"

    def parameters(self) -> dict[str, float]:
        own = {} if self.base is None else self.base.parameters()
        return own | {name: getattr(self, name) for name in ADDED}

    @property
    def parts(self) -> Parts:
        return Parts(self.base, self.drift, self.truncation, self.jump_rate, self.jump_sizes)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(self.parts)

    def levy_tail(self, x: ArrayLike) -> Floats:
        """ν̄(x), the rate of the jumps above x."""
        x = _limits.Range(0.0, math.inf, "at least 0").check_all("x", x)
        tail = np.zeros(x.shape)
        if self.jump_rate:
            tail += self.jump_rate * survival(self.jump_sizes, x)
        if self.base is not None and self.truncation < math.inf:
            tail += truncated.levy_tail(self.base, self.truncation, x.ravel()).reshape(x.shape)
        elif self.base is not None:
            tail += self.base.levy_tail(x)
        return tail[()]

    def laplace_exponent(self, u: ArrayLike) -> Floats:
        """ψ(u), so that E exp(−u·S_t) = exp(−t·ψ(u)). u may be negative while that is finite."""
        u = _limits.Range(-LARGEST, math.inf, "a number above -inf").check_all("u", u)
        flat, total = u.ravel(), np.zeros(u.size)
        with np.errstate(over="ignore"):
            if self.base is not None and self.truncation < math.inf:
                total += truncated.laplace_exponent(self.base, self.truncation, flat)
            elif self.base is not None:
                total += self.base.laplace_exponent(flat)
            if self.drift:
                total += self.drift * flat
            if self.jump_rate:
                total += self.jump_rate * self._jump_means.exponent(flat)
        if (total == -np.inf).any():
            raise ValueError(
                f"u must leave E exp(−u·S) finite, got {float(flat[total == -np.inf].max())!r}, "
                f"where for {self!r} it is infinite or beyond the floats. Any u ≥ 0 is allowed"
            )
        return total.reshape(u.shape)[()]

    @cached_property
    def _jump_means(self) -> JumpMeans:
        return JumpMeans.of(self.jump_sizes)

    @cached_property
    def _jump_transforms(self) -> JumpTransforms | None:
        return JumpTransforms.of(self.jump_sizes) if self.jump_rate else None

    @cached_property
    def _cumulants(self) -> dict[int, float]:
        """Those of S₁ that have been asked for. Every request reads the first two."""
        return {}

    def cumulant(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """The cumulant of S_t of a given order, from 1 to 100. A heavy tail makes it infinite."""
        order = _limits.check_count("order", order, 1, 100)
        times = _limits.NON_NEGATIVE.check_all("t", t)
        if order not in self._cumulants:
            rate = self.drift * (order == 1)
            if self.base is not None and self.truncation < math.inf:
                rate += truncated.cumulant(self.base, self.truncation, order)
            elif self.base is not None:
                rate += self.base.mean_rate if order == 1 else float(self.base.cumulant(order))
            if self.jump_rate:
                rate += self.jump_rate * self._jump_means.moment(order)
            self._cumulants[order] = rate
        with np.errstate(over="ignore"):
            return (times * np.where(times > 0, self._cumulants[order], 0.0))[()]

    def sample(
        self, t: ArrayLike, size: int | tuple[int, ...] | None = None, rng: Seed = None
    ) -> Floats:
        """Draw S_t exactly. Draws at different times are independent; see `path`.

        Each added jump is drawn, and a truncated base moves in steps no higher than the
        truncation, so with either the work grows with t.
        """
        times = _limits.NON_NEGATIVE.check_all("t", t)
        shape, generator = result_shape(size, times), _limits.as_generator(rng)
        times, result = np.broadcast_to(times, shape), np.empty(math.prod(shape))
        if result.size:
            self._check_reach(float(times.max()))
        for start in range(0, result.size, _BLOCK):
            block = times.flat[start : start + _BLOCK]
            with np.errstate(over="ignore"):
                rises = self._base_rises(block, generator) + self.drift * block
                if self.jump_rate:
                    rises += sums(
                        self.jump_sizes, generator.poisson(self.jump_rate * block), generator
                    )
            result[start : start + _BLOCK] = rises
        return result.reshape(shape)[()]

    def _check_reach(self, longest: float) -> None:
        if self.jump_rate * longest > _MOST_JUMPS:
            raise ValueError(
                f"t must be at most {_MOST_JUMPS / self.jump_rate:g} for this process, so that one "
                f"draw has at most {_MOST_JUMPS:g} added jumps; got {longest:g}"
            )
        if self.base is None:
            return
        self.base._times(longest)
        if self.truncation == math.inf:
            return
        if self.truncation > _HIGHEST and self.base.tempering < 1 / _HIGHEST:
            raise ValueError(
                f"truncation must be at most {_HIGHEST:g} to draw S_t, or inf for none, got "
                f"{self.truncation:g}"
            )
        latest = _MOST_STEPS * float(exp(-self.base.log_pace(np.log([self.truncation]))[0]))
        if longest > latest:
            raise ValueError(
                f"t must be at most {latest:.3g} for this process, got {longest:g}: no step rises "
                f"by more than truncation = {self.truncation:g}, and one draw may take about "
                f"{_MOST_STEPS:,} steps. Raise the truncation"
            )

    def _base_rises(self, times: Floats, rng: Generator) -> Floats:
        checkpoint()
        if self.base is None:
            return np.zeros(times.size)
        if self.truncation == math.inf:
            return self.base.sample(times, rng=rng)
        from .._runs.along import log_positions

        rises, later = np.zeros(times.size), times > 0
        if later.any():
            alone = Subordinator(self.base, truncation=self.truncation)
            rises[later] = exp(log_positions(alone, times[later], rng))
        return rises
