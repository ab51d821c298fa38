"""Rows of cells, from whatever file they come."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..._numerics.checkpoint import paced

#: Titles, headers and notes take rows too.
SPARE_ROWS = 1000
#: A float needs fewer characters, even without an exponent.
LONGEST_CELL = 400
#: A spreadsheet's #N/A or #DIV/0! is a bad cell, and no comment.
COMMENT = re.compile(r"""\s*+["']?(#(?!N/[AVD]|NV\b|[A-Z/0¡]++[!?]|#++[,;\t]\d)|//|%|```)""")

_SIGNS = {"−": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
_SIGNS |= {"．": ".", "，": ",", "－": "-"}


class Row(NamedTuple):
    """The cells of one row, and its number as an editor or a spreadsheet shows it."""

    number: int
    #: A tuple of strings is one that the garbage collector soon stops visiting.
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        """One cell, which is empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""


class Grid(NamedTuple):
    """A file's rows that are neither empty nor comments."""

    rows: list[Row]
    #: A space stands for any run of white space. A workbook has "".
    delimiter: str = ""
    #: The last comment above the values, where NumPy and gnuplot put the header.
    comment: tuple[str, ...] = ()
    #: The rows that begin as comments do, for a table whose labels may begin so too.
    marked: Sequence[Row] = ()


class Limit(NamedTuple):
    """The most rows of values that a reader takes, and that rule in its own words."""

    rows: int
    rule: str

    @property
    def with_spare(self) -> int:
        """The most rows of any kind."""
        return self.rows + SPARE_ROWS

    def passed_at(self, number: int) -> ValueError:
        """The refusal of a table that goes on past the limit, at this row."""
        return ValueError(f"row {number}: {self.rule}, and the table goes on")


class Exact(str):
    """A cell that a workbook stores as a number, so that no decimal mark is in doubt."""

    __slots__ = ()


def scan(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows, with checkpoints. For any loop that looks at all of their cells."""
    return paced(rows, lambda row: 4 * len(row.cells) + len("".join(row.cells)))


def is_marked(row: Row) -> bool:
    """Whether a row begins as a comment does."""
    return COMMENT.match(next(filter(None, row.cells), "")) is not None


def plain_signs(text: str) -> str:
    """Text with the keyboard's signs and spaces for the typographer's and the full-width ones."""
    if not text.isascii():
        for sign, plain in _SIGNS.items():
            text = text.replace(sign, plain)
    return text


def clean(cell: str) -> str:
    """A cell without its padding, and cut short if it is too long to be a number or a name."""
    cell = cell.strip().strip("'\u200b").strip()
    return cell if len(cell) <= LONGEST_CELL else cell[:LONGEST_CELL] + "…"


def quoted(cell: str) -> str:
    """A cell for a message."""
    return repr(cell if len(cell) <= 40 else cell[:40] + "…")
