"""The law of the time to failure where the room may grow, so that the whole path matters.

With unit speeds it is a mixture of the laws at many speeds.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Floats, Indices, exp, log
from ..._numerics.cached import cached_property
from .law import LifeLaw
from .tabulated import Tabulated, out_of_reach

_TOLERANCE = 5e-4
_MOST_SPEEDS = 400
_LANE = np.zeros(1, np.intp)


@dataclass(frozen=True)
class RecedingLaw(LifeLaw):
    """For one lane, up to a ``horizon``."""

    horizon: float = math.inf

    error = _TOLERANCE

    @cached_property
    def end(self) -> float:
        """The horizon, or a time by which nearly every unit is over the threshold."""
        means = math.log(self.room.initial[0]) + np.arange(-2.0, 14.0, 0.25)
        best, least = math.inf, math.log(_TOLERANCE / 10)
        for t in self.clock.elapsed(self.room.since[0], means):
            if t >= min(self.horizon, 1e300):
                break
            if (under := super().log_tails(np.array([t]), _LANE)[1, 0]) < least:
                best, least = float(t), under
            if least < math.log(1e-13):
                return best
        if min(best, self.horizon) == math.inf:
            raise ValueError(
                "horizon must be finite here, got inf: the threshold recedes so fast that a "
                "unit may never fail. Give a horizon; only failures by then count"
            )
        return self.horizon if self.horizon < math.inf else best

    def log_tails(self, elapsed: Floats, lanes: Indices) -> Floats:
        by = np.clip(sum(weight * law.cdf(elapsed) for weight, law in self._mixture), 0.0, 1.0)
        return log(np.array([by, 1 - by]))

    def log_pdf(self, elapsed: Floats, lanes: Indices) -> Floats:
        return log(np.maximum(sum(weight * law.pdf(elapsed) for weight, law in self._mixture), 0.0))

    def quantile(self, logit: Floats, lanes: Indices) -> Floats:
        failed, alive = self.log_tails(np.array([self.end]), _LANE)[:, 0]
        result, reached = np.full(logit.size, np.inf), logit < failed - alive
        if reached.any():
            result[reached] = super().quantile(logit[reached], lanes[reached])
        return result

    def draw(self, size: int, rng: Generator) -> Floats:
        times = super().draw(size, rng)
        if self.end < self.horizon and np.isinf(times).any():
            raise ValueError(
                "a unit that was drawn may never fail, as the threshold recedes; give a horizon"
            )
        return times

    @cached_property
    def _mixture(self) -> list[tuple[float, Tabulated]]:
        """A trapezoid rule in the speed, whose step resolves the law at one speed."""
        scale, (centre, spread) = self.speeds.scale, self.speeds.moments(_LANE)
        self.room.verify(np.array([self.end]))

        def law_at(score: float, tolerance: float) -> Tabulated:
            clock = self.clock._replace(log_rate=self.clock.log_rate + scale * score)
            return Tabulated(self.rises, clock, self.room, self.end, tolerance)

        central = law_at(centre[0], _TOLERANCE)
        if not scale:
            return [(1.0, central)]
        step = 1.2 / math.hypot(scale / self.rises.width(np.log(central.highest)), 1 / spread[0])
        places = np.arange(-_MOST_SPEEDS, _MOST_SPEEDS + 1)
        weights = exp(self.speeds.log_pdf(_LANE, (centre + step * places)[None])[0]) * step
        kept = np.minimum(weights.cumsum(), weights[::-1].cumsum()[::-1]) > _TOLERANCE / 20
        if kept.sum() > _MOST_SPEEDS:
            raise out_of_reach("the units' speeds differ too much against the scatter of one")
        weights = weights[kept] / weights[kept].sum()
        # The rarer a speed, the rougher its law may be.
        tolerances = _TOLERANCE * np.sqrt(weights.max() / weights)
        return [
            (weight, law_at(centre[0] + step * place, tolerance) if place else central)
            for place, weight, tolerance in zip(places[kept], weights, tolerances, strict=True)
        ]
