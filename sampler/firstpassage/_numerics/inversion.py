"""Inverting a Laplace transform, with a measured error.

A ``transform`` takes a flat array of complex p, and gives F(p) = ∫ e^(−pt)·f(t) dt along its first
axis, so f may be an array. F must have no singularity to the right of ``shift``. Each function
returns f(t)·exp(−shift·t): with the rightmost singularity as the shift, growth and decay cost no
digits.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats

Transform = Callable[[Any], Any]

# More nodes resolve a pole of higher order, but lose digits to rounding.
_NODES = (20, 24, 28, 34, 40, 48)


class Inverse(NamedTuple):
    """f(t)·exp(−shift·t), and how far it is from the same by another rule."""

    value: Floats
    error: Floats

    def within(self, tolerance: float) -> bool:
        """Whether every relative error is at most this. NaN is not."""
        return bool((self.error <= tolerance * np.abs(self.value)).all())


def talbot(transform: Transform, t: float, shift: float = 0.0, tolerance: float = 1e-6) -> Inverse:
    """By ever finer contours of Talbot's, until two agree. Ask the result whether they did.

    The contours wind around the real axis left of the shift, so F must be analytic off that axis,
    and must not grow there as the transform of a delay does.
    """
    last = _contour(transform, t, shift, _NODES[0])
    for count in _NODES[1:]:
        value = _contour(transform, t, shift, count)
        found, last = Inverse(value, np.abs(value - last)), value
        if found.within(tolerance):
            break
    return found


def _contour(transform: Transform, t: float, shift: float, count: int) -> Floats:
    angles = np.arange(1, count) * math.pi / count
    cotangents, radius = 1 / np.tan(angles), 0.4 * count / t
    nodes = radius * np.append(1, angles * (cotangents + 1j))
    weights = np.append(0.5, 1 + 1j * (angles + (angles * cotangents - 1) * cotangents))
    # A node may fall on 0, where a transform such as ψ(p)/p is smooth but its formula is 0/0.
    p = np.where(nodes == -shift, 1e-12 * radius, nodes + shift)
    return radius / count * np.tensordot(weights * np.exp(nodes * t), transform(p), 1).real
