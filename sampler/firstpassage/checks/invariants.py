"""What holds for every single event. One breach fails the sample."""

from collections.abc import Iterator

import numpy as np

from .._events import DERIVED, Events
from .._numerics.arrays import Flags, Floats, PerLane, exp, log
from .sample import FINEST, SINGLE, Sample
from .target import Target

#: A breach in words, and the events that commit it.
Breach = tuple[str, Flags]

# Sums of thousands of stages agree with their logarithms to within this share.
_AGREEMENT = 1e-9
# Beyond e to these powers, a float is about to lose its digits or to overflow.
_REACH, _REACH_IN_SINGLE = 690.0, 85.0


def unreadable(sample: Sample) -> Iterator[Breach]:
    """Values of which no statistic can be taken."""
    s = sample
    yield "a time that is not positive and finite", ~((s.time > 0) & (s.time < np.inf))
    yield "both flags set", s.crept & s.censored
    yield "a log_undershoot that is not finite", ~np.isfinite(s.log_undershoot)
    yield "a log_gap that is not finite, without creeping", ~s.crept & ~np.isfinite(s.log_gap)
    yield "a gap on creeping", s.crept & (s.log_gap != -np.inf)
    yield "a jump with no finite log_overshoot", s.jumped & ~np.isfinite(s.log_overshoot)
    yield "an overshoot without a jump", ~s.jumped & (s.log_overshoot != -np.inf)


def stale(events: Events, sample: Sample) -> Iterator[Breach]:
    """Derived fields that were changed after they were first read."""
    s, kept = sample, vars(events)
    position = np.where(s.censored, log(s.undershoot), np.logaddexp(log(s.level), s.log_overshoot))
    logs = {"position": position, "gap": s.log_gap, "overshoot": s.log_overshoot}
    for name in DERIVED:
        if name in kept:
            agree = _agree(np.ravel(kept[name]), logs[name], s) | np.isnan(logs[name])
            yield f"a value of {name} that the other fields contradict", ~agree


def inconsistent(sample: Sample, law: Target) -> Iterator[Breach]:
    """Readable events whose fields contradict each other, the horizon or the boundary."""
    s, grain = sample, sample.grain
    yield "a level that is negative or not finite", ~((s.level >= 0) & (s.level < np.inf))
    yield "an undershoot outside [0, level]", ~((s.undershoot >= 0) & (s.undershoot <= s.level))
    yield "an undershoot unlike its logarithm", ~_agree(s.undershoot, s.log_undershoot, s)
    yield "an undershoot and a gap that miss the level", ~_agree(s.level, s.log_level, s)
    late = "after the horizon" if law.horizon <= law.before else "that its condition rules out"
    yield f"a time {late}", s.time > law.end * (1 + grain) + s.quantum
    yield (
        "censoring before the horizon",
        s.censored & ~(s.time >= law.horizon * (1 - grain) - s.quantum),
    )
    yield from _off_the_boundary(s, law)
    yield "the very numbers of another event", _repeated(s)


def _agree(plain: Floats, logs: Floats, sample: Sample) -> Flags:
    reach = _REACH_IN_SINGLE if sample.grain == SINGLE else _REACH
    error = np.clip(log(plain), -reach, reach) - np.clip(logs, -reach, reach)
    slack = _AGREEMENT + 2 * sample.blur(np.clip(logs, -reach, reach))
    agree: Flags = np.abs(error) <= slack
    if sample.quantum:
        agree |= np.abs(plain - exp(logs)) <= 2 * sample.quantum + slack * np.abs(plain)
    return agree


def _off_the_boundary(s: Sample, law: Target) -> Iterator[Breach]:
    # On a step or a cliff, any level between those a hair before and after will do.
    boundary, hair = law.boundary, max(10 * FINEST, s.grain)
    t = np.minimum(s.time, law.latest)
    high, low = (
        boundary.log_levels_at(np.maximum(t * (1 + side * hair) + side * s.quantum, 0.0))
        for side in (-1, 1)
    )
    log_level = s.log_level
    slack = _AGREEMENT + 2 * s.blur(log_level)

    def off(top: PerLane, bottom: PerLane) -> Flags:
        outside = (log_level > top + slack) | (log_level < bottom - slack)
        # A user's function may round at the scale of b(0), but the logarithms of ours are exact.
        nearest = exp(np.clip(log_level, bottom, top))
        return outside & ~(np.abs(exp(log_level) - nearest) < law.level_noise)

    at_horizon = law.log_last_level if s.censored.any() else 0.0
    wrong = np.where(s.censored, off(at_horizon, at_horizon), off(high, low))
    yield "a level off the boundary", wrong & (s.time <= law.latest)
    yield "a time after every path has crossed", (high == -np.inf) | (s.time > law.latest)
    flat = s.crept & (high == low)
    flat[flat] = boundary.log_falls_at(t[flat]) == -np.inf
    yield "creeping where the boundary is flat", flat
    if s.grain == FINEST:
        yield "a jump at the time of a step", s.jumped & np.isin(s.time, law.step_times)


def _repeated(s: Sample) -> Flags:
    """Jumps that share three continuous values, as after a seed is used twice."""
    lanes = np.flatnonzero(s.jumped)
    lanes = lanes[np.argsort(s.log_overshoot[lanes])]
    same = [np.diff(field[lanes]) == 0 for field in (s.log_overshoot, s.log_gap, s.time)]
    result = np.zeros(s.size, bool)
    result[lanes[1:]] = np.all(same, axis=0) & (s.grain < 1e-8)
    return result
