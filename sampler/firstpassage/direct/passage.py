"""The direct method for any base process: each has a module with the same functions."""

from typing import Any

from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary, Levels, Start
from .._events import Passages
from .._loop import Advance, Moves
from .._numerics.arrays import Floats
from .._numerics.tally import Tally
from .._process import Base, Gamma, Process, TemperedStable
from . import gamma, tempered

_SAMPLERS: dict[type, Any] = {TemperedStable: tempered, Gamma: gamma}
#: Roughly what a step of the general loop costs, in draws of a standard normal.
STEP_COST = 25.0


def _sampler(base: Base) -> Any:
    return next(sampler for kind, sampler in _SAMPLERS.items() if isinstance(base, kind))


def check_process(process: Process) -> None:
    """Every process is taken."""


def over_boundary(
    base: Base, boundary: Boundary, size: int, rng: Generator, tally: Tally
) -> Passages:
    """Passages from the origin, over a boundary that does not rise."""
    return _sampler(base).over_boundary(base, boundary, size, rng, tally)


def over_levels(base: Base, levels: Levels, rng: Generator, tally: Tally) -> Passages:
    """Passages over one positive constant level for each lane."""
    return _sampler(base).over_levels(base, levels, rng, tally)


def from_start(
    base: Base, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Passages:
    """Passages from where each lane stands, over a boundary that does not rise."""
    return _sampler(base).from_start(base, boundary, start, rng, tally)


def under_boundary(
    base: Base, boundary: Boundary, start: Start, rng: Generator, tally: Tally
) -> Advance:
    """Steps under a boundary that does not rise. A sampler with no shorter step passes it."""
    if step := getattr(_sampler(base), "under_boundary", None):
        return step(base, boundary, start, rng, tally)
    return Advance.of(from_start(base, boundary, start, rng, tally))


def under_levels(
    base: Base, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
) -> Moves:
    """Steps under constant ceilings, each for at most a span of time."""
    return _sampler(base).under_levels(base, log_rooms, spans, rng, tally)


def step_height(base: Base) -> float:
    """The most room for which a passage keeps its accuracy."""
    return _limits.MAX_TEMPERING / base.tempering if base.tempering else float("inf")


def cost(base: Base, boundary: Boundary, size: int) -> float:
    """Roughly what ``size`` events of `over_boundary` cost, in draws of a standard normal."""
    return _sampler(base).cost(base, boundary, size)
