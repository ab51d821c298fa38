"""Estimators that integrate X out, and tilt the time by the growth that they measure."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Flags, Floats, exp, log
from .clock import choose_tilts, normalised
from .estimators import Problem, Term
from .lattice import RESOLUTION, Lattice
from .motions import Diffusion
from .survey import (
    LOG_NORMAL,
    SCORES,
    UndefinedError,
    constant,
    finite,
    overflows,
    probe,
    real,
    rests_on_unseen,
    scan,
)


def conditioned(problem: Problem, mean_of: Callable[[Floats, Floats], Any]) -> Term:
    """``mean_of(x, T)``, which is E φ(X_T) given T."""
    sizes, broken = {}, {}
    fixed, certain = np.zeros(problem.grid.shape), np.zeros(problem.grid.shape, bool)
    try:
        for row, sketch in problem.sketches.items():
            times, x = sketch.times[:, None], problem.grid.columns
            values = probe("conditional", partial(mean_of, x, times), (times.size, x.size))
            certain[row] = constant(values)
            fixed[row] = np.where(certain[row], values[0], 0.0)
            sizes[row], broken[row] = np.abs(finite(values)), ~np.isfinite(values).all(axis=1)
    except UndefinedError:
        sizes, broken = {}, {}
    tilts = choose_tilts([(problem.sketches[row], size) for row, size in sizes.items()])
    if any((problem.sketches[row].drawn(tilts) & bad).any() for row, bad in broken.items()):
        tilts = [0.0]
    clock = problem.clock(*tilts)

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        for row, (time, log_weight) in enumerate(clock.passages(size, rng)):
            for block, x in problem.blocks:
                values = real("conditional", mean_of(x, time), (size, x.size))
                yield fixed[row, block] + (values - fixed[row, block]) * exp(log_weight)

    return Term(draw, certain, _unseen(problem, sizes, tilts, 1e-12) & ~certain)


def integrated(problem: Problem, phi: Callable[[Floats], Any], motion: Diffusion) -> Term:
    """φ integrated over the Gaussian. Raises `UndefinedError` if it is not finite at the nodes."""
    shape, columns = problem.grid.shape, problem.grid.columns
    fixed, resolution, certain = np.zeros(shape), np.zeros(shape), np.zeros(shape, bool)
    sizes, broken, lattices = {}, {}, {}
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
    tilts = choose_tilts([(problem.sketches[row], size) for row, size in sizes.items()])
    for row, lattice in lattices.items():
        reached = (lattice.low - 3 < SCORES) & (lattice.high + 3 > SCORES)
        sketch = problem.sketches[row]
        drawn = sketch.drawn(tilts)
        beyond = overflows("phi", phi, motion, columns, sketch.times[drawn][-1])
        if broken[row][drawn][:, reached].any() or beyond.any():
            raise UndefinedError(
                "phi must be finite wherever the motion can go, but it overflowed or was NaN"
            )
    clock = problem.clock(*tilts)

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
    return Term(draw, certain, _unseen(problem, sizes, tilts, 1e-2), resolution)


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
    return unseen
