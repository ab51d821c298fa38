"""A boundary from a table of times and levels, as people really save it."""

import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise, takewhile

from .. import _limits
from .._boundaries import PiecewiseLinear
from .._checkpoint import checkpoint, paced
from .cells import Exact, Row, has_two_numbers, is_number, scan, to_number, too_many_rows
from .delimited import text_rows
from .disk import FilePath, read_bytes, within_limit
from .text import decode

# Headers only settle what the numbers leave open, so these lists need not be complete.
_TIME_WORDS = "t time times zeit temps tiempo tempo tijd tid czas cas aika время 时间 時間"
_LEVEL_WORDS = (
    "b y level levels boundary barrier height niveau nivel livello niva pegel hohe grenze schranke "
    "seuil frontiere barriere barrera poziom hladina taso seviye szint уровень граница 水平 边界"
)
_TIMES, _LEVELS = set(_TIME_WORDS.split()), set(_LEVEL_WORDS.split())
_MISSING = {"", "na", "nan", "n/a", "#n/a", "null", "none", "-", "inf", "-inf", "?"}


def read_boundary(path: FilePath, *, decimal: str | None = None) -> PiecewiseLinear:
    """Read a piecewise linear boundary from a text table or an .xlsx workbook.

    The separator, the encoding, a header, comments and an index column are all detected. The
    times start at 0 and increase, and the levels do not rise. Anything invalid or ambiguous
    raises a `ValueError` that names the row and the cause.

    Parameters
    ----------
    decimal : {".", ","}, optional
        The decimal mark, for a file in which 1,500 could mean either 1.5 or 1500.
    """
    return parse_boundary(read_bytes(path), decimal=decimal)


def parse_boundary(content: bytes | str, *, decimal: str | None = None) -> PiecewiseLinear:
    """`read_boundary` for the content of a file, or for pasted text.

    Examples
    --------
    >>> parse_boundary("Niveau;Zeit\\n1,5;0\\n0,25;2")
    PiecewiseLinear(times=[0.0, 2.0], levels=[1.5, 0.25])
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if not isinstance(content, bytes | str):
        raise TypeError(f"content must be text or bytes, got {type(content).__name__}")
    rows, delimiter = _read_rows(content)
    header, body = _header_and_body(rows)
    columns, named = _choose_columns(header, body)
    times, levels = _numbers(body, columns, decimal, delimiter)
    # Without names, the times are the column that starts at 0, as the levels never do.
    if not named and times[0] != 0 and levels[0] == 0:
        times, levels = levels, times
    # The rows are let go of by degrees, as even freeing millions of cells takes a while.
    del rows
    numbers = [row.number for row in scan(body.pop() for _ in range(len(body)))]
    _check_rows(numbers[::-1], times, levels)
    return PiecewiseLinear(times, levels)


def _read_rows(content: bytes | str) -> tuple[list[Row], str]:
    """The rows that are neither empty nor comments, and the delimiter; "" for a workbook."""
    if isinstance(content, str):
        return text_rows(within_limit(content))
    if within_limit(content).startswith(b"PK\x03\x04"):
        from .workbook import workbook_rows  # only workbooks need openpyxl and defusedxml

        return workbook_rows(content), ""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a protected workbook; save it as .xlsx or CSV")
    return text_rows(decode(content))


def _header_and_body(rows: list[Row]) -> tuple[Sequence[str], list[Row]]:
    """Titles and a header come before the numbers, and notes may follow them."""
    start = next((i for i, row in enumerate(scan(rows)) if _begins_table(row)), None)
    if start is None:
        raise ValueError("no row holds a time and a level; the table needs two columns of numbers")
    # This is the header that pandas writes for columns without names.
    if rows[start].cells == ("", "0", "1") and rows[start + 1 :] and rows[start + 1].cells[0]:
        start += 1
    elif start and not _has_zero(rows[start]) and any(map(is_number, rows[start - 1].cells)):
        start -= 1  # That was the first knot, with a bad cell.
    stop = len(rows) - sum(1 for _ in takewhile(_is_note, scan(rows[:start:-1])))
    if stop - start > _limits.MAX_KNOTS:
        raise too_many_rows(rows[start + _limits.MAX_KNOTS].number)
    # A row of units may lie between the names and the numbers.
    headers = [row.cells for row in rows[max(start - 2, 0) : start] if len(row.cells) > 1]
    named = [cells for cells in headers if any(map(_role, paced(cells, len)))]
    return (named or headers or [()])[-1], rows[start:stop]


def _begins_table(row: Row) -> bool:
    return has_two_numbers(row) or (len(row.cells) > 1 and _has_zero(row))


def _has_zero(row: Row) -> bool:
    numbers = filter(is_number, row.cells)
    return any(0 in (to_number(cell, "."), to_number(cell, ",")) for cell in numbers)


def _is_note(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return len(filled) == 1 and filled[0][0].isalpha() and filled[0].lower() not in _MISSING


def _role(name: str) -> str:
    """What a header calls a column: "time", "level" or nothing known."""
    plain = unicodedata.normalize("NFKD", re.sub(r"[(\[].*", "", name).casefold())
    words = set(re.findall(r"[^\W\d_]+", re.sub("[\u0300-\u036f]", "", plain)))
    # A garbled code page leaves stray letters, so a single one counts only on its own.
    words = {word for word in words if len(word) > 1 or word == plain.strip()}
    time, level = words & _TIMES, words & _LEVELS
    return "" if bool(time) == bool(level) else "time" if time else "level"


def _choose_columns(header: Sequence[str], body: list[Row]) -> tuple[tuple[int, int], bool]:
    """The two columns that hold the boundary, and whether the header says which is the time."""
    width = len(body[0].cells)
    numeric: set[int] = set()
    for row in scan(body):
        new = [
            c for c, cell in enumerate(row.cells) if cell and c not in numeric and is_number(cell)
        ]
        numeric.update(new)
        if new and new[-1] >= width and body[0].cells[-1]:
            raise ValueError(
                f"row {row.number}: it has {len(row.cells)} cells where row {body[0].number} has "
                f"{width}; if commas are decimal marks, separate the columns with semicolons"
            )
    width = max(len(row.cells) for row in body)
    filled = sorted(numeric)
    unnamed = len(header) == width and not header[0] and filled[0] == 0
    indexed = len(filled) > 2 and (unnamed or _is_index(body, filled[0]))
    if len(header) == width - 1 and (indexed or 0 not in filled):
        header = ["", *header]  # R names no column of row names.
    roles = [_role(name) for name in paced(header, len)] if len(header) >= max(filled) + 1 else []
    if roles.count("time") == roles.count("level") == 1 and len(header) <= width + 1:
        return (roles.index("time"), roles.index("level")), True
    if indexed and not (roles and roles[filled[0]]):
        filled = filled[1:]
    if len(filled) != 2:
        raise ValueError(
            f"row {body[0].number}: the table must have two columns of numbers, and has "
            f"{len(filled)}; give each knot a row, and name the columns 'time' and 'level'"
        )
    return (filled[0], filled[1]), False


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _is_index(body: list[Row], column: int) -> bool:
    """Whether a column counts the rows from 0 or from 1."""
    return any(
        all(_cell(row, column) == str(i) for i, row in enumerate(paced(body), first))
        for first in (0, 1)
    )


def _numbers(
    body: list[Row], columns: tuple[int, int], decimal: str | None, delimiter: str
) -> tuple[list[float], list[float]]:
    """The two columns as numbers, under the one decimal mark that fits every cell."""
    cells = [_cell(row, column) for row in paced(body) for column in columns]
    readings = {
        mark: [float(c) if isinstance(c, Exact) else to_number(c, mark) for c in paced(cells, len)]
        for mark in decimal or ".,"
    }
    fitting = [values for values in readings.values() if None not in values]
    checkpoint()
    if not fitting:
        i = max(values.index(None) for values in readings.values())
        number, cell = body[i // 2].number, cells[i]
        if cell.lower() in _MISSING:
            raise ValueError(f"row {number}: a cell is missing" + f" ({cell!r})" * bool(cell))
        cause = "mixes decimal marks with the rows above" if is_number(cell) else "is not a number"
        raise ValueError(f"row {number}: {cell[:40]!r} {cause}")
    if fitting[0] != fitting[-1] and (delimiter == ";" or any("," in cell for cell in cells)):
        i = next(
            i for i, pair in enumerate(paced(zip(*fitting, strict=True))) if pair[0] != pair[1]
        )
        raise ValueError(
            f"row {body[i // 2].number}: {cells[i]!r} could be {fitting[0][i]:g} or "
            f"{fitting[1][i]:g}; say which decimal mark the table uses"
        )
    values = [value for value in fitting[0] if value is not None]
    return values[::2], values[1::2]


def _check_rows(numbers: list[int], times: list[float], levels: list[float]) -> None:
    """The rules of `PiecewiseLinear`, in terms of the table's rows."""
    for number, time, level in paced(zip(numbers, times, levels, strict=True)):
        if not (0 <= time < math.inf and 0 <= level < math.inf):
            raise ValueError(
                f"row {number}: times and levels must be finite and at least 0, got {time:g} "
                f"and {level:g}"
            )
    if times[0] != 0:
        raise ValueError(f"row {numbers[0]}: the first time must be 0, got {times[0]:g}")
    _limits.START.check(f"row {numbers[0]}: the first level", levels[0])
    knots = paced(zip(numbers, times, levels, strict=True))
    for (above, t0, b0), (number, t1, b1) in pairwise(knots):
        if t1 == t0:
            raise ValueError(f"row {number}: the time {t1!r} repeats that of row {above}")
        if t1 < t0:
            raise ValueError(
                f"row {number}: the time {t1!r} comes before the {t0!r} of row {above}"
            )
        if b1 > b0:
            raise ValueError(f"row {number}: the level rises, from {b0!r} in row {above} to {b1!r}")
        if b0 - b1 > 1e100 * (t1 - t0):
            raise ValueError(f"row {number}: the slope from row {above} is steeper than -1e100")
