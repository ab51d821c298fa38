"""The models of the asset that the Barrier options view offers, and the scale of their moves."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import firstpassage as fp
from firstpassage import limits

from ...controls.slider import decades, evenly
from ...controls.standard import ALPHAS
from ...settings import Amount

Sides = tuple[fp.Process, fp.Process]


def _two_sides(*values: float) -> Sides:
    return fp.TemperedStable(*values[:3]), fp.TemperedStable(*values[3:])


class Model(NamedTuple):
    """A way to give Z⁺ and Z⁻: ``make`` takes the settings ``names``, in order."""

    label: str
    symbols: str
    names: tuple[str, ...]
    make: Callable[..., Sides]
    #: What gives the asset a finite mean, in the words of the controls.
    for_a_mean: str


_SIDES = tuple(f"{side}_{name}" for side in ("up", "down") for name in ("alpha", "theta", "q"))
MODELS = {
    "sides": Model(
        "Tempered stable", "α, θ, q up and down", _SIDES, _two_sides, "Up q⁺ at least 1"
    ),
    "cgmy": Model(
        "CGMY", "C, G, M, Y", ("cgmy_c", "cgmy_g", "cgmy_m", "cgmy_y"), fp.cgmy, "M above 1"
    ),
    "variance_gamma": Model(
        "Variance gamma",
        "σ, ν, θ",
        ("vg_sigma", "vg_nu", "vg_theta"),
        fp.variance_gamma,
        "ν(θ + σ²/2) under 1",
    ),
}
_TEMPERINGS = [0.0, *decades(0, 2), 120.0, 150.0, 200.0]
_JUMPS = {
    "alpha": ("α", "stability", limits.ALPHA, ALPHAS),
    "theta": ("θ", "intensity", limits.THETA, decades(-3, 2)),
    "q": ("q", "tempering", limits.Q, _TEMPERINGS),
}
_CGMY = {
    "C": ("Activity", (1e-9, 1e6), decades(-2, 2), "How often it jumps, in both directions."),
    "G": ("Down", (0, limits.Q.high), _TEMPERINGS, "The tempering of the downward jumps."),
    "M": ("Up", (0, limits.Q.high), _TEMPERINGS, "The tempering of the upward jumps."),
    "Y": ("Index", (0, limits.ALPHA.high), [0.0, *ALPHAS], "The stability; 0 is variance gamma."),
}
_VARIANCE_GAMMA = {
    "σ": ("Volatility", (1e-4, 10), evenly(0.01, 0.8, 0.01), "That of the Brownian motion."),
    "ν": ("Kurtosis", (1e-6, 100), decades(-2, 0), "The variance of its gamma clock in a year."),
    "θ": ("Skew", (-10, 10), evenly(-0.5, 0.5, 0.01), "The drift of the Brownian motion."),
}


def side_setting(side: str, name: str, default: float) -> Amount:
    """A parameter of Z⁺ or of Z⁻."""
    symbol, meaning, allowed, stops = _JUMPS[name]
    label = f"{side.title()} <var>{symbol}</var><sup>{'+' if side == 'up' else '−'}</sup>"
    hint, ends = f"The {meaning} of the {side}ward jumps.", (allowed.low, allowed.high)
    return Amount(default, label, ends, stops, hint, only_with={"model": ("sides",)})


def model_setting(symbol: str, default: float) -> Amount:
    """A parameter of CGMY or of variance gamma."""
    word, *rest = (_CGMY | _VARIANCE_GAMMA)[symbol]
    only_with = {"model": ("cgmy" if symbol in _CGMY else "variance_gamma",)}
    return Amount(default, f"{word} <var>{symbol}</var>", *rest, only_with=only_with)


def processes_of(settings: Mapping[str, Any]) -> Sides:
    """Z⁺ and Z⁻, in the model that the settings name."""
    model = MODELS[settings["model"]]
    return model.make(*(settings[name] for name in model.names))


def check_mean(settings: Mapping[str, Any]) -> None:
    """Refuse a model in which the asset has no mean."""
    sides = processes_of(settings)
    try:
        fp.martingale_drift(*sides)
    except ValueError as error:
        raise ValueError(
            "The asset’s mean is infinite, so there is no martingale drift, and only an upper "
            f"knock-out gives a call a finite price. Make {MODELS[settings['model']].for_a_mean}."
        ) from error


def carried_over(settings: Mapping[str, Any], model: str) -> dict[str, float] | None:
    """What to set for the same Z under another model, to six digits; None if it has no such Z."""
    try:
        up, down = processes_of(settings)
    except ValueError:
        return None
    if not (isinstance(up, fp.TemperedStable) and isinstance(down, fp.TemperedStable)):
        return None
    if model == "sides":
        values = [up.alpha, _short(up.theta), up.q, down.alpha, _short(down.theta), down.q]
    elif model == "cgmy" and (up.alpha, up.theta) == (down.alpha, down.theta):
        activity, last = up.theta * up.alpha / math.gamma(1 - up.alpha), settings["cgmy_c"]
        # There and back again must not leave 4.00001 for 4.
        activity = last if math.isclose(activity, last, rel_tol=1e-5) else _short(activity)
        values = [activity, down.q, up.q, up.alpha]
    else:
        return None
    return dict(zip(MODELS[model].names, values, strict=True))


def _short(value: float) -> float:
    return float(f"{value:.6g}")


def width_of(sides: Sides, days: float) -> float:
    """A telling move by the maturity: a round share of the spot, 2% in the paper's example.

    It is about two thirds of the volatility, taken from ∫(1 − e⁻ˣ)² ν(dx), which is always finite.
    """
    squares = sum(2 * each.laplace_exponent(1.0) - each.laplace_exponent(2.0) for each in sides)
    move = 0.65 * math.sqrt(max(float(squares), 1e-12) * days / 365)
    shares = [*decades(-3, -1, (1, 1.5, 2, 3, 4, 5, 7)), 0.15, 0.2, 0.25, 0.3]
    return min(shares, key=lambda share: abs(math.log(share / move)))


def steps_across(sides: Sides, days: float, width: float) -> float:
    """About how many times by the maturity either side rises by a width, as the work does."""
    return days / 365 * sum(float(each.laplace_exponent(1 / width)) for each in sides)
