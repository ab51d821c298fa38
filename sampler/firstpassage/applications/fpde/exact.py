"""Exact values by Laplace inversion: the PDE for a polynomial, and the moments of its clock."""

import math
from functools import partial

import numpy as np
from numpy.polynomial import Polynomial, polynomial
from numpy.typing import ArrayLike

from ... import _limits
from ..._numerics.arrays import Complexes, Floats, Indices, exp, log
from ..._process import Process
from ..._runs.along import stands_still
from .exponent import as_clock, exponent_root, rough_time
from .motions import Diffusion
from .solve import PAPER_MOTION, PAPER_PROCESS, SQUARE, checked_grid, coefficients_of
from .transform import mean_over_clock

_HIGHEST_ORDER = 20
_ESTIMATE = "solve_fpde estimates the same value"


def exact_fpde(
    process: Process = PAPER_PROCESS,
    t: ArrayLike = 1.0,
    x: ArrayLike = 1.0,
    *,
    phi: Polynomial = SQUARE,
    motion: Diffusion = PAPER_MOTION,
    a: float = 0.0,
) -> Floats:
    """What `solve_fpde` estimates on the line without a source; inf if it is, or if it overflows.

    In t, the Laplace transform of u is ψ(p)/p·(ψ(p) − A)⁻¹φ. Its inverse usually has eight digits.
    `AccuracyError` is raised unless two rules agree to six, as near a kink of u.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> round(float(exact_fpde(TemperedStable(0.4, q=1.0), t=1.0, x=1.0)), 4)
    159.8832
    """
    if not (isinstance(phi, Polynomial) and isinstance(motion, Diffusion)):
        raise TypeError(
            "phi must be a Polynomial, and motion Brownian, GeometricBrownian or "
            f"OrnsteinUhlenbeck; got {type(phi).__name__} and {type(motion).__name__}"
        )
    grid, levels = checked_grid(t, _limits.FINITE.check_all("x", x), a)
    process, start = as_clock(process, float(levels[-1])), coefficients_of(phi)
    generator = motion.generator(start.size - 1)
    values = np.zeros((levels.size, grid.columns.size))
    for rate, power, powers in sorted(_pieces(generator, start)):
        shift, block = exponent_root(process, rate), slice(powers[0], power + 1)
        resolvent = partial(_resolvent, generator[block, block], np.array(powers) - powers[0])
        for row, level in enumerate(levels.tolist()):
            growth = shift * level if shift < math.inf else shift
            moved = np.zeros(power + 1)
            if (level or stands_still(process)) and abs(growth) <= 1e4:
                moved[powers] = mean_over_clock(process, resolvent, level, shift, _ESTIMATE)
            else:
                moved[power] = power in powers
            part = start[power] * polynomial.polyval(grid.columns, moved)
            part = np.sign(part) * exp(log(np.abs(part)) + min(growth, 1e300))
            # Of two powers that overflow, the faster decides.
            values[row] = np.where(np.isinf(part), 0.0, values[row]) + part
    return grid.arrange(values)[()]


def _pieces(generator: Floats, start: Floats) -> list[tuple[float, int, list[int]]]:
    """For each power in φ, the runs of lower powers that it feeds, each with its rate of growth.

    Each run is inverted around its own rightmost singularity, so that its growth or decay is a
    factor, and costs no digits.
    """
    runs: dict[tuple[float, int], list[int]] = {}
    for power in np.flatnonzero(start).tolist():
        fed, rate = [power], generator[power, power]
        runs[rate, power] = [power]
        for lower in range(power - 1, -1, -1) if generator[:power, power].any() else ():
            if generator[lower, fed].any():
                fed.append(lower)
                rate = max(rate, generator[lower, lower])
                runs.setdefault((rate, power), []).insert(0, lower)
    return [(rate, power, powers) for (rate, power), powers in runs.items()]


def _resolvent(generator: Floats, rows: Indices, psi: Complexes) -> Complexes:
    """Some coefficients of (ψ − A)⁻¹ applied to the highest power, by back substitution."""
    solved = np.empty((len(generator), psi.size), complex)
    solved[-1] = 1 / (psi - generator[-1, -1])
    for n in range(len(generator) - 2, -1, -1):
        solved[n] = generator[n, n + 1 :] @ solved[n + 1 :] / (psi - generator[n, n])
    return solved[rows].T


def inverse_moment(process: Process, t: ArrayLike, order: int = 1) -> Floats:
    """E T_tⁿ of the inverse subordinator T_t, the time at which S first exceeds t.

    For a standard Brownian motion on that clock, the first moment is the mean squared
    displacement. The transform n!/(p·ψ(p)ⁿ) is inverted to at least six digits, or
    `AccuracyError` is raised. The ``order`` n is a whole number from 0 to 20.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> round(float(inverse_moment(TemperedStable(0.5), 4.0, order=2)), 6)
    8.0
    """
    order = _limits.check_count("order", order, 0, _HIGHEST_ORDER)
    times = _limits.Range(0.0, _limits.START.high).check_all("t", t)
    process = as_clock(process, float(times.max(initial=0.0)))
    levels, places = np.unique(times, return_inverse=True)
    moments = np.full(levels.size, float(not order))
    for row, level in enumerate(levels.tolist()):
        if order and (level or stands_still(process)):
            # In units of a typical time, and with the growth in t as a factor, nothing overflows.
            unit, growth = rough_time(process, level), max(order - 2, 0) / 2 * bool(level)
            power = partial(_power_resolvent, unit, order)
            advice = "passage_times draws T, whose powers can be averaged"
            mean = mean_over_clock(process, power, level, growth / (level or 1), advice)[0]
            moments[row] = exp(np.log(mean) + growth + order * math.log(unit))
    return moments[places].reshape(times.shape)[()]


def _power_resolvent(unit: float, order: int, psi: Complexes) -> Complexes:
    """The transform of (s/unit)ⁿ."""
    return (math.factorial(order) / psi * (unit * psi) ** -order)[:, None]
