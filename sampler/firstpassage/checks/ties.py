"""Whether more values are equal than rounding explains, as on a grid or after a reused seed."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import stats

from .._numerics.arrays import Floats, exp
from . import statistics
from .margins import NOISE, Margins, Places
from .statistics import Function, Result
from .target import PlainTarget

# The law is asked about so many tied values. Leaving out the rest errs on the safe side.
_MOST = 1000
# The density of the logarithm of a jump's time is taken to be under this many times its average.
_PEAK = 1000.0

Quantity = tuple[str, Floats, Function]


def ties(margins: Margins) -> Result:
    """The law says how much mass rounding can gather on each value, so atoms may pile up."""
    results = [_excess(*quantity) for quantity in _quantities(margins)]
    found = statistics.least(results or [Result("", 1.0)])
    return found if found.p_value < 0.01 else Result("no more than rounding explains", found[1])


def _quantities(margins: Margins) -> Iterator[Quantity]:
    """Names, values, and a bound on the chance that an event is rounded to a given value."""
    s, law = margins.sample, margins.law
    if isinstance(law, PlainTarget):
        yield from _by_the_law(margins, law)
    elif s.jumped.any():
        # A law's absolute error would explain any tie. But jumps come at no special times.
        logs = np.log(s.time[s.jumped])
        density = _PEAK / float(np.clip(np.subtract(*np.quantile(logs, [0.75, 0.25])), 1e-9, 1))
        yield "times of jumps", logs, lambda x: density * (s.blur(x) + s.quantum * exp(-x))
    # Without added jumps an overshoot has a falling density, so that of its logarithm is at most 1.
    if not law.claim.parts.jump_rate:
        yield "overshoots", s.log_overshoot[s.jumped], lambda x: 4 * s.blur(x)


def _by_the_law(margins: Margins, law: PlainTarget) -> Iterator[Quantity]:
    s = margins.sample

    def near(cdf: Function, x: Floats, width: Floats) -> Floats:
        high, low = np.split(cdf(np.append(x + width, x - width)), 2)
        return high - low

    def time(logs: Floats) -> Floats:
        width = 2 * s.blur(logs) + s.quantum * exp(-logs)
        return near(lambda x: margins.time_tail(0, x), logs, width)

    def place(keys: Floats) -> Floats:
        # Fixed decimals move the key of the earliest time the most.
        return near(places.cdf, keys, 100 * s.blur(keys) + s.quantum / s.time.min())

    def position(logs: Floats) -> Floats:
        t = np.array([min(law.claim.horizon, law.claim.latest)])
        mass = near(lambda x: law.position_tails(t, x)[0], logs, 2 * s.blur(logs))
        return mass / max(law.outlasting, 1e-300)

    yield "times", np.log(s.time[~s.censored]), time
    # On a step or a cliff the times are rightly equal, and only the heights tell events apart.
    if s.crept.any():
        places = Places(s, law)
        yield "places on the boundary", places.keys, place
    yield "censored positions", s.log_undershoot[s.censored], position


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
