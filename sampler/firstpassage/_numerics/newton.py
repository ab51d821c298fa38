"""Newton's iteration, to a stated number of bits."""

from collections.abc import Callable

import numpy as np

from .arrays import Floats
from .checkpoint import rounds
from .tally import Tally


def newton(step: Callable[[Floats], Floats], x: Floats, precision: int, tally: Tally) -> Floats:
    """Subtract ``step(x)`` = f(x)/f′(x) until the root is known to about ``precision`` bits.

    Convergence is quadratic, so a step of 2^(−N/2) leaves an error near 2^(−N). Waiting for a
    step of 2^(−N) itself can take for ever in floating point.
    """
    moving = np.ones(x.shape, bool)
    for _ in rounds("Newton's method", 200):
        tally.add("Newton steps", moving)
        change = step(x) * moving
        x = x - change
        moving = np.abs(change) > 2.0 ** (-precision / 2)
        if not moving.any():
            break
    return x
