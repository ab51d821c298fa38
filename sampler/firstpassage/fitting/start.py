"""Where a new unit's life begins, to judge by each unit's first reading."""

import math
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats, exp
from ..files import Wear
from .increments import Wearing
from .words import number

# Readings that begin so many times their own span from age 0 say nothing of a new unit.
_TOO_LATE = 10.0
_LATE = (
    "The ages begin too long after 0 to tell of a new unit. If they are calendar times, count them "
    "from each unit's first reading. "
)


class Start(NamedTuple):
    """An age and a reading, and what to know of them."""

    age: float
    level: float
    #: Each unit's reading at that age, as far as it was read.
    levels: Floats = np.empty(0)
    #: What was assumed, if anything.
    remark: str = ""
    #: The standard error of a level that was traced back, at the fitted parameters.
    error: float = 0.0

    @classmethod
    def of(cls, data: Wear, wearing: Wearing, log_speeds: Floats) -> "Start":
        """At age 0: the median reading then, or else the mean of those traced back to it."""
        if data.start is not None:
            return cls(0.0, data.start, remark=not_new(data))
        ages, levels = data.time[data.firsts], data.value[data.firsts]
        age = float(ages.min()) * bool(ages.min() > _TOO_LATE * np.ptp(data.time))
        remark = _LATE * bool(age)
        read = levels[ages == age]
        if read.size >= 3 or 2 * read.size > ages.size or (read.size == 2 and not np.ptp(read)):
            if np.ptp(read):
                remark += (
                    f"The units start from {number(read.min(), 6)} to {number(read.max(), 6)}, "
                    "and this is their median. Those that start nearer the threshold fail sooner."
                )
            return cls(age, float(np.median(read)), read, remark.strip())
        before = wearing.clock.log_mean(np.array(age), np.maximum(ages - age, 1e-300))
        worn = exp(before + log_speeds)
        traced = levels + (worn if data.falling else -worn)
        by_chance = math.sqrt(worn.mean()) * float(exp(wearing.rises.log_scatter / 2))
        spread = max(by_chance, float(traced.std(ddof=ages.size > 1)))
        remark += "That reading is traced back from the first ones, by the fitted wear."
        remark += " If you know a new unit's reading, give it as the start." * (not age)
        return cls(age, float(traced.mean()), remark=remark, error=spread / math.sqrt(ages.size))

    @property
    def description(self) -> str:
        """Whose life a law from here is."""
        level, age = number(self.level, 6 if self.levels.size else 4), number(self.age, 6)
        return (
            f"The life is that of a unit that reads {level} at the age {age}. {self.remark}".strip()
        )


def not_new(data: Wear) -> str:
    """A warning, if the units' readings at age 0 belie the start that was given."""
    read = data.value[data.time == 0]
    if data.start is None or not read.size:
        return ""
    usual = float(np.median(read))
    worn = np.median(np.abs(data.value[data.lasts] - data.value[data.firsts]))
    if abs(usual - data.start) <= max(2 * read.std(), 0.02 * worn):
        return ""
    return (
        f"The units read about {number(usual)} at age 0, and not the start {data.start:g}. If they "
        "were not new then, a power of time is wrong, and so are its lives; give their true ages."
    )
