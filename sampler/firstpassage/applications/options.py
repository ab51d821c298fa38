"""Barrier options on R_t = spot·exp(Z_t), where Z = Z⁺ − Z⁻ + drift·t."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Flags, Floats, Seed, exp
from .._process import TemperedStable
from .._runs.progress import Progress
from .averaging import Known, average
from .barriers import Barrier
from .estimate import Estimate, share_interval, warn_if_unreliable
from .martingale import log_growth, martingale_drift

KINDS = tuple(
    f"{side}-and-{knock} {payoff}"
    for payoff in ("call", "put")
    for side in ("up", "down")
    for knock in ("out", "in")
)


@dataclass(frozen=True, eq=False, repr=False)
class Price(Estimate):
    """An estimated price, with what shows whether the model is free of arbitrage."""

    #: E exp(Z_T). The discounted asset is a martingale only if this is exp(rate·T).
    growth: Any
    drift: float
    is_martingale: bool

    def __repr__(self) -> str:
        if self.is_martingale:
            return super().__repr__()
        growths = ", ".join(f"{growth:.6g}" for growth in np.unique(self.growth)[:5])
        return (
            f"{super().__repr__()}\nThe discounted asset is not a martingale: "
            f"E exp(Z_T) = {growths}. See martingale_drift."
        )


def barrier_option(
    up: TemperedStable,
    down: TemperedStable,
    spot: ArrayLike = 100.0,
    strike: float = 98.0,
    barrier: float = 102.0,
    maturity: ArrayLike = 0.25,
    rate: float = 0.0,
    size: int = 10**5,
    rng: Seed = None,
    *,
    kind: str = "up-and-out call",
    drift: float | str = 0.0,
    method: str = "direct",
    workers: int = 1,
    progress: Progress = None,
    warn: bool = True,
) -> Price:
    """The discounted mean payoff of a continuously monitored barrier option, without bias.

    Parameters
    ----------
    up, down : TemperedStable
        Z⁺ and Z⁻.
    spot, maturity : float or array
        Two lists give a result of shape (maturities, spots); other shapes broadcast. All share
        their paths, so curves are smooth. A spot at or beyond the barrier has already touched it.
    rate : float
        The discount rate. It does not change the law of Z.
    kind : str
        "up-and-out call", "down-and-in put", and so on.
    drift : float or "martingale"
        The drift of Z. It must not point towards the barrier.
    warn : bool
        Whether a result that is not ``reliable`` comes with a `DominatedSumWarning`.

    Examples
    --------
    >>> up, down = TemperedStable(0.66, 0.1305, 6.5022), TemperedStable(0.66, 0.0615, 3.3088)
    >>> price = barrier_option(up, down, maturity=90 / 365, kind="up-and-out call", rng=0)
    >>> round(float(price.value), 1)
    1.9
    """
    if kind not in KINDS:
        raise ValueError(f"kind must be one of {', '.join(KINDS)}; got {kind!r}")
    strike = _limits.Range(0.0, 1e100).check("strike", strike)
    rate, growth = _limits.FINITE.check("rate", rate), log_growth(up, down)
    if kind.endswith("call") and kind != "up-and-out call" and growth == math.inf:
        raise ValueError(
            f"up.q must be at least 1 for a {kind} to have a finite price, got {up.q:g}"
        )
    if isinstance(drift, str) and drift == "martingale":
        drift = martingale_drift(up, down, rate)
    drift = _limits.FINITE.check("drift", drift)
    sign, knocks_in = 1 if kind.endswith("call") else -1, "-in" in kind

    def payoff(asset: Floats, touched: Flags, maturity: float) -> Floats:
        value = np.maximum(sign * (asset - strike), 0.0) * exp(-rate * maturity)
        return np.where(touched == knocks_in, value, 0.0)

    size = _limits.check_count("size", size, 2)
    watch = Barrier(up, down, drift, method, kind.split("-")[0], spot, barrier, maturity)
    grid, known = watch.grid, _known(up, down, drift, watch, kind, strike, rate, size)
    estimate = average(watch.drawing(payoff), grid, known, size, rng, workers, progress)
    if warn:
        warn_if_unreliable(
            estimate, "that needs up.q ≥ 2" if known.infinite_variance else "draw more"
        )
    growths = grid.arrange(exp((growth + drift) * grid.rows)[:, None])
    fair = math.isclose(growth + drift, rate, rel_tol=1e-9, abs_tol=1e-12)
    return Price(**vars(estimate), growth=growths[()], drift=drift, is_martingale=fair)


def up_and_out_call(
    up: TemperedStable,
    down: TemperedStable,
    spot: ArrayLike = 100.0,
    strike: float = 98.0,
    barrier: float = 102.0,
    maturity: ArrayLike = 0.25,
    rate: float = 0.0,
    size: int = 10**5,
    rng: Seed = None,
    *,
    warn: bool = True,
    **options: Any,
) -> Price:
    """The paper's option: max(R_T − strike, 0), unless R has reached the barrier by then.

    It is `barrier_option` of that kind, and takes the same ``drift``, ``method`` and ``workers``.
    """
    terms = spot, strike, barrier, maturity, rate, size, rng
    price = barrier_option(up, down, *terms, kind="up-and-out call", warn=False, **options)
    if warn:
        warn_if_unreliable(price)
    return price


def touch_probability(
    up: TemperedStable,
    down: TemperedStable,
    spot: ArrayLike = 100.0,
    barrier: float = 102.0,
    maturity: ArrayLike = 0.25,
    size: int = 10**5,
    rng: Seed = None,
    *,
    side: str | None = None,
    drift: float = 0.0,
    method: str = "direct",
    workers: int = 1,
    progress: Progress = None,
    warn: bool = True,
) -> Estimate:
    """The probability that the asset reaches the barrier by the maturity.

    By default each spot reaches it from its own side. With a ``side`` of "up" or "down", a spot
    beyond the barrier has already touched it.
    """
    if side not in ("up", "down", None):
        raise ValueError(f"side must be 'up' or 'down', got {side!r}")
    drift, size = _limits.FINITE.check("drift", drift), _limits.check_count("size", size, 2)
    watch = Barrier(up, down, drift, method, side, spot, barrier, maturity)
    draw, known = (
        watch.drawing(lambda _, touched, t: 1.0 * touched),
        Known(watch.touched, ceiling=1.0),
    )
    estimate = average(draw, watch.grid, known, size, rng, workers, progress)
    if warn:
        warn_if_unreliable(estimate)
    return estimate


def _known(
    up: TemperedStable,
    down: TemperedStable,
    drift: float,
    watch: Barrier,
    kind: str,
    strike: float,
    rate: float,
    size: int,
) -> Known:
    """What the terms of an option say about its payoffs."""
    maturities, spots = watch.grid.rows[:, None], watch.grid.columns
    most = {
        "up-and-out call": watch.level - strike,
        "down-and-out put": strike - watch.level,
    }.get(kind, strike if kind.endswith("put") else math.inf)
    worthless, discount = (watch.touched & ("-out" in kind)) | (most <= 0), exp(-rate * maturities)
    if most < math.inf:
        return Known(worthless, ceiling=max(most, 0.0) * discount)
    # If a call pays with a chance of at most p, Hölder's inequality bounds its price by
    # p·(E Rʳ/p)^(1/r). R has the moments of the orders r up to q.
    orders = np.geomspace(1.0, min(up.q, 1e3), 30).clip(1.0, up.q)
    growths = drift * orders - up.laplace_exponent(-orders) - down.laplace_exponent(orders)
    log_norms = (maturities * growths - np.log(share_interval(0.0, size)[1])) / orders
    ceiling = spots * discount * exp(log_norms.min(axis=1, keepdims=True))
    return Known(worthless, infinite_variance=up.q < 2, ceiling_if_zero=ceiling)
