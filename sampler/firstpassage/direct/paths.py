"""Exact points of whole paths, up to their crossing."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._arrays import Floats, Seed, log
from .._boundaries import Boundary, Levels, Start
from .._checkpoint import rounds
from .._events import Passages
from .._problem import as_problem
from .._process import TemperedStable
from .._tally import NO_TALLY
from . import leaps
from .passage import over_levels


@dataclass(frozen=True, eq=False)
class Path:
    """Exact points of one path, from (0, 0) to its crossing.

    At ``times[i]`` the path jumps from ``before[i]`` to ``after[i]``. Between two times it rises
    by at most the resolution. The last point is the passage, where both values lie on the
    boundary if the path ``crept``.
    """

    times: Floats
    before: Floats
    after: Floats
    crept: bool

    def vertices(self) -> tuple[Floats, Floats]:
        """The times and heights of a line through all the points."""
        return np.repeat(self.times, 2), np.column_stack([self.before, self.after]).ravel()


def sample_paths(
    process: TemperedStable,
    boundary: Boundary | float,
    size: int = 1,
    rng: Seed = None,
    *,
    steps: int = 100,
) -> list[Path]:
    """Draw paths as successive passages over min(b, S + δ), with the resolution δ = b(0)/steps.

    There is no time grid, so a path can be seen to creep.

    Examples
    --------
    >>> (path,) = sample_paths(TemperedStable(0.7), 1.0, rng=0)
    >>> bool(path.before[-1] <= 1 <= path.after[-1])
    True
    """
    process, boundary = as_problem(process, boundary)
    size = _limits.check_count("size", size, 0, 1000)
    steps = _limits.check_count("steps", steps, 1, 10_000)
    generator = _limits.as_generator(rng)
    if not size:
        return []

    # Passages over δ are independent, and one more than `steps` of them clears b(0).
    delta, shape = boundary.start / steps, (size, steps + 1)
    over = over_levels(process, Levels.of(np.full(size * (steps + 1), delta)), generator, NO_TALLY)
    origin = ((0, 0), (1, 0))
    times = np.pad(over.time.reshape(shape).cumsum(axis=1), origin)
    with np.errstate(over="ignore"):
        after = np.pad(over.position.reshape(shape).cumsum(axis=1), origin)
    before = np.pad(after[:, :-1] + over.undershoot.reshape(shape), origin)
    levels = boundary.levels_at(times)
    rows, last = np.arange(size), (after >= levels).argmax(axis=1)

    # A path already over the boundary before its last jump crossed during that step.
    crept = np.zeros(size, bool)
    early = np.flatnonzero(before[rows, last] > levels[rows, last])
    step = early, last[early]
    previous = early, last[early] - 1
    start = Start(times[previous], after[previous], log(after[previous]))
    crossing = _crossing_within(process, boundary, start, delta, generator)
    times[step], before[step], after[step] = crossing.time, crossing.undershoot, crossing.position
    crept[early] = crossing.crept
    boundary.verify(float(times[rows, last].max()))
    return [
        Path(times[i, : n + 1], before[i, : n + 1], after[i, : n + 1], bool(crept[i]))
        for i, n in enumerate(last)
    ]


def _crossing_within(
    process: TemperedStable, boundary: Boundary, start: Start, delta: float, rng: Generator
) -> Passages:
    """The passage from ``start``, given that it comes before the path has risen by δ."""
    result, waiting = Passages.empty(start.time.size), np.arange(start.time.size)
    for attempt in rounds("finishing a path"):
        if not waiting.size:
            break
        tries = min(16 * 4 ** min(attempt, 6), 1 + 65_536 // waiting.size)
        here = start.take(np.repeat(waiting, tries))
        passages = leaps.over_boundary(process, boundary, here, rng, NO_TALLY)
        within = (passages.position <= here.height + delta).reshape(-1, tries)
        found = within.any(axis=1)
        chosen = within.argmax(axis=1) + tries * np.arange(waiting.size)
        result.put(waiting[found], passages.take(chosen[found]))
        waiting = waiting[~found]
    return result
