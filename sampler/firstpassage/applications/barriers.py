"""Paths of the asset from many spots, watched for one barrier or two."""

import math
import reprlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Flags, Floats, Lanes, exp, log
from .averaging import CHUNK
from .grid import Grid
from .monitoring import DatedWalk, check_dates
from .two_sided import CHUNKS, TwoSided, Walk

_AMOUNT = _limits.Range(1e-100, 1e100)
# A chunk is made longer only while it has at most this many crossings and positions to keep.
_MOST_RECORDS = 2**21


class Paths(NamedTuple):
    """A walk, as seen at one maturity. Its answers have a row for each corridor."""

    walk: Walk | DatedWalk
    row: int
    maturity: float
    #: exp(Z) at the maturity.
    growth: Floats

    def touched(self, corridors: Lanes) -> Flags:
        return np.ascontiguousarray(self.walk.touched(self.row, corridors).T)

    def exit_times(self, corridors: Lanes) -> Floats:
        """When the corridors were left, or the maturity if that came first."""
        return np.minimum(self.walk.exit_times(corridors).T, self.maturity, order="C")


class Barrier:
    """The barriers of a grid of maturities and spots.

    The ``side`` is "up", "down", "double" for a pair, or None for one level among the spots.
    """

    def __init__(
        self,
        process: TwoSided,
        side: str | None,
        spot: ArrayLike,
        barrier: ArrayLike,
        maturity: ArrayLike,
        monitoring: int | None,
    ) -> None:
        spots = _AMOUNT.check_all("spot", spot)
        self.grid = Grid(maturity=_limits.POSITIVE.check_all("maturity", maturity), spot=spots)
        self.process, self.dates, spots = process, check_dates(monitoring), self.grid.columns
        if side == "double":
            ends = _pair(barrier)
        else:
            level = _AMOUNT.check("barrier", barrier)
            upper = spots <= level if side is None else side == "up"
            ends = np.where(upper, 0.0, level), np.where(upper, level, math.inf)
        #: The barriers under and over each spot; 0 and inf stand for none.
        self.lows, self.highs = (np.broadcast_to(end, spots.shape) for end in ends)
        #: The spots that have touched a barrier at the start.
        self.touched: Flags = (log(self.lows / spots) >= 0) | (log(self.highs / spots) <= 0)

    def watching(self, spots: Floats, timed: bool = False) -> "Watch":
        """Watch from ``spots``, whose last axis holds the grid's spots or neighbours of theirs."""
        lows = log(self.lows / spots).ravel()
        highs = np.where(self.touched, 0.0, log(self.highs / spots)).ravel()
        if self.dates is None:
            _limits.check_memory(CHUNK, 32 * self.grid.rows.size, "use fewer maturities")
            self.process.check_span(lows, highs, float(self.grid.rows[-1]))
        elif timed:
            what = f"a rebate on dates at {spots.size:,} spots"
            _limits.check_bytes(what, 8 * CHUNK * spots.size, "use fewer spots")
        return Watch(self.process, lows, highs, self.grid.rows, self.dates, timed)


class Watch(NamedTuple):
    """The corridors of Z in which some spots have not touched their barriers."""

    process: TwoSided
    lows: Floats
    highs: Floats
    maturities: Floats
    dates: int | None
    #: Whether the times of the touches will be asked for.
    timed: bool

    @property
    def chunks(self) -> tuple[int, int]:
        """The sizes of the first chunk and of the largest. Only a walk gains by long ones."""
        room = _MOST_RECORDS // (self.lows.size + 2 * self.maturities.size)
        longest = max(room, CHUNK) if self.dates is None else CHUNK
        return min(CHUNKS[0], longest), min(CHUNKS[1], longest)

    def paths(self, size: int, rng: Generator) -> Iterator[Paths]:
        """Paths at each maturity in turn. On dates, which differ between them, each has its own."""
        process, lows, highs, maturities, dates, timed = self
        if dates is None:
            walk = process.walk(lows, highs, maturities, size, rng)
            for row, maturity in enumerate(maturities):
                yield Paths(walk, row, maturity, exp(walk.position[row]))
        else:
            for maturity in maturities:
                dated = DatedWalk(process, lows, highs, maturity, dates, size, rng, timed)
                yield Paths(dated, 0, maturity, exp(dated.position[0]))


def is_pair(barrier: object) -> bool:
    """Whether a ``barrier`` argument has two levels."""
    return np.shape(np.asarray(barrier, object)) == (2,)


def _pair(barrier: ArrayLike) -> tuple[Floats, Floats]:
    low, high = _AMOUNT.check_all("barrier", barrier)
    if low >= high:
        raise ValueError(
            f"barrier must be (low, high) with low under high, got {reprlib.repr(barrier)}"
        )
    return low, high
