"""A check that a user's motion gives each path its own noise, as the standard error assumes."""

import numpy as np

from ..._numerics.arrays import Floats
from .space import Space

_CALLS, _PATHS = 24, 128
# Kruskal and Wallis's statistic. Independent paths pass it with a chance under 1e-20.
_MOST_SHARED = 160.0


def check_independent(space: Space, x: Floats, time: float) -> None:
    """Refuse a motion whose paths are more alike within a call than between calls."""
    if space.diffusions:
        return
    from scipy.stats import rankdata

    elapsed = np.full((_PATHS, 1), time)
    try:
        with np.errstate(all="ignore"):
            moved = np.array([space.move(x, elapsed, seed) for seed in range(_CALLS)])
    except TypeError as error:
        raise TypeError(
            f"motion(x, elapsed, rng) must take arrays with a row for each path, but: {error}"
        ) from error
    # One written for a single point may move x[0] and x[1], which are paths, and no others.
    moves = (moved != x).reshape(_CALLS, _PATHS, -1).any(axis=2).mean(axis=0)
    if space.whole and (moves[0], moves[-1]) == (1, 0):
        raise ValueError(
            "motion must move every row of x, each of which is a path, but it moved only the "
            "first; the first coordinate is x[:, 0]"
        )
    ranks = rankdata(moved.reshape(_CALLS * _PATHS, -1), axis=0)
    between = ranks.reshape(_CALLS, _PATHS, -1).mean(axis=1).var(axis=0)
    # Both sides are 0 for a deterministic motion.
    if (len(ranks) * between > _MOST_SHARED * ranks.var(axis=0)).any():
        raise ValueError(
            "motion must draw anew for each path, but the paths share a random number; give each "
            "draw a size, as in rng.standard_normal(elapsed.shape)"
        )
