"""Smooth functions of one variable, tabulated for the exact laws. No sampler uses a table."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .arrays import Floats, Indices

QUINTIC_NODES = np.arange(-2.0, 4.0)
#: From the values at those nodes to the quintic through them, highest power first.
QUINTIC = np.linalg.inv(np.vander(QUINTIC_NODES))


class Table:
    """A cubic spline in asinh(x) on [low, high], continued by straight lines of given slopes."""

    step = 0.01

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        low: float,
        high: float,
        slopes: tuple[float, float],
    ) -> None:
        self.function, self.low, self.high, self.slopes = function, low, high, slopes
        self._origin = float(np.arcsinh(low))
        self._fill(int((np.arcsinh(high) - self._origin) / self.step) + 1)

    def __call__(self, x: Floats) -> Floats:
        inside = np.clip(x, self.low, self.high)
        place = (np.arcsinh(inside) - self._origin) / self.step
        # The grid is uniform, so this is several times faster than the spline's own search.
        index = place.astype(np.intp)
        place -= index
        coefficients = self._covering(index)
        value = coefficients[0].take(index)
        for coefficient in coefficients[1:]:
            value *= place
            value += coefficient.take(index)
        for slope, side in zip(self.slopes, (np.minimum, np.maximum), strict=True):
            if slope:
                value += slope * side(x - inside, 0.0)
        return value

    def _at_nodes(self, nodes: Floats | Indices) -> Floats:
        return self.function(np.sinh(self._origin + self.step * nodes))

    def _fill(self, cells: int) -> None:
        from scipy.interpolate import CubicSpline  # slow to import, and the samplers do without

        nodes = np.arange(cells + 2.0)
        self._coefficients = CubicSpline(nodes, self._at_nodes(nodes)).c

    def _covering(self, cells: Indices) -> Floats:
        """The polynomial of each cell, of which at least these are filled in."""
        return self._coefficients


class LazyTable(Table):
    """A coarser table of quintics, filled in only where it is asked.

    It is for a function that is dear and soon discarded, as when an optimiser tries many α.
    """

    step = 0.06

    def _fill(self, cells: int) -> None:
        self._known = np.full(cells + 5, np.nan), np.empty((6, cells))

    def _covering(self, cells: Indices) -> Floats:
        values, coefficients = self._known
        first = cells.min(initial=values.size)
        missing = first + np.flatnonzero(np.isnan(values[first : cells.max(initial=0) + 6]))
        if missing.size:
            # Another thread may be reading the old arrays.
            values = values.copy()
            values[missing] = self._at_nodes(missing - 2)
            coefficients = QUINTIC @ sliding_window_view(values, 6).T
            self._known = values, coefficients
        return coefficients
