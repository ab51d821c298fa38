"""What every subordinator offers, to users and to the samplers and laws."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Complexes, Floats, Seed

if TYPE_CHECKING:
    from .base import Base

#: The numbers that a `Subordinator` adds to its base's.
ADDED = ("drift", "truncation", "jump_rate")


class Parts(NamedTuple):
    """A subordinator taken apart: a base with its long jumps deleted, a drift, and added jumps."""

    base: Base | None
    drift: float = 0.0
    truncation: float = math.inf
    jump_rate: float = 0.0
    jump_sizes: Any = None

    @property
    def is_bare(self) -> bool:
        """Whether it is the base and nothing else."""
        return not self.drift and self.truncation == math.inf and not self.jump_rate


class Process(ABC):
    """A subordinator S, started at 0: a `TemperedStable`, a `Gamma` or a `Subordinator`."""

    @property
    @abstractmethod
    def parts(self) -> Parts:
        """What it is made of."""

    @abstractmethod
    def laplace_exponent(self, u: ArrayLike) -> Floats:
        """ψ(u), so that E exp(−u·S_t) = exp(−t·ψ(u))."""

    @abstractmethod
    def levy_tail(self, x: ArrayLike) -> Floats:
        """ν̄(x), the rate of the jumps above x."""

    @abstractmethod
    def cumulant(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """The cumulant of S_t of a given order, from 1 to 100."""

    @abstractmethod
    def sample(
        self, t: ArrayLike, size: int | tuple[int, ...] | None = None, rng: Seed = None
    ) -> Floats:
        """Draw S_t exactly. Draws at different times are independent; see `path`."""

    @abstractmethod
    def parameters(self) -> dict[str, float]:
        """Its numbers by name: the base's, then a `Subordinator`'s own."""

    def with_parameters(self, **changes: float) -> Process:
        """A process with other values of its `parameters`, or of drift, truncation or jump_rate.

        If nothing is added to the base, the result is the base itself.

        >>> from firstpassage import Gamma
        >>> Gamma(1, 2).with_parameters(rate=3, drift=0.5)
        Subordinator(base=Gamma(shape=1.0, rate=3.0), drift=0.5)
        """
        from .subordinator import Subordinator

        base, *_, sizes = parts = self.parts
        own = {} if base is None else base.parameters()
        added = {name: getattr(parts, name) for name in ADDED}
        for name, value in changes.items():
            if name not in own | added:
                raise TypeError(
                    f"{name} is no parameter of {self!r}, which has {', '.join(own | added)}"
                )
            (own if name in own else added)[name] = value
        base = None if base is None else type(base)(**own)
        if not _limits.JUMP_RATE.check("jump_rate", added["jump_rate"]):
            sizes = None
        changed = Subordinator(base, **added, jump_sizes=sizes)
        return base if base is not None and changed.parts.is_bare else changed

    @property
    def tempering_limit(self) -> float:
        """sup{r: E exp(r·S₁) < ∞}. It is 0 for a heavy tail, and for a jump law of unknown tail."""
        return _transforms().tempering_limit(self)

    @property
    def largest_tilt(self) -> float:
        """The supremum of the r that `tilted` takes; 0 if it takes no positive one."""
        return _transforms().largest_tilt(self)

    def tilted(self, r: float) -> Process:
        """The process with the Lévy measure e^(rx)·ν(dx) and the same drift, for r of either sign.

        It is S under the weight exp(r·S_t + t·ψ(−r)): the Esscher transform.

        >>> from firstpassage import Gamma
        >>> Gamma(1, 2).tilted(0.5)
        Gamma(shape=1.0, rate=1.5)
        """
        return _transforms().tilted(self, r)

    @property
    def has_closed_form(self) -> bool:
        """Whether `complex_exponent` continues to every z off the negative axis.

        It then grows no faster than |z|, so a contour may bend to the left. A truncation, or jumps
        that are bounded, shifted or discrete, would make it grow exponentially there.
        """
        return _transforms().has_closed_form(self)

    def complex_exponent(self, z: ArrayLike) -> Complexes:
        """ψ(z) for complex z with Re z ≥ −`tempering_limit`, to about 1e-10, or a ValueError.

        If it `has_closed_form`, any z off the negative axis is allowed too.
        """
        return _transforms().complex_exponent(self, z)

    @property
    def mean_rate(self) -> float:
        """E S₁, which may be infinite."""
        return float(self.cumulant(1))

    def moment(self, order: int, t: ArrayLike = 1.0) -> Floats:
        """E S_tⁿ for a whole n from 0 to 100."""
        order = _limits.check_count("order", order, 0, 100)
        cumulants = [self.cumulant(k + 1, t) for k in range(order)]
        moments = [np.ones_like(_limits.NON_NEGATIVE.check_all("t", t))]
        with np.errstate(over="ignore", invalid="ignore"):
            for n in range(order):
                terms = [math.comb(n, k) * cumulants[k] * moments[n - k] for k in range(n + 1)]
                # A term that has only underflowed does not cancel an infinite one.
                moments.append(np.fmin(np.sum(terms, axis=0), np.inf))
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

    def path(self, times: ArrayLike, size: int | tuple[int, ...] = 1, rng: Seed = None) -> Floats:
        """S at the ``times``, which may come in any order, along one exact path in each row.

        >>> from firstpassage import TemperedStable
        >>> TemperedStable(0.5).path([0.5, 1.0, 2.0], size=4, rng=0).shape
        (4, 3)
        """
        times = _limits.NON_NEGATIVE.check_all("times", times)
        if times.ndim != 1:
            raise ValueError(f"times must be one list of times, got the shape {times.shape}")
        shape = (*as_shape(size), times.size)
        _limits.check_memory(math.prod(shape), 24, "draw it in parts")
        ordered, places = np.unique(times, return_inverse=True)
        rises = self.sample(np.diff(ordered, prepend=0.0), (*shape[:-1], ordered.size), rng)
        with np.errstate(over="ignore"):
            return rises.cumsum(axis=-1)[..., places]


def _transforms() -> Any:
    from . import transforms  # It builds on the processes.

    return transforms


def as_process(process: object, name: str = "process") -> Process:
    """Refuse anything but a `Process`."""
    if not isinstance(process, Process):
        raise TypeError(
            f"{name} must be a TemperedStable, Gamma or Subordinator, got {type(process).__name__}"
        )
    return process


def as_shape(size: object) -> tuple[int, ...]:
    """The shape that a ``size``, which is a count or a tuple of them, asks for."""
    sides = size if isinstance(size, tuple | list) else (size,)
    _limits.check_count("the number of dimensions of size", len(sides), 0, 32)
    shape = tuple(_limits.check_count("size", side) for side in sides)
    _limits.check_count("size", math.prod(max(side, 1) for side in shape))
    return shape


def result_shape(size: object, times: Floats, bounds: Floats | None = None) -> tuple[int, ...]:
    """The shape of a sample, to which its times and bounds must broadcast."""
    wanted = () if size is None else as_shape(size)
    _limits.check_memory(math.prod(wanted), 8, "draw it in parts")
    try:
        shape = np.broadcast_shapes(times.shape, () if bounds is None else bounds.shape, wanted)
    except ValueError:
        shape = None
    if shape is None or (size is not None and shape != wanted):
        below = "" if bounds is None else f" and below of shape {bounds.shape}"
        raise ValueError(
            f"t of shape {times.shape}{below} must broadcast to size, got size = {size}"
        )
    _limits.check_memory(math.prod(shape), 8, "draw it in parts")
    return shape
