"""Where a new unit's life begins, to judge by each unit's first reading."""

from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats, exp
from ..files import Wear
from .clock import Clock
from .words import number

# Readings that begin so many times their own span from age 0 say nothing of a new unit.
_TOO_LATE = 10.0


class Start(NamedTuple):
    """An age and a reading, and what to know of them."""

    age: float
    level: float
    #: Each unit's reading at that age, as far as it was read.
    levels: Floats = np.empty(0)
    #: What was assumed, if anything.
    remark: str = ""

    @classmethod
    def of(cls, data: Wear, clock: Clock, log_speeds: Floats) -> "Start":
        """At age 0: the median reading then, or else the mean of those traced back to it."""
        if data.start is not None:
            return cls(0.0, data.start)
        ages, levels = data.time[data.firsts], data.value[data.firsts]
        age = float(ages.min()) * bool(ages.min() > _TOO_LATE * np.ptp(data.time))
        remark = "The ages begin too long after 0 to tell of a new unit. " * bool(age)
        if 2 * np.count_nonzero(ages == age) > ages.size:
            levels = levels[ages == age]
            if np.ptp(levels):
                remark += (
                    f"The units start from {number(levels.min(), 6)} to {number(levels.max(), 6)}, "
                    "and this is their median. Those that start nearer the threshold fail sooner."
                )
            return cls(age, float(np.median(levels)), levels, remark.strip())
        worn = exp(clock.log_mean(np.array(age), np.maximum(ages - age, 1e-300)) + log_speeds)
        remark += (
            "Few units were read at that age, so this is their first readings less the fitted wear "
            "before them. If you know a new unit's reading, give it as the start."
        )
        return cls(age, float(np.mean(levels + (worn if data.falling else -worn))), remark=remark)

    @property
    def description(self) -> str:
        """Whose life a law from here is."""
        level, age = number(self.level, 6 if self.levels.size else 4), number(self.age, 6)
        return (
            f"The life is that of a unit that reads {level} at the age {age}. {self.remark}".strip()
        )
