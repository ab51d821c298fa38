"""A measure whose density is a polynomial on each panel, and its exact Laplace exponent.

The work for one z does not grow with |z|, as that of a quadrature rule would.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.polynomial.legendre import leggauss

from .._numerics.arrays import Complexes, Floats
from .._numerics.checkpoint import checkpoint

DEGREE = 18
#: Where a panel's function is read, on (−1, 1). Neighbours share their ends.
NODES = chebyshev.chebpts2(DEGREE + 1)
#: Values at the nodes, times this, are Chebyshev coefficients.
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE)).T
# Up to this |z|·half-width, e^(−zx) is expanded in so many terms. Beyond it, integrate by parts.
_NEAR, _TERMS = 3.0, 28
_CELLS = 2**14


def _tables() -> tuple[Floats, Floats, Floats]:
    """For each Chebyshev polynomial, ∫ T·(−t)^k/k! and the derivatives at −1 and at 1."""
    t, weights = leggauss(DEGREE + _TERMS)
    powers = np.cumprod(np.vstack([weights, -t / np.arange(1.0, _TERMS)[:, None]]), axis=0)
    n, k = np.arange(DEGREE + 1.0), np.arange(DEGREE + 0.0)[:, None]
    factors = np.vstack([np.ones(n.size), (n**2 - k**2) / (2 * k + 1)])
    right: np.ndarray = np.cumprod(factors, axis=0)
    return powers @ chebyshev.chebvander(t, DEGREE), right * (-1) ** (n + n[:, None]), right


_MOMENTS, _AT_LEFT, _AT_RIGHT = _tables()


class Pieces(NamedTuple):
    """Panels, each with the measure exp(log_scale)·Σ series[n]·T_n(t) dt for t in (−1, 1)."""

    left: Floats
    right: Floats
    log_scale: Floats
    series: Floats

    def exponent(self, z: Complexes) -> Complexes:
        """∫ (1 − e^(−zx)) μ(dx) for a flat array."""
        tables = [table @ self.series.T for table in (_MOMENTS, _AT_LEFT, _AT_RIGHT)]
        result, step = np.empty(z.size, complex), max(_CELLS // self.left.size, 1)
        for start in range(0, z.size, step):
            checkpoint()
            result[start : start + step] = self._terms(z[start : start + step], *tables).sum(axis=0)
        return result

    def _terms(self, z: Complexes, moments: Floats, at_left: Floats, at_right: Floats) -> Complexes:
        half, scale = (self.right - self.left) / 2, np.exp(self.log_scale)
        w = half[:, None] * z
        near = np.abs(w) <= _NEAR
        terms = np.zeros(w.shape, complex) + (scale * moments[0])[:, None]

        panel, lane = np.nonzero(near)
        shift = -z[lane] * (self.left + half)[panel]
        decay, small = np.exp(shift + self.log_scale[panel]), np.abs(shift) < 1
        lost = scale[panel] - decay
        lost[small] = -scale[panel[small]] * np.expm1(shift[small])
        terms[near] = moments[0, panel] * lost - decay * _power_sum(moments[1:], panel, w[near])

        alive = self.log_scale[:, None] - np.outer(self.left, z.real.clip(0)) > -745
        far = ~near & (alive | (z.real < 0))
        panel, lane = np.nonzero(far)
        inverse = 1 / w[far]
        for sign, edge, slopes in ((1, self.left, at_left), (-1, self.right, at_right)):
            decay = np.exp(self.log_scale[panel] - z[lane] * edge[panel])
            terms[far] -= sign * decay * _power_sum(slopes, panel, inverse)
        return terms


def against_waves(series: Complexes, turn: Floats) -> Complexes:
    """∫ Σ series[n]·T_n(t)·e^(i·turn·t) over (−1, 1). Both have a row for each panel."""
    moments, at_left, at_right = (table @ series.T for table in (_MOMENTS, _AT_LEFT, _AT_RIGHT))
    result, near = np.empty(turn.shape, complex), np.abs(turn) <= _NEAR
    panel = np.nonzero(near)[0]
    result[near] = moments[0, panel] + _power_sum(moments[1:], panel, -1j * turn[near])
    panel, wave, inverse = np.nonzero(~near)[0], np.exp(1j * turn[~near]), 1j / turn[~near]
    result[~near] = wave.conj() * _power_sum(at_left, panel, inverse)
    result[~near] -= wave * _power_sum(at_right, panel, inverse)
    return result


def _power_sum(table: np.ndarray, columns: np.ndarray, w: np.ndarray) -> Complexes:
    """Σ table[k, column]·w^(k+1), by Horner's rule."""
    total = np.zeros(w.size, complex)
    for row in table[::-1]:
        total += row[columns]
        total *= w
    return total
