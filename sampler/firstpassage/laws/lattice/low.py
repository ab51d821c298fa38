"""Jumps from heights far under the boundary, which need a finer grid than the boundary does."""

import math
from collections.abc import Callable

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


def jumped_from_below(march: March, links: Flags, log_height: float, shares: Floats) -> float:
    """The chance of a jump across, on one of some links, from at most a low height.

    At each point of the mesh that height is multiplied by a share of at most 1.
    """
    checkpoint()
    ladder, cells = march.ladder, march.cells // 4
    log_height = max(log_height, ladder.measure.log_least)
    octave = ladder.octave(log_height)
    grid = ladder.grid(octave, cells)
    mesh, life = march.mesh, _LIFE / max(float(grid.tails[:cells].mean()), 1e-300)
    links = links & (mesh.octaves > octave) & (np.diff(mesh.times) > 0)
    links[mesh.links - mesh.closes :] = False
    links &= np.maximum(shares[:-1], shares[1:]) > 0
    visits = march.left.get(octave, [])
    if march.mesh.octaves[0] > octave:
        visits = [(0.0, Mass.origin(march.cells)), *visits]
    if not visits or not (links := links & (mesh.times[:-1] < visits[-1][0] + life)).any():
        return 0.0

    # A link counts for the time in which its share is positive.
    first, last = shares[:-1][links], shares[1:][links]
    begins, ends = mesh.times[:-1][links], mesh.times[1:][links]
    change = np.where(first == last, 1.0, first - last)
    crossing = begins + (ends - begins) * np.clip(first / change, 0.0, 1.0)
    begins, ends = np.where(first < 0, crossing, begins), np.where(last < 0, crossing, ends)

    # The mass is free from each time at which the boundary left the octave.
    since = np.array([time for time, _ in visits])
    waits = np.clip(begins[0] - since, 0.0, life)
    spans = np.minimum(np.append(since[1:], np.inf), ends[-1]) - since
    spans = np.maximum(np.minimum(spans, life) - waits, 0.0)
    if not spans.sum() > 1e-290:
        return 0.0
    counts = np.ceil(32 * np.sqrt(spans / spans.sum())).astype(np.intp) * (cells // 32)
    visit, part = ragged(counts)
    early, late = (
        waits[visit] + spans[visit] * ((part + side) / counts[visit]) ** 2 for side in (0, 1)
    )
    middles = (early + late) / 2
    heights = np.clip(np.interp(since[visit] + middles, mesh.times, shares), 0.0, 1.0)
    places = math.exp(log_height - grid.log_step) * heights + 0.5

    # The rate of a jump across varies slowly with the height, so a few heights tell it.
    top = math.exp(grid.log_step) * cells
    visible = top > 1e-7 * march.mesh.levels[:-1][links].min()
    knots = np.linspace(0.0, 1.0, cells // 8 + 1 if visible else 1)
    exposed = _exposure(march, links, begins, ends, top * knots)
    hats = np.array([np.interp(np.arange(grid.size) / cells, knots, y) for y in np.eye(knots.size)])
    starts = np.array([halved(halved(mass.whole())) for _, mass in visits])
    total = 0.0
    for begin in range(0, visit.size, _BLOCK // cells):
        checkpoint()
        rows = slice(begin, begin + _BLOCK // cells)
        start, time = starts[visit[rows]] if len(visits) > 1 else starts, since[visit[rows]]
        masses = grid.carry(start, grid.propagator(middles[rows]))
        exposures = exposed(time + late[rows]) - exposed(time + early[rows])
        under = np.clip(np.maximum(places[rows, None], 1.0) - np.arange(grid.size), 0.0, 1.0)
        total += float(((masses * under) @ hats.T * exposures).sum())
    return total


def _exposure(
    march: March, links: Flags, begins: Floats, ends: Floats, heights: Floats
) -> Callable[[Floats], Floats]:
    """∫ν̄(boundary − height) dt over parts of some links, until each time and for each height."""
    mesh, lengths = march.mesh, ends - begins
    # The rate is straight on a link, as the times may lie in a small part of the first.
    early, late = mesh.times[:-1][links], mesh.times[1:][links]
    levels = np.stack([mesh.levels[:-1][links], mesh.levels[1:][links]])
    shares = (np.stack([begins, ends]) - early) / (late - early)
    rooms = (levels[0] + shares * (levels[1] - levels[0]))[..., None] - heights
    first, last = exp(march.ladder.measure.log_tail(np.log(np.maximum(rooms, 1e-300))))
    areas = (first + last) / 2 * lengths[:, None]
    sums = np.vstack([np.zeros(heights.size), np.cumsum(areas, axis=0)])

    def until(times: Floats) -> Floats:
        link = np.maximum(np.searchsorted(begins, times) - 1, 0)
        spent = np.clip(times - begins[link], 0.0, lengths[link])[:, None]
        share = spent / np.maximum(lengths[link, None], 1e-300) / 2
        return np.asarray(sums[link] + spent * (first[link] + share * (last[link] - first[link])))

    return until
