"""A scan of a source through time, and a law of times that favours those at which it acts."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import EPSILON, Floats
from ..._numerics.variates import uniform
from ..._process import TemperedStable
from .exponent import Chords
from .occupation import time_below, times_at
from .returned import UndefinedError, constant, finite, probe
from .survey import rests_on_unseen

_CELLS = 2**14
_NEAR = np.geomspace(1e-13, 16 / _CELLS, 400)
#: Heights of S as shares of the level: even, and geometric towards both ends.
_EDGES = np.concatenate([[0], _NEAR, np.arange(17, _CELLS - 16) / _CELLS, 1 - _NEAR[::-1], [1]])
_MIDDLES = (_EDGES[1:] + _EDGES[:-1]) / 2
# A source that strays by more standard deviations is too seldom met at a uniform time.
_MOST_STRAY = 4.0


class Visit(NamedTuple):
    """Where a source is met, in columns: the time s, t − a − S_s, and the weight."""

    then: Floats
    left: Floats
    weight: Floats


class Focus(NamedTuple):
    """A stepped density of v = (S_s/level)^α, in which the time spent at 0 is no longer a pole."""

    process: TemperedStable
    level: float
    edges: Floats
    chances: Floats
    #: The time since a at which the source is strongest.
    peak: float

    def draw(self, size: int, rng: Generator) -> Visit:
        process, level = self.process, self.level
        cell = rng.choice(self.chances.size, size, p=self.chances)
        width = np.diff(self.edges)[cell]
        v = np.minimum(self.edges[cell] + width * uniform(rng, size), 1 - EPSILON)
        then, weight = times_at(process, level, v, rng)
        left = -level * np.expm1(np.log(v) / process.alpha)
        return Visit(then[:, None], left[:, None], (weight * width / self.chances[cell])[:, None])


def find_focus(
    process: TemperedStable, level: float, source: Callable[..., Any], a: float, places: Floats
) -> Focus | None:
    """A focus, if at any of the places the source is brief. No estimate's mean depends on it."""
    values, plain = _scan(source, a, level, places), _shares(time_below(process, level * _EDGES))
    stray = np.abs(values - plain @ values)
    brief = stray.max(axis=0) > _MOST_STRAY * np.sqrt(plain @ stray**2) + 1e-9
    if not brief.any():
        return None
    stray = stray[:, brief]
    gain = np.pad((stray / (plain @ stray)).mean(axis=1), 1)
    # A burst may reach into a cell whose middle it misses.
    wide = plain * np.maximum.reduce([gain[:-2], gain[1:-1], gain[2:]])
    # The plain half keeps every time within reach.
    chances = (plain + wide / wide.sum()) / 2
    edges = _EDGES**process.alpha
    # Neighbours of nearly one density are joined, since each time of the grid keeps a focus.
    steps = np.round(4 * np.log(chances / np.maximum(np.diff(edges), 1e-300)))
    starts = np.flatnonzero(np.diff(steps, prepend=np.inf))
    peak = level * float(1 - _MIDDLES[np.abs(values[:, brief]).sum(axis=1).argmax()])
    return Focus(
        process, level, np.append(edges[starts], 1.0), np.add.reduceat(chances, starts), peak
    )


def is_too_brief(
    chords: Chords, level: float, source: Callable[..., Any], a: float, places: Floats, size: int
) -> bool:
    """Whether so many uniform times would miss the source, on a clock that has no focus."""
    values, plain = _scan(source, a, level, places), _shares(chords.rough_times(level * _EDGES))
    return bool(rests_on_unseen(values[:, ~constant(values)], np.log(plain), size).any())


def _scan(source: Callable[..., Any], a: float, level: float, places: Floats) -> Floats:
    """g in each cell, over its largest size at each place; 0 if it is not defined there."""
    t = a + level * (1 - _MIDDLES[:, None])
    x = np.repeat(places[None], len(t), axis=0)
    try:
        values = finite(probe("source", lambda: source(t, x), x.shape[:2]))
    except UndefinedError:
        return np.zeros(x.shape[:2])
    return values / np.maximum(np.abs(values).max(axis=0), 1e-300)


def _shares(times: Floats) -> Floats:
    """The share of its time that S spends in each cell, given the time below each edge."""
    spent = np.maximum(np.diff(times), 1e-300)
    return spent / spent.sum()
