"""Choosing among the samplers of a gamma process. ``docs/processes.md`` derives them."""

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._numerics.tally import Tally
from .._process import Gamma
from .gamma_falling import from_start
from .gamma_level import over_levels, under_levels

__all__ = ["cost", "from_start", "over_boundary", "over_levels", "under_levels"]


def over_boundary(
    process: Gamma, boundary: Boundary, size: int, rng: Generator, tally: Tally
) -> Passages:
    """Passages over a boundary that does not rise."""
    if boundary.is_constant:
        return over_levels(process, Levels.of(np.full(size, boundary.start)), rng, tally)
    return from_start(process, boundary, Start.origin(size), rng, tally)


def cost(process: Gamma, boundary: Boundary, size: int) -> float:
    """Roughly what ``size`` events cost, in draws of a standard normal."""
    return (20.0 if boundary.is_constant else 80.0) * (size + 1000)
