"""One table for the numbers of plots that have no axis in common."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_COLUMNS = ("series", "x_name", "x", "y_name", "y")


class Series:
    """Named curves, as a row for each point."""

    def __init__(self) -> None:
        self._curves: dict[str, tuple[Any, ...]] = {}

    def put(self, name: str, x_name: str, x: ArrayLike, y_name: str, y: ArrayLike) -> None:
        """Add a curve, or replace the one of that name."""
        row = name, x_name, np.array(x, float, ndmin=1), y_name, np.array(y, float, ndmin=1)
        self._curves[name] = tuple(np.broadcast_arrays(*row))

    def clear(self) -> None:
        self._curves = {}

    def table(self, *others: "Series") -> dict[str, Any]:
        """The columns, and after its own rows those of the others; none if there is no curve."""
        curves = [curve for each in (self, *others) for curve in list(each._curves.values())]
        return dict(zip(_COLUMNS, map(np.concatenate, zip(*curves, strict=True)), strict=False))
