"""A check that a user's motion gives each path its own noise, as the standard error assumes."""

import numpy as np

from .estimators import Problem
from .occupation import rough_time

_CALLS, _PATHS = 24, 128
# Kruskal and Wallis's statistic. Independent paths pass it with a chance under 1e-20.
_MOST_SHARED = 160.0


def check_independent(problem: Problem) -> None:
    """Refuse a motion whose paths are more alike within a call than between calls."""
    from scipy.stats import rankdata

    elapsed = np.full((_PATHS, 1), rough_time(problem.process, problem.levels[-1]))
    try:
        with np.errstate(all="ignore"):
            moved = [problem.move(problem.few_columns, elapsed, seed) for seed in range(_CALLS)]
    except TypeError as error:
        raise TypeError(
            f"motion(x, elapsed, rng) must take arrays with a row for each path, but: {error}"
        ) from error
    ranks = rankdata(np.concatenate(moved), axis=0)
    between = ranks.reshape(_CALLS, _PATHS, -1).mean(axis=1).var(axis=0)
    # Both sides are 0 for a deterministic motion.
    if (len(ranks) * between > _MOST_SHARED * ranks.var(axis=0)).any():
        raise ValueError(
            "motion must draw anew for each path, but the paths share a random number; give each "
            "draw a size, as in rng.standard_normal(elapsed.shape)"
        )
