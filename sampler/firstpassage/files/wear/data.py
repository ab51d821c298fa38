"""Readings of wear, checked and in order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import Floats, Indices
from .rounding import apparent_step
from .wording import counted, shown


class ByUnit:
    """Readings that are sorted by unit."""

    units: Sequence[str]
    unit: Indices

    @property
    def firsts(self) -> Indices:
        """The place of each unit's first reading."""
        return np.searchsorted(self.unit, np.arange(len(self.units)))

    @property
    def lasts(self) -> Indices:
        """The place of each unit's last reading."""
        return np.append(self.firsts[1:], self.unit.size) - 1


@dataclass(frozen=True, eq=False, repr=False)
class Wear(ByUnit):
    """Readings of some units over time, from `read_wear`. ``str`` says how they were read.

    The readings are sorted by unit and then by time. Each unit has at least one, no two of its
    times are equal, and none of its readings goes backwards.

    Attributes
    ----------
    units
        The units' names, as text.
    unit, time, value
        For each reading: its unit's place in ``units``, the unit's age, and what was measured.
    falling
        Whether wear lowers the readings, as it does a capacity.
    resolution
        An increment of 0 counts as under this.
    time_name, value_name
        For axes and headings, with any unit of measure: "hours", "depth (mm)".
    time_unit
        What a life is counted in, such as "hours", or "" if the table does not say.
    source
        What was taken for what, in a sentence or two.
    notes
        What was assumed, left out or changed, a sentence each.
    first_tie
        Where the first reading is that equals the one before it, such as "row 7", or "".
    start
        A new unit's reading, if that was given.
    every
        One in so many of the table's readings was kept.
    """

    units: tuple[str, ...]
    unit: Indices
    time: Floats
    value: Floats
    falling: bool = False
    resolution: float | None = None
    time_name: str = "time"
    value_name: str = "wear"
    time_unit: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    first_tie: str = ""
    start: float | None = None
    every: int = 1

    def __post_init__(self) -> None:
        for name in ("unit", "time", "value"):
            array = np.array(getattr(self, name))
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    @property
    def apparent_resolution(self) -> float | None:
        """The step that all the values seem to be rounded to, such as 0.01 or 0.5, if any."""
        return apparent_step(self.value)

    def __str__(self) -> str:
        counts = f"{counted(self.time.size, 'reading')} of {counted(len(self.units), 'unit')}"
        counts += ", falling" if self.falling else ", rising"
        if self.resolution is not None:
            counts += f", with a resolution of {shown(self.resolution)}"
        return "\n".join([f"{counts}. {self.source}".strip(), *self.notes])

    def __repr__(self) -> str:
        return f"<Wear: {self.time.size:,} readings of {len(self.units):,} units>"
