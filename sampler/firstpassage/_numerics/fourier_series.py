"""Inverting a Laplace transform in one or two variables, from its values on vertical lines.

Damped by e^(−ax) and repeated with a period P, f has the Fourier coefficients F(a + 2πik/P)/P. The
series is ended by a smooth filter, so it converges geometrically wherever f is smooth, and like
1/terms at a kink. At a jump it gives the midpoint. Nothing is asked of F to the left of the shift.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .arrays import Floats, Indices
from .checkpoint import checkpoint
from .inversion import Inverse

#: The error at which no finer series is tried.
AIM = 1e-7
# By the number of variables.
_TERMS = {1: (128, 256, 512, 1024, 2048, 4096, 8192), 2: (128, 256, 512, 1024)}
# The period over the top of an octave, and a·P. Neighbouring series differ in both, so that their
# difference shows the error of repeating f too. No round number falls on such a line.
_PERIODS, _DAMPINGS = (4.0, 4.3), (8.37 * math.pi, 8.93 * math.pi)
_SMALLEST, _LARGEST = 1e-120, 1e120
_BLOCK = 256


class Line(NamedTuple):
    """The nodes of one series. It is hashable, so that a transform can keep its values there."""

    shift: float
    period: float
    damping: float
    terms: int

    @property
    def nodes(self) -> Any:
        """Those of the upper half-plane, from the real axis on."""
        return self.shift + self._turns / self.period

    @property
    def _turns(self) -> Any:
        return self.damping + 2j * math.pi * np.arange(self.terms)

    def weights(self, x: Floats) -> Any:
        """The factors of F at the nodes, in a row for each x. The lower half has the conjugates."""
        taper = special.erfc(11 * (np.arange(self.terms) / self.terms - 0.5)) / 2
        taper[0] = 0.5
        return np.exp(np.outer(x / self.period, self._turns)) * (taper / self.period)


def mirrored(values: Any) -> Any:
    """The values at the nodes of a line and then at their conjugates, along the last axis."""
    return np.concatenate([values, values.conj()], axis=-1)


def invert(
    transform: Callable[..., Any], *axes: tuple[Floats, float], unit: Floats | None = None
) -> Inverse:
    """f·exp(−shift·x) at some points. Each variable is a flat array above 0, and its shift.

    ``transform`` takes a `Line` for each variable. With two it gives a matrix, whose rows are the
    nodes of the first and whose columns are the `mirrored` nodes of the second. The aim is an error
    relative to the ``unit``, by default the value. Points in one octave share their lines.
    """
    points = np.array([x for x, _ in axes])
    value, error = np.zeros(points.shape[1]), np.full(points.shape[1], np.inf)
    left = np.flatnonzero(((points >= _SMALLEST) & (points <= _LARGEST)).all(axis=0))
    for stage, terms in enumerate(_TERMS[len(axes)]):
        finer = np.empty(left.size)
        for tops, lanes in _octaves(points[:, left]):
            checkpoint()
            # The lines of two variables never meet, where a divided difference would be 0/0.
            lines = [
                Line(shift, top * _PERIODS[stage % 2], _DAMPINGS[stage % 2] + axis, terms)
                for axis, (top, (_, shift)) in enumerate(zip(tops, axes, strict=True))
            ]
            with np.errstate(all="ignore"):
                finer[lanes] = _sum(transform(*lines), lines, points[:, left[lanes]])
        if stage:
            change = np.abs(finer - value[left])
            # An error that falls slowly does not vanish by two series agreeing by chance.
            error[left] = np.maximum(change, error[left] / 8 * (terms > 512) if stage > 1 else 0.0)
        value[left] = finer
        left = left[~(error[left] <= AIM * np.abs(finer if unit is None else unit[left]))]
        if not left.size:
            break
    return Inverse(value, np.where(np.isfinite(value) & np.isfinite(error), error, np.inf))


def _octaves(points: Floats) -> list[tuple[list[float], Indices]]:
    """The tops of the octaves that hold points, and which those are."""
    tops, places = np.unique(np.exp2(np.ceil(np.log2(points))), axis=1, return_inverse=True)
    return [(top.tolist(), np.flatnonzero(places.ravel() == i)) for i, top in enumerate(tops.T)]


def _sum(values: Any, lines: list[Line], points: Floats) -> Floats:
    sums = []
    for begin in range(0, points.shape[1], _BLOCK):
        checkpoint()
        block = points[:, begin : begin + _BLOCK]
        first, *others = (line.weights(x) for line, x in zip(lines, block, strict=True))
        total = first @ values
        for second in others:
            total = (total * mirrored(second)).sum(axis=1)
        sums.append(2 * total.real)
    return np.concatenate(sums)
