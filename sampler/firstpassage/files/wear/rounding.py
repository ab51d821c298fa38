"""What rounding has done to readings: an instrument's steps, and the noise of floats."""

import math
from decimal import Decimal

import numpy as np

from ..._numerics.arrays import Floats, Indices

#: Relative to a reading. Subtracting a baseline leaves several hundred times a float's own error.
NOISE = 1e-13
# So many different values share no odd factor by chance.
_MANY = 12


def without_noise(unit: Indices, numbers: Floats, noise: float, floor: float = 0.0) -> Floats:
    """The numbers, with those of a unit that differ by mere noise made equal to their first."""
    order = np.lexsort((numbers, unit))
    low, high = numbers[order[:-1]], numbers[order[1:]]
    with np.errstate(over="ignore"):
        apart = high - low > np.maximum(noise * np.maximum(abs(low), abs(high)), floor)
    begins = np.append(True, apart | (np.diff(unit[order]) != 0))
    firsts = np.minimum.reduceat(order, np.flatnonzero(begins))
    result = np.empty_like(numbers)
    result[order] = numbers[firsts[np.cumsum(begins) - 1]]
    return result


def apparent_step(values: Floats) -> float | None:
    """The step that all the values are multiples of, if they have few enough digits to tell."""
    sizes = np.unique(abs(values))
    if not sizes.size or not 1e-290 < sizes[-1] < 1e290:
        return None
    top = math.floor(math.log10(sizes[-1]))
    trials = [(digits, NOISE) for digits in range(9)]
    if sizes[-1] < 1e38 and (sizes == sizes.astype(np.float32)).all():
        trials += [(digits, 2.0**-23) for digits in range(5)]
    for digits, noise in trials:
        scaled = sizes * 10.0 ** (digits - top)
        whole = np.rint(scaled)
        if abs(scaled - whole).max() <= noise * scaled[-1]:
            factor = int(np.gcd.reduce(whole.astype(np.int64)))
            if sizes.size < _MANY:
                factor = next(step for step in (25, 5, 2, 1) if factor % step == 0)
            return float(Decimal(f"{factor}e{top - digits}"))
    return None
