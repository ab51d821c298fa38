"""Tests of how the fields depend on each other.

Each puts an event through its own conditional distribution function. The results are uniform,
and independent of what was conditioned on.
"""

from functools import partial

import numpy as np
from scipy.special import expit, log_expit

from .._numerics.arrays import Floats, Indices, exp, log, log_one_minus_exp
from .._numerics.cached import cached_property
from ..laws import AccuracyError
from . import statistics
from .report import Ranks
from .sample import Sample, dice, some
from .scale import Scale
from .statistics import FEWEST, Result, TooFewError
from .target import Target

# The undershoot's law takes a quadrature for each event.
_MOST_UNDERSHOOTS, _SUSPECTS = 30_000, 32


class Joint:
    """The tests of how the undershoot depends on the time, among the jumps of one sample."""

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

    def undershoot_by_period(self) -> Result:
        """The undershoot and the gap within each quarter of the jumps, which a lattice can give."""
        s, law = self.jumps, self.law
        count = min(s.size // (2 * FEWEST), 4)
        if count < 2:
            raise TooFewError(s.size)
        edges, scale = _edges(s, law, count), Scale.of_heights(s, law)
        periods, results = np.searchsorted(edges[:-1], s.time), []
        laws = [law.until(float(t)) for t in edges]
        masses = np.diff([each.jump_probability() for each in laws], prepend=0.0)

        def below(field: str, k: int, log_x: Floats) -> Floats:
            by = [
                x.jump_cdf(field, np.clip(log_x, -1e12, 1e12)) for x in laws[max(k - 1, 0) : k + 1]
            ]
            return np.asarray((by[1] - by[0] if k else by[0]) / masses[k])

        for k in np.flatnonzero(np.bincount(periods) >= FEWEST).tolist():
            noise = law.error_given(masses[k], terms=4)
            for field in ("undershoot", "gap"):
                logs = scale.ordered(getattr(s, f"log_{field}")[periods == k])
                cdf = scale.below(partial(below, field, k))
                found = statistics.bulk(logs, cdf, scale.blur, noise)
                results.append((found, f"{field} in period {k + 1} of {edges.size}"))
        if len(results) < 4:
            raise AccuracyError("the jumps come at too few different times")
        worst, where = min(results, key=lambda pair: pair[0].p_value)
        p_value = statistics.least([found for found, _ in results]).p_value
        return Result(f"{where}: {worst.detail}", p_value, worst.comparison)

    @cached_property
    def _undershoots(self) -> Floats:
        return self._undershoot_odds(self.chosen)

    def _undershoot_odds(self, lanes: Indices) -> Floats:
        s = self.jumps.take(lanes)
        (log_rise, lost), t = self._rises(s), np.minimum(s.time, self.law.claim.latest)
        # Far outside any boundary's range the integrand is of no use, and the event has failed.
        log_gap = np.clip(s.log_gap, -1e9, 50)
        odds = self.law.undershoot_odds(t, np.clip(log_rise, -1e9, 50), log_gap)
        # Of a rise that is lost beside the drift only a bound is known, so any lower rank will do.
        log_rank = np.log(dice(s.size)[lost]) + np.where(
            log_gap[lost] > log_rise[lost], log_expit(odds[lost]), 0.0
        )
        odds[lost] = log_rank - log_one_minus_exp(log_rank)
        return odds

    def _rises(self, s: Sample) -> tuple[Floats, Indices]:
        """The logarithm of the undershoot less the drift, and where that is only a bound."""
        drift = self.law.claim.parts.drift
        if not drift:
            return s.log_undershoot, np.arange(0)
        drifted = drift * s.time
        least = 100 * (drifted * s.blur(log(drifted)) + drift * s.quantum)
        rise = exp(s.log_undershoot) - drifted
        return log(np.maximum(rise, least)), np.flatnonzero(rise < least)

    def _suspects(self) -> Indices:
        """The events whose undershoot is hardest to reach by their time, and the extreme gaps."""
        s, base = self.jumps, self.law.claim.parts.base
        assert base is not None
        scores = (base.log_x_pdf(s.time, self._rises(s)[0]), s.log_gap, -s.log_gap)
        return np.concatenate([np.argpartition(x, _SUSPECTS)[:_SUSPECTS] for x in scores])


def _edges(sample: Sample, law: Target, count: int) -> Floats:
    """The ends of periods that hold about equally many of the passages."""
    ordered, claim = np.sort(sample.time[~sample.censored]), law.claim
    edges = np.unique(np.quantile(ordered, np.arange(1, count) / count, method="lower"))
    # An edge must not part events that rounding may have swapped.
    hair = 100 * sample.grain + law.blur
    edges = np.minimum(edges * (1 + 2 * hair), claim.latest)
    crowded = np.subtract(*np.searchsorted(ordered, np.outer([1 + hair, 1 - hair], edges))) > 0
    return np.append(edges[~crowded & (edges < claim.end)], claim.end)


def creeping_given_time(sample: Sample, law: Target) -> Result:
    """The share that creeps within each of some stretches of time."""
    time, crept = sample.time[~sample.censored], sample.crept[~sample.censored]
    if time.size < FEWEST:
        raise TooFewError(time.size)
    edges = _edges(sample, law, 8)
    stretch = np.searchsorted(edges[:-1], time)
    sizes, counts = (np.bincount(x, minlength=edges.size) for x in (stretch, stretch[crept]))
    creeping = np.diff(law.exact.creep_cdf(edges), prepend=0.0)
    passing = np.maximum(np.diff(law.exact.time_cdf(edges), prepend=0.0), 1e-300)
    noise, error = 2 * law.creep_noise, 2 * law.error
    bounds = (
        (creeping - noise) / (passing + error),
        (creeping + noise) / np.maximum(passing - error, 1e-300),
    )
    worst, p_value = statistics.binomial(counts, sizes, *bounds)
    share, exact = counts[worst] / max(sizes[worst], 1), min(creeping[worst] / passing[worst], 1)
    return Result(f"at worst {share:.2%}, exactly {exact:.2%}", p_value)
