"""Moments that are spread over columns: a date or a day's number, and the hour of that day."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._numerics.checkpoint import paced
from .columns import Column, Table, split_name
from .dates import from_digits, to_date, to_hours
from .kinds import MISSING, Kind, is_number, to_number

_DATE = re.compile(r"(?i)(?<![a-z])(date|datum|fecha|datetime)(?![a-z])")
_DAY = re.compile(r"days?|(day|tag) ?(no|nr|number)|day of year|doy|tage?|jours?|d[ií]as?")
_WEEKDAY = re.compile(r"week ?day|day of week|wochentag")
_HOUR = re.compile(r"hour( of day)?|hr|hh|stunde|heure|hora|uur")
_CLOCK = re.compile(rf"time( of day)?|clock|(uhr)?zeit|uhr|tijd|tid|hh ?mm|hr ?mn|{_HOUR.pattern}")
_LONGER = re.compile(r"month|year|week|monat|jahr|woche|mois|année|mes|año")
_HOURS = re.compile(r"hours|hrs|stunden|heures|horas")
_PARTS = {60: re.compile(r"min(ute)?"), 3600: re.compile(r"sec(ond)?|sekunde")}
_HHMM = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d)?")
# In days, each with how far a count of it may be from the dates.
_SPANS = ((1 / 86400, 1), (1 / 1440, 1), (1 / 24, 1), (1, 1), (7, 4), (30.44, 4), (365.25, 20))


class Moment(NamedTuple):
    """The columns that give a moment together."""

    day: Column
    clock: Column
    #: Columns of minutes and seconds, each with how many of it make an hour.
    parts: tuple[tuple[Column, int], ...] = ()

    @property
    def columns(self) -> list[Column]:
        """All of them."""
        return [self.day, self.clock, *(column for column, _ in self.parts)]


def are_digit_dates(table: Table, column: Column) -> bool:
    """Whether a column is called a date, and has 20240131 or a spreadsheet's count of days."""
    return bool(_DATE.search(column.name) and from_digits(table.first(column)))


def clock_hours(cell: str) -> float | None:
    """The hour of the day in 6:30, 0630 or 6.5."""
    if ":" in cell:
        return to_hours(cell)
    if match := _HHMM.fullmatch(cell):
        return int(match[1]) + int(match[2]) / 60 + int(match[3] or 0) / 3600
    return to_number(cell, "," if "," in cell else ".")


def moment_of(table: Table, column: Column) -> Moment | None:
    """The moment that a column is the day or the hour of, if it surely is."""
    if _is_day(table, column):
        clocks = [c for c in _columns(table) if _may_be_clock(table, c, column)]
        day, clock = column, _nearest(clocks, column.place + 1)
    else:
        days = [c for c in _columns(table) if _is_day(table, c)]
        dates = [c for c in days if not _DAY.fullmatch(_name(c)) or c.kind is Kind.DATE]
        found = _nearest(dates or days, column.place - 1, column.place + 1)
        if found is None or not _may_be_clock(table, column, found):
            return None
        day, clock = found, column
    if clock is None or not _are_whole_days(table, day) or not _are_hours(table, clock):
        return None
    # Hours of a single day need no date, unless it is written with them.
    beside = abs(day.place - clock.place) == 1 and clock.kind is Kind.DURATION
    if column == clock and not (beside and day.kind is Kind.DATE) and not _varies(table, day):
        return None
    parts = {
        count: c
        for c in _columns(table)
        for count, name in _PARTS.items()
        if c.kind is Kind.NUMBER and _HOUR.fullmatch(_name(clock)) and name.fullmatch(_name(c))
    }
    return Moment(day, clock, tuple((c, count) for count, c in parts.items()))


def days_left_out(table: Table, column: Column) -> Column | None:
    """The days that a column may be the hours of, unless it counts the time that they span."""
    name = _name(column)
    if not (column.kind is Kind.DURATION or _CLOCK.fullmatch(name) or _HOURS.fullmatch(name)):
        return None
    days = (c for c in _columns(table) if c.kind is Kind.DATE or _is_called_day(c))
    day = next((c for c in days if c != column and _ends_differ(table, c)), None)
    if day is None or ":" in table.first(day).replace("00:00:00", ""):
        return None
    if column.kind is Kind.DURATION and _name(column) in ("elapsed", "duration"):
        return None
    values = [
        to_hours(c) if ":" in c else to_number(c, ".,"["," in c]) for c in table.cells(column)
    ]
    numbers = [value for value in paced(values) if value is not None]
    if not numbers or min(numbers) < 0:
        return None
    hhmm = column.kind is Kind.NUMBER and not column.unit and not _HOURS.fullmatch(name)
    if max(numbers) > 24 and not (hhmm and all(n <= 2400 and n % 100 < 60 for n in paced(numbers))):
        return None
    if column.unit and column.kind is not Kind.DURATION and not column.unit.startswith("h"):
        return None
    counted = abs(numbers[-1] - numbers[0])
    units = _SPANS[2:3] if column.kind is Kind.DURATION else _SPANS
    # Less than a day's worth fits any two dates that follow each other, and so shows nothing.
    telling = [(u, off) for u, off in units if counted * u >= 1]
    fits = (abs(counted * u - span) < off for span in _spans(table, day) for u, off in telling)
    return None if any(fits) else day


def _columns(table: Table) -> Iterator[Column]:
    return paced(table.columns, lambda column: 40 + len(column.name))


def _name(column: Column) -> str:
    name = " ".join(re.findall(r"[^\W_]+", split_name(column.name)[0].casefold()))
    return re.sub(r"^local | (utc|gmt|local)$", "", name)


def _nearest(columns: list[Column], *places: int) -> Column | None:
    """The column at the first of these places that has one, or else the only column."""
    beside = (c for place in places for c in columns if c.place == place)
    return next(beside, columns[0] if len(columns) == 1 else None)


def _is_day(table: Table, column: Column) -> bool:
    if column.kind is not Kind.NUMBER:
        return column.kind is Kind.DATE
    return bool(_DAY.fullmatch(_name(column))) or are_digit_dates(table, column)


def _is_called_day(column: Column) -> bool:
    name = _name(column)
    return bool(_DAY.fullmatch(name) or _WEEKDAY.fullmatch(name) or _DATE.search(name))


def _may_be_clock(table: Table, column: Column, day: Column) -> bool:
    name = _name(column)
    called = not name or bool(_CLOCK.fullmatch(name))
    if column.kind is Kind.DURATION:
        return called or (day.kind is Kind.DATE and abs(column.place - day.place) == 1)
    if column.kind is not Kind.NUMBER:
        return False
    return bool(_HOUR.fullmatch(name) or (called and _HHMM.fullmatch(table.first(column))))


def _are_whole_days(table: Table, day: Column) -> bool:
    if day.kind is Kind.DATE:
        return not any(":" in cell and "00:00:00" not in cell for cell in table.cells(day))
    # A day of the month is no count of days, once the month changes.
    if _DAY.fullmatch(_name(day)) and any(
        _LONGER.fullmatch(_name(c)) and _ends_differ(table, c) for c in _columns(table)
    ):
        return False
    return all(cell.isdecimal() or not is_number(cell) for cell in table.cells(day))


def _are_hours(table: Table, clock: Column) -> bool:
    if clock.kind is Kind.NUMBER and _HHMM.fullmatch(table.first(clock)):
        cells = [cell for cell in table.cells(clock) if cell.lower() not in MISSING]
        # Only a leading zero tells 1200 from a count.
        padded = any(cell[0] == "0" for cell in paced(cells))
        return padded and all(map(_HHMM.fullmatch, paced(cells)))
    return all(
        0 <= (clock_hours(cell) or 0) < 24 and not _HHMM.fullmatch(cell)
        for cell in table.cells(clock)
    )


def _varies(table: Table, column: Column) -> bool:
    first = table.first(column)
    return any(cell != first for cell in table.cells(column))


def _ends_differ(table: Table, column: Column) -> bool:
    return table.rows[-1].cell(column.place) not in ("", table.first(column))


def _spans(table: Table, day: Column) -> Iterator[float]:
    """The days from the first record to the last, under each way to read them."""
    ends = table.first(day), table.rows[-1].cell(day.place)
    for order in ("dmy", "mdy"):
        first, last = (to_date(cell, order) or from_digits(cell) for cell in ends)
        if first and last:
            yield abs((last - first).days)
    start, end = (to_number(cell, ".,"["," in cell]) for cell in ends)
    if start is not None and end is not None:
        yield abs(end - start)
