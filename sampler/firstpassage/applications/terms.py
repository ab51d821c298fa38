"""The terms of a barrier option: what it pays, and what that says of the payoffs beforehand."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _limits
from .._numerics.arrays import TINY, Floats, Indices, exp
from .averaging import Known
from .barriers import Barrier, Paths
from .estimate import share_interval
from .martingale import log_growth, log_growths

KINDS = tuple(
    f"{family}-{knock} {payoff}"
    for families in (("up-and", "down-and"), ("double-knock",))
    for payoff in ("call", "put")
    for family in families
    for knock in ("out", "in")
)
_MONEY = _limits.Range(0.0, 1e100)
# Beyond this, the square of a discount overflows.
_MOST_INTEREST = 350.0


@dataclass(frozen=True)
class Terms:
    """All that sets a payoff, apart from the barrier and the maturity."""

    kind: str
    strike: float
    rate: float
    rebate: float

    def __post_init__(self) -> None:
        if not isinstance(self.kind, str) or self.kind not in KINDS:
            raise ValueError(f"kind must be one of {', '.join(KINDS)}; got {self.kind!r}")
        for name, allowed in (("strike", _MONEY), ("rate", _limits.FINITE), ("rebate", _MONEY)):
            object.__setattr__(self, name, allowed.check(name, getattr(self, name)))

    @property
    def side(self) -> str:
        """Where the barrier is: "up", "down" or "double"."""
        return self.kind.split("-")[0]

    @property
    def call(self) -> bool:
        return self.kind.endswith("call")

    @property
    def knocks_in(self) -> bool:
        return "-in " in self.kind

    @property
    def pays_at_touch(self) -> bool:
        return bool(self.rebate) and not self.knocks_in

    @property
    def is_bounded(self) -> bool:
        """Whether there is a largest payoff."""
        return not self.call or (self.side != "down" and not self.knocks_in)

    def discounts(self, maturities: Floats) -> Floats:
        """A column, with a row for each maturity. None is 0, as some multiply an infinite bound."""
        if -self.rate * float(maturities[-1]) > _MOST_INTEREST:
            raise ValueError(
                f"rate·maturity must be at least {-_MOST_INTEREST:g}, got rate = {self.rate:g} and "
                f"maturity = {maturities[-1]:g}"
            )
        with np.errstate(over="ignore"):
            return np.maximum(exp(-self.rate * maturities[:, None]), TINY)

    def payoffs(self, paths: Paths, spots: Floats, corridors: Indices) -> tuple[Floats, Floats]:
        """The discounted payoffs with the barrier and without it, in a row for each spot."""
        discount = exp(-self.rate * paths.maturity)
        vanilla = spots[:, None] * paths.growth
        vanilla -= self.strike
        vanilla *= discount if self.call else -discount
        np.maximum(vanilla, 0.0, out=vanilla)
        rebate = self.rebate * discount
        if self.pays_at_touch and self.rate:
            rebate = self.rebate * exp(-self.rate * paths.exit_times(corridors))
        touched = paths.touched(corridors)
        return np.where(touched if self.knocks_in else ~touched, vanilla, rebate), vanilla

    def most_untouched(self, barrier: Barrier) -> Floats:
        """The largest discounted vanilla payoff of a path that has not touched the barrier."""
        most = barrier.highs - self.strike if self.call else self.strike - barrier.lows
        return np.maximum(most, 0.0) * self.discounts(barrier.grid.rows)

    def most_touched(self, barrier: Barrier) -> Floats:
        """The same for a path that has."""
        return (math.inf if self.call else self.strike) * self.discounts(barrier.grid.rows)

    def most_rebate(self, barrier: Barrier) -> Floats:
        """The largest discounted rebate."""
        discounts = self.discounts(barrier.grid.rows)
        return self.rebate * (discounts if self.knocks_in else np.maximum(discounts, 1.0))

    def known(self, barrier: Barrier, size: int) -> Known:
        """What is known of ``size`` plain payoffs."""
        most = self.most_touched(barrier) if self.knocks_in else self.most_untouched(barrier)
        ceiling = np.maximum(most, self.most_rebate(barrier))
        certain = (barrier.touched & (not self.knocks_in)) | (ceiling == 0)
        if self.is_bounded:
            return Known(certain, ceiling=ceiling)
        wild = log_growth(barrier.process.up, barrier.process.down, 2.0) == math.inf
        headroom = self._rare_call(barrier, size) + self.most_rebate(barrier)
        return Known(certain, infinite_variance=wild, headroom=headroom)

    def _rare_call(self, barrier: Barrier, size: int) -> Floats:
        """What may stand for the largest payoff of a call that paid on none of ``size`` paths.

        If it pays with a chance of at most p, Hölder's inequality bounds its price by
        p·(E Rʳ/p)^(1/r), for each order r at which R has a moment.
        """
        z, grid = barrier.process, barrier.grid
        highest = min(max(z.up.tempering_limit, 1.0), 1e3)
        orders = np.geomspace(1.0, highest, 30).clip(1.0, highest)
        growths = z.drift * orders + log_growths(z.up, z.down, orders)
        log_norms = (grid.rows[:, None] * growths - np.log(share_interval(0.0, size)[1])) / orders
        return grid.columns * self.discounts(grid.rows) * exp(log_norms.min(axis=1, keepdims=True))
