"""What a table's names and cells suggest of each column, before anything is decided."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, islice, pairwise

from ..._numerics.checkpoint import paced
from ..tables import Column, Kind, Records, TableError
from ..tables.clocks import days_left_out, moment_of
from ..tables.kinds import MISSING, kind_of, split_unit, to_number
from .names import heading_time, is_summary, is_time_word, name_of, stem

#: The cells of only so many columns are searched for units, so that the work stays linear.
MOST_SEARCHED = 20
_SAMPLE = 2000


def numbers_in(cells: Sequence[str]) -> list[float]:
    """A rough reading of the first cells, without those that are no numbers."""
    digits = (split_unit(cell)[0] for cell in paced(cells[:_SAMPLE], len))
    numbers = (to_number(cell, ".,"["," in cell and "." not in cell]) for cell in digits)
    return [number for number in numbers if number is not None]


def count_up(numbers: Sequence[float]) -> bool:
    """Whether each number is one more than the last, as the numbers of units often are."""
    return all(b == a + 1 for a, b in pairwise(numbers))


def rise(numbers: Sequence[float]) -> bool:
    """Whether each number is more than the last."""
    return all(b > a for a, b in pairwise(numbers))


def look_like_times(numbers: Sequence[float]) -> bool:
    """Whether numbers rise from 0 or in even steps, and are no mere count."""
    if len(numbers) < 2 or not rise(numbers) or count_up(numbers):
        return False
    even = len({round(b - a, 9) for a, b in pairwise(numbers)}) == 1
    return numbers[0] == 0 or (even and (len(numbers) > 2 or numbers[1] == 2 * numbers[0]))


def filled_down(cells: Sequence[str]) -> list[str]:
    """The cells, with each blank one given the text above it, as merged cells mean."""

    def fill(above: str, cell: str) -> str:
        return cell or above

    return list(accumulate(paced(cells), fill))


class Survey:
    """A table, and what can be told of its columns."""

    def __init__(self, table: Records) -> None:
        self.table = table
        self.names = {c: name_of(c.name, c.unit) for c in paced(table.columns, lambda _: 200)}
        self._cells: dict[Column, list[str]] = {}

    def role(self, column: Column) -> str:
        """What a column's name says that it is."""
        return self.names[column].role

    def cells(self, column: Column) -> list[str]:
        """A column's cells."""
        if column not in self._cells:
            self._cells[column] = list(self.table.cells(column))
        return self._cells[column]

    def ask(self, start: str, among: Sequence[Column], *options: str) -> TableError:
        """A refusal that lists some columns."""
        return self.table.undecided(start, sorted(among), options=options)

    def is_text(self, column: Column) -> bool:
        """Whether a column holds labels that are mostly no values."""
        cells = list(islice((c for c in self.cells(column) if c and not is_summary(c)), 200))
        labels = [kind_of(cell) <= Kind.DAMAGED for cell in cells if cell.lower() not in MISSING]
        return 2 * sum(labels) >= len(labels) > 0

    def repeats(self, column: Column) -> bool:
        """Whether a column has some cell twice, or leaves it blank under the first."""
        cells = self.cells(column)
        return len(set(cells)) < len(cells)

    def is_index(self, column: Column) -> bool:
        """Whether a column is there only to number the rows."""
        unnamed = not column.name and self.table.has_header and column == self.table.columns[0]
        return unnamed or self.role(column) == "index"

    def named_time(self, taken: Sequence[Column]) -> Column | None:
        """The column with the surest name for a time. A numeric age beats a date."""
        table, others = self.table, set(taken)
        ranks = {c: n.rank for c, n in self.names.items() if n.role == "time" and c not in others}
        ranks = {column: rank for column, rank in ranks.items() if column.kind > Kind.TEXT}
        best = min(ranks.values(), default=0)
        found = [column for column, rank in ranks.items() if rank == best]
        if not found:
            return None
        moment = moment_of(table, found[0])
        if moment and set(found) <= set(moment.columns):
            return moment.day
        numeric = [column for column in found if column.kind is not Kind.DATE]
        if len(numeric or found) > 1:
            raise self.ask("the times could be", found, "time")
        time = (numeric or found)[0]
        if day := days_left_out(table, time):
            start = f"{table.label(time)} may be the hour of the day, and the times could be"
            raise self.ask(start, [day, time], "time")
        return time

    def parts_of(self, time: Column) -> list[Column]:
        """The columns that give the times together, such as a date and its hour."""
        moment = moment_of(self.table, time)
        whole = moment and (time.kind is not Kind.NUMBER or time == moment.day)
        return sorted(moment.columns) if moment and whole else [time]

    @cached_property
    def headings(self) -> dict[Column, tuple[str, str]]:
        """The largest set of columns whose names hold a time in one form, each with its parts."""
        forms: dict[str, dict[Column, tuple[str, str]]] = {}
        for column in paced(self.table.columns, lambda _: 100):
            before, time = heading_time(column.name)
            if time and stem(before) != "unnamed":
                forms.setdefault(before.casefold(), {})[column] = before, time
        return max(forms.values(), key=len, default={})

    @cached_property
    def heading_numbers(self) -> list[float]:
        """The numbers in those headings."""
        return numbers_in([time for _, time in self.headings.values()])

    def headings_say_time(self) -> bool:
        """Whether the headings are times by their own form: dates, "250 h" or "day 7"."""
        before, last = list(self.headings.values())[-1]
        if kind_of(last) is not Kind.NUMBER:
            return True
        counted = before in ("t", "T", "x", "d", "D", "h", "H", "s", "S") and count_up(
            self.heading_numbers
        )
        return before not in ("", "X") and is_time_word(before) and not counted
