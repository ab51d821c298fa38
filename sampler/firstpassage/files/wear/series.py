"""Each unit's readings in order of age: one at each time, and as many as were asked for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._numerics.arrays import Floats, Indices
from ..._numerics.checkpoint import checkpoint
from ..tables import TableError
from ..tables.cells import quoted
from .data import ByUnit
from .rounding import NOISE, without_noise
from .wording import counted, listed, shown

#: The record of a reading that the table does not hold.
GIVEN = -1
_EPSILON = 2.0**-52
_MICROSECONDS = 86_400e6
# What numbers look like that count from somewhere else than a unit's start.
_CALENDARS = {
    "calendar years": (1900, 2200),
    "a spreadsheet's dates": (35_000, 55_000),
    "years and months run together": (190_001, 220_012),
    "dates without their hyphens": (19_000_101, 22_001_231),
    "seconds since 1970": (6e8, 4e9),
    "milliseconds since 1970": (6e11, 4e12),
}


@dataclass(frozen=True)
class Series(ByUnit):
    """Readings by unit and time, each with the record that it came from."""

    units: list[str]
    locate: Callable[[int], str]
    unit: Indices
    time: Floats
    value: Floats
    record: Indices

    def __getitem__(self, kept: Indices | NDArray[np.bool_]) -> Self:
        checkpoint()
        return replace(
            self,
            unit=self.unit[kept],
            time=self.time[kept],
            value=self.value[kept],
            record=self.record[kept],
        )

    def following(self, holds: NDArray[np.bool_]) -> Indices:
        """The readings, in the table's order, for which this holds of them and the one before."""
        return self.as_in_table(np.flatnonzero(holds & (self.unit[1:] == self.unit[:-1])) + 1)

    def as_in_table(self, places: Indices) -> Indices:
        """Some readings in the table's order."""
        return places[np.argsort(self.record[places], kind="stable")]

    def where(self, place: int) -> str:
        """Where a reading is: "row 7"."""
        record = int(self.record[place])
        return "the given start" if record == GIVEN else self.locate(record)

    def whose(self, place: int) -> str:
        """A reading's unit, for a message."""
        return f"unit {quoted(self.units[self.unit[place]])}"


def in_order(series: Series, notes: list[str]) -> Series:
    """Sorted, without the noise of floats, and without readings that were entered twice."""
    for what, numbers in (("time", series.time), ("reading", series.value)):
        for place in np.flatnonzero(~(abs(numbers) <= 1e300))[:1]:
            raise ValueError(f"{series.where(place)}: the {what} is too large a number")
    series = replace(series, time=without_noise(series.unit, series.time, 2 * _EPSILON) + 0.0)
    series = series[np.lexsort((series.time, series.unit))]
    floor = 4 * _EPSILON * float(np.median(abs(series.value)))
    series = replace(series, value=without_noise(series.unit, series.value, NOISE, floor))
    again = series.following(series.time[1:] == series.time[:-1])
    for place in again[series.value[again] != series.value[again - 1]][:1]:
        raise ValueError(
            f"{series.where(place)}: {series.whose(place)} reads {shown(series.value[place])}, but "
            f"{shown(series.value[place - 1])} at the same time in {series.where(place - 1)}; keep "
            "one of them, or give each unit its own name"
        )
    if again.size:
        rows = listed(again.tolist(), series.where)
        notes.append(f"Dropped {counted(again.size, 'exact duplicate')}: {rows}.")
    return series[np.delete(np.arange(series.unit.size), again)]


def as_ages(series: Series, dated: bool, from_first: bool, notes: list[str]) -> Series:
    """The times as ages. Dates count from each unit's first, and so do numbers if asked."""
    time = series.time
    if dated or from_first:
        origins = time[series.firsts]
        if origins.min() < origins.max():
            notes.append(
                f"The units' first {'dates' if dated else 'times'} differ, and each unit's age "
                "counts from its own first reading."
            )
        ages = time - origins[series.unit]
        if dated and ages.max() < 1e4:  # Dates are whole microseconds.
            ages = np.rint(ages * _MICROSECONDS) / _MICROSECONDS
        return replace(series, time=ages)
    for place in series.as_in_table(np.flatnonzero(time < 0))[:1]:
        cause = f"{series.where(place)}: the time {shown(time[place])} is negative, so it is no age"
        raise TableError(cause, "from_first")
    if calendar := _calendar(time):
        notes.append(
            f"The times look like {calendar}, and were taken for ages. If they are not, count "
            "time from each unit's first reading."
        )
    return series


def _calendar(time: Floats) -> str:
    """What the times look like, if not ages."""
    fitting = (
        name for name, (low, high) in _CALENDARS.items() if low <= time.min() and time.max() <= high
    )
    return next(fitting, "")


def with_start(series: Series, start: float, notes: list[str]) -> Series:
    """Each unit that has no reading at time 0 is given this one."""
    if calendar := _calendar(series.time):
        cause = f"the times look like {calendar}, so the start does not belong at their time 0"
        raise TableError(cause, "from_first")
    firsts = series.firsts
    late = firsts[series.time[firsts] > 0]
    if not late.size:
        notes.append(
            f"Every unit has a reading at time 0, so the start {shown(start)} is only a new unit's."
        )
        return series
    notes.append(f"The reading {shown(start)} at time 0 was added to {counted(late.size, 'unit')}.")
    unit = np.insert(series.unit, late, series.unit[late])
    return replace(
        series,
        unit=unit,
        time=np.insert(series.time, late, 0.0),
        value=without_noise(unit, np.insert(series.value, late, start), NOISE),
        record=np.insert(series.record, late, GIVEN),
    )


def thinned(series: Series, every: int, notes: list[str]) -> Series:
    """Each unit's first reading, every so many after it, and its last."""
    kept = (np.arange(series.unit.size) - series.firsts[series.unit]) % every == 0
    kept[series.lasts] = True
    notes.append(
        f"Kept each unit's first reading, one in {every:,} after it, and its last: "
        f"{kept.sum():,} of {kept.size:,}. This does not bias the fit, and is the remedy for "
        "readings that are noisy or coarse against their spacing."
    )
    return series[kept]
