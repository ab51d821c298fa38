"""The quantities at one point of a sweep, exactly and from a sample."""

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ... import _limits
from ..._events import Events
from ..._numerics.arrays import exp
from ...laws import PassageLaw
from ..expected import expected_time
from . import intervals
from .intervals import Interval

NAMES = ("creep_probability", "mean_time", "time_quantiles", "median_gap", "median_overshoot")
_LEVEL = _limits.Range(1e-6, 1 - 1e-6, "above 0 and below 1, by at least 1e-6")


@dataclass(frozen=True)
class Quantities:
    """What is asked for at each point. One name may stand for several columns."""

    names: tuple[str, ...]
    #: The level of each quantile of τ, by its column.
    levels: dict[str, float]
    horizon: float

    @classmethod
    def of(cls, names: object, quantiles: object, horizon: object) -> "Quantities":
        listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else []
        wanted = NAMES if names is None else listed or [names]
        if not all(isinstance(name, str) and name in NAMES for name in wanted):
            raise ValueError(
                f"quantities must be among {', '.join(NAMES)}; got {reprlib.repr(names)}"
            )
        levels = _LEVEL.check_all("quantiles", quantiles).ravel().tolist()
        checked = _limits.HORIZON.check("horizon", horizon)
        kept = [name for name in NAMES if name in wanted] + ["censored_probability"] * (
            checked < math.inf
        )
        return cls(tuple(kept), {f"time_q{100 * p:.10g}": p for p in levels}, checked)

    def columns(self, name: str) -> list[str]:
        if name == "time_quantiles":
            return list(self.levels)
        return [name, f"log_{name}"] if name.startswith("median") else [name]

    def exact(self, name: str, law: PassageLaw) -> list[float]:
        """A value for each of the name's columns."""
        horizon = self.horizon
        if name == "creep_probability":
            return [float(law.creep_cdf(horizon))]
        if name == "censored_probability":
            return [float(law.time_sf(horizon))]
        if name == "mean_time":
            return [expected_time(law, horizon)]
        if name == "time_quantiles":
            times = law.time_quantile(list(self.levels.values()), rough=True)
            return [min(float(time), horizon) for time in times]
        logarithm = law.jump_quantile(name.removeprefix("median_"), 0.5, horizon, log=True)
        return [float(exp(np.array(logarithm))), float(logarithm)]

    def sampled(self, name: str, events: Events) -> list[Interval]:
        """An interval for each of the name's columns."""
        if name == "creep_probability":
            return [intervals.of_share(events.crept)]
        if name == "censored_probability":
            return [intervals.of_share(events.censored)]
        if name == "mean_time":
            return [intervals.of_mean(np.sort(events.time))]
        if name == "time_quantiles":
            times = np.sort(events.time)
            return [intervals.of_quantile(times, p, 0.0) for p in self.levels.values()]
        logs = np.sort(getattr(events, name.replace("median", "log"))[events.jumped])
        if not logs.size:
            raise ValueError(f"none of the {len(events):,} events jumped; use a larger size")
        interval = intervals.of_quantile(logs, 0.5, -math.inf)
        return [Interval(*exp(np.array(interval)).tolist()), interval]
