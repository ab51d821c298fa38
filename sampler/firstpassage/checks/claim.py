"""What a sample claims to be, and what follows from that without the exact law."""

import math

import numpy as np

from .._boundaries import Boundary, Curve, EachLevel
from .._loop import check_problem
from .._numerics.arrays import EPSILON, Floats, exp
from .._numerics.cached import cached_property
from .._problem import as_problem
from .._process import Process


class Claim:
    """A scenario whose events are censored at ``horizon``, or have τ ≤ ``before``."""

    def __init__(
        self, process: Process, boundary: Boundary | float, horizon: float, before: float
    ) -> None:
        if horizon < before < math.inf:
            raise ValueError(
                f"events that are censored at {horizon:g}, and also conditioned on τ ≤ {before:g}, "
                "cannot be tested; draw them without the horizon"
            )
        self.process, self.boundary = as_problem(process, shared(boundary))
        self.horizon, self.before, self.end = horizon, before, min(horizon, before)
        check_problem(self.process, self.boundary, self.end)
        self.parts = self.process.parts
        #: Whether it is a base alone, over a boundary that never rises.
        self.is_plain = self.parts.is_bare and not self.boundary.rises
        #: No passage comes later. A `Curve` need not work at later times.
        self.latest = self._latest()
        rounds = isinstance(self.boundary, Curve) or not self.is_plain
        #: The absolute error of a level.
        self.level_noise = 1e-13 * self.boundary.start * rounds

    def _latest(self) -> float:
        """The end, or a time with P(τ > t) < e⁻⁹⁹ by Chernoff's bound exp(u·b(t) − t·ψ(u))."""
        boundary, slope = self.boundary, self.boundary.last_slope
        if boundary.rises and self.end < math.inf:
            return self.end * (1 + 1e-4)
        top = boundary.less_drift(slope).highest()
        u = (np.geomspace(1e-15, 1, 60) if slope else np.ones(1)) / top
        lead = np.maximum(self.process.laplace_exponent(u) - u * slope, 1e-290)
        return float(((99 + u * top) / lead).min())

    @cached_property
    def log_last_level(self) -> float:
        """log b at the horizon."""
        at = self.boundary.settled(np.array([min(self.horizon, self.latest)]))
        return float(self.boundary.log_levels_at(at)[0])

    def height_noise(self, levels: Floats) -> Floats:
        """How far the rounding of a sum of added jumps may move a gap or an overshoot."""
        return 64 * EPSILON * np.maximum(levels, self.boundary.start)

    @property
    def log_floor(self) -> float:
        """Heights below this are one atom at 0 to the tests, for a path of added jumps alone."""
        return -math.inf if self.parts.base is not None else math.log(1e-10 * self.boundary.start)

    def log_noise(self, logs: Floats) -> Floats:
        """How far such rounding may move the logarithm of a height above the floor."""
        if self.parts.base is not None:
            return np.zeros_like(logs)
        return self.level_noise * exp(-np.maximum(logs, self.log_floor))


def shared(boundary: Boundary | float) -> Boundary | float:
    """The boundary of all the events. A level for each will do only if they are equal."""
    if not isinstance(boundary, EachLevel):
        return boundary
    if not (boundary.levels == boundary.start).all():
        raise ValueError(
            f"the events must share one boundary, got {boundary!r}; check those of one level at a "
            "time, as in check(events[levels == 2.0])"
        )
    return boundary.start
