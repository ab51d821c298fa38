"""What claims of nearly one size hide from a Fourier series.

Their total favours the multiples of that size, so the probability of ruin by a horizon has a
ripple. Two series that are both too coarse for it agree, and are both wrong.
"""

import math
from typing import Any

import numpy as np

from ..._numerics.arrays import Floats, exp
from ..._numerics.fourier_series import Ripple
from ..._process.jump_sizes import is_discrete
from .surplus import Surplus
from .tilts import Tilt
from .transforms import Transforms
from .whole_claims import claim_unit

# In radians for a claim of the typical size.
_FREQUENCIES = np.arange(1, 256) * math.pi / 16


def ripple(surplus: Surplus, transforms: Transforms, tilt: Tilt, horizon: Floats) -> Ripple | None:
    """That of the probability of ruin, along the horizon if there is income, and the capital."""
    if not (wave := _wave(surplus, transforms, tilt)):
        return None
    length, size, damping = wave
    with np.errstate(over="ignore"):
        share = size * exp(-horizon * damping)
        if surplus.net <= 0:
            return Ripple((length,), share)
        # It is a saw-tooth in the density of the time of ruin, which one wave's time integrates.
        period = length / surplus.net
        share *= np.minimum(period * (max(tilt.growth, 0.0) + 2 / horizon), 1.0)
    return Ripple((period, length), share)


def deficit_ripple(
    surplus: Surplus, transforms: Transforms, capital: float, count: int
) -> Ripple | None:
    """That of the deficit's law along the capital. An income that beats the claims blurs it."""
    if not (surplus.is_doomed and (wave := _wave(surplus, transforms, Tilt(0.0, 0.0)))):
        return None
    (length, size, damping), mean = wave, surplus.jumps.mean_rate
    blur = math.log(math.hypot(1.0, 2 * math.pi * surplus.net / mean)) / length
    decay = (damping / mean + blur) / (1 + max(-surplus.net, 0.0) / mean)
    return Ripple((math.inf, length), np.full(count, size * math.exp(-capital * decay)))


def _wave(
    surplus: Surplus, transforms: Transforms, tilt: Tilt
) -> tuple[float, float, float] | None:
    """The longest wave that the claims damp far less than some longer one, if there is one.

    Given are its length, its rough size as a share, and the rate at which time damps it.
    """
    parts = surplus.jumps.parts
    if not parts.jump_rate:
        return None
    typical = float(parts.jump_sizes.median())
    frequencies = _FREQUENCIES / typical
    if unit := claim_unit(surplus.jumps):
        frequencies = np.union1d(frequencies, [2 * math.pi / unit])
    exponents = transforms.exponent(1j * frequencies - tilt.size).real
    damping = np.maximum(exponents + tilt.growth + surplus.net * tilt.size, 0.0)
    dips = np.flatnonzero(damping < 0.7 * np.maximum.accumulate(damping))
    if not dips.size:
        return None
    dip = dips[0] + np.append(np.diff(damping[dips[0] :]) >= 0, True).argmax()
    length = 2 * math.pi / float(frequencies[dip])
    return length, min(length * (tilt.size + 1 / typical), 1.0) / 2, float(damping[dips].min())


def has_steps(surplus: Surplus, capital: Any, horizon: Any) -> Any:
    """Where discrete claims make the probability jump with the capital, or as good as jump.

    Every series gives the middle of a jump, so that their agreement would prove nothing.
    """
    parts = surplus.jumps.parts
    discrete = bool(parts.jump_rate) and is_discrete(parts.jump_sizes)
    income = surplus.net * np.minimum(horizon, 1e280) if surplus.net > 0 else 0.0
    return discrete & (income < 1e-3 * capital)
