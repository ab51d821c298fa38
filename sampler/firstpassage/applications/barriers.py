"""Paths of the asset from many spots, watched for one barrier."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Flags, Floats, exp
from .._process import TemperedStable, as_tempered_stable
from .averaging import CHUNK, Draw
from .grid import Grid
from .two_sided import TwoSided

_AMOUNT = _limits.Range(1e-100, 1e100)


class Barrier:
    """A barrier on one ``side`` of a grid of maturities and spots, or with None among the spots."""

    def __init__(
        self,
        up: TemperedStable,
        down: TemperedStable,
        drift: float,
        method: str,
        side: str | None,
        spot: ArrayLike,
        barrier: float,
        maturity: ArrayLike,
    ) -> None:
        spots, self.level = _AMOUNT.check_all("spot", spot), _AMOUNT.check("barrier", barrier)
        self.grid = Grid(maturity=_limits.POSITIVE.check_all("maturity", maturity), spot=spots)
        _limits.check_memory(CHUNK, 32 * self.grid.rows.size, "use fewer maturities")
        heights = np.log(self.level / self.grid.columns)
        if side is None:
            # A spot on the barrier has touched it from either side, and joins one that is in use.
            either = 1 if (heights > 0).any() or (drift <= 0 and not heights.any()) else -1
            signs = np.where(heights == 0, either, np.sign(heights))
        else:
            signs = np.full(heights.size, 1 if side == "up" else -1)
        #: The spots that have touched the barrier at the start.
        self.touched: Flags = signs * heights <= 0
        if drift < 0 and (signs < 0).any():
            raise ValueError(
                f"drift must be at least 0 for a lower barrier, got {drift:g}: a drift towards the "
                "barrier lets the asset creep onto it, and BVFP-Alg then never ends"
            )
        # The spots are in order, so those under an upper barrier come first.
        self._sides = []
        for sign in (sign for sign in (1, -1) if sign in signs):
            # A lower barrier for Z is an upper barrier for −Z.
            towards, away = (as_tempered_stable(up, "up"), as_tempered_stable(down, "down"))[::sign]
            process, mine = TwoSided(towards, away, sign * drift, method), signs == sign
            levels, ranks = np.unique(sign * heights[mine], return_inverse=True)
            process.check_span(float(levels[-1]), float(self.grid.rows[-1]))
            self._sides.append((sign, process, self.grid.columns[mine], levels, ranks))

    def drawing(self, payoff: Callable[[Floats, Flags, float], Floats]) -> Draw:
        """A function that draws ``payoff(asset, touched, maturity)`` on the grid."""
        maturities, blocks = self.grid.rows, self.grid.column_blocks()

        def draw(size: int, rng: Generator) -> Iterator[Floats]:
            walks = [z.walk(levels, maturities, size, rng) for _, z, _, levels, _ in self._sides]
            for row, maturity in enumerate(maturities):
                for walk, (sign, _, spots, _, ranks) in zip(walks, self._sides, strict=True):
                    growth, passed = exp(sign * walk.position[row, :, None]), walk.passed[row]
                    for block in (block for block in blocks if block.start < spots.size):
                        yield payoff(
                            growth * spots[block], passed[:, None] > ranks[block], maturity
                        )

        return draw
