"""The exact law in the form that the tests need: up to a horizon, or given an early passage."""

import math
from functools import cached_property

import numpy as np

from .._boundaries import Boundary, Curve
from .._numerics.arrays import Floats, exp
from .._process import TemperedStable
from .._process import density as _density
from ..laws import AccuracyError, PassageLaw, marginals
from ..laws.conditional import GivenTime
from ..laws.quadrature import Accuracy


def tolerance_for(size: float) -> float:
    """An error of the law that is small beside the noise of so many events."""
    return min(max(0.03 / math.sqrt(size), 1e-7), 1e-4)


class Target(PassageLaw):
    """The law of ``size`` events that are censored at ``horizon``, or have τ ≤ ``before``."""

    def __init__(
        self,
        process: TemperedStable,
        boundary: Boundary | float,
        size: int,
        horizon: float,
        before: float,
    ) -> None:
        if horizon < before < math.inf:
            raise ValueError(
                f"events that are censored at {horizon:g}, and also conditioned on τ ≤ {before:g}, "
                "cannot be tested; draw them without the horizon"
            )
        #: The probability of the condition.
        self.given = float(PassageLaw(process, boundary).time_cdf(before))
        if not self.given > 0:
            raise ValueError(f"the events are conditioned on τ ≤ {before:g}, which cannot happen")
        super().__init__(process, boundary, tolerance=tolerance_for(size / max(self.given, 1e-99)))
        self.horizon, self.before, self.end = horizon, before, min(horizon, before)
        self._failure: AccuracyError | None = None
        curve = isinstance(self.boundary, Curve)
        #: The absolute errors of a level, and of a probability of creeping.
        self.level_noise = 1e-13 * self.boundary.start * curve
        self.creep_noise = self.tolerance * curve
        #: P(τ > latest) < e⁻⁹⁹ by Chernoff's bound. A `Curve` need not work at later times.
        self.latest = 100 / float(self.process.laplace_exponent(1 / self.boundary.start))

    def creep_probability(self) -> float:
        """Most tests ask for this first. If it is out of reach, only one waits to be told."""
        if self._failure is None:
            try:
                return super().creep_probability()
            except AccuracyError as failure:
                self._failure = failure
        raise self._failure

    @cached_property
    def step_times(self) -> Floats:
        """The steps that a passage can meet."""
        steps = self._times.outline.step_times
        return steps[steps <= self.end]

    @cached_property
    def log_last_level(self) -> float:
        """log b at the horizon."""
        at = self.boundary.settled(np.array([min(self.horizon, self.latest)]))
        return float(self.boundary.log_levels_at(at)[0])

    @cached_property
    def passing(self) -> float:
        """P(τ ≤ end)."""
        return float(self.time_cdf(self.end))

    @cached_property
    def outlasting(self) -> float:
        """P(τ > end)."""
        return float(self.time_sf(self.end))

    @cached_property
    def creeping(self) -> float:
        """P(a creep by the end)."""
        return float(self.creep_cdf(self.end))

    def position_tails(self, t: Floats, log_x: Floats) -> Floats:
        """Two rows: P(S_t ≤ x) and P(S_t > x)."""
        log_scale = math.log(self.process.theta) + np.log(t)
        log_scale, log_x = np.broadcast_arrays(log_scale, log_x)
        return exp(
            np.array(_density.log_tails(self.process.alpha, self.process.q, log_scale, log_x))
        )

    def jumping(self, accuracy: Accuracy) -> float:
        """P(a jump by the end)."""
        self.creep_probability()  # which checks that the masses add up
        return marginals.jump_probability(self._times, accuracy, self.end)

    def jump_masses(self, field: str, part: str, accuracy: Accuracy, log_x: Floats) -> Floats:
        """P(a jump by the end, with log ``field`` "below" or "above" each value)."""
        points, places = np.unique(log_x, return_inverse=True)
        return marginals.jump_masses(self._times, field, points, part, accuracy, self.end)[places]

    def undershoot_odds(self, t: Floats, log_undershoot: Floats, log_gap: Floats) -> Floats:
        """See `GivenTime.undershoot_odds`."""
        given = GivenTime(self._times, Accuracy(1e-4))
        return given.undershoot_odds(t, log_undershoot, log_gap)
