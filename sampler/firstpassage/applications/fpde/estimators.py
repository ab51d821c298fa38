"""The estimators of E φ(X_T), and of the source's part of u. Each is a term of every draw."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Flags, Floats, exp, log
from ..._numerics.variates import uniform
from ..._process import TemperedStable
from ..._process.marginals import log_fraction_below
from ..averaging import OVERFLOW, Draw
from ..grid import Grid
from .clock import Clock, Sketch, exponent_root, normalised
from .focus import find_focus
from .motions import GeometricBrownian, Motion, built_in
from .occupation import rough_time
from .survey import (
    LOG_NORMAL,
    UndefinedError,
    constant,
    finite,
    overflows,
    probe,
    real,
    rests_on_unseen,
    scan,
)

_FINE_SCORES = np.linspace(-5.0, 5.0, 2**15)[:, None]


@dataclass(frozen=True)
class Problem:
    """What all the terms share."""

    process: TemperedStable
    grid: Grid
    #: t − a for each row of the grid.
    levels: Floats
    motion: Motion
    method: str
    size: int

    @cached_property
    def blocks(self) -> list[tuple[slice, Floats]]:
        """Runs of columns, each with its values of x."""
        return [(block, self.grid.columns[block]) for block in self.grid.column_blocks()]

    @cached_property
    def few_columns(self) -> Floats:
        """Up to four values of x, from the least to the greatest."""
        columns = self.grid.columns
        return columns[np.unique(np.linspace(0, columns.size - 1, 4).astype(int))]

    @cached_property
    def sketches(self) -> dict[int, Sketch]:
        """The rough law of T for each row after the start."""
        rows = np.flatnonzero(self.levels).tolist()
        return {row: Sketch(self.process, float(self.levels[row])) for row in rows}

    def clock(self, *tilts: float) -> Clock:
        return Clock(self.process, self.levels, self.method, tilts or (0.0,))

    def move(self, x: Floats, elapsed: Floats, seed: int) -> Floats:
        """X after a column of times. Each block replays one seed, so that u is smooth in x."""
        start = np.array(np.broadcast_to(x, (len(elapsed), x.shape[-1])))
        return real("motion", self.motion(start, elapsed, np.random.default_rng(seed)), start.shape)


class Term(NamedTuple):
    """A way to draw, and what is known of it. See `averaging.Known`."""

    draw: Draw
    certain: Any
    unseen: Any = False
    resolution: Any = 0.0


def printed(problem: Problem, phi: Callable[[Floats], Any]) -> Term:
    """φ(X_T), as the paper has it."""
    clock = problem.clock()

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        places = [x for _, x in problem.blocks]
        before: Floats = np.zeros((size, 1))
        for time, _ in clock.passages(size, rng):
            seed = int(rng.integers(2**63))
            for number, place in enumerate(places):
                places[number] = problem.move(place, time - before, seed)
                yield real("phi", phi(np.array(places[number])), places[number].shape)
            before = time

    return Term(draw, *_foresee(problem, "phi", lambda _, x: phi(x)))


def sourced(problem: Problem, source: Callable[[Floats, Floats], Any], a: float) -> Term:
    """g at one time before the passage, weighted. The time is uniform unless g is brief."""
    clock, process = problem.clock(), problem.process
    foci = {
        level: find_focus(process, level, source, a, _typical_places(problem, level))
        for level in problem.levels[problem.levels > 0].tolist()
    }

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        for level, (time, _) in zip(problem.levels, clock.passages(size, rng), strict=True):
            if not level:
                yield from (np.zeros((size, x.size)) for _, x in problem.blocks)
                continue
            if focus := foci[level]:
                then, left, weight = focus.draw(process, level, size, rng)
                when = a + left
            else:
                then, height = _before_passage(process, level, time, rng)
                when, weight = a + level - height, time
            seed = int(rng.integers(2**63))
            for _, x in problem.blocks:
                place = np.array(problem.move(x, then, seed))
                yield weight * real("source", source(when, place), place.shape)

    def in_space(level: float, x: Floats) -> Any:
        focus = foci[level]
        return source(np.full((len(x), 1), a + (focus.peak if focus else level / 2)), x)

    return Term(draw, False, _foresee(problem, "source", in_space)[1] | _narrow(problem, in_space))


def powers(problem: Problem, coefficients: Floats, motion: GeometricBrownian) -> Term:
    """E φ(X_T) given T is a sum of terms xⁿ·e^(kT). Each has its own paths, tilted by its k."""
    rates, x = motion.generator(coefficients.size - 1).diagonal(), problem.grid.columns
    with np.errstate(over="ignore", invalid="ignore"):
        factors = {n: coefficients[n] * x**n for n in np.flatnonzero(coefficients)}
    fixed = sum((factor for n, factor in factors.items() if not rates[n]), np.zeros(x.size))
    moving = [n for n, factor in factors.items() if rates[n] and factor.any()]
    if any(exponent_root(problem.process, rates[n]) * problem.levels[-1] > 1e3 for n in moving):
        raise ValueError(OVERFLOW)
    clocks = [problem.clock(rates[n]) for n in moving]

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        walks = [clock.passages(size, rng) for clock in clocks]
        for _, *passages in zip(problem.levels, *walks, strict=True):
            growths = [exp(rates[n] * t + w) for n, (t, w) in zip(moving, passages, strict=True)]
            for block, _ in problem.blocks:
                parts = (g * factors[n][block] for n, g in zip(moving, growths, strict=True))
                yield sum(parts, np.tile(fixed[block], (size, 1)))

    return Term(draw, (x == 0) | (not moving))


def _foresee(
    problem: Problem, name: str, payoff: Callable[[float, Floats], Any]
) -> tuple[Flags, Flags]:
    """Where payoff(level, X_T) is certain, and where its mean rests on unseen draws."""
    certain, unseen = np.zeros((2, *problem.grid.shape), bool)
    if (motion := built_in(problem.motion)) is None:
        return certain, unseen
    for row, sketch in problem.sketches.items():
        phi, longest = partial(payoff, problem.levels[row]), sketch.times[sketch.drawn()][-1]
        log_chances = (sketch.log_chances() + LOG_NORMAL).ravel()
        for block, x in problem.blocks:
            try:
                values = scan(name, phi, motion, x, sketch.times)
                beyond = overflows(name, phi, motion, x, longest)
            except UndefinedError:
                return certain, unseen
            values = values.reshape(-1, x.size)
            same = constant(values) & ~beyond
            # A payoff that is 0 wherever it was tried may still pay in between.
            certain[row, block] = motion.rests_at(x) | (same & finite(values).any(axis=0))
            rare = rests_on_unseen(finite(values), log_chances, problem.size)
            unseen[row, block] = beyond | (rare & ~same)
    return certain, unseen


def _typical_places(problem: Problem, level: float) -> Floats:
    """Some starts, and where X goes from them on the way to a level."""
    x = problem.few_columns
    elapsed = rough_time(problem.process, level) * np.linspace(0.01, 2.0, 12 // x.size)
    with np.errstate(all="ignore"):
        return np.append(x, problem.move(x, elapsed[:, None], 0))


def _narrow(problem: Problem, source: Callable[[float, Floats], Any]) -> Flags:
    """Where the source has a spike in x that the draws would miss, by a fine scan of the bulk."""
    unseen = np.zeros(problem.grid.shape, bool)
    if (motion := built_in(problem.motion)) is None:
        return unseen
    log_chances = normalised(-(_FINE_SCORES[:, 0] ** 2) / 2)
    for row in problem.sketches:
        level = problem.levels[row]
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


def _before_passage(
    process: TemperedStable, level: float, time: Floats, rng: Generator
) -> tuple[Floats, Floats]:
    """A uniform time s before the passage, and S_s given that it is still below the level.

    Weighted by T, s has the density P(T > s). So S_s need not come from the path that gave T.
    """
    then = time[:, 0] * uniform(rng, time.size)
    log_scale, bound = math.log(process.theta) + log(then), np.full(then.size, math.log(level))
    fraction = log_fraction_below(process.alpha, process.q, log_scale, bound, rng)
    return then[:, None], level * exp(fraction)[:, None]
