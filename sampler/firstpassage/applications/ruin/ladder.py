"""Ruin at any time, for claims whose tilt cannot be drawn: the sum of Pollaczek and Khinchine.

Each new low of the surplus lies under the last by a *ladder height*. The heights are independent,
with the density ν̄(y)/c, whose mass is under 1. Ruin is their sum exceeding the capital.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..._loop import MOST_STEPS
from ..._numerics.arrays import Floats, exp, log
from ..._numerics.checkpoint import checkpoint, rounds
from ..._numerics.rejection import Proposals, first_accepted
from ..._numerics.tally import NO_TALLY
from .surplus import Surplus

_EDGES = np.exp2(np.arange(-996.0, 996.0, 0.125))
# The mass that the floats cannot hold must be under about this share.
_NEGLIGIBLE = 1e-11


class Heights:
    """Exact draws from the density e^(ry)·ν̄(y), by rejection under a staircase.

    The Lévy tail only falls, so its value at the left of a stair bounds it.
    """

    def __init__(self, surplus: Surplus, tilt: float) -> None:
        self._surplus, self._tilt = surplus, tilt
        edges = np.union1d(_EDGES, np.arange(1, 8000) / (10 * tilt)) if tilt else _EDGES
        log_tails = self._log_tail(edges)
        count = min(int(np.append(log_tails > -np.inf, False).argmin()), edges.size - 1)
        self._edges, self._widths = edges[: count + 1], np.diff(edges[: count + 1])
        self._log_roofs = log_tails[:count] + tilt * self._edges[1:]
        masses = exp(self._log_roofs + np.log(self._widths))
        #: The staircase's area beyond each edge. Summed from the far end, small ones keep digits.
        self._beyond = np.append(masses[::-1].cumsum()[::-1], 0.0)
        self.area = float(self._beyond[0])
        # A tail that ends from a fair height is bounded, and has not underflowed.
        ended = log_tails[count - 1] > log(surplus.jumps.mean_rate / edges[count]) - 18
        lost = max(masses[0], 0.0 if ended else masses[-1])
        if not lost < _NEGLIGIBLE * self.area < math.inf:
            raise ValueError(
                f"horizon must be finite for the claims {surplus.claims!r}, got inf: they have no "
                "closed-form tilt, and claims too small or too large for a float cause ruin. Give "
                "a horizon, or use exact_ruin_probability"
            )
        #: Roughly, the mean height.
        self.typical = float(masses / self.area @ self._edges[1:])

    def _log_tail(self, y: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return log(np.fmax(self._surplus.jumps.levy_tail(y), 0.0))

    def area_beyond(self, y: Floats) -> Floats:
        """The staircase's area beyond each height."""
        stair = np.searchsorted(self._edges[1:-1], y, side="right")
        rest = np.clip(self._edges[stair + 1] - y, 0.0, self._widths[stair])
        return self._beyond[stair + 1] + rest * exp(self._log_roofs[stair])

    def _propose(self, areas: Floats) -> tuple[Floats, Floats]:
        """The heights with these areas beyond them, and the density's share of the roof there."""
        stair = self._widths.size - 1 - np.searchsorted(self._beyond[-2:0:-1], areas)
        below, above = self._beyond[stair + 1], self._beyond[stair]
        share = (areas - below) / np.maximum(above - below, 5e-324)
        y = self._edges[stair + 1] - share * self._widths[stair]
        return y, exp(self._log_tail(y) + self._tilt * y - self._log_roofs[stair])

    def draw(self, size: int, rng: Generator) -> Floats:
        def propose(count: int) -> Proposals:
            y, chance = self._propose(self.area * (1 - rng.random(count)))
            return rng.random(count) < chance, y

        return first_accepted(propose, size, 0.8, NO_TALLY, "ladder height")[0]

    def mass_beyond(self, y: Floats, uniform: Floats) -> Floats:
        """An unbiased estimate of the density's integral beyond each height."""
        areas = self.area_beyond(y)
        return areas * self._propose(areas * (1 - uniform))[1]


class TiltedLadder:
    """For light tails: heights under Lundberg's tilt, until they pass each increasing capital."""

    def __init__(self, surplus: Surplus, capitals: Floats) -> None:
        self._tilt, self._capitals = surplus.adjustment, capitals
        self._heights = Heights(surplus, self._tilt)
        _check_steps(surplus, capitals[-1] / self._heights.typical)
        # The tilted heights have the mass 1 + κ(R)/(c·R), which is 1 at a root.
        growth = min(float(surplus.growth(np.array([self._tilt]))[0]), 0.0)
        self._log_mass = math.log1p(growth / (surplus.net * self._tilt))
        self.log_scales, self.ceilings = -self._tilt * capitals, np.ones(capitals.size)

    def draw(self, size: int, rng: Generator) -> Iterator[Floats]:
        total, steps = np.zeros((2, size))
        for capital in self._capitals:
            lanes = np.flatnonzero(total <= capital)
            for _ in rounds("climbing the ladder", 30 * MOST_STEPS):
                if not lanes.size:
                    break
                total[lanes] += self._heights.draw(lanes.size, rng)
                steps[lanes] += 1
                lanes = lanes[total[lanes] <= capital]
            yield exp(self._tilt * (capital - total) + self._log_mass * steps)[:, None]


class HeavyLadder:
    """For heavy tails, where ruin is one great height: the chance of that, given the others.

    Each of n heights is as likely to be the largest. So their sum exceeds u with n times the chance
    that the last exceeds both the largest of the others, and u less their sum.
    """

    def __init__(self, surplus: Surplus, capitals: Floats) -> None:
        self._capitals, self._heights = capitals, Heights(surplus, 0.0)
        spare = surplus.net - surplus.jumps.mean_rate
        self._ending = spare / surplus.net
        _check_steps(surplus, 2 / self._ending)
        # The floor keeps the square of every draw within the floats.
        self._units = np.maximum(self._heights.area_beyond(capitals), 1e-140 * self._heights.area)
        self.log_scales = np.log(self._units / spare)
        self.ceilings = self._heights.area / self._units

    def draw(self, size: int, rng: Generator) -> Iterator[Floats]:
        # The factor n turns the geometric number of heights into this number of others.
        others = rng.negative_binomial(2, self._ending, size)
        total, largest = np.zeros((2, size))
        lanes = np.flatnonzero(others)
        for step in range(1, int(others.max()) + 1):
            checkpoint()
            heights = self._heights.draw(lanes.size, rng)
            total[lanes] += heights
            largest[lanes] = np.maximum(largest[lanes], heights)
            lanes = lanes[others[lanes] > step]
        uniform = rng.random(size)
        for capital, unit in zip(self._capitals, self._units, strict=True):
            checkpoint()
            needed = np.maximum(largest, capital - total)
            yield (self._heights.mass_beyond(needed, uniform) / unit)[:, None]


def needs_ladder(surplus: Surplus) -> bool:
    """Whether ruin is uncertain, and no tilt that can be drawn is Lundberg's."""
    return not (surplus.is_doomed or 0 < surplus.adjustment <= surplus.jumps.largest_tilt)


def _check_steps(surplus: Surplus, steps: float) -> None:
    if steps > MOST_STEPS / 10:
        raise ValueError(
            f"premium must be further above the mean claims of {surplus.claims.mean_rate:.10g} for "
            f"an infinite horizon, got {surplus.premium:.10g}: one path would have about "
            f"{steps:.1g} new lows. Give a horizon, or use exact_ruin_probability"
        )
