"""Confidence limits from the profile likelihood.

Each limit is where the likelihood has dropped as far as it does at the exact limit for a normal
sample of as many values. With χ²'s usual drop, 15 units would give intervals that are too short.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from .._numerics.arrays import Floats
from .likelihood import Likelihood
from .maximum import STRIDES, Maximum
from .model import ANGLE, CV, LEAST_CV, MEAN, MOST_LOG_POWER, MOST_SPEED_SD, POWER, SPEEDS, Model

# A mean or a coefficient of variation that may be e^this times as large has no limit.
_BOUNDLESS = 5.0


class Limit(NamedTuple):
    """The likeliest point at which one parameter is at its limit."""

    point: Floats
    #: Whether the parameter's range ended before the likelihood had dropped enough.
    open: bool
    #: The highest log-likelihood that was met on the way.
    highest: float


class Profile(NamedTuple):
    """The likelihood around its maximum."""

    likelihood: Likelihood
    model: Model
    best: Maximum

    def limit(self, place: int, side: int, level: float, *, in_turn: bool = False) -> Limit:
        """The limit on the ``side`` −1 or 1. ``in_turn`` holds the places before this one."""
        best = self.best
        others = [p for p in self.model.free if p > place or (p < place and not in_turn)]
        wanted = math.sqrt(2 * self._drop(place, side, level, in_turn))
        reach = side * (self._end(place, side) - best.point[place])
        if reach <= 0 or not wanted:
            return Limit(best.point, bool(reach <= 0), best.value)
        # The quadratic's answer comes first.
        places = [place, *others]
        column = np.linalg.pinv(best.information[np.ix_(places, places)], 1e-15, True)[0]
        direction = np.zeros(5)
        direction[places] = side * column / column[0]
        distance = wanted * math.sqrt(column[0])
        distance = min(distance, reach, 1 / np.abs(direction / STRIDES).max())
        inner, outer, highest = (0.0, 0.0), None, best.value
        for _ in range(12):
            found = self._climb(best.point + distance * direction, others)
            root = math.sqrt(2 * min(max(best.value - found.value, 0.0), 1e6))
            highest = max(highest, found.value)
            if found.converged:
                direction = (found.point - best.point) / distance
            if distance == reach and root < wanted:
                return Limit(found.point, True, highest)
            if abs(root - wanted) < 0.003 * wanted:
                distance = min(distance * wanted / root, reach)
                break
            if root < wanted:
                inner = distance, root
            else:
                outer = distance, root
            if outer is None:
                distance = min(distance * wanted / max(root, wanted / 3), reach)
            else:
                share = (wanted - inner[1]) / (outer[1] - inner[1])
                distance = inner[0] + (outer[0] - inner[0]) * min(max(share, 0.03), 0.97)
        return Limit(best.point + distance * direction, False, highest)

    def over_angles(self, angles: Floats) -> Floats:
        """The profile log-likelihood of α, by its angles. Each climb starts from the last."""
        others = [place for place in self.model.free if place != ANGLE]
        values, offsets = np.empty(angles.size), angles - self.best.point[ANGLE]
        for side in (offsets >= 0, offsets < 0):
            likelihood, last = self.likelihood, self.best
            for index in np.flatnonzero(side)[np.argsort(np.abs(offsets[side]))]:
                point = last.point.copy()
                point[ANGLE] = angles[index]
                likelihood, last = likelihood.fitted(last._replace(point=point), others)
                values[index] = last.value
        return values

    def _climb(self, point: Floats, free: list[int]) -> Maximum:
        """From a guess, or from the estimates if the guess has no likelihood at all."""
        found = self.likelihood.climb(self.best._replace(point=point), free, rough=True)
        if found.converged or not free:
            return found
        point[free] = self.best.point[free]
        again = self.likelihood.climb(self.best._replace(point=point), free, rough=True)
        return max(found, again, key=lambda maximum: maximum.value)

    def _end(self, place: int, side: int) -> float:
        estimate = self.best.point[place]
        ends = {
            SPEEDS: (0.0, MOST_SPEED_SD * 0.999),
            ANGLE: (0.0, math.pi / 2),
            CV: (math.log(LEAST_CV), estimate + _BOUNDLESS),
            POWER: (-MOST_LOG_POWER * 0.999, MOST_LOG_POWER * 0.999),
            MEAN: (estimate - 10 * _BOUNDLESS, estimate + _BOUNDLESS),
        }
        return ends[place][side > 0]

    def _drop(self, place: int, side: int, level: float, in_turn: bool) -> float:
        increments, model = self.likelihood.increments, self.model
        if model.unit_speeds and place in (SPEEDS, MEAN):
            count, freedom = increments.units, increments.units - 1
        else:
            count = increments.size - (increments.units - 1) * model.unit_speeds
            freedom = count - 1 - model.time_power
        if place in (SPEEDS, CV):
            square = special.chdtri(freedom, (1 + side * level) / 2)
            is_beyond = side * (count - square) > 0
            return (square - count - count * math.log(square / count)) / 2 * is_beyond
        ratio = special.stdtrit(freedom, (1 + level) / 2) ** 2 / freedom
        # Where the spreads are held, they cannot grow to cushion the drop.
        return count / 2 * (ratio if in_turn and place != ANGLE else math.log1p(ratio))
