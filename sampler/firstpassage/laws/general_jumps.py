"""The jumps of any base, from its density and its Lévy measure."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .._numerics.arrays import Flags, Floats, Indices, exp, log, log_add
from .._numerics.table import Table
from .._process import TemperedStable
from .._process.base import Base
from .jumps import Jumps
from .quadrature import Accuracy, AccuracyError
from .stable_jumps import StableJumps

# Cuts in η: about the integrand's peak, and where an undershoot is a small share of the level.
_AROUND = np.array([-3.5, -2.0, -0.5, 2.0, 7.0])
_LOW = np.array([-9.0, -4.0])
# Beyond this, the rounding of a log-density shows in the ratio of two densities.
_DEEPEST = 1e7


def jumps_of(process: Base) -> type[Jumps[Any]]:
    """The kind of `Jumps` that serves a base best."""
    return StableJumps if isinstance(process, TemperedStable) else GeneralJumps


class GeneralJumps(Jumps[Base]):
    """Every term is a logarithm until the largest has been taken out."""

    def __init__(self, process: Base, t: Floats, log_level: Floats, accuracy: Accuracy) -> None:
        self.process, self.t, self.log_level = process, t, log_level
        self.log_q, self.taper = float(log(process.tempering)), _log_taper(process)
        top, tempering = process.log_x_pdf(t, log_level), exp(self.log_q + log_level)
        slope = (top - process.log_x_pdf(t, log_level - 1e-4)) / 1e-4
        # Beyond these ends, ν̄(gap) or else g_t(u) no longer changes by a noticeable share.
        margin = 2 - math.log(accuracy.relative)
        self.first = -np.log1p(tempering) - margin
        self.last = np.log1p(tempering + np.abs(slope)) + margin
        peak = np.log1p(np.maximum(slope + tempering, 0.0))[:, None]
        inner = self._clip(np.column_stack([peak + _AROUND, np.tile(_LOW, (t.size, 1))]))
        self.cuts = np.column_stack([self.first, inner, self.last])

        heights = self._log_integrand(self.cuts, np.arange(t.size))[0]
        log_lowest = self._log_lowest(self.first[:, None])
        self.log_factor = np.column_stack([heights, log_lowest]).max(axis=1)
        self.height = (top - self.log_factor)[:, None]
        self._all_lowest = exp(log_lowest - self.log_factor[:, None])
        super().__init__(process, t, log_level, accuracy)

    @staticmethod
    def resolves(process: Base, t: Floats, log_level: Floats) -> Flags:
        live = np.asarray(log_level > -np.inf)
        live[live] = process.log_x_pdf(t[live], log_level[live]) > -_DEEPEST
        return live

    @classmethod
    def log_creep_odds(
        cls, process: Base, t: Floats, log_level: Floats, accuracy: Accuracy
    ) -> Floats:
        if not (near := cls.resolves(process, t, log_level)).all():
            raise too_rare(float(t[~near][0]))
        jumps = cls(process, t, log_level, accuracy)
        return jumps.height[:, 0] - np.log(jumps.total())

    def integrand(self, eta: Floats, lanes: Indices) -> tuple[Floats, Floats, Floats]:
        logs, log_gap, log_taper = self._log_integrand(eta, lanes)
        return exp(logs - self.log_factor[lanes, None]), log_gap, log_taper

    def _log_integrand(self, eta: Floats, lanes: Indices) -> tuple[Floats, Floats, Floats]:
        log_level, drop = self.log_level[lanes, None], log_add(0.0, -eta)
        log_gap, t = -eta - drop, np.broadcast_to(self.t[lanes, None], eta.shape)
        log_taper = self.taper(log_level + log_gap)
        log_tail = log_taper - exp(self.log_q + log_level + log_gap)
        return self.process.log_x_pdf(t, log_level - drop) + log_tail + log_gap, log_gap, log_taper

    def _overshoots(
        self, log_gap: Floats, log_taper: Floats, sizes: Floats, lanes: Indices, part: str
    ) -> Floats:
        log_level = self.log_level[lanes, None, None]
        at, sizes = log_gap + log_level, sizes + log_level
        growth = log_add(0.0, sizes - at)
        if part == "density":
            log_tail = log_taper - exp(self.log_q + at)
            return exp(self.process.log_levy_density(at + growth) + sizes - log_tail)
        moved = self.taper(at + growth)
        log_ratio = moved - log_taper - exp(self.log_q + sizes)
        if part == "above":
            return exp(log_ratio)
        # For a tiny overshoot the difference of two table values is noise; use the hazard.
        tiny = growth < 1e-4
        middle = (at + growth / 2)[tiny]
        log_tail = ((log_taper + moved) / 2)[tiny] - exp(self.log_q + middle)
        log_hazard = self.process.log_levy_density(middle) - log_tail
        log_ratio[tiny] = -exp(log_hazard + np.broadcast_to(sizes, tiny.shape)[tiny])
        return -np.expm1(log_ratio)

    def _slivers(self, log_gap: Floats) -> Floats:
        # By parts, ∫ν̄ = y·ν̄(y) + ∫ x·ν(x) dx, and x·ν(x) is a power of x so close to 0.
        at = np.maximum(log_gap, -1e15)
        return self._strip(at, at) + self._thin_strip(2 * at, at) / (1 - self.process.index)

    def _strip(self, log_width: Floats, log_at: Floats) -> Floats:
        return exp(self.height + log_width + self._log_tail(log_at + self.log_level[:, None]))

    def _thin_strip(self, log_width: Floats, log_at: Floats) -> Floats:
        log_level = self.log_level[:, None]
        log_density = self.process.log_levy_density(log_at + log_level) + log_level
        return exp(self.height + log_width + log_density)

    def _lowest(self, etas: Floats) -> Floats:
        result = np.where(etas == -np.inf, 0.0, self._all_lowest)
        if (lower := (etas > -np.inf) & (etas < self.first[:, None])).any():
            lanes = np.nonzero(lower)[0]
            logs = self._log_lowest(etas[lower][:, None], lanes)[:, 0]
            result[lower] = exp(logs - self.log_factor[lanes])
        return result

    def _log_lowest(self, etas: Floats, lanes: Indices | slice = slice(None)) -> Floats:
        """log(P(S_t ≤ u)·ν̄(b)), for one η in each row."""
        log_level = self.log_level[lanes]
        below = self.process.log_tails(self.t[lanes], log_level - log_add(0.0, -etas[:, 0]))[0]
        return (below + self._log_tail(log_level))[:, None]

    def _log_tail(self, log_x: Floats) -> Floats:
        return self.taper(log_x) - exp(self.log_q + log_x)


def too_rare(t: float) -> AccuracyError:
    """The refusal to condition on a time that does not resolve."""
    return AccuracyError(
        f"t = {t:g} is too late, or too early, to condition on: a passage then is rarer than "
        f"exp(-{_DEEPEST:g})"
    )


@lru_cache(maxsize=64)
def _log_taper(process: Base) -> Callable[[Floats], Floats]:
    """log ν̄(x) + qx as a function of log x. A table is many times faster than ν̄ itself."""
    q = process.tempering
    shift = math.log(q) if q else 0.0

    def compute(log_z: Floats) -> Floats:
        return process.log_levy_tail(log_z - shift) + exp(log_z) * bool(q)

    # Further up, qx would drown the sum in its rounding.
    table = Table(compute, -1e15, 13.0, (-process.index, -process.index - bool(q)))
    return lambda log_x: table(log_x + shift)
