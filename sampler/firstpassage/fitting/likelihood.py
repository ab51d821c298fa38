"""A model's likelihood on a data set, where to start on it, and its maximum."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._numerics.arrays import Floats
from .increments import Increments
from .maximum import Maximum, maximise
from .model import (
    ANGLE,
    CV,
    LEAST_CV,
    MEAN,
    MOST_LOG_POWER,
    MOST_SPEED_SD,
    POWER,
    SPEEDS,
    Model,
    angle_of,
    unfolded,
)
from .speeds import FINEST, Speeds


class Undetermined(ValueError):
    """The data cannot determine a model."""


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood as a `Surface`. ``fineness`` is that of the rule for the speeds."""

    increments: Increments
    fineness: int = 0

    def __call__(self, point: Floats) -> tuple[float, Callable[[Floats], float]]:
        increments = self.increments

        def plain(point: Floats) -> float:
            return increments.log_likelihood(increments.wearing(point))

        sd = abs(point[SPEEDS])
        inside = sd <= MOST_SPEED_SD and abs(point[POWER]) <= MOST_LOG_POWER
        if not (inside and math.log(LEAST_CV / 10) < point[CV] < 100):
            return -math.inf, plain
        speeds = self.speeds(point) if sd else None

        def nearby(other: Floats) -> float:
            if speeds is None:
                return self(other)[0] if other[SPEEDS] else plain(other)
            return speeds.log_likelihood(increments.wearing(other), other[MEAN] - point[MEAN])

        return plain(point) if speeds is None else float(speeds.log_marginals.sum()), nearby

    def speeds(self, point: Floats) -> Speeds:
        """What the readings say of each unit's speed."""
        return Speeds(self.increments, self.increments.wearing(point), self.fineness)

    def climb(self, start: Maximum, free: list[int], *, rough: bool = False) -> Maximum:
        """The maximum over some places. A ``rough`` one is good enough for a confidence limit."""
        gain, most = (1e-2, 20) if rough else (1e-7, 60)
        has_speeds = SPEEDS in free or bool(start.point[SPEEDS])
        found = maximise(self, start, free, gain, 3 * self._tolerance * has_speeds, most)
        return found._replace(point=unfolded(found.point))

    def fitted(self, start: Maximum, free: list[int]) -> tuple[Likelihood, Maximum]:
        """The maximum, and a likelihood whose rule for the speeds is fine enough there."""
        likelihood = self._fine_enough(start.point) or self
        while True:
            found = likelihood.climb(start, free)
            finer = likelihood._fine_enough(found.point)
            if finer is None or finer is likelihood:
                return likelihood, _at_ends(
                    found._replace(converged=found.converged and bool(finer))
                )
            likelihood, start = finer, found

    @property
    def _tolerance(self) -> float:
        return 5e-5 * math.sqrt(self.increments.units)

    def _fine_enough(self, point: Floats) -> Likelihood | None:
        """The first rule from this one on that the next confirms."""
        if not point[SPEEDS]:
            return self
        likelihood, logs = self, self.speeds(point).log_marginals
        while likelihood.fineness < FINEST:
            finer = replace(likelihood, fineness=likelihood.fineness + 1)
            better = finer.speeds(point).log_marginals
            errors = better - logs
            # A bias that all units share hardly moves the estimates.
            bias = abs(errors.sum()) - 1e-5 * errors.size
            if max(bias, float(np.linalg.norm(errors))) <= self._tolerance:
                return likelihood
            likelihood, logs = finer, better
        return None


def _at_ends(found: Maximum) -> Maximum:
    """Newton's method comes ever closer to a fold, and this takes it there."""
    point, errors = found.point.copy(), np.diag(found.information) ** -0.5
    for place, end in ((SPEEDS, 0.0), (ANGLE, 0.0), (ANGLE, math.pi / 2)):
        if abs(point[place] - end) < min(2e-3 * errors[place], 5e-3):
            point[place] = end
    return found._replace(point=point)


def check_enough(increments: Increments, model: Model) -> None:
    """Refuse a model that the data cannot possibly determine."""
    count, least = int(np.count_nonzero(~increments.under)), 2 * len(model.free) - 1
    if count < least:
        raise Undetermined(
            f"the readings give {count} increment{'s' * (count != 1)} above 0; the simplest model "
            "needs 3, and each further parameter 2 more"
        )
    if model.unit_speeds and increments.units < 3:
        raise Undetermined(
            "unit speeds need at least 3 units with two readings, and there "
            f"{'is' if increments.units == 1 else 'are'} {increments.units}"
        )
    if model.unit_speeds and increments.size - increments.units < 2 + model.time_power:
        raise Undetermined(
            "unit speeds need units with three or more readings, to tell a fast unit from a "
            "chance jump"
        )
    if model.time_power and not (np.ptp(increments.since) or np.ptp(increments.elapsed)):
        raise Undetermined("a power of time needs readings at three or more ages")


def by_moments(increments: Increments, model: Model) -> Maximum:
    """A start for a model of fixed α, with a guess of its information."""
    rises, size = increments.rough, increments.size
    mean, point = rises.mean(), np.zeros(5)
    point[ANGLE], point[MEAN] = angle_of(model.alpha or 0.0), math.log(mean)
    rises, has = rises / mean, increments.counts > 0

    def spreads(log_power: float) -> tuple[float, float]:
        """The squared coefficient of variation, and the variance of the log-rates."""
        point[POWER] = log_power
        means = np.maximum(np.exp(increments.wearing(point).log_means - point[MEAN]), 1e-100)
        between = 0.0
        if model.unit_speeds:
            rates = increments.by_unit(rises) / np.where(has, increments.by_unit(means), 1.0)
            means, between = means * rates[increments.unit], float(np.log(rates[has]).var())
        return float(((rises - means) ** 2).mean()), between

    log_power = 0.0
    if model.time_power:
        from scipy.optimize import minimize_scalar

        log_power = minimize_scalar(
            lambda x: spreads(x)[0], bounds=(-2.0, 2.0), options={"xatol": 1e-8}
        ).x
    variance, between = spreads(log_power)
    if variance < LEAST_CV**2:
        raise Undetermined(
            "the readings follow this model's mean exactly, so there is no scatter to fit"
        )
    units = increments.units
    if model.unit_speeds:
        variance *= size / (size - units)
        chance = variance * units / size
        point[SPEEDS] = min(math.sqrt(max(between - chance, between / 4, chance / 16)), 2.0)
        point[MEAN] -= point[SPEEDS] ** 2 / 2
    point[CV] = math.log(variance) / 2
    of_mean = 1 / (point[SPEEDS] ** 2 / units + variance / size)
    guess = [2 * of_mean, size / 10, 2 * size, size / variance, of_mean]
    return Maximum(point, math.nan, np.diag(guess), False)
