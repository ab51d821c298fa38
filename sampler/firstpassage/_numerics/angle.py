"""Zolotarev's angle y, carried with 1 − y, for work that goes very close to 1."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats, Lanes, log_one_minus_exp
from .newton import newton
from .tally import NO_TALLY, Tally
from .zolotarev import SERIES_END, log_rho_at_zero, log_rho_ratio, series_coefficients


class Angle(NamedTuple):
    """Points y of [0, 1], and ``rest`` = 1 − y."""

    y: Floats
    rest: Floats

    @classmethod
    def of(cls, y: Floats) -> Angle:
        """From y alone, where it is not close to 1."""
        return cls(y, 1 - y)

    @classmethod
    def from_depth(cls, u: Floats) -> Angle:
        """From u = −log(1 − y)."""
        return cls(-np.expm1(-u), np.exp(-u))

    @property
    def u(self) -> Floats:
        """−log(1 − y)."""
        return np.log1p(self.y / self.rest)

    def take(self, lanes: Lanes | Flags) -> Angle:
        """The angles of some lanes."""
        return Angle(self.y[lanes], self.rest[lanes])


class Zolotarev:
    """ρ and its derivatives at some angles, from three tangents.

    Each tangent is of half the smaller of an angle and its supplement, so nothing cancels.
    """

    def __init__(self, alpha: float, angle: Angle) -> None:
        self.alpha, self.angle = alpha, angle
        self._factors = (alpha, 1 - alpha, 1.0)
        y, rest = np.maximum(angle.y, 1e-150), np.maximum(angle.rest, 1e-150)
        self._tangents, self._turns = [], []
        for factor in self._factors:
            turn = factor * y
            self._turns.append(turn)
            if factor > 0.5:
                turn = np.minimum(turn, (1 - factor) + factor * rest)
            self._tangents.append(np.tan(turn * (math.pi / 2)))
        self._near = np.nonzero(y < SERIES_END)

    def cosecants(self) -> list[Floats]:
        """1/sin of απy, (1 − α)πy and πy."""
        return [0.5 * (tangent + 1 / tangent) for tangent in self._tangents]

    def cotangents(self) -> list[Floats]:
        """cot of απy, (1 − α)πy and πy."""
        return [
            np.copysign(0.5 * (1 / tangent - tangent), 0.5 - turn)
            for tangent, turn in zip(self._tangents, self._turns, strict=True)
        ]

    def log_ratio(self) -> Floats:
        """log(ρ(y)/ρ(0))."""
        first, second, whole = self.cosecants()
        ratio = self.alpha * np.log(second / first) + np.log(whole / second)
        ratio -= log_rho_at_zero(self.alpha)
        if self._near[0].size:
            ratio[self._near] = log_rho_ratio(self.alpha, self.angle.y[self._near])
        return ratio

    def slope(self) -> Floats:
        """ρ′(y)/ρ(y)."""
        first, second, whole = self.cotangents()
        slope = math.pi * (self.alpha**2 * first + (1 - self.alpha) ** 2 * second - whole)
        if self._near[0].size:
            y = self.angle.y[self._near]
            terms = [2 * n * c for n, c in enumerate(series_coefficients(self.alpha), start=1)]
            slope[self._near] = y * np.polyval(terms[::-1], y * y)
        return slope

    def higher_slopes(self) -> tuple[Floats, Floats]:
        """The second and third derivatives of log ρ. They lose digits near 0."""
        terms = zip(self._factors, (1, 1, -1), self.cosecants(), self.cotangents(), strict=True)
        second, third = np.zeros((2, *self.angle.y.shape))
        for factor, sign, cosecant, cotangent in terms:
            square = sign * factor * (math.pi * factor * cosecant) ** 2
            second -= square
            third += 2 * math.pi * factor * square * cotangent
        return second, third


def invert_rho(
    alpha: float, log_ratio: Floats, precision: int = 53, tally: Tally = NO_TALLY
) -> Angle:
    """The y at which log(ρ(y)/ρ(0)) has a given value; about 0 for a value of 0 or less.

    log(ρ/ρ(0) − 1) is close to a straight line in t = log(y²/(1 − y²)), so Newton's method
    there needs about three steps and no bisection.
    """
    log_ratio = np.maximum(log_ratio, 1e-200)
    target = log_ratio + log_one_minus_exp(-log_ratio)

    def angle_at(t: Floats) -> Angle:
        odds = np.exp(t)
        y = np.sqrt(odds / (1 + odds))
        return Angle(y, 1 / ((1 + odds) * (1 + y)))

    def step(t: Floats) -> Floats:
        y, rest = angle = angle_at(t)
        rho = Zolotarev(alpha, angle)
        ratio = rho.log_ratio()
        share = -np.expm1(-ratio)
        return (ratio + np.log(share) - target) * share / (rho.slope() * 0.5 * y * rest * (1 + y))

    start = target - math.log(math.pi * alpha * (1 - alpha))
    return angle_at(newton(step, start, precision, tally))
