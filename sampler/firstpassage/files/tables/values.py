"""The cells of chosen columns as numbers, and the unit that those are in."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from ..._numerics.arrays import Floats
from ..._numerics.checkpoint import checkpoint, paced
from .cells import Exact, quoted
from .clocks import Moment, are_digit_dates, clock_hours, moment_of
from .columns import Column, Table
from .dates import from_digits, to_date, to_hours
from .errors import TableError
from .kinds import MISSING, Kind, is_number, is_zero, kind_of, split_unit, to_number

Value = TypeVar("Value")

_MINUTES = re.compile(r"(?i)(?<![h:])\bmm?:ss?\b|\bmin")


class Values(NamedTuple):
    """A column's numbers, with NaN for each missing cell."""

    numbers: Floats
    #: In words, such as "mm" or "days since 2024-01-01". It is empty if the table gives none.
    unit: str
    kind: Kind
    #: All the columns that they come from, if those are several.
    joined: tuple[Column, ...] = ()


def read_values(
    table: Table,
    columns: Sequence[Column],
    *,
    decimal: str | None,
    dates: str | None,
    fractions: bool = True,
) -> list[Values]:
    """Read some columns, under the one decimal mark that fits them all.

    Dates become days since the earliest, and durations hours. A cell that is neither missing nor
    of its column's kind and unit is refused. With ``fractions``, 80% is 0.8.
    """
    found: dict[Column, Values] = {}
    digits: dict[Column, list[str]] = {}
    units: dict[Column, str] = {}
    for column in columns:
        kinds = (kind for kind in map(kind_of, table.cells(column)) if kind >= Kind.QUANTITY)
        kind = next(kinds, Kind.NUMBER)
        if kind is Kind.NUMBER and are_digit_dates(table, column):
            kind = Kind.DATE
        moment = moment_of(table, column)
        if moment and kind is Kind.NUMBER and column != moment.day:
            moment = None  # Whoever picks such a column by itself means its numbers.
        if moment and any(other != column and other in moment.columns for other in columns):
            moment = None
        if moment:
            found[column] = _moments(table, moment, dates)
        elif kind is Kind.DATE:
            found[column] = _days(_dates(table, column, dates))
        elif kind is Kind.DURATION:
            found[column] = _hours(table, column)
        else:
            digits[column], units[column] = _without_unit(table, column)
    for (column, unit), numbers in zip(
        units.items(), _numbers(table, digits, decimal), strict=True
    ):
        with np.errstate(over="ignore"):  # 1000 is exact, and 0.001 is not.
            numbers = numbers * table.scale if table.scale >= 1 else numbers / (1 / table.scale)
        if unit == "%" and fractions:  # as a spreadsheet holds them
            numbers, unit = numbers / 100, "fractions, so 100% is 1"
        found[column] = Values(numbers, unit or column.unit, Kind.NUMBER)
    return [found[column] for column in columns]


def _without_unit(table: Table, column: Column) -> tuple[list[str], str]:
    """A column's cells without the unit that they share. Only 0 may go without."""
    digits, first, unit = [], None, ""
    for record, cell in enumerate(table.cells(column)):
        number, own = (cell, "") if is_number(cell) else split_unit(cell)
        digits.append(Exact(number) if own and isinstance(cell, Exact) else number)
        if first is not None and own == unit:
            continue
        if own or (is_number(cell) and not is_zero(cell)):
            if first is None:
                first, unit = record, own
            elif _singular(own) != _singular(unit):
                other = quoted(table.rows[first].cell(column.place))
                raise ValueError(
                    f"{table.where(record)}: {quoted(cell)} has another unit than the {other} of "
                    f"{table.where(first)}; write them all in one unit"
                )
            else:
                unit = max(unit, own, key=len)
    return digits, unit


def _singular(unit: str) -> str:
    return unit.lower().removesuffix("s") if len(unit) > 2 else unit


def _numbers(table: Table, digits: dict[Column, list[str]], decimal: str | None) -> list[Floats]:
    width = len(digits)
    cells = [cell for record in paced(zip(*digits.values(), strict=True)) for cell in record]

    @lru_cache(2**12, typed=True)
    def read(cell: str, mark: str) -> float | None:
        number = float(cell) if isinstance(cell, Exact) else to_number(cell, mark)
        return math.nan if number is None and cell.lower() in MISSING else number

    readings = [[read(cell, mark) for cell in paced(cells, len)] for mark in decimal or ".,"]
    fitting = [np.array(values, float) for values in readings if None not in values]
    checkpoint()
    if not fitting:
        i = max(values.index(None) for values in readings)
        cause = "mixes decimal marks with the rows above" if is_number(cells[i]) else ""
        if cause and decimal:
            cause = f"is not a number with the decimal mark {decimal!r}"
        raise ValueError(
            f"{table.where(i // width)}: {quoted(cells[i])} {cause or 'is not a number'}"
        )
    differing = np.flatnonzero((fitting[0] != fitting[-1]) & ~np.isnan(fitting[0]))
    if differing.size and (table.delimiter == ";" or any("," in cell for cell in paced(cells))):
        i = int(differing[0])
        raise TableError(
            f"{table.where(i // width)}: {quoted(cells[i])} could be {fitting[0][i]:g} or "
            f"{fitting[1][i]:g}",
            "decimal",
        )
    return [fitting[0][place::width] for place in range(width)]


def _each(table: Table, column: Column, read: Callable[[str], Value | None]) -> list[Value | None]:
    """Each cell's value, or None if it is missing, up to the first that cannot be read."""
    values = []
    for cell in table.cells(column):
        if (value := read(cell)) is None and cell.lower() not in MISSING:
            break
        values.append(value)
    return values


def _check_whole(table: Table, column: Column, count: int, what: str) -> None:
    if count < len(table.rows):
        cell = quoted(table.rows[count].cell(column.place))
        raise ValueError(
            f"{table.where(count)}: {cell} is not a {what}, as its column's others are"
        )


def _hours(table: Table, column: Column) -> Values:
    hours = _each(table, column, to_hours)
    _check_whole(table, column, len(hours), "duration")
    shapes = {cell.count(":") for cell in table.cells(column)}
    unit = "hours"
    if 2 not in shapes:
        # No spreadsheet shows a fraction of a minute.
        fractions = any("." in cell or "," in cell[-4:] for cell in table.cells(column))
        minutes = fractions or _MINUTES.search(f"{column.name} {column.unit}")
        unit = "minutes, read as m:ss" if minutes else "hours, read as h:mm"
    elif 1 in shapes:
        record = next(i for i, cell in enumerate(table.cells(column)) if cell.count(":") == 1)
        cell = table.rows[record].cell(column.place)
        raise ValueError(
            f"{table.where(record)}: {quoted(cell)} could be h:mm or m:ss; write all as h:mm:ss"
        )
    return Values(np.array(hours, float), unit, Kind.DURATION)


def _moments(table: Table, moment: Moment, order: str | None) -> Values:
    def read(column: Column, cell: Callable[[str], float | None], what: str) -> Floats:
        values = _each(table, column, cell)
        _check_whole(table, column, len(values), what)
        return np.array(values, float)

    def sixtieths(cell: str) -> float | None:
        number = to_number(cell, "," if "," in cell else ".")
        return number if number is not None and 0 <= number <= 60 else None

    hours = read(moment.clock, clock_hours, "time of day")
    for column, count in moment.parts:
        hours += read(column, sixtieths, "number from 0 to 60") / count
    joined = tuple(moment.columns)
    if moment.day.kind is Kind.NUMBER and not are_digit_dates(table, moment.day):
        days = read(moment.day, lambda cell: to_number(cell, "."), "number")
        return Values(days + hours / 24, "days", Kind.DURATION, joined)
    pairs = paced(zip(_dates(table, moment.day, order), hours.tolist(), strict=True))
    try:
        dates = [d + timedelta(hours=h) if d and not math.isnan(h) else None for d, h in pairs]
    except OverflowError:
        raise ValueError(f"{table.label(moment.day)} goes past the year 9999") from None
    return _days(dates)._replace(joined=joined)


def _days(dates: list[datetime | None]) -> Values:
    origin = min(filter(None, dates), default=datetime.min)
    days = [(date - origin) / timedelta(1) if date else math.nan for date in paced(dates)]
    since = origin.date() if origin.time() == time() else origin
    return Values(np.array(days), f"days since {since}", Kind.DATE)


def _dates(table: Table, column: Column, order: str | None) -> list[datetime | None]:
    def read(order: str) -> list[datetime | None]:
        return _each(table, column, lru_cache(2**12)(lambda cell: to_date(cell, order)))

    if are_digit_dates(table, column):
        dates = _each(table, column, from_digits)
        _check_whole(table, column, len(dates), "date")
        return dates
    # A date that begins with its year reads the same either way.
    sure = order or all(cell[:4].isdecimal() for cell in table.cells(column))
    readings = [read(order or "dmy")] if sure else [read("dmy"), read("mdy")]
    _check_whole(table, column, max(map(len, readings)), "date")
    first, *other = (dates for dates in readings if len(dates) == len(table.rows))
    for record, (a, b) in enumerate(paced(zip(first, other[0] if other else first, strict=True))):
        if a != b:
            cell = quoted(table.rows[record].cell(column.place))
            raise TableError(
                f"{table.where(record)}: {cell} could be {a:%Y-%m-%d} or {b:%Y-%m-%d}", "dates"
            )
    return first
