"""Calling a user's function of time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _limits
from .._numerics.arrays import Floats


class OnArrays:
    """A user's function, applied to an array whether or not it takes one."""

    def __init__(self, role: str, function: Callable[[Any], Any]) -> None:
        if not callable(function):
            raise TypeError(f"{role} must be callable, got {type(function).__name__}")
        self.role, self.function = role, function
        self.name = getattr(function, "__name__", type(function).__name__)
        probe = np.array([0.0, 1e-12, 2e-12])
        try:
            with np.errstate(all="ignore"):
                self.takes_arrays = np.shape(function(probe)) == probe.shape
        except Exception:  # Whatever else is wrong shows again on scalars.
            self.takes_arrays = False

    def __call__(self, t: Floats) -> Floats:
        flat = np.array(t, float).ravel()
        with np.errstate(all="ignore"):
            raw = self._at(flat) if self.takes_arrays else [*map(self._at, flat.tolist())]
        values = _limits.as_floats(f"the values of {self.role}", raw)
        if values.size != flat.size:
            raise TypeError(f"{self.role} must give one number for each time, got {values.shape}")
        values = values.reshape(np.shape(t))
        if np.isnan(values).any():
            where = np.asarray(t)[np.isnan(values)].min()
            raise ValueError(
                f"{self.role} must be a number at every t ≥ 0, got nan at t = {where:g}"
            )
        return values

    def _at(self, t: Floats | float) -> Any:
        try:
            return self.function(t)
        except (ArithmeticError, LookupError, ValueError) as error:
            raise ValueError(
                f"{self.role} must be a number at every t ≥ 0, but by t = {np.max(t):g} raised: "
                f"{error}"
            ) from error

    def last_time(self, failing: float) -> float:
        """The last time at which it gives a number, before one at which it does not."""
        # Positive floats are ordered like their bits.
        low, high = 0, int(np.float64(failing).view(np.int64))
        while high - low > 1:
            middle = (low + high) // 2
            try:
                self(np.array([middle]).view(float))
                low = middle
            except ValueError:
                high = middle
        return float(np.int64(low).view(float))
