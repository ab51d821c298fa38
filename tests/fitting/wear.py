"""Readings drawn from a known model."""

from typing import NamedTuple

import numpy as np

import firstpassage as fp

#: As the lasers were read, in thousands of hours.
TIMES = np.linspace(0, 4, 17)


def wear_of(times, values, **more):
    """From a row of readings for each unit."""
    units, count = np.shape(values)
    names, unit = tuple(map(str, range(1, units + 1))), np.repeat(np.arange(units), count)
    times = np.broadcast_to(np.asarray(times, float), (units, count))
    return fp.Wear(names, unit, times.ravel(), np.ravel(values).astype(float), **more)


def process_of(alpha, mean, cv):
    """The process whose S₁ has a given mean and coefficient of variation."""
    q = (1 - alpha) / (mean * cv**2)
    if not alpha:
        return fp.Gamma(mean * q, q)
    return fp.TemperedStable(alpha, mean * q ** (1 - alpha) / alpha, q)


class Truth(NamedTuple):
    """A model with known parameters. By default it is about that of the lasers."""

    alpha: float
    speed_sd: float = 0.0
    power: float = 1.0
    cv: float = 0.17
    mean: float = 2.0

    @property
    def process(self):
        return process_of(self.alpha, self.mean, self.cv)

    def readings(self, units, rng, times=TIMES):
        rng = np.random.default_rng(rng)
        speeds = np.exp(self.speed_sd * rng.standard_normal((units, 1)))
        rises = self.process.sample(speeds * np.diff(times**self.power), rng=rng)
        return np.column_stack([np.zeros(units), rises.cumsum(axis=1)])

    def wear(self, units, rng, times=TIMES):
        return wear_of(times, self.readings(units, rng, times))

    def fit(self, data):
        """The model that is true."""
        family = {0: "gamma", 0.5: "inverse_gaussian"}.get(self.alpha, "tempered_stable")
        return fp.fit(data, family, self.speed_sd > 0, self.power != 1, warn=False)

    def life(self, threshold, p):
        """A quantile of the life, by a route that shares nothing with the fitting."""
        from scipy.optimize import brentq

        scores, weights = np.polynomial.hermite_e.hermegauss(120)
        speeds, weights = np.exp(self.speed_sd * scores), weights / weights.sum()

        def excess(t):
            return weights @ self.process.sf(threshold, speeds * t**self.power) - p

        return brentq(excess, 1e-3, 1e3)
