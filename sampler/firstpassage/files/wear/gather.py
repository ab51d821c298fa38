"""The readings of a table of any layout, as one list in the table's order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._limits import MAX_READINGS
from ..._numerics.arrays import Indices
from ..._numerics.checkpoint import paced
from ..tables import Column, Kind, Limit, Table
from ..tables.cells import Row, quoted
from ..tables.kinds import MISSING
from .plan import Plan
from .wording import counted, listed

LIMIT = Limit(MAX_READINGS, f"a table of wear has at most {MAX_READINGS:,} readings")


class Gathered(NamedTuple):
    """A table with a record for each reading, and whose each is."""

    table: Table
    time: Column
    value: Column
    units: list[str]
    unit: Indices


@dataclass(frozen=True)
class _Cells(Table):
    """Records that may be single cells of a wider table, and then say which."""

    numbers: Sequence[int] = ()

    def where(self, record: int) -> str:
        if not self.numbers:
            return super().where(record)
        across = "row" if self.along_rows else "column"
        return f"{super().where(record)}, {across} {self.numbers[record]}"


def gather(table: Table, names: list[str], plan: Plan, notes: list[str]) -> Gathered:
    """List the readings that are there. ``names`` are the units of the rows or of the columns."""
    places = [column.place for column in sorted(plan.times)]
    by_row = plan.layout in ("long", "rows")
    rows: list[Row] = []
    numbers: list[int] = []
    owners: list[str] = []
    untimed: list[int] = []
    for record, slot, cell in paced(_filled(table, plan.values), lambda _: 16):
        row = table.rows[record]
        moment = [row.cell(place) for place in places] or [plan.headings[slot][1]]
        if not MISSING.isdisjoint(map(str.lower, moment)):
            untimed.append(record)
            continue
        if len(rows) == LIMIT.rows:
            raise LIMIT.passed_at(row.number)
        rows.append(Row(row.number, (cell, *moment)))
        numbers.append(plan.values[slot].number)
        owners.append(names[record if by_row else slot])
    _check_timed(table, untimed, len(rows), notes)
    if not rows:
        raise ValueError(f"there is no reading in {listed(plan.values, table.label)}")
    if missing := len(table.rows) * len(plan.values) - len(rows) - len(untimed):
        notes.append(f"Skipped {counted(missing, 'missing reading')}.")
    units, unit = _numbered(names, owners, notes)
    value = plan.values[0]._replace(place=0, name="", kind=Kind.NUMBER)
    times = [column._replace(place=1 + places.index(column.place)) for column in plan.times]
    times = times or [Column(1, 0, "", "", Kind.NUMBER)]
    wide = numbers if len(plan.values) > 1 else ()
    cells = _Cells(
        sorted([value, *times]), rows, table.along_rows, table.delimiter, table.scale, wide
    )
    return Gathered(cells, times[0], value, units, unit)


def _filled(table: Table, columns: Sequence[Column]) -> Iterator[tuple[int, int, str]]:
    """Each reading's record, its column's place among these, and its cell."""
    slots = {column.place: slot for slot, column in enumerate(paced(columns))}
    first, last = min(slots), max(slots)
    for record, row in enumerate(paced(table.rows, lambda row: len(row.cells))):
        # A row's own cells, since the rows times the columns may be far more.
        for place, cell in enumerate(row.cells[first : last + 1], first):
            if cell and place in slots and cell.lower() not in MISSING:
                yield record, slots[place], cell


def _numbered(names: list[str], owners: list[str], notes: list[str]) -> tuple[list[str], Indices]:
    """The units that have readings, in the table's order, and each reading's place among them."""
    named, present = dict.fromkeys(paced(names)), set(paced(owners))
    if empty := [name for name in paced(named) if name and name not in present]:
        notes.append(f"Left out, with no readings: {listed(empty, quoted)}.")
    units = [name for name in paced(named) if name in present]
    places = {name: place for place, name in enumerate(paced(units))}
    return units, np.array([places[name] for name in paced(owners)], np.intp)


def _check_timed(table: Table, untimed: list[int], timed: int, notes: list[str]) -> None:
    """So many missing times are more likely merged cells than mistakes."""
    if untimed and 2 * len(untimed) > timed:
        raise ValueError(
            f"{table.where(untimed[0])}: the time is missing, as it is for "
            f"{counted(len(untimed), 'reading')} of {timed + len(untimed):,}"
        )
    if untimed:
        rows = listed(list(dict.fromkeys(untimed)), table.where)
        notes.append(f"Skipped {counted(len(untimed), 'reading')} with no time: {rows}.")
