"""Which column holds the times."""

from collections.abc import Sequence

from ..._numerics.checkpoint import paced
from ..tables import Column, Kind
from ..tables.clocks import are_digit_dates, days_left_out, moment_of
from .names import are_a_family, stem
from .survey import GROUPED, MOST_SEARCHED, Survey, are_even, count_up, look_like_times, rise


def find_time(
    survey: Survey, layout: str | None, unit: Column | None, values: Sequence[Column]
) -> Column:
    """The column that is named so, or else the one that the cells leave little doubt of."""
    taken = {unit, *values}
    free = [column for column in paced(survey.table.columns) if column not in taken]
    named = [c for c in paced(free) if survey.role(c) == "time" and c.kind > Kind.TEXT]
    if named:
        time = _best_named(survey, survey.surest(named))
        survey.leave_out([c for c in named if c not in survey.parts_of(time)])
        return time
    pool = [c for c in paced(free) if c.has_values and survey.role(c) in ("", "index")]
    if len(pool) > 2 - bool(values) and _is_numbering(survey, pool[0], pool[1], unit is None):
        del pool[0]
    dated = [column for column in pool if column.kind in (Kind.DATE, Kind.DURATION)]
    if dated and set(dated) <= set(survey.parts_of(dated[0])):
        return dated[0]
    filled = [column for column in survey.table.columns if column.has_values]
    if len(filled) < 2:
        raise ValueError("the table needs a column of times and one of readings")
    valued = bool(values) or any(survey.role(c) in ("value", "condition") for c in filled)
    if dated or not pool or not _is_first(survey, pool, valued, layout == "columns"):
        raise survey.ask("the times could be", pool or filled, "time", "layout")
    survey.notes.append(
        f"No name says which the times are, so they are taken from {survey.table.label(pool[0])}."
    )
    return pool[0]


def _best_named(survey: Survey, found: list[Column]) -> Column:
    """An age beats a date, and a date is joined to its hour."""
    table = survey.table
    moment = moment_of(table, found[0])
    if moment and set(found) <= set(moment.columns):
        return moment.day
    ages = [c for c in paced(found) if c.kind is not Kind.DATE and not are_digit_dates(table, c)]
    time, *rivals = ages or found
    if rivals:
        raise survey.ask("the times could be", found, "time")
    day = days_left_out(table, time)
    if day and not any(map(GROUPED.fullmatch, table.cells(time))):
        start = f"{table.label(time)} may be the hour of the day, and the times could be"
        raise survey.ask(start, [day, time], "time")
    return time


def _is_numbering(survey: Survey, column: Column, following: Column, of_units: bool) -> bool:
    """Whether a column numbers the rows or the units, while the next looks like times."""
    numbers = sorted(set(survey.numbers(column)))
    if survey.is_index(column):
        counts = survey.table.counts(column)
    else:
        counts = of_units and numbers[:1] == [1] and count_up(numbers) and survey.repeats(column)
        counts = counts and not rise(survey.numbers(following))
    times = sorted(set(survey.numbers(following)))
    return counts and look_like_times(times) and all(time.is_integer() for time in times)


def _is_first(survey: Survey, pool: list[Column], valued: bool, wide: bool) -> bool:
    """Whether the times come first, as is usual, with nothing to speak against it."""
    first, *rest = pool
    if not rest:
        return valued or wide
    own, other = (sorted(set(survey.numbers(column))) for column in pool[:2])
    if survey.table.counts(first) and len(rest) > 1 and are_even(other):
        return False
    if wide:
        return True
    if valued:
        return False
    if len(rest) > 1:
        apart = not first.name or stem(first.name) not in {
            stem(c.name) for c in rest[:MOST_SEARCHED]
        }
        return rise(survey.numbers(first)) and apart and are_a_family(rest)

    def signs(numbers: list[float]) -> tuple[bool, ...]:
        return numbers[:1] == [0], are_even(numbers), all(n.is_integer() for n in numbers)

    return not are_a_family(pool) and sum(signs(own)) >= sum(signs(other))
