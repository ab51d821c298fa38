"""The scenarios in which each mistake of the gallery is a mistake."""

import math

import numpy as np

from .._process import TemperedStable
from .._runs.request import Request
from ..laws import PassageLaw
from . import mistakes
from .pilot import on_a_step, pilot, time_quantile


def stable_base(asked: Request) -> TemperedStable | None:
    """The base, if it is tempered stable."""
    base = asked.process.parts.base
    return base if isinstance(base, TemperedStable) else None


def _of_the_paper(asked: Request) -> TemperedStable | None:
    return None if asked.whole is None else stable_base(asked)


def takes_a_few_steps(asked: Request) -> bool:
    if (base := _of_the_paper(asked)) is None:
        return False
    return base.alpha >= 0.1 and 0.25 <= (1 - base.alpha) * base.q * asked.boundary.start <= 10


def has_few_large_jumps(asked: Request) -> bool:
    base = _of_the_paper(asked)
    return base is not None and base.alpha >= 0.1 and base.q * asked.boundary.start <= 20


def undershoots_differ(asked: Request) -> bool:
    if asked.process.parts.base is not None:
        return True
    jumps = pilot(asked)[pilot(asked).jumped]
    return len(jumps) > 1 and bool(np.ptp(jumps.undershoot / jumps.level) > 1e-9)


def overshoot_depends_on_gap(asked: Request) -> bool:
    """It does not if the jumps have no memory, as exponential ones, or the gap is always one."""
    if asked.process.parts.base is not None:
        return True
    jumps = pilot(asked)[pilot(asked).jumped][:200]
    if len(jumps) < 2:
        return False
    # The nudges keep clear of the atoms of a discrete law.
    gaps, tail = jumps.gap + 1e-9 * jumps.level, asked.process.levy_tail
    chances = tail(gaps + jumps.overshoot[:20, None] * (1 - 1e-6)) / np.maximum(tail(gaps), 1e-300)
    return bool(np.ptp(chances, axis=1).max() > 1e-6)


def creeps(asked: Request) -> bool:
    if asked.whole is not None:
        return not asked.boundary.is_constant
    return bool(pilot(asked).crept.any())


def creeps_by_the_drift(asked: Request) -> bool:
    return bool(asked.process.parts.drift) and bool(mistakes.by_the_drift(pilot(asked)).any())


def is_truncated(asked: Request) -> bool:
    base, _, truncation = asked.process.parts[:3]
    if base is None or truncation == math.inf:
        return False
    return bool(base.levy_tail(truncation) * pilot(asked).time.mean() > 1e-6)


def rises(asked: Request, drift: float = 0.0) -> bool:
    """Whether the boundary less a drift rises while paths are under it."""
    if not asked.boundary.rises:
        return False
    last, turns = time_quantile(asked, 1.0), asked.boundary.stretches().turns
    t = np.union1d(np.linspace(0.0, last, 1001), turns[turns < last])
    return bool(np.diff(asked.boundary(t) - drift * t).max() > 1e-12 * asked.boundary.start)


def paths_return(asked: Request) -> bool:
    return rises(asked, asked.process.parts.drift)


def has_a_late_tail(asked: Request) -> bool:
    limit = time_quantile(asked, mistakes.KEPT)
    if asked.whole is None:
        later = (pilot(asked).time > limit).mean()
    else:
        later = PassageLaw(asked.process, asked.boundary).time_sf(limit)
    return bool(limit < asked.horizon and later > (1 - mistakes.KEPT) / 2)


def has_a_step(asked: Request) -> bool:
    if asked.whole is None:
        return bool(on_a_step(pilot(asked)).any())
    times, masses = PassageLaw(asked.process, asked.boundary).time_atoms()
    return bool(masses[times <= asked.horizon].any())
