"""What holds for every single event. One breach fails the sample."""

from collections.abc import Iterator

import numpy as np

from .._events import DERIVED, Events
from .._numerics.arrays import Flags, Floats, PerLane, exp, log
from .claim import Claim
from .sample import FINEST, SINGLE, Sample

#: A breach in words, and the events that commit it.
Breach = tuple[str, Flags]

# Sums of thousands of stages agree with their logarithms to within this share.
_AGREEMENT = 1e-9
# Beyond e to these powers, a float is about to lose its digits or to overflow.
_REACH, _REACH_IN_SINGLE = 690.0, 85.0


def unreadable(sample: Sample, claim: Claim) -> Iterator[Breach]:
    """Values of which no statistic can be taken."""
    s = sample
    yield "a time that is not positive and finite", ~((s.time > 0) & (s.time < np.inf))
    yield "both flags set", s.crept & s.censored
    # A path of added jumps alone waits at 0, and can wait on the boundary.
    waits = claim.parts.base is None
    for what, logs, needed in (
        ("log_undershoot that is not finite", s.log_undershoot, True),
        ("log_gap that is not finite, without creeping", s.log_gap, ~s.crept),
    ):
        yield f"a {what}", needed & ~(np.isfinite(logs) | waits & (logs == -np.inf))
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


def inconsistent(sample: Sample, claim: Claim, step_times: Floats) -> Iterator[Breach]:
    """Readable events whose fields contradict each other, or the scenario."""
    s, grain = sample, sample.grain
    yield "a level that is negative or not finite", ~((s.level >= 0) & (s.level < np.inf))
    yield "an undershoot outside [0, level]", ~((s.undershoot >= 0) & (s.undershoot <= s.level))
    yield "an undershoot unlike its logarithm", ~_agree(s.undershoot, s.log_undershoot, s)
    yield "an undershoot and a gap that miss the level", ~_agree(s.level, s.log_level, s)
    late = "after the horizon" if claim.horizon <= claim.before else "that its condition rules out"
    yield f"a time {late}", s.time > claim.end * (1 + grain) + s.quantum
    yield (
        "censoring before the horizon",
        s.censored & ~(s.time >= claim.horizon * (1 - grain) - s.quantum),
    )
    yield from _off_the_boundary(s, claim)
    yield from _beyond_the_process(s, claim)
    if s.grain == FINEST:
        yield "a jump at the time of a step", s.jumped & np.isin(s.time, step_times)
    yield "the very numbers of another event", _repeated(s)


def _agree(plain: Floats, logs: Floats, sample: Sample) -> Flags:
    reach = _REACH_IN_SINGLE if sample.grain == SINGLE else _REACH
    error = np.clip(log(plain), -reach, reach) - np.clip(logs, -reach, reach)
    slack = _AGREEMENT + 2 * sample.blur(np.clip(logs, -reach, reach))
    agree: Flags = np.abs(error) <= slack
    if sample.quantum:
        agree |= np.abs(plain - exp(logs)) <= 2 * sample.quantum + slack * np.abs(plain)
    return agree


def _off_the_boundary(s: Sample, claim: Claim) -> Iterator[Breach]:
    # On a step or a cliff, any level between those a hair before and after will do.
    boundary, hair = claim.boundary, max(10 * FINEST, s.grain)
    t = np.minimum(s.time, claim.latest)
    around = [np.maximum(t * (1 + side * hair) + side * s.quantum, 0.0) for side in (-1, 1)]
    before, after = high, low = [boundary.log_levels_at(x) for x in around]
    falls, over = before > after, (before == -np.inf) | (s.time > claim.latest)
    if boundary.rises:
        now = boundary.log_levels_at(t)
        high, low = np.max([before, now, after], axis=0), np.min([before, now, after], axis=0)
        falls, over = (before > now) | (now > after), over | (around[0] > boundary.zero_time)
    log_level = s.log_level
    slack = _AGREEMENT + 2 * s.blur(np.where(log_level > -np.inf, log_level, 0.0))

    def off(top: PerLane, bottom: PerLane) -> Flags:
        outside = (log_level > top + slack) | (log_level < bottom - slack)
        # A user's function may round at the scale of b(0), but the logarithms of ours are exact.
        nearest = exp(np.clip(log_level, bottom, top))
        return outside & ~(np.abs(exp(log_level) - nearest) < claim.level_noise)

    at_horizon = claim.log_last_level if s.censored.any() else 0.0
    wrong = np.where(s.censored, off(at_horizon, at_horizon), off(high, low))
    yield "a level off the boundary", wrong & (s.time <= claim.latest)
    yield "a time after every path has crossed", over
    still, drift = s.crept & ~falls, claim.parts.drift
    still[still] = boundary.log_falls_at(t[still]) == -np.inf
    for x in (t, *around) if drift else ():
        still[still] = boundary.slopes_at(x[still]) >= drift
    where = "rises as fast as the drift" if drift else "is flat" + " or rises" * boundary.rises
    yield f"creeping where the boundary {where}", still


def _beyond_the_process(s: Sample, claim: Claim) -> Iterator[Breach]:
    base, drift, truncation, jump_rate, sizes = claim.parts
    if drift:
        slack = _AGREEMENT + 4 * s.blur(log(drift * s.time))
        least = drift * (s.time - s.quantum) * (1 - slack)
        yield "an undershoot below drift·time", exp(s.log_undershoot) < least
    if base is None or truncation < np.inf:
        jump = exp(np.logaddexp(s.log_gap, s.log_overshoot))
        width = (_AGREEMENT + 2 * s.blur(log(jump))) * jump + claim.height_noise(s.level)
        possible = (jump - width <= truncation) & (base is not None)
        if jump_rate:
            least, most = sizes.support()
            possible |= (jump + width >= least) & ~(jump - width > most)
        what = "that the truncation deletes" if base is not None else "of a size that never comes"
        yield f"a jump {what}", s.jumped & ~possible


def _repeated(s: Sample) -> Flags:
    """Jumps that share three values, as after a seed is used twice. The time is continuous."""
    lanes = np.flatnonzero(s.jumped)
    lanes = lanes[np.argsort(s.time[lanes])]
    # Only equal times are worth a second key.
    equal = np.diff(s.time[lanes]) == 0
    lanes = lanes[np.append(equal, False) | np.append(False, equal)] if lanes.size else lanes
    lanes = lanes[np.lexsort((s.log_overshoot[lanes], s.time[lanes]))]
    same = [field[lanes[1:]] == field[lanes[:-1]] for field in (s.log_overshoot, s.log_gap, s.time)]
    result = np.zeros(s.size, bool)
    result[lanes[1:]] = np.all(same, axis=0) & (s.grain < 1e-8)
    return result
