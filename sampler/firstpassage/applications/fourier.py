"""The integral of e^(sx)·M(s)/(s·(s − 1))/(2πi) up the line Re s = c, where M(s) = E e^(sY).

It is E max(e^(x+Y) − 1, 0) for c > 1, and the put for c < 0. Passing a pole only takes off its
residue. The integrand without e^(sx) is fitted by polynomials on panels that grow with Im s, and
these are integrated exactly against e^(sx). So M need not decay, one fit serves every x, and the
error of the fit bounds the error for them all.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import EPSILON, Complexes, Floats, exp
from .._numerics.checkpoint import checkpoint
from .._process import Process
from .._process.pieces import NODES, TO_SERIES, against_waves

#: Each process of Y with its sign. None has a drift.
Terms = Sequence[tuple[int, Process]]

# M is at most M(c), so the line beyond this height adds at most its inverse.
_HIGHEST = 1e14
_MOST_HALVINGS = 40
_CELLS = 2**15


class Effort(NamedTuple):
    """The error to aim for, as a share of the integrand's size, and the panels to spend on it."""

    tolerance: float
    panels: int


class _Fit(NamedTuple):
    """Panels down the first axis, and maturities across the second."""

    left: Floats
    right: Floats
    #: The integrand is e^(i·turn·t) times a Chebyshev series in t.
    turn: Floats
    series: Complexes
    #: What halving can remove; what it cannot; and the integral of the modulus.
    error: Floats
    noise: Floats
    size: Floats

    def pick(self, panels: np.ndarray) -> "_Fit":
        return _Fit(*(part[panels] for part in self))


def log_moment(terms: Terms, c: float) -> float:
    """log E e^(cY₁), or a ValueError."""
    total = 0.0
    for sign, process in terms:
        # A closed form is the quicker.
        exponent = process.complex_exponent if process.has_closed_form else process.laplace_exponent
        total -= float(exponent(-sign * c).real)
    return total


def line_integral(
    terms: Terms, c: float, maturities: Floats, x: Floats, effort: Effort
) -> tuple[Floats, Floats]:
    """The integral and its error for each x, which has a row for each maturity.

    For c = 0 it is the principal value.
    """
    growth = log_moment(terms, c) if c else 0.0
    start, missed = _start(terms, c, maturities, x)
    edges = start * 2.0 ** np.arange(math.log2(2**10 * (1 + abs(c))) - math.log2(start))
    edges = np.append(edges, edges[-1] * 3.0 ** np.arange(1, math.log(_HIGHEST / 2**9, 3) + 1))
    edges = np.append(0.0, edges) if c else edges
    fit = _refined(terms, c, growth, maturities, edges, effort)

    values, errors = np.empty(x.shape), missed + 1 / edges[-1] + (fit.error + fit.noise).sum(axis=0)
    for row in range(maturities.size):
        matters = fit.size[:, row] > 1e-16 / (1 + abs(c))
        errors[row] += fit.size[~matters, row].sum()
        values[row] = _summed(fit.pick(matters), row, x[row])
    log_scale = c * x + growth * maturities[:, None]
    errors = (
        errors[:, None] + 8 * EPSILON * (np.abs(x) + np.abs(log_scale)) * fit.size.sum(0)[:, None]
    )
    scale = exp(log_scale) / math.pi
    return scale * values, scale * errors


def _start(terms: Terms, c: float, maturities: Floats, x: Floats) -> tuple[float, Floats]:
    """The first edge above 0, and a bound on what is left out below it."""
    if c:
        return min(abs(c), abs(c - 1)) / 2, np.zeros(maturities.size)
    # The line runs through a pole, near which the real part goes like u^(α−1).
    for power in range(12, 290, 12):
        u = 10.0**-power * np.array([1.0, 0.1])
        outer, inner = np.abs([process.complex_exponent(1j * u) for _, process in terms]).sum(0)
        if outer * maturities.max() < 1e-12:
            break
    alpha = math.log10(outer / inner) if inner else 1.0
    missed = 2 * outer * maturities / alpha if alpha > 0 else maturities * np.inf
    return float(u[0]), missed + u[0] * (1 + np.abs(x).max(axis=1))


def _refined(
    terms: Terms, c: float, growth: float, maturities: Floats, edges: Floats, effort: Effort
) -> _Fit:
    fit = _fitted(terms, c, growth, maturities, edges[:-1], edges[1:])
    spare = effort.panels
    for _ in range(_MOST_HALVINGS):
        checkpoint()
        errors = np.where(fit.error > fit.noise, fit.error, 0.0).max(axis=1)
        if errors.sum() < effort.tolerance / (1 + abs(c)) or spare < 2:
            break
        order = np.argsort(-errors)
        count = min(int(np.count_nonzero(errors > errors.max() / 30)), spare // 2)
        left, right = fit.left[order[:count]], fit.right[order[:count]]
        middle, spare = (left + right) / 2, spare - 2 * count
        halves = _fitted(
            terms, c, growth, maturities, np.append(left, middle), np.append(middle, right)
        )
        fit = _Fit._make(map(np.concatenate, zip(fit.pick(order[count:]), halves, strict=True)))
    return fit


def _fitted(
    terms: Terms, c: float, growth: float, maturities: Floats, left: Floats, right: Floats
) -> _Fit:
    width = (right - left)[:, None]
    s = c + 1j * (left[:, None] + width * (NODES + 1) / 2)
    exponent, doubt = np.full(s.shape, -growth + 0j), np.zeros(s.shape)
    for sign, process in terms:
        psi = process.complex_exponent(-sign * s)
        exponent -= psi
        if process.has_closed_form:
            doubt += 8 * EPSILON * np.abs(psi)
        else:
            doubt += 1e-10 * np.abs(psi)
            # Added jumps can bring ψ back to 0, but not its error.
            if rate := process.parts.jump_rate:
                doubt += 1e-11 * np.minimum(abs(s) * min(process.mean_rate, rate), rate)
    # A steady turning of M is integrated exactly, along with that of e^(sx).
    turn = (exponent[:, -1] - exponent[:, 0]).imag[:, None] / 2
    logs = (exponent - 1j * turn * NODES)[:, None] * maturities[:, None]
    kernel = width / s / (s - 1)
    values = np.exp(np.minimum(logs.real, 0.0) + 1j * logs.imag) * kernel[:, None]
    series, moduli = values @ TO_SERIES / 2, np.abs(values)
    error = 4 * np.abs(series[..., -3:]).sum(axis=-1)
    # Jumps of nearly one size revive M in peaks that can lie between the nodes. Its logarithm
    # then swings or bends sharply, and tells how high they may be.
    swing = 2 * np.abs(exponent @ TO_SERIES[:, -6:]).sum(axis=1)[:, None] * maturities
    swing += np.abs(np.diff(logs.real, 2)).max(axis=-1) / 4
    peaks = np.exp(np.minimum(logs.real.max(axis=-1) + swing, 0.0))
    error = np.maximum(error, (swing > 1) * peaks * np.abs(kernel).max(axis=1)[:, None])
    size = moduli.max(axis=-1)
    noise = 16 * EPSILON * size + (moduli * doubt[:, None]).max(axis=-1) * maturities
    return _Fit(left, right, turn * maturities, series, error, noise, size)


def _summed(fit: _Fit, row: int, x: Floats) -> Floats:
    """The real part of the integral over the upper half of the line."""
    half, middle = (fit.right - fit.left)[:, None] / 2, (fit.right + fit.left)[:, None] / 2
    result, step = np.empty(x.size), _CELLS // max(half.size, 1) + 1
    for start in range(0, x.size, step):
        checkpoint()
        block = x[start : start + step]
        parts = against_waves(fit.series[:, row], half * block + fit.turn[:, row, None])
        result[start : start + step] = (parts * np.exp(1j * middle * block)).real.sum(axis=0)
    return result
