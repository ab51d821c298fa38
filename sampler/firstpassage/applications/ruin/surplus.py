"""The claims and the premium, checked, and what is known of ruin without any work."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _limits
from ..._numerics.arrays import Flags, Floats
from ..._numerics.cached import cached_property
from ..._numerics.checkpoint import rounds
from ..._process import Process, as_process
from ..grid import Grid

CAPITAL = _limits.Range(0.0, _limits.START.high)
HORIZON = _limits.Range(0.0, math.inf, "at least 0")
_PREMIUM = _limits.Range(0.0, 1e18)


class Surplus:
    """capital + premium·t − S_t, as the ``jumps`` of S against the ``net`` premium.

    A drift of the claims only lowers the premium, perhaps to 0 or less. The *loss* is the jumps
    less net·t, and ruin is its passage above the capital.
    """

    def __init__(self, claims: object, premium: object) -> None:
        self.claims, self.premium = as_process(claims, "claims"), _PREMIUM.check("premium", premium)
        drift = self.claims.parts.drift
        self.jumps = self.claims.with_parameters(drift=0.0) if drift else self.claims
        self.net = self.premium - drift

    @property
    def is_doomed(self) -> bool:
        """Whether ruin is certain in the end."""
        return self.net <= self.jumps.mean_rate or self.premium <= self.claims.mean_rate

    @property
    def waits(self) -> bool:
        """Whether the surplus stands still between claims, so that it can rest on 0."""
        return self.jumps.parts.base is None and self.net == 0

    def is_instant(self, capital: Any) -> Any:
        """Where ruin comes at time 0."""
        return (capital == 0) & (self.net <= 0 and not self.waits)

    def settled(self, capital: Floats, horizon: Floats) -> tuple[Flags, Flags]:
        """Where ruin by the horizon is certain, and where it is impossible."""
        certain = self.is_instant(capital) | ((horizon == np.inf) & self.is_doomed)
        if self.net < 0:
            # The drift alone uses up the capital.
            certain |= horizon >= capital / -self.net
        return certain, ~certain & (horizon == 0)

    def growth(self, tilts: Floats) -> Floats:
        """κ(r) = log E exp(r·loss at time 1), for increasing r; inf from where it overflows."""
        try:
            return -self.jumps.complex_exponent(-tilts).real - self.net * tilts
        except ValueError:
            if tilts.size == 1:
                return np.full(1, np.inf)
        lower, upper = np.array_split(tilts, 2)
        found = self.growth(lower)
        return np.append(found, self.growth(upper) if found[-1] < np.inf else upper + np.inf)

    @cached_property
    def adjustment(self) -> float:
        """The largest r with κ(r) ≤ 0."""
        from scipy import optimize

        limit = self.jumps.tempering_limit
        if self.is_doomed or not limit:
            return 0.0

        def excess(r: float) -> float:
            if not r:
                return self.jumps.mean_rate - self.net
            return min(float(self.growth(np.array([r]))[0]) / r, 1e300)

        # The variance alone gives a bound, as every further cumulant adds to κ.
        high = 2.02 * (self.net - self.jumps.mean_rate) / float(self.jumps.var())
        high = min(high or math.inf, limit * (1 - 1e-15), 1e300)
        for _ in rounds("bracketing the adjustment coefficient", 2100):
            if excess(high / 2) <= 0:
                break
            high /= 2
        if excess(high) <= 0:
            return limit if high > limit * (1 - 1e-14) else high
        return float(optimize.brentq(excess, high / 2, high, xtol=1e-300, rtol=1e-15, disp=False))


class Points:
    """The distinct pairs of a horizon and a capital that a call asks for, in flat arrays."""

    def __init__(self, capital: ArrayLike, horizon: ArrayLike) -> None:
        grid = Grid(
            horizon=HORIZON.check_all("horizon", horizon),
            capital=CAPITAL.check_all("capital", capital),
        )
        asked = grid.arrange(np.arange(math.prod(grid.shape)).reshape(grid.shape))
        needed, places = np.unique(asked, return_inverse=True)
        rows, columns = np.divmod(needed, grid.columns.size)
        self.horizon, self.capital = grid.rows[rows], grid.columns[columns]
        self._places = places.reshape(asked.shape)

    def arrange(self, values: Any) -> Any:
        """Give a value for each pair the arguments' shape."""
        return values[self._places]


def adjustment_coefficient(claims: Process, premium: float) -> float:
    """The R of Lundberg's bound: ruin from a capital u has a probability of at most exp(−R·u).

    It is the root of log E exp(R·S₁) = R·premium, or the claims' ``tempering_limit`` if there is
    no root. It is 0 where there is no such bound: for heavy tails, and where ruin is certain.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> round(adjustment_coefficient(TemperedStable(0.5, q=1.0), premium=0.8), 6)
    0.9375
    """
    return Surplus(claims, premium).adjustment
