"""Laws given the time of the passage."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from .. import _limits
from .._numerics.arrays import TINY, Floats, exp, log, log_add
from .general_jumps import jumps_of, too_rare
from .jumps import Jumps
from .marginals import undershoot_etas
from .quadrature import Accuracy
from .times import Times


class GivenTime:
    """Ratios of densities at one time. They stay accurate where the densities underflow."""

    def __init__(self, times: Times, accuracy: Accuracy, horizon: float = math.inf) -> None:
        self.process, self.accuracy = times.process, accuracy
        self.times, self.horizon, self.kind = times, horizon, jumps_of(times.process)

    def creep_probability(self, t: ArrayLike) -> Floats:
        """P(creep | τ = t)."""
        t = self._by_horizon(t)
        log_level, result = self.times.boundary.log_levels_at(t), np.ones(t.shape)
        live = (log_level > -np.inf) & ~np.isin(t, self.times.outline.step_times)
        t, log_level = t[live], log_level[live]
        log_odds = self.kind.log_creep_odds(self.process, t, log_level, self.accuracy)
        result[live] = expit(log_odds + self.times.boundary.log_falls_at(t) - log_level)
        return result[()]

    def joint_pdf(self, t: ArrayLike, u: ArrayLike) -> Floats:
        """g_t(u)·ν̄(b(t) − u)."""
        t, u = np.broadcast_arrays(
            _limits.FINITE.check_all("t", t), _limits.NUMBER.check_all("u", u)
        )
        by = np.clip(t, 0.0, self.horizon)
        u, gap = self._parts(u, by)
        result, inside = np.zeros(t.shape), (t > 0) & (t == by) & (u > 0) & (gap > 0)
        log_u = np.log(u[inside])
        log_g = self.process.log_x_pdf(t[inside], log_u) - log_u
        result[inside] = exp(log_g + self.process.log_levy_tail(np.log(gap[inside])))
        return result[()]

    def undershoot_pdf(self, u: ArrayLike, t: ArrayLike) -> Floats:
        """The density of the undershoot given a jump at t."""
        u, t = np.broadcast_arrays(_limits.NUMBER.check_all("u", u), self._times(t))
        u, gap = self._parts(u, t)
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
            etas = undershoot_etas(self.times, log_u.flat[batch], jumps.t)
            masses = jumps.by_gap(np.column_stack([etas, np.full(etas.size, np.inf)]), small=False)
            result[batch] = masses[:, 0] / masses[:, 1]
        return result.reshape(t.shape)[()]

    def undershoot_odds(self, t: Floats, log_undershoot: Floats, log_gap: Floats) -> Floats:
        """The log-odds of a lower undershoot than each, given a jump at t over undershoot + gap.

        Either tail keeps its relative accuracy, also where the undershoot rounds to the level.
        A time too late for any passage gives −inf. The undershoot is the base's, with no drift.
        """
        log_level, result = log_add(log_undershoot, log_gap), np.full(t.size, -np.inf)
        live = np.flatnonzero(self.kind.resolves(self.process, t, log_level))
        for begin in range(0, live.size, 2048):
            lanes = live[begin : begin + 2048]
            jumps = self.kind(self.process, t[lanes], log_level[lanes], self.accuracy)
            etas = (log_undershoot - log_gap)[lanes, None]
            lower, higher = (jumps.by_gap(etas, small)[:, 0] for small in (False, True))
            result[lanes] = log(lower) - log(np.maximum(higher, TINY))
        return result

    def _parts(self, u: Floats, t: Floats) -> tuple[Floats, Floats]:
        """The base's share of an undershoot at t, and the gap."""
        return np.asarray(u - self.times.drift * t), self.times.original.levels_at(t) - u

    def _by_horizon(self, t: ArrayLike) -> Floats:
        t = _limits.POSITIVE.check_all("t", t)
        allowed = f"at most the horizon, {self.horizon:g}"
        return _limits.Range(0.0, self.horizon, allowed).check_all("t", t)

    def _times(self, t: ArrayLike) -> Floats:
        t = self._by_horizon(t)
        late = ~self.kind.resolves(self.process, t, self.times.boundary.log_levels_at(t))
        if late.any():
            raise too_rare(float(t[late][0]))
        return t

    def _jumps(self, t: Floats) -> Jumps[Any]:
        return self.kind(self.process, t, self.times.boundary.log_levels_at(t), self.accuracy)
