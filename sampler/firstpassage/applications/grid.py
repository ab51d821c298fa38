"""The points at which one set of paths gives estimates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._numerics.arrays import Floats

#: The most points that one call estimates.
MAX_POINTS = 100_000


class Grid:
    """Two arguments on a grid: the outer product of two lists, and otherwise their broadcast."""

    def __init__(self, **arguments: Floats) -> None:
        (row_name, rows), (column_name, columns) = arguments.items()
        if rows.ndim == columns.ndim == 1:
            rows = rows[:, None]
        self.rows, row_of = np.unique(rows, return_inverse=True)
        self.columns, column_of = np.unique(columns, return_inverse=True)
        self.shape = self.rows.size, self.columns.size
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

    def arrange(self, values: Any) -> NDArray[Any]:
        """Give values for each distinct row and column the arguments' shape."""
        return np.asarray(np.broadcast_to(values, self.shape)[tuple(self._places)])
