"""Tests of how the fields depend on each other.

Each puts an event through its own conditional distribution function. The results are uniform,
and independent of what was conditioned on.
"""

import math
from functools import cached_property

import numpy as np
from scipy.special import expit

from .._numerics.arrays import Floats, Indices, log, log_one_minus_exp
from .._process import density as _density
from .._process.levy import log_tail_ratio, log_taper
from . import statistics
from .report import Ranks
from .sample import Sample, some
from .statistics import FEWEST, Result, TooFewError
from .target import Target

# The undershoot's law takes a quadrature for each event, and the jump's only a table.
_MOST_UNDERSHOOTS, _MOST_JUMPS, _SUSPECTS = 30_000, 200_000, 32


class Joint:
    """The tests of dependence among the jumps of one sample."""

    def __init__(self, sample: Sample, law: Target) -> None:
        self.jumps, self.law = sample.take(sample.jumped), law
        self.chosen = some(self.jumps.size, _MOST_UNDERSHOOTS)
        #: Set once the undershoot's law has been computed.
        self.ranks: Ranks | None = None

    def undershoot_given_time(self) -> Result:
        result = statistics.uniform(self._undershoots)
        if self.chosen.size == self.jumps.size:
            return result
        suspects = statistics.outlier(self._undershoot_odds(self._suspects()), self.jumps.size)
        return statistics.backed(result, suspects)

    def undershoot_against_time(self) -> Result:
        time, uniforms = self.jumps.time[self.chosen], expit(self._undershoots)
        result = statistics.independent(uniforms, time)
        self.ranks = Ranks((np.argsort(np.argsort(time)) + 0.5) / time.size, uniforms)
        return result

    def jump_given_gap(self) -> Result:
        s, odds = self.jumps, self._jump_odds()
        result, lanes = statistics.uniform(odds), some(s.size, _MOST_JUMPS)
        pasts = (s.time, s.log_gap) if s.size >= FEWEST else ()
        others = [statistics.independent(expit(odds[lanes]), past[lanes]) for past in pasts]
        return statistics.backed(result, *others)

    @cached_property
    def _undershoots(self) -> Floats:
        return self._undershoot_odds(self.chosen)

    def _undershoot_odds(self, lanes: Indices) -> Floats:
        s = self.jumps.take(lanes)
        # Far outside any boundary's range the integrand is of no use, and the event has failed.
        t, log_undershoot = np.minimum(s.time, self.law.latest), np.clip(s.log_undershoot, -1e9, 50)
        return self.law.undershoot_odds(t, log_undershoot, np.clip(s.log_gap, -1e9, 50))

    def _suspects(self) -> Indices:
        """The events whose undershoot is hardest to reach by their time, and the extreme gaps."""
        s, process = self.jumps, self.law.process
        log_scale = math.log(process.theta) + np.log(s.time)
        density = _density.log_x_pdf(process.alpha, process.q, log_scale, s.log_undershoot)
        scores = (density, s.log_gap, -s.log_gap)
        return np.concatenate([np.argpartition(x, _SUSPECTS)[:_SUSPECTS] for x in scores])

    def _jump_odds(self) -> Floats:
        """The log-odds of a smaller jump. A larger one has the chance ν̄(jump)/ν̄(gap)."""
        s, process = self.jumps, self.law.process
        log_gap, log_overshoot = (np.clip(x, -1e12, 1e12) for x in (s.log_gap, s.log_overshoot))
        larger = np.minimum(log_tail_ratio(process, log_gap, log_overshoot), 0.0)
        # For a tiny overshoot that ratio is noise around 1, and the hazard gives its complement.
        taper = log_taper(process.alpha)(log_gap + log(process.q))
        hazard = math.log(process.alpha) + log_overshoot - log_gap - taper
        tiny = (hazard < -12) & (log_overshoot - log_gap < -8)
        return np.where(tiny, hazard, log_one_minus_exp(np.minimum(larger, -1e-12))) - larger


def creeping_given_time(sample: Sample, law: Target) -> Result:
    """The share that creeps within each of some stretches of time."""
    time, crept = sample.time[~sample.censored], sample.crept[~sample.censored]
    if time.size < FEWEST:
        raise TooFewError(time.size)
    ordered = np.sort(time)
    edges = np.unique(np.quantile(ordered, np.arange(1, 8) / 8, method="lower"))
    # An edge must not part events that rounding may have swapped.
    hair = 100 * sample.grain
    edges = np.minimum(edges * (1 + 2 * hair), law.latest)
    crowded = np.subtract(*np.searchsorted(ordered, np.outer([1 + hair, 1 - hair], edges))) > 0
    edges = np.append(edges[~crowded & (edges < law.end)], law.end)
    stretch = np.searchsorted(edges[:-1], time)
    sizes, counts = (np.bincount(x, minlength=edges.size) for x in (stretch, stretch[crept]))
    creeping = np.diff(law.creep_cdf(edges), prepend=0.0)
    passing = np.maximum(np.diff(law.time_cdf(edges), prepend=0.0), 1e-300)
    noise = 2 * (law.tolerance * law.creeping + law.creep_noise)
    bounds = (creeping - noise) / passing, (creeping + noise) / passing
    worst, p_value = statistics.binomial(counts, sizes, *bounds)
    share, exact = counts[worst] / max(sizes[worst], 1), min(creeping[worst] / passing[worst], 1)
    return Result(f"at worst {share:.2%}, exactly {exact:.2%}", p_value)
