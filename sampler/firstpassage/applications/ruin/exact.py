"""The exact probability of ruin, by inverting its transform under the best tilt.

What is inverted is the probability over Chernoff's bound, which is at most 1 and seldom small. So
the error is relative, however rare ruin is.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.arrays import Floats, exp
from ..._numerics.fourier_series import LARGEST, SMALLEST, Ripple, invert
from ..._numerics.inversion import Inverse
from ..._process import Process
from ...laws import AccuracyError
from .ripples import has_steps, ripple
from .surplus import Points, Surplus
from .tilts import Tilt, Tilts
from .transforms import Transforms
from .whole_claims import MOST_UNITS, claim_unit, ruin_by_sums

#: The largest measured error that is returned.
TOLERANCE = 1e-4
# The relative error of a mean rate, which no two series can show.
_MEAN_ERROR = 1e-14
_MANY_CLAIMS = 500


def exact_ruin_probability(
    claims: Process, capital: ArrayLike, premium: float, horizon: ArrayLike = math.inf
) -> Any:
    """What `ruin_probability` estimates, as a float or an array of the same shape.

    The relative error is under 1e-7 where the probability is smooth, and under 1e-4 beside the
    kinks that discrete or bounded claims cause. Two inversions measure it, and beyond that an
    `AccuracyError` is raised.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> f"{exact_ruin_probability(TemperedStable(0.6, 1, 2), capital=30, premium=0.55):.6e}"
    '1.840363e-18'
    """
    surplus, points = Surplus(claims, premium), Points(capital, horizon)
    found = Probabilities(surplus, points.horizon).verified(points.capital, points.horizon)
    return points.arrange(found)


class Probabilities:
    """Exact probabilities for one surplus, by the ``horizons`` that it is told of."""

    def __init__(self, surplus: Surplus, horizons: Floats) -> None:
        self._surplus, self._transforms = surplus, Transforms(surplus)
        self._tilts = Tilts(surplus, surplus.jumps.tempering_limit * (1 - 1e-15), horizons)
        self._unit = claim_unit(surplus.jumps) if surplus.jumps.parts.base is None else 0.0

    def verified(self, capital: Floats, horizon: Floats) -> Floats:
        """The probabilities at some points, or an `AccuracyError`."""
        value, error = self.measured(capital, horizon)
        if (wrong := np.flatnonzero(~(error <= TOLERANCE))).size:
            i = wrong[0]
            raise AccuracyError(
                f"the probability of ruin from capital = {capital[i]:g} by horizon = "
                f"{horizon[i]:g} could not be verified to four digits: "
                f"{why_not(self._surplus, capital[i], horizon[i])}. ruin_probability estimates it, "
                "for a list of capitals too"
            )
        return value

    def measured(self, capital: Floats, horizon: Floats) -> tuple[Floats, Floats]:
        """The probabilities, and their relative errors."""
        certain, impossible = self._surplus.settled(capital, horizon)
        value, error = 1.0 * certain, np.zeros(capital.size)
        unknown = np.flatnonzero(~(certain | impossible))
        if self._unit:
            reach = capital + self._surplus.net * np.minimum(horizon, 1e280)
            few = ((reach <= MOST_UNITS * self._unit) & (horizon < np.inf))[unknown]
            lanes, unknown = unknown[few], unknown[~few]
            if lanes.size:
                value[lanes] = ruin_by_sums(
                    self._surplus, self._unit, capital[lanes], horizon[lanes]
                )
        for tilt, served in self._tilts.groups(capital[unknown], horizon[unknown]):
            lanes = unknown[served]
            share, doubt = self._shares(tilt, capital[lanes], horizon[lanes])
            share = np.where(share > 0, share, 0.0)
            value[lanes] = np.minimum(share * exp(tilt.log_bound(capital, horizon)[lanes]), 1.0)
            with np.errstate(over="ignore"):
                error[lanes] = np.where(share > 0, doubt / np.maximum(share, 1e-300), np.inf)
        return value, error

    def _shares(self, tilt: Tilt, capital: Floats, horizon: Floats) -> Floats:
        """The probabilities over the tilt's bound, and their errors, in two rows."""
        surplus, transforms = self._surplus, self._transforms
        shares = np.array([np.zeros(capital.size), np.full(capital.size, np.inf)])
        left = ~has_steps(surplus, capital, horizon)
        waves = partial(ripple, surplus, transforms, tilt)
        if surplus.net <= 0:
            for time in np.unique(horizon[left]):
                lanes = left & (horizon == time)
                shares[:, lanes] = self._without_income(
                    tilt, capital[lanes], float(time), waves(horizon[lanes])
                )
            return shares
        ever, broke, growth = horizon == np.inf, capital == 0, max(tilt.growth, 0.0)
        shares[:, ever & broke] = [[transforms.last_tail / surplus.net], [0.0]]
        if (lanes := ever & ~broke).any():
            shares[:, lanes] = ever_over_bound(surplus, transforms, tilt.size, capital[lanes])
        if (lanes := left & ~ever & broke).any():
            axis = horizon[lanes], growth
            shares[:, lanes] = invert(transforms.without_capital, axis, ripple=waves(axis[0]))
        if (lanes := left & ~ever & ~broke).any():
            axes = (horizon[lanes], growth), (capital[lanes], -tilt.size)
            shares[:, lanes] = invert(transforms.by_horizon, *axes, ripple=waves(horizon[lanes]))
        return shares

    def _without_income(
        self, tilt: Tilt, capital: Floats, time: float, waves: Ripple | None
    ) -> Inverse:
        """A surplus that never rises is ruined by a time just if it is below 0 then."""
        surplus = self._surplus
        log_scale = time * max(tilt.growth + surplus.net * tilt.size, 0.0)
        transform = partial(self._transforms.total_above, time=time, log_scale=log_scale)
        found = invert(transform, (capital + surplus.net * time, -tilt.size), ripple=waves)
        # Without capital, the first claim is ruin.
        first = -math.expm1(-surplus.jumps.parts.jump_rate * time) * math.exp(-log_scale)
        found.value[capital == 0], found.error[capital == 0] = first, 0.0
        return found


def ever_over_bound(
    surplus: Surplus, transforms: Transforms, tilt: float, capital: Floats
) -> Inverse:
    """The probability of ruin from capitals above 0, times exp(tilt·capital)."""
    value, error = invert(transforms.ever, (capital, -tilt))
    mean = surplus.jumps.mean_rate
    # An error in the mean shifts every probability alike, unless the line is to the left of 0.
    shift = _MEAN_ERROR * mean / (surplus.net - mean) * exp(np.minimum(tilt * capital, 7.0))
    return Inverse(value, error + shift)


def why_not(surplus: Surplus, capital: float, horizon: float, deficit: float = 0.0) -> str:
    """The likely reason for a failed inversion."""
    if any(0 < x < SMALLEST or LARGEST < x < math.inf for x in (capital, horizon, deficit)):
        return f"the series reach from {SMALLEST:g} to {LARGEST:g}, so give 0 or inf beyond that"
    if has_steps(surplus, capital, horizon):
        return "with discrete claims and next to no income, it jumps with the capital"
    if horizon < math.inf and surplus.jumps.parts.jump_rate * horizon > _MANY_CLAIMS:
        return "with so many claims by then, it changes too sharply for the series"
    if not surplus.jumps.tempering_limit:
        return "with heavy tails the error is absolute, so very rare ruin is lost in it"
    return "the kinks of discrete or narrow claims are too near, or ruin is far under its bound"
