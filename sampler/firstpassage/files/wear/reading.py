"""Readings of wear from a table, as people really save it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files

import numpy as np

from ..disk import read_bytes
from ..tables import Kind, Records, frame_records, read_records, read_values
from ..tables.cells import Row, quoted
from ..tables.columns import is_called
from ..tables.layout import transposed
from . import captions
from .data import Wear
from .direction import is_falling, monotone
from .gather import LIMIT, gather
from .labels import labelled
from .names import role
from .options import Key, Options
from .plan import make_plan
from .series import Series, as_ages, in_order, thinned, with_start

# In a table that lies along its rows.
_MOST_SERIES = 20


def read_wear(
    source: object,
    *,
    unit: Key | None = None,
    time: Key | None = None,
    value: Key | Sequence[Key] | None = None,
    layout: str | None = None,
    resolution: float | None = None,
    skip_backwards: bool = False,
    falling: bool | None = None,
    start: float | None = None,
    every: int = 1,
    from_first: bool = False,
    decimal: str | None = None,
    dates: str | None = None,
) -> Wear:
    """Read measurements of wear. ``print`` the result to see what was taken for what.

    Anything invalid raises a `ValueError` that names the row and the cause. Where an option is
    the way round, that is a `TableError` that names the option.

    Parameters
    ----------
    source
        The path of a text table or an .xlsx workbook, a pandas DataFrame or Series, or a mapping
        of columns.
    unit, time, value : str or int, optional
        Each one's column, by its name or by its number from 1. ``value`` may be a list, to choose
        the units of a wide table.
    layout : {"long", "columns", "rows", "single"}, optional
        A row for each reading, a column for each unit, a row for each unit, or one unit.
    resolution : float, optional
        An increment of 0 counts as under this.
    skip_backwards : bool
        Skip the fewest readings that leave none going backwards. This biases the fit.
    falling : bool, optional
        Whether wear lowers the readings. By default the readings decide.
    start : float, optional
        The reading at time 0 of a new unit, and of each that has none there.
    every : int
        Keep each unit's first reading, every so many after it, and its last. This is the unbiased
        remedy for readings that are noisy or coarse against their spacing.
    from_first : bool
        Count time from each unit's first reading, as is always done for dates.
    decimal : {".", ","}, optional
        The decimal mark, for a file in which 1,500 could mean either 1.5 or 1500.
    dates : {"dmy", "mdy"}, optional
        The order of day and month, for a file in which 01/02/2024 could be either.

    Examples
    --------
    >>> read_wear({"hours": [0, 10, 20], "A": [0, 0.4, 0.9], "B": [0, 0.3, None]})
    <Wear: 5 readings of 2 units>
    """
    options = Options(
        unit,
        time,
        value,
        layout,
        resolution,
        skip_backwards,
        falling,
        start,
        every,
        from_first,
        decimal,
        dates,
    )
    if isinstance(source, str) and "\n" in source:
        raise ValueError(
            "source must be a path, and this is several lines; use parse_wear for text"
        )
    if isinstance(source, str | os.PathLike):
        return _of_table(_records(read_bytes(source), options), options)
    if (table := frame_records(source, LIMIT)) is None:
        raise TypeError(
            "source must be a path, a DataFrame, a Series or a mapping of columns, got "
            f"{type(source).__name__}; use parse_wear for a file's content"
        )
    return _of_table(table, options)


def parse_wear(
    content: bytes | str,
    *,
    unit: Key | None = None,
    time: Key | None = None,
    value: Key | Sequence[Key] | None = None,
    layout: str | None = None,
    resolution: float | None = None,
    skip_backwards: bool = False,
    falling: bool | None = None,
    start: float | None = None,
    every: int = 1,
    from_first: bool = False,
    decimal: str | None = None,
    dates: str | None = None,
) -> Wear:
    """`read_wear` for the content of a file, or for pasted text.

    Examples
    --------
    >>> wear = parse_wear("cell;0 h;250 h\\nA;100%;97,5%\\nB;100%;98%")
    >>> wear.units, wear.value.tolist(), wear.falling, wear.time_unit
    (('A', 'B'), [100.0, 97.5, 100.0, 98.0], True, 'hours')
    """
    options = Options(
        unit,
        time,
        value,
        layout,
        resolution,
        skip_backwards,
        falling,
        start,
        every,
        from_first,
        decimal,
        dates,
    )
    return _of_table(_records(content, options), options)


def example_wear() -> Wear:
    """The percent rise in the current of 15 GaAs lasers at 80 °C, which fail at 10.

    From Meeker and Escobar, *Statistical Methods for Reliability Data* (1998), with the figures
    as in github.com/lucas992x/gammaprocesses (MIT licence).

    Examples
    --------
    >>> example_wear()
    <Wear: 255 readings of 15 units>
    """
    wear = parse_wear(files(__package__).joinpath("gaas_lasers.csv").read_bytes())
    return replace(
        wear,
        value_name="increase in current (%)",
        source="GaAs lasers at 80 °C, which fail at an increase of 10%. From Meeker and Escobar, "
        "Statistical Methods for Reliability Data (1998).",
    )


def _records(content: bytes | str, options: Options) -> Records:
    given = [key.strip() for key in (options.unit, options.time) if isinstance(key, str)]

    def known(name: str) -> str:
        return next((f"={key}" for key in given if is_called(name, key)), role(name))

    table = read_records(content, known, LIMIT, headed=options.layout == "rows")
    return table if options.layout == "rows" else _upright(table)


def _upright(table: Records) -> Records:
    """A table whose rows are called such as "unit", "hours" and "wear" is turned."""
    if not table.header_row or len(table.rows) > _MOST_SERIES:
        return table
    first = table.columns[0]
    roles = [role(name) for name in (first.name, *table.cells(first))]
    if first.kind > Kind.TEXT or "time" not in roles or len(set(roles) - {""}) < 2:
        return table
    names = {column.place: column.name for column in table.columns}
    head = Row(table.header_row, tuple(names.get(place, "") for place in range(max(names) + 1)))
    turned = transposed([head, *table.rows], table.delimiter)
    return replace(table, columns=turned.columns, rows=turned.rows, along_rows=True, left_out=())


def _of_table(table: Records, options: Options) -> Wear:
    notes: list[str] = []
    plan = make_plan(table, options, notes)
    cells, time, value, units, unit = gather(
        *labelled(table, plan, options.values, notes), plan, notes
    )
    times, values = read_values(
        cells, (time, value), decimal=options.decimal, dates=options.dates, fractions=False
    )
    if values.kind is not Kind.NUMBER:
        raise ValueError(
            f"{cells.where(0)}: the reading {quoted(cells.first(value))} is not a number"
        )
    if ", read as" in times.unit:
        notes.append(f"The times are in {times.unit}.")
    if table.scale != 1:
        notes.append(f"The numbers were multiplied by the common factor {table.scale:g}.")
    series = Series(units, cells.where, unit, times.numbers, values.numbers, np.arange(unit.size))
    series = in_order(series, notes)
    series = as_ages(series, times.kind is Kind.DATE, options.from_first, notes)
    falling = options.falling
    if options.start is not None:
        # The readings decide the direction, so that a wrong start is the one to be blamed.
        if falling is None and np.any(series.lasts > series.firsts):
            falling = is_falling(series)
        series = with_start(series, options.start, notes)
    if options.every > 1:
        series = thinned(series, options.every, notes)
    falling = is_falling(series) if falling is None else bool(falling)
    series = monotone(series, falling, options.skip_backwards, notes)
    ties = series.following(series.value[1:] == series.value[:-1])
    time_name, time_unit = captions.time_names(table, plan, times, options.from_first)
    wear = Wear(
        tuple(units),
        series.unit,
        series.time,
        series.value,
        falling,
        options.resolution,
        time_name,
        captions.value_name(table, plan, values),
        time_unit,
        captions.source(table, plan) + captions.dates(times),
        tuple(notes),
        series.where(ties[0]) if ties.size else "",
        options.start,
        options.every,
    )
    cells.release()
    table.release()
    return wear
