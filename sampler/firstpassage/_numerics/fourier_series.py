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
#: The points that a series can reach.
SMALLEST, LARGEST = 1e-120, 1e120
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


class Ripple(NamedTuple):
    """A wave that f may have. It counts as an error until a series is fine enough to show it."""

    #: Its length along each variable.
    lengths: tuple[float, ...]
    #: Its size at each point, as a share of f.
    share: Floats

    def unseen(self, points: Floats, bandwidth: float) -> Floats:
        """The share where the filter removes the wave, and else 0."""
        waves = _tops(points) / np.array(self.lengths[: len(points)])[:, None]
        return self.share * (waves.max(axis=0) > 0.45 * bandwidth)


def mirrored(values: Any) -> Any:
    """The values at the nodes of a line and then at their conjugates, along the last axis."""
    return np.concatenate([values, values.conj()], axis=-1)


def invert(
    transform: Callable[..., Any],
    *axes: tuple[Floats, float],
    unit: Floats | None = None,
    ripple: Ripple | None = None,
) -> Inverse:
    """f·exp(−shift·x) at some points. Each variable is a flat array above 0, and its shift.

    ``transform`` takes a `Line` for each variable. With two it gives a matrix, whose rows are the
    nodes of the first and whose columns are the `mirrored` nodes of the second. The aim is an error
    relative to the ``unit``, by default the value. Points in one octave share their lines.
    """
    points = np.array([x for x, _ in axes])
    value, error = np.zeros(points.shape[1]), np.full(points.shape[1], np.inf)
    left = np.flatnonzero(((points >= SMALLEST) & (points <= LARGEST)).all(axis=0))
    counts = _TERMS[len(axes)]
    sums = np.empty((len(counts), points.shape[1]))
    bandwidths = np.array(counts) / np.resize(_PERIODS, len(counts))
    for stage, terms in enumerate(counts):
        for tops, lanes in _octaves(points[:, left]):
            # The lines of two variables never meet, where a divided difference would be 0/0.
            lines = [
                Line(shift, top * _PERIODS[stage % 2], _DAMPINGS[stage % 2] + axis, terms)
                for axis, (top, (_, shift)) in enumerate(zip(tops, axes, strict=True))
            ]
            with np.errstate(all="ignore"):
                sums[stage, left[lanes]] = _sum(transform(*lines), lines, points[:, left[lanes]])
        if stage:
            with np.errstate(all="ignore"):
                value[left], error[left] = _limit(sums[: stage + 1, left], bandwidths[: stage + 1])
            if ripple:
                error[left] += (np.abs(value) * ripple.unseen(points, bandwidths[stage]))[left]
            left = left[~(error[left] <= AIM * np.abs(value if unit is None else unit)[left])]
    sound = np.isfinite(value) & np.isfinite(error)
    return Inverse(np.where(sound, value, 0.0), np.where(sound, error, np.inf))


def _limit(sums: Floats, bandwidths: Floats) -> Inverse:
    """What a column of ever finer sums tends to."""
    changes = np.abs(np.diff(sums, axis=0))
    if len(sums) < 4:
        return Inverse(sums[-1], changes[-1])
    # An error that has fallen so slowly does not vanish because two sums happen to agree.
    error = np.maximum(changes[-1], changes[-2] / 8)
    # On a kink the error is a multiple of 1/bandwidth, and can be taken out. But a kink at a
    # distance d passes for one on the spot: that errs by d, and shows only as a change of d².
    ratios = (bandwidths[:-1] / np.diff(bandwidths))[:, None]
    limits = sums[1:] + ratios * np.diff(sums, axis=0)
    drift = np.maximum(np.abs(limits[-1] - limits[-2]), np.abs(limits[-2] - limits[-3]) / 16)
    doubt = np.maximum(drift, 2 * np.sqrt(drift * changes[-1]))
    # Beside kinks the true error has been up to three times either measure.
    return Inverse(np.where(doubt < error, limits[-1], sums[-1]), 3 * np.minimum(doubt, error))


def _tops(points: Floats) -> Floats:
    """The power of 2 at or above each number."""
    return np.exp2(np.ceil(np.log2(np.clip(points, SMALLEST, LARGEST))))


def _octaves(points: Floats) -> list[tuple[list[float], Indices]]:
    """The tops of the octaves that hold points, and which those are."""
    if not points.size:
        return []
    tops, places = np.unique(_tops(points), axis=1, return_inverse=True)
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
