"""What the exact law puts in each bin of a `Summary`."""

import math

import numpy as np

from ._arrays import Floats, log
from ._histogram import Axis, Bins
from .laws import PassageLaw


def expected_shares(law: PassageLaw, name: str, axis: Axis, horizon: float = math.inf) -> Floats:
    """The share of all events in each bin of the histogram ``name``.

    A share is the density averaged over a bin, so it is finite where the density is not.
    """
    if name in ("time", "creep_time"):
        cdf = law.time_cdf if name == "time" else law.creep_cdf
        return np.maximum(np.diff(cdf(np.minimum(axis.edges, horizon))), 0.0)
    log_edges = axis.edges if axis.log else np.maximum(log(axis.edges), -1e300)
    return np.maximum(np.diff(law.jump_cdf(name, log_edges, horizon)), 0.0)


def all_expected_shares(
    law: PassageLaw, bins: Bins, horizon: float = math.inf
) -> dict[str, Floats]:
    """`expected_shares` of every histogram of a summary."""
    axes = bins._asdict() | {"creep_time": bins.time}
    return {name: expected_shares(law, name, axis, horizon) for name, axis in axes.items()}
