"""Readings of wear, checked and in order."""

from dataclasses import dataclass, field

import numpy as np

from ..._numerics.arrays import Floats, Indices


@dataclass(frozen=True, eq=False, repr=False)
class Wear:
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
    first_tie: str = field(default="")

    @property
    def firsts(self) -> Indices:
        """The place of each unit's first reading."""
        return np.searchsorted(self.unit, np.arange(len(self.units)))

    @property
    def lasts(self) -> Indices:
        """The place of each unit's last reading."""
        return np.append(self.firsts[1:], self.unit.size) - 1

    def __repr__(self) -> str:
        return f"<Wear: {self.time.size:,} readings of {len(self.units):,} units>"
