"""Barrier options on R_t = spot·exp(Z_t), where Z = Z⁺ − Z⁻ + drift·t."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._arrays import Flags, Floats, Seed, exp
from .._process import TemperedStable, as_process
from .._progress import Progress
from .estimate import CHUNK, Estimate, Grid, average, warn_if_dominated
from .two_sided import TwoSided

KINDS = tuple(
    f"{side}-and-{knock} {payoff}"
    for payoff in ("call", "put")
    for side in ("up", "down")
    for knock in ("out", "in")
)
_AMOUNT = _limits.Range(1e-100, 1e100)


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


def log_growth(up: TemperedStable, down: TemperedStable) -> float:
    """log E exp(Z⁺₁ − Z⁻₁), which is infinite unless Z⁺ has q ≥ 1."""
    if as_process(up, "up").q < 1:
        return math.inf
    return -float(up.laplace_exponent(-1.0) + as_process(down, "down").laplace_exponent(1.0))


def martingale_drift(up: TemperedStable, down: TemperedStable, rate: float = 0.0) -> float:
    """The drift of Z under which exp(Z_t − rate·t) is a martingale.

    An upper barrier can use it if it is at most 0, and a lower barrier if it is at least 0.
    """
    growth = log_growth(up, down)
    if growth == math.inf:
        raise ValueError(f"up.q must be at least 1 for exp(Z) to have a mean, got {up.q:g}")
    return _limits.FINITE.check("rate", rate) - growth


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

    grid, draw = _paths(
        up, down, drift, method, kind.split("-")[0], spot, barrier, maturity, payoff
    )
    estimate = average(draw, size, rng, workers, progress, grid.arrange)
    warn_if_dominated(estimate)
    growths = grid.arrange(np.repeat(exp((growth + drift) * grid.rows), grid.columns.size))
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
    **options: Any,
) -> Price:
    """The paper's option: max(R_T − strike, 0), unless R has reached the barrier by then.

    It is `barrier_option` of that kind, and takes the same ``drift``, ``method`` and ``workers``.
    """
    terms = spot, strike, barrier, maturity, rate, size, rng
    return barrier_option(up, down, *terms, kind="up-and-out call", **options)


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
) -> Estimate:
    """The probability that the asset reaches the barrier by the maturity.

    ``side`` is "up" or "down". By default it is "down" if the barrier is below every spot.
    """
    if side is None:
        below = _AMOUNT.check("barrier", barrier) < _AMOUNT.check_all("spot", spot)
        side = "down" if below.all() else "up"
    if side not in ("up", "down"):
        raise ValueError(f"side must be 'up' or 'down', got {side!r}")
    drift = _limits.FINITE.check("drift", drift)
    grid, draw = _paths(
        up, down, drift, method, side, spot, barrier, maturity, lambda _, touched, t: 1.0 * touched
    )
    estimate = average(draw, size, rng, workers, progress, grid.arrange)
    warn_if_dominated(estimate)
    return estimate


def _paths(
    up: TemperedStable,
    down: TemperedStable,
    drift: float,
    method: str,
    side: str,
    spot: ArrayLike,
    barrier: float,
    maturity: ArrayLike,
    payoff: Callable[[Floats, Flags, float], Floats],
) -> tuple[Grid, Callable[[int, Generator], Iterator[Floats]]]:
    """The grid of maturities and spots, and a function that draws the payoffs on it."""
    spots, barrier = _AMOUNT.check_all("spot", spot), _AMOUNT.check("barrier", barrier)
    grid = Grid(maturity=_limits.POSITIVE.check_all("maturity", maturity), spot=spots)
    _limits.check_memory(CHUNK, 16 * grid.rows.size, "use fewer maturities")
    if side == "down" and drift < 0:
        raise ValueError(
            f"drift must be at least 0 for a lower barrier, got {drift:g}: a drift towards the "
            "barrier lets the asset creep onto it, and BVFP-Alg then never ends"
        )
    # A lower barrier for Z is an upper barrier for −Z.
    sign = 1 if side == "up" else -1
    towards, away = (as_process(up, "up"), as_process(down, "down"))[::sign]
    process = TwoSided(towards, away, sign * drift, method)
    levels, ranks = np.unique(sign * np.log(barrier / grid.columns), return_inverse=True)
    process.check_span(float(levels[-1]), float(grid.rows[-1]))

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        walk = process.walk(levels, grid.rows, size, rng)
        for maturity, position, passed in zip(grid.rows, walk.position, walk.passed, strict=True):
            for block in grid.column_blocks():
                asset = exp(sign * position)[:, None] * grid.columns[block]
                yield payoff(asset, passed[:, None] > ranks[block], maturity)

    return grid, draw
