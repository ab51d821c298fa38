"""`check`: which tests apply to a sample, and in what order."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from .. import _limits
from .._boundaries import Boundary
from .._events import Events
from .._numerics.arrays import Flags
from .._numerics.checkpoint import checkpoint
from .._process import Process
from ..laws import AccuracyError
from ..laws.law import FIELDS
from . import atoms, invariants
from .against import COMPARED, compare, refuse_shared, refuse_unlike
from .claim import Claim
from .columns import as_events
from .joint import Joint, creeping_given_time
from .last_jump import jump_given_gap
from .margins import Margins, Places
from .report import BY_PERIOD, INVARIANTS, Finding, Report
from .sample import Sample
from .statistics import FEWEST, Result, TooFewError
from .target import PlainTarget, Target
from .ties import ties

Test = tuple[str, Callable[[], Result]]


def check(
    events: Events | Mapping[str, Any],
    process: Process | None = None,
    boundary: Boundary | float | None = None,
    *,
    against: Events | None = None,
    level: float = 0.01,
    horizon: float | None = None,
) -> Report:
    """Test events against the exact law, which is computed without sampling.

    First come the invariants of each event, then the margins, their far tails, steps and censored
    positions, and last the dependence between the fields. Corrupt values fail, and never raise.

    Parameters
    ----------
    events : Events, DataFrame or dict of arrays
        At least 20 of them. A table needs ``time``, ``undershoot``, and ``position`` or
        ``overshoot``. It may have any other field of `Events`.
    process, boundary, horizon : optional
        What the events should follow; by default, what they say they do. A table does not say.
    against : Events, optional
        An independent sample of the same scenario to compare with too, such as one by the other
        method. The two are compared up to the earlier of their horizons. One that shares events
        or a seed with the first is refused.
    level : float
        The largest chance of a false alarm, for all the tests together.

    Returns
    -------
    Report
        Its ``outcome`` is "passed", "failed" or "inconclusive". It is true only if it passed.

    Examples
    --------
    >>> from firstpassage import Linear, TemperedStable, first_passage
    >>> events = first_passage(TemperedStable(0.6, q=2.0), Linear(1.0, -0.5), 20_000, rng=0)
    >>> check(events).passed, check(events, TemperedStable(0.6, theta=1.2, q=2.0)).passed
    (True, False)
    """
    events = as_events(events, process, boundary, horizon)
    for name, given in (("events", events), ("against", events if against is None else against)):
        if not isinstance(given, Events):
            raise TypeError(f"{name} must be Events, got {type(given).__name__}")
        if np.size(given.time) < FEWEST:
            raise ValueError(
                f"{name} must hold at least {FEWEST} events, got {np.size(given.time)}"
            )
    level, size = _limits.Range(1e-12, 0.5).check("level", level), np.size(events.time)
    claim = Claim(
        events.process if process is None else process,
        events.boundary if boundary is None else boundary,
        _limits.HORIZON.check("the events' horizon", events.horizon),
        _limits.HORIZON.check("the events' before", events.before),
    )
    subject = f"{size:,} events ({events.method}) of {claim.process!r} over {claim.boundary!r}"
    if claim.before < math.inf:
        subject += f", given τ ≤ {claim.before:g}"
    # Corrupt values overflow and divide by 0 on their way to failing.
    with np.errstate(all="ignore"):
        sample, breaches = _read(events, claim)
        if sample is None:
            return Report(subject, (_invariants(INVARIANTS, breaches),), level)
        if against is not None:
            refuse_unlike(against, sample, events, claim)
            refuse_shared(against, events)
        law = Target.of(claim, sample)
        breaches += _describe(invariants.inconsistent(sample, claim, law.step_times))
        if breaches and sample.quantum:
            decimals = round(-math.log10(sample.quantum))
            breaches.append(f"the cause may be that all numbers are rounded to {decimals} decimals")
        findings, skipped = [_invariants(INVARIANTS, breaches)], []
        joint = Joint(sample, law)
        tests = list(_tests(sample, law, joint))
        if against is not None:
            other, breaches = _read(against, claim)
            if breaches:
                findings.append(_invariants(f"{INVARIANTS} of {against.method}", breaches))
            if other is not None:
                tests += [
                    (
                        f"{x} against {against.method}",
                        partial(compare, x, sample, other, against, claim),
                    )
                    for x in COMPARED
                ]
        for name, test in tests:
            checkpoint()
            try:
                result = test()
                if math.isnan(result.p_value):
                    raise AccuracyError("its law is beyond the range of a float")
                findings.append(Finding(name, *result))
            except (TooFewError, AccuracyError) as reason:
                skipped.append(f"{name}, as {reason}")
    notes = joint.ranks, law.lattice_error, law.unreached
    return Report(subject, tuple(findings), level, tuple(skipped), *notes)


def _read(events: Events, claim: Claim) -> tuple[Sample | None, list[str]]:
    """The events that statistics can be taken of, if any, and what is wrong with the rest."""
    try:
        sample = Sample.of(events)
    except ValueError as fault:
        return None, [str(fault)]
    breaches = list(invariants.unreadable(sample, claim))
    readable = ~np.any([flags for _, flags in breaches], axis=0)
    words = _describe([*breaches, *invariants.stale(events, sample)])
    if not readable.all():
        return sample.take(readable) if readable.any() else None, words
    return sample, words


def _describe(breaches: Iterable[invariants.Breach]) -> list[str]:
    return [f"{flags.sum():,} with {what}" for what, flags in breaches if flags.any()]


def _invariants(name: str, breaches: list[str]) -> Finding:
    return Finding(name, "; ".join(breaches) or "hold in every event", float(not breaches))


def _tests(sample: Sample, law: Target, joint: Joint) -> Iterator[Test]:
    """The tests that apply. One does not if its kind of event is neither seen nor expected."""

    def occurs(seen: Flags, chance: Callable[[], float]) -> bool:
        try:
            return bool(seen.any()) or (chance() - law.error) * sample.size >= law.given
        except AccuracyError:
            return True

    margins, claim = Margins(sample, law), law.claim
    falls = bool(claim.parts.drift) or not claim.boundary.is_constant
    creeps = falls and occurs(sample.crept, lambda: law.creeping)
    jumps = occurs(sample.jumped, lambda: law.passing - law.creeping)
    yield "passage time", margins.time
    yield "creeping", margins.creeping
    if creeps:
        yield "time of creeping", margins.creep_time
        yield (
            "level",
            Places(sample, law).test if isinstance(law, PlainTarget) else margins.creep_level,
        )
    if jumps:
        yield from ((field, partial(margins.on_jumps, field)) for field in FIELDS)
    yield "far tails", margins.far_tails
    yield "ties", partial(ties, margins)
    if law.step_times.size:
        yield "steps", partial(atoms.step_masses, sample, law)
    if law.step_times.size and isinstance(law, PlainTarget):
        stepped = np.ones(atoms.on_steps(sample, law)[0].size, bool)
        if occurs(stepped, lambda: law.atoms[1].sum()):
            yield "height on a step", partial(atoms.step_heights, sample, law)
    if claim.horizon < claim.before:
        yield "censoring", margins.censoring
        if occurs(sample.censored, lambda: law.outlasting):
            yield "censored position", partial(atoms.censored_positions, sample, law)
    if creeps and jumps:
        yield "creeping given time", partial(creeping_given_time, sample, law)
    if jumps:
        yield "undershoot given time", joint.undershoot_given_time
        yield "undershoot rank by time", joint.undershoot_against_time
        if law.on_lattice:
            yield BY_PERIOD, joint.undershoot_by_period
        yield "jump given gap", partial(jump_given_gap, sample, claim)
