"""The law of the passage at one resolution."""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..._boundaries import Boundary
from ..._numerics.arrays import EPSILON, Floats, exp, log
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


class Solution:
    """One march, and the distribution functions that follow from it."""

    def __init__(
        self, ladder: Ladder, mesh: Mesh, cells: int, boundary: Boundary, drift: float
    ) -> None:
        self.march = march = March(ladder, mesh, cells)
        self.mesh, self._drift, lasts = mesh, drift, np.diff(mesh.times) > 0
        lost = -np.diff(march.alive)
        #: The chances of creeping and of jumping across on each link. A step only takes by creeping.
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
        # Under a flat part, a gap of nearly the whole level is a jump from a low height.
        mesh, x = self.mesh, exp(log_x)
        flat = (mesh.moves == 0) & (self.jumped > 0)
        for level in np.unique(mesh.levels[:-1][flat]):
            links = flat & (mesh.levels[:-1] == level)
            if self.jumped[links].sum() < 1e-6:
                continue
            reach = mesh.tops[links].min() / 2**OCTAVES
            for i in np.flatnonzero(np.abs(x - level) < reach):
                for gaps in self._gaps:
                    rows = np.flatnonzero(links[gaps.links])
                    result[i] += gaps.beyond(rows, np.full(rows.size, x[i])).sum()
                if (height := level - x[i]) > _rounding(level):
                    result[i] -= jumped_from_below(self.march, math.log(height), 0.0, links)
        return result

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
            result[i] += jumped_from_below(self.march, log_x[i], self._drift, octaves >= lowest[i])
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
        return centres, log_tails, np.bincount(groups, masses)[kept]

    def creep_level(self, u: Floats) -> Floats:
        """P(creeping, at a level of at most u)."""
        links = np.flatnonzero(self.crept)
        ends = self._heights[links], self._heights[links + 1]
        low, high, result = np.minimum(*ends), np.maximum(*ends), np.zeros(u.size)
        for part in np.array_split(np.arange(u.size), 1 + u.size * links.size // _BLOCK):
            checkpoint()
            levels = u[part, None]
            shares = (np.clip(levels, low, high) - low) / np.maximum(high - low, 1e-300)
            result[part] = np.where(levels >= high, 1.0, shares) @ self.crept[links]
        return result

    def position(self, x: Floats) -> Floats:
        """P(no passage by the end, and a height then of at most x)."""
        march, mesh, result = self.march, self.mesh, np.zeros(x.size)
        heights = x - self._drift * mesh.times[-1]
        result[heights >= mesh.levels[-1]] = march.alive[-1]
        inside = np.flatnonzero((heights >= 0) & (heights < mesh.levels[-1]))
        logs = np.maximum(log(heights[inside]), march.ladder.measure.log_least)
        octaves = np.minimum([march.ladder.octave(value) for value in logs], mesh.octaves[-1])
        for octave in np.unique(octaves).tolist():
            checkpoint()
            own = octave == mesh.octaves[-1]
            mass = march.last if own else march.resumed(octave, float(mesh.times[-1]))
            log_step = march.ladder.grid(octave, march.cells).log_step
            places = exp(logs[octaves == octave] - log_step) + 0.5
            result[inside[octaves == octave]] = [mass.below(place) for place in places]
        return result


def _rounding(level: Floats) -> Floats:
    """How far a level moves when it is passed as its logarithm."""
    return 2 * EPSILON * level * (1 + np.abs(np.log(np.maximum(level, 1e-300))))
