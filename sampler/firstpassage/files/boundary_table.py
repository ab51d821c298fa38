"""A boundary from a table of times and levels, as people really save it."""

import logging
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from .._boundaries import PiecewiseLinear
from .._limits import MAX_KNOTS
from .boundary_columns import Choice, choose_columns
from .boundary_text import TOO_MANY_KNOTS
from .column_names import role
from .disk import FilePath, read_bytes
from .knots import checked_knots
from .rising_table import check_rising
from .tables import Column, Kind, Limit, Table, Values, read_table, read_values
from .tables.cells import quoted
from .tables.columns import is_called

LIMIT = Limit(MAX_KNOTS, TOO_MANY_KNOTS)

#: The times' column and the levels', each by its name or its number.
Columns = Sequence[str | int] | None


@dataclass(frozen=True)
class BoundaryTable:
    """A boundary, and how its table was read. ``str`` says that in a sentence or two.

    Attributes
    ----------
    time_column, level_column
        Where each came from, such as "column 2 ('date')".
    time_unit, level_unit
        Such as "mm" or "days since 2024-01-01", or "" if the table gives none.
    changes
        What was done to the numbers, in words.
    notes
        What was assumed, where levels that rise leave room for doubt.
    """

    boundary: PiecewiseLinear
    time_column: str
    level_column: str
    time_unit: str = ""
    level_unit: str = ""
    changes: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        size = self.boundary.times.size
        time, level = (f", in {unit}" * bool(unit) for unit in (self.time_unit, self.level_unit))
        more = {"Changes": self.changes, "Note": self.notes}
        return (
            f"{size:,} knot{'s' * (size != 1)}. Times from {self.time_column}{time}; levels from "
            f"{self.level_column}{level}."
        ) + "".join(f" {title}: {'; '.join(items)}." for title, items in more.items() if items)


def read_boundary(
    path: FilePath,
    *,
    decimal: str | None = None,
    dates: str | None = None,
    columns: Columns = None,
    tidy: bool = False,
    from_first: bool = False,
    non_increasing: bool = False,
) -> PiecewiseLinear:
    """Read a piecewise linear boundary from a text table or an .xlsx workbook.

    The separator, the encoding, a header, units, comments and an index column are all detected.
    The times start at 0, a repeated time is a step, and the levels may rise and fall. Anything
    invalid or ambiguous raises a `ValueError` that names the row and the cause.
    `read_boundary_table` also tells which columns and units were used.

    Parameters
    ----------
    decimal : {".", ","}, optional
        The decimal mark, for a file in which 1,500 could mean either 1.5 or 1500.
    dates : {"dmy", "mdy"}, optional
        The order of day and month, for a file in which 01/02/2024 could be either.
    columns : pair of str or int, optional
        The times' column and the levels', each by its name or by its number from 1.
    tidy : bool
        Sort the knots, extend the first level back to time 0, and mend noise of up to 2% of the
        range. That includes rises, if all are so small. What changed is a warning of the logger
        "firstpassage".
    from_first : bool
        Count time from the earliest row, for a table in calendar years or epoch seconds.
    non_increasing : bool
        Refuse a level that rises, with its row.
    """
    content = read_bytes(path)
    return parse_boundary(
        content,
        decimal=decimal,
        dates=dates,
        columns=columns,
        tidy=tidy,
        from_first=from_first,
        non_increasing=non_increasing,
    )


def parse_boundary(
    content: bytes | str,
    *,
    decimal: str | None = None,
    dates: str | None = None,
    columns: Columns = None,
    tidy: bool = False,
    from_first: bool = False,
    non_increasing: bool = False,
) -> PiecewiseLinear:
    """`read_boundary` for the content of a file, or for pasted text.

    Examples
    --------
    >>> parse_boundary("Niveau;Zeit\\n1,5;0\\n0,25;2")
    PiecewiseLinear(times=[0.0, 2.0], levels=[1.5, 0.25])
    """
    table = parse_boundary_table(
        content,
        decimal=decimal,
        dates=dates,
        columns=columns,
        tidy=tidy,
        from_first=from_first,
        non_increasing=non_increasing,
    )
    if table.notes or (tidy and table.changes):
        logging.getLogger("firstpassage").warning("%s", table)
    return table.boundary


def read_boundary_table(
    path: FilePath,
    *,
    decimal: str | None = None,
    dates: str | None = None,
    columns: Columns = None,
    tidy: bool = False,
    from_first: bool = False,
    non_increasing: bool = False,
) -> BoundaryTable:
    """`read_boundary`, with the columns and units that it used and what it changed."""
    content = read_bytes(path)
    return parse_boundary_table(
        content,
        decimal=decimal,
        dates=dates,
        columns=columns,
        tidy=tidy,
        from_first=from_first,
        non_increasing=non_increasing,
    )


def parse_boundary_table(
    content: bytes | str,
    *,
    decimal: str | None = None,
    dates: str | None = None,
    columns: Columns = None,
    tidy: bool = False,
    from_first: bool = False,
    non_increasing: bool = False,
) -> BoundaryTable:
    """`read_boundary_table` for the content of a file, or for pasted text.

    Examples
    --------
    >>> print(parse_boundary_table("0 h,2 mm\\n8 h,1 mm"))
    2 knots. Times from column 1, in h; levels from column 2, in mm.
    """
    _check_options(decimal, dates, columns)
    names = [name.strip() for name in columns or () if isinstance(name, str)]
    names = [name for name in names if not name.isdecimal()]

    def known(name: str) -> str:
        return next((f"={given}" for given in names if is_called(name, given)), role(name))

    table = read_table(content, known, LIMIT)
    choice = Choice(table.find(columns[0]), table.find(columns[1])) if columns else None
    time, level, interchangeable = choice or choose_columns(table)
    if time == level:
        raise table.undecided("the times and the levels cannot both be", [time])
    times, levels = read_values(table, (time, level), decimal=decimal, dates=dates)
    _check_filled(table, {time: times, level: levels})
    if swapped := interchangeable and _is_backwards(table, time, level, times, levels):
        time, level, times, levels = level, time, levels, times
    if levels.kind is not Kind.NUMBER:
        raise ValueError(
            f"{table.where(0)}: the level {quoted(table.first(level))} is not a number"
        )
    knots = checked_knots(
        times.numbers, levels.numbers, table.where, tidy, from_first, non_increasing
    )
    notes = knots.notes
    if knots.rises and not choice:
        notes += check_rising(table, Choice(time, level, interchangeable), times, levels, swapped)
    table.release()
    return BoundaryTable(
        PiecewiseLinear(knots.times, knots.levels),
        " with ".join(map(table.label, times.joined or [time])),
        table.label(level),
        times.unit,
        levels.unit,
        (f"multiplied by the common factor {table.scale:g}",) * (table.scale != 1) + knots.changes,
        notes,
    )


def _check_options(decimal: object, dates: object, columns: object) -> None:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if dates not in (None, "dmy", "mdy"):
        raise ValueError(f"dates must be 'dmy' or 'mdy', got {dates!r}")
    if columns is not None and not (
        isinstance(columns, tuple | list)
        and len(columns) == 2
        and all(isinstance(column, str | Integral) for column in columns)
    ):
        raise TypeError(
            "columns must be two names or numbers from 1, the times' and the levels', got "
            + reprlib.repr(columns)
        )


def _check_filled(table: Table, columns: dict[Column, Values]) -> None:
    missing = np.argwhere(np.isnan([values.numbers for values in columns.values()]).T)
    for record, which in missing[:1].tolist():
        column = list(columns)[which]
        cell = table.rows[record].cell(column.place)
        shown = f" ({cell!r})" * bool(cell)
        raise ValueError(
            f"{table.where(record)}: a cell is missing{shown} in {table.label(column)}"
        )


def _is_backwards(table: Table, one: Column, other: Column, left: Values, right: Values) -> bool:
    """Whether the second column is the times: dates, or what starts at 0, as levels never do."""
    if Kind.NUMBER is not left.kind or Kind.NUMBER is not right.kind:
        return left.kind is Kind.NUMBER
    a, b = left.numbers, right.numbers
    rising = bool((b[1:] >= b[:-1]).all())
    if a[0] != 0 and b[0] == 0:
        return rising or bool(a.all())
    if a.all() and rising and b[-1] > b[0] and (a[1:] <= a[:-1]).all():
        # Either is the times, of a table that is upside down or starts late.
        raise table.undecided("no time is 0, so the times could be", [one, other])
    return False
