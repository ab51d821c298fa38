"""When, and at which level, a path creeps."""

import math

import numpy as np

from .._numerics.arrays import Floats, exp
from .._numerics.cached import cached_property
from . import sweeps
from .crossings import Crossings
from .layouts import power_of
from .quadrature import Accuracy, AccuracyError
from .times import Times


class Creeping:
    """The creeps by a horizon. ``whole`` is their probability with none, which checks the parts."""

    def __init__(self, times: Times, horizon: float, whole: float) -> None:
        self.times, self.horizon, self.whole = times, horizon, whole
        self._power = power_of(times.process)
        self._last_key = self._keys(np.array([horizon]))[0] if horizon < math.inf else math.inf

    @cached_property
    def probability(self) -> float:
        """P(a creep by the horizon)."""
        if self._last_key == math.inf:
            return self.whole
        return float(self._masses(np.array([self._last_key]))[0])

    def by_time(self, t: Floats) -> Floats:
        """P(a creep by t)."""
        return self._masses(self._keys(t))

    def by_level(self, log_x: Floats, below: bool) -> Floats:
        """P(a creep at or ``below`` each level, or else above it)."""
        owner, t, down = self._crossings(log_x)
        # On a step down, the time alone does not tell how far down.
        keys = np.log(t) - self._power * self.times.less_drift(log_x[owner], t)
        keys[~down] = self._keys(t[~down])
        signs = np.where(down, 1.0, -1.0)
        masses = np.bincount(owner, signs * self._masses(keys, later=below), log_x.size)
        # That leaves the levels that b starts under, or else ends over.
        under = log_x >= self.times.original.log_levels_at(np.zeros(1))
        whole = under if below else under + np.bincount(owner, signs, log_x.size) == 0
        return np.maximum(masses + whole * self.probability, 0.0)

    def level_density(self, x: Floats) -> Floats:
        """The density of the level of a creep, with no drift: g_t(x) when b comes down to x."""
        result, log_x = np.zeros(x.size), np.log(x)
        owner, t, _ = self._crossings(log_x)
        result[owner] = exp(self.times.process.log_x_pdf(t, log_x[owner]) - log_x[owner])
        return result

    def _crossings(self, log_x: Floats) -> Crossings:
        latest = float(self.times.cuts(Accuracy(self.times.tolerance))[-1]) * (1 + 1e-9)
        return self.times.crossings(log_x, min(latest, self.horizon))

    def _keys(self, t: Floats) -> Floats:
        boundary = self.times.boundary
        return np.log(t) - self._power * boundary.log_levels_at(boundary.settled(t))

    def _masses(self, keys: Floats, later: bool = False) -> Floats:
        """The mass that creeps before each point of the boundary, or from there to the horizon."""
        tolerance = self.times.tolerance
        keys = np.append(np.minimum(keys, self._last_key), self._last_key)
        points, places = np.unique(keys, return_inverse=True)
        accuracy = Accuracy(tolerance, 1e-290 if points.size <= 256 else 1e-9)
        masses = sweeps.creep_masses(self.times, points, accuracy)
        if not abs(masses.sum() - self.whole) < 10 * tolerance:
            raise AccuracyError(
                f"creeping adds up to {masses.sum():.9f} in parts, but to {self.whole:.9f} as a "
                "whole; ask for a larger tolerance"
            )
        masses[-1] = 0.0
        sums = masses[:0:-1].cumsum()[::-1] if later else masses.cumsum()
        return np.minimum(sums, 1.0)[places[:-1]]
