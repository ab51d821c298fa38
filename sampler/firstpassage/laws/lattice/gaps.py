"""The gap of the jumps made in one octave: ν̄ times the time spent at each distance."""

import math

import numpy as np

from ..._numerics.arrays import Floats, Indices, exp, log
from .march import March

#: Within so many cells of the boundary, a formula replaces the lattice.
NEAR = 4
# That formula is followed until e⁻¹⁴ of its mass is left.
_DEPTH = 14.0
_MOST_LAYERS = 100
_STEEP_CELLS = 60


class Gaps:
    """The law of the gap on each of some ``links``, which share an octave. Lengths are in cells.

    Near the boundary the time spent at the distance z has the density a·(1 − e^(−Φz)) + b·z,
    where ψ(Φ) = Φ·slope on a rising link, and Φ = ∞ on others. It meets the lattice's density,
    and accounts for all the mass that jumped from no further away.
    """

    def __init__(self, march: March, links: Indices, jumped: Floats) -> None:
        mesh, measure = march.mesh, march.ladder.measure
        grid = march.ladder.grid(int(mesh.octaves[links[0]]), march.cells)
        self.links, self.log_step, self._power = links, grid.log_step, 1 - measure.index
        lengths = np.diff(mesh.times)[links]
        occupation = march.occupation[links]
        density = lengths * occupation[:, NEAR - 1 : NEAR + 1].mean(axis=1)
        far = occupation[:, : NEAR - 1 : -1] * np.outer(lengths, grid.tails[: NEAR - 1 : -1])
        #: For each link, the mass from beyond NEAR, NEAR + 1, … cells.
        self._far = np.zeros((links.size, far.shape[1] + 1), np.float32)
        np.cumsum(far, axis=1, out=far)
        self._far[:, :-1], self.totals = far[:, ::-1], jumped[links]
        far_sums = np.append(far.sum(axis=0)[::-1], 0.0)

        # In v = (z/NEAR)^(1 − α) the mass of the short gaps lies almost evenly.
        count = min(march.cells // 2, 512)
        self._edges = np.append(0.0, np.exp(-_DEPTH * np.linspace(1, 0, count) ** 2))
        middles = (self._edges[:-1] + self._edges[1:]) / 2
        log_z = math.log(NEAR) + np.log(middles) / self._power
        rates = exp(measure.log_tail(grid.log_step + log_z) + log_z)
        rates *= np.diff(self._edges) / middles / self._power
        slopes = mesh.moves[links] * march.cells / lengths
        log_layers, self._layer = _layers(slopes, log_z, rates, grid.tails)
        shapes = -np.expm1(-exp(log_layers[:, None] + np.append(log_z, math.log(NEAR))))
        self._curved = np.cumsum(np.pad(shapes[:, :-1] * rates, ((0, 0), (1, 0))), axis=1)
        self._straight = np.append(0.0, np.cumsum(rates * exp(log_z) / NEAR))
        near, at_edge = self.totals - far[:, -1], shapes[self._layer, -1]
        determinant = self._curved[self._layer, -1] - self._straight[-1] * at_edge
        self._a = (near - self._straight[-1] * density) / np.maximum(determinant, 1e-300)
        self._b = density - self._a * at_edge

        weights = np.bincount(self._layer, self._a, log_layers.size)
        near_sums = weights @ self._curved + self._b.sum() * self._straight
        cells = np.arange(NEAR + 1.0, grid.size + 1)
        self._all_below = np.append(near_sums, self.totals.sum() - far_sums[1:])
        # Within the first cells beyond, the mass lies as ν̄ does, which may fall by much.
        parts = np.arange(NEAR, NEAR + _STEEP_CELLS)[:, None] + (np.arange(8) + 0.5) / 8
        tails = np.cumsum(exp(measure.log_tail(grid.log_step + np.log(parts))) + 1e-300, axis=1)
        further = np.append(parts + 1 / 16, cells[_STEEP_CELLS:])
        places = np.append(np.floor(parts) + tails / tails[:, -1:], cells[_STEEP_CELLS:])
        self._knots = np.append(self._edges, (further / NEAR) ** self._power)
        self._knot_places = np.append(np.arange(count + 1), places - NEAR + count)
        lean = np.gradient(grid.tails)[NEAR:] / np.maximum(
            12 * grid.tails[NEAR:], 1e-300 + grid.tails[0] / 1e20
        )
        centres = cells - 0.5 + np.maximum(lean, -0.25)
        #: All the links' jumps, as masses at the logarithms of some gaps.
        self.log_gaps = grid.log_step + np.append(log_z, np.log(centres))
        self.masses = np.diff(self._all_below)

    def _places(self, log_gap: Floats) -> Floats:
        """Where gaps lie among the edges of the near parts and of the cells beyond."""
        even = exp(self._power * np.minimum(log_gap - self.log_step - math.log(NEAR), 50.0))
        return np.asarray(np.interp(even, self._knots, self._knot_places))

    def below(self, log_gap: Floats) -> Floats:
        """The mass of all the links' jumps with at most each gap."""
        edges = np.arange(self._all_below.size)
        return np.asarray(np.interp(self._places(log_gap), edges, self._all_below))

    def beyond(self, rows: Indices, gaps: Floats) -> Floats:
        """The mass of the jumps with more than a gap, on the links at some ``rows``."""
        places = self._places(log(gaps))
        count = self._edges.size - 1
        cell = np.clip(places.astype(np.intp) - count, 0, self._far.shape[1] - 2)
        low, high = self._far[rows, cell], self._far[rows, cell + 1]
        result = low + (places - count - cell) * (high - low)
        near = places < count
        rows, places = np.broadcast_to(rows, near.shape)[near], places[near]
        cell, layer = places.astype(np.intp), self._layer[rows]
        low, high = (
            self._a[rows] * self._curved[layer, edge] + self._b[rows] * self._straight[edge]
            for edge in (cell, cell + 1)
        )
        result[near] = self.totals[rows] - low - (places - cell) * (high - low)
        return np.asarray(result)


def _layers(slopes: Floats, log_z: Floats, rates: Floats, tails: Floats) -> tuple[Floats, Indices]:
    """A few values of log Φ, and which of them serves each link. Φ solves ∫ν̄·e^(−Φz) = slope."""
    logs, rising = np.full(slopes.size, np.inf), slopes > 0
    if not rising.any():
        return logs[:1], np.zeros(slopes.size, np.intp)
    trials = np.append(-log_z[::4], -math.log(NEAR))
    log_z = np.append(log_z, np.log(np.arange(NEAR, 12 * NEAR) + 0.5))
    speeds = exp(-exp(trials[:, None] + log_z)) @ np.append(rates, tails[NEAR : 12 * NEAR])
    # The lattice sees a layer that is wider than NEAR, and then any smooth shape will do.
    found = np.interp(np.log(slopes[rising]), np.log(np.maximum(speeds, 1e-300)), trials)
    width = max(np.ptp(found) / _MOST_LAYERS, 0.05)
    _, groups = np.unique(np.floor(found / width), return_inverse=True)
    layer = np.zeros(slopes.size, np.intp)
    layer[rising] = groups + 1
    return np.append(np.inf, np.bincount(groups, found) / np.bincount(groups)), layer
