"""What the exact law expects of a `Summary`."""

import math

import numpy as np

from .._numerics.arrays import Floats, log
from ..laws import PassageLaw
from .histogram import Axis, Bins


def expected_shares(law: PassageLaw, name: str, axis: Axis, horizon: float = math.inf) -> Floats:
    """The share of all events in each bin of the histogram ``name``.

    A share is the density averaged over a bin, so it is finite where the density is not. A bin of
    time holds the atoms of τ after its left edge, and up to its right edge.
    """
    return np.maximum(np.diff(_at_edges(law, name, axis, horizon)), 0.0)


def expected_tallies(law: PassageLaw, name: str, axis: Axis, horizon: float = math.inf) -> Floats:
    """`expected_shares`, between the share below the axis and the share above it."""
    if name in ("time", "creep_time"):
        total = (law.time_cdf if name == "time" else law.creep_cdf)(horizon)
    else:
        # By the same integral as the edges, whose error then cancels in the far tail.
        total = law.jump_cdf(name, 1e300, horizon)
    return np.maximum(np.diff(_at_edges(law, name, axis, horizon), prepend=0, append=total), 0.0)


def _at_edges(law: PassageLaw, name: str, axis: Axis, horizon: float) -> Floats:
    if name in ("time", "creep_time"):
        cdf = law.time_cdf if name == "time" else law.creep_cdf
        return cdf(np.minimum(axis.edges, horizon))
    log_edges = axis.edges if axis.log else np.maximum(log(axis.edges), -1e300)
    return law.jump_cdf(name, log_edges, horizon)


def all_expected_shares(
    law: PassageLaw, bins: Bins, horizon: float = math.inf
) -> dict[str, Floats]:
    """`expected_shares` of every histogram of a summary."""
    axes = bins._asdict() | {"creep_time": bins.time}
    return {name: expected_shares(law, name, axis, horizon) for name, axis in axes.items()}


def expected_time(law: PassageLaw, horizon: float = math.inf) -> float:
    """E min(τ, horizon), which is the mean of the field ``time``."""
    return law.mean_time(horizon)
