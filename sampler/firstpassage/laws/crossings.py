"""When a boundary passes given levels. With a drift it may do so on its way up, and many times."""

from typing import NamedTuple

import numpy as np

from .._boundaries import Boundary
from .._numerics.arrays import Flags, Floats, Indices, log
from .quadrature import AccuracyError

_MOST = 2_000_000


class Crossings(NamedTuple):
    """The first times at which b is at or below a level if ``down``, and else above it again."""

    #: Which of the levels is passed.
    owner: Indices
    time: Floats
    down: Flags


def crossings(boundary: Boundary, log_levels: Floats, latest: float) -> Crossings:
    """Every crossing after time 0 and by ``latest``."""
    turns = boundary.stretches().turns
    turns = turns[turns < latest]
    ends = boundary.log_levels_at(boundary.settled(np.array([0.0, latest])))
    beside = log(np.column_stack([boundary.levels_before(turns), boundary.levels_after(turns)]))
    # Between neighbours in these lists it is monotone, or makes a step.
    times = np.concatenate([[0.0], np.repeat(turns, 2), [latest]])
    logs = np.concatenate([ends[:1], beside.ravel(), ends[1:]])

    order = np.argsort(log_levels)
    below = np.searchsorted(log_levels[order], logs)
    first, counts = np.minimum(below[:-1], below[1:]), np.abs(np.diff(below))
    if counts.sum() > _MOST:
        raise AccuracyError(
            f"the boundary passes these levels {counts.sum():,} times; ask for fewer at once"
        )
    piece = np.repeat(np.arange(counts.size), counts)
    owner = order[first[piece] + np.arange(piece.size) - (counts.cumsum() - counts)[piece]]
    down, wanted = logs[piece + 1] < logs[piece], log_levels[owner]

    # Positive floats are ordered like their bits, so 63 bisections find the exact one.
    low, high = times[piece].view(np.int64), times[piece + 1].view(np.int64)
    for _ in range(63 * bool(piece.size)):
        middle = high - (high - low) // 2
        passed = (boundary.log_levels_at(middle.view(float)) <= wanted) == down
        low, high = np.where(passed, low, middle), np.where(passed, middle, high)
    return Crossings(owner, high.view(float), down)
