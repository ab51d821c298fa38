"""A table as named columns of cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from ..._numerics.checkpoint import checkpoint, paced
from .cells import Row, quoted, scan
from .errors import TableError
from .kinds import Kind, kind_of

_UNIT_IN_NAME = re.compile(r"(.*?\S)\s*+(?:[(\[]([^()\[\]]++)[)\]]| / (\S++)| in (\S++))")
_MOST_LISTED, _MOST_CHOICES = 8, 100
# Rows between two checkpoints. No cell is long, so they need not be weighed.
_BLOCK = 256


class Column(NamedTuple):
    """One column of a table, or one row of a table that lies along its rows."""

    #: Its place in each row's cells.
    place: int
    #: What the user calls it by, if not by its name: from 1, as an editor or a spreadsheet counts.
    number: int
    name: str
    #: What the header gives as its unit.
    unit: str
    kind: Kind

    @property
    def has_values(self) -> bool:
        """Whether any cell is a number, a quantity, a date or a duration."""
        return self.kind >= Kind.QUANTITY


@dataclass(frozen=True)
class Table:
    """The records under a header, without titles and notes."""

    #: Those that have a name or any cell.
    columns: list[Column]
    #: One for each record. If the table lies along its rows, these are the file's columns.
    rows: list[Row]
    along_rows: bool
    delimiter: str
    #: The factor that every plain number is printed without.
    scale: float = 1.0

    @property
    def has_header(self) -> bool:
        """Whether any column has a name."""
        return any(column.name for column in self.columns)

    def cells(self, column: Column) -> Iterator[str]:
        """A column's cells, with checkpoints."""
        place = column.place
        for begin in range(0, len(self.rows), _BLOCK):
            checkpoint()
            block = self.rows[begin : begin + _BLOCK]
            yield from [cells[place] if place < len(cells) else "" for _, cells in block]

    def first(self, column: Column) -> str:
        """A column's first cell."""
        return self.rows[0].cell(column.place)

    def counts(self, column: Column) -> bool:
        """Whether a column counts the records, from 0 or from 1."""
        if (first := self.first(column)) not in ("0", "1"):
            return False
        rows = enumerate(paced(self.rows), int(first))
        return all(row.cell(column.place) == str(i) for i, row in rows)

    def where(self, record: int) -> str:
        """Where a record is in the file: "row 7"."""
        return f"{'column' if self.along_rows else 'row'} {self.rows[record].number}"

    def label(self, column: Column) -> str:
        """A column for a message: "column 2 ('level')"."""
        name = f" ({quoted(column.name)})" if column.name else ""
        return f"{'row' if self.along_rows else 'column'} {column.number}{name}"

    def find(self, wanted: str | int, option: str = "columns") -> Column:
        """The column with this name, in any case and with or without its unit, or number."""
        text = str(wanted).strip()
        for matches in (
            lambda c: isinstance(wanted, str) and c.name == text,
            lambda c: isinstance(wanted, str) and is_called(c.name, text),
            lambda c: str(c.number) == text,
        ):
            found = list(filter(matches, paced(self.columns, lambda c: 8 + len(c.name))))
            if len(found) == 1:
                return found[0]
            if found:
                raise self.undecided(f"{quoted(text)} could be", found, options=[option])
        raise self.undecided(
            f"the table has no {quoted(text)}, only", self.columns, "and", [option]
        )

    def undecided(
        self,
        start: str,
        among: Sequence[Column],
        last: str = "or",
        options: Sequence[str] = ("columns",),
    ) -> TableError:
        """A refusal that lists some columns, and offers all that hold anything."""
        labels = [self.label(column) for column in among[:_MOST_LISTED]]
        if len(among) > _MOST_LISTED:
            labels.append(f"{len(among) - _MOST_LISTED:,} more")
        listed = f" {last} ".join(filter(None, [", ".join(labels[:-1]), *labels[-1:]]))
        filled = islice((column for column in self.columns if column.kind), _MOST_CHOICES)
        choices = [(c.number, self.label(c)) for c in filled]
        return TableError(f"{start} {listed}", options[0], choices, options[1:])

    def release(self) -> None:
        """Let go of the rows by degrees, as even freeing millions of cells takes a while."""
        for _ in scan(self.rows.pop() for _ in range(len(self.rows))):
            pass


def split_name(name: str) -> tuple[str, str]:
    """The two parts of "time (h)", "time [h]", "time / h" or "time in h"."""
    match = _UNIT_IN_NAME.fullmatch(name)
    # b(t) is a function, not a mass.
    if match is None or (match[2] == "t" and " " not in name):
        return name, ""
    return match[1], (match[2] or match[3] or match[4]).strip()


def is_called(name: str, wanted: str) -> bool:
    """Whether a user who types ``wanted`` means this name."""
    return bool(name) and wanted.casefold() in (name.casefold(), split_name(name)[0].casefold())


def column_kinds(rows: Iterable[Row]) -> dict[int, Kind]:
    """The kind of each column that has any cell, by its place."""
    kinds: dict[int, Kind] = {}
    numeric: set[int] = set()
    remembered = lru_cache(2**12)(kind_of)
    for row in scan(rows):
        unsettled = [(c, cell) for c, cell in enumerate(row.cells) if cell and c not in numeric]
        for place, cell in paced(unsettled) if len(unsettled) > 500 else unsettled:
            kinds[place] = kind = max(remembered(cell), kinds.get(place, Kind.EMPTY))
            if kind is Kind.NUMBER:
                numeric.add(place)
    return kinds
