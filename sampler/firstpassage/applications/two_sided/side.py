"""One side of Z: the jumps that go one way, and the drift if it goes that way too."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ... import _limits
from ..._boundaries import EachLevel, Levels, Start
from ..._events import Passages
from ..._loop import LOG_ZERO
from ..._numerics.arrays import EPSILON, Flags, Floats, Indices, exp, log, log_difference
from ..._numerics.tally import NO_TALLY
from ..._numerics.variates import log_uniform
from ..._process import Process
from ..._runs.request import Method

# A level ceiling leaves the drift room for this many typical passage times. Where that is over
# this share of the room, the falling line itself is the better ceiling.
_PATIENCE, _MOST_SHARE = 1.7, 0.4
# A sampler's call costs about as much as this many lanes in it. Under one lane in _RARE is rare.
_FEW, _RARE = 1000, 20
#: No step counts as shorter than this, so that its logarithm is finite.
INSTANT = 1e-300


class Ceilings(NamedTuple):
    """What the base may rise by in each lane, before Z could reach its level."""

    #: inf where nothing is waited for.
    logs: Floats
    #: Whether the ceiling is the whole room, and falls as the drift uses that up.
    falling: Flags

    def take(self, lanes: Indices) -> "Ceilings":
        return Ceilings(self.logs.take(lanes), self.falling.take(lanes))


#: Some lanes, and their passages over their ceilings.
Found = tuple[Indices, Passages]


class Side:
    """The draws of one side's base. ``drift`` is the speed of Z towards this side, or 0."""

    def __init__(self, process: Process, drift: float, sampler: Method, horizon: float) -> None:
        self.base, _, self.truncation, self.jump_rate, self.jump_sizes = process.parts
        self.drift, self._sampler = drift, sampler
        #: The highest ceiling. A base seldom rises further by the horizon.
        self.cap = self.truncation
        self._tilt = 0.0
        if self.base is not None and (q := self.base.tempering):
            self.cap = min(
                self.cap, _limits.MAX_TEMPERING / q, 4 * self.base.mean_rate * horizon + 4 / q
            )
            # A gamma process needs some tempering left.
            self._tilt = q if self.base.index else 0.75 * q
            self._tilted = self.base.tilted(self._tilt)
            self._growth = -float(self.base.laplace_exponent(-self._tilt))

    def plan(self, log_room: Floats, spans: Floats, tidy: bool) -> Ceilings:
        """Ceilings for these rooms. The ``spans`` are cut to the time for which those hold.

        Any choice is exact, so a few lanes get a falling line only in a round that is to ``tidy``.
        """
        falling = np.zeros(log_room.size, bool)
        if self.base is None:
            if self.drift:
                np.minimum(spans, exp(log_room) / self.drift, out=spans)
            return Ceilings(np.full(log_room.size, np.inf), falling)
        log_cap = math.log(self.cap)
        logs = np.minimum(log_room, log_cap)
        if self.drift:
            rooms = np.minimum(log_room, 700.0)
            share = exp(math.log(_PATIENCE * self.drift) - self.base.log_pace(rooms) - rooms)
            falling = (share > _MOST_SHARE) & (log_room <= min(log_cap, 700.0))
            if not tidy and np.count_nonzero(falling) * _RARE < min(falling.size, 10 * _FEW):
                falling[:] = False
            share = np.clip(share, 1e-9, _MOST_SHARE)
            logs = np.minimum(log_room + np.log1p(share * (falling - 1.0)), log_cap)
            np.minimum(spans, exp(log_room) * share / self.drift, out=spans, where=~falling)
        if self.truncation == math.inf:
            logs[np.flatnonzero(log_room == np.inf)] = np.inf
        return Ceilings(logs, falling)

    def passages(self, ceilings: Ceilings, spans: Floats, rng: Generator) -> list[Found]:
        """The passages that come within the spans. Of the others, only that fact is kept."""
        found: list[Found] = []
        level = (ceilings.logs < np.inf) & ~ceilings.falling
        if self._tilt and level.any():
            with np.errstate(invalid="ignore", over="ignore"):
                log_bound = self._growth * spans - self._tilt * exp(ceilings.logs)
            unlikely = np.flatnonzero(level & (log_bound < 0))
            if unlikely.size > _FEW or unlikely.size == np.count_nonzero(level):
                found += self._by_tilt(ceilings, unlikely, log_bound[unlikely], rng)
                level[unlikely] = False
        if (lanes := np.flatnonzero(level)).size:
            levels = Levels.from_logs(ceilings.logs[lanes])
            found.append((lanes, self._sampler.over_levels(self.base, levels, rng, NO_TALLY)))
        if (lanes := np.flatnonzero(ceilings.falling)).size:
            lines = EachLevel(exp(ceilings.logs[lanes]), self.drift)
            start = Start.origin(lanes.size)
            found.append((lanes, self._sampler.from_start(self.base, lines, start, rng, NO_TALLY)))
        return [kept(part, part[1].time < spans[part[0]]) for part in found]

    def _by_tilt(
        self, ceilings: Ceilings, lanes: Indices, log_bound: Floats, rng: Generator
    ) -> list[Found]:
        """Passages that Chernoff's bound makes unlikely, by thinning those of the tilted base.

        Within the span a passage's weight is under that bound, so most lanes need no draw.
        """
        log_u = log_uniform(rng, lanes.size)
        tried = np.flatnonzero(log_u < log_bound)
        if not tried.size:
            return []
        levels = Levels.from_logs(ceilings.logs[lanes[tried]])
        over = self._sampler.over_levels(self._tilted, levels, rng, NO_TALLY)
        with np.errstate(over="ignore", invalid="ignore"):
            log_weight = self._growth * over.time - self._tilt * over.position
        return [kept((lanes[tried], over), log_u[tried] < log_weight)]

    def log_rise(self, ceilings: Ceilings, elapsed: Floats, rng: Generator) -> Floats:
        """The base's rise in some time, given that it has not passed its ceiling."""
        if self.base is None or not elapsed.size:
            return np.full(elapsed.size, LOG_ZERO)
        logs, falling = ceilings
        if (lines := np.flatnonzero(falling)).size:
            left = log_difference(logs[lines], log(self.drift * elapsed[lines]))
            logs = logs.copy()
            logs[lines] = np.maximum(left, logs[lines] + math.log(EPSILON))
        # Most ceilings are far off. A free draw that stays under one has the conditioned law.
        result = self.base.log_rise(elapsed, rng)
        if (over := np.flatnonzero(result >= logs)).size:
            result[over] = logs[over] + self.base.log_share_below(elapsed[over], logs[over], rng)
        return result


def kept(found: Found, keep: Flags) -> Found:
    """Some of the passages."""
    if keep.all():
        return found
    places = np.flatnonzero(keep)
    return found[0].take(places), found[1].take(places)
