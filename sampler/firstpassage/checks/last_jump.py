"""The jump that crosses, given the gap. Its law is exact for any process and boundary."""

import math

import numpy as np
from scipy.special import expit

from .._numerics.arrays import Floats, exp, log, log_one_minus_exp
from .._process import Base
from .._process.jump_tail import survival
from . import statistics
from .claim import Claim
from .sample import Sample, dice, some
from .statistics import FEWEST, Result

_MOST = 200_000


def jump_given_gap(sample: Sample, claim: Claim) -> Result:
    """ν̄(jump)/ν̄(gap) is uniform, and independent of the time and the gap."""
    s = sample.take(sample.jumped)
    odds, lanes = _odds(s, claim), some(s.size, _MOST)
    pasts = (s.time, s.log_gap) if s.size >= FEWEST else ()
    others = [statistics.independent(expit(odds[lanes]), past[lanes]) for past in pasts]
    return statistics.backed(statistics.uniform(odds), *others)


def _odds(s: Sample, claim: Claim) -> Floats:
    """The log-odds of a smaller jump: the rate of those between gap and jump, to those beyond."""
    log_gap, log_overshoot = (np.clip(x, -1e12, 1e12) for x in (s.log_gap, s.log_overshoot))
    rates = np.full((2, s.size), -np.inf)
    if (base := claim.parts.base) is not None:
        log_limit = math.log(claim.parts.truncation)
        if log_limit < math.inf:
            log_limit += 2 * float(s.blur(np.array(log_limit)))
        rates = _base_rates(base, log_limit, log_gap, log_overshoot)
    if claim.parts.jump_rate:
        rates = np.logaddexp(rates, _added_rates(s, claim, exp(log_gap), exp(log_overshoot)))
    # With no rate on either side, the jump could not have come.
    return np.where(rates[1] > -np.inf, rates[0] - rates[1], np.inf)


def _base_rates(base: Base, log_limit: float, log_gap: Floats, log_overshoot: Floats) -> Floats:
    """Two rows: the log-rates of the base's jumps between gap and jump, and beyond."""
    log_jump = np.logaddexp(log_gap, log_overshoot)
    at_gap, at_jump = (base.log_levy_tail(np.minimum(x, log_limit)) for x in (log_gap, log_jump))
    between = at_gap + log_one_minus_exp(np.minimum(at_jump - at_gap, -1e-12))
    # For a tiny overshoot that difference is noise, and the density gives it.
    by_density = base.log_levy_density(log_gap) + log_overshoot
    tiny = (by_density - at_gap < -12) & (log_overshoot - log_gap < -8)
    between = np.where(log_gap < log_limit, np.where(tiny, by_density, between), -np.inf)
    if log_limit < math.inf:
        deleted = base.log_levy_tail(np.array([log_limit])) - at_jump
        at_jump = at_jump + log_one_minus_exp(np.minimum(deleted, 0.0))
    return np.nan_to_num([between, at_jump], nan=-np.inf, neginf=-np.inf)


def _added_rates(s: Sample, claim: Claim, gap: Floats, overshoot: Floats) -> Floats:
    """The same for the added jumps. An atom at the jump's size is shared out at random."""
    jump = np.minimum(gap + overshoot, 1e300)
    noise = claim.height_noise(s.level)
    width = noise + 2 * s.blur(log(jump)) * jump
    # A jump of the gap's own size lands on the boundary, unless rounding carried it over.
    gap_width = noise + 2 * s.blur(np.maximum(log(gap), -700.0)) * gap
    least = np.where(overshoot > 2 * gap_width, gap + gap_width, gap - gap_width)
    crossing, large, larger = survival(
        claim.parts.jump_sizes, [least, np.maximum(jump - width, least), jump + width]
    )
    atom, share = np.maximum(large - larger, 0.0), dice(s.size)
    between = np.maximum(crossing - large, 0.0) + share * atom
    # A difference of tails is lost under their rounding.
    between = np.maximum(between, 1e-15 * share * crossing)
    return math.log(claim.parts.jump_rate) + log(np.array([between, larger + (1 - share) * atom]))
