"""NR-Alg: bisection until convergence is assured, then Newton–Raphson."""

from collections.abc import Callable

import numpy as np

from .. import _limits
from .._numerics.arrays import Floats, PerLane
from .._numerics.newton import newton
from .._numerics.tally import NO_TALLY, Tally


def nr(
    f: Callable[[Floats], Floats],
    derivative: Callable[[Floats], Floats],
    bound: Callable[[Floats, int], PerLane],
    size: int = 1,
    precision: int = 53,
    *,
    tally: Tally = NO_TALLY,
) -> Floats:
    """NR-Alg: the root in (0, 1) of an increasing function, in each of ``size`` lanes.

    ψ²-Alg runs the same Newton stage in coordinates where it needs no bisection.

    Parameters
    ----------
    f, derivative : callable
        Each maps one point for each lane to one value for each lane.
    bound : callable
        The paper's M(x, k) ≥ sup|f″| / (2·inf|f′|) within 2^(1−k) of x. Infinity, or a negative
        value, means "bisect again".
    precision : int
        The paper's N: the number of correct bits, up to 53.

    Examples
    --------
    >>> root = nr(lambda x: x**2 - 0.5, lambda x: 2 * x, lambda x, k: 1.0)
    >>> round(float(root[0]) ** 2, 15)
    0.5
    """
    size, precision = _limits.check_count("size", size, 0, 10**8), check_precision(precision)
    x, searching = np.ones(size), np.ones(size, bool)
    for k in range(1, precision + 1):
        tally.add("bisection steps", searching)
        x = x - 2.0**-k * (searching & (f(x - 2.0**-k) > 0))
        with np.errstate(divide="ignore", invalid="ignore"):
            reach = 2.0**-k * np.asarray(bound(x, k + 1))
        searching &= ~((reach >= 0) & (reach < 0.5))
        if not searching.any():
            break

    def step(x: Floats) -> Floats:
        # A lane that is still searching has all its bits from the bisection.
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(searching, 0.0, f(x) / derivative(x))

    # The error is M times the square of the last step, and one more step pays for a large M.
    root = newton(step, x, precision, tally)
    root -= step(root)
    tally.add("Newton steps")
    if not ((root >= 0) & (root <= 1)).all():
        raise ValueError("f must be increasing, with a root in (0, 1) and a true bound M")
    return root


def check_precision(precision: object) -> int:
    """The paper's N, which float64 limits to 53."""
    return _limits.check_count("precision", precision, 1, 53)
