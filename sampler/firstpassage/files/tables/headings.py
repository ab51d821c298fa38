"""The header of a table with labels, in which a name may be a number and a record hold text."""

import re
from collections.abc import Sequence
from itertools import islice

from ..._numerics.checkpoint import paced
from .cells import Row, scan
from .columns import column_kinds
from .header import Role, join_units, lists_names, roles_in
from .kinds import Kind, count_values, has_two_values, kind_of
from .stacked import UNIT

_LONGEST_PREAMBLE, _SAMPLE_ROWS = 100, 20
# A row's first cells show what it is.
_SAMPLE_CELLS = 200
_FRACTION = re.compile(r"[+-]?\d*[.,]\d*[1-9]\d* ?%?")
_WORD = re.compile(r"[^\W\d_]{3,}")


def find_headings(rows: list[Row], role: Role, spaced: bool, headed: bool) -> int | None:
    """The place of the header, if there is one. A ``headed`` table surely has one."""
    full = list(islice((i for i, row in enumerate(scan(rows)) if has_two_values(row)), 3))
    filled = (i for i, row in enumerate(scan(rows)) if len(row.cells) > 1 and count_values(row, 1))
    some = list(islice(filled, _LONGEST_PREAMBLE))
    if not some:
        raise ValueError("no row holds two values; the table needs two columns of numbers")
    # By the third row of values, the records have begun.
    end = full[-1] if len(full) > 1 else next((i for i in some if [i] > full), some[-1])
    judge = _Judge(rows[end : end + _SAMPLE_ROWS], role, spaced, headed)
    places = range(max(some[0] - _LONGEST_PREAMBLE, 0), min(end, some[-1] + 1))
    ranks = {i: rank for i in paced(places, lambda _: 2000) if (rank := judge.rank(rows[i]))}
    best = max(ranks, key=lambda i: (ranks[i], i), default=None)
    if best is None or not ranks[best][1]:
        for i, row in enumerate(scan(rows[end : min(end + _LONGEST_PREAMBLE, len(rows) - 1)]), end):
            if not count_values(row, 1) and lists_names(row.cells[:_SAMPLE_CELLS], role):
                return i
    return best


def are_units(cells: Sequence[str]) -> bool:
    """Whether cells are units of measure. A and K may be, but are more often labels."""
    given = set(cells[:_SAMPLE_CELLS]) - {""}
    units = sum(bool(UNIT.fullmatch(cell)) and not re.fullmatch("[A-Z]", cell) for cell in given)
    return 3 * units >= 2 * len(given) > 0 and "t" not in given


class _Judge:
    """Of the rows above some records, from the top down."""

    def __init__(self, records: list[Row], role: Role, spaced: bool, headed: bool) -> None:
        self.records = [Row(row.number, row.cells[:_SAMPLE_CELLS]) for row in records]
        self.width = len(records[0].cells)
        self.role, self.spaced, self.headed = role, spaced, headed
        kinds = column_kinds(self.records)
        self.corner = min(kinds, default=0)
        self.numeric = [place for place, kind in kinds.items() if kind >= Kind.QUANTITY]
        self.turned = any(role(record.cell(self.corner)) for record in self.records)
        self.under_names = self.begun = self.closed = False
        self.seen: set[tuple[str, ...]] = set()

    def rank(self, row: Row) -> tuple[bool, bool, bool] | None:
        """Whether a row spans the table, has a known name, and has no values; None if no header."""
        cells = join_units(row.cells) if self.spaced else row.cells
        width, row = len(cells), Row(row.number, cells[:_SAMPLE_CELLS])
        under_names, self.under_names = self.under_names, False
        if self.closed or row.cells in self.seen or sum(map(bool, row.cells)) < 2:
            return None
        self.seen.add(row.cells)
        places = [place for place in self.numeric if place != self.corner]
        spans = 3 * sum(not row.cell(place) for place in places) <= len(places)
        if self.spaced:
            spans = width in (self.width - 1, self.width)
        words = [place for place in self.numeric if kind_of(row.cell(place)) is Kind.TEXT]
        # What the records hold too is no name.
        names = [c for p, c in enumerate(row.cells) if all(c != r.cell(p) for r in self.records)]
        roles = len(roles_in(names, self.role))
        # Where known names lead the records too, the first of them is the top of the table.
        self.closed = self.turned and spans and bool(self.role(row.cell(self.corner)))
        if not count_values(row, 1):
            if (under_names and are_units(row.cells)) or (self.spaced and not spans):
                return None
            if not (words or roles or self.is_cornerless(row)) or not (spans or roles):
                return None
            self.under_names = spans
            self.begun = self.begun or (spans and roles > 1 and not self.spaced)
            return spans, roles > 0, True
        if self.begun or not spans:
            return None
        # A title such as "Oven, 3, Date, 2024-01-31" has words between its values.
        first = next((p for p, cell in enumerate(row.cells) if kind_of(cell) > Kind.DAMAGED), 0)
        self.begun = all(place < first for place in words)
        shifted = self.spaced and width < self.width
        if words or roles or shifted or self.headed or self.is_cornerless(row) or self.differs(row):
            return True, roles > 0, roles > 0
        return None

    def is_cornerless(self, row: Row) -> bool:
        return not row.cell(self.corner) and all(r.cell(self.corner) for r in self.records)

    def differs(self, row: Row) -> bool:
        """Whether an unknown word leads round numbers, above other labels and other numbers."""
        name, labels = row.cell(self.corner), [r.cell(self.corner) for r in self.records]
        word = _WORD.match(name)
        if not word or re.search(r"\d", name):
            return False
        if name != word[0] and any(label.startswith(word[0]) for label in labels):
            return False  # "Pump A" above "Pump B"
        rounder = not any(map(_FRACTION.fullmatch, row.cells)) and any(
            _FRACTION.fullmatch(cell) for record in self.records for cell in record.cells
        )
        return rounder and len({name, *labels}) == len(labels) + 1
