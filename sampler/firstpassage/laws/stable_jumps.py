"""The jumps of a tempered stable process, whose density depends on α and one depth."""

import math

import numpy as np

from .._numerics.arrays import Flags, Floats, Indices, exp, log, log_add
from .._numerics.zolotarev import log_rho_at_zero
from .._process import TemperedStable
from .._process import density as _density
from .._process.levy import log_taper
from .jumps import Jumps, logit
from .quadrature import Accuracy

# Where the integrand changes character: values of log(w₀(u) − w₀(b)), and of η itself.
_RISES = np.array([6.7, 3.0, 1.0, -1.5, -6.0, -30.0, -150.0])
_SPLITS = np.array([-5.0, 0.0, 5.0, 12.0])


class StableJumps(Jumps[TemperedStable]):
    """Chernoff's exponent is taken out by hand, so nothing cancels at any α or q."""

    def __init__(
        self, process: TemperedStable, t: Floats, log_level: Floats, accuracy: Accuracy
    ) -> None:
        self.alpha = alpha = process.alpha
        log_scale = math.log(process.theta) + np.log(t)
        self.log_factor = (
            math.log(process.theta)
            - math.lgamma(1 - alpha)
            - alpha * log_level
            - _density.chernoff(alpha, process.q, log_scale, log_level)[0]
        )
        self.depth = _density.depth_of(alpha, log_scale, log_level)
        self.log_q = log(process.q) + log_level
        self.kernel, self.taper = _density.log_kernel(alpha), log_taper(alpha)
        self.height = self.kernel(self.depth)[:, None]

        # A gap under e^(−last) changes neither g_t nor e^(−q·gap) by a noticeable share.
        log_r = math.log(alpha / (1 - alpha))
        steepness = log_add(log_r + log_add(0.0, self.depth), log_add(0.0, self.log_q))
        self.last = steepness + 2 - math.log(accuracy.relative)
        rises = log_add(0.0, _RISES - self.depth[:, None]) / math.exp(log_r)
        cuts = np.column_stack([logit(-rises), np.tile(_SPLITS, (t.size, 1)), self.last])
        self.first = np.minimum(cuts[:, 0], self.last)
        self.cuts = self._clip(cuts)
        super().__init__(process, t, log_level, accuracy)

    @staticmethod
    def resolves(process: TemperedStable, t: Floats, log_level: Floats) -> Flags:
        log_scale = math.log(process.theta) + np.log(t)
        return _density.depth_of(process.alpha, log_scale, log_level) < 200

    @classmethod
    def log_creep_odds(
        cls, process: TemperedStable, t: Floats, log_level: Floats, accuracy: Accuracy
    ) -> Floats:
        # These are the stable odds. Deep in the left tail, tempering does not change them.
        alpha, near = process.alpha, cls.resolves(process, t, log_level)
        log_odds, jumps = np.log(alpha * t), cls(process, t[near], log_level[near], accuracy)
        # Without tempering the total is g_t(b)·b/(αt), which is this in its units.
        log_reach = (1 - alpha) * jumps.depth - log_rho_at_zero(alpha)
        log_stable = jumps.height[:, 0] + math.lgamma(1 - alpha) - math.log(alpha) - log_reach
        log_odds[near] += log_stable - np.log(jumps.total())
        return log_odds

    def integrand(self, eta: Floats, lanes: Indices) -> tuple[Floats, Floats, Floats]:
        alpha = self.alpha
        drop = log_add(0.0, -eta)
        log_gap, rise = -eta - drop, drop * (alpha / (1 - alpha))
        depth = self.depth[lanes, None] + rise
        log_taper = self.taper(self.log_q[lanes, None] + log_gap)
        decay = exp(depth) * np.expm1(-rise)
        return (
            exp(self.kernel(depth) + decay + (1 - alpha) * log_gap + log_taper),
            log_gap,
            log_taper,
        )

    def _overshoots(
        self, log_gap: Floats, log_taper: Floats, sizes: Floats, lanes: Indices, part: str
    ) -> Floats:
        alpha, log_q, lead = self.alpha, self.log_q[lanes, None, None], sizes - log_gap
        growth = log_add(0.0, lead)
        log_ratio = -alpha * growth - exp(log_q + sizes) - log_taper
        if part == "density":
            return alpha * exp(log_ratio + lead - growth)
        moved = self.taper(log_q + log_gap + growth)
        if part == "above":
            return exp(log_ratio + moved)
        # For a tiny overshoot the difference of two table values is noise; use the hazard.
        hazard = alpha * growth * exp(-0.5 * (log_taper + moved))
        return -np.expm1(np.where(growth < 1e-4, -hazard, log_ratio + moved))

    def _slivers(self, log_gap: Floats) -> Floats:
        alpha, d = self.alpha, 1 - self.alpha
        log_lost = np.minimum(alpha * (self.log_q[:, None] + log_gap) + math.lgamma(1 + d), 0.0)
        return exp(self.height + d * log_gap) * -np.expm1(log_lost) / d

    def _strip(self, log_width: Floats, log_at: Floats) -> Floats:
        log_z = self.log_q[:, None] + log_at
        return exp(self.height + log_width - self.alpha * log_at - exp(log_z) + self.taper(log_z))

    def _thin_strip(self, log_width: Floats, log_at: Floats) -> Floats:
        alpha, tempering = self.alpha, exp(self.log_q[:, None] + log_at)
        return alpha * exp(self.height + log_width - (1 + alpha) * log_at - tempering)
