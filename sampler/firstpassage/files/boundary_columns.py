"""Which of a table's columns are a boundary's times and levels. A header beats any guess."""

from collections.abc import Callable
from typing import NamedTuple

from .._numerics.checkpoint import paced
from .column_names import WEAK, meaning_of
from .tables import Column, Kind, Table
from .tables.cells import quoted
from .tables.clocks import days_left_out, moment_of
from .tables.columns import split_name
from .tables.kinds import is_zero


class Choice(NamedTuple):
    """The two columns, and whether only their numbers can say which is which."""

    time: Column
    level: Column
    interchangeable: bool = False


def choose_columns(table: Table) -> Choice:
    """The columns that the header names, and for the rest the only ones left."""
    return _Chooser(table).choose()


class _Chooser:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = table.columns
        self.meanings = {
            c: meaning_of(c.name, c.unit) for c in paced(self.columns, lambda c: 40 + len(c.name))
        }
        self.has_header = table.has_header

    def choose(self) -> Choice:
        choice = self.by_name_or_guess()
        time = self.whole_time(choice.time, choice.level)
        self.check_rivals("time", time, choice.level)
        self.check_rivals("level", choice.level, time)
        return choice if time == choice.time else Choice(time, choice.level)

    def whole_time(self, time: Column, level: Column) -> Column:
        """Neither the hour of the day nor a count of the rows is the time, beside dates."""
        table = self.table
        if (moment := moment_of(table, time)) and level not in moment.columns:
            return moment.day if time.kind is Kind.NUMBER else time
        if (day := days_left_out(table, time)) and day != level:
            raise table.undecided(
                f"{table.label(time)} may be the hour of the day, which is joined only to dates "
                "or numbered days, as h:mm below 24:00; alone, the times could be",
                sorted([day, time]),
            )
        dates = [c for c in self.columns if c.kind is Kind.DATE and c not in (time, level)]
        if dates and self.meanings[time].role != "time" and table.counts(time):
            if len(dates) > 1 or level < dates[0] or (time.name and not self.is_index(time)):
                raise table.undecided("the times could be", sorted([time, *dates]))
            return dates[0]
        return time

    def check_rivals(self, role: str, chosen: Column, other: Column) -> None:
        """A name that only contains a known word, or a bare T, wins only if nothing else could."""
        meaning = self.meanings[chosen]
        if meaning.role != role or not (meaning.qualified or chosen.name == "T"):
            return
        moment = moment_of(self.table, chosen if role == "time" else other)
        used = {chosen, other, *(moment.columns if moment else ())}

        def could_be(column: Column) -> bool:
            if column in used or not column.has_values or self.is_index(column):
                return False
            if its_role := self.meanings[column].role:
                return its_role == role
            if role == "level":
                return column.kind in (Kind.NUMBER, Kind.QUANTITY)
            return meaning.qualified and (column.kind is not Kind.NUMBER or self.from_zero(column))

        if rivals := list(filter(could_be, paced(self.columns, lambda _: 40))):
            raise self.table.undecided(f"the {role}s could be", sorted([chosen, *rivals]))

    def by_name_or_guess(self) -> Choice:
        level = self.named("level")
        time = self.named("time", axes=level is not None and level.name.lower() == "y")
        if time and time.kind is Kind.DATE:
            time = self.dates_or_numbers(time)
        if time and level:
            return Choice(time, level, self.is_vague(time) and self.is_vague(level))
        if time:
            return Choice(time, self.guess("the levels", time)[0], self.is_vague(time))
        if level:
            time = self.guess("the times", level)[0]
            return Choice(time, level, self.is_vague(level) or " " in split_name(time.name)[0])
        time, level = self.guess("the times and the levels", None)
        return Choice(time, level, interchangeable=True)

    def named(self, role: str, axes: bool = False) -> Column | None:
        """The column with the strongest name for a role, whatever it holds."""
        ranks = {c: m.rank for c, m in self.meanings.items() if m.role == role}
        if axes:  # Beside a y, an x is more surely the time than a date is.
            ranks = {c: 2 if c.name.lower() == "x" else rank for c, rank in ranks.items()}
        best = min(ranks.values(), default=0)
        found = [column for column, rank in ranks.items() if rank == best]
        if len(found) > 1:
            moment = moment_of(self.table, found[0]) if role == "time" else None
            if moment and set(found) <= set(moment.columns):
                return moment.day
            numeric = [c for c in found if c.kind is Kind.NUMBER]
            rivals = (c for c in found if c.kind in (Kind.DAMAGED, Kind.QUANTITY))
            if len(numeric) != 1 or any(rivals):
                raise self.table.undecided(f"the {role}s could be", found)
            return numeric[0]
        return found[0] if found else None

    def is_vague(self, column: Column) -> bool:
        """Whether a name may be an axis's, or a word of a title."""
        meaning, name = self.meanings[column], column.name.lower()
        if name in ("x", "y", "boundary", "barrier"):
            return True
        if meaning.rank in WEAK or meaning.role == "level":
            return not meaning.alone or (self.table.delimiter == " " and meaning.role == "level")
        return False

    def is_index(self, column: Column) -> bool:
        """Whether the header says so: by a name such as "no", or by a blank over the first."""
        if column.name or not self.has_header:
            return self.meanings[column].role == "index"
        if column != self.columns[0] or column.kind is not Kind.NUMBER:
            return False
        return not self.from_zero(column) or all(map(str.isdecimal, self.table.cells(column)))

    def is_aside(self, column: Column) -> bool:
        return self.meanings[column].role == "aside"

    def from_zero(self, column: Column) -> bool:
        return is_zero(self.table.first(column))

    def dates_or_numbers(self, dates: Column) -> Column | None:
        """A column from 0 under an unknown name may be the time, and the dates only a note."""
        moment = moment_of(self.table, dates)
        for column in paced(self.columns, lambda _: 40):
            if moment and column in moment.columns:
                continue
            if column.name and not self.meanings[column].role and self.from_zero(column):
                before = [c for c in self.columns if c.kind is Kind.NUMBER and c < dates]
                if len(before) > 1 and column == before[0]:
                    return None
                raise self.table.undecided("the times could be", sorted([column, dates]))
        return dates

    def guess(self, what: str, taken: Column | None) -> tuple[Column, ...]:
        """The one or two columns that remain once those that cannot be meant are set aside."""
        need = 1 if taken else 2
        left = pool = [c for c in self.columns if c != taken and c.has_values]

        def drop(unwanted: Callable[[Column], bool]) -> None:
            nonlocal left
            if len(left) > need:
                kept = [column for column in paced(left, lambda _: 40) if not unwanted(column)]
                left = kept if len(kept) >= need else left

        if what == "the levels":
            if pool and self.is_index(pool[0]) and len(pool[0].name) != 1:
                left = pool[1:] if self.table.counts(pool[0]) and len(self.table.rows) > 1 else pool
            drop(lambda c: c.kind in (Kind.DATE, Kind.DURATION) or self.meanings[c].rank == 3)
            drop(lambda c: c == pool[0] and len(self.table.rows) > 1 and self.table.counts(c))
        if not taken and len(pool) > 2 and self.from_zero(pool[1]):
            drop(self.is_index)
        dated = {c.place + 1 for c in pool if c.kind is Kind.DATE}
        drop(lambda c: c.kind is Kind.DURATION and c.place in dated)  # the date's hour
        drop(self.is_aside)
        drop(self.is_index)
        last = max((c.place for c in left if c.kind is Kind.NUMBER), default=0)
        drop(lambda c: c.kind is not Kind.NUMBER and c.place > last)
        drop(lambda c: not self.has_header and c == pool[0] and self.table.counts(c))
        if len(left) > need and self.from_zero(left[-2]) and not taken:
            drop(lambda c: c.kind is not Kind.NUMBER)
        if len(left) > need:
            raise self.table.undecided(f"{what} could be in", left)
        self.check_none_skipped(what, left, taken)
        if len(left) < need:
            raise ValueError(
                f"{self.table.where(0)}: the table must have two columns of numbers, and has "
                f"{len(left) + bool(taken)}"
            )
        if what != "the levels":
            self.check_index(what, pool[0], left, taken)
        return tuple(left)

    def check_none_skipped(self, what: str, chosen: list[Column], taken: Column | None) -> None:
        """A column that cannot be read may be the very one that was meant."""
        table = self.table
        counter = what != "the levels" and bool(chosen) and table.counts(chosen[0])
        last_resort = any(self.is_aside(c) or (counter and self.is_index(c)) for c in chosen)
        both = sorted(filter(None, [*chosen, taken]))
        for column in paced(self.columns, lambda _: 40):
            if column == taken or column.has_values or self.meanings[column].role:
                continue
            cell = table.first(column)
            between = len(both) == 2 and both[0].place < column.place < both[1].place
            if len(both) < 2:
                doubt = bool(column.name) or column.kind is Kind.DAMAGED
            elif column.kind is Kind.DAMAGED:
                doubt = between or (column < chosen[0] and not self.from_zero(both[0]))
            else:
                doubt = counter and between and any(map(str.isdecimal, cell))
            if doubt or (last_resort and column.name):
                raise table.undecided(
                    f"{table.where(0)}: {quoted(cell)} in {table.label(column)} cannot be read, "
                    f"and {what} could be in",
                    sorted([column, *chosen]),
                )

    def check_index(
        self, what: str, first: Column, chosen: list[Column], level: Column | None
    ) -> None:
        """In 0, 2, 0 / 1, 1.5, 0.1, the first column is as likely the time as the last."""
        if first in chosen or self.is_aside(first) or chosen[0].kind in (Kind.DATE, Kind.DURATION):
            return
        in_order = level is None or chosen[0].place < level.place
        zeros = [self.from_zero(column) for column in chosen]
        # N is as often a count of cycles as of rows.
        declared = self.is_index(first) and len(first.name) != 1 and self.table.counts(first)
        if (in_order and zeros[0]) or (declared and (in_order or any(zeros))):
            return
        if self.from_zero(first) or not any(zeros):
            raise self.table.undecided(f"{what} could be in", [first, *chosen])
