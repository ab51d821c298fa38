"""Estimators that integrate X out, and tilt the time by the growth that they measure."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Flags, Floats, exp, log
from .clock import Clock
from .estimators import Problem, Term
from .lattice import RESOLUTION, Lattice
from .motions import Diffusion
from .returned import UndefinedError, constant, finite, probe, real
from .sketch import choose_tilts, normalised
from .survey import LOG_NORMAL, SCORES, overflows, rests_on_unseen, scan

_ROUNDING = 1e-12
_FEWEST_JUMPS = 15
_SOONER = np.geomspace(1e-15, 0.1, 8)[:, None]


def conditioned(problem: Problem, mean_of: Callable[[Floats, Floats], Any]) -> Term:
    """``mean_of(x, T)``, which is E φ(X_T) given T."""
    sizes, broken = {}, {}
    fixed, (certain, early) = np.zeros(problem.grid.shape), np.zeros((2, *problem.grid.shape), bool)
    try:
        for row, sketch in problem.sketches.items():
            times, x = sketch.times[:, None], problem.places
            values = probe("conditional", partial(mean_of, x, times), (times.size, len(x)))
            certain[row] = constant(values)
            chances = exp(sketch.log_chances()[:, 0])
            if certain[row].any() and chances[0] > _ROUNDING**2:
                # It may have settled before the sketch's first time, which T can fall short of.
                sooner = times[:1] * _SOONER
                before = probe("conditional", partial(mean_of, x, sooner), (sooner.size, len(x)))
                early[row] = certain[row] & ~constant(np.vstack([before, values]))
            fixed[row] = np.where(certain[row], values[0], _limit(values, chances))
            sizes[row] = np.abs(finite(values - fixed[row]))
            broken[row] = ~np.isfinite(values).all(axis=1)
            # What is lost in the rounding of the fixed part needs no tilt.
            sizes[row] *= chances @ sizes[row] >= _ROUNDING * np.abs(fixed[row])
    except UndefinedError:
        sizes, broken = {}, {}
    clock = _tilted_clock(problem, sizes)
    if any((problem.sketches[row].drawn(clock.tilts) & bad).any() for row, bad in broken.items()):
        clock = problem.clock()

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        for row, (time, log_weight) in enumerate(clock.passages(size, rng)):
            for block, x in problem.blocks:
                values = real("conditional", mean_of(x, time), (size, len(x)))
                yield fixed[row, block] + (values - fixed[row, block]) * exp(log_weight)

    unseen = _unseen(problem, sizes, clock.tilts, _ROUNDING) & ~certain
    return Term(draw, certain & ~early, unseen | early, 100 * _ROUNDING * np.abs(fixed))


def _limit(values: Floats, chances: Floats) -> Floats:
    """The value at which each column settles, as for a motion that forgets its start; else 0.

    Taken out of the weights, it stays exact. That is a gain only if less is then left to weigh.
    """
    limit = np.where(constant(values[-3:]), finite(values[-1]), 0.0)
    left, whole = (chances @ np.abs(finite(values) - part) for part in (limit, 0.0))
    return np.where(left < whole, limit, 0.0)


def integrated(problem: Problem, phi: Callable[[Floats], Any], motion: Diffusion) -> Term:
    """φ integrated over the Gaussian. Raises `UndefinedError` if it is not finite at the nodes."""
    shape, columns = problem.grid.shape, problem.places
    fixed, resolution, certain = np.zeros(shape), np.zeros(shape), np.zeros(shape, bool)
    sizes: dict[int, Floats] = {}
    broken, lattices = {}, {}
    for row, sketch in problem.sketches.items():
        sizes[row] = np.zeros((sketch.times.size, columns.size))
        broken[row], lattices[row] = np.zeros((sketch.times.size, SCORES.size), bool), Lattice()
        for block, x in problem.blocks:
            values = scan("phi", phi, motion, x, sketch.times)
            same, broken[row] = constant(values), broken[row] | ~np.isfinite(values).all(axis=2)
            # A constant is taken out of the rule and the weights, and so stays exact.
            fixed[row, block] = np.where(same, finite(values[0, SCORES.size // 2]), 0.0)
            certain[row, block] = motion.rests_at(x) | (fixed[row, block] != 0)
            magnitudes = np.abs(finite(values - fixed[row, block]))
            sizes[row][:, block] = exp(LOG_NORMAL) @ magnitudes
            by_score = np.tensordot(exp(sketch.log_chances()[:, 0]), magnitudes, 1)
            masses = log(by_score[:, by_score.any(axis=0)]) + LOG_NORMAL[:, None]
            lattices[row] = lattices[row].covering(normalised(masses))
        resolution[row] = RESOLUTION * exp(sketch.log_chances()[:, 0]) @ sizes[row]
    clock = _tilted_clock(problem, sizes)
    for row, lattice in lattices.items():
        reached = (lattice.low - 3 < SCORES) & (lattice.high + 3 > SCORES)
        sketch = problem.sketches[row]
        drawn = sketch.drawn(clock.tilts)
        beyond = overflows("phi", phi, motion, columns, sketch.times[drawn][-1])
        if broken[row][drawn][:, reached].any() or beyond.any():
            raise UndefinedError(
                "phi must be finite wherever the motion can go, but it overflowed or was NaN"
            )

    def excess(x: Floats, time: Floats, base: Floats, scores: Floats) -> Floats:
        places = motion.at(x, time, scores)
        return real("phi", phi(places), places.shape) - base

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        for row, (time, log_weight) in enumerate(clock.passages(size, rng)):
            seed = rng.integers(2**63)
            for block, x in problem.blocks:
                base = fixed[row, block]
                if row in lattices:
                    noise = np.random.default_rng(seed)
                    mean = lattices[row].mean(partial(excess, x, time, base), size, noise)
                    yield base + mean * exp(log_weight)
                else:
                    yield excess(x, time, base, np.zeros_like(time))

    # The scan is too coarse to tell a small rare part from its own error.
    return Term(draw, certain, _unseen(problem, sizes, clock.tilts, 1e-2), resolution)


def _tilted_clock(problem: Problem, sizes: dict[int, Floats]) -> Clock:
    """The clock that suits a payoff of these sizes at each sketch's times."""
    return problem.clock(*choose_tilts([(problem.sketches[row], x) for row, x in sizes.items()]))


def _unseen(problem: Problem, sizes: dict[int, Floats], tilts: list[float], slack: float) -> Flags:
    """Where the mean rests on unseen draws even under the tilts."""
    unseen = np.zeros(problem.grid.shape, bool)
    for row, size in sizes.items():
        sketch, paying = problem.sketches[row], size.any(axis=0)
        masses, drawn = log(size[:, paying]) + sketch.log_chances(), sketch.log_mixture(tilts)
        shares = normalised(masses)
        # The floor only moves mass between times that are never drawn.
        drawn = np.maximum(drawn, -300.0)
        rare = rests_on_unseen(exp(shares - drawn), drawn[:, 0], problem.size, slack)
        # Mass at the sketch's last time goes on beyond it.
        unseen[row, paying] = rare | (shares[-1] > -10)
    base, drift, _, jump_rate, _ = problem.process.parts
    if base is None and drift:
        # No sketch shows that nearly every path may creep to the level at one and the same time.
        seldom = problem.size * jump_rate * problem.levels / drift < _FEWEST_JUMPS
        unseen |= (seldom & problem.running)[:, None]
    return unseen
