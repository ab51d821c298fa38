"""Laws given the time of the passage."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from .. import _limits
from .._numerics.arrays import TINY, Floats, exp, log, log_add
from .._process import density as _density
from .._process.levy import log_tail
from .jumps import Jumps, logit
from .quadrature import Accuracy, AccuracyError
from .times import Times


class GivenTime:
    """Ratios of densities at one time. They stay accurate where the densities underflow."""

    def __init__(self, times: Times, accuracy: Accuracy) -> None:
        self.process, self.boundary, self.accuracy = times.process, times.boundary, accuracy
        self.times = times

    def creep_probability(self, t: ArrayLike) -> Floats:
        """P(creep | τ = t)."""
        t, alpha = _limits.POSITIVE.check_all("t", t), self.process.alpha
        log_level, result = self.boundary.log_levels_at(t), np.ones(t.shape)
        live = (log_level > -np.inf) & ~np.isin(t, self.times.outline.step_times)
        t, log_level = t[live], log_level[live]
        # These are the stable odds. Deep in the left tail, tempering does not change them.
        log_odds = np.log(alpha * t) + self.boundary.log_falls_at(t) - log_level
        near = Jumps.resolves(self.process, t, log_level)
        jumps = Jumps(self.process, t[near], log_level[near], self.accuracy)
        log_odds[near] += jumps.log_stable_total() - np.log(jumps.total())
        result[live] = expit(log_odds)
        return result[()]

    def joint_pdf(self, t: ArrayLike, u: ArrayLike) -> Floats:
        """g_t(u)·ν̄(b(t) − u)."""
        t, u = np.broadcast_arrays(
            _limits.FINITE.check_all("t", t), _limits.NUMBER.check_all("u", u)
        )
        gap = self.boundary.levels_at(np.maximum(t, 0.0)) - u
        result, inside = np.zeros(t.shape), (t > 0) & (u > 0) & (gap > 0)
        process, log_u = self.process, np.log(u[inside])
        log_scale = math.log(process.theta) + np.log(t[inside])
        log_g = _density.log_x_pdf(process.alpha, process.q, log_scale, log_u) - log_u
        result[inside] = exp(log_g + log_tail(process, np.log(gap[inside])))
        return result[()]

    def undershoot_pdf(self, u: ArrayLike, t: ArrayLike) -> Floats:
        """The density of the undershoot given a jump at t."""
        u, t = np.broadcast_arrays(_limits.NUMBER.check_all("u", u), self._times(t))
        gap = self.boundary.levels_at(t) - u
        result, inside = np.zeros(t.shape), (u > 0) & (gap > 0)
        times, lanes = np.unique(t[inside], return_inverse=True)
        jumps, u, gap = self._jumps(times), u[inside], gap[inside]
        in_eta = jumps.integrand(np.log(u / gap)[:, None], lanes)[0][:, 0]
        result[inside] = in_eta * (1 / u + 1 / gap) / jumps.total()[lanes]
        return result[()]

    def undershoot_cdf(self, log_u: Floats, t: ArrayLike) -> Floats:
        """P(S(τ−) ≤ u | a jump at t)."""
        log_u, t = np.broadcast_arrays(log_u, self._times(t))
        result = np.empty(t.size)
        for begin in range(0, t.size, 4096):
            batch = slice(begin, begin + 4096)
            jumps = self._jumps(t.flat[batch])
            etas = logit(log_u.flat[batch] - jumps.log_level)
            masses = jumps.by_gap(np.column_stack([etas, np.full(etas.size, np.inf)]), small=False)
            result[batch] = masses[:, 0] / masses[:, 1]
        return result.reshape(t.shape)[()]

    def undershoot_odds(self, t: Floats, log_undershoot: Floats, log_gap: Floats) -> Floats:
        """The log-odds of a lower undershoot than each, given a jump at t over undershoot + gap.

        Either tail keeps its relative accuracy, also where the undershoot rounds to the level.
        A time too late for any passage gives −inf.
        """
        log_level, result = log_add(log_undershoot, log_gap), np.full(t.size, -np.inf)
        live = np.flatnonzero(Jumps.resolves(self.process, t, log_level))
        for begin in range(0, live.size, 2048):
            lanes = live[begin : begin + 2048]
            jumps = Jumps(self.process, t[lanes], log_level[lanes], self.accuracy)
            etas = (log_undershoot - log_gap)[lanes, None]
            lower, higher = (jumps.by_gap(etas, small)[:, 0] for small in (False, True))
            result[lanes] = log(lower) - log(np.maximum(higher, TINY))
        return result

    def _times(self, t: ArrayLike) -> Floats:
        t = _limits.POSITIVE.check_all("t", t)
        late = ~Jumps.resolves(self.process, t, self.boundary.log_levels_at(t))
        if late.any():
            raise AccuracyError(
                f"t = {t[late][0]:g} is too late to condition on: log P(τ > t) is below -1e80"
            )
        return t

    def _jumps(self, t: Floats) -> Jumps:
        return Jumps(self.process, t, self.boundary.log_levels_at(t), self.accuracy)
