"""What a table's names and cells suggest of each column, before anything is decided."""

import re
from collections.abc import Sequence
from itertools import accumulate, islice, pairwise

from ..._numerics.checkpoint import paced
from ..tables import Column, Kind, Records, TableError
from ..tables.clocks import moment_of
from ..tables.kinds import MISSING, kind_of, split_unit, to_number
from .names import Name, goes_with_summaries, is_summary, name_of
from .options import Key
from .wording import listed

#: The cells of only so many columns are searched, so that the work stays linear.
MOST_SEARCHED = 20
#: What may be 1,500 as well as 1.5.
GROUPED = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_SAMPLE = 2000


def numbers_in(cells: Sequence[str]) -> list[float]:
    """A rough reading of the first cells, without those that are no numbers."""
    digits = [split_unit(cell)[0] for cell in paced(cells[:_SAMPLE], lambda _: 40)]
    if all(cell.isdecimal() or not cell or GROUPED.fullmatch(cell) for cell in digits):
        digits = [cell.replace(",", "").replace(".", "") for cell in digits]
    numbers = (to_number(cell, ".,"["," in cell and "." not in cell]) for cell in paced(digits))
    return [number for number in numbers if number is not None]


def count_up(numbers: Sequence[float]) -> bool:
    """Whether each number is one more than the last, as the numbers of units often are."""
    return all(b == a + 1 for a, b in pairwise(numbers))


def rise(numbers: Sequence[float]) -> bool:
    """Whether each number is more than the last."""
    return all(b > a for a, b in pairwise(numbers))


def are_even(numbers: Sequence[float]) -> bool:
    """Whether there are several steps, all equal."""
    return len(numbers) > 2 and len({f"{b - a:.6g}" for a, b in pairwise(numbers)}) == 1


def look_like_times(numbers: Sequence[float]) -> bool:
    """Whether numbers rise from 0 or in even steps, and are no mere count."""
    if len(numbers) < 2 or not rise(numbers) or count_up(numbers):
        return False
    return numbers[0] == 0 or are_even(numbers) or are_even([0, *numbers])


def filled_down(cells: Sequence[str]) -> list[str]:
    """The cells, with each blank one given the text above it, as merged cells mean."""

    def fill(above: str, cell: str) -> str:
        return cell or above

    return list(accumulate(paced(cells), fill))


class Survey:
    """A table, what can be told of its columns, and the notes on what was assumed."""

    def __init__(self, table: Records, notes: list[str]) -> None:
        self.table, self.notes = table, notes
        self._names: dict[Column, Name] = {}
        self._cells: dict[Column, list[str]] = {}
        # Among A to Z, T is no time.
        lettered = sum(len(c.name) == 1 and c.name.isalpha() for c in paced(table.columns)) > 5
        for column in paced(table.columns, lambda _: 100):
            name = name_of(column.name, column.unit)
            if lettered and len(column.name) == 1 and column != table.columns[0]:
                name = Name()
            elif name.role == "value" and column.kind is Kind.DATE:
                name = Name("time", 3)  # such as "date of reading"
            self._names[column] = name
        if Name("summary") in self._names.values():
            more = (c for c in paced(table.columns) if goes_with_summaries(c.name) and not lettered)
            self._names |= dict.fromkeys(more, Name("summary"))

    def role(self, column: Column) -> str:
        """What a column's name says that it is."""
        return self._names[column].role

    def surest(self, columns: Sequence[Column]) -> list[Column]:
        """Those whose names give their role most surely."""
        best = min((self._names[column].rank for column in paced(columns)), default=0)
        return [column for column in paced(columns) if self._names[column].rank == best]

    def cells(self, column: Column) -> list[str]:
        """A column's cells."""
        if column not in self._cells:
            self._cells[column] = list(self.table.cells(column))
        return self._cells[column]

    def numbers(self, column: Column) -> list[float]:
        """A rough reading of a column's first cells."""
        return numbers_in(self.cells(column))

    def is_text(self, column: Column) -> bool:
        """Whether a column's first cells are mostly no values."""
        cells = islice(filter(None, self.cells(column)), 200)
        given = [cell for cell in cells if cell.lower() not in MISSING and not is_summary(cell)]
        return 2 * sum(kind_of(cell) <= Kind.DAMAGED for cell in given) >= len(given) > 0

    def repeats(self, column: Column) -> bool:
        """Whether a column has some cell twice, or a blank one."""
        different = set(paced(self.cells(column)))
        return "" in different or len(different) < len(self.table.rows)

    def is_index(self, column: Column) -> bool:
        """Whether a column's name, or the lack of one, says that it only numbers the rows."""
        unnamed = not column.name and column == self.table.columns[0] and self.table.has_header
        return unnamed or self.role(column) == "index"

    def parts_of(self, time: Column) -> list[Column]:
        """A column of times, followed by any that are joined to it, as its hour is to a date."""
        moment = moment_of(self.table, time)
        if moment is None or (time.kind is Kind.NUMBER and time != moment.day):
            return [time]
        return [time, *(column for column in moment.columns if column != time)]

    def find(self, keys: Sequence[Key], option: str) -> list[Column]:
        """A number is a column's place, if there is one; a text is first of all a name."""
        if not keys:
            return []
        by_number: dict[Key, Column] = {c.number: c for c in paced(self.table.columns)}
        by_name: dict[str, list[Column]] = {}
        for column in paced(self.table.columns):
            by_name.setdefault(column.name, []).append(column)
        found, mistakable = [], []
        for key in paced(keys):
            named = by_name.get(str(key), [])
            if key in by_number:
                found.append(by_number[key])
                mistakable += found[-1:] if named and found[-1] not in named else []
            else:
                found.append(named[0] if len(named) == 1 else self.table.find(str(key), option))
        if mistakable:
            self.notes.append(
                "A number was taken for a column's place and not for its name, which gives "
                f"{listed(mistakable, self.table.label)}."
            )
        return list(dict.fromkeys(found))

    def ask(self, start: str, among: Sequence[Column], *options: str) -> TableError:
        """A refusal that lists some columns."""
        return self.table.undecided(start, sorted(among), options=options)

    def leave_out(self, columns: Sequence[Column]) -> None:
        """Note some columns that could have held readings."""
        if columns:
            self.notes.append(f"Left out: {listed(columns, self.table.label)}.")
