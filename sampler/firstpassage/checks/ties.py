"""Whether more values are equal than rounding explains, as on a grid or after a reused seed."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import stats

from .._numerics.arrays import Floats, exp
from . import statistics
from .margins import NOISE, Margins
from .statistics import Function, Result

# The law is asked about so many tied values. Leaving out the rest errs on the safe side.
_MOST = 1000


def ties(margins: Margins) -> Result:
    """The law says how much mass rounding can gather on each value, so atoms may pile up."""
    found = statistics.least([_excess(*quantity) for quantity in _quantities(margins)])
    return found if found.p_value < 0.01 else Result("no more than rounding explains", found[1])


def _quantities(margins: Margins) -> Iterator[tuple[str, Floats, Function]]:
    """Names, values, and a bound on the chance that an event is rounded to a given value."""
    s, law = margins.sample, margins.law

    def near(cdf: Function, x: Floats, width: Floats) -> Floats:
        high, low = np.split(cdf(np.append(x + width, x - width)), 2)
        return high - low

    def time(logs: Floats) -> Floats:
        width = 2 * s.blur(logs) + s.quantum * exp(-logs)
        return near(lambda x: margins.time_tail(0, x), logs, width)

    def place(keys: Floats) -> Floats:
        # Fixed decimals move the key of the earliest time the most.
        return near(margins.place_cdf, keys, 100 * s.blur(keys) + s.quantum / s.time.min())

    def position(logs: Floats) -> Floats:
        t = np.array([min(law.horizon, law.latest)])
        mass = near(lambda x: law.position_tails(t, x)[0], logs, 2 * s.blur(logs))
        return mass / max(law.outlasting, 1e-300)

    yield "times", np.log(s.time[~s.censored]), time
    # On a step or a cliff the times are rightly equal, and only the heights tell events apart.
    if s.crept.any():
        yield "places on the boundary", margins.places(), place
    yield "censored positions", s.log_undershoot[s.censored], position
    # An overshoot has a falling density, so that of its logarithm is at most 1.
    yield "overshoots", s.log_overshoot[s.jumped], lambda x: 4 * s.blur(x)


def _excess(name: str, values: Floats, mass: Function) -> Result:
    """Among values of mass up to m, the j-th event repeats an earlier one with a chance ≤ j·m."""
    size, (points, counts) = values.size, np.unique(values, return_counts=True)
    tied = np.flatnonzero(counts > 1)
    tied = tied[np.argsort(-counts[tied], kind="stable")[:_MOST]]
    if not tied.size:
        return Result("", 1.0)
    bounds = 2 * NOISE * 4.0 ** np.arange(max(math.ceil(-math.log(size * NOISE, 4)), 1))
    repeats = (mass(points[tied]) + NOISE <= bounds[:, None]) @ (counts[tied] - 1)
    p_values = stats.binom.sf(repeats - 1, size, np.minimum(size * bounds / 2, 1))
    detail = f"{size:,} {name} take {points.size:,} values"
    return Result(detail, min(bounds.size * float(p_values.min()), 1.0))
