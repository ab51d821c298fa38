"""Which rows hold readings of units, and what those units are called."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from ..._numerics.checkpoint import paced
from ..tables import Column, Records, TableError
from ..tables.cells import Row, is_marked, quoted
from ..tables.kinds import MISSING
from .names import goes_with_summaries, is_summary, is_surely_summary, name_of
from .options import Key
from .plan import Plan
from .survey import filled_down
from .wording import counted, listed

_MOST_CHOICES = 100


def labelled(
    table: Records, plan: Plan, chosen: Sequence[Key], notes: list[str]
) -> tuple[Records, list[str]]:
    """The table with only the units' rows, and the unit of each row, or else of each column."""
    others = [*table.left_out, *_comments(table, plan, notes)]
    if plan.times:
        others += _rows_of(table, plan.times[0], _summaries(table, plan.times[0]))
    table = _without(table, others)
    if plan.layout == "rows" and chosen:
        table = _chosen(table, plan.unit, chosen, notes)
    elif plan.unit:
        summaries = _summary_rows(table, plan.unit, plan.layout == "long", notes)
        table, others = _without(table, summaries), others + summaries
    if others:
        notes.append(f"Left out, as no readings of a unit: {_listed(table, sorted(others))}.")
    if plan.layout == "rows":
        names = _row_names(table, plan.unit)
        if plan.unit and "" in names:
            raise _no_unit(table, plan.unit, names.index(""))
        return table, names
    if plan.unit:
        return table, _long_names(table, plan.unit, plan.values[0], notes)
    return table, _column_names(table, plan.values)


def _listed(table: Records, rows: Sequence[Row], unit: Column | None = None) -> str:
    def label(row: Row) -> str:
        cell = row.cell(unit.place) if unit else next(filter(None, row.cells))
        return f"{'column' if table.along_rows else 'row'} {row.number} ({quoted(cell)})"

    return listed(rows, label)


def _without(table: Records, rows: Sequence[Row]) -> Records:
    numbers = {row.number for row in paced(rows)}
    if not numbers:
        return table
    return replace(table, rows=[row for row in paced(table.rows) if row.number not in numbers])


def _rows_of(table: Records, column: Column, cells: Collection[str]) -> list[Row]:
    return [row for row in paced(table.rows) if row.cell(column.place) in cells] if cells else []


def _comments(table: Records, plan: Plan, notes: list[str]) -> list[Row]:
    """The rows that begin with a comment's mark, unless that is part of a unit's name."""
    if not table.may_have_comments:
        return []
    marked = [row for row in paced(table.rows, lambda _: 8) if is_marked(row)]
    if len(marked) in (0, len(table.rows)):
        return []
    if table.columns[0] != plan.unit:
        return marked
    notes.append(f"Read as readings of units, not as comments: {_listed(table, marked)}.")
    return []


def _summaries(table: Records, column: Column) -> set[str]:
    cells = (cell for cell in set(table.cells(column)) if not cell[-1:].isdecimal())
    return set(filter(is_summary, paced(cells, lambda _: 40)))


def _summary_rows(table: Records, unit: Column, long: bool, notes: list[str]) -> list[Row]:
    """The rows of a mean, a total or a limit. In a long table "SE" alone may be a unit."""
    names = _summaries(table, unit)
    if names and not long:
        names |= set(filter(goes_with_summaries, table.cells(unit)))
    rows = _rows_of(table, unit, names)
    if long and len(rows) > len(names) and not any(map(is_surely_summary, names)):
        notes.append(
            f"Taken for units, though named like summaries: {listed(sorted(names), quoted)}."
        )
        return []
    if long and rows:  # Under merged cells, the blank ones that follow belong to it.
        labels = paced(zip(table.rows, filled_down(list(table.cells(unit))), strict=True))
        rows = [row for row, label in labels if label in names]
    return rows if len(rows) < len(table.rows) else []


def _chosen(table: Records, unit: Column | None, keys: Sequence[Key], notes: list[str]) -> Records:
    """The rows that were asked for, by name or by number."""
    labels = _row_names(table, unit)
    by_number = {row.number: label for row, label in paced(zip(table.rows, labels, strict=True))}
    known, wanted = set(labels), set()
    for key in paced(keys):
        name = str(key).strip()
        if not (isinstance(key, str) and name in known) and name.isdecimal() and len(name) < 10:
            name = by_number.get(int(name), name)
        if name not in known:
            numbers = list(by_number)[:_MOST_CHOICES]
            raise TableError(
                f"the table has no unit {quoted(name)}, only {listed(labels, quoted)}",
                "value",
                [(number, f"row {number} ({quoted(by_number[number])})") for number in numbers],
            )
        wanted.add(name)
    rows = [row for row in paced(table.rows) if by_number[row.number] in wanted]
    notes.append(f"The chosen units are in {_listed(table, rows, unit)}.")
    return replace(table, rows=rows)


def _row_names(table: Records, unit: Column | None) -> list[str]:
    if unit is None:
        return [table.where(record) for record in paced(range(len(table.rows)))]
    return list(map(str, table.cells(unit)))


def _column_names(table: Records, columns: Sequence[Column]) -> list[str]:
    """Two columns are two units, even under one name. A lone "wear" is no unit's name."""
    if len(columns) == 1 and (not columns[0].name or name_of(columns[0].name).role):
        return ["1"]
    seen = Counter(column.name for column in paced(columns))
    return [str(c.name) if c.name and seen[c.name] == 1 else table.label(c) for c in paced(columns)]


def _long_names(table: Records, unit: Column, value: Column, notes: list[str]) -> list[str]:
    """Each row's unit. Merged cells give it only in the first row of its block."""
    names = _row_names(table, unit)
    if "" not in names:
        return names
    pairs = enumerate(zip(names, table.cells(value), strict=True))
    if not (blank := [i for i, (name, cell) in pairs if not name and cell.lower() not in MISSING]):
        return names
    if any(a and a == b for a, b in paced(pairwise(names))) or not any(names[: blank[0]]):
        raise _no_unit(table, unit, blank[0])
    notes.append(
        f"The unit is blank in {counted(len(blank), 'row')}, from {table.where(blank[0])}, and was "
        "taken from the row above."
    )
    return filled_down(names)


def _no_unit(table: Records, unit: Column, record: int) -> ValueError:
    return ValueError(f"{table.where(record)}: the unit is missing in {table.label(unit)}")
