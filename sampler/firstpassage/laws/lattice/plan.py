"""Choosing the mesh: a coarse pilot shows where the passage happens, and when it is over."""

import math

import numpy as np

from ..._boundaries import Boundary
from ..._numerics.arrays import Flags, Floats
from ..quadrature import AccuracyError
from .grid import Ladder
from .march import March
from .mesh import Mesh

#: The cells that go with the planned mesh. Each halving of the links doubles them.
CELLS = 64
MOST_LINKS = 12_000
_LATEST = 1e150
# A link that rises by fewer cells needs its own times, and one that rises by more holds little.
_FEWEST_CELLS, _MOST_CELLS = 0.2, 16.0
# The pilots of one plan may cross so many links in all before their mesh must do.
_PILOT_LINKS = 10_000


def plan(ladder: Ladder, boundary: Boundary, drift: float, horizon: float) -> Mesh:
    """A mesh of b(t) − drift·t that ends at the horizon, or once the passage is over."""
    pace = float(ladder.grid(0, 2 * CELLS).tails.mean()) + drift / ladder.anchor
    scale = 1 / max(pace, 1 / _LATEST)
    end, growth = min(16 * scale, horizon), 4.0
    while True:
        lowered = boundary.less_drift(drift, end)
        mesh = Mesh.of(lowered, ladder.anchor, scale / 4, min(end, lowered.zero_time))
        mesh, over = _refined(ladder, mesh, final=end == horizon)
        if over or end == horizon:
            return mesh
        if end >= _LATEST:
            raise AccuracyError(
                f"the passage is not over by the time {end:.0e}; give an earlier horizon"
            )
        end, growth = min(end * growth, horizon, 16 * _LATEST), min(growth**1.5, 1e30)


def races(ladder: Ladder, mesh: Mesh) -> Flags:
    """The rising links that the short jumps keep up with, which are best taken cell by cell."""
    cells = mesh.moves * CELLS
    chosen = (cells > _FEWEST_CELLS) & (cells < _MOST_CELLS)
    for link in np.flatnonzero(chosen):
        rate = ladder.grid(int(mesh.octaves[link]), 2 * CELLS).tails[0]
        chosen[link] = rate * (mesh.times[link + 1] - mesh.times[link]) > 0.1 * cells[link]
    return chosen


def _refined(ladder: Ladder, mesh: Mesh, final: bool) -> tuple[Mesh, bool]:
    """Split links until each holds little. Also tell whether the passage is over by the end."""
    over, crossed = mesh.closes, 0
    for _ in range(30):
        pilot = March(ladder, mesh.until(min(mesh.links, MOST_LINKS)).split(2), 2 * CELLS, True)
        if pilot.emptied is not None:
            mesh, over = mesh.until(math.ceil(pilot.emptied / 2)), True
        if mesh.links > MOST_LINKS:
            raise AccuracyError(
                f"the boundary has too many turns and steps for the exact law: it would take over "
                f"{MOST_LINKS:,} straight pieces. Give an earlier horizon or a simpler boundary, "
                "or estimate the law from first_passage"
            )
        if not (over or final):
            break
        parts, crossed = _parts(pilot, mesh.links - mesh.closes), crossed + 2 * mesh.links
        if parts.max(initial=0.0) < 1.5 or crossed > _PILOT_LINKS:
            break
        counts = np.clip(np.round(parts), 1, 8).astype(np.intp)
        mesh = mesh.split(np.append(counts, np.ones(int(mesh.closes), np.intp)))
    return mesh, over


def _parts(pilot: March, count: int) -> Floats:
    """Into how many parts each link should be split, judged from its two halves."""

    def halves(values: Floats) -> Floats:
        return values[: 2 * count].reshape(count, 2).T

    lost, crept, moves = map(halves, (-np.diff(pilot.alive), pilot.crept, pilot.mesh.moves))
    loss, alive = np.abs(lost).sum(axis=0), np.abs(halves(pilot.alive)[0])
    bend = np.maximum(np.abs(lost[0] - lost[1]), np.abs(crept[0] - crept[1]))
    lasts = halves(np.diff(pilot.mesh.times))[0] > 0
    needs = [
        loss / 0.06,
        halves(pilot.changes).sum(axis=0) / 0.2,
        np.sqrt(bend / 1.5e-3),
        np.cbrt(np.abs(lost - crept).sum(axis=0) * moves.sum(axis=0) ** 2 / 1e-5) * lasts,
        np.cbrt(np.abs(moves[0] - moves[1]) * (loss + 1e-3 * alive) / 1e-4),
    ]
    return np.asarray(np.max(needs, axis=0))
