"""Jumps from heights far under the boundary, which need a finer grid than the boundary does."""

import math

import numpy as np

from ..._numerics.arrays import Flags, Floats, exp
from ..._numerics.checkpoint import checkpoint
from .grid import Mass, halved
from .march import March
from .mesh import ragged

#: A height counts as low when its octave is at least so far under the boundary's.
OCTAVES = 3
# After this many times top/∫ν̄, under e⁻¹⁶ of the paths are still below the top.
_LIFE = 27.0
_BLOCK = 2**18


def jumped_from_below(march: March, log_height: float, drift: float, links: Flags) -> float:
    """The chance of a jump across, on one of some links, from at most a low height − drift·t."""
    checkpoint()
    ladder, cells = march.ladder, march.cells // 4
    log_height = max(log_height, ladder.measure.log_least)
    octave = ladder.octave(log_height)
    grid = ladder.grid(octave, cells)
    links = links & (march.mesh.octaves > octave)
    visits = march.left.get(octave, [])
    if march.mesh.octaves[0] > octave:
        visits = [(0.0, Mass.origin(march.cells)), *visits]
    if not (visits and links.any()):
        return 0.0

    # The mass is free from each time at which the boundary left the octave.
    since = np.array([time for time, _ in visits])
    latest = float(march.mesh.times[1:][links][-1])
    reached = float(exp(np.array(log_height - math.log(drift)))) if drift else math.inf
    spans = np.minimum(np.append(since[1:], np.inf), min(latest, reached)) - since
    spans = np.clip(spans, 0.0, _LIFE / max(float(grid.tails[:cells].mean()), 1e-300))
    if not spans.sum() > 1e-290:
        return 0.0
    counts = np.ceil(32 * np.sqrt(spans / spans.sum())).astype(np.intp) * (cells // 32)
    visit, part = ragged(counts)
    early, late = (spans[visit] * ((part + side) / counts[visit]) ** 2 for side in (0, 1))
    middles = (early + late) / 2
    places = math.exp(log_height - grid.log_step) * (1 - (since[visit] + middles) / reached) + 0.5

    # The rate of a jump across varies slowly with the height, so a few heights tell it.
    top = math.exp(grid.log_step) * cells
    visible = top > 1e-7 * march.mesh.levels[:-1][links].min()
    knots = np.linspace(0.0, 1.0, cells // 8 + 1 if visible else 1)
    exposures = _exposures(march, links, top * knots, since[visit] + early, since[visit] + late)
    hats = np.array([np.interp(np.arange(grid.size) / cells, knots, y) for y in np.eye(knots.size)])
    starts = np.array([halved(halved(mass.whole())) for _, mass in visits])
    total = 0.0
    for begin in range(0, visit.size, _BLOCK // cells):
        checkpoint()
        rows = slice(begin, begin + _BLOCK // cells)
        first = starts[visit[rows]] if len(visits) > 1 else starts
        masses = grid.carry(first, grid.propagator(middles[rows]))
        shares = np.clip(np.maximum(places[rows, None], 1.0) - np.arange(grid.size), 0.0, 1.0)
        total += float(((masses * shares) @ hats.T * exposures[rows]).sum())
    return total


def _exposures(march: March, links: Flags, heights: Floats, early: Floats, late: Floats) -> Floats:
    """∫ν̄(boundary − height) dt over some links, between each two times and for each height."""
    mesh = march.mesh
    links = links & (mesh.times[:-1] < late[-1]) & (np.diff(mesh.times) > 0)
    begins, lengths = mesh.times[:-1][links], np.diff(mesh.times)[links]
    if not begins.size:
        return np.zeros((early.size, heights.size))
    # The rate is straight on a link, as the times may lie in a small part of the first.
    first, last = (
        exp(
            march.ladder.measure.log_tail(np.log(np.maximum(levels[links, None] - heights, 1e-300)))
        )
        for levels in (mesh.levels[:-1], mesh.levels[1:])
    )
    sums = np.cumsum(np.pad((first + last) / 2 * lengths[:, None], ((1, 0), (0, 0))), axis=0)

    def until(times: Floats) -> Floats:
        link = np.maximum(np.searchsorted(begins, times) - 1, 0)
        spent = np.clip(times - begins[link], 0.0, lengths[link])[:, None]
        share = spent / lengths[link, None] / 2
        return np.asarray(sums[link] + spent * (first[link] + share * (last - first)[link]))

    return until(late) - until(early)
