"""The law of the passage at one resolution."""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..._boundaries import Boundary
from ..._numerics.arrays import EPSILON, Flags, Floats, exp, log
from ..._numerics.cached import cached_property
from ..._numerics.checkpoint import checkpoint
from .gaps import Gaps
from .grid import Ladder
from .low import OCTAVES, jumped_from_below
from .march import March
from .mesh import Mesh

# Gauss's rule in the square root, since the law of the gap is steep at 0.
_ROOTS = (leggauss(3)[0] + 1) / 2
_NODES, _WEIGHTS = _ROOTS**2, _ROOTS * leggauss(3)[1]
_BLOCK = 2**16
_ROWS = 2**20
_MOST_LEVELS = 20


class Solution:
    """One march, and the distribution functions that follow from it."""

    def __init__(
        self, ladder: Ladder, mesh: Mesh, races: Flags, cells: int, boundary: Boundary, drift: float
    ) -> None:
        #: The mesh that was asked for. The march takes its ``races`` cell by cell instead.
        self.planned = mesh
        mesh, self._points = mesh.by_cells(cells, races)
        self.march = march = March(ladder, mesh, cells)
        self.mesh, self._drift, lasts = mesh, drift, np.diff(mesh.times) > 0
        lost = -np.diff(march.alive)
        #: The chances of creeping and of jumping across on each link. A step takes by creeping.
        self.crept = np.where(lasts | (mesh.moves >= 0), march.crept, lost)
        self.jumped = np.where(lasts, lost - self.crept, 0.0)
        self._gaps = []
        for octave in np.unique(mesh.octaves):
            links = np.flatnonzero((mesh.octaves == octave) & lasts)
            if np.abs(self.jumped[links]).sum() > 1e-9:
                for part in np.array_split(links, math.ceil(links.size * cells / _ROWS)):
                    checkpoint()
                    self._gaps.append(Gaps(march, part, self.jumped))
        march.occupation = march.occupation[:0].copy()
        #: b at each point. It is exact where it is flat, since the laws have atoms and poles there.
        self._heights = heights = mesh.levels + drift * mesh.times
        for exact in (boundary.levels_before(mesh.times), boundary.levels_at(mesh.times)):
            np.copyto(heights, exact, where=np.abs(exact - heights) < 1e-12 * heights)

    def accumulated(self, chances: Floats) -> Floats:
        """The sum of the links' chances until each point of the planned mesh."""
        sums, times = np.append(0.0, np.cumsum(chances)), self.mesh.times
        points = np.arange(self.planned.times.size)
        link = np.searchsorted(self._points, points, side="right") - 1
        result, between = sums[link], self._points[link] < points
        # Between the march's points, a parabola whose bend is the milder of those on either side.
        lengths = np.maximum(np.diff(times), 1e-30 * times[-1])
        link = link[between]
        own, others = lengths[link], np.clip([link - 1, link + 1], 0, lengths.size - 1)
        changes = chances[others] / lengths[others] * own - chances[link]
        bends = changes * own / (own + lengths[others]) * [[-1], [1]]
        bend = np.median([*bends, np.zeros(link.size)], axis=0)
        share = np.clip((self.planned.times[between] - times[link]) / own, 0.0, 1.0)
        result[between] += share * (chances[link] + (share - 1) * bend)
        return result

    def mean_time(self, until: Floats) -> Floats:
        """E min(τ, until), for times within the mesh."""
        times, alive = self.mesh.times, self.march.alive
        areas = np.append(0.0, np.cumsum(np.diff(times) * (alive[:-1] + alive[1:]) / 2))
        point = np.searchsorted(times, until, side="right") - 1
        mean = (alive[point] + np.interp(until, times, alive)) / 2
        return np.asarray(areas[point] + (until - times[point]) * mean)

    def gap(self, log_x: Floats) -> Floats:
        """P(a jump, with a gap of at most x)."""
        result = sum((gaps.below(log_x) for gaps in self._gaps), np.zeros(log_x.size))
        # Under a level part, a gap of nearly the whole level is a jump from a low height.
        mesh, x = self.mesh, exp(log_x)
        for level in self._level_parts:
            tops = mesh.tops / 2**OCTAVES
            reach, levels = tops[level].max(), mesh.levels[:-1][level]
            for i in np.flatnonzero((x > levels.min() - reach) & (x < levels.max() + reach)):
                heights = mesh.levels - x[i] - _rounding(x[i])
                higher = np.maximum(heights[:-1], heights[1:])
                links = level & (higher < tops)
                for gaps in self._gaps:
                    rows = np.flatnonzero(links[gaps.links])
                    result[i] += gaps.beyond(rows, np.full(rows.size, x[i])).sum()
                if (most := higher[links].max(initial=0.0)) > 0:
                    shares = np.clip(heights, -1e20 * most, most) / most
                    result[i] -= jumped_from_below(self.march, links, math.log(most), shares)
        return result

    @cached_property
    def _level_parts(self) -> list[Flags]:
        """The links of each flat level that matters, and those of all the runs that hardly move."""
        mesh, lengths = self.mesh, np.diff(self.mesh.times)
        slopes = np.abs(mesh.moves * mesh.tops) / np.where(lengths > 0, lengths, 1e-20)
        bends = np.maximum(slopes[:-1], slopes[1:]) > 4 * np.minimum(slopes[:-1], slopes[1:])
        runs = np.append(0, np.cumsum(bends | (np.diff(np.sign(mesh.moves)) != 0)))
        moved, flat = np.bincount(runs, np.abs(mesh.moves))[runs], mesh.moves == 0
        levels, which = np.unique(mesh.levels[:-1][flat], return_inverse=True)
        masses = np.bincount(which, self.jumped[flat])
        heavy = [k for k in np.argsort(-masses)[:_MOST_LEVELS] if masses[k] > 1e-6]
        parts = [flat & (mesh.levels[:-1] == levels[k]) for k in heavy]
        rest = (moved < 1 / 32) & (lengths > 0) & ~np.any(parts, axis=0)
        return parts + [rest] * bool(self.jumped[rest].sum() > 1e-6)

    def undershoot(self, log_x: Floats) -> Floats:
        """P(a jump, from a height of at most x)."""
        ladder, octaves = self.march.ladder, self.mesh.octaves
        log_x = np.clip(log_x, ladder.measure.log_least, 700.0)
        lowest = np.array([ladder.octave(value) + OCTAVES for value in log_x])
        result = np.zeros(log_x.size)
        for gaps in self._gaps:
            high = np.flatnonzero(lowest > octaves[gaps.links[0]])
            for part in np.array_split(high, 1 + high.size * gaps.links.size // _BLOCK):
                checkpoint()
                result[part] += self._from_under(gaps, exp(log_x[part]))
        for i in np.flatnonzero(lowest <= octaves.max()):
            shares = 1 - exp(np.minimum(log(self._drift * self.mesh.times) - log_x[i], 600.0))
            result[i] += jumped_from_below(self.march, octaves >= lowest[i], log_x[i], shares)
        return result

    def _from_under(self, gaps: Gaps, x: Floats) -> Floats:
        """A jump starts under x if its gap exceeds b − x, which changes along a link."""
        ends = self._heights[gaps.links], self._heights[gaps.links + 1]
        low, high = np.minimum(*ends) - x[:, None], np.maximum(*ends) - x[:, None]
        over = high > _rounding(x)[:, None]
        result = ~over @ gaps.totals
        query, rows = np.nonzero(over)
        low, high = low[over], high[over]
        start = np.maximum(low, 0.0)
        under = (start - low) / np.maximum(high - low, 1e-300)
        beyond = gaps.beyond(rows, start + np.outer(_NODES, high - start))
        masses = under * gaps.totals[rows] + (1 - under) * (_WEIGHTS @ beyond)
        return np.asarray(result + np.bincount(query, masses, x.size))

    def overshoot(self, log_x: Floats) -> Floats:
        """P(a jump, with an overshoot of at most x). Given the gap z, that is 1 − ν̄(z + x)/ν̄(z)."""
        log_gaps, log_tails, masses = self._pooled_gaps
        result, log_x = np.zeros(log_x.size), np.minimum(log_x, 1e4)
        for part in np.array_split(np.arange(log_x.size), 1 + log_x.size * masses.size // _BLOCK):
            checkpoint()
            further = self.march.ladder.measure.log_tail(np.logaddexp(log_x[part, None], log_gaps))
            result[part] = -np.expm1(np.minimum(further - log_tails, 0.0)) @ masses
        return result

    @cached_property
    def _pooled_gaps(self) -> tuple[Floats, Floats, Floats]:
        """The gaps of all the octaves on one scale, with log ν̄ and the mass at each."""
        if not self._gaps:
            return np.zeros(1), np.zeros(1), np.zeros(1)
        log_gaps = np.concatenate([gaps.log_gaps for gaps in self._gaps])
        masses = np.concatenate([gaps.masses for gaps in self._gaps])
        order = np.argsort(log_gaps)
        log_gaps, masses = log_gaps[order], masses[order]
        # Neighbours merge at their centre of mass, more of them where there is little.
        width, weights = 1 / self.march.cells, np.abs(masses)
        spread = np.cumsum(np.cbrt(weights * np.gradient(log_gaps) ** 2))
        _, groups = np.unique(np.floor(spread / (2 * width)), return_inverse=True)
        totals = np.bincount(groups, weights)
        kept = totals > 1e-14
        centres = np.bincount(groups, weights * log_gaps)[kept] / totals[kept]
        log_tails = np.maximum(self.march.ladder.measure.log_tail(centres), -1e300)
        return centres, log_tails, np.bincount(groups, masses).astype(float)[kept]

    def creep_level(self, u: Floats) -> Floats:
        """P(creeping, at a level of at most u)."""
        links = np.flatnonzero(self.crept[: self.mesh.links - self.mesh.closes])
        ends = self._heights[links], self._heights[links + 1]
        low, high, result = np.minimum(*ends), np.maximum(*ends), np.zeros(u.size)
        for part in np.array_split(np.arange(u.size), 1 + u.size * links.size // _BLOCK):
            checkpoint()
            levels = u[part, None]
            shares = (np.clip(levels, low, high) - low) / np.maximum(high - low, 1e-300)
            result[part] = np.where(levels >= high, 1.0, shares) @ self.crept[links]
        # The last link to 0 takes no time to speak of, and catches each path where it stands.
        if self.mesh.closes:
            result += self.standing(u - self._drift * self.mesh.times[-2])
        return result

    def position(self, x: Floats) -> Floats:
        """P(no passage by the end, and a height then of at most x)."""
        return self._standing(x - self._drift * self.mesh.times[-1], self.mesh.links)

    def standing(self, heights: Floats) -> Floats:
        """P(no passage before the link that closes, and jumps that sum to at most each height)."""
        return self._standing(heights, self.mesh.links - 1)

    def _standing(self, heights: Floats, point: int) -> Floats:
        march, mesh, result = self.march, self.mesh, np.zeros(heights.size)
        time, level, last = float(mesh.times[point]), mesh.levels[point], mesh.octaves[point - 1]
        result[heights >= level] = march.alive[point]
        inside = np.flatnonzero((heights >= 0) & (heights < level))
        logs = np.maximum(log(heights[inside]), march.ladder.measure.log_least)
        octaves = np.minimum([march.ladder.octave(value) for value in logs], last)
        for octave in np.unique(octaves).tolist():
            checkpoint()
            mass = march.last if octave == last else march.resumed(octave, time)
            log_step = march.ladder.grid(octave, march.cells).log_step
            places = exp(logs[octaves == octave] - log_step) + 0.5
            result[inside[octaves == octave]] = [mass.below(place) for place in places]
        return result


def _rounding(level: Floats) -> Floats:
    """How far a level moves when it is passed as its logarithm."""
    return 2 * EPSILON * level * (1 + np.abs(np.log(np.maximum(level, 1e-300))))
