"""A subordinator built from parts: a base, a drift, a truncation and added jumps."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Floats, Seed, exp
from .base import Base
from .interface import ADDED, Parts, Process, result_shape
from .jump_sizes import as_jump_sizes, identity, text


@dataclass(frozen=True, eq=False, repr=False)
class Subordinator(Process):
    """A base process without its long jumps, plus a drift and jumps of any law.

    Parameters
    ----------
    base : TemperedStable, Gamma or None
    drift : float
        The speed at which it rises without jumping, from 0 to 1e9.
    truncation : float
        The base's jumps above this size are deleted.
    jump_rate : float
        The rate at which jumps are added.
    jump_sizes : a frozen ``scipy.stats`` distribution on (0, ∞)
        The law of the added jumps, which are not truncated.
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

    def levy_tail(self, x: ArrayLike) -> Floats:
        """ν̄(x), the rate of the jumps above x."""
        x = _limits.as_floats("x", x)
        tail = self.jump_rate * self.jump_sizes.sf(x) if self.jump_rate else np.zeros(x.shape)
        if self.base is not None:
            kept = self.base.levy_tail(x) - self.base.levy_tail(self.truncation)
            tail = tail + np.maximum(kept, 0.0)
        return tail[()]

    def laplace_exponent(self, u: ArrayLike) -> Floats:
        """ψ(u), so that E exp(−u·S_t) = exp(−t·ψ(u))."""
        u = _limits.NON_NEGATIVE.check_all("u", u)
        x = np.exp(np.arange(-60, 30, 0.01))
        weights = self.levy_tail(x) * x * 0.01
        return u * (self.drift + exp(-u[..., None] * x) @ weights)

    def cumulant(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """The cumulant of S_t of a given order, from 1 to 100."""
        rate = self.drift * (order == 1)
        if self.jump_rate:
            rate += self.jump_rate * self.jump_sizes.moment(order)
        if self.base is not None and self.truncation == math.inf:
            rate += float(self.base.cumulant(order))
        elif self.base is not None:
            log_x = math.log(self.truncation) - np.arange(0.005, 100, 0.01)
            rate += 0.01 * exp(self.base.log_levy_density(log_x) + (order + 1) * log_x).sum()
        return rate * _limits.NON_NEGATIVE.check_all("t", t)[()]

    def sample(
        self, t: ArrayLike, size: int | tuple[int, ...] | None = None, rng: Seed = None
    ) -> Floats:
        """Draw S_t exactly. Draws at different times are independent; see `path`."""
        from .._runs.along import log_positions

        times = _limits.NON_NEGATIVE.check_all("t", t)
        times = np.broadcast_to(times, result_shape(size, times, np.zeros(())))
        result, later = np.zeros(times.shape), times > 0
        result[later] = exp(log_positions(self, times[later], _limits.as_generator(rng)))
        return result[()]
