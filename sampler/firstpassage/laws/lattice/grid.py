"""Lattices of heights, one for each octave, and the mass that lives on one of them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.fft import irfft, rfft

from ..._numerics.arrays import Floats
from .measure import Measure

LOG_2 = math.log(2)
# Mass that wraps round the transform comes back smaller by e⁻²³, and rounding grows by e¹¹·⁵.
_DAMPING = 23.0


class Grid:
    """The heights 0, h, …, top = cells·h and one more, between which each jump is shared."""

    def __init__(self, measure: Measure, log_top: float, cells: int) -> None:
        self.cells, self.size, self.log_step = cells, cells + 2, log_top - math.log(cells)
        #: The mean of ν̄ on each cell, which is the rate of the shared jumps that go further.
        self.tails, excess = measure.on_cells(self.log_step, self.size)
        # Sharing keeps the mean and adds variance, which signed rates of one and two cells remove.
        tails = self.tails.copy()
        tails[:2] += [excess / 2, -excess / 2]
        self.rate = float(tails[0])
        self._damping = np.exp(-_DAMPING / 2 / cells * np.arange(self.size))
        self._exponent = rfft(np.diff(tails, prepend=0.0) * self._damping, 2 * cells)

    def propagator(self, elapsed: Floats | float) -> Floats:
        """The transform of the rise in each time."""
        with np.errstate(over="ignore", invalid="ignore"):
            exponents = -np.multiply.outer(elapsed, self._exponent)
            return np.asarray(np.exp(np.where(exponents.real > -600, exponents, -600.0)))

    def rise(self, propagator: Floats) -> Floats:
        """The chance of rising by each number of cells."""
        return np.asarray(irfft(propagator)[: self.size] / self._damping)

    def carry(self, masses: Floats, propagator: Floats) -> Floats:
        """Masses after a rise. What leaves the lattice is lost."""
        spectrum = rfft(masses * self._damping, 2 * self.cells)
        return np.asarray(irfft(spectrum * propagator)[..., : self.size] / self._damping)


class Ladder:
    """The grids of one process. That of the octave k has the top ``anchor``·2ᵏ."""

    def __init__(self, measure: Measure, anchor: float) -> None:
        self.measure, self.anchor = measure, anchor
        self._grids: dict[tuple[int, int], Grid] = {}

    def grid(self, octave: int, cells: int) -> Grid:
        if (grid := self._grids.get((octave, cells))) is None:
            if len(self._grids) > 1000:
                self._grids.clear()
            grid = Grid(self.measure, math.log(self.anchor) + octave * LOG_2, cells)
            self._grids[octave, cells] = grid
        return grid

    def octave(self, log_height: float) -> int:
        """The lowest octave whose grid reaches a height."""
        return math.ceil((log_height - math.log(self.anchor)) / LOG_2)


@dataclass
class Mass:
    """The paths that have not passed. A *place* is a height in cells plus ½.

    The mass of the point j lies evenly on the places from j to j + 1. What lies above the
    boundary is ignored while that falls, since it cannot come back.
    """

    masses: Floats
    #: Apart from those, the mass that the boundary's last minimum left in the cell that it cut,
    #: and the share of that cell which it fills. A second minimum there must not cut it again.
    held: float = 0.0
    cell: int = 0
    fill: float = 1.0

    @classmethod
    def origin(cls, cells: int) -> "Mass":
        return cls(np.append(1.0, np.zeros(cells + 1)))

    def copy(self) -> "Mass":
        return replace(self, masses=self.masses.copy())

    def whole(self) -> Floats:
        """The mass of each point."""
        masses = self.masses.copy()
        masses[self.cell] += self.held
        return masses

    def below(self, place: float) -> float:
        cell = int(place)
        held = self.held * min(max((place - self.cell) / self.fill, 0.0), 1.0)
        return float(self.masses[:cell].sum() + self.masses[cell] * (place - cell) + held)

    def advance(self, grid: Grid, propagator: Floats, elapsed: float) -> None:
        self.masses = grid.carry(self.whole(), propagator)
        self.held *= math.exp(-grid.rate * elapsed)
        self.masses[self.cell] -= self.held

    def hold(self, place: float) -> None:
        """Set apart what a minimum of the boundary leaves of its cell."""
        cell, share = int(place), max(place % 1, 1e-12)
        held = self.masses[cell] * share
        if self.cell == cell:
            held += self.held * min(share / self.fill, 1.0)
        elif self.cell < cell:
            self.masses[self.cell] += self.held
        self.masses[cell] = 0.0
        self.held, self.cell, self.fill = float(held), cell, share

    def coarser(self) -> "Mass":
        """The same paths on the next octave's grid, as the boundary rises through the top."""
        masses, cells = self.masses.copy(), self.masses.size - 2
        masses[cells] /= 2
        masses[self.cell] += self.held
        masses[-1] = 0.0
        masses = np.append(halved(masses), np.zeros(cells // 2))
        masses[cells // 2] *= 2
        return Mass(masses)


def halved(masses: Floats) -> Floats:
    """Masses on every second point, with the same mean."""
    result = np.append(masses[::2], 0.0)
    result[:-1] += masses[1::2] / 2
    result[1:] += masses[1::2] / 2
    return result
