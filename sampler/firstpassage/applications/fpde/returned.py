"""What a user's function returns, checked."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._numerics.arrays import Flags, Floats
from ..._numerics.checkpoint import checkpoint


class UndefinedError(ValueError):
    """A user's function refused points that no plain draw is likely to reach."""


def real(name: str, values: Any, shape: tuple[int, ...]) -> Floats:
    """What a user's function returned, as floats of the shape of its argument."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufO" or values is None:
        advice = "; solve for the real and imaginary parts in turn" * (array.dtype.kind == "c")
        kind = "None" if values is None else array.dtype.name
        raise TypeError(f"{name} must give real numbers, got {kind}{advice}")
    try:
        return np.broadcast_to(array.astype(float, copy=False), shape)
    except ValueError:
        hint = "; if x is a point with several coordinates, pass dimension"
        raise ValueError(
            f"{name} must give a number for each point, but for an array of shape {shape} it gave "
            f"one of shape {array.shape}{hint * (array.shape == shape[:-1])}"
        ) from None


def probe(name: str, function: Callable[[], Any], shape: tuple[int, ...]) -> Floats:
    """Call a user's function where it may overflow, or not be defined."""
    checkpoint()
    with np.errstate(all="ignore"):
        try:
            values = function()
        except (ArithmeticError, LookupError, ValueError) as error:
            raise UndefinedError(f"{name} must be defined everywhere, but: {error}") from error
        return real(name, values, shape)


def finite(values: Floats) -> Floats:
    """The values, with 0 for those that are not finite."""
    return np.where(np.isfinite(values), values, 0.0)


def constant(values: Floats) -> Flags:
    """Which columns hold one finite value, wherever they are defined."""
    rows = values.reshape(-1, values.shape[-1])
    least = np.fmin.reduce(rows)
    return (least == np.fmax.reduce(rows)) & np.isfinite(least)
