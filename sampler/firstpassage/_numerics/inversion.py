"""Inverting a Laplace transform, with a measured error.

A ``transform`` takes a flat array of complex p, and gives F(p) = ∫ e^(−pt)·f(t) dt along its first
axis, so f may be an array. F must have no singularity to the right of ``shift``. Each function
returns f(t)·exp(−shift·t): with the rightmost singularity as the shift, growth and decay cost no
digits.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .arrays import Complexes, Floats
from .checkpoint import checkpoint

Transform = Callable[[Any], Any]

# More nodes resolve a pole of higher order, but lose digits to rounding.
_NODES = (20, 24, 28, 34, 40, 48)
# A series' highest frequency, times t. Under the least, its window would blur the start into t.
_LEAST_BAND, _MOST_BAND = 150.0, 40_000.0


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


def bromwich(
    transform: Transform,
    t: float,
    shift: float = 0.0,
    tolerance: float = 1e-6,
    frequency: float = 0.0,
) -> Inverse:
    """By ever longer Fourier series along a line right of the shift, until three agree.

    F is needed on no other side, and ten digits of it are enough. A kink of f near t shows as an
    error that does not fall. A steady ripple does not show: the series must be told the highest
    angular ``frequency`` at which f may have one. If that is out of reach the error is infinite.
    """
    band = max(_LEAST_BAND, 4 * frequency * t)
    series = _Series(transform, t, shift, period=4.0, damping=6.0)
    if not 2 * band <= _MOST_BAND:
        value = series.up_to(_LEAST_BAND)
        return Inverse(value, np.full(value.shape, np.inf))
    # On another line the aliasing and the rounding are different too.
    other, last = _Series(transform, t, shift, period=3.1, damping=7.0), series.up_to(band)
    while (band := 2 * band) <= _MOST_BAND:
        value = series.up_to(band)
        found, last = Inverse(value, np.abs(value - last)), value
        if found.within(tolerance):
            found = Inverse(value, np.maximum(found.error, np.abs(value - other.up_to(0.7 * band))))
            if found.within(tolerance):
                break
    return found


class _Series:
    """f·exp(−damping·s/t), made periodic. Time is in units of t."""

    def __init__(
        self, transform: Transform, t: float, shift: float, period: float, damping: float
    ) -> None:
        self._transform, self._t, self._shift = transform, t, shift
        self._step, self._damping = 2 * math.pi / period, damping
        self._values: list[Complexes] = []

    def up_to(self, band: float) -> Floats:
        from scipy import special

        checkpoint()
        frequencies = np.arange(0.0, band, self._step)
        nodes, known = self._damping + 1j * frequencies, sum(map(len, self._values))
        self._values.append(self._transform(self._shift + nodes[known:] / self._t))
        # A smooth window leaves an error only near a kink.
        weights = special.erfc(10 * (frequencies / band - 0.5)) / 2 * np.exp(nodes)
        weights[0] /= 2
        return self._step / math.pi / self._t * _sum(weights, np.concatenate(self._values))


def _contour(transform: Transform, t: float, shift: float, count: int) -> Floats:
    nodes, weights = _talbots_rule(count)
    # A node may fall on 0, where a transform such as ψ(p)/p is smooth but its formula is 0/0.
    p = nodes / t + shift
    p[0] = p[0] or 1e-12 * nodes[0] / t
    return _sum(weights, transform(p)) / t


@cache
def _talbots_rule(count: int) -> tuple[Complexes, Complexes]:
    """Nodes and weights for t = 1."""
    angles = np.arange(1, count) * math.pi / count
    cotangents = 1 / np.tan(angles)
    nodes = 0.4 * count * np.append(1, angles * (cotangents + 1j))
    weights = np.append(0.5, 1 + 1j * (angles + (angles * cotangents - 1) * cotangents))
    return nodes, 0.4 * weights * np.exp(nodes)


def _sum(weights: Complexes, values: Complexes) -> Floats:
    return np.asarray((values.T @ weights).T.real)
