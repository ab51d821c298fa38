"""The exact law of the deficit at ruin."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _limits
from ..._numerics.arrays import Floats, exp
from ..._numerics.fourier_series import invert
from ..._numerics.inversion import Inverse
from ..._process import Process
from ...laws import AccuracyError
from .exact import TOLERANCE, ever_over_bound, why_not
from .ripples import deficit_ripple, has_steps
from .surplus import CAPITAL, Surplus
from .transforms import Transforms


def exact_deficit_sf(claims: Process, capital: float, premium: float, deficit: ArrayLike) -> Any:
    """P(the deficit at ruin exceeds ``deficit`` | ruin ever), as a float or an array.

    The absolute error is under 1e-7 where the law is smooth, and under 1e-4 beside a kink. Beyond
    that an `AccuracyError` is raised.

    Examples
    --------
    >>> from scipy import stats
    >>> from firstpassage import Subordinator
    >>> claims = Subordinator(None, jump_rate=1, jump_sizes=stats.expon())
    >>> exact_deficit_sf(claims, capital=10, premium=1.2, deficit=[0, 1]).round(6).tolist()
    [1.0, 0.367879]
    """
    surplus, capital = Surplus(claims, premium), CAPITAL.check("capital", capital)
    deficit = _limits.NUMBER.check_all("deficit", deficit)
    chances, inside = np.array(1.0 * (deficit < 0)), (deficit >= 0) & (deficit < np.inf)
    if surplus.is_instant(capital) or not inside.any():
        return chances[()]
    if surplus.waits and not capital:
        # The first claim is the deficit.
        chances[inside] = surplus.jumps.levy_tail(deficit[inside]) / surplus.jumps.parts.jump_rate
        return chances[()]
    value, error = _measured(surplus, capital, deficit[inside])
    if has_steps(surplus, capital, math.inf) or not (error <= TOLERANCE).all():
        worst = float(deficit[inside][error.argmax()])
        raise AccuracyError(
            f"the law of the deficit from capital = {capital:g} could not be verified to 1e-4 at "
            f"deficit = {worst:g}: {why_not(surplus, capital, math.inf, worst)}. ruin_events "
            "draws from it"
        )
    chances[inside] = value.clip(0.0, 1.0)
    return chances[()]


def _measured(surplus: Surplus, capital: float, deficits: Floats) -> Inverse:
    transforms, tilt, here = Transforms(surplus), surplus.adjustment, np.array([capital])
    # The probability of ruin over Lundberg's bound. Without capital, times the net premium.
    ruin, doubt = (transforms.last_tail if not capital else 1.0), 0.0
    if capital and not surplus.is_doomed:
        ruin, doubt = (float(x[0]) for x in ever_over_bound(surplus, transforms, tilt, here))
    value, error = np.ones(deficits.size), np.zeros(deficits.size)
    if not ruin > 0:
        return Inverse(value, error + np.inf)
    positive = deficits > 0
    if surplus.net < 0:
        # The drift can creep into ruin, with no deficit.
        value[:], error[:] = invert(transforms.ever, (here, 0.0), unit=np.ones(1))
    # The deficit's tail falls at least as fast as Lundberg's bound, so the tilt serves it too.
    y = deficits[positive]
    scale = exp(-np.minimum(tilt * y, 700.0)) / ruin
    unit = ruin * exp(np.minimum(tilt * y, 600.0))
    if capital:
        axes = (y, -tilt), (np.full(y.size, capital), -tilt)
        waves = deficit_ripple(surplus, transforms, capital, y.size)
        found = invert(transforms.deficit, *axes, unit=unit, ripple=waves)
    else:
        found = invert(transforms.first_deficit, (y, -tilt), unit=unit)
    value[positive], error[positive] = found.value * scale, found.error * scale + doubt / ruin
    return Inverse(value, error)
