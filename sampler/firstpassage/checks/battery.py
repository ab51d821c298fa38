"""The tests that `check` makes."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import special, stats

from .. import _limits
from .._arrays import Floats
from .._boundaries import Boundary
from .._events import Events
from .._process import TemperedStable
from ..laws import AccuracyError, PassageLaw
from ..laws.law import FIELDS
from ..laws.levy import log_tail_ratio
from .report import Comparison, Finding, Report

# The distance is taken at this many points. It is then at most Kolmogorov's, so the test is safe.
_POINTS = 63
_FEWEST = 20


def check(
    events: Events,
    process: TemperedStable | None = None,
    boundary: Boundary | float | None = None,
    *,
    against: Events | None = None,
    level: float = 0.01,
) -> Report:
    """Test events against the exact law, which is computed without sampling.

    Parameters
    ----------
    events : Events
        At least 20 of them.
    process, boundary : optional
        What the events should follow; by default, what they say they do.
    against : Events, optional
        An independent sample to compare with too, such as one by the other method.
    level : float
        The largest chance of a false alarm, for all the tests together.

    Examples
    --------
    >>> from firstpassage import Linear, TemperedStable, first_passage
    >>> events = first_passage(TemperedStable(0.6, q=2.0), Linear(1.0, -0.5), 20_000, rng=0)
    >>> check(events).passed, check(events, TemperedStable(0.6, theta=1.2, q=2.0)).passed
    (True, False)
    """
    for name, sample in (("events", events), ("against", events if against is None else against)):
        if not isinstance(sample, Events):
            raise TypeError(f"{name} must be Events, got {type(sample).__name__}")
        if len(sample) < _FEWEST:
            raise ValueError(f"{name} must hold at least {_FEWEST} events, got {len(sample)}")
    level = _limits.Range(1e-12, 0.5).check("level", level)
    # The law's error has to be small beside the sample's.
    law = PassageLaw(
        events.process if process is None else process,
        events.boundary if boundary is None else boundary,
        tolerance=min(max(0.03 / math.sqrt(len(events)), 1e-7), 1e-4),
    )
    findings, skipped = [], []
    for name, test in _tests(events, law, against):
        try:
            findings.append(test(name))
        except (_TooFew, AccuracyError) as reason:
            skipped.append(f"{name}, as {reason}")
    subject = f"{len(events):,} events ({events.method}) of {law.process!r} over {law.boundary!r}"
    return Report(subject, tuple(findings), level, tuple(skipped))


class _TooFew(Exception):
    pass


def _tests(
    events: Events, law: PassageLaw, other: Events | None
) -> Iterator[tuple[str, Callable[[str], Finding]]]:
    horizon, jumped = events.horizon, events.jumped

    def time(name: str) -> Finding:
        by_horizon = law.time_cdf(horizon)
        return _ks(name, np.log(events.time[~events.censored]), _of_log(law.time_cdf), by_horizon)

    def creeping(name: str) -> Finding:
        return _binomial(name, events.crept, float(law.creep_cdf(horizon)))

    def creep_time(name: str) -> Finding:
        times = np.log(events.time[events.crept])
        return _ks(name, times, _of_log(law.creep_cdf), law.creep_cdf(horizon))

    def on_jumps(field: str) -> Finding:
        cdf = partial(law.jump_cdf, field, horizon=horizon)
        total = law.jump_cdf("gap", math.log(2 * law.boundary.start), horizon)
        return _ks(field, getattr(events, f"log_{field}")[jumped], cdf, total)

    def jump_given_gap(name: str) -> Finding:
        # Given the gap y, ν̄(jump)/ν̄(y) is uniform.
        log_gap, log_overshoot = events.log_gap[jumped], events.log_overshoot[jumped]
        return _ks(name, log_tail_ratio(law.process, log_gap, log_overshoot), np.exp, 1.0)

    yield "passage time", time
    yield "creeping", creeping
    if not law.boundary.is_constant:
        yield "time of creeping", creep_time
    yield from ((field, on_jumps) for field in FIELDS)
    yield "jump given gap", jump_given_gap
    if horizon < math.inf:
        yield "censoring", lambda name: _binomial(name, events.censored, law.time_sf(horizon))
    if other is not None:
        for field in ("time", "gap", "overshoot"):
            name = f"{field} against {other.method}"
            yield name, partial(_two_sample, _logs(events, field), _logs(other, field))


def _logs(events: Events, field: str) -> Floats:
    return np.log(events.time) if field == "time" else getattr(events, f"log_{field}")


def _of_log(cdf: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    return lambda log_t: cdf(np.exp(log_t))


def _binomial(name: str, flags: np.ndarray, chance: float | Floats) -> Finding:
    test = stats.binomtest(int(flags.sum()), flags.size, float(chance))
    return Finding(name, f"{flags.mean():.3%}, exactly {chance:.3%}", float(test.pvalue))


def _ks(name: str, logs: Floats, cdf: Callable[[Floats], Floats], total: float | Floats) -> Finding:
    """Kolmogorov's test of logarithms against ``cdf``/``total``."""
    if logs.size < _FEWEST:
        raise _TooFew(f"only {logs.size} events qualify")
    if not total > 0:
        return Finding(name, f"{logs.size:,} events where none can be", 0.0)
    ordered = np.sort(logs)
    ranks = np.unique(np.linspace(0, logs.size - 1, _POINTS + 2)[1:-1].astype(int))
    points, observed = ordered[ranks], (ranks + 0.5) / logs.size
    # Rounding can pile mass on one float. There the law may take any value that it allows.
    blur = 1e-13 * np.maximum(np.abs(points), 1.0)
    piled = np.searchsorted(ordered, points + blur) - np.searchsorted(ordered, points - blur) > 1
    expected = cdf(points + blur) / total
    if piled.any():
        least = cdf((points - blur)[piled]) / total
        expected[piled] = np.clip(observed[piled], least, expected[piled])
    return _kolmogorov(name, Comparison(expected, observed, logs.size))


def _two_sample(first: Floats, second: Floats, name: str) -> Finding:
    """Compare logarithms. A creep counts too, as the value −inf."""
    # Where rounding piles mass on a few floats, two methods need not round alike.
    first, second = np.sort(first.round(11)), np.sort(second.round(11))
    points = second[np.linspace(0, second.size - 1, 4 * _POINTS).astype(int)]
    observed, expected = (
        np.searchsorted(x, points, side="right") / x.size for x in (first, second)
    )
    return _kolmogorov(name, Comparison(expected, observed, 1 / (1 / first.size + 1 / second.size)))


def _kolmogorov(name: str, comparison: Comparison) -> Finding:
    p_value = special.kolmogorov(math.sqrt(comparison.size) * comparison.distance)
    return Finding(name, f"KS distance {comparison.distance:.2g}", float(p_value), comparison)
