"""Monte Carlo means with their standard errors."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._arrays import Floats, Seed
from .._chunks import Chunk, split
from .._moments import Moments
from .._progress import Progress, reporting
from .._running import check_workers, run_in_order

CHUNK = 16_384
#: The most points that one call estimates.
MAX_POINTS = 100_000
_LEAST_EFFECTIVE = 100


class DominatedSumWarning(UserWarning):
    """A few draws make up most of a Monte Carlo sum, so its standard error cannot be trusted."""


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """A Monte Carlo mean of ``size`` draws: a number, or an array of them."""

    value: Any
    standard_error: Any
    size: int
    #: (Σ|draw|)²/Σdraw²: about how many draws carry the sum.
    effective_size: Any

    @property
    def reliable(self) -> Any:
        """False where a few draws dominate the sum."""
        return self.effective_size >= min(_LEAST_EFFECTIVE, self.size / 10)

    def interval(self, z: float = 1.96) -> tuple[Any, Any]:
        """The value ± z standard errors; by default a 95% confidence interval."""
        return self.value - z * self.standard_error, self.value + z * self.standard_error

    def __repr__(self) -> str:
        doubt = "" if np.all(self.reliable) else "; a few draws dominate"
        if np.ndim(self.value) == 0:
            return f"{self.value:.6g} ± {self.standard_error:.2g} ({self.size:,} draws{doubt})"
        with np.printoptions(precision=5, threshold=30):
            return f"{self.value}\n± {self.standard_error}\n({self.size:,} draws{doubt})"


def average(
    draw: Callable[[int, Generator], Iterator[Floats]],
    size: int,
    rng: Seed,
    workers: int,
    progress: Progress,
    arrange: Callable[[Floats], Floats],
) -> Estimate:
    """The mean of ``size`` draws at many points.

    ``draw(n, rng)`` yields blocks of n rows, with a column for each point, so that no more than
    one block is in memory. ``arrange`` gives the flat results their shape.
    """
    size = _limits.check_count("size", size, 2)

    def run(chunk: Chunk) -> tuple[Moments, Floats]:
        parts = []
        with np.errstate(over="ignore", invalid="ignore"):
            for block in draw(chunk.size, chunk.generator()):
                parts.append((*Moments.of(block)[1:], np.abs(block).sum(axis=0)))
        mean, squares, magnitude = (np.concatenate(part) for part in zip(*parts, strict=True))
        if not np.isfinite(squares).all():
            raise ValueError(
                "every draw and its square must be a finite number, but some overflowed or were "
                "NaN; the mean may be infinite, or too large for a float"
            )
        return Moments(chunk.size, mean, squares), magnitude

    total, magnitude = Moments(0, 0.0, 0.0), 0.0
    parts = run_in_order(run, split(size, rng, CHUNK, CHUNK), check_workers(workers))
    with reporting(progress, size) as report, closing(parts):
        for moments, part in parts:
            total, magnitude = total.merge(moments), magnitude + part  # type: ignore[assignment]
            report(total.size)
    norm = np.hypot(np.sqrt(total.squares), np.sqrt(size) * total.mean)
    effective = np.where(norm > 0, (magnitude / np.where(norm > 0, norm, 1.0)) ** 2, size)
    value, error, effective = (
        arrange(x)[()] for x in (total.mean, total.standard_error, effective)
    )
    return Estimate(value, error, size, effective)


def warn_if_dominated(estimate: Estimate, advice: str = "draw more") -> None:
    """Warn the caller of a public function."""
    if not np.all(estimate.reliable):
        warnings.warn(
            f"about {np.min(estimate.effective_size):.0f} of {estimate.size:,} draws carry a sum, "
            f"so its standard error cannot be trusted (see .reliable); {advice}",
            DominatedSumWarning,
            stacklevel=3,
        )


class Grid:
    """Two arguments on a grid: the outer product of two lists, and otherwise their broadcast."""

    def __init__(self, **arguments: Floats) -> None:
        (row_name, rows), (column_name, columns) = arguments.items()
        if rows.ndim == columns.ndim == 1:
            rows = rows[:, None]
        self.rows, row_of = np.unique(rows, return_inverse=True)
        self.columns, column_of = np.unique(columns, return_inverse=True)
        if not 1 <= self.rows.size * self.columns.size <= MAX_POINTS:
            raise ValueError(
                f"{row_name} and {column_name} must make a grid of 1 to {MAX_POINTS:,} points, got "
                f"{self.rows.size:,} by {self.columns.size:,}"
            )
        try:
            self._places = np.broadcast_arrays(
                row_of.reshape(rows.shape), column_of.reshape(columns.shape)
            )
        except ValueError:
            raise ValueError(
                f"{row_name} and {column_name} must be two lists or broadcast, got shapes "
                f"{rows.shape} and {columns.shape}"
            ) from None

    def column_blocks(self) -> list[slice]:
        """Runs of columns that are small enough to hold a chunk of draws for each."""
        return [slice(begin, begin + 32) for begin in range(0, self.columns.size, 32)]

    def arrange(self, flat: Floats) -> Floats:
        """Give values for each distinct row and column, row by row, the arguments' shape."""
        return np.asarray(flat.reshape(self.rows.size, self.columns.size)[tuple(self._places)])
