"""What the terms of a draw share, and the two plain estimators of E φ(X_T)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Flags, Floats, exp
from ..._numerics.cached import cached_property
from ..._process import Process, TemperedStable
from ..._runs.along import stands_still
from ..averaging import OVERFLOW, Draw
from ..grid import Grid
from .clock import Clock, can_tilt
from .exponent import Chords, exponent_root
from .motions import GeometricBrownian
from .returned import UndefinedError, constant, finite, real
from .sketch import Sketch
from .space import Space
from .survey import LOG_NORMAL, overflows, rests_on_unseen, scan


@dataclass(frozen=True)
class Problem:
    """What all the terms share."""

    process: Process
    grid: Grid
    #: t − a for each row of the grid.
    levels: Floats
    #: x for each column, which in d dimensions is a row of coordinates.
    places: Floats
    space: Space
    method: str
    size: int

    @cached_property
    def blocks(self) -> list[tuple[slice, Floats]]:
        """Runs of columns, each with its values of x."""
        return [(block, self.places[block]) for block in self.grid.column_blocks()]

    @cached_property
    def few_places(self) -> Floats:
        """Up to four values of x, from the least to the greatest."""
        return self.places[np.unique(np.linspace(0, len(self.places) - 1, 4).astype(int))]

    @cached_property
    def running(self) -> Flags:
        """The rows in which T is above 0."""
        return (self.levels > 0) | stands_still(self.process)

    @cached_property
    def chords(self) -> Chords:
        return Chords.of(self.process, self.levels)

    @cached_property
    def sketches(self) -> dict[int, Sketch]:
        """The rough law of T for each row that is `running`."""
        if isinstance(self.process, TemperedStable):
            sketch = partial(Sketch.of_tempered_stable, self.process)
        else:
            sketch = partial(Sketch.of_chords, self.chords)
        rows = np.flatnonzero(self.running).tolist()
        return {row: sketch(float(self.levels[row])) for row in rows}

    def clock(self, *tilts: float) -> Clock:
        return Clock(self.process, self.levels, self.method, tilts or (0.0,))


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
                places[number] = problem.space.move(place, time - before, seed)
                yield real("phi", phi(np.array(places[number])), places[number].shape[:2])
            before = time

    return Term(draw, *foresee(problem, "phi", lambda _, x: phi(x)))


def powers(problem: Problem, coefficients: Floats, motion: GeometricBrownian) -> Term | None:
    """E φ(X_T) given T is a sum of terms xⁿ·e^(kT). Each has its own paths, tilted by its k.

    None if the clock does not suit that.
    """
    rates, x = motion.generator(coefficients.size - 1).diagonal(), problem.places
    with np.errstate(over="ignore", invalid="ignore"):
        factors = {n: coefficients[n] * x**n for n in np.flatnonzero(coefficients)}
    fixed = sum((factor for n, factor in factors.items() if not rates[n]), np.zeros(x.size))
    moving = [n for n, factor in factors.items() if rates[n] and factor.any()]
    fastest = max((exponent_root(problem.process, rates[n]) for n in moving), default=0.0)
    if fastest == np.inf or fastest * problem.levels[-1] > 1e3:
        raise ValueError(OVERFLOW)
    # On a path that stands still the exact tilt can leave equal draws, which show no error.
    if stands_still(problem.process) or not can_tilt(problem.process):
        return None
    clocks = [problem.clock(rates[n]) for n in moving]

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        walks = [clock.passages(size, rng) for clock in clocks]
        for _, *passages in zip(problem.levels, *walks, strict=True):
            growths = [exp(rates[n] * t + w) for n, (t, w) in zip(moving, passages, strict=True)]
            for block, _ in problem.blocks:
                parts = (g * factors[n][block] for n, g in zip(moving, growths, strict=True))
                yield sum(parts, np.tile(fixed[block], (size, 1)))

    return Term(draw, (x == 0) | (not moving))


def foresee(
    problem: Problem, name: str, payoff: Callable[[float, Floats], Any]
) -> tuple[Flags, Flags]:
    """Where payoff(level, X_T) is certain, and where its mean rests on unseen draws."""
    certain, unseen = np.zeros((2, *problem.grid.shape), bool)
    if (motion := problem.space.on_line) is None:
        return certain | problem.space.rests_at(problem.places), unseen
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
