"""The exponential boundary."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _limits
from .._numerics.arrays import EPSILON, Floats, exp, log, log_add, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .base import Boundary, Meeting, Start
from .lowered import Lowered
from .piecewise import Constant

_RATE = _limits.Range(-1e100, 1e100)


@dataclass(frozen=True)
class Exponential(Boundary):
    """The boundary b(t) = start·exp(−rate·t), which rises if rate < 0."""

    start: float
    rate: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", _limits.START.check("the boundary's start", self.start))
        object.__setattr__(self, "rate", _RATE.check("the boundary's rate", self.rate))

    @property
    def is_constant(self) -> bool:
        return self.rate == 0

    @property
    def rises(self) -> bool:
        return self.rate < 0

    @property
    def last_slope(self) -> float:
        return math.inf if self.rises else 0.0

    def less_drift(self, drift: float, until: float = math.inf) -> Boundary:
        if not drift:
            return self
        if self.is_constant:
            return Constant(self.start).less_drift(drift)
        # It turns where its own slope is the drift.
        turn = math.log(drift / -self.rate / self.start) / -self.rate if self.rises else 0.0
        return Lowered(self, drift, [turn] * (0 < turn < math.inf))

    def levels_at(self, t: Floats) -> Floats:
        return np.asarray(self.start * exp(-self._decay(t)))

    def log_levels_at(self, t: Floats) -> Floats:
        return math.log(self.start) - self._decay(t)

    def slopes_at(self, t: Floats) -> Floats:
        return np.asarray(-self.rate * self.levels_at(t))

    def log_falls_at(self, t: Floats) -> Floats:
        return log(max(self.rate, 0.0)) + self.log_levels_at(t)

    def _decay(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.rate * t if self.rate else np.zeros_like(t)

    def meet(
        self,
        alpha: float,
        log_kappa: Floats,
        start: Start | None = None,
        until: Floats | None = None,
    ) -> Meeting:
        # All in logarithms, since for small α the boundary is met long after it underflows.
        # In units of b(T), with height s and room eˣ: log(s + eˣ) + k·e^(αx) = 0.
        if start is None:
            start = Start.origin(log_kappa.size)
        log_top = self.log_levels_at(start.time)
        log_s = np.minimum(start.log_height - log_top, -EPSILON)
        log_reach = log_kappa + alpha * log_top
        x = log_one_minus_exp(log_s)
        log_k = log_reach + log(self.rate)
        if self.rate:
            # rate·t is at most −log s, and at most Lambert's W(αk)/α, which solves s = 0.
            most = np.minimum(-log_s, log_add(0.0, log_k + math.log(alpha)) / alpha)
            x = np.minimum(x, (np.log(most) - log_k) / alpha)
        # The left side is convex and increasing, so Newton's steps from the right are monotone.
        moving = np.ones(x.size, bool)
        for _ in rounds("meeting an exponential", 500):
            log_level, decay = log_add(log_s, x), exp(log_k + alpha * x)
            share = exp(x - log_level)
            step = (log_level + decay) / (share + alpha * decay) * moving
            x -= step
            moving = step > 1e-11 * (1 + np.abs(x))
            if not moving.any():
                break
        elapsed = exp(log_reach + alpha * x)
        log_odds = math.log(alpha) + log_k + (alpha - 1) * x + log_add(log_s, x)
        time = start.time + elapsed
        return Meeting(elapsed, time, self.levels_at(time), log_top + x, log_odds)
