"""BVFP-Alg: first passage of Z = Z⁺ − Z⁻ + drift·t over a level.

Z cannot cross before Z⁺ alone has risen by the room that is left. So let Z⁺ do that, subtract
what fell in the meantime, and repeat until the last overshoot exceeds the fall.
"""

from __future__ import annotations

import math
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._boundaries import Constant, Levels
from .._numerics.arrays import Flags, Floats, Indices, Seed, exp, log, log_one_minus_exp
from .._numerics.checkpoint import checkpoint
from .._numerics.tally import NO_TALLY
from .._process import TemperedStable, as_tempered_stable
from .._process.marginals import log_fraction_below, log_marginal
from .._runs.chunks import Chunk, split
from .._runs.progress import Progress, reporting
from .._runs.request import check_reach, load_method
from .._runs.running import check_workers, run_in_order
from .averaging import CHUNK

_MOST_ROUNDS = 200_000


@dataclass(frozen=True, eq=False, repr=False)
class TwoSidedEvents:
    """Passages of a two-sided process, one array for each field."""

    #: τ, or the horizon where the path has not ``crossed``.
    time: Floats
    #: Z just before that time.
    before: Floats
    #: Z at that time.
    after: Floats
    crossed: Flags

    def __len__(self) -> int:
        return self.time.size

    def __repr__(self) -> str:
        return f"{len(self):,} two-sided paths, of which {int(self.crossed.sum()):,} crossed"


class Walk(NamedTuple):
    """Paths followed over increasing levels. The first two fields have a row for each horizon."""

    position: Floats
    #: How many of the levels the path has been above.
    passed: Indices
    #: The last crossing.
    last: TwoSidedEvents


@dataclass(frozen=True)
class TwoSided:
    """Z = up − down + drift·t, and the method that draws the passages of ``up``."""

    up: TemperedStable
    down: TemperedStable
    drift: float
    method: str

    def __post_init__(self) -> None:
        as_tempered_stable(self.up, "up")
        as_tempered_stable(self.down, "down")
        load_method(self.method)
        if _limits.FINITE.check("drift", self.drift) > 0:
            raise ValueError(
                f"drift must be at most 0, got {self.drift:g}: a drift towards the level lets Z "
                "creep over it between the jumps of Z⁺, and BVFP-Alg then never ends"
            )

    @property
    def surely_crosses(self) -> bool:
        """Whether lim sup Z = ∞."""
        up, down = self.up, self.down
        if down.q == 0:
            return up.q == 0 and up.alpha <= down.alpha
        return up.mean_rate - down.mean_rate + self.drift >= 0

    def check_span(self, level: float, horizon: float) -> None:
        """Refuse a level and a horizon that cannot be reached."""
        if horizon == math.inf and not self.surely_crosses:
            raise ValueError(
                "horizon must be finite here, got inf: Z drifts to −∞, so it may never cross"
            )
        longest = _limits.MAX_MARKS / max(self.up.mark_rate, self.down.mark_rate, 1e-290)
        if longest < horizon < math.inf:
            raise ValueError(f"the horizon must be at most {longest:g} here, got {horizon:g}")
        reach = min(level, float(exp(self._log_cap(horizon))))
        check_reach(self.up, Constant(min(max(reach, 1e-9), 1e9)), self.method)

    def walk(self, levels: Floats, horizons: Floats, size: int, rng: Generator) -> Walk:
        """Follow paths up to the last horizon, or with an infinite one over the last level."""
        sampler, log_cap = load_method(self.method), self._log_cap(float(horizons[-1]))
        targets = np.append(levels, np.inf)
        time, z, stage = np.zeros(size), np.zeros(size), np.zeros(size, np.intp)
        passed = np.full(size, np.searchsorted(levels, 0.0, side="right"))
        log_room = np.log(targets[passed])
        last = TwoSidedEvents(np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size, bool))
        shape = horizons.size, size
        result = Walk(np.zeros(shape), np.zeros(shape, np.intp), last)

        lanes = np.arange(size)
        for _ in range(_MOST_ROUNDS):
            checkpoint()
            if horizons[-1] == math.inf:
                lanes = lanes[passed[lanes] < levels.size]
            if not lanes.size:
                return result
            left = horizons[stage[lanes]] - time[lanes]
            log_goal = np.minimum(log_room[lanes], log_cap)
            # A path above all the levels has nothing to wait for but the horizon.
            aiming = np.flatnonzero(passed[lanes] < levels.size)
            over = sampler.over_levels(self.up, Levels.from_logs(log_goal[aiming]), rng, NO_TALLY)
            in_time = over.time < left[aiming]
            early, over = aiming[in_time], over.take(in_time)
            late = np.delete(np.arange(lanes.size), early)

            elapsed, log_rise = left.copy(), np.empty(lanes.size)
            elapsed[early] = over.time
            log_rise[early] = np.logaddexp(log_goal[early], over.log_overshoot)
            bounds = np.where(passed[lanes[late]] < levels.size, log_goal[late], np.inf)
            log_rise[late] = self._log_rise(left[late], bounds, rng)
            log_fall = self._log_fall(elapsed, rng)

            # The room is carried as a logarithm, since it can shrink far below an ulp of Z.
            log_used, log_extra = log_rise.copy(), np.full(lanes.size, -np.inf)
            log_used[early], log_extra[early] = log_goal[early], over.log_overshoot
            log_spare = np.logaddexp(_log_difference(log_room[lanes], log_used), log_fall)
            time[lanes] += elapsed
            log_room[lanes] = _log_difference(log_spare, log_extra)
            z[lanes] = _moved(z[lanes], log_rise, log_fall)

            crossing = log_extra[early] >= log_spare[early]
            crossed, spare = lanes[early[crossing]], log_spare[early[crossing]]
            level = targets[passed[crossed]]
            z[crossed] = level + exp(_log_difference(over.log_overshoot[crossing], spare))
            last.before[crossed] = level - exp(np.logaddexp(spare, over.log_gap[crossing]))
            last.time[crossed], last.after[crossed] = time[crossed], z[crossed]
            last.crossed[crossed] = True
            passed[crossed] = np.searchsorted(levels, z[crossed], side="right")
            more = crossed[passed[crossed] < levels.size]
            log_room[crossed], log_room[more] = np.inf, np.log(targets[passed[more]] - z[more])

            ended = lanes[late]
            result.position[stage[ended], ended] = z[ended]
            result.passed[stage[ended], ended] = passed[ended]
            time[ended] = horizons[stage[ended]]
            stage[ended] += 1
            lanes = lanes[stage[lanes] < horizons.size]
        raise ValueError(
            f"a path was still below the level after {_MOST_ROUNDS:,} passages of Z⁺, as happens "
            "when Z⁺ and Z⁻ nearly cancel; use a shorter horizon"
        )

    def _log_cap(self, horizon: float) -> float:
        """A rise that Z⁺ seldom makes by the horizon. Aiming any higher would be wasted work."""
        up, heaviest = self.up, math.log(_limits.MAX_TEMPERING) - float(log(self.up.q))
        if horizon == math.inf:
            return heaviest
        stable = (math.log(8 * up.theta) + math.log(horizon)) / up.alpha
        tempered = math.log(4 * up.alpha * up.mark_rate * horizon + 4) - float(log(up.q))
        return min(stable, tempered, heaviest)

    def _log_rise(self, elapsed: Floats, log_bounds: Floats, rng: Generator) -> Floats:
        """log Z⁺ after some time, given that it is below a bound, which may be infinite."""
        alpha, q = self.up.alpha, self.up.q
        log_scale = math.log(self.up.theta) + np.log(np.maximum(elapsed, 1e-300))
        result, free = np.empty(elapsed.size), log_bounds == np.inf
        result[free] = log_marginal(alpha, q, log_scale[free], rng)
        bounds = log_bounds[~free]
        result[~free] = bounds + log_fraction_below(alpha, q, log_scale[~free], bounds, rng)
        return result

    def _log_fall(self, elapsed: Floats, rng: Generator) -> Floats:
        """log(Z⁻ − drift·t) after some time."""
        down, log_time = self.down, np.log(np.maximum(elapsed, 1e-300))
        jumps = log_marginal(down.alpha, down.q, math.log(down.theta) + log_time, rng)
        return np.logaddexp(jumps, math.log(-self.drift) + log_time) if self.drift else jumps


def _log_difference(larger: Floats, smaller: Floats) -> Floats:
    """log(eᵃ − eᵇ), or −inf if that is not positive. a is finite or inf."""
    return larger + log_one_minus_exp(np.minimum(smaller - larger, 0.0))


def _moved(z: Floats, log_rise: Floats, log_fall: Floats) -> Floats:
    """z + rise − fall. Beyond the range of a float, the latest move decides."""
    size = exp(_log_difference(np.maximum(log_rise, log_fall), np.minimum(log_rise, log_fall)))
    return np.where(size < np.inf, z, 0.0) + np.copysign(size, log_rise - log_fall)


def two_sided_passage(
    up: TemperedStable,
    down: TemperedStable,
    level: float,
    size: int = 1,
    rng: Seed = None,
    method: str = "direct",
    horizon: float = math.inf,
    workers: int = 1,
    *,
    drift: float = 0.0,
    progress: Progress = None,
) -> TwoSidedEvents:
    """BVFP-Alg: the first passage of Z = up − down + drift·t over a level, up to a horizon.

    The drift must be at most 0. An infinite horizon needs a Z that is sure to cross.

    Examples
    --------
    >>> up, down = TemperedStable(0.6, q=2.0), TemperedStable(0.6, q=1.0)
    >>> paths = two_sided_passage(up, down, 0.5, size=1000, rng=0, horizon=2.0)
    >>> bool(((paths.after > 0.5) == paths.crossed).all())
    True
    """
    process = TwoSided(up, down, drift, method)
    level, horizon = _limits.START.check("level", level), _limits.HORIZON.check("horizon", horizon)
    _limits.check_tempering(up.q, level)
    process.check_span(level, horizon)
    size = _limits.check_count("size", size)
    _limits.check_memory(size, 25, "draw it in parts")
    result = TwoSidedEvents(np.empty(size), np.empty(size), np.empty(size), np.empty(size, bool))

    def draw(chunk: Chunk) -> int:
        walk = process.walk(np.array([level]), np.array([horizon]), chunk.size, chunk.generator())
        last, rows = walk.last, slice(chunk.start, chunk.stop)
        result.crossed[rows] = last.crossed
        result.time[rows] = np.where(last.crossed, last.time, horizon)
        result.before[rows] = np.where(last.crossed, last.before, walk.position[0])
        result.after[rows] = np.where(last.crossed, last.after, walk.position[0])
        return chunk.stop

    stops = run_in_order(draw, split(size, rng, CHUNK, CHUNK), check_workers(workers))
    with reporting(progress, size) as report, closing(stops):
        for stop in stops:
            report(stop)
    return result
