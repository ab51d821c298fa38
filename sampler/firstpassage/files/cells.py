"""Rows of cells, from whatever file they come, and the numbers in them."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from .._checkpoint import paced
from .._limits import MAX_KNOTS

#: Titles, headers and notes take rows too.
MOST_ROWS = MAX_KNOTS + 1000
TOO_MANY_KNOTS = f"a boundary has at most {MAX_KNOTS:,} knots"
#: A float needs fewer characters, even without an exponent.
LONGEST_CELL = 400
#: A spreadsheet's #N/A or #DIV/0! is a bad cell, and no comment.
COMMENT = re.compile(r"""\s*+["']?(#(?!N/[AVD]|NV\b|[A-Z/0¡]++[!?]|#++[,;\t]\d)|//|%|```)""")

_SIGNS = {"−": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d++)(?:\{mark}\d*+)?|\{mark}\d++)"
        r"(?:[eE][+-]?\d++)?"
    )
    for mark, other in (".,", ",.")
}
_EITHER = re.compile("|".join(number.pattern for number in _NUMBER.values()))


class Row(NamedTuple):
    """The cells of one row, and its number as an editor or a spreadsheet shows it."""

    number: int
    #: A tuple of strings is one that the garbage collector soon stops visiting.
    cells: tuple[str, ...]


class Exact(str):
    """A cell that a workbook stores as a number, so that no decimal mark is in doubt."""

    __slots__ = ()


def scan(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows, with checkpoints. For any loop that looks at all of their cells."""
    return paced(rows, lambda row: 4 * len(row.cells) + len("".join(row.cells)))


def plain_signs(text: str) -> str:
    """Text with the keyboard's minus, space and apostrophe for the typographer's."""
    if not text.isascii():
        for sign, plain in _SIGNS.items():
            text = text.replace(sign, plain)
    return text


def clean(cell: str) -> str:
    """A cell without its padding, and cut short if it is too long to be a number or a name."""
    cell = cell.strip().strip("'\u200b").strip()
    return cell if len(cell) <= LONGEST_CELL else cell[:LONGEST_CELL] + "…"


def to_number(cell: str, mark: str) -> float | None:
    """The value of a cell under one decimal mark, or None if it is not a number then."""
    if not _NUMBER[mark].fullmatch(cell):
        return None
    digits = cell.replace("," if mark == "." else ".", "").replace(" ", "").replace("'", "")
    return float(digits.replace(",", "."))


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return _EITHER.fullmatch(cell) is not None


def has_two_numbers(row: Row) -> bool:
    """Whether a row could be a knot."""
    numbers = filter(_EITHER.fullmatch, filter(None, row.cells))
    return next(islice(numbers, 1, None), None) is not None


def too_many_rows(number: int) -> ValueError:
    """The refusal of a table that goes on past the limit, at this row."""
    return ValueError(f"row {number}: {TOO_MANY_KNOTS}, and the table goes on")
