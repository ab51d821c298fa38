"""A user's function, made to give each point a value that depends on that point alone."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from ..._numerics.arrays import Floats
from ..._numerics.checkpoint import checkpoint
from .returned import finite, real


class _Opaque:
    """An argument that only a constant function can take."""

    def __bool__(self, *_: object) -> bool:
        raise TypeError

    __eq__ = __ne__ = __bool__


def elementwise(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """The function on arrays. One written for scalars is applied point by point."""
    if isinstance(function, Polynomial | np.ufunc):
        return function

    # Every call is checked, since no fixed probe knows where the function varies.
    def on_arrays(*arguments: Floats) -> Floats:
        shape = np.broadcast_shapes(*(a.shape for a in arguments))
        try:
            # Copies, since the function may write to its arguments.
            raw = function(*(a.copy() for a in arguments))
        except (TypeError, ValueError, AttributeError, IndexError) as error:
            try:
                return _point_by_point(name, function, arguments)
            except (TypeError, AttributeError, IndexError) as second:
                raise error from second  # It takes no scalars either.
        values = real(name, raw, shape)
        if not np.ndim(raw) and not is_constant(function, len(arguments)):
            return _point_by_point(name, function, arguments)
        if _mixes(function, arguments, values):
            raise TypeError(
                f"{name} must act on each point alone, but its value at one point changed with "
                "the others in the array; use elementwise functions, such as np.maximum(x, 0) "
                "for np.max(x, 0)"
            )
        return values

    return on_arrays


def is_constant(function: Callable[..., Any], count: int) -> bool:
    try:
        function(*[_Opaque()] * count)
    except Exception:
        return False
    return True


def _point_by_point(
    name: str, function: Callable[..., Any], arguments: tuple[Floats, ...]
) -> Floats:
    points = np.broadcast(*arguments)
    return at_each(name, function, zip(*points.iters, strict=True)).reshape(points.shape)


def at_each(name: str, function: Callable[..., Any], points: Iterable[tuple[Any, ...]]) -> Floats:
    """The function's value for each tuple of arguments."""
    checkpoint()
    values = []
    for point in points:
        try:
            values.append(function(*point))
        except OverflowError:  # Where NumPy would give an infinity.
            values.append(math.inf)
        except (ArithmeticError, ValueError) as error:
            where = ", ".join(str(value) if np.ndim(value) else f"{value:g}" for value in point)
            raise ValueError(f"{name}({where}) raised: {error}") from error
    if np.size(values[0]) != 1:
        raise TypeError(f"{name} must give a number for each point, got {np.shape(values[0])}")
    flat = np.ravel(values)
    return real(name, flat, flat.shape)


def _mixes(function: Callable[..., Any], arguments: tuple[Floats, ...], values: Floats) -> bool:
    """Whether a few telling points get other values when each is passed alone."""
    spread = np.broadcast_arrays(*arguments)
    spots = {int(find(a)) for a in (*spread, values) for find in (np.argmin, np.argmax)}
    picked = [*spots, values.size // 3, values.size // 2]
    alone, together = np.empty(len(picked)), values.flat[picked]
    with np.errstate(all="ignore"):
        for number, spot in enumerate(picked):
            point = (np.full((1,) * a.ndim, a.flat[spot]) for a in spread)
            try:
                alone[number] = np.asarray(function(*point), float).item()
            except Exception:  # It may need a longer array, which proves nothing.
                alone[number] = together[number]
    return differ(alone, together)


def differ(alone: Floats, together: Floats) -> bool:
    """Loosely enough for single precision, and for a quadrature that adapts to the array."""
    slack = 1e-6 * np.abs(finite(together)).max() + 1e-12
    with np.errstate(all="ignore"):
        return bool((np.abs(alone - together) > 1e-4 * np.abs(together) + slack).any())
