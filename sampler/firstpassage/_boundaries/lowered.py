"""A function of time less a drift, which can turn where the function does not."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.arrays import Floats
from .base import Boundary
from .curve import BLUR, Curve
from .directions import turns_within


class Lowered(Curve):
    """b(t) − drift·t, given the times at which that turns. It is held after ``until``."""

    def __init__(
        self, boundary: Boundary, drift: float, breaks: ArrayLike, until: float = math.inf
    ) -> None:
        self._estimated = isinstance(boundary, Curve) and boundary.estimates_slope
        self._boundary, self._drift, self._until = boundary, drift, until
        super().__init__(self._level, self._slope, breaks)

    def _level(self, t: Floats) -> Floats:
        held = np.minimum(t, self._until * (1 + 4 * BLUR))
        return _less(self._boundary, self._drift, held)

    def _slope(self, t: Floats) -> Floats:
        return (self._boundary.slopes_at(np.minimum(t, self._until)) - self._drift) * (
            t <= self._until
        )

    @property
    def estimates_slope(self) -> bool:
        return self._estimated

    def _verify_derivative(self, derivative: Callable[[Floats], Floats], t: Floats) -> None:
        """The boundary's own derivative is verified with the boundary."""


def _less(boundary: Boundary, drift: float, t: Floats) -> Floats:
    return boundary.levels_at(t) - drift * t


def lowered(curve: Curve, drift: float, until: float) -> Lowered:
    """Search the rising pieces for turns, up to the time that matters."""
    edges = np.minimum(np.concatenate([[0.0], curve.breaks, [math.inf]]), until)
    rising = np.flatnonzero(~curve.stretches().falling & (edges[:-1] < edges[1:]))
    low, high = edges[rising] * (1 + BLUR), edges[rising + 1] * (1 - BLUR)
    turns = turns_within(partial(_less, curve, drift), low, high)
    # Nothing is known of its turns after that time.
    last = [until] * (curve.rises and until < math.inf)
    return Lowered(curve, drift, np.concatenate([edges[edges < until], turns, last]), until)
