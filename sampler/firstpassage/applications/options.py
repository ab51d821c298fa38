"""Barrier options on R_t = spot·exp(Z_t), where Z = Z⁺ − Z⁻ + drift·t."""

import math
import reprlib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Floats, Seed, exp
from .._process import Process
from .._runs.progress import Progress
from .averaging import Known, average
from .barriers import Barrier, is_pair
from .estimate import Estimate, warn_if_unreliable
from .martingale import drift_of, log_growth, no_mean, warn_if_ignored
from .pricing import Pricing
from .terms import KINDS as KINDS
from .terms import Terms
from .two_sided import TwoSided


@dataclass(frozen=True, eq=False, repr=False)
class Price(Estimate):
    """An estimated price, with what shows whether the model is free of arbitrage."""

    #: E exp(Z_T). The model is free of arbitrage only if this is exp((rate − dividend)·T).
    growth: Any
    drift: float
    is_martingale: bool
    #: The price's derivative in the spot, if it was asked for.
    delta: Estimate | None = None
    #: The Fourier price without barrier or rebate. It is None without ``control_variate``, and if
    #: it is infinite or out of reach at any point.
    vanilla: Any = None

    def __repr__(self) -> str:
        lines = [super().__repr__()]
        if self.delta is not None:
            lines.append(f"delta: {self.delta!r}")
        if not self.is_martingale:
            growths = ", ".join(f"{growth:.6g}" for growth in np.unique(self.growth)[:5])
            lines.append(
                f"The discounted asset is not a martingale: E exp(Z_T) = {growths}. "
                "See martingale_drift."
            )
        return "\n".join(lines)


def barrier_option(
    up: Process,
    down: Process,
    spot: ArrayLike = 100.0,
    strike: float = 98.0,
    barrier: float | tuple[float, float] = 102.0,
    maturity: ArrayLike = 0.25,
    rate: float = 0.0,
    size: int = 10**5,
    rng: Seed = None,
    *,
    kind: str = "up-and-out call",
    drift: float | str = 0.0,
    rebate: float = 0.0,
    dividend: float = 0.0,
    monitoring: int | None = None,
    delta: bool = False,
    control_variate: bool = True,
    method: str = "direct",
    workers: int = 1,
    progress: Progress = None,
    warn: bool = True,
) -> Price:
    """The discounted mean payoff of a barrier option, without bias.

    Parameters
    ----------
    up, down : Process
        Z⁺ and Z⁻.
    spot, maturity : float or array
        Two lists give a result of shape (maturities, spots); other shapes broadcast. Spots share
        their paths, so curves are smooth. A spot at or beyond a barrier has already touched it.
    barrier : float, or (low, high) for a double kind
    rate, dividend : float
        The discount rate and the dividend yield. They change the law of Z only through
        ``drift="martingale"``; with a numeric drift, the dividend only decides ``is_martingale``.
    kind : str
        "up-and-out call", "down-and-in put", "double-knock-out call", and so on.
    drift : float or "martingale"
        The drift of Z. With "martingale" the asset grows at rate − dividend.
    rebate : float
        An out option pays it at the touch, and an in option at maturity if never touched.
    monitoring : int, optional
        Watch the barrier only on so many equally spaced dates up to each maturity.
    delta : bool
        Whether to estimate ``Price.delta`` too, on the same paths.
    control_variate : bool
        Whether to use the vanilla Fourier price where it lowers the error.
    warn : bool
        Whether to warn of a result that is not ``reliable``, and of a dividend with no effect.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> up, down = TemperedStable(0.66, 0.1305, 6.5022), TemperedStable(0.66, 0.0615, 3.3088)
    >>> price = barrier_option(up, down, maturity=90 / 365, kind="up-and-out call", rng=0)
    >>> round(float(price.value), 1)
    1.9
    """
    terms, growth = Terms(kind, strike, rate, rebate), log_growth(up, down)
    _check_barrier_suits(terms, barrier)
    if growth == math.inf and not terms.is_bounded:
        raise no_mean(up, f"for the {kind} to have a finite price")
    dividend = _limits.FINITE.check("dividend", dividend)
    process = TwoSided(up, down, drift_of(up, down, drift, terms.rate, dividend), method)
    size = _limits.check_count("size", size, 2)
    flags = _flags(delta=delta, control_variate=control_variate)
    watched = Barrier(process, terms.side, spot, barrier, maturity, monitoring)
    estimate, *extras = Pricing(terms, watched, size, **flags).run(rng, workers, progress)

    grid, growth = watched.grid, growth + process.drift
    growths = grid.arrange(exp(growth * grid.rows)[:, None])[()]
    fair = math.isclose(growth, terms.rate - dividend, rel_tol=1e-9, abs_tol=1e-12)
    price = Price(
        **vars(estimate),
        growth=growths,
        drift=process.drift,
        is_martingale=fair,
        delta=extras[0],
        vanilla=extras[1],
    )
    if warn:
        warn_if_ignored(growth - terms.rate + dividend, dividend=dividend)
        warn_if_unreliable(*_doubted(price))
    return price


def up_and_out_call(
    up: Process,
    down: Process,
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

    It is `barrier_option` of that kind, and takes all its other keywords.
    """
    if "kind" in options:
        raise TypeError(f"for kind={options['kind']!r} use barrier_option, not up_and_out_call")
    terms = spot, strike, barrier, maturity, rate, size, rng
    price = barrier_option(up, down, *terms, kind="up-and-out call", warn=False, **options)
    if warn:
        if dividend := options.get("dividend"):
            warn_if_ignored(log_growth(up, down) + price.drift - rate + dividend, dividend=dividend)
        warn_if_unreliable(*_doubted(price))
    return price


def touch_probability(
    up: Process,
    down: Process,
    spot: ArrayLike = 100.0,
    barrier: float | tuple[float, float] = 102.0,
    maturity: ArrayLike = 0.25,
    size: int = 10**5,
    rng: Seed = None,
    *,
    side: str | None = None,
    drift: float | str = 0.0,
    rate: float = 0.0,
    dividend: float = 0.0,
    monitoring: int | None = None,
    method: str = "direct",
    workers: int = 1,
    progress: Progress = None,
    warn: bool = True,
) -> Estimate:
    """The probability that the asset reaches the barrier, or either of a pair, by the maturity.

    By default each spot reaches one barrier from its own side. With a ``side`` of "up" or "down",
    a spot beyond it has already touched it, as has a spot outside a pair. ``rate`` and ``dividend``
    serve only ``drift="martingale"``. The rest is as for `barrier_option`.
    """
    if side not in ("up", "down", None):
        raise ValueError(f"side must be 'up', 'down' or None, got {side!r}")
    if is_pair(barrier):
        if side is not None:
            raise ValueError(f"side must be None with a pair of barriers, got {side!r}")
        side = "double"
    rate, dividend = _limits.FINITE.check("rate", rate), _limits.FINITE.check("dividend", dividend)
    process = TwoSided(up, down, drift_of(up, down, drift, rate, dividend), method)
    size = _limits.check_count("size", size, 2)
    watched = Barrier(process, side, spot, barrier, maturity, monitoring)
    grid, watch = watched.grid, watched.watching(watched.grid.columns)

    def draw(size: int, rng: Generator) -> Iterator[Floats]:
        for paths in watch.paths(size, rng):
            yield from (1.0 * paths.touched(block).T for block in grid.column_blocks())

    known = Known(watched.touched, ceiling=1.0)
    estimate = average(draw, grid, known, size, rng, workers, progress, watch.chunks)
    if warn:
        if side == "double" and watched.touched.all():
            warnings.warn(
                f"barrier = {reprlib.repr(barrier)} is read as the two ends of one interval, and "
                "no spot is inside it, so the probability is 1; for two levels make two calls",
                stacklevel=2,
            )
        if rate or dividend:
            excess = log_growth(up, down) + process.drift - rate + dividend
            warn_if_ignored(excess, rate=rate, dividend=dividend)
        warn_if_unreliable(estimate)
    return estimate


def _check_barrier_suits(terms: Terms, barrier: object) -> None:
    shown = reprlib.repr(barrier)
    if terms.side == "double" and not is_pair(barrier):
        single = terms.kind.replace("double-knock", "up-and")
        raise ValueError(
            f"barrier must be a pair (low, high) for kind={terms.kind!r}, got {shown}; for one "
            f"barrier use a kind such as {single!r}"
        )
    if terms.side != "double" and is_pair(barrier):
        double = terms.kind.replace(f"{terms.side}-and", "double-knock")
        raise ValueError(
            f"barrier must be one number for kind={terms.kind!r}, got {shown}; for two barriers "
            f"use barrier_option with kind={double!r}"
        )


def _flags(**flags: object) -> dict[str, bool]:
    for name, flag in flags.items():
        if not isinstance(flag, bool | np.bool_):
            raise TypeError(f"{name} must be True or False, got {reprlib.repr(flag)}")
    return {name: bool(flag) for name, flag in flags.items()}


def _doubted(price: Price) -> tuple[Estimate, str]:
    """The estimate to warn of, if any is in doubt, and what to advise."""
    if price.delta is not None and np.all(price.reliable):
        return price.delta, "that is the price's .delta"
    wild = np.any(np.asarray(price.doubt) == "the variance is infinite")
    return price, "a finite one needs E exp(2·Z⁺₁) < ∞, as with up.q ≥ 2" if wild else "draw more"
