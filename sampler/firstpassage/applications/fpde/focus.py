"""A scan of a source through time, and a law of times that favours those at which it acts."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import EPSILON, Floats
from ..._numerics.variates import uniform
from ..._process import TemperedStable
from .occupation import rough_time, times_at
from .survey import UndefinedError, finite, probe

_CELLS = 2**14
_NEAR = np.geomspace(1e-13, 16 / _CELLS, 400)
#: Heights of S as shares of the level: even, and geometric towards both ends.
_EDGES = np.concatenate([[0], _NEAR, np.arange(17, _CELLS - 16) / _CELLS, 1 - _NEAR[::-1], [1]])
_MIDDLES = (_EDGES[1:] + _EDGES[:-1]) / 2
# A source that strays by more standard deviations is too seldom met at a uniform time.
_MOST_STRAY = 4.0


class Focus(NamedTuple):
    """A stepped density of v = (S_s/level)^α, in which the time spent at 0 is no longer a pole."""

    edges: Floats
    chances: Floats
    #: The time since a at which the source is strongest.
    peak: float

    def draw(
        self, process: TemperedStable, level: float, size: int, rng: Generator
    ) -> tuple[Floats, Floats, Floats]:
        """Columns of the times s, of what is left of the level at s, and of the weights."""
        cell = rng.choice(self.chances.size, size, p=self.chances)
        width = np.diff(self.edges)[cell]
        v = np.minimum(self.edges[cell] + width * uniform(rng, size), 1 - EPSILON)
        then, weight = times_at(process, level, v, rng)
        left = -level * np.expm1(np.log(v) / process.alpha)
        return then[:, None], left[:, None], (weight * width / self.chances[cell])[:, None]


def find_focus(
    process: TemperedStable, level: float, source: Callable[..., Any], a: float, places: Floats
) -> Focus | None:
    """A focus, if at any of the places the source is brief. No estimate's mean depends on it."""
    left = level * (1 - _MIDDLES)
    t, x = a + left[:, None], np.tile(places, (left.size, 1))
    try:
        values = finite(probe("source", lambda: source(t, x), x.shape))
    except UndefinedError:
        return None
    values = values / np.maximum(np.abs(values).max(axis=0), 1e-300)
    plain = np.maximum(np.diff(rough_time(process, level * _EDGES)), 1e-300)
    plain /= plain.sum()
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
    peak = float(left[np.abs(values[:, brief]).sum(axis=1).argmax()])
    return Focus(np.append(edges[starts], 1.0), np.add.reduceat(chances, starts), peak)
