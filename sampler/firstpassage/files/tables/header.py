"""Telling a header from the titles above it and the records below, and lining it up."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._numerics.checkpoint import paced
from .cells import Row, scan
from .kinds import Kind, count_values, has_two_values, is_number, is_zero, kind_of
from .stacked import UNIT, past_preamble, stacked_header

#: What a reader takes a name for, or "".
Role = Callable[[str], str]

# How far below the first values a header is still looked for.
_LONGEST_PREAMBLE = 100
_PROSE = {"and", "against", "by", "for", "in", "of", "over", "per", "the", "versus", "vs", "vs."}


class Header(NamedTuple):
    """The names of the columns, and the row of units under them."""

    names: tuple[str, ...] = ()
    units: tuple[str, ...] = ()


def roles_in(names: Sequence[str], role: Role) -> set[str]:
    """The different roles among some names."""
    return set(map(role, paced(names, len))) - {""}


def find_header(rows: list[Row], role: Role, spaced: bool) -> tuple[Header, int]:
    """The header, and the place of the first record. ``spaced`` cells are parted by spaces."""
    start = next((i for i, row in enumerate(scan(rows)) if _begins_table(row)), len(rows))
    if start == len(rows):
        # Perhaps a column is unreadable, which the header will show.
        start = next((i for i, row in enumerate(scan(rows)) if _is_full(row, role)), start) + 1
    if start >= len(rows):
        return Header(), len(rows)
    start = past_preamble(rows, start)
    stacked = stacked_header(rows, start, role, spaced)
    named = _named_header(rows, start, role)
    # A header further down, under a preamble, has the last word.
    if stacked and (named is None or named < start):
        return Header(*stacked), start
    if named is not None:
        start = named + 1
        while start < len(rows) - 1 and _is_caption(rows[start], start - named):
            start += 1
        return Header(*(row.cells for row in rows[named:start][:2])), start
    start = _past_dated_titles(rows, start)
    if _is_header_with_values(rows, start, role):
        names = rows[start].cells
        numbered = is_number(names[-1]) and "0" in names[:2]
        return Header(tuple("" if numbered and is_number(c) else c for c in names)), start + 1
    if not _has_zero(rows[start]) or count_values(rows[start], 2, plain=True) < 2:
        while start and _is_bad_record(rows[start - 1], rows[start], role):
            start -= 1
    above = [row for row in rows[max(start - 2, 0) : start] if len(row.cells) > 1]
    if len(above) == 2 and all(map(UNIT.fullmatch, paced(above[1].cells, len))):
        return Header(above[0].cells, above[1].cells), start
    if above and (not count_values(above[-1], 1) or len(roles_in(above[-1].cells, role)) > 1):
        return Header(above[-1].cells), start
    return Header(), start


def lists_names(words: Sequence[str], role: Role) -> bool:
    """Whether words are names, as in "time level", and no title, such as "level over time"."""
    return len(roles_in(words, role)) > 1 and _PROSE.isdisjoint(map(str.lower, words))


def _begins_table(row: Row) -> bool:
    return has_two_values(row) or (len(row.cells) > 1 and _has_zero(row))


def _has_zero(row: Row) -> bool:
    return count_values(row, 1, plain=True) > 0 and any(
        map(is_zero, filter(is_number, paced(row.cells, len)))
    )


def _is_full(row: Row, role: Role) -> bool:
    """Whether a row has two known names, and nothing that a record has."""
    return len(row.cells) > 1 and not count_values(row, 1) and lists_names(row.cells, role)


def _named_header(rows: list[Row], start: int, role: Role) -> int | None:
    """The header with two known names that is nearest the values, or follows a preamble."""
    top = max(start - _LONGEST_PREAMBLE, 0)
    above = [i for i, row in enumerate(scan(rows[top:start]), top) if _is_full(row, role)]
    # A title that is further up may have such words too.
    if above and sum(not count_values(row, 1) for row in scan(rows[above[-1] + 1 : start])) < 2:
        return above[-1]
    for i, row in enumerate(scan(rows[start : start + _LONGEST_PREAMBLE]), start):
        if _is_full(row, role) and i + 1 < len(rows):
            return i
        if all(map(is_number, filter(None, row.cells))):
            break
    return None


def _is_caption(row: Row, distance: int) -> bool:
    """Whether a row under the header is no record: units, a rule, or a line of text."""
    if count_values(row, 1):
        return False
    kinds = {kind_of(cell) for cell in paced(row.cells, len) if cell.strip("-")}
    return distance <= 3 and kinds != {Kind.DAMAGED}


def _past_dated_titles(rows: list[Row], start: int) -> int:
    """Pass over titles such as "2024-01-31, 12:00", above a table of plain numbers from 0."""
    for i, row in enumerate(scan(rows[start : start + _LONGEST_PREAMBLE]), start):
        if count_values(row, 2, plain=True) == 2 or (i == start and _has_zero(row)):
            places = [c for c, cell in enumerate(row.cells[:50]) if is_number(cell)]
            fitting = (Kind.NUMBER, Kind.QUANTITY, Kind.EMPTY, Kind.DAMAGED)
            unlike = any(kind_of(rows[start].cell(place)) not in fitting for place in places)
            return i if _has_zero(row) and (unlike or not count_values(rows[i - 1], 1)) else start
    return start


def _is_header_with_values(rows: list[Row], start: int, role: Role) -> bool:
    """pandas numbers the columns that have no names, and a name may be "25 °C"."""
    cells = rows[start].cells
    if start + 1 == len(rows) or not (below := rows[start + 1].cells[0]):
        return False
    if role(cells[0]) and kind_of(below) >= Kind.QUANTITY:
        return True
    if start and len(rows[start - 1].cells) > 1 and len(cells) != 3:
        return False
    numbers = tuple(map(str, range(len(cells))))
    return cells == ("", *numbers[:-1]) or (cells == numbers == ("0", "1") and is_zero(below))


def _is_bad_record(row: Row, below: Row, role: Role) -> bool:
    """Whether the row above the first whole record is one too, with a bad cell."""
    if not count_values(row, 1) or roles_in(row.cells, role):
        return False
    if _has_zero(below) and not has_two_values(below):
        return False
    return len(row.cells) > 1 or kind_of(row.cells[0]) is not Kind.DATE


def fit_header(
    header: Header, body: list[Row], kinds: dict[int, Kind], delimiter: str, role: Role
) -> Header:
    """The header with each name above its column, or none if it is only a title.

    The ``delimiter`` is "#" for names that come from a comment.
    """
    names, units = header
    wordy = delimiter in (" ", "#")
    if wordy:
        names = join_units(names)
    width = max(len(row.cells) for row in paced(body))
    last = max((place for place, kind in kinds.items() if kind is Kind.NUMBER), default=0)
    full = len(roles_in(names, role)) > 1
    if len(names) == width - 1 and has_row_names(body, kinds):
        return Header(("", *names), ("", *units))
    if len(names) <= last and full and delimiter == ",":
        raise ValueError(
            f"row {body[0].number}: the header names {len(names)} columns, and there are "
            f"{last + 1}; if commas are decimal marks, separate the columns with semicolons"
        )
    if len(names) <= last or (len(names) > width and wordy):
        return Header()
    return Header(names if full else names[:width], units if len(units) <= len(names) else ())


def join_units(words: Sequence[str]) -> tuple[str, ...]:
    """Names that were parted from their units at a space."""
    names: list[str] = []
    for word in paced(words, len):
        if names and word[:1] in ("(", "[") and names[-1][-1:] not in ")]":
            names[-1] += f" {word}"[:40] if len(names[-1]) < 400 else ""
        else:
            names.append(word)
    return tuple(names)


def has_row_names(body: list[Row], kinds: dict[int, Kind]) -> bool:
    """R writes no name above the names of the rows, which are numbers if there are none."""
    if kinds.get(0, Kind.EMPTY) < Kind.DURATION:
        return kinds.get(len(body[0].cells) - 1, Kind.EMPTY) >= Kind.QUANTITY
    first = body[0].cells
    if sum(kind >= Kind.QUANTITY for kind in kinds.values()) < 3 or first[0] not in ("0", "1"):
        return False
    counts = all(row.cells[0] == str(i) for i, row in enumerate(paced(body), int(first[0])))
    return counts and (first[0] == "1" or _has_zero(Row(0, first[1:])))
