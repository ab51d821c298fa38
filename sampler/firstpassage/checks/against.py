"""Comparing two samples, as far as they tell of the same thing."""

import math

import numpy as np

from .._arrays import Floats
from .._events import Events
from . import statistics
from .sample import Sample, some
from .statistics import Result
from .target import Target

COMPARED = ("time", "gap", "overshoot")


def refuse_unlike(other: Events, sample: Sample, events: Events, law: Target) -> None:
    """Raise unless ``other`` is of the scenario that the events claim, or are tested against."""
    t = np.append(0.0, np.minimum(sample.time[some(sample.size, 1000)], law.latest))
    levels = other.boundary(t)
    for process, boundary in ((events.process, events.boundary), (law.process, law.boundary)):
        if other.process == process and np.allclose(levels, boundary(t), 1e-9, 1e-13 * levels[0]):
            return
    raise ValueError(
        f"against must be a sample of {law.process!r} over {law.boundary!r}, as the events are, "
        f"but is of {other.process!r} over {other.boundary!r}; check each by itself"
    )


def compare(field: str, first: Sample, second: Sample, other: Events, law: Target) -> Result:
    """Test one field up to the earlier horizon, and given a passage by then if either is."""
    end = min(law.end, other.horizon, other.before)
    conditioned = min(law.before, other.before) < math.inf

    def logs(sample: Sample) -> Floats:
        values = np.log(sample.time) if field == "time" else getattr(sample, f"log_{field}")
        passed = ~sample.censored & (sample.time <= end * (1 + sample.grain))
        return values[passed] if conditioned else np.where(passed, values, np.inf)

    coarser = max(first, second, key=lambda sample: sample.grain)
    return statistics.two_sample(logs(first), logs(second), lambda x: 100 * coarser.blur(x))
