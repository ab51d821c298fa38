"""What a scenario's passages are like, as far as the gallery needs to know.

Where the exact law is slow or out of reach, a small sample with a fixed seed tells.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._events import Events
from .._numerics.arrays import Flags, Seed
from .._runs.request import Request
from .._runs.sampling import first_passage
from ..laws import PassageLaw

_SIZE = 4000


def right_events(asked: Request, size: int, rng: Seed) -> Events:
    """Exact events of the scenario."""
    return first_passage(
        asked.process, asked.boundary, size, rng, horizon=asked.horizon, progress=False
    )


@lru_cache(maxsize=1)
def pilot(asked: Request) -> Events:
    """The same few exact events at each call. They must not be changed."""
    size = np.clip(_SIZE * 1e8 / asked.cost(_SIZE), 200, _SIZE)
    return right_events(asked, int(size), 0)


def time_quantile(asked: Request, p: ArrayLike) -> Any:
    """Quantiles of τ. Those of the pilot stop at the horizon."""
    if asked.whole is not None:
        return PassageLaw(asked.process, asked.boundary).time_quantile(p)
    return np.quantile(pilot(asked).time, np.asarray(p), method="lower")


def on_a_step(events: Events) -> Flags:
    """The events that a step of the boundary came down on."""
    boundary, t = events.boundary, events.time
    return events.crept & (
        boundary.levels_before(t) - boundary.levels_after(t) > 1e-9 * boundary.start
    )
