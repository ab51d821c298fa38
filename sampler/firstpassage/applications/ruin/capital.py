"""The capital that holds the probability of ruin to a given figure."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _limits
from ..._process import Process
from ..grid import Grid
from .exact import Probabilities
from .surplus import CAPITAL, HORIZON, Surplus

_PROBABILITY = _limits.Range(1e-300, 1.0)
_LEAST = 1e-100


def required_capital(
    claims: Process, premium: float, probability: ArrayLike, horizon: ArrayLike = math.inf
) -> Any:
    """The least capital whose `exact_ruin_probability` by the horizon is at most ``probability``.

    It is inf where ruin is certain from any capital. Two lists give a row for each horizon; other
    shapes broadcast. `AccuracyError` is raised if the probability there cannot be verified.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> round(float(required_capital(TemperedStable(0.6, 1, 2), 0.55, 1.84036348e-18)), 5)
    30.0
    """
    surplus = Surplus(claims, premium)
    grid = Grid(
        horizon=HORIZON.check_all("horizon", horizon),
        probability=_PROBABILITY.check_all("probability", probability),
    )
    exact = Probabilities(surplus, grid.rows)
    asked = grid.arrange(np.arange(math.prod(grid.shape)).reshape(grid.shape))
    capitals = np.zeros(grid.shape)
    for row, column in zip(*np.unravel_index(np.unique(asked), grid.shape), strict=True):
        capitals[row, column] = _solve(surplus, exact, grid.columns[column], grid.rows[row])
    return grid.arrange(capitals)[()]


def _solve(surplus: Surplus, exact: Probabilities, probability: float, horizon: float) -> float:
    from scipy import optimize

    if probability == 1 or horizon == 0:
        return 0.0
    if horizon == math.inf and surplus.is_doomed:
        return math.inf
    horizons = np.array([horizon])

    def excess(capital: float) -> float:
        """log(found/wanted). A value on the way need not be accurate: only the last one is."""
        value = exact.measured(np.array([capital]), horizons)[0][0]
        return math.log(max(value, 1e-310) / probability)

    def verified(capital: float) -> float:
        exact.verified(np.array([capital]), horizons)
        return capital

    if excess(0.0) <= 0:
        return verified(0.0)
    # Lundberg's bound gives enough, and else the search starts from the income.
    start = abs(surplus.net) * min(horizon, 1.0) or 1.0
    if surplus.adjustment:
        start = -math.log(probability) / surplus.adjustment
    low = high = min(max(start, _LEAST), CAPITAL.high)
    while excess(high) > 0:
        if high == CAPITAL.high:
            raise ValueError(
                f"probability = {probability:g} needs a capital above {verified(high):g}, which "
                "is the most allowed; ask for a larger probability, or use larger units of money"
            )
        low, high = high, min(4 * high, CAPITAL.high)
    while excess(low) <= 0:
        if low <= _LEAST:
            return verified(low)
        low, high = low / 4, low
    root = optimize.brentq(excess, low, high, xtol=1e-300, rtol=1e-10, disp=False)
    # The root may lie on either side of the true one.
    return verified(min(root * (1 + 3e-10), high))
