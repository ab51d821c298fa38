"""How many steps the loop will take, estimated before anything is drawn, and what is refused."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from .. import _limits
from .._boundaries import Boundary, Curve, EachLevel
from .._numerics.arrays import Floats, exp
from .._process import Process, Subordinator

#: The most steps that a slow event may be expected to take. They last about five minutes.
MOST_STEPS = 10**6
_HIGHEST = _LONGEST = 1e150
# A slow path is one in about e to this power.
_SLOW = 12.0
_HEIGHTS = np.exp(np.append(np.arange(-30.0, 45.0, 0.5), np.arange(45.0, 346.0, 4.0)))


def check_problem(process: Process, boundary: Boundary, horizon: float) -> None:
    """Refuse a passage that may never come, and levels that floats cannot resolve."""
    slope = boundary.last_slope
    if horizon == math.inf and slope and not slope < process.mean_rate:
        how = "keeps rising"
        if slope < math.inf:
            how = f"rises at {slope:g}, and the process at only {process.mean_rate:g} on average"
        outcome = "has no mean time" if slope == process.mean_rate < math.inf else "may never come"
        raise ValueError(
            f"horizon must be finite here, got inf: the boundary {how}, so the passage {outcome}. "
            "Give a horizon, such as horizon=10; a path that has not crossed by then is censored"
        )
    if not boundary.rises or (slope and horizon == math.inf):
        return
    if not (highest := boundary.highest(horizon)) <= _HIGHEST:
        raise ValueError(
            f"the boundary must stay under {_HIGHEST:g} until the horizon, but reaches "
            f"{highest:.3g}; give an earlier horizon"
        )
    if (base := process.parts.base) is not None and base.tempering:
        reached = min(highest, max(boundary.start, process.mean_rate * horizon))
        if base.tempering * reached > _limits.MAX_TEMPERING * (1 + 1e-12):
            raise ValueError(
                f"the tempering times the height that a path reaches must be at most "
                f"{_limits.MAX_TEMPERING:g}, got {base.tempering * reached:.3g}; give an earlier "
                "horizon"
            )


class Work(NamedTuple):
    """A rough count of an event's steps by their cause, and the time and the rise that it takes."""

    causes: dict[str, float]
    time: float
    rise: float

    @property
    def steps(self) -> float:
        return 1 + sum(self.causes.values())

    @classmethod
    def of(
        cls,
        process: Process,
        boundary: Boundary,
        horizon: float,
        step_height: float,
        slow: bool = False,
    ) -> "Work":
        """Follow a typical path, or a ``slow`` one, until it crosses or the horizon comes."""
        parts, chernoff = process.parts, _Chernoff.of(process)
        last = min(horizon, _LONGEST)
        first = min(
            1e-3 / (float(chernoff.paces.max()) + parts.drift / boundary.start + 1e-140), last
        )
        t = np.geomspace(first, last, 2 + int(8 * (math.log(last) - math.log(first))))
        levels, rise = _until_crossing(
            boundary, t, partial(chernoff.rise, rarity=_SLOW if slow else 1)
        )
        t = t[: levels.size]

        time, causes = float(t[-1]), {"added jumps": parts.jump_rate * float(t[-1])}
        if time == _LONGEST and boundary.last_slope:
            return cls({"a rising boundary": math.inf}, time, math.inf)
        if (base := parts.base) is not None:
            cap = min(parts.truncation, step_height)
            if cap < levels.max():
                cause = "the truncation" if cap == parts.truncation else "the tempering"
                causes[cause] = time * float(exp(base.log_pace(np.log([cap]))[0]))
            if boundary.rises:
                typical = chernoff.rise(t, 1)
                spread = (typical - chernoff.rise(t, _SLOW)) / 3
                room = np.maximum(np.abs(levels - typical), spread)
                paces = exp(base.log_pace(np.log(np.clip(room, 1e-300, 1e300))))
                climbing = np.diff(levels) > parts.drift * np.diff(t)
                steps = float((paces[1:] * np.diff(t))[climbing].sum())
                # Near α = 1 few jumps are long enough to leave the boundary behind.
                close = (levels - typical < 5 * spread)[1:]
                if (climbing & close).any():
                    steps += (1 + 9 * slow) / (1 - base.index)
                causes["a rising boundary"] = steps
        causes["turns"] = min(float(np.sum(boundary.stretches().turns < time)), 10.0)
        return cls(causes, time, float(rise[-1]))

    def check(self) -> None:
        """Refuse an event that is out of reach."""
        if self.steps > MOST_STEPS:
            # Lingering beside a rising boundary is what makes the other counts large.
            lingers = self.causes.get("a rising boundary", 0) > MOST_STEPS
            cause = (
                "a rising boundary" if lingers else max(self.causes, key=self.causes.__getitem__)
            )
            count = f"about {self.steps:.1g}" if self.steps < math.inf else "countless"
            raise ValueError(
                f"one event would take {count} steps, and {MOST_STEPS:,} are allowed. "
                f"{_ADVICE[cause]}"
            )


_ADVICE = {
    "added jumps": "Each added jump is a step: lower jump_rate, or give an earlier horizon",
    "the truncation": "No step rises by more than the truncation: raise it, or give an earlier "
    "horizon",
    "the tempering": "The tempering keeps the steps low: use method='direct', or give an earlier "
    "horizon",
    "a rising boundary": "The path runs long beside the rising boundary: give an earlier horizon",
}


class _Chernoff(NamedTuple):
    """How low a path can be, by P(S_t ≤ y) ≤ exp(y/x − t·ψ(1/x)) for each x of `_HEIGHTS`."""

    #: ψ(1/x) without the drift.
    paces: Floats
    drift: float

    @classmethod
    def of(cls, process: Process) -> "_Chernoff":
        base, drift, truncation, jump_rate, sizes = process.parts
        paces = np.zeros(_HEIGHTS.size)
        if base is not None:
            paces += _paces(Subordinator(base, truncation=truncation))
        if jump_rate:
            paces += jump_rate * _paces(Subordinator(None, jump_rate=1.0, jump_sizes=sizes))
        return cls(paces, drift)

    def rise(self, t: Floats, rarity: float) -> Floats:
        """The height that a path is under with a chance of about exp(−rarity)."""
        with np.errstate(over="ignore"):
            bounds = (t[:, None] * self.paces - rarity) * _HEIGHTS
        return np.clip(bounds.max(axis=1), 0.0, 1e300) + self.drift * t


@lru_cache(maxsize=64)
def _paces(process: Process) -> Floats:
    return process.laplace_exponent(1 / _HEIGHTS)


def _until_crossing(
    boundary: Boundary, t: Floats, path: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """The levels and a path's heights, until they cross. A `Curve` need not work much later."""
    if isinstance(boundary, EachLevel):
        boundary = EachLevel(np.array(boundary.start))
    found, block = [], 8 if isinstance(boundary, Curve) else 128
    for begin in range(0, t.size, block):
        times = t[begin : begin + block]
        pairs = np.array([boundary.levels_at(times), path(times)])
        crossing = np.append(pairs[0] <= pairs[1], True).argmax()
        found.append(pairs[:, : crossing + 1])
        if crossing < times.size:
            break
    levels, heights = np.hstack(found)
    return levels, heights
