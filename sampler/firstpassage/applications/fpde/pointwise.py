"""A user's function of points in d dimensions, made to take the solver's arrays.

It is shown a row for each point, so x[:, 0] and x[..., 0] both work, and a time for each row.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from ..._numerics.arrays import Floats
from .elementwise import at_each, differ, is_constant
from .returned import real


def pointwise(name: str, function: Callable[..., Any], position: int) -> Callable[..., Any]:
    """The function on arrays, of which the one at the ``position`` has an axis of coordinates.

    One written for a single point is applied point by point. A polynomial is summed over them.
    """
    if isinstance(function, Polynomial):
        return lambda x: function(x).sum(axis=-1)

    def on_arrays(*arguments: Floats) -> Floats:
        dimension = arguments[position].shape[-1]
        ends = [(dimension,) * (number == position) for number in range(len(arguments))]
        pairs = list(zip(arguments, ends, strict=True))
        shape = np.broadcast_shapes(*(a.shape[: a.ndim - len(end)] for a, end in pairs))
        rows = [np.broadcast_to(a, shape + end).reshape(-1, *end) for a, end in pairs]
        return _on_rows(name, function, rows, dimension).reshape(shape)

    return on_arrays


def _on_rows(name: str, function: Callable[..., Any], rows: list[Floats], dimension: int) -> Floats:
    count = len(rows[0])
    if is_constant(function, len(rows)):
        return real(name, function(*rows), (count,))
    # A few rows show what it takes. As many as the coordinates would let x[0] pass for x[:, 0].
    few = np.linspace(0, count - 1, 5 + (dimension == 5)).astype(int)
    if not _takes_rows(function, [a[few] for a in rows]):
        try:
            return at_each(name, function, zip(*(a.copy() for a in rows), strict=True))
        except (TypeError, IndexError) as error:
            raise TypeError(
                f"{name} must give one number for each row of x, which is a point with "
                f"{dimension} coordinates, as x[:, 0] or (x**2).sum(axis=1) does; but: {error}"
            ) from error
    # Copies, since the function may write to its arguments.
    values = real(name, function(*(a.copy() for a in rows)), (count,))
    picked = [*few, values.argmin(), values.argmax()]
    if differ(_alone(function, rows, picked, values), values[picked]):
        raise TypeError(
            f"{name} must act on each point alone, but its value at one row of x changed with "
            "the other rows; reduce over the coordinates with axis=1"
        )
    return values


def _takes_rows(function: Callable[..., Any], rows: list[Floats]) -> bool:
    """Whether it gives a value for each row, and so is not written for a single point."""
    with np.errstate(all="ignore"):
        try:
            return np.shape(function(*rows)) == (len(rows[0]),)
        except (TypeError, ValueError, AttributeError, IndexError):
            return False


def _alone(
    function: Callable[..., Any], rows: list[Floats], picked: Sequence[Any], values: Floats
) -> Floats:
    """The values at some rows, when each is passed by itself."""
    alone = values[picked]
    for number, row in enumerate(picked):
        # It may need a longer array, which proves nothing.
        with np.errstate(all="ignore"), suppress(Exception):
            alone[number] = np.asarray(function(*(a[[row]] for a in rows)), float).item()
    return alone
