"""Choosing among the parts of the direct method. Every choice is exact; only the cost differs."""

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._numerics.tally import Tally
from .._process import TemperedStable
from . import leaps, level, stable


def over_boundary(
    process: TemperedStable, boundary: Boundary, size: int, rng: Generator, tally: Tally
) -> Passages:
    """Passages over any boundary."""
    if process.q == 0:
        return stable.over_boundary(process, boundary, size, rng, tally)
    if boundary.is_constant:
        return over_levels(process, Levels.of(np.full(size, boundary.start)), rng, tally)
    return leaps.over_boundary(process, boundary, Start.origin(size), rng, tally)


def over_levels(process: TemperedStable, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    """Passages over one positive constant level for each lane."""
    if process.q == 0:
        unit = stable.unit_passage(process, levels.logs.size, rng, tally)
        return stable.over_level(process.alpha, unit, *levels)
    return level.over_levels(process, levels, rng, tally)


def cost(process: TemperedStable, boundary: Boundary, size: int) -> float:
    """Roughly what ``size`` events cost, in draws of a standard normal."""
    if process.q == 0:
        each = 7.0 if boundary.is_constant else 15.0
    else:
        each = 30.0 if boundary.is_constant else 100.0
    return each * (size + 1000)
