"""The fractional PDE's exact solution for a polynomial initial value, by Laplace inversion."""

from typing import Any

import numpy as np
from numpy.polynomial import Polynomial, polynomial
from numpy.typing import ArrayLike
from scipy import special

from ..._numerics.arrays import Floats, exp, log
from ..._numerics.inversion import talbot
from ..._process import TemperedStable
from ...laws import AccuracyError
from .clock import exponent_root
from .motions import Diffusion
from .solve import PAPER_MOTION, PAPER_PROCESS, SQUARE, checked_grid, coefficients_of

_TOLERANCE = 1e-6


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
    `AccuracyError` is raised if no two contours agree to six digits.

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
    start = coefficients_of(phi)
    generator = motion.generator(start.size - 1)
    values = np.zeros((levels.size, grid.columns.size))
    # Each power is inverted on a contour around its own rightmost singularity, so that its growth
    # or decay is a factor, and costs no digits.
    for power in sorted(np.flatnonzero(start), key=lambda n: generator[n, n]):
        unit = np.eye(start.size)[power]
        shift = exponent_root(process, generator[power, power])
        for row, level in enumerate(levels):
            moved = _invert(process, generator, unit, level, shift) if level else unit
            part = start[power] * polynomial.polyval(grid.columns, moved)
            part = np.sign(part) * exp(log(np.abs(part)) + shift * level)
            # Of two powers that overflow, the faster decides.
            values[row] = np.where(np.isinf(part), 0.0, values[row]) + part
    return grid.arrange(values)[()]


def _invert(
    process: TemperedStable, generator: Floats, start: Floats, level: float, shift: float
) -> Floats:
    """The coefficients of u at one time, divided by exp(shift·level)."""
    if abs(shift * level) > 1e4:
        return start

    def transform(p: Any) -> Any:
        psi = process.theta * p**process.alpha
        if process.q:
            psi = process.mark_rate * special.expm1(process.alpha * special.log1p(p / process.q))
        resolved = np.linalg.solve(psi[:, None, None] * np.eye(start.size) - generator, start)
        return (psi / p)[:, None] * resolved

    moved = talbot(transform, level, shift, _TOLERANCE)
    if not moved.within(_TOLERANCE):
        raise AccuracyError(
            f"the Laplace inversion at t − a = {level:g} did not settle to six digits; solve_fpde "
            "estimates the same value"
        )
    return moved.value
