"""Which layout a table has, and which of its columns are the units, the times and the readings."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..._numerics.checkpoint import paced
from ..tables import Column, Kind, Records
from .names import are_a_family, are_measures, is_time_word, may_be_measured, name_of, stem
from .options import Key, Options
from .survey import MOST_SEARCHED, Survey, count_up, filled_down, look_like_times, numbers_in, rise
from .wording import listed

_NO_READINGS = ("time", "unit", "index", "remark")


@dataclass(frozen=True)
class Plan:
    """What is taken for what."""

    layout: str
    unit: Column | None
    #: The times' column, with any that are joined to it. There is none if the headings are times.
    times: Sequence[Column]
    values: Sequence[Column]
    #: For a row for each unit, the words and the time in each heading.
    headings: Sequence[tuple[str, str]] = ()


def make_plan(table: Records, options: Options, notes: list[str]) -> Plan:
    """Follow the options, then the names, then the cells; and refuse where that leaves doubt."""
    return _Planner(table, options, notes).plan()


class _Planner(Survey):
    def __init__(self, table: Records, options: Options, notes: list[str]) -> None:
        super().__init__(table)
        self.options, self.notes, self.layout = options, notes, options.layout
        self.by_name = {c.name: c for c in paced(table.columns)}
        self.by_number = {c.number: c for c in paced(table.columns)}
        self.unique = len(self.by_name) == len(table.columns)
        self.mistakable: list[Column] = []
        self.unit = None if options.unit is None else self.find(options.unit, "unit")
        self.time = None if options.time is None else self.find(options.time, "time")

    def find(self, key: Key, option: str) -> Column:
        """A number is a column's place, if there is one; a text is first of all a name."""
        if not isinstance(key, str) and (column := self.by_number.get(key)):
            if self.by_name.get(str(key), column) != column:
                self.mistakable.append(column)
            return column
        if self.unique and str(key) in self.by_name:
            return self.by_name[str(key)]
        return self.table.find(str(key), option)

    def plan(self) -> Plan:
        if self.layout == "rows" and self.time:
            raise self.ask(
                "with a row for each unit, the times are headings, not", [self.time], "layout"
            )
        if self.layout in ("columns", "single") and self.unit:
            raise self.ask("that layout takes no units from", [self.unit], "layout")
        plan = self.by_rows() if self.has_unit_rows() else self.down_a_column()
        if self.mistakable:
            self.notes.append(
                "A number was taken for a column's place and not for its name, which gives "
                f"{listed(self.mistakable, self.table.label)}."
            )
        return plan

    def has_unit_rows(self) -> bool:
        if self.layout or self.time:
            return self.layout == "rows"
        others = [c for c in self.table.columns if c not in self.headings and c.kind]
        if len(self.headings) < 2:
            return False
        first, across = self.table.columns[0], self.heading_numbers
        timed = [c for c in others if self.role(c) == "time" and c != self.unit]
        says_time = self.headings_say_time()
        plain = is_time_word(next(iter(self.headings.values()))[0])
        if timed and not (timed[0] == first and self.is_text(first)):
            down = numbers_in(self.cells(timed[0]))
            if says_time and timed[0] != first:
                return True  # such as the date on which each unit was installed
            if not says_time and not (
                plain and look_like_times(across) and down[:1] == [1] and count_up(down)
            ):
                return False
        elif says_time or (self.table.across and self.role_across() == "time"):
            return True
        elif not plain and not look_like_times(across):
            return False
        elif self.unit or not others or self.is_text(others[0]):
            if others or look_like_times(across):
                return True
        elif others[0].kind in (Kind.DATE, Kind.DURATION) or self.role_across() == "unit":
            return False
        else:
            down = numbers_in(self.cells(others[0]))
            if self.role(others[0]) == "unit" or others[0].name.casefold() == "id":
                if not (look_like_times(down) and count_up(across)):
                    return True
            elif look_like_times(across) and count_up(down):
                return True
            elif look_like_times(down) and not look_like_times(across):
                return False
        start = "the times could be the headings, with a row for each unit, or else be in"
        raise self.ask(start, (timed or others or [first])[:1], "layout")

    def role_across(self) -> str:
        return name_of(self.table.across).role

    def by_rows(self) -> Plan:
        headings = {c: parts for c, parts in self.headings.items() if c != self.unit}
        if not headings:
            raise self.ask("no time is in the heading of", self.table.columns, "layout")
        others = [c for c in self.table.columns if c not in headings and c.kind]
        unit = self.unit
        if unit is None and others:
            named = self.best_named_units(others)
            leading = [c for c in others[:MOST_SEARCHED] if c < next(iter(headings))]
            left = [c for c in leading if self.role(c) not in ("summary", "remark", "condition")]
            left = named or [c for c in left if not self.is_index(c)] or left
            if len(left) > 1:
                left = [c for c in left[:MOST_SEARCHED] if not self.repeats(c)] or left
            if len(left) > 1:
                raise self.ask("the units could be", left, "unit")
            unit = left[0] if left else None
        self.leave_out([c for c in others if c != unit and not self.is_index(c)])
        if any(before for before, _ in headings.values()) and not self.headings_say_time():
            self.notes.append("The numbers in the headings were taken for the times.")
        return Plan("rows", unit, [], list(headings), list(headings.values()))

    def down_a_column(self) -> Plan:
        """A long table, a column for each unit, or a single unit."""
        values = list(dict.fromkeys(self.find(k, "value") for k in paced(self.options.values)))
        given = [*filter(None, [self.unit, self.time]), *values]
        if len(set(given)) < len(given):
            twice = self.unit if given.count(self.unit) > 1 else self.time  # type: ignore[arg-type]
            assert twice is not None
            options = ("unit", "time", "value") if twice == self.unit else ("time", "value")
            raise self.ask(
                "two of the unit, the time and the reading cannot both be", [twice], *options
            )
        time = self.time or self.named_time(given) or self.guess_time(given)
        times = self.parts_of(time)
        times = [time] if set(given) & set(times) - {time} else times
        used = {*times, *given}
        free = [column for column in self.table.columns if column not in used]
        unit = self.unit
        if unit is None and self.layout in (None, "long"):
            unit = self.find_unit(times, free, len(values))
        free = [column for column in free if column != unit]
        times = [time, *(column for column in times if column != time)]
        if unit or self.layout == "single":
            if len(values) > 1:
                raise self.ask(
                    "the readings are in one column, which could be", values, "value", "layout"
                )
            return Plan(
                "long" if unit else "single", unit, times, values or [self.one_value(free, unit)]
            )
        values = values or self.unit_columns(time, free)
        return Plan("columns" if len(values) > 1 else "single", None, times, values)

    def guess_time(self, taken: Sequence[Column]) -> Column:
        """The times' column, where no name gives it."""
        columns, used = self.table.columns, set(taken)
        pool = [c for c in columns if c.has_values and c not in used]
        pool = [c for c in pool if self.role(c) in ("", "index")]
        if len(pool) > 2 or (len(pool) == 2 and self.options.values):
            pool = [c for c in pool if not (c == columns[0] and self.numbers_rows(c))]
        dated = [c for c in pool if c.kind in (Kind.DATE, Kind.DURATION)]
        if dated and set(dated[:MOST_SEARCHED]) <= set(self.parts_of(dated[0])):
            return dated[0]
        if not pool:
            if sum(column.has_values for column in columns) < 2:
                raise ValueError("the table needs a column of times and one of readings")
            raise self.ask("the times could be", [c for c in columns if c.has_values], "time")
        if (
            len(pool) == 3
            and not self.unit
            and self.layout in (None, "long")
            and self.numbers_units(*pool[:2])
        ):
            pool = pool[1:]
        first, rest = pool[0], pool[1:]
        down = numbers_in(self.cells(first))
        valued = any(c.has_values and self.role(c) in ("value", "condition") for c in columns)
        if not rest:
            sure = valued or bool(self.options.values) or self.layout == "columns"
        elif self.layout == "columns":
            sure = True
        elif len(rest) == 1 and not valued and not self.options.values:
            other = numbers_in(self.cells(rest[0]))
            sure = look_like_times(sorted(set(down))) or not (
                look_like_times(sorted(set(other))) or (other[:1] == [0] and down[:1] != [0])
            )
        else:
            apart = not first.name or stem(first.name) not in {stem(c.name) for c in rest[:50]}
            sure = rise(down) and apart and not valued and are_a_family(rest)
        if not sure or dated:
            raise self.ask("the times could be", pool, "time", "layout")
        self.notes.append(
            f"No name says which the times are, so they are taken from {self.table.label(first)}."
        )
        return first

    def numbers_rows(self, column: Column) -> bool:
        """Whether a column is an index by its name, and times follow it."""
        others = [c for c in self.table.columns[1:3] if c.has_values]
        if not self.is_index(column) or not self.table.counts(column):
            return False
        return any(look_like_times(sorted(set(numbers_in(self.cells(c))))) for c in others)

    def numbers_units(self, column: Column, time: Column) -> bool:
        """Whether a column numbers units from 1, while the next holds their times."""
        numbers = sorted(set(numbers_in(self.cells(column))))
        times = sorted(set(numbers_in(self.cells(time))))
        counted = numbers[:1] == [1] and count_up(numbers) and self.repeats(column)
        return counted and look_like_times(times)

    def best_named_units(self, columns: Sequence[Column]) -> list[Column]:
        named = [c for c in columns if self.role(c) == "unit" and c.kind][:MOST_SEARCHED]
        # A column called "unit" may hold "mm".
        named = [c for c in named if not are_measures(set(self.cells(c)))]
        best = min((self.names[c].rank for c in named), default=0)
        return [c for c in named if self.names[c].rank == best]

    def find_unit(self, times: Sequence[Column], free: list[Column], chosen: int) -> Column | None:
        """The column that says whose each reading is, if there is one."""
        moments = list(zip(*map(self.cells, times), strict=True))
        free = [c for c in free if c.kind and self.role(c) not in ("time", "summary")]
        if not chosen and sum(c.kind > Kind.TEXT for c in free) < 2:
            free = [c for c in free if c.kind is Kind.TEXT or self.is_text(c)]
        named = self.best_named_units(free)
        if len(free) > MOST_SEARCHED and not named and self.layout is None and are_a_family(free):
            return None
        filled = [moment for moment in paced(moments) if any(moment)]
        repeated = len(filled) - len(set(filled))
        # "Sample" may number the rows of one unit's log.
        named = [c for c in named if repeated or self.repeats(c) or self.names[c].rank == 0]
        if named:
            return self.only_unit(named)
        labels = [
            c
            for c in free[:MOST_SEARCHED]
            if self.role(c) in ("", "index", "condition") and self.could_label(c)
        ]
        if repeated:
            telling = [c for c in labels if 4 * self.clashes(c, moments) < repeated]
            telling = [c for c in telling if self.role(c) != "condition"] or telling
            rest = [c for c in free if c not in telling and c.has_values and not self.is_index(c)]
            texts = [c for c in telling if self.is_text(c)]
            # A wide table with one time typed twice is not a long one.
            if telling and (texts or 4 * repeated >= len(filled)):
                if self.role(telling[0]) == "condition" or not (rest or chosen or texts):
                    raise self.ask("the units could be", telling, "unit")
                return self.only_unit(texts or telling)
        labels = [c for c in labels if len(set(self.cells(c))) > 1 and self.role(c) != "condition"]
        down = numbers_in(self.cells(times[0]))
        restarts = not rise(down) and not rise(down[::-1])
        texts = [c for c in labels if self.is_text(c)]
        ids = [c for c in labels if c.name.casefold() == "id"]
        if ids or (texts and restarts) or (self.layout == "long" and len(labels) == 1):
            return self.only_unit(ids or texts or labels)
        if self.layout == "long":
            if not free:
                return None
            raise self.ask("the units could be", labels or free, "unit", "layout")
        if (texts or (labels and restarts)) and chosen < 2:
            rest = [c for c in free if c.has_values and c not in labels]
            if not (len(rest) > 1 and are_a_family(rest)) and not are_a_family([*labels, *rest]):
                raise self.ask(
                    "the readings could be of one unit, or of those in",
                    texts or labels,
                    "unit",
                    "layout",
                )
        return None

    def could_label(self, column: Column) -> bool:
        """Whether a column repeats some texts or whole numbers."""
        if not self.repeats(column) or column.kind in (Kind.DATE, Kind.DURATION):
            return False
        numbers = numbers_in(self.cells(column))
        return self.is_text(column) or (bool(numbers) and all(n.is_integer() for n in numbers))

    def clashes(self, column: Column, moments: Sequence[tuple[str, ...]]) -> int:
        """How many rows repeat another's time, if this column is the unit."""
        labels = filled_down(self.cells(column))
        pairs = [pair for pair in paced(zip(labels, moments, strict=True)) if any(pair[1])]
        return len(pairs) - len(set(pairs))

    def only_unit(self, columns: Sequence[Column]) -> Column:
        """The first of some columns, if they all part the rows alike."""
        for one, other in pairwise(map(self.cells, columns)):
            if not len(set(one)) == len(set(other)) == len(set(zip(one, other, strict=True))):
                raise self.ask("the units could be", columns, "unit")
        return columns[0]

    def measured(self, free: Sequence[Column]) -> list[Column]:
        """The columns that may hold readings."""
        kinds = (Kind.NUMBER, Kind.QUANTITY, Kind.DAMAGED)
        found = [c for c in free if c.kind in kinds or self.role(c) == "value"]
        return [c for c in found if self.role(c) not in _NO_READINGS and not self.is_index(c)]

    def one_value(self, free: Sequence[Column], unit: Column | None) -> Column:
        pool = self.measured(free)
        named = [c for c in pool if self.role(c) == "value"]
        plain = [c for c in pool if not self.role(c) and c.has_values]
        if not named and len(plain) == 1:
            # "current" and "mean" may be what was measured, beside some other number.
            plain += [c for c in pool if may_be_measured(c.name)]
        left = named or plain or pool
        if not left:
            raise self.no_readings(free)
        if len(left) > 1:
            raise self.ask("the readings could be", left, "value", *["layout"] * (unit is None))
        self.leave_out([c for c in pool if c != left[0] and c.has_values])
        return left[0]

    def no_readings(self, free: Sequence[Column]) -> ValueError:
        if left := [column for column in free if column.kind]:
            return self.ask("no column looks like readings, which could be in", left, "value")
        return ValueError("the table needs a column of times and one of readings")

    def unit_columns(self, time: Column, free: Sequence[Column]) -> list[Column]:
        """The columns of a wide table that are units, or the one column of a single unit."""
        measured = set(self.measured(free))
        pool = [c for c in free if c in measured or (not c.kind and not self.role(c))]
        units = [c for c in pool if self.role(c) in ("", "value")]
        if not any(c.has_values for c in units) and len({stem(c.name) for c in pool}) == 1:
            units = pool  # such as "current 1" and "current 2"
        if self.layout is None and not (len(units) > 1 and are_a_family(units)):
            filled = [c for c in units if c.has_values]
            if len(filled) > 1 and are_a_family(filled):
                units = filled
            elif len(filled) > 1 and sum(self.role(c) == "value" for c in filled) != 1:
                start = "there could be a column for each unit, or one unit's readings, in"
                raise self.ask(start, filled, "value", "layout")
            else:
                return [self.one_value(free, None)]
        if not (units := units or pool):
            raise self.no_readings(free)
        if twins := [c for c in free if self.role(c) == "time" and stem(c.name) == stem(time.name)]:
            raise self.ask(
                "the units must share one column of times, which could be",
                [time, *twins],
                "time",
                "value",
            )
        if self.layout is None and len({c.unit for c in units} - {""}) > 1:
            raise self.ask("the units of measure differ, so the readings could be", units, "value")
        chosen = set(units)
        self.leave_out([c for c in free if c not in chosen and c.kind])
        return units

    def leave_out(self, columns: Sequence[Column]) -> None:
        if columns:
            self.notes.append(f"Left out: {listed(columns, self.table.label)}.")
