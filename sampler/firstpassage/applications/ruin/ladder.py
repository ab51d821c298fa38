"""Ruin at any time, for claims whose tilt cannot be drawn: the sum of Pollaczek and Khinchine.

Ruin is the sum of the ladder heights exceeding the capital. Under their tilt every path gets there,
by one great height or by many ordinary ones, in about the shares in which true ruins do.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.random import Generator

from ..._loop import MOST_STEPS
from ..._numerics.arrays import Floats, Indices, exp
from ..._numerics.checkpoint import rounds
from .heights import MOST_LOWS, Heights
from .surplus import Surplus
from .tilts import SLACK


class Ladder:
    """Tilted heights, added until they pass each increasing capital."""

    def __init__(self, surplus: Surplus, heights: Heights, capitals: Floats) -> None:
        if heights.lows > MOST_LOWS:
            raise ValueError(
                f"premium must be further above the mean claims of {surplus.claims.mean_rate:.10g} "
                f"for an infinite horizon, got {surplus.premium:.10g}: one path would have about "
                f"{heights.lows:.1g} new lows. Give a horizon, or use exact_ruin_probability"
            )
        heights.check_floats()
        self._heights, self._capitals = heights, capitals
        self.log_scales = -heights.tilt * capitals
        # The staircase's weights have no useful bound.
        self.ceilings = np.full(capitals.size, np.inf)

    def draw(self, size: int, rng: Generator) -> Iterator[Floats]:
        total, log_weight = np.zeros((2, size))
        for capital, log_scale in zip(self._capitals, self.log_scales, strict=True):
            lanes = np.flatnonzero(total <= capital)
            for _ in rounds("climbing the ladder", 30 * MOST_STEPS):
                if not lanes.size:
                    break
                heights, logs = self._heights.draw(lanes.size, rng)
                total[lanes] += heights
                log_weight[lanes] += logs
                lanes = lanes[total[lanes] <= capital]
            yield exp(log_weight - log_scale)[:, None]


def ladders(surplus: Surplus, capitals: Floats) -> Iterator[tuple[Ladder, Indices]]:
    """Ladders, and which of the increasing capitals each serves. Zeros are left out."""
    heights = cache(lambda place: Heights(surplus, float(capitals[place])))
    waiting = [np.arange(capitals.size)]
    while waiting:
        served = waiting.pop()
        first, last = heights(served[0]), heights(served[-1])
        if first.underflows:
            first.check_floats()
            continue
        # The best tilt falls as the capital grows, so the ends speak for all between them.
        if not last.underflows and (first.tilt - last.tilt) * last.capital <= SLACK:
            yield Ladder(surplus, last, capitals[served]), served
        else:
            waiting += np.array_split(served, 2)


def needs_ladder(surplus: Surplus) -> bool:
    """Whether ruin is uncertain, and no tilt that can be drawn is Lundberg's."""
    return not (surplus.is_doomed or 0 < surplus.adjustment <= surplus.jumps.largest_tilt)
