"""The readings of a table of any layout, as one list in the table's order."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._limits import MAX_READINGS
from ..._numerics.arrays import Indices
from ..._numerics.checkpoint import paced
from ..tables import Column, Kind, Limit, Records, Table, TableError
from ..tables.cells import Row, is_marked, quoted, scan
from ..tables.kinds import MISSING, kind_of
from .names import is_summary
from .options import Key
from .plan import Plan
from .survey import filled_down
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
    """Records that are single cells of a wider table, and say which."""

    numbers: Sequence[int] = ()

    def where(self, record: int) -> str:
        number = self.numbers[record] if self.numbers else 0
        across = f", {'row' if self.along_rows else 'column'} {number}" * bool(number)
        return super().where(record) + across


def gather(table: Records, plan: Plan, chosen: Sequence[Key], notes: list[str]) -> Gathered:
    """List the readings that are there, and note what is left out."""
    table = replace(table, rows=_without_others(table, plan, notes))
    if plan.layout == "rows":
        table = replace(table, rows=_unit_rows(table, plan.unit, chosen, notes))
        names = _row_names(table, plan.unit)
    elif plan.unit:
        names = _long_names(table, plan.unit, plan.values[0], notes)
    else:
        names = _column_names(table, plan)
    units = {name: i for i, name in enumerate(dict.fromkeys(filter(None, paced(names))))}
    times = sorted(plan.times)
    slots = {column.place: slot for slot, column in enumerate(paced(plan.values))}
    rows: list[Row] = []
    numbers: list[int] = []
    owners: list[int] = []
    untimed: list[int] = []
    only = plan.values[0].place if len(slots) == 1 else None
    for record, row in enumerate(scan(table.rows)):
        moment = tuple(row.cell(column.place) for column in times)
        timed = not any(cell.lower() in MISSING for cell in moment)
        # A row's own cells, since the rows times the columns may be far more.
        cells = enumerate(row.cells) if only is None else [(only, row.cell(only))]
        for place, cell in paced(cells) if len(row.cells) > 500 else cells:
            if not cell or (slot := slots.get(place)) is None or cell.lower() in MISSING:
                continue
            if not timed:
                untimed.append(record)
                continue
            if len(rows) == LIMIT.rows:
                raise LIMIT.passed_at(row.number)
            rows.append(Row(row.number, (cell, *(moment or [plan.headings[slot][1]]))))
            numbers.append(plan.values[slot].number)
            owners.append(units[names[record if plan.layout in ("long", "rows") else slot]])
    _check_timed(table, untimed, len(rows), notes)
    if not rows:
        raise ValueError(f"there is no reading in {listed(plan.values, table.label)}")
    if missing := len(table.rows) * len(slots) - len(rows) - len(untimed):
        notes.append(f"Skipped {counted(missing, 'missing reading')}.")
    present, unit = np.unique(owners, return_inverse=True)
    kept = [
        name
        for name, has in zip(units, np.isin(np.arange(len(units)), present), strict=True)
        if has
    ]
    if len(kept) < len(units):
        empty = sorted(units.keys() - set(kept), key=units.__getitem__)
        notes.append(f"Left out, with no readings: {listed(empty, quoted)}.")
    value = plan.values[0]._replace(place=0, name="", kind=Kind.NUMBER)
    moved = {column: column._replace(place=place) for place, column in enumerate(times, 1)}
    time = moved[plan.times[0]] if times else Column(1, 0, "", "", Kind.NUMBER)
    columns = [value, *(moved.values() or [time])]
    wide = numbers if only is None else ()
    cells_table = _Cells(columns, rows, table.along_rows, table.delimiter, table.scale, wide)
    return Gathered(cells_table, time, value, kept, unit)


def _described(table: Table) -> Callable[[Row], str]:
    word = "column" if table.along_rows else "row"
    return lambda row: f"{word} {row.number} ({quoted(next(filter(None, row.cells)))})"


def _without_others(table: Records, plan: Plan, notes: list[str]) -> list[Row]:
    """The rows but for comments, and for summaries under a column of times."""
    first = table.columns[0]
    marked = [row for row in paced(table.rows) if row.cell(first.place) and is_marked(row)]
    others = list(table.left_out)
    if table.delimiter == "" and not table.header_row:
        marked = []  # Columns in memory have no comments.
    elif len(marked) < len(table.rows) and first != plan.unit:
        others += marked
    elif 0 < len(marked) < len(table.rows):
        notes.append(
            f"Read as readings of units, not as comments: {listed(marked, _described(table))}."
        )
    summary = lru_cache(2**12)(lambda cell: kind_of(cell) is Kind.TEXT and is_summary(cell))
    for time in plan.times[:1]:
        others += [row for row in paced(table.rows, lambda _: 20) if summary(row.cell(time.place))]
    if others:
        notes.append(
            f"Left out, as comments or summaries: {listed(sorted(others), _described(table))}."
        )
    numbers = {row.number for row in paced(others)}
    return [row for row in paced(table.rows) if row.number not in numbers]


def _unit_rows(
    table: Table, unit: Column | None, chosen: Sequence[Key], notes: list[str]
) -> list[Row]:
    """The rows that were asked for, by name or by number, or else all that are no summaries."""
    labels = _row_names(table, unit, blanks=True)
    if not chosen:
        summaries = [
            row
            for row, label in paced(zip(table.rows, labels, strict=True), lambda _: 100)
            if is_summary(label)
        ]
        if summaries and len(summaries) < len(labels):
            notes.append(f"Left out, as no units: {listed(summaries, _described(table))}.")
            numbers = {row.number for row in summaries}
            return [row for row in paced(table.rows) if row.number not in numbers]
        return table.rows
    by_number = {row.number: label for row, label in paced(zip(table.rows, labels, strict=True))}
    known, wanted = set(labels), set()
    for key in paced(chosen):
        by_place = by_number.get(int(key)) if str(key).isdecimal() else None
        name = key.strip() if isinstance(key, str) and key.strip() in known else by_place
        if (name := name or str(key)) not in known:
            choices = [(n, f"row {n} ({quoted(by_number[n])})") for n in list(by_number)[:100]]
            cause = f"the table has no unit {quoted(name)}, only {listed(labels, quoted)}"
            raise TableError(cause, "value", choices)
        wanted.add(name)
    rows = [row for row, label in paced(zip(table.rows, labels, strict=True)) if label in wanted]
    notes.append(f"The chosen units are in {listed(rows, _described(table))}.")
    return rows


def _row_names(table: Table, unit: Column | None, blanks: bool = False) -> list[str]:
    if unit is None:
        return [table.where(record) for record in paced(range(len(table.rows)))]
    names = list(map(str, table.cells(unit)))
    if "" in names and not blanks:
        raise ValueError(
            f"{table.where(names.index(''))}: the unit is missing in {table.label(unit)}"
        )
    return names


def _column_names(table: Table, plan: Plan) -> list[str]:
    """Two columns are two units, even under one name."""
    seen = Counter(column.name for column in paced(plan.values))
    return [
        str(column.name) if column.name and seen[column.name] == 1 else table.label(column)
        for column in paced(plan.values)
    ]


def _long_names(table: Table, unit: Column, value: Column, notes: list[str]) -> list[str]:
    """Each row's unit. Merged cells give it only in the first row of its block."""
    names = list(map(str, table.cells(unit)))
    pairs = enumerate(paced(zip(names, table.cells(value), strict=True)))
    blank = [i for i, (name, cell) in pairs if not name and cell.lower() not in MISSING]
    if blank:
        merged = not any(a and a == b for a, b in paced(pairwise(names)))
        if not merged or not any(names[: blank[0]]):
            raise ValueError(f"{table.where(blank[0])}: the unit is missing in {table.label(unit)}")
        names = filled_down(names)
        notes.append(
            f"The unit is blank in {counted(len(blank), 'row')}, from {table.where(blank[0])}, "
            "and was taken from the row above."
        )
    if summaries := [
        name for name in paced(dict.fromkeys(names), lambda _: 100) if is_summary(name)
    ]:
        notes.append(f"Taken for units, though named like summaries: {listed(summaries, quoted)}.")
    return names


def _check_timed(table: Table, untimed: list[int], timed: int, notes: list[str]) -> None:
    if len(untimed) >= max(timed, 1):
        raise ValueError(
            f"{table.where(untimed[0])}: the time is missing, as it is for "
            f"{counted(len(untimed), 'reading')} in all"
        )
    if untimed:
        rows = listed(list(dict.fromkeys(untimed)), table.where)
        notes.append(f"Skipped {counted(len(untimed), 'reading')} with no time: {rows}.")
