"""The claims that the Ruin view offers, and the scales of money and time on which they act."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import firstpassage as fp

from ...controls.families import size_law

#: By their label in the menu.
KINDS = {
    "Poisson, exponential sizes": "exponential",
    "Poisson, gamma sizes": "gamma",
    "Poisson, lognormal sizes": "lognormal",
    "Poisson, Pareto sizes": "pareto",
    "Tempered stable process": "tempered stable",
    "Gamma process": "gamma process",
    "Explore’s process": "scenario",
}
#: The law of one claim, from the view's settings. Each has the mean ``mean_claim``.
SIZES: dict[str, Callable[[Any], Any]] = {
    "exponential": lambda s: size_law("expon", scale=s.mean_claim),
    "gamma": lambda s: size_law("gamma", a=s.size_shape, scale=s.mean_claim / s.size_shape),
    "lognormal": lambda s: size_law(
        "lognorm", s=s.log_spread, scale=s.mean_claim * math.exp(-(s.log_spread**2) / 2)
    ),
    "pareto": lambda s: size_law(
        "pareto", b=s.tail_index, scale=s.mean_claim * (1 - 1 / s.tail_index)
    ),
}
_PROCESSES: dict[str, Callable[[Any], fp.Process]] = {
    "tempered stable": lambda s: fp.TemperedStable(s.index, s.intensity, s.tempering),
    "gamma process": lambda s: fp.Gamma(s.gamma_shape, s.gamma_rate),
    "scenario": lambda s: s.scenario.process,
}


def claims_of(view: Any) -> fp.Process:
    """The process of the total claims, at the view's settings."""
    if view.claims not in SIZES:
        return _PROCESSES[view.claims](view)
    return fp.Subordinator(None, jump_rate=view.claim_rate, jump_sizes=SIZES[view.claims](view))


def claim_scale(claims: fp.Process, premium: float) -> float:
    """The size of the claims that matter: smaller ones cost half the mean rate, or the premium."""
    drift, sizes = claims.parts.drift, np.logspace(-7, 12, 39)
    half = min(claims.mean_rate - drift, premium) / 2
    # x·ψ(1/x) grows from the drift to the mean rate, and is finite whatever the tail.
    costs = sizes * claims.laplace_exponent(1 / sizes) - drift
    scale = float(np.exp(np.interp(half, costs, np.log(sizes)))) if half > 0 else 1.0
    if claims.parts.base is None and claims.parts.jump_rate:
        # The mean of a very heavy tail rests on claims that no plot would ever show.
        return min(scale, 30 * (claims.mean_rate - drift) / claims.parts.jump_rate)
    return scale


def time_scale(claims: fp.Process, level: float, premium: float) -> float:
    """About when most of the paths that will ever lose so much have done so."""
    pace = 1 / float(claims.laplace_exponent(1 / level))
    mean, variance = claims.mean_rate, float(claims.var())
    if mean == math.inf:
        return 4 * pace
    # At a fair premium the wait has no typical end.
    slope = max(abs(premium - mean), 1e-9 * premium)
    straight = level / slope
    # As for a Brownian motion, which given ruin drifts down as fast as it would have risen.
    spread = variance / slope**2 if variance < math.inf else straight
    return min(straight + 1.5 * math.sqrt(straight * spread) + spread, 30 * pace)
