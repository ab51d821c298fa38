"""What a cell holds: a number, perhaps with a unit, a date, a duration, or none of those."""

import re
from enum import IntEnum
from itertools import islice

from .cells import Row
from .dates import DATE, DURATION


class Kind(IntEnum):
    """A column has the highest kind among its cells."""

    EMPTY = 0
    TEXT = 1
    #: Meant as a value, and not readable as one: "~2", "1.5±0.1", "#DIV/0!", "NA".
    DAMAGED = 2
    QUANTITY = 3
    DURATION = 4
    DATE = 5
    NUMBER = 6


MISSING = {"", "na", "nan", "nat", "n/a", "#n/a", "null", "none", "-", "inf", "-inf", "?"}

# Fortran writes its exponents with a D.
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d++)(?:\{mark}\d*+)?|\{mark}\d++)"
        r"(?:[eEdD][+-]?\d++)?"
    )
    for mark, other in (".,", ",.")
}
_TO_PYTHON = {mark: str.maketrans(mark + "dD", ".ee", other + " '") for mark, other in (".,", ",.")}
_NUMBER = re.compile("|".join(number.pattern for number in _NUMBERS.values()))
_UNIT = r"(?:[^\W\d_]|[%‰°$€£¥])(?:[^\W\d_]|[%°/·.]|\^-?\d){0,15}+"
_QUANTITY = re.compile(rf"({_NUMBER.pattern}) ?({_UNIT})|([$€£¥]) ?({_NUMBER.pattern})")
_KINDS = re.compile(
    rf"(?P<NUMBER>{_NUMBER.pattern})|(?P<DATE>{DATE})|(?P<DURATION>{DURATION.pattern})"
    rf"|(?P<QUANTITY>{_QUANTITY.pattern})"
)
_DAMAGED = re.compile(r"[-+~≈<>≤≥=(.,\s]*+\d|#|formula with no")
_DIGIT = re.compile(r"\d")


def kind_of(cell: str) -> Kind:
    """The kind of one cell."""
    if not cell:
        return Kind.EMPTY
    if _DIGIT.search(cell) and (match := _KINDS.fullmatch(cell)):
        return Kind[str(match.lastgroup)]
    return Kind.DAMAGED if _DAMAGED.match(cell) or cell.lower() in MISSING else Kind.TEXT


def is_number(cell: str) -> bool:
    """Whether a cell is a plain number under either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


def is_zero(cell: str) -> bool:
    """Whether a cell is 0, in any unit."""
    digits = split_unit(cell)[0]
    return 0 in (to_number(digits, "."), to_number(digits, ","))


def to_number(cell: str, mark: str) -> float | None:
    """The value of a cell under one decimal mark, or None if it is not a number then."""
    return float(cell.translate(_TO_PYTHON[mark])) if _NUMBERS[mark].fullmatch(cell) else None


def split_unit(cell: str) -> tuple[str, str]:
    """The digits and the unit of "2.0 mm". Any other cell comes back whole, with no unit."""
    match = _QUANTITY.fullmatch(cell)
    return (match[1] or match[4], match[2] or match[3]) if match else (cell, "")


def count_values(row: Row, most: int, *, plain: bool = False) -> int:
    """How many cells are values of any kind, or ``plain`` numbers, counting up to ``most``."""
    cells = filter(_DIGIT.search, filter(None, row.cells))
    return len(list(islice(filter((_NUMBER if plain else _KINDS).fullmatch, cells), most)))


def has_two_values(row: Row) -> bool:
    """Whether a row could be one of a table's."""
    return count_values(row, 2) == 2
