"""European calls and puts on spot·exp(Z), where Z = Z⁺ − Z⁻ + drift·t, by Fourier inversion."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import EPSILON, Floats, exp
from .._numerics.checkpoint import checkpoint
from .._process import Process, as_process
from ..laws import AccuracyError
from . import atoms
from .contours import Options, prices
from .fourier import Effort, Terms, log_moment
from .grid import Grid
from .martingale import drift_of, log_growth, no_mean, warn_if_ignored

_QUICK, _THOROUGH = Effort(1e-8, 200), Effort(1e-11, 2000)
#: The error that `vanilla_option` allows, as a share of the strike or of a larger price.
_ACCURACY = 1e-7
_MOST_ATOMS, _MOST_SHIFTS = 10**5, 10**5
_AMOUNT = _limits.Range(1e-100, 1e100)


def vanilla_option(
    up: Process,
    down: Process,
    spot: ArrayLike,
    strike: float,
    maturity: ArrayLike,
    rate: float,
    *,
    drift: float | str,
    kind: str = "call",
    dividend: float = 0.0,
) -> Any:
    """The discounted mean payoff of a European option on spot·exp(Z), by Fourier inversion.

    The error is measured. For CGMY and variance gamma it is typically under 1e-11 of the strike,
    and far out of the money it shrinks with the price. Where it may exceed 1e-7 of the strike and
    of the price, an `AccuracyError` is raised.

    Parameters
    ----------
    up, down : Process
        Z⁺ and Z⁻, which may be any processes. A call needs a finite E exp(Z⁺₁).
    spot, maturity : float or array
        Two lists give a result of shape (maturities, spots); other shapes broadcast.
    rate : float
        The discount rate.
    drift : float or "martingale"
        The drift of Z. With "martingale" the asset grows at rate − dividend. It has no default, as
        a bare number could not say that its model allows arbitrage.
    kind : "call" or "put"
    dividend : float
        The dividend yield. It acts only through the martingale drift, and with another it warns.

    Examples
    --------
    >>> from firstpassage import variance_gamma
    >>> model = variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
    >>> round(vanilla_option(*model, 100, 90, 1.0, 0.1, drift="martingale"), 8)
    19.09935472
    """
    up, down = as_process(up, "up"), as_process(down, "down")
    if not isinstance(kind, str) or kind not in ("call", "put"):
        raise ValueError(f"kind must be 'call' or 'put', got {kind!r}")
    strike = _limits.Range(0.0, 1e100).check("strike", strike)
    rate, dividend = _limits.FINITE.check("rate", rate), _limits.FINITE.check("dividend", dividend)
    grid = Grid(
        maturity=_limits.NON_NEGATIVE.check_all("maturity", maturity),
        spot=_AMOUNT.check_all("spot", spot),
    )
    growth = log_growth(up, down)
    if kind == "call" and growth == math.inf:
        raise no_mean(up, "for a call to have a finite price")
    drift = drift_of(up, down, drift, rate, dividend)
    value, error = fourier_price(
        up, down, drift, grid.columns, strike, grid.rows, kind == "call", thorough=True
    )
    with np.errstate(over="ignore", invalid="ignore"):
        result = grid.arrange(value * np.exp(-rate * grid.rows)[:, None])
    if not np.isfinite(result).all():
        raise ValueError(
            f"maturity = {grid.rows[-1]:g} with rate = {rate:g} and drift = {drift:g} gives a "
            "price beyond the floats; use a shorter one"
        )
    scale, error = grid.arrange(np.maximum(strike, value)), grid.arrange(error)
    if (rough := error > _ACCURACY * scale).any():
        amount = error[rough][0]
        fault = f"may be wrong by {amount:.2g}" if amount < scale[rough][0] else "is out of reach"
        raise AccuracyError(
            f"the {kind}'s Fourier price at maturity = "
            f"{grid.arrange(grid.rows[:, None])[rough][0]:g} {fault}, and an error of "
            f"{_ACCURACY:g} of the strike is allowed. Average the payoff over up.sample and "
            "down.sample instead"
        )
    warn_if_ignored(growth + drift - rate + dividend, dividend=dividend)
    return result if result.ndim else float(result)


def fourier_price(
    up: Process,
    down: Process,
    drift: float,
    spots: Floats,
    strike: float,
    maturities: Floats,
    call: bool,
    *,
    thorough: bool = False,
) -> tuple[Floats, Floats]:
    """The undiscounted mean payoff and a bound on its error, of shape (maturities, spots).

    The error is inf where the price is out of reach, and so is the value of a call with no mean.
    It aims for 1e-8 of the strike, unless ``thorough``.
    """
    spots, times = np.asarray(spots, float), np.asarray(maturities, float)
    terms = [(1, _driftless(up)), (-1, _driftless(down))]
    speed, fall = drift + up.parts.drift - down.parts.drift, -log_moment(terms[1:], 1.0)
    try:
        rise = log_moment(terms[:1], 1.0)
    except ValueError:
        rise = math.inf
    with np.errstate(over="ignore", invalid="ignore"):
        log_rise = np.where(times > 0, (rise - fall + speed) * times, 0.0)[:, None]
        forward = spots * exp(log_rise)
        least = np.maximum(forward - strike if call else strike - forward, 0.0)
        # What the errors of ψ and of rounding do to the forward.
        digits = 8 * EPSILON if up.has_closed_form and down.has_closed_form else 1e-10
        gross = rise + fall + abs(drift) + up.parts.drift + down.parts.drift
        slip = 4 * EPSILON + digits * np.where(times > 0, gross * times, 0.0)[:, None]
        slip = np.where(least > 0, forward * slip, 0.0)
    value, error = least.copy(), slip.copy()
    rows = (times > 0) & ~(call & np.isinf(forward).any(axis=1))
    error[~rows & (times > 0)] = np.inf
    if not strike or not rows.any():
        return value, error

    with np.errstate(over="ignore"):
        x = np.log(spots) - math.log(strike) + (speed * times[rows, None]).clip(-1e100, 1e100)
        options = Options(times[rows], x, forward[rows] / strike, call)
    effort = _THOROUGH if thorough else _QUICK
    share, spread = prices(terms, options, effort, relative=thorough)
    _mend_by_atoms(terms, options, effort, share, spread)
    # The true value lies between these bounds, so the error only shrinks.
    value[rows] = np.clip(strike * share, least[rows], forward[rows] if call else strike)
    error[rows] += strike * spread
    return value, error


def _driftless(process: Process) -> Process:
    return process.with_parameters(drift=0.0) if process.parts.drift else process


def _mend_by_atoms(
    terms: Terms, options: Options, effort: Effort, value: Floats, error: Floats
) -> None:
    """Where discrete jumps leave a large error, average over their sum instead."""
    rough = np.flatnonzero((error > 1e-8 * np.maximum(value, 1.0)).any(axis=1))
    if not rough.size:
        return
    sizes, rates, rest = atoms.split(terms)
    most = _MOST_SHIFTS // value.shape[1] if rest else _MOST_ATOMS
    for row in rough if sizes.size else ():
        time = options.maturities[row : row + 1]
        if (law := atoms.sum_law(sizes, rates * time, most)) is None:
            continue
        put, spread = _mixed_puts(rest, time, options.x[row], *law, effort)
        # A put is bounded, so the atoms that were left out add at most their chance.
        spread += abs(1 - law[1].sum()) + atoms.GRAIN * sizes.size
        if options.call:
            put, spread = put + options.forward[row] - 1, spread + 1e-10 * options.forward[row]
        better = spread < error[row]
        value[row, better], error[row, better] = put[better], spread[better]


def _mixed_puts(
    rest: Terms, time: Floats, x: Floats, shifts: Floats, chances: Floats, effort: Effort
) -> tuple[Floats, Floats]:
    if rest:
        shifted = np.add.outer(x, shifts).reshape(1, -1)
        unknown = np.full(shifted.shape, np.inf)
        put, error = prices(rest, Options(time, shifted, unknown, False), effort, relative=False)
        return put.reshape(x.size, -1) @ chances, error.reshape(x.size, -1) @ chances
    put = np.empty(x.size)
    for column, start in enumerate(x):
        checkpoint()
        put[column] = -np.expm1(np.minimum(start + shifts, 0.0)) @ chances
    return put, np.zeros(x.size)
