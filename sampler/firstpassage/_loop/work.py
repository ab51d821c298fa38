"""How many steps the loop will take, estimated before anything is drawn, and what is refused."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import _limits
from .._boundaries import Boundary, Curve, EachLevel
from .._numerics.arrays import Floats, exp, log
from .._process import Process

#: The most steps that a slow event may be expected to take. They last about five minutes.
MOST_STEPS = 10**6
_HIGHEST = _LONGEST = 1e150
_LOG_RISES = np.linspace(-600.0, 600.0, 2401)
# Shares of the added jumps, for an average over their sizes.
_TAILS = np.append(np.linspace(1, 0.2, 9), np.geomspace(0.1, 1e-9, 25))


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
        parts = process.parts
        log_times = _log_times(process)
        soon = float(exp(np.interp(math.log(boundary.start) - 15, _LOG_RISES, log_times)))
        last = min(horizon, _LONGEST)
        first = min(max(soon / 1000, 1e-300), last)
        t = np.geomspace(first, last, 2 + int(8 * (math.log(last) - math.log(first))))
        rise = exp(np.interp(np.log(t), log_times, _LOG_RISES))
        # Without a variance, a slow path falls behind by a share that vanishes as α nears 1.
        behind = 1 - 0.01 ** (1 - (parts.base.index if parts.base else 0.0))
        spread = np.minimum(np.sqrt(t) * math.sqrt(process.var()), behind * rise / 5)
        lag = 5 * spread * slow
        with np.errstate(over="ignore"):
            levels = _levels_until_under(boundary, t, rise - lag + parts.drift * t)
        t, rise, spread = t[: levels.size], rise[: levels.size], spread[: levels.size]

        time, causes = float(t[-1]), {"added jumps": parts.jump_rate * float(t[-1])}
        if time == _LONGEST and boundary.last_slope:
            return cls({"a rising boundary": math.inf}, time, math.inf)
        if (base := parts.base) is not None:
            cap = min(parts.truncation, step_height)
            if cap < levels.max():
                cause = "the truncation" if cap == parts.truncation else "the tempering"
                causes[cause] = time * float(exp(base.log_pace(np.log([cap]))[0]))
            if boundary.rises:
                room = np.maximum(np.abs(levels - rise - parts.drift * t), spread)
                paces = exp(base.log_pace(np.log(np.clip(room, 1e-300, 1e300))))
                climbing = np.diff(levels) > parts.drift * np.diff(t)
                steps = float((paces[1:] * np.diff(t))[climbing].sum())
                # Near α = 1 few jumps are long enough to leave the boundary behind.
                close = (levels - rise - parts.drift * t < 5 * spread)[1:]
                if (climbing & close).any():
                    steps += (1 + 9 * slow) / (1 - base.index)
                causes["a rising boundary"] = steps
        causes["turns"] = min(float(np.sum(boundary.stretches().turns < time)), 10.0)
        return cls(causes, time, float(rise[-1] + parts.drift * time))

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


@lru_cache(maxsize=64)
def _log_times(process: Process) -> Floats:
    """About how long the jumps take to rise by each of `_LOG_RISES`: 1/ψ(1/x)."""
    base, drift, truncation, jump_rate, sizes = process.parts
    log_pace = np.full(_LOG_RISES.size, -np.inf)
    if base is not None:
        capped = np.minimum(_LOG_RISES, math.log(truncation))
        log_pace = base.log_pace(capped) + capped - _LOG_RISES
    if jump_rate:
        with np.errstate(all="ignore"):
            jumps = np.fmin(np.fmax(sizes.isf((_TAILS[1:] + _TAILS[:-1]) / 2), 1e-300), 1e300)
        shares = exp(np.minimum(np.log(jumps) - _LOG_RISES[:, None], 0.0)) @ -np.diff(_TAILS)
        log_pace = np.logaddexp(log_pace, math.log(jump_rate) + log(shares))
    # Beside a rising line the long-run rate must be right. A far tail alone may hold much of it.
    if drift < process.mean_rate < math.inf:
        missing = math.log(process.mean_rate - drift) - np.max(log_pace + _LOG_RISES)
        log_pace += min(missing, 1.0)
    return -log_pace


def _levels_until_under(boundary: Boundary, t: Floats, heights: Floats) -> Floats:
    """The levels up to the first that is under its height. A `Curve` need not work much later."""
    if isinstance(boundary, EachLevel):
        boundary = EachLevel(np.array(boundary.start))
    found, block = [], 8 if isinstance(boundary, Curve) else t.size
    for begin in range(0, t.size, block):
        levels = boundary.levels_at(t[begin : begin + block])
        under = np.append(levels <= heights[begin : begin + block], True).argmax()
        found.append(levels[: under + 1])
        if under < levels.size:
            break
    return np.concatenate(found)
