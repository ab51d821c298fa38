"""Paths that are watched only on equally spaced dates."""

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._loop import TIE
from .._numerics.arrays import Flags, Floats, Lanes
from .._numerics.checkpoint import checkpoint
from .two_sided import TwoSided

MAX_DATES = 100_000
# The increments that are drawn at once.
_BLOCK = 32_768


class DatedWalk:
    """A `Walk` to one horizon, from exact increments between its ``dates``.

    It keeps each path's extremes and not the path, so its memory does not grow with the dates.
    Only a ``timed`` one has `exit_times`.
    """

    def __init__(
        self,
        process: TwoSided,
        lows: Floats,
        highs: Floats,
        horizon: float,
        dates: int,
        size: int,
        rng: Generator,
        timed: bool,
    ) -> None:
        if process.up.parts.base is None and process.down.parts.base is None:
            # Discrete jumps can sum to a level, and then touch it however they are rounded.
            lows, highs = lows * (1 - TIE), highs * (1 - TIE)
        self._lows, self._highs, self._horizon, self._dates = lows, highs, horizon, dates
        self._least, self._greatest = np.zeros((2, size))
        # For each corridor and path, the dates passed inside. The start counts as one.
        self._stays = (~self._outside(slice(None if timed else 0))).astype(np.int32)
        z, step, at_once = np.zeros(size), horizon / dates, max(_BLOCK // size, 1)
        for done in range(0, dates, at_once):
            checkpoint()
            shape = min(at_once, dates - done), size
            rises, falls = (side.sample(step, shape, rng) for side in (process.up, process.down))
            with np.errstate(over="ignore", invalid="ignore"):
                for move in rises - falls + process.drift * step:
                    z += move
                    np.minimum(self._least, z, out=self._least)
                    np.maximum(self._greatest, z, out=self._greatest)
                    if timed:
                        self._stays += ~self._outside(slice(None))
        if np.isnan(z).any():
            raise ValueError(
                f"monitoring must be None for these processes, got {dates}: both Z⁺ and Z⁻ went "
                "beyond the range of a float, so Z is unknown on some dates. Or temper them"
            )
        self.position = z[None, :]

    def _outside(self, columns: Lanes) -> Flags:
        lows, highs = self._lows[columns, None], self._highs[columns, None]
        # A path that overflows has not reached a barrier that is not there.
        below = (self._least <= lows) & (lows > -np.inf)
        return below | ((self._greatest >= highs) & (highs < np.inf))

    def touched(self, row: int, columns: Lanes) -> Flags:
        """Whether each path was outside each of these corridors on some date."""
        return self._outside(columns).T

    def exit_times(self, columns: Lanes) -> Floats:
        """The first such date, or inf."""
        stays = self._stays[columns].T
        return np.where(stays > self._dates, np.inf, stays / self._dates * self._horizon)


def check_dates(monitoring: object) -> int | None:
    """A number of dates, or None for a barrier that is always watched."""
    if monitoring is None:
        return None
    try:
        return _limits.check_count("monitoring", monitoring, 1, MAX_DATES)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{error}; None watches the barrier at all times") from None
