"""Carrying the paths that have not passed along a mesh, link by link."""

import math
from collections import defaultdict

import numpy as np

from ..._numerics.arrays import Floats
from ..._numerics.checkpoint import checkpoint
from .grid import Ladder, Mass
from .mesh import Mesh, ragged

#: With less mass left than this, the passage is over.
NEGLIGIBLE = 1e-8
# Short jumps that cover this share of a link's rise keep the paths near the boundary.
_KEEPS_UP = 0.3


class March:
    """One run on grids of so many ``cells``. A ``pilot`` stops once no mass is left."""

    def __init__(self, ladder: Ladder, mesh: Mesh, cells: int, pilot: bool = False) -> None:
        self.ladder, self.mesh, self.cells = ladder, mesh, cells
        #: P(τ > t) at each point, and the chance of creeping on each link.
        self.alive, self.crept = np.append(1.0, np.zeros(mesh.links)), np.zeros(mesh.links)
        #: For a pilot, by how much each link changes the distribution function of the height.
        self.changes = np.zeros(mesh.links)
        #: For each link, the mean mass in each cell of distance under the boundary.
        self.occupation = np.zeros((0 if pilot else mesh.links, cells + 2), np.float32)
        #: For each octave, the times at which the boundary rose out of it, and the mass then.
        self.left: dict[int, list[tuple[float, Mass]]] = defaultdict(list)
        #: The point at which a pilot found no mass left.
        self.emptied: int | None = None
        self.last = self._run(pilot)

    def resumed(self, octave: int, time: float) -> Mass:
        """The mass on a grid that the boundary is above. Paths never come down, so it is free."""
        since, mass = (self.left.get(octave) or [(0.0, Mass.origin(self.cells))])[-1]
        grid, mass = self.ladder.grid(octave, self.cells), mass.copy()
        mass.advance(grid, grid.propagator(time - since), time - since)
        return mass

    def _run(self, pilot: bool) -> Mass:
        mesh, cells = self.mesh, self.cells
        count, lengths = mesh.links - mesh.closes, np.diff(mesh.times)
        starts, ends = mesh.places(cells)
        kernels = [] if pilot else _sweeps(starts, ends)
        upper = np.clip(8 * np.arange(cells + 2) / cells - 1, 0.0, 1.0)
        mass, octave, rose = Mass.origin(cells), int(mesh.octaves[0]), False
        grid, length = self.ladder.grid(octave, cells), math.nan
        halfway: Floats | None = None
        columns = (mesh.octaves, lengths, starts, ends, mesh.moves)
        for link, (own, elapsed, start, end, move) in enumerate(
            zip(*(column[:count].tolist() for column in columns), strict=True)
        ):
            if not link % 16:
                checkpoint()
            if own != octave:
                mass = self._switch(mass, octave, own, float(mesh.times[link]))
                octave, grid, length = own, self.ladder.grid(own, cells), math.nan
            if not abs(elapsed - length) <= 1e-10 * elapsed:
                length, halfway, half = elapsed, None, grid.propagator(elapsed / 2)
                propagator = half * half
            if move > 0:
                if not rose:
                    mass.hold(start)
                mass.masses[int(start)] *= start % 1
                mass.masses[int(start) + 1 :] = 0.0
            before, rose = mass.whole(), move > 0
            swept = mass.below(start) - mass.below(end) if move < 0 else 0.0
            resting = mass.masses[int(start)]
            mass.advance(grid, propagator, elapsed)
            if rose and end == start + 1 == int(end):
                # The point is passed halfway through the link, and who was on it then had crossed.
                cell = int(start)
                halfway = grid.rise(half) if halfway is None else halfway
                crossed = before[: cell + 1] @ halfway[cell::-1]
                mass.masses[cell] -= crossed * math.exp(-grid.rate * elapsed / 2)
                mass.masses[cell + 1 :] = 0.0
            elif rose:
                _admit(mass.masses, resting, start, end, grid.rate * elapsed)
            self.alive[link + 1] = alive = mass.below(end)
            after, reach = mass.whole(), int(max(start, end)) + 1
            if move < 0:
                late = _lateness(after - before, start, end)
                self.crept[link] = (swept + mass.below(start) - alive) / 2 + late
            if pilot:
                self.changes[link] = np.abs(np.cumsum((after - before)[: reach - 1])).max()
                if np.abs(after[: int(end) + 1]).sum() < NEGLIGIBLE:
                    self.emptied = link + 1
                    return mass
            elif elapsed:
                row, both = self.occupation[link], before + after
                if rose:
                    # Paths that keep up with the boundary are steady as seen from it.
                    keeping_up = elapsed * grid.tails[: reach - int(start)].mean()
                    follows = upper * min(keeping_up / _KEEPS_UP, 1.0)
                    _add_at(row, before * follows, start)
                    _add_at(row, after * follows, end)
                    both *= 1 - follows
                lowest, kernel = kernels[link]
                spread = np.convolve(both[reach - 1 :: -1], kernel)
                spread = spread[max(reach - 1 - lowest, 0) :][: cells + 2]
                row[: spread.size] += spread
        if mesh.closes:
            self.crept[-1] = self.alive[-2]
        return mass

    def _switch(self, mass: Mass, old: int, new: int, time: float) -> Mass:
        if new < old:
            return self.resumed(new, time)
        for octave in range(old, new):
            self.left[octave].append((time, mass))
            mass = mass.coarser()
        return mass


def _admit(masses: Floats, resting: float, start: float, end: float, jumps: float) -> None:
    """Keep of each cell's arrivals the share that was under the rising boundary when they came.

    ``resting`` was in the first cell before, and a path makes so many ``jumps`` on the link.
    """
    first, last, end = int(start), int(end), max(end, start * (1 + 1e-15))
    stayed, jumps = resting * math.exp(-jumps), min(max(jumps, 1e-4), 1e12)
    # Those who are still there came late: at the share s of the link, with the weight e^(jumps·s).
    edges = np.minimum(np.maximum(np.arange(first, last + 2.0), start), end)
    to_go = (end - edges) * (jumps / (end - start))
    later = to_go + np.expm1(-to_go)
    shares = (later[:-1] - later[1:]) * ((end - start) / jumps / -math.expm1(-jumps))
    shares[0] += start - first
    masses[first] -= stayed
    masses[first : last + 1] *= shares
    masses[first] += stayed
    masses[last] /= max(end - last, 1e-12)
    masses[last + 1 :] = 0.0


def _lateness(gains: Floats, start: float, end: float) -> float:
    """What a falling link catches beyond half of the cells' gains: it is late at the low ones."""
    if start - end < 1:
        return 0.0
    first, last = int(end), int(start)
    edges = np.minimum(np.maximum(np.arange(first, last + 2.0), end), start)
    areas = (edges - end) * (start - edges) / (2 * (start - end))
    return float(gains[first : last + 1] @ (areas[1:] - areas[:-1]))


def _add_at(row: Floats, masses: Floats, place: float) -> None:
    """Add half of some masses to the cells of their distance under a place."""
    cell, share = int(place), place % 1
    row[: cell + 1] += share / 2 * masses[cell::-1]
    row[:cell] += (1 - share) / 2 * masses[cell - 1 :: -1]


def _sweeps(starts: Floats, ends: Floats) -> list[tuple[int, Floats]]:
    """For each link, half the share of its time for which the point j is in the distance cell i.

    That depends on i + j alone. It comes with the least such sum.
    """
    middles, halves = (starts + ends) / 2 - 1, np.maximum(np.abs(ends - starts) / 2, 1e-4)
    lowest = np.floor(middles - halves).astype(np.intp)
    counts = np.ceil(middles + halves).astype(np.intp) - lowest + 1
    link, part = ragged(counts)
    offsets, halves = middles[link] - lowest[link] - part, halves[link]

    def under_hat(x: Floats) -> Floats:
        x = np.clip(x, -1.0, 1.0)
        return x - x * np.abs(x) / 2

    shares = (under_hat(offsets + halves) - under_hat(offsets - halves)) / (4 * halves)
    return list(zip(lowest.tolist(), np.split(shares, np.cumsum(counts)[:-1]), strict=True))
