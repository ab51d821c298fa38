"""Reading events as CSV, also as a spreadsheet saves that again, a block of rows at a time."""

import csv
import math
import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from .._events import FIELDS, FLAGS
from .._limits import MAX_FILE_BYTES, check_bytes
from .._numerics.checkpoint import BATCH, batches, checkpoint, paced
from .event_columns import ADVICE, Columns, check_width
from .tables.cells import clean, plain_signs, quoted
from .tables.kinds import MISSING
from .text import PADDING, Line, check_length, decode_blocks, filled_lines, line_weight, whole_rows

_DELIMITERS = ",;\t|"
_MOST_TITLES = 20
_RECORD = re.compile(r"""[\s"',;|]*+#\s?\{""")
# No sheet is wide enough for a longer record.
_LONGEST_RESAVED = 500_000
_WORDS = dict.fromkeys(["true", "wahr", "vrai", "verdadero", "vero", "waar"], 1.0)
_WORDS |= dict.fromkeys(["false", "falsch", "faux", "falso", "onwaar"], 0.0)
# A spreadsheet takes -inf for a formula, and saves that formula or its error.
_LOST_INFINITY = re.compile(r"(?i)=-inf|-?∞|#.*|err:\d+")


class _Layout(NamedTuple):
    delimiter: str
    names: list[str]
    #: Whether each row went into one cell, as when a spreadsheet expects another delimiter.
    wrapped: bool

    def cells(self, line: str) -> list[str]:
        if self.wrapped:
            line = line.strip(";\t ").strip('"')
        if '"' not in line:
            return line.split(self.delimiter)
        return next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))


def load_csv(path: Path) -> tuple[str, Columns]:
    """The JSON record and the columns of a CSV file."""
    # A float takes about half the room of its digits.
    check_bytes("it", path.stat().st_size // 2, ADVICE)
    with path.open("rb") as file:
        blocks = decode_blocks(_blocks(file), errors="replace")
        lines = filled_lines(blocks, MAX_FILE_BYTES)
        record = next((line for _, line in islice(lines, _MOST_TITLES) if _RECORD.match(line)), "")
        if not 0 < len(record) <= MAX_FILE_BYTES:
            raise ValueError(
                "its first line must be the comment that records the scenario; read a file without "
                "that with pandas"
            )
        layout = _find_layout(lines)
        columns = [array("d") for _ in layout.names]
        for batch in batches(whole_rows(lines), line_weight):
            for column, values in zip(columns, _numbers(batch, layout).T, strict=True):
                column.frombytes(values.tobytes())
    named = dict(zip(layout.names, map(np.asarray, columns), strict=True))
    _restore_infinities(named)
    # Work counts follow the fields. Any other column is the user's own.
    last = max(map(layout.names.index, FIELDS))
    counts = [name for name in layout.names[last + 1 :] if name and _is_count(named[name])]
    return _as_written(record, layout.delimiter), {n: named[n] for n in (*FIELDS, *counts)}


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    while block := file.read(BATCH):
        checkpoint()
        yield block


def _find_layout(lines: Iterator[Line]) -> _Layout:
    """The delimiter under which the next line with any words names every field."""
    lacking = list(FIELDS)
    for line in islice(lines, _MOST_TITLES):
        text = check_length(*line)
        for layout in (_Layout(d, [], wrapped) for wrapped in (False, True) for d in _DELIMITERS):
            names = [clean(name) for name in paced(layout.cells(text), len)]
            names = [plain if (plain := _plain(name)) in FIELDS else name for name in names]
            lacking = min(lacking, [field for field in FIELDS if field not in names], key=len)
            if not lacking:
                check_width(len(names))
                if twice := [field for field in FIELDS if names.count(field) > 1]:
                    raise ValueError(f"row {line[0]} names the column {twice[0]!r} twice")
                return layout._replace(names=names)
    raise ValueError(f"its header must name every field, and lacks {', '.join(lacking)}")


def _plain(name: str) -> str:
    return name.lower().replace(" ", "_").replace("-", "_")


def _as_written(line: str, delimiter: str) -> str:
    """The record's JSON, which a spreadsheet cuts into cells at its commas, and then quotes."""
    line = line.strip().strip(_DELIMITERS)
    if line.startswith('# {"format": "firstpassage-events", "') or len(line) > _LONGEST_RESAVED:
        return line[1:]
    if line.startswith('"# {""format"": ""firstpassage-events"", '):
        return line[2:-1].replace('""', '"')
    try:
        cells = next(csv.reader([line], delimiter=delimiter))
    except csv.Error:
        raise ValueError("the line that records its scenario is damaged") from None
    # Only a number can have gained a comma, and only a field's name can have lost its quotes.
    cells = [re.sub(r"^(\w+):", r'"\1":', c.strip().replace(",", ".")) for c in paced(cells, len)]
    return ",".join(filter(None, cells)).removeprefix("#")


def _numbers(lines: list[Line], layout: _Layout) -> np.ndarray:
    """A row of numbers for each line that is neither empty nor a comment."""
    width = len(layout.names)
    texts = [check_length(*line) for line in lines]
    if layout.delimiter != ",":
        texts = [text.replace(",", ".") for text in texts]
    with suppress(ValueError):
        table = np.loadtxt(texts, delimiter=layout.delimiter, comments=None, ndmin=2)
        if table.shape[1] == width:
            return table
    rows = (_row(*line, layout) for line in paced(lines, lambda line: 4 * (width + len(line[1]))))
    return np.array([row for row in rows if row]).reshape(-1, width)


def _row(number: int, line: str, layout: _Layout) -> list[float]:
    line = re.sub(r"(?<=\d)\s*+#.*", "", line).rstrip(PADDING)
    if not line.strip(' "\t,;|') or re.match(r'\s*+"?#(?![A-Z¿¡#])', line):
        return []
    cells, names = layout.cells(line), layout.names
    absent = set(names[len(cells) :]) & set(FIELDS)
    if absent or (any(map(str.strip, cells[len(names) :])) and not _are_notes(cells[len(names) :])):
        raise ValueError(
            f"its header names {len(names)} columns, and row {number} is not so many numbers: "
            f"{line!r:.80}"
        )
    cells += [""] * (len(names) - len(cells))
    return [_value(number, name, cell) for name, cell in zip(names, cells, strict=False)]


def _are_notes(cells: list[str]) -> bool:
    return not any(cell.strip()[-1:].isdecimal() for cell in cells)


def _value(number: int, name: str, cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        cell = clean(plain_signs(cell))
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    if name in FLAGS and cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    lost = cell.lower() in MISSING or _LOST_INFINITY.fullmatch(cell)
    if name not in FIELDS or (name.startswith("log_") and lost):
        return math.nan
    cause = "; a spreadsheet took its decimal mark for thousands" * (
        cell.count(".") + cell.count(",") > 1
    )
    raise ValueError(f"row {number}: {quoted(cell)} in the column {name!r} is not a number{cause}")


def _restore_infinities(columns: Columns) -> None:
    """Put back each lost −inf that the other columns vouch for."""
    crept, censored = columns["crept"] == 1, columns["censored"] == 1
    for name, sure in (
        ("log_undershoot", columns["undershoot"] == 0),
        ("log_gap", crept),
        ("log_overshoot", crept | censored),
    ):
        checkpoint()
        columns[name][sure & np.isnan(columns[name])] = -math.inf


def _is_count(column: np.ndarray) -> bool:
    checkpoint()
    return bool(((column >= 0) & (column < 2.0**63) & (column == np.floor(column))).all())
