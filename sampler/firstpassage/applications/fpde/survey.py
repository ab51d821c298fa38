"""A look at a payoff far beyond where draws fall, since no sample shows its own unseen tail."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._numerics.arrays import Flags, Floats, exp, log
from .motions import Diffusion
from .returned import probe
from .sketch import normalised

#: Values of the Gaussian, out to where its density underflows. None is 0, where φ may have a pole.
SCORES = np.arange(-38.0, 38.0) + 0.4142
LOG_NORMAL = normalised(-(SCORES**2) / 2)
# In standard errors. benchmarks/coverage.py measures the result.
_MOST_UNSEEN = 0.7


def scan(
    name: str, phi: Callable[[Floats], Any], motion: Diffusion, x: Floats, times: Floats
) -> Floats:
    """φ(X) for each time, each of the `SCORES` and each start x. It need not be finite."""
    elapsed, scores = (a.reshape(-1, 1) for a in np.meshgrid(times, SCORES, indexing="ij"))
    with np.errstate(all="ignore"):
        places = motion.at(x, elapsed, scores)
    return probe(name, lambda: phi(places), places.shape).reshape(times.size, SCORES.size, x.size)


def overflows(
    name: str, phi: Callable[[Floats], Any], motion: Diffusion, x: Floats, time: float
) -> Flags:
    """The starts from which the mass of φ(X) at a time is still rising where φ leaves the floats.

    After a long time that happens far beyond the `SCORES`, where no scan would notice.
    """
    found, columns = np.zeros(x.size, bool), np.arange(x.size)
    shift, spread = motion.shift_and_spread(time)
    for sign in (-1, 1) if spread else ():
        with np.errstate(all="ignore"):
            scores = (sign * 2.0 ** np.arange(-2, 40)[:, None] - shift) / spread
            places = motion.at(x, np.full(scores.shape, time), scores)
            sizes = np.abs(probe(name, partial(phi, places), places.shape))
            masses = np.log(sizes) - scores**2 / 2
        last = np.maximum(np.isfinite(sizes).cumprod(axis=0).sum(axis=0) - 1, 1)
        rising = masses[last, columns] > masses[last - 1, columns]
        found |= rising & (sizes[last, columns] > 1e30) & (last < len(scores) - 1)
    return found


def rests_on_unseen(values: Floats, log_chances: Floats, size: int, slack: float = 1e-12) -> Flags:
    """For each column of a law on a grid, whether ``size`` draws are likely to mislead.

    The most extreme outcomes, of total chance 1/size, are often absent from a sample. What they
    add to the mean must be small beside the standard error of the rest, or a share ``slack``.
    """
    # Cells that are far too rare to appear need no sorting.
    rare = log_chances < -np.log(size) - 16
    with np.errstate(over="ignore", invalid="ignore"):
        beyond = exp(log(np.abs(values[rare])) + log_chances[rare, None]).sum(axis=0)
        chances, rows = exp(log_chances[~rare]), values[~rare].T
        distance = np.abs(rows - (rows @ chances / chances.sum())[:, None])
        order = np.argsort(-distance)
        distance, ordered = np.take_along_axis(distance, order, 1), chances[order]
        missed = np.clip(1 / size - (ordered.cumsum(axis=1) - ordered), 0.0, ordered)
        # In units of the largest distance, so that the squares stay within a float.
        unit = np.maximum(distance[:, 0], 1e-300)
        error = unit * np.sqrt(((ordered - missed) * (distance / unit[:, None]) ** 2).sum(1) / size)
        allowed = _MOST_UNSEEN * error + slack * (np.abs(rows) @ chances)
        return ~((missed * distance).sum(axis=1) + beyond <= allowed)
