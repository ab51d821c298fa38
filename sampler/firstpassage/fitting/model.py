"""The twelve models, and the five parameters that they share."""

from __future__ import annotations

import math
import reprlib
from dataclasses import dataclass
from itertools import product

import numpy as np

from .._limits import ALPHA
from .._numerics.arrays import Floats

#: The places in a *point*. It holds the standard deviation of log Z with either sign, an angle for
#: α, and the logarithms of an increment's coefficient of variation, of β and of its mean. The sign
#: and the angle fold the ends of those two ranges into ordinary points, where Newton's method
#: converges as it does anywhere. Intervals are taken in this order, the least normal first.
SPEEDS, ANGLE, CV, POWER, MEAN = range(5)

#: Each family's α, if it is fixed, and its name in a sentence.
FAMILIES = {
    "gamma": (0.0, "gamma"),
    "inverse_gaussian": (0.5, "inverse Gaussian"),
    "tempered_stable": (None, "free α"),
}
#: The most that the standard deviation of log Z and |log β| may be.
MOST_SPEED_SD, MOST_LOG_POWER = 5.0, 3.0
#: Under this coefficient of variation, the scatter is that of rounding.
LEAST_CV = 1e-6


@dataclass(frozen=True)
class Model:
    """A family of processes, and what is done to its clock."""

    family: str
    unit_speeds: bool = False
    time_power: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.family, str) or self.family not in FAMILIES:
            names = ", ".join(map(repr, FAMILIES))
            raise ValueError(f"model must be one of {names}, got {reprlib.repr(self.family)}")
        for name in ("unit_speeds", "time_power"):
            if not isinstance(flag := getattr(self, name), bool | np.bool_):
                raise TypeError(f"{name} must be True or False, got {reprlib.repr(flag)}")

    @property
    def alpha(self) -> float | None:
        """α, unless it is free."""
        return FAMILIES[self.family][0]

    @property
    def free(self) -> list[int]:
        """The places of the parameters that are fitted."""
        fitted = (self.unit_speeds, self.alpha is None, True, self.time_power, True)
        return [place for place, is_fitted in enumerate(fitted) if is_fitted]

    def __str__(self) -> str:
        more = ["unit speeds"] * bool(self.unit_speeds) + ["power of time"] * bool(self.time_power)
        return ", ".join([FAMILIES[self.family][1], *more])


#: The quickest to fit come first.
MODELS = [
    Model(family, speeds, power)
    for families in (list(FAMILIES)[:2], list(FAMILIES)[2:])
    for power, speeds, family in product((False, True), (False, True), families)
]


def alpha_at(point: Floats) -> float:
    """α. It is rounded so that the angles of 0 and 1/2 give just those."""
    return round(ALPHA.high * math.sin(point[ANGLE]) ** 2, 13)


def angle_of(alpha: float) -> float:
    """The angle in [0, π/2] that stands for α."""
    return math.asin(math.sqrt(alpha / ALPHA.high))


def unfolded(point: Floats) -> Floats:
    """The same parameters with a standard deviation of at least 0, and an angle in [0, π/2]."""
    point = point.copy()
    point[SPEEDS] = abs(point[SPEEDS])
    point[ANGLE] = abs(math.remainder(point[ANGLE], math.pi))
    return point
