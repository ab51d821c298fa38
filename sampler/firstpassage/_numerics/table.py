"""Smooth functions of one variable, tabulated for the exact laws. No sampler uses a table."""

from collections.abc import Callable

import numpy as np

from .arrays import Floats

_STEP = 0.01


class Table:
    """A cubic spline in asinh(x) on [low, high], continued by straight lines of given slopes."""

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        low: float,
        high: float,
        slopes: tuple[float, float],
    ) -> None:
        from scipy.interpolate import CubicSpline  # slow to import, and the samplers do without

        self.low, self.high, self.slopes = low, high, slopes
        self._origin = float(np.arcsinh(low))
        steps = np.arange(int((np.arcsinh(high) - self._origin) / _STEP) + 3.0)
        self._coefficients = CubicSpline(steps, function(np.sinh(self._origin + _STEP * steps))).c

    def __call__(self, x: Floats) -> Floats:
        inside = np.clip(x, self.low, self.high)
        place = (np.arcsinh(inside) - self._origin) / _STEP
        # The grid is uniform, so this is several times faster than the spline's own search.
        index = place.astype(np.intp)
        place -= index
        value = self._coefficients[0].take(index)
        for coefficient in self._coefficients[1:]:
            value *= place
            value += coefficient.take(index)
        for slope, side in zip(self.slopes, (np.minimum, np.maximum), strict=True):
            if slope:
                value += slope * side(x - inside, 0.0)
        return value
