"""Averaging draws chunk by chunk, and judging the standard error."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from .._numerics.arrays import EPSILON, Floats, Indices, Seed
from .._runs.chunks import Chunk, split
from .._runs.progress import Progress, reporting
from .._runs.running import check_workers, run_in_order
from .._summary.moments import Moments
from . import tails
from .estimate import Estimate, share_interval
from .grid import Grid

CHUNK = 16_384
OVERFLOW = (
    "every draw and its square must be a finite number, but some overflowed or were NaN; the "
    "mean may be infinite or too large for a float, or a function undefined where a path went"
)
# The draws that must carry the variance, for a Pareto shape up to 0.2, up to 0.5, and beyond. A
# tail that truly has no variance leaves it to a handful. benchmarks/coverage.py tests these.
_SHAPES, _CARRIERS = (0.2, 0.5), np.array([15, 40, 100])
# The skewness of the mean. An event with this skewness has been seen about 50 times.
_MOST_SKEW = 0.14

#: ``draw(n, rng)`` yields blocks of n rows, with a column for each point of the grid in turn, so
#: that no more than one block is in memory.
Draw = Callable[[int, Generator], Iterator[Floats]]
Part = TypeVar("Part")


@dataclass(frozen=True)
class Known:
    """What is known of the draws beforehand. Each field broadcasts to the grid."""

    #: Where equal draws are no accident.
    certain: Any = False
    #: Where the mean rests on draws too rare to appear.
    unseen: Any = False
    infinite_variance: Any = False
    #: Draws lie from the ``floor`` to this, where it is finite.
    ceiling: Any = np.inf
    #: Where all draws are equal, how far above them the ceiling may be taken to lie.
    headroom: Any = np.inf
    #: An error that more draws would not remove.
    resolution: Any = 0.0
    floor: Any = 0.0


class Sums(NamedTuple):
    """What is kept of the draws in each column."""

    moments: Moments
    magnitude: Floats
    ends: Floats

    @classmethod
    def of(cls, blocks: Iterator[Floats], size: int, length: int) -> Sums:
        with np.errstate(over="ignore", invalid="ignore"):
            parts = [
                (*Moments.of(block)[1:], np.abs(block).sum(axis=0), tails.ends(block.T, length))
                for block in blocks
            ]
        mean, squares, magnitude, ends = (np.concatenate(part) for part in zip(*parts, strict=True))
        if not np.isfinite(squares).all():
            raise ValueError(OVERFLOW)
        return cls(Moments(size, mean, squares), magnitude, ends)

    def merge(self, other: Sums, length: int) -> Sums:
        ends = tails.ends(np.hstack([self.ends, other.ends]), length)
        return Sums(self.moments.merge(other.moments), self.magnitude + other.magnitude, ends)

    def take(self, columns: Indices) -> Sums:
        size, mean, squares = self.moments
        moments = Moments(size, mean[columns], squares[columns])
        return Sums(moments, self.magnitude[columns], self.ends[columns])


def average(
    draw: Draw,
    grid: Grid,
    known: Known,
    size: int,
    rng: Seed,
    workers: int,
    progress: Progress,
    chunks: tuple[int, int] = (CHUNK, CHUNK),
) -> Estimate:
    """The mean of ``size`` draws at each point of the grid."""
    length = tails.tail_length(size, grid.rows.size * grid.columns.size)

    def run(chunk: Chunk) -> Sums:
        return Sums.of(draw(chunk.size, chunk.generator()), chunk.size, length)

    total = gather(run, lambda a, b: a.merge(b, length), size, rng, workers, progress, chunks)
    return arranged(judged(total, known, grid), grid)


def gather(
    run: Callable[[Chunk], Part],
    merge: Callable[[Part, Part], Part],
    size: int,
    rng: Seed,
    workers: int,
    progress: Progress,
    chunks: tuple[int, int],
) -> Part:
    """Run each chunk, and merge the results in order, so that the workers change nothing.

    ``chunks`` are the sizes of the first and of the largest.
    """
    total = None
    parts = run_in_order(
        lambda chunk: (run(chunk), chunk.stop),
        split(size, rng, *chunks),
        check_workers(workers),
    )
    with reporting(progress, size) as report, closing(parts):
        for part, stop in parts:
            total = part if total is None else merge(total, part)
            report(stop)
    assert total is not None
    return total


def judged(sums: Sums, known: Known, grid: Grid) -> Estimate:
    """The estimate at the distinct rows and columns of the grid."""
    flat = {name: np.broadcast_to(x, grid.shape).ravel() for name, x in vars(known).items()}
    fields = {name: x.reshape(grid.shape) for name, x in _judge(sums, Known(**flat)).items()}
    return Estimate(size=sums.moments.size, **fields)


def arranged(estimate: Estimate, grid: Grid) -> Estimate:
    """A `judged` estimate in the shape of the grid's arguments."""
    fields = {name: grid.arrange(x)[()] for name, x in vars(estimate).items() if name != "size"}
    return Estimate(size=estimate.size, **fields)


def _judge(sums: Sums, known: Known) -> dict[str, Any]:
    """The fields of an `Estimate`."""
    (size, mean, squares), magnitude, ends = sums
    # Equal draws can differ by rounding, and their sum is rounded too.
    equal = ends[:, -1] - ends[:, 0] <= 8 * EPSILON * np.abs(mean)
    mean = np.where(equal, ends[:, 0], mean)
    blank = equal | (squares < 1e-300)
    exact, error = equal & known.certain, sums.moments.standard_error
    resolved = 10 * error < known.resolution

    scores = (ends - mean[:, None]) / np.sqrt(np.where(blank, np.inf, squares))[:, None]
    carriers, shape = tails.variance_carriers(scores), tails.heavier_shape(scores * size**0.5)
    few = carriers < _CARRIERS[np.searchsorted(_SHAPES, shape)]
    lopsided = np.abs((scores**3).sum(axis=1)) > _MOST_SKEW
    verdicts = [
        (exact, ""),
        (known.infinite_variance & ~equal, "the variance is infinite"),
        (equal & ~resolved, "all draws are equal, perhaps by chance"),
        (known.unseen, "the mean rests on draws too rare to appear"),
        (resolved, ""),
        (blank, "the draws are too small for a float to hold their variance"),
        (few & (shape > _SHAPES[0]), "the draws have a heavy tail"),
        (few | lopsided, "too few draws carry the variance"),
    ]
    conditions, reasons = zip(*verdicts, strict=True)
    doubt = np.array([*reasons, ""], object)[np.select(conditions, range(len(reasons)), -1)]

    ceiling = np.minimum(known.ceiling, np.where(equal, mean + known.headroom, np.inf))
    unmet = (ceiling - known.floor) * share_interval(0.0, size)[1] / 1.96
    error = np.select([exact, resolved, blank], [0.0, known.resolution, unmet], error)
    norm = np.hypot(np.sqrt(squares), np.sqrt(size) * mean)
    return {
        "value": mean,
        "standard_error": error,
        "effective_size": np.where(blank, size, (magnitude / np.where(blank, np.inf, norm)) ** 2),
        "doubt": doubt,
        "tail_shape": shape,
        "ceiling": ceiling,
        "floor": known.floor,
    }
