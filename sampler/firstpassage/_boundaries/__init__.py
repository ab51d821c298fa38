"""Boundaries, where they turn, and where each meets the curve t = κ·(b − S)^α."""

import numbers

import numpy as np

from .base import Boundary, Levels, Meeting, Outline, Start, Stretches
from .curve import Curve
from .exponential import Exponential
from .lanes import EachLevel, Stopped
from .piecewise import Constant, Linear, PiecewiseLinear
from .polyline import Polyline

__all__ = [
    "Boundary",
    "Constant",
    "Curve",
    "EachLevel",
    "Exponential",
    "Levels",
    "Linear",
    "Meeting",
    "Outline",
    "PiecewiseLinear",
    "Polyline",
    "Start",
    "Stopped",
    "Stretches",
    "as_boundary",
]


def as_boundary(boundary: object) -> Boundary:
    """Return a boundary as it is, and a plain number as a `Constant`."""
    if isinstance(boundary, EachLevel):
        raise TypeError(
            "boundary must be the same for all events here; only first_passage takes one for each"
        )
    if isinstance(boundary, Boundary):
        return boundary
    if isinstance(boundary, numbers.Real) or (
        isinstance(boundary, np.ndarray) and not boundary.ndim
    ):
        return Constant(boundary)  # type: ignore[arg-type]
    hint = "; wrap a function in Curve(...)" if callable(boundary) else ""
    raise TypeError(
        "boundary must be a number, Constant, Linear, Exponential, PiecewiseLinear or Curve, "
        f"got {type(boundary).__name__}{hint}"
    )
