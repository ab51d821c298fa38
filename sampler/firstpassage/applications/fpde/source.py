"""The source's part of u: g at one time before the passage, with a weight."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Flags, Floats, exp
from ..._numerics.checkpoint import rounds
from ..._numerics.variates import uniform
from ..._process import Base, TemperedStable
from ..._runs.along import advance
from .estimators import Problem, Term, foresee
from .exponent import rough_time
from .focus import Focus, Visit, find_focus, is_too_brief
from .returned import UndefinedError, constant, finite, probe, real
from .sketch import normalised
from .survey import rests_on_unseen

Source = Callable[[Floats, Floats], Any]

_FINE_SCORES = np.linspace(-5.0, 5.0, 2**15)[:, None]
# Stops in a typical passage. More would cost more steps, and leave the weight nearer to T.
_STOPS = 2


def sourced(problem: Problem, source: Source, a: float) -> Term:
    """The time is uniform, unless g is brief and the clock is tempered stable."""
    process, missed = problem.process, np.zeros((problem.levels.size, 1), bool)
    foci: dict[float, Focus | None] = {}
    for row in np.flatnonzero(problem.levels):
        level = float(problem.levels[row])
        places = _typical_places(problem, level)
        if isinstance(process, TemperedStable):
            foci[level] = find_focus(process, level, source, a, places)
        else:
            missed[row] = is_too_brief(problem.chords, level, source, a, places, problem.size)
    clock = problem.clock()

    def visits(size: int, rng: Generator) -> Iterator[Visit | None]:
        if not isinstance(process, Base):
            for level, running in zip(problem.levels.tolist(), problem.running, strict=True):
                yield _along_path(problem, level, size, rng) if running else None
            return
        for level, (time, _) in zip(problem.levels, clock.passages(size, rng), strict=True):
            if focus := foci.get(level):
                yield focus.draw(size, rng)
            else:
                yield _before_passage(process, level, time, rng) if level else None

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        for visit in visits(size, rng):
            if visit is None:
                yield from (np.zeros((size, len(x))) for _, x in problem.blocks)
                continue
            (then, left, weight), seed = visit, int(rng.integers(2**63))
            for _, x in problem.blocks:
                place = np.array(problem.space.move(x, then, seed))
                yield weight * real("source", source(a + left, place), place.shape[:2])

    def in_space(level: float, x: Floats) -> Any:
        focus = foci.get(level)
        return source(np.full((len(x), 1), a + (focus.peak if focus else level / 2)), x)

    unseen = missed | foresee(problem, "source", in_space)[1] | _narrow(problem, in_space)
    return Term(draw, False, unseen)


def _before_passage(base: Base, level: float, time: Floats, rng: Generator) -> Visit:
    """A uniform time s before the passage, and S_s given that it is still below the level.

    Weighted by T, s has the density P(T > s). So S_s need not come from the path that gave T.
    """
    then = time[:, 0] * uniform(rng, time.size)
    log_share = base.log_share_below(then, np.full(then.size, math.log(level)), rng)
    return Visit(then[:, None], -level * np.expm1(log_share)[:, None], time)


def _along_path(problem: Problem, level: float, size: int, rng: Generator) -> Visit:
    """For a process that cannot be drawn given S_s < level: one of a path's stops before T.

    The stops are evenly spaced from a uniform start, so spacing·Σ g has the mean ∫ g ds. One is
    kept at random, and stands for them all.
    """
    spacing = rough_time(problem.process, level) / _STOPS
    first, lanes, room = spacing * uniform(rng, size), np.arange(size), np.full(size, level)
    then, left, weight = np.zeros(size), np.full(size, level), np.zeros(size)
    for stops in rounds("the source's stops"):
        spans = spacing if stops else first
        over, stopped = advance(problem.process, room, spans, rng, problem.method)
        lanes, room = lanes[stopped], exp(over.log_gap[stopped])
        if not lanes.size:
            break
        weight[lanes] += spacing
        kept = rng.random(lanes.size) * (stops + 1) < 1
        then[lanes[kept]] = first[lanes[kept]] + stops * spacing
        left[lanes[kept]] = np.minimum(room[kept], level)
    # A path with no stop has no weight, but g is still asked, so it is asked well inside.
    idle = weight == 0
    then[idle], left[idle] = first[idle], level / 2
    return Visit(then[:, None], left[:, None], weight[:, None])


def _typical_places(problem: Problem, level: float) -> Floats:
    """Some starts, and where X goes from them on the way to a level."""
    x = problem.few_places
    elapsed = rough_time(problem.process, level) * np.linspace(0.01, 2.0, 12 // len(x))
    with np.errstate(all="ignore"):
        return np.concatenate([x, *problem.space.move(x, elapsed[:, None], 0)])


def _narrow(problem: Problem, source: Callable[[float, Floats], Any]) -> Flags:
    """Where the source has a spike in x that the draws would miss, by a fine scan of the bulk."""
    unseen = np.zeros(problem.grid.shape, bool)
    if (motion := problem.space.on_line) is None:
        return unseen
    log_chances = normalised(-(_FINE_SCORES[:, 0] ** 2) / 2)
    for row in problem.sketches:
        level = float(problem.levels[row])
        elapsed = np.full((1, 1), rough_time(problem.process, level) / 4)
        for block, x in problem.blocks:
            with np.errstate(all="ignore"):
                places = motion.at(x, elapsed, _FINE_SCORES)
            try:
                values = finite(probe("source", partial(source, level, places), places.shape))
            except UndefinedError:
                return unseen
            varies = ~constant(values)
            unseen[row, block][varies] = rests_on_unseen(
                values[:, varies], log_chances, problem.size
            )
    return unseen
