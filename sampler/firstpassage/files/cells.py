"""Splitting a text file or a workbook into rows of cells, and reading numbers from them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from .._checkpoint import checkpoint
from .._limits import MAX_KNOTS
from .disk import decode

# In order of preference. A space stands for any run of white space.
_DELIMITERS = ("\t", ";", ",", "|", " ")
# A spreadsheet's #N/A or #DIV/0! is a bad cell, and no comment.
_COMMENT = re.compile(r"""\s*["']?(#(?!N/[AVD]|NV\b|[A-Z/0¡]+[!?]|#+[,;\t]\d)|//|%|```)""")
_TRAILING_COMMENT = re.compile(r"(?<=[\d.])\s+(#|//).*")
_SIGNS = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+)(?:\{mark}\d*)?|\{mark}\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_MOST_ROWS = MAX_KNOTS + 1000
_MOST_COLUMNS = 50
_MOST_UNPACKED = 60_000_000

Item = TypeVar("Item", bound=tuple[int, Any])


class Row(NamedTuple):
    """The cells of one row, and its number as an editor or a spreadsheet shows it."""

    number: int
    cells: list[str]


def to_number(cell: str, mark: str) -> float | None:
    """The value of a cell under one decimal mark, or None if it is not a number then."""
    if not _NUMBER[mark].fullmatch(cell):
        return None
    return float(re.sub(r"[, ']" if mark == "." else r"[. ']", "", cell).replace(",", "."))


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def read_rows(data: bytes | str) -> tuple[list[Row], str]:
    """The rows that are neither empty nor comments, and the delimiter; "" for a workbook."""
    if isinstance(data, bytes):
        if data.startswith(b"PK\x03\x04"):
            return _workbook_rows(data), ""
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError("this is an old .xls or a protected workbook; save it as .xlsx or CSV")
        data = decode(data)
    if "\0" in data:
        raise ValueError("the file must be a text table or an .xlsx workbook, and is neither")
    lines = (
        (number, _TRAILING_COMMENT.sub("", line[:10_000]))
        for number, line in enumerate(io.StringIO(data.translate(_SIGNS), newline=None), start=1)
        if not line.isspace() and not _COMMENT.match(line)
    )
    kept = _at_most(lines)

    def score(delimiter: str) -> int:
        rows = _split(kept[:300], delimiter)
        return sum(sum(map(is_number, row.cells)) >= 2 for row in rows)

    delimiter = max(_DELIMITERS, key=lambda d: (score(d), any(d in line for _, line in kept[:300])))
    return [row for row in _split(kept, delimiter) if any(row.cells)], delimiter


def _split(lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    for number, line in lines:
        if number % 4096 == 0:
            checkpoint()
        if delimiter == " ":
            line = " ".join(line.split())
        if '"' in line:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        else:
            cells = line.split(delimiter)
        yield Row(number, [_clean(cell) for cell in cells])


def _clean(cell: str) -> str:
    return cell.strip().strip("'\u200b").strip()


def _at_most(rows: Iterable[Item]) -> list[Item]:
    kept = list(islice(rows, _MOST_ROWS + 1))
    if len(kept) > _MOST_ROWS:
        raise ValueError(
            f"row {kept[-1][0]}: a boundary has at most {MAX_KNOTS:,} knots, and the table goes on"
        )
    return kept


def _workbook_rows(data: bytes) -> list[Row]:
    """The rows of the one visible sheet that holds a table."""
    try:
        excess = _workbook_excess(data)
        tables = {} if excess else _sheets(data)
    except CancelledError:
        raise
    except Exception as error:  # A damaged workbook raises from zipfile, XML parsers and openpyxl.
        raise ValueError(f"the file is not a readable .xlsx workbook: {error}") from None
    if excess:
        raise ValueError(excess)
    numeric = [
        title
        for title, rows in tables.items()
        if any(sum(map(is_number, row.cells)) >= 2 for row in rows)
    ]
    if len(numeric) > 1:
        raise ValueError(f"several sheets hold a table ({numeric}); keep only the boundary's")
    return _at_most(tables[numeric[0]] if numeric else next(iter(tables.values()), []))


def _workbook_excess(data: bytes) -> str:
    """The limit that a workbook is over, if any, found without the seconds that parsing takes."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
            return f"the workbook must unpack to at most {_MOST_UNPACKED // 10**6} MB"
        for name in archive.namelist():
            xml = archive.read(name) if "worksheets/" in name else b""
            if min(xml.count(b"</row>"), xml.count(b"<v>") // 2) > _MOST_ROWS:
                return f"a boundary has at most {MAX_KNOTS:,} knots, and a sheet has more rows"
    return ""


def _sheets(data: bytes) -> dict[str, list[Row]]:
    import openpyxl  # slow to import

    tables = {}
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()
                values = sheet.iter_rows(max_col=_MOST_COLUMNS, values_only=True)
                tables[sheet.title] = list(islice(_sheet_rows(values), _MOST_ROWS + 1))
    return tables


def _sheet_rows(values: Iterable[tuple[object, ...]]) -> Iterator[Row]:
    for number, row in enumerate(islice(values, 2**20), start=1):
        if number % 1024 == 0:
            checkpoint()
        cells = [_sheet_cell(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not _COMMENT.match(next(filter(None, cells))):
            yield Row(number, cells)


def _sheet_cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(repr(value))
    return "" if value is None else _clean(str(value).translate(_SIGNS))


class Exact(str):
    """A cell that a workbook stores as a number, so that no decimal mark is in doubt."""
