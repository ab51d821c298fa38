"""Tests where τ has an atom: on a step, where a waiting path is met, and at the horizon."""

from contextlib import suppress

import numpy as np

from .._numerics.arrays import Floats, Indices, log
from ..laws import AccuracyError
from . import statistics
from .margins import NOISE
from .sample import Sample, some
from .scale import Scale
from .statistics import FEWEST, IMPOSSIBLE, Result, TooFewError
from .target import PlainTarget, Target, between

_MOST = 10_000


def on_steps(sample: Sample, law: Target) -> tuple[Indices, Indices]:
    """The events that crept on a step, and which step each was."""
    steps = np.append(law.step_times, np.inf)
    which = np.searchsorted(steps, sample.time * (1 - sample.grain))
    lanes = np.flatnonzero(sample.crept & (steps[which] <= sample.time * (1 + sample.grain)))
    return lanes, which[lanes]


def step_masses(sample: Sample, law: Target) -> Result:
    """The number of events within rounding of each step, and of all together."""
    (steps, low), (_, which) = law.atoms, on_steps(sample, law)
    # Steps within rounding of each other cannot be told apart.
    first = np.flatnonzero(np.diff(steps, prepend=0.0) > 4 * sample.grain * steps)
    # Rounding may also put the passages of a moment around it on a step.
    around = np.outer([1 + 2 * sample.grain, 1 - 2 * sample.grain], steps)
    high = np.subtract(*law.exact.time_cdf(around))
    counts = np.bincount(which, minlength=steps.size)
    counts, low, high = (np.add.reduceat(x, first) for x in (counts, low, np.maximum(low, high)))
    if law.claim.parts.base is None:
        # Paths whose jumps were tiny are met just before those at 0, and are surely counted too.
        with suppress(AccuracyError):
            before = law.exact.creep_cdf(np.outer([1, 1 - sample.grain / 4], steps))
            low = np.maximum(low, np.maximum.reduceat(np.subtract(*before), first))
    places = [f"at {t:.4g}" for t in steps[first]]
    noise = np.full(first.size, 2 * law.error / law.given)
    if first.size > 1:
        counts, low, high, noise = (np.append(x, x.sum()) for x in (counts, low, high, noise))
        places.append("on all")
    low, high = low / law.given, high / law.given
    noise += NOISE
    worst, p_value = statistics.binomial(counts, sample.size, low - noise, high + noise)
    exact = f"exactly {low[worst]:.3%}"
    if high[worst] - low[worst] > 1e-3:
        exact = f"{low[worst]:.3%} to {high[worst]:.3%} within rounding"
    return Result(f"{counts[worst] / sample.size:.3%} {places[worst]}, {exact}", p_value)


def step_heights(sample: Sample, law: PlainTarget) -> Result:
    """On a step at t, the path stands at S_t given that it lies between the two levels."""
    lanes, which = on_steps(sample, law)
    if not lanes.size:
        raise TooFewError(0)
    steps, which = np.unique(which, return_inverse=True)
    t = law.step_times[steps]
    bottom, top = (
        law.position_tails(t, law.claim.boundary.log_levels_at(t * (1 + side * 1e-14)))
        for side in (1, -1)
    )

    def odds(chosen: Indices) -> Floats:
        step = which[chosen]
        here = law.position_tails(t[step], sample.log_undershoot[lanes[chosen]])
        lower, higher = between(bottom[:, step], here), between(here, top[:, step])
        return log(lower) - log(higher)

    chosen = odds(some(lanes.size, _MOST))
    heights = np.argsort(sample.log_undershoot[lanes])
    ends = odds(np.append(heights[:8], heights[-8:]))
    noise = 1e4 * sample.grain
    suspects = statistics.outlier(ends, lanes.size, noise)
    if lanes.size < FEWEST and suspects.p_value < IMPOSSIBLE:
        return suspects
    result = statistics.uniform(chosen, noise)
    return statistics.backed(result, suspects) if lanes.size > _MOST else result


def censored_positions(sample: Sample, law: Target) -> Result:
    """A censored path stands at S_H given that it has not crossed."""
    scale = Scale.of_heights(sample, law, as_floats=not law.claim.is_plain)
    logs = scale.ordered(sample.log_undershoot[sample.censored])
    if not logs.size:
        raise TooFewError(0)
    noise = statistics.plus(law.error_given(law.outlasting), NOISE / 1000)
    if not law.outlasting > 0:
        return Result(f"{logs.size:,} events where none can be", 0.0)
    below, above = law.position_shares()
    return statistics.whole(logs, scale.below(below), scale.above(above), scale.blur, noise)
