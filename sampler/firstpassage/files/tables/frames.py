"""A table from columns in memory: a pandas DataFrame or Series, or a mapping."""

import sys
from collections.abc import Collection, Mapping, Set, Sized
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..._limits import MAX_FILE_BYTES
from ..._numerics.checkpoint import paced
from .cells import Exact, Limit, Row, clean, plain_signs, quoted, scan
from .columns import Column, column_kinds
from .header import Header
from .layout import named_columns
from .records import Records

#: As many as the largest file holds.
MOST_CELLS = MAX_FILE_BYTES // 2


@dataclass(frozen=True)
class _Frame(Records):
    #: The index comes before the columns, but is numbered after them.
    levels: int = 0

    def label(self, column: Column) -> str:
        if column.place >= self.levels:
            return super().label(column)
        return "the index" + f" ({quoted(column.name)})" * bool(column.name)


def frame_records(source: object, limit: Limit) -> Records | None:
    """The table, with its rows numbered from 1, or None if the source is none of these."""
    # Whoever has a DataFrame has imported pandas.
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(source, pandas.Series):
        source = source.to_frame("" if source.name is None else source.name)
    if pandas and isinstance(source, pandas.DataFrame):
        return _of_frame(source, limit, pandas)
    if not isinstance(source, Mapping):
        return None
    columns = list(source.values())
    if pandas and columns and all(isinstance(column, pandas.Series) for column in columns):
        return _of_frame(pandas.DataFrame(dict(source)), limit, pandas)
    for name, column in paced(source.items()):
        listed = isinstance(column, Sized) and not isinstance(column, str | bytes | Set | Mapping)
        if not listed or getattr(column, "ndim", 1) != 1:
            raise TypeError(f"the column {quoted(str(name))} must be a list or a flat array")
        if len(column) != len(columns[0]):
            raise ValueError(
                f"the columns must be equally long, and {quoted(str(name))} has {len(column):,} "
                f"cells where the first has {len(columns[0]):,}"
            )
    _check_size(len(columns[0]) if columns else 0, len(columns), limit)
    return _table(list(map(_cell, paced(source))), columns)


def _of_frame(frame: Any, limit: Limit, pandas: Any) -> Records:
    _check_size(len(frame), frame.shape[1], limit)
    index, headings = frame.index, frame.columns
    counts = index.name is None and index.equals(pandas.RangeIndex(len(index)))
    levels = [] if counts else [index.get_level_values(i) for i in range(index.nlevels)]
    within = ""
    if headings.nlevels > 1 and len(set(headings.get_level_values(0))) == 1:
        within, headings = _cell(headings[0][0]), headings.droplevel(0)
    names = [
        " ".join(filter(None, map(_cell, name))) if isinstance(name, tuple) else _cell(name)
        for name in paced([*(level.name for level in levels), *headings])
    ]
    # Objects keep each column's own type, and no Series is made for each of many columns.
    columns = [*levels, *frame.astype(object).to_numpy().T]
    return _table(names, columns, len(levels), _cell(headings.name), within)


def _check_size(rows: int, columns: int, limit: Limit) -> None:
    if not rows or not columns:
        raise ValueError("the table is empty")
    if rows > limit.with_spare:
        raise limit.passed_at(limit.rows + 1)
    if rows * columns > MOST_CELLS or columns > limit.with_spare:
        raise ValueError(
            f"the table has {rows:,} rows of {columns:,} cells, and {MOST_CELLS:,} cells in "
            f"{limit.rows:,} columns are allowed; pass only the columns that are needed"
        )


def _table(
    names: list[str], columns: list[Any], levels: int = 0, across: str = "", within: str = ""
) -> Records:
    cells = [_cells(column) for column in paced(columns, lambda _: 40)]
    every = (Row(*pair) for pair in enumerate(zip(*cells, strict=True), 1))
    rows = [row for row in scan(every) if any(row.cells)]
    if not rows:
        raise ValueError("the table is empty")
    found = named_columns(
        Header(tuple(names)), column_kinds(rows), lambda place: (place - levels) % len(names) + 1
    )
    return _Frame(found, rows, False, "", across=across, within=within, levels=levels)


def _cells(column: Collection[object]) -> list[str]:
    return list(map(_cell, paced(column, lambda _: 16) if len(column) > 100 else column))


def _cell(item: object) -> str:
    """What a workbook would show, but a number with every digit."""
    if isinstance(item, str):
        return clean(plain_signs(str(item)))
    if isinstance(item, float):
        return Exact(float.__repr__(item)) if item == item else ""
    if isinstance(item, np.datetime64 | np.timedelta64):
        item = item.astype(f"{item.dtype.kind}8[us]").item()
    if item is None or type(item).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if isinstance(item, bool | np.bool_):
        return str(item)
    if isinstance(item, Integral):
        return Exact(item) if abs(int(item)) < 10**300 else "too large a number"
    if isinstance(item, Real | Decimal):
        return _cell(float(item))
    if isinstance(item, timedelta):
        seconds, micro = divmod(abs(item) // timedelta(microseconds=1), 10**6)
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return "-" * (item < timedelta()) + clock + f".{micro:06}" * bool(micro)
    item = getattr(item, "start_time", item)  # of a pandas Period
    return str(item).removesuffix(" 00:00:00") if isinstance(item, date) else clean(str(item))
