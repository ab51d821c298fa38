"""The fractional PDE's exact solution for a polynomial initial value, by Laplace inversion."""

import math

import numpy as np
from numpy.polynomial import Polynomial, polynomial
from numpy.typing import ArrayLike
from scipy import special

from .._arrays import Floats, exp, log
from .._process import TemperedStable
from .fpde import PAPER_MOTION, PAPER_PROCESS, SQUARE, checked_grid
from .motions import Diffusion

_NODES = 24


def exact_fpde(
    process: TemperedStable = PAPER_PROCESS,
    t: ArrayLike = 1.0,
    x: ArrayLike = 1.0,
    *,
    phi: Polynomial = SQUARE,
    motion: Diffusion = PAPER_MOTION,
    a: float = 0.0,
) -> Floats:
    """What `solve_fpde` estimates without a source, to about eight digits; inf if it overflows.

    In t, the Laplace transform of u is ψ(p)/p·(ψ(p) − A)⁻¹φ. It is inverted on Talbot's contour.

    Examples
    --------
    >>> round(float(exact_fpde(TemperedStable(0.4, q=1.0), t=1.0, x=1.0)), 4)
    159.8832
    """
    if not (isinstance(phi, Polynomial) and isinstance(motion, Diffusion)):
        raise TypeError(
            "phi must be a Polynomial, and motion Brownian or GeometricBrownian; got "
            f"{type(phi).__name__} and {type(motion).__name__}"
        )
    grid, levels = checked_grid(process, t, x, a)
    start = phi.convert().coef
    generator = motion.generator(start.size - 1)
    values = np.zeros((levels.size, grid.columns.size))
    # Each power is inverted on a contour around its own pole, so a fast one spoils no slow one.
    for power in np.flatnonzero(start):
        unit = np.eye(start.size)[power]
        shift = _pole(process, max(generator[power, power], 0.0))
        for row, level in enumerate(levels):
            moved = _invert(process, generator, unit, level, shift) if level else unit
            part = start[power] * polynomial.polyval(grid.columns, moved)
            values[row] += np.sign(part) * exp(log(np.abs(part)) + shift * level)
    return grid.arrange(values)[()]


def _pole(process: TemperedStable, rate: float) -> float:
    """The p at which ψ(p) = rate."""
    if not process.q:
        return math.exp(min(float(log(rate / process.theta)) / process.alpha, 600.0))
    return process.q * math.expm1(min(math.log1p(rate / process.mark_rate) / process.alpha, 600.0))


def _invert(
    process: TemperedStable, generator: Floats, start: Floats, level: float, shift: float
) -> Floats:
    """The coefficients of u at one time, divided by exp(shift·level)."""
    if shift * level > 1e4:
        return start
    angles = np.arange(1, _NODES) * math.pi / _NODES
    cotangents, radius = 1 / np.tan(angles), 0.4 * _NODES / level
    nodes = radius * np.append(1, angles * (cotangents + 1j))
    weights = np.append(0.5, 1 + 1j * (angles + (angles * cotangents - 1) * cotangents))
    p = nodes + shift
    psi = process.theta * p**process.alpha
    if process.q:
        psi = process.mark_rate * special.expm1(process.alpha * special.log1p(p / process.q))
    resolved = np.linalg.solve(psi[:, None, None] * np.eye(start.size) - generator, start)
    return radius / _NODES * ((weights * np.exp(nodes * level) * psi / p) @ resolved).real
