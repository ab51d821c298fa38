"""Spatial processes for the fractional PDE.

A motion is any function ``(x, elapsed, rng)`` that moves the points x on by one time for each
row. Those here also know what they do to a polynomial.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.polynomial import polynomial
from numpy.random import Generator

from ... import _limits
from ..._numerics.arrays import Flags, Floats

Motion = Callable[[Floats, Floats, Generator], Floats]


@dataclass(frozen=True)
class Diffusion(ABC):
    """A motion driven by one Brownian motion, which all the points of a row share."""

    volatility: float = 1.0
    drift: float = 0.0

    def __post_init__(self) -> None:
        _limits.NON_NEGATIVE.check("volatility", self.volatility)
        _limits.FINITE.check("drift", self.drift)

    def __call__(self, x: Floats, elapsed: Floats, rng: Generator) -> Floats:
        """X after the time ``elapsed``, started at x."""
        return self.at(x, elapsed, rng.standard_normal(elapsed.shape))

    @property
    def pace(self) -> float:
        """The drift in the coordinate in which X is Gaussian."""
        return self.drift

    def shift_and_spread(self, elapsed: Any) -> tuple[Any, Any]:
        """The mean and the standard deviation of the Gaussian that moves X."""
        return self.pace * elapsed, self.volatility * np.sqrt(elapsed)

    def rests_at(self, x: Floats) -> Flags:
        """The starts from which X never moves."""
        return np.full(x.shape, not (self.volatility or self.drift))

    @abstractmethod
    def at(self, x: Floats, elapsed: Floats, scores: Floats) -> Floats:
        """X after the time ``elapsed``, where B has moved by so many standard deviations."""

    @abstractmethod
    def generator(self, degree: int) -> Floats:
        """The generator A as a matrix, on the coefficients of a polynomial."""

    @abstractmethod
    def mean(self, coefficients: Floats, x: Floats, elapsed: Floats) -> Floats:
        """E φ(X) after the time ``elapsed``, for the polynomial φ."""


class Brownian(Diffusion):
    """X = x + drift·s + volatility·B_s."""

    def at(self, x: Floats, elapsed: Floats, scores: Floats) -> Floats:
        return x + (self.drift * elapsed + self.volatility * np.sqrt(elapsed) * scores)

    def generator(self, degree: int) -> Floats:
        slope = np.diag(np.arange(1.0, degree + 1), 1)
        return self.drift * slope + self.volatility**2 / 2 * slope @ slope

    def mean(self, coefficients: Floats, x: Floats, elapsed: Floats) -> Floats:
        # The generator lowers the degree, so its exponential is a finite sum.
        generator, total = self.generator(coefficients.size - 1), np.zeros(())
        for power in range(coefficients.size):
            total = total + elapsed**power / math.factorial(power) * polynomial.polyval(
                x, coefficients
            )
            coefficients = generator @ coefficients
        return total


class GeometricBrownian(Diffusion):
    """X = x·exp((drift − volatility²/2)·s + volatility·B_s). The default is the paper's."""

    @property
    def pace(self) -> float:
        return self.drift - self.volatility**2 / 2

    def at(self, x: Floats, elapsed: Floats, scores: Floats) -> Floats:
        return x * np.exp(self.pace * elapsed + self.volatility * np.sqrt(elapsed) * scores)

    def rests_at(self, x: Floats) -> Flags:
        return super().rests_at(x) | (x == 0)

    def generator(self, degree: int) -> Floats:
        powers = np.arange(degree + 1.0)
        return np.diag(powers * (self.drift + (powers - 1) * self.volatility**2 / 2))

    def mean(self, coefficients: Floats, x: Floats, elapsed: Floats) -> Floats:
        rates = self.generator(coefficients.size - 1).diagonal()
        total = np.zeros(np.broadcast_shapes(x.shape, elapsed.shape))
        for power in np.flatnonzero(coefficients):
            total += coefficients[power] * x**power * np.exp(rates[power] * elapsed)
        return total


@dataclass(frozen=True)
class OrnsteinUhlenbeck(Diffusion):
    """dX = (drift − reversion·X) ds + volatility·dB, which is pulled towards drift/reversion.

    Unlike the other two motions it forgets its start, so a trapped particle relaxes slowly.
    """

    reversion: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _limits.POSITIVE.check("reversion", self.reversion)

    def shift_and_spread(self, elapsed: Any) -> tuple[Any, Any]:
        once, twice = (-np.expm1(-k * elapsed) / k for k in (self.reversion, 2 * self.reversion))
        return self.drift * once, self.volatility * np.sqrt(twice)

    def at(self, x: Floats, elapsed: Floats, scores: Floats) -> Floats:
        shift, spread = self.shift_and_spread(elapsed)
        return x * np.exp(-self.reversion * elapsed) + (shift + spread * scores)

    def rests_at(self, x: Floats) -> Flags:
        return (self.reversion * x == self.drift) & (not self.volatility)

    def generator(self, degree: int) -> Floats:
        pull = np.diag(self.reversion * np.arange(degree + 1.0))
        return Brownian(self.volatility, self.drift).generator(degree) - pull

    def mean(self, coefficients: Floats, x: Floats, elapsed: Floats) -> Floats:
        centre = self.at(x, elapsed, np.zeros(()))
        return Brownian().mean(coefficients, centre, self.shift_and_spread(elapsed)[1] ** 2)


def built_in(motion: object) -> Diffusion | None:
    """The motion, if its law is known. A subclass may move in some other way."""
    known = isinstance(motion, Diffusion) and type(motion).__call__ is Diffusion.__call__
    return cast(Diffusion, motion) if known else None
