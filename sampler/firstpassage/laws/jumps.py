"""Passage by a jump at a given time: integrals of g_t(u)·ν̄(b(t) − u) over the undershoot u.

The variable is η = log(u/gap), which opens up both ends. For α near 1 most of the mass has gaps
far below an ulp of the level. There g_t is constant, and that part is done in closed form.
"""

import math

import numpy as np

from .._numerics.arrays import Flags, Floats, Indices, exp, log, log_add, log_one_minus_exp
from .._numerics.zolotarev import log_rho_at_zero
from .._process import TemperedStable
from .._process import density as _density
from .._process.levy import log_taper
from .quadrature import Accuracy, Panels, integrate

# Where the integrand changes character: values of log(w₀(u) − w₀(b)), and of η itself.
_RISES = np.array([6.7, 3.0, 1.0, -1.5, -6.0, -30.0, -150.0])
_SPLITS = np.array([-5.0, 0.0, 5.0, 12.0])


class Jumps:
    """The jumps across the levels e^log_level at the times t.

    Lengths are in units of the level. Every result is to be multiplied by e^log_factor to give a
    density in time; ratios of results stay meaningful where that factor underflows.
    """

    def __init__(
        self, process: TemperedStable, t: Floats, log_level: Floats, accuracy: Accuracy
    ) -> None:
        self.alpha = alpha = process.alpha
        self.accuracy, self.log_level = accuracy, log_level
        log_scale = math.log(process.theta) + np.log(t)
        self.log_factor = (
            math.log(process.theta)
            - math.lgamma(1 - alpha)
            - alpha * log_level
            - _density.chernoff(alpha, process.q, log_scale, log_level)[0]
        )
        # The accuracy's floor is for t times the density.
        log_floors = math.log(accuracy.floor) - np.log(t) - self.log_factor
        self.floors = exp(np.clip(log_floors, -680.0, 600.0 if accuracy.floor > 1e-200 else -680.0))
        self.depth = _density.depth_of(alpha, log_scale, log_level)
        self.log_q = log(process.q) + log_level
        self.kernel, self.taper = _density.log_kernel(alpha), log_taper(alpha)

        # A gap under e^(−last) changes neither g_t nor e^(−q·gap) by a noticeable share.
        log_r = math.log(alpha / (1 - alpha))
        steepness = log_add(log_r + log_add(0.0, self.depth), log_add(0.0, self.log_q))
        self.last = steepness + 2 - math.log(accuracy.relative)
        rises = log_add(0.0, _RISES - self.depth[:, None]) / math.exp(log_r)
        cuts = np.column_stack([logit(-rises), np.tile(_SPLITS, (t.size, 1)), self.last])
        self.first = np.minimum(cuts[:, 0], self.last)
        self.cuts = self._clip(cuts)

    @staticmethod
    def resolves(process: TemperedStable, t: Floats, log_level: Floats) -> Flags:
        """Where the level is not so deep in the left tail that every passage is long over."""
        log_scale = math.log(process.theta) + np.log(t)
        return _density.depth_of(process.alpha, log_scale, log_level) < 200

    def total(self) -> Floats:
        """All jumps."""
        return self.by_gap(np.full((self.depth.size, 1), -np.inf), small=True)[:, 0]

    def log_stable_total(self) -> Floats:
        """The logarithm of what `total` is without tempering: g_t(b)·b/(αt), in its units."""
        alpha = self.alpha
        log_reach = (1 - alpha) * self.depth - log_rho_at_zero(alpha)
        return self.kernel(self.depth) + math.lgamma(1 - alpha) - math.log(alpha) - log_reach

    def by_gap(self, etas: Floats, small: bool) -> Floats:
        """The jumps with η above each of a row of thresholds if ``small``, and else below it."""
        size, count = etas.shape
        cuts = np.column_stack([self._clip(etas), self.cuts])
        order = np.argsort(cuts, axis=1, kind="stable")
        bins = (order < count).cumsum(axis=1)[:, :-1] + (count + 1) * np.arange(size)[:, None]
        panels = Panels.between(np.take_along_axis(cuts, order, axis=1), bins)
        masses = integrate(
            lambda eta, owner: self.integrand(eta, owner // (count + 1))[0],
            panels,
            size * (count + 1),
            self.accuracy,
            floors=np.repeat(self.floors / (count + 1), count + 1),
        ).reshape(size, count + 1)

        rank = np.argsort(np.argsort(etas, axis=1, kind="stable"), axis=1)
        last = self.last[:, None]
        within = self._slivers(np.minimum(-etas, -last))
        if small:
            return np.take_along_axis(masses[:, :0:-1].cumsum(axis=1)[:, ::-1], rank, 1) + within
        return np.take_along_axis(masses.cumsum(axis=1), rank, 1) + (self._slivers(-last) - within)

    def by_overshoot(self, log_overshoots: Floats, part: str) -> Floats:
        """The jumps with an overshoot ``"above"`` or ``"below"`` each size, or the ``"density"``.

        The density is that of the logarithm.
        """
        alpha, sizes = self.alpha, log_overshoots - self.log_level[:, None]
        tempering = exp(self.log_q[:, None] + sizes)

        def integrand(eta: Floats, lanes: Indices) -> Floats:
            weight, log_gap, log_taper = (x[..., None] for x in self.integrand(eta, lanes))
            lead = sizes[lanes, None] - log_gap
            growth = log_add(0.0, lead)
            log_ratio = -alpha * growth - tempering[lanes, None] - log_taper
            if part == "density":
                return weight * alpha * exp(log_ratio + lead - growth)
            moved = self.taper(self.log_q[lanes, None, None] + log_gap + growth)
            if part == "above":
                return weight * exp(log_ratio + moved)
            # For a tiny overshoot the difference of two table values is noise; use the hazard.
            hazard = alpha * growth * exp(-0.5 * (log_taper + moved))
            return weight * -np.expm1(np.where(growth < 1e-4, -hazard, log_ratio + moved))

        panels = Panels.between(np.sort(self.cuts, axis=1))
        size, count = sizes.shape
        wide = integrate(integrand, panels, size, self.accuracy, columns=count, floors=self.floors)
        return wide + self._sliver_overshoots(sizes, part)

    def integrand(self, eta: Floats, lanes: Indices) -> tuple[Floats, Floats, Floats]:
        """The integrand in η, the log-gap, and log T(q·gap)."""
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

    def _slivers(self, log_gap: Floats) -> Floats:
        """The jumps with a gap under each of a row of tiny sizes: g_t(b)·∫ν̄."""
        alpha, d = self.alpha, 1 - self.alpha
        log_lost = np.minimum(alpha * (self.log_q[:, None] + log_gap) + math.lgamma(1 + d), 0.0)
        return exp(self.kernel(self.depth)[:, None] + d * log_gap) * -np.expm1(log_lost) / d

    def _sliver_overshoots(self, sizes: Floats, part: str) -> Floats:
        """`by_overshoot` for the gaps under ε = e^(−last)."""
        alpha, log_q, edge = self.alpha, self.log_q[:, None], -self.last[:, None]
        height = self.kernel(self.depth)[:, None]

        def strip(log_width: Floats, log_at: Floats) -> Floats:
            """g_t(b)·width·ν̄(at)."""
            log_tail = -alpha * log_at - exp(log_q + log_at) + self.taper(log_q + log_at)
            return exp(height + log_width + log_tail)

        large, close = sizes > edge + 9, np.minimum(sizes, edge + 9)
        if part == "density":
            at = np.maximum(log_add(sizes, edge - math.log(2)), edge)
            thin = alpha * exp(height + edge + sizes - (1 + alpha) * at - exp(log_q + at))
            return np.where(large, thin, strip(close, close) - strip(close, log_add(close, edge)))
        beyond = self._slivers(log_add(close, edge)) - self._slivers(close)
        above = np.where(large, strip(edge, log_add(sizes, edge - math.log(2))), beyond)
        if part == "above":
            return above
        tiny = self._slivers(close) - strip(close, edge)
        return np.where(sizes < edge - 15, tiny, self._slivers(edge) - above)

    def _clip(self, etas: Floats) -> Floats:
        return np.clip(etas, self.first[:, None], self.last[:, None])


def logit(log_share: Floats) -> Floats:
    """log(p/(1 − p)) from log p; inf for p ≥ 1."""
    return log_share - log_one_minus_exp(np.minimum(log_share, 0.0))
