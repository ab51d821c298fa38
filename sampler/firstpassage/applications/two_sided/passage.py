"""The first exit of a two-sided process."""

from __future__ import annotations

import math
import reprlib
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import _limits
from ..._numerics.arrays import Flags, Floats, Seed
from ..._process import Process
from ..._runs.chunks import Chunk, split
from ..._runs.progress import Progress, reporting
from ..._runs.running import check_workers, run_in_order
from .process import TwoSided

#: The sizes of the first chunk and of the largest. Each ends in rounds of a few slow paths.
CHUNKS = (131_072, 262_144)


@dataclass(frozen=True, eq=False, repr=False)
class TwoSidedEvents:
    """Passages of a two-sided process, one array for each field."""

    #: τ, or the horizon where the path has not ``crossed``.
    time: Floats
    #: Z just before that time.
    before: Floats
    #: Z at that time.
    after: Floats
    crossed: Flags
    #: Where the drift carried Z onto the level, with no jump.
    crept: Any = np.False_

    def __len__(self) -> int:
        return self.time.size

    def __repr__(self) -> str:
        crept = f", {count:,} by creeping" if (count := int(self.crept.sum())) else ""
        return f"{len(self):,} two-sided paths, of which {int(self.crossed.sum()):,} crossed{crept}"


def two_sided_passage(
    up: Process,
    down: Process,
    level: float | tuple[float, float],
    size: int = 1,
    rng: Seed = None,
    method: str = "direct",
    horizon: float = math.inf,
    workers: int = 1,
    *,
    drift: float = 0.0,
    progress: Progress = None,
) -> TwoSidedEvents:
    """BVFP-Alg: the first passage of Z = up − down + drift·t over a level, up to a horizon.

    A pair (low, high) as ``level`` asks for the first exit from that interval, which must hold 0.
    Either end may be infinite. An infinite horizon needs a Z that is sure to cross.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> up, down = TemperedStable(0.6, q=2.0), TemperedStable(0.6, q=1.0)
    >>> paths = two_sided_passage(up, down, 0.5, size=1000, rng=0, horizon=2.0)
    >>> bool(((paths.after > 0.5) == paths.crossed).all())
    True
    """
    process, (low, high) = TwoSided(up, down, drift, method), _interval(level)
    horizon = _limits.HORIZON.check("horizon", horizon)
    for side, end in ((up, high), (down, -low)):
        if side.parts.base is not None and end < math.inf:
            _limits.check_tempering(side.parts.base.tempering, end)
    lows, highs, horizons = np.array([[low], [high], [horizon]])
    process.check_span(lows, highs, horizon)
    size = _limits.check_count("size", size)
    _limits.check_memory(size, 26, "draw it in parts")
    result = TwoSidedEvents(*np.empty((3, size)), *np.empty((2, size), bool))

    def draw(chunk: Chunk) -> int:
        walk = process.walk(lows, highs, horizons, chunk.size, chunk.generator(), first_exit=True)
        crossed, rows = walk.time < math.inf, slice(chunk.start, chunk.stop)
        result.crossed[rows], result.crept[rows] = crossed, walk.crept
        result.time[rows] = np.minimum(walk.time, horizon)
        result.before[rows] = np.where(crossed, walk.before, walk.position[0])
        result.after[rows] = np.where(crossed, walk.after, walk.position[0])
        return chunk.stop

    stops = run_in_order(draw, split(size, rng, *CHUNKS), check_workers(workers))
    with reporting(progress, size) as report, closing(stops):
        for stop in stops:
            report(stop)
    return result


def _interval(level: Any) -> tuple[float, float]:
    if not isinstance(level, tuple | list) and not np.ndim(level):
        return -math.inf, _limits.START.check("level", level)
    ends, (least, most) = _limits.as_floats("level", level), (_limits.START.low, _limits.START.high)
    sizes = ends * [-1, 1] if ends.shape == (2,) else np.zeros(1)
    if not (sizes.min() <= most and ((sizes >= least) & ((sizes <= most) | np.isinf(sizes))).all()):
        raise ValueError(
            f"level must be one number, or a pair (low, high) with low < 0 < high, got "
            f"{reprlib.repr(level)}; each end is from {least:g} to {most:g} away from 0, or one is "
            "infinite"
        )
    return float(ends[0]), float(ends[1])
