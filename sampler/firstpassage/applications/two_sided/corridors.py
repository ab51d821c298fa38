"""The intervals that paths are watched in, and the record of when they left them."""

import numpy as np

from ..._numerics.arrays import Flags, Floats, Indices, Lanes
from ..._numerics.cached import cached_property


class Corridors:
    """Intervals from ``lows`` to ``highs``. Side 0 is the upper one, and side 1 sees −Z."""

    def __init__(self, lows: Floats, highs: Floats) -> None:
        self.outside: Flags = (lows >= 0) | (highs <= 0)
        #: For each side, its distinct levels in order and then inf, and each corridor's among them.
        self.levels: list[Floats] = []
        self.ranks: list[Indices] = []
        for ends in (highs, -lows):
            levels = np.unique(np.append(ends[~self.outside], np.inf))
            self.levels.append(levels)
            self.ranks.append(np.where(self.outside, -1, np.searchsorted(levels, ends)))
        watched = ~self.outside & (np.minimum(highs, -lows) < np.inf)
        lowest = np.full(self.levels[0].size, -1)
        np.maximum.at(lowest, self.ranks[0][watched], self.ranks[1][watched])
        self._lowest = np.maximum.accumulate(lowest[::-1])[::-1]

    def hold(self, above: Indices, below: Indices) -> Flags:
        """Whether a path that has passed so many levels on each side has one yet to leave."""
        return self._lowest[above] >= below


class Walk:
    """Paths that were watched in some corridors."""

    def __init__(self, corridors: Corridors, horizons: int, size: int) -> None:
        self._corridors, self._size = corridors, size
        #: Z at each horizon, in a row for each.
        self.position = np.zeros((horizons, size))
        #: For each side, how many of its levels each path has reached by each horizon.
        self.passed = np.zeros((2, horizons, size), np.int32)
        #: The last crossing of each path: its time, or inf, and Z just before and after.
        self.time = np.full(size, np.inf)
        self.before, self.after = np.zeros((2, size))
        self.crept = np.zeros(size, bool)
        self._crossings: list[list[tuple[Indices, Floats]]] = [[], []]

    def record(self, side: int, paths: Indices, passed: Indices, time: Floats) -> None:
        """Note that these paths have now ``passed`` so many levels."""
        self._crossings[side].append((self._key(side, paths, passed), time))
        self.time[paths] = time

    def _key(self, side: int, paths: Indices, passed: Indices) -> Indices:
        return paths * self._corridors.levels[side].size + passed

    def touched(self, row: int, columns: Lanes) -> Flags:
        """Whether each path has left each of these corridors by one of the horizons."""
        upper, lower = (ranks[columns] for ranks in self._corridors.ranks)
        return (self.passed[0, row, :, None] > upper) | (self.passed[1, row, :, None] > lower)

    def exit_times(self, columns: Lanes) -> Floats:
        """When each path left each of these corridors; inf if not by the last horizon."""
        paths, exits = np.arange(self._size)[:, None], []
        for side, (keys, times) in enumerate(self._ordered):
            ranks = self._corridors.ranks[side][columns]
            first = np.searchsorted(keys, self._key(side, paths, ranks), side="right")
            exits.append(np.where(self.passed[side, -1, :, None] > ranks, times[first], np.inf))
        return np.where(self._corridors.outside[columns], 0.0, np.minimum(*exits))

    @cached_property
    def _ordered(self) -> list[tuple[Indices, Floats]]:
        """For each side, the crossings by path and level. The times end with a spare one."""
        ordered = []
        for crossings in self._crossings:
            keys = np.concatenate([np.empty(0, np.intp), *(keys for keys, _ in crossings)])
            times = np.concatenate([*(times for _, times in crossings), [np.inf]])
            order = np.argsort(keys)
            ordered.append((keys[order], times[np.append(order, -1)]))
        return ordered
