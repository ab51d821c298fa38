"""What the loop asks of a method: steps of the base process."""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.random import Generator

from .._boundaries import Boundary, Start
from .._events import Passages
from .._numerics.arrays import Flags, Floats, Indices, log, log_one_minus_exp
from .._numerics.tally import Tally
from .._process import Base


class Moves(NamedTuple):
    """A step of each lane under a constant ceiling, measured from where the lane stood.

    It ends at any stopping time that is no later than the jump over the ceiling.
    """

    log_elapsed: Floats
    #: The rise before that jump.
    log_rise: Floats
    #: The room left under the ceiling before that jump.
    log_gap: Floats
    #: −inf where the step ended without it.
    log_overshoot: Floats
    #: Whether the step used up its span of time.
    late: Flags


class Advance(NamedTuple):
    """A step of each lane under a boundary, which ends no later than the passage."""

    #: Where each lane stands; before its jump, if it passed.
    there: Start
    #: The lanes that passed, and how.
    passed: Indices
    passages: Passages

    @classmethod
    def of(cls, passages: Passages) -> "Advance":
        """The step in which all lanes pass."""
        there = Start(passages.time, passages.undershoot, passages.log_undershoot)
        return cls(there, np.arange(passages.time.size), passages)


class Stepper(Protocol):
    """A method's steps."""

    def step_height(self, base: Any) -> float:
        """The most room that a step should have."""
        ...

    def under_levels(
        self, base: Any, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
    ) -> Moves:
        """Steps under constant ceilings, each for at most a span of time above 0."""
        ...

    def under_boundary(
        self, base: Any, boundary: Boundary, start: Start, rng: Generator, tally: Tally
    ) -> Advance:
        """Steps under a boundary that does not rise, and may differ from lane to lane."""
        ...


def moves_by_passage(
    base: Base, over: Passages, log_rooms: Floats, spans: Floats, rng: Generator, tally: Tally
) -> Moves:
    """Steps from whole passages over the ceilings.

    Of a passage that comes too late, only that fact is kept: the rise over the span is drawn
    given that it stays under the ceiling.
    """
    late = over.time > spans
    log_elapsed = np.maximum(log(np.minimum(over.time, spans)), math.log(math.ulp(0.0)))
    moves = Moves(log_elapsed, over.log_undershoot, over.log_gap, over.log_overshoot, late)
    lanes = np.flatnonzero(late)
    if lanes.size:
        share = base.log_share_below(spans[lanes], log_rooms[lanes], rng, tally[lanes])
        moves.log_rise[lanes] = log_rooms[lanes] + share
        moves.log_gap[lanes] = log_rooms[lanes] + log_one_minus_exp(share)
        moves.log_overshoot[lanes] = -np.inf
    return moves
