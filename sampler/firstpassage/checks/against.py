"""Comparing two samples, as far as they tell of the same thing."""

import math

import numpy as np

from .._boundaries import as_boundary
from .._events import Events
from .._numerics.arrays import Floats
from .._origin import merge_spans
from . import statistics
from .claim import Claim, shared
from .sample import Sample, some
from .statistics import FEWEST, IMPOSSIBLE, Result

COMPARED = ("time", "gap", "overshoot")


def refuse_unlike(other: Events, sample: Sample, events: Events, claim: Claim) -> None:
    """Raise unless ``other`` is of the scenario that the events claim, or are tested against."""
    t = np.append(0.0, np.minimum(sample.time[some(sample.size, 1000)], claim.latest))
    levels = as_boundary(shared(other.boundary))(t)
    for process, boundary in ((claim.process, claim.boundary), (events.process, events.boundary)):
        boundary = as_boundary(shared(boundary))
        if other.process == process and np.allclose(levels, boundary(t), 1e-9, 1e-13 * levels[0]):
            return
    raise ValueError(
        f"against must be a sample of {claim.process!r} over {claim.boundary!r}, as the events "
        f"are, but is of {other.process!r} over {other.boundary!r}; check each by itself"
    )


def refuse_shared(other: Events, events: Events) -> None:
    """Raise if the samples overlap in a random stream, which would make them agree too well."""
    spans = [each.traced().spans(np.size(each.time)) for each in (events, other)]
    try:
        merge_spans(*spans)
    except ValueError:
        raise ValueError(
            "against must be independent of the events, but the two share events or a seed; "
            "draw it with a seed of its own"
        ) from None


def compare(field: str, first: Sample, second: Sample, other: Events, claim: Claim) -> Result:
    """Test a field among the events that have it by the earlier horizon, and their share."""
    end = min(claim.end, other.horizon, other.before)
    conditioned = min(claim.before, other.before) < math.inf

    def logs(sample: Sample) -> tuple[Floats, int]:
        """The values, and the number of events that they are a share of."""
        passed = ~sample.censored & (sample.time <= end * (1 + sample.grain))
        if field == "time":
            return np.log(sample.time[passed]), int(passed.sum()) if conditioned else sample.size
        values = getattr(sample, f"log_{field}")[passed & sample.jumped]
        return np.maximum(values, claim.log_floor), int(passed.sum())

    (ours, our_size), (theirs, their_size) = logs(first), logs(second)
    kind = "pass" if field == "time" else "of the passages jump"
    shares = statistics.two_shares(ours.size, our_size, theirs.size, their_size, kind)
    if min(ours.size, theirs.size) < FEWEST and shares.p_value < IMPOSSIBLE:
        return shares
    coarser = max(first, second, key=lambda sample: sample.grain)
    values = statistics.two_sample(
        ours, theirs, lambda x: 100 * coarser.blur(x) + (field != "time") * claim.log_noise(x)
    )
    return statistics.backed(values, shares)
