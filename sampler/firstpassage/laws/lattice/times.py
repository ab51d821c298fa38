"""The law of the passage time, extrapolated from three solutions into one table."""

import math
from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Flags, Floats
from .solution import Solution

# The error of a gentle rise falls like h^α at first. This is the gain of a halving at α = ½.
_LEAST_GAIN = 1.4
# At a kink of a law the error falls just like h, and the bound has nothing to spare.
_MARGIN = 1.1
# In this share of the time no path moves to speak of.
_INSTANT = 1e-9
# Less mass than this is under any lattice's error, and is not worth placing within an instant.
_SLIGHT = 1e-6


def extrapolated(coarse: Floats, middle: Floats, fine: Floats) -> tuple[Floats, Floats]:
    """Values without their error in h², and a bound on the error that is left.

    If the error falls at least as fast as h, the two coarser lattices' own extrapolation is further
    away than that. If it falls more slowly, the bound is the rest of the geometric series.
    """
    earlier, later = middle - coarse, fine - middle
    gain = earlier / np.where(later == 0, 1.0, later)
    series = 1 / (np.maximum(gain, _LEAST_GAIN) - 1) - 1 / 3
    slow = np.abs(later) * np.where((gain > 1) & (gain < 2), series, 0.0)
    return fine + later / 3, _MARGIN * np.maximum(np.abs(4 * later - earlier) / 3, slow)


class Times:
    """P(creeping by t) and P(a jump by t), straight between the points of the finest mesh."""

    def __init__(self, solutions: Sequence[Solution], parts: int, leaving: float) -> None:
        """Each link of the plan has so many ``parts``. A path is ``leaving`` 0 at that rate."""
        mesh = solutions[-1].planned
        self.times, self._parts = mesh.times.copy(), parts
        count = mesh.links - mesh.closes
        crept, jumped = (
            [each.accumulated(getattr(each, name)) for each in solutions]
            for name in ("crept", "jumped")
        )
        passed = [one + other for one, other in zip(crept, jumped, strict=True)]
        (creep, jump, _), errors = zip(
            *(self._table(sums, count) for sums in (crept, jumped, passed)), strict=True
        )
        # Only a falling link takes by creeping, and only one that lasts takes by a jump.
        self.creep = _monotone(creep, mesh.moves < 0)
        self.jump = _monotone(jump, np.diff(mesh.times) > 0)
        total = self.creep[-1] + self.jump[-1]
        over = abs(solutions[-1].march.alive[-1]) < 1e-7
        if total > 1 or over:
            self.creep, self.jump = self.creep / total, self.jump / total
        self.passed = np.minimum(self.creep + self.jump, 1.0)
        if over:
            self.passed[self.passed == self.passed[-1]] = 1.0
        #: The errors of the distribution function, and of its split into creeping and jumps.
        self.error = float(errors[2] + np.abs(self.passed - creep - jump).max())
        self.split_error = float(max(errors[:2]) + np.abs(self.creep - creep).max())
        if mesh.closes and self.times[-2] < self.times[-1]:
            self._close(solutions, leaving)

    def _close(self, solutions: Sequence[Solution], leaving: float) -> None:
        """Place the mass of the last link, on which the boundary comes down to 0.

        It meets each path where that stands. Only those still at 0 make an atom.
        """
        start, end = self.times[-2:].tolist()
        left = float(self.passed[-1] - self.passed[-2])
        atom = min(math.exp(-leaving * end), left)
        if start < end * (1 - _INSTANT):
            self.error += left
        elif left - atom > _SLIGHT:
            times, mesh = _approach(start, end, 16 * self._parts), solutions[-1].planned
            levels = np.clip(mesh.boundary.levels_at(times), 0.0, mesh.levels[-2])
            alive, errors = extrapolated(*(each.standing(levels) for each in solutions))
            alive = np.append(np.minimum.accumulate(np.clip(alive, atom, left)), atom)
            self.times = np.insert(self.times, -1, np.append(times, end))
            self.passed, self.creep = (
                np.insert(table, -1, np.maximum(table[-1] - alive, table[-2]))
                for table in (self.passed, self.creep)
            )
            self.jump = np.pad(self.jump, (0, alive.size), "edge")
            self.error = max(self.error, float(errors.max(initial=0.0)))
        elif atom:
            self.times[-2] = end

    def _table(self, sums: Sequence[Floats], count: int) -> tuple[Floats, float]:
        coarse, middle, fine = (each[: count // 2 ** (2 - k) + 1] for k, each in enumerate(sums))
        error = extrapolated(coarse, middle[::2], fine[::4])[1].max()
        points = np.arange(count + 1)
        best = fine + np.interp(points, points[::2], (fine[::2] - middle) / 3)
        bends = np.diff(np.diff(best).reshape(-1, self._parts), axis=1)
        if sums[-1].size > best.size:
            best = np.append(best, extrapolated(*(each[-1:] for each in sums))[0])
        return best, float(error + np.abs(bends).max(initial=0.0) / 8)

    def at(self, table: Floats, t: Floats) -> Floats:
        """A table at some times. On a step it has its later value."""
        return np.asarray(np.interp(t, self.times, table, left=0.0))

    def density(self, table: Floats, t: Floats) -> Floats:
        """The slope of a table, straight between the middles of the parts of a planned link."""
        lengths = np.diff(self.times)
        slopes = np.diff(table) / np.where(lengths > 0, lengths, np.inf)
        inside = (t >= 0) & (t <= self.times[-1])
        t = np.clip(t, 0.0, self.times[-1])
        last = np.flatnonzero(lengths > 0)[-1]
        link = np.minimum(np.searchsorted(self.times, t, side="right") - 1, last)
        offset = (t - self.times[link]) / lengths[link] - 0.5
        first = link - link % self._parts
        left = first + np.clip(link - first - (offset < 0), 0, self._parts - 2)
        change = slopes[np.minimum(left + 1, slopes.size - 1)] - slopes[left]
        return np.asarray(np.maximum(slopes[link] + offset * change, 0.0) * inside)

    def atoms(self) -> tuple[Floats, Floats]:
        steps = np.diff(self.times) == 0
        times, which = np.unique(self.times[1:][steps], return_inverse=True)
        masses = np.bincount(which, np.diff(self.passed)[steps], times.size).astype(float)
        return times[masses > 1e-12], masses[masses > 1e-12]

    def quantile(self, p: Floats) -> Floats:
        point = np.clip(np.searchsorted(self.passed, p), 1, self.times.size - 1)
        low, high = self.passed[point - 1], self.passed[point]
        share = np.clip((p - low) / np.maximum(high - low, 1e-300), 0.0, 1.0)
        times = self.times[point - 1] + share * (self.times[point] - self.times[point - 1])
        return np.where(p > self.passed[-1], np.inf, times)


def _approach(start: float, end: float, steps: int) -> Floats:
    """Times between two, up to the last float, with so many ``steps`` to halve what remains."""
    halvings = math.log2((end - start) / (end - math.nextafter(end, 0.0)))
    times = np.unique(end - (end - start) * 2 ** -np.arange(0.0, halvings + 1, 1 / steps))
    return times[(times > start) & (times < end)]


def _monotone(sums: Floats, grows: Flags) -> Floats:
    """The running maximum, which stands still on the links where the sum cannot grow."""
    return np.maximum.accumulate(np.append(0.0, np.where(grows, sums[1:], 0.0)))
