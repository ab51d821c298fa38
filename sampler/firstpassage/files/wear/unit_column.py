"""Which column, if any, says whose each reading is."""

from collections.abc import Sequence
from itertools import pairwise

from ..._numerics.checkpoint import paced
from ..tables import Column, Kind
from ..tables.dates import to_date
from ..tables.headings import are_units
from .names import are_a_family, is_unit_word
from .survey import MOST_SEARCHED, Survey, filled_down

Moments = Sequence[tuple[str, ...]]


def label_of_rows(survey: Survey, others: Sequence[Column], first_time: Column) -> Column | None:
    """The column that names the rows of a table with a row for each unit."""
    leading = [c for c in others[:MOST_SEARCHED] if c < first_time]
    leading = [c for c in leading if survey.role(c) not in ("summary", "remark", "value")]
    plain = [c for c in leading if not survey.is_index(c) and survey.role(c) != "condition"]
    left = _named(survey, others) or plain or leading
    left = [column for column in left if not survey.repeats(column)] or left
    if len(left) > 1:
        left = [column for column in left if survey.is_text(column)] or left
    return _only(survey, left) if left else None


def find_unit(
    survey: Survey, times: Sequence[Column], free: Sequence[Column], chosen: int, long: bool
) -> Column | None:
    """The units of a table that may be ``long``, of which so many columns are ``chosen`` values."""
    free = [c for c in paced(free) if c.kind and survey.role(c) != "summary"]
    free = [c for c in paced(free) if survey.role(c) != "time" or _is_no_time(c)]
    if not chosen and sum(column.kind > Kind.TEXT for column in free) < 2:
        # The one column of numbers holds the readings.
        free = [c for c in free[:MOST_SEARCHED] if c.kind is Kind.TEXT or survey.is_text(c)]
    if (named := _named(survey, free)) and all(is_unit_word(column.name) for column in named):
        return _only(survey, named)
    moments = list(paced(zip(*map(survey.cells, times), strict=True)))
    repeated = _clashes([""] * len(moments), moments)
    # "Sample" may number the rows of one unit's log.
    if named := [column for column in named if repeated or survey.repeats(column)]:
        return _only(survey, named)
    wide = not long and len(free) > 1 and are_a_family(free)
    if wide and len(free) > MOST_SEARCHED:
        return None
    labels = [column for column in free[:MOST_SEARCHED] if _could_label(survey, column)]
    if telling := [c for c in labels if 4 * _clashes(survey.cells(c), moments) < repeated]:
        texts = [column for column in telling if survey.is_text(column)]
        # A wide table with one time typed twice is not a long one.
        if texts or long or 4 * repeated > len(moments):
            likely = [c for c in texts or telling if survey.role(c) != "condition"]
            if not likely or (wide and not texts):
                raise survey.ask("times repeat, so the units could be in", telling, "unit")
            return _only(survey, likely)
    labels = [c for c in labels if survey.role(c) != "condition" or survey.is_text(c)]
    labels = [column for column in labels if len(set(survey.cells(column))) > 1]
    if wide or not (labels or (long and free)):
        return None
    # No two units share a time, as when each has its own dates.
    down = survey.numbers(times[0])
    down = down or [
        d.toordinal() for cell in survey.cells(times[0])[:200] if (d := to_date(cell, "dmy"))
    ]
    restarts = down not in (sorted(down), sorted(down, reverse=True))
    ids = [column for column in labels if column.name.casefold() == "id"]
    texts = [column for column in labels if survey.is_text(column)]
    rest = [column for column in free if column.has_values and column not in texts]
    if not long and (chosen > 1 or (not ids and len(rest) > 1 and are_a_family(rest))):
        return None
    if ids or (long and len(texts or labels) == 1):
        return _only(survey, ids or texts or labels)
    if long or texts or restarts or any(_has_runs(survey, column) for column in labels):
        start = "the readings could be of one unit, or of those in"
        raise survey.ask(start, texts or labels or free, "unit", "layout")
    return None


def _named(survey: Survey, columns: Sequence[Column]) -> list[Column]:
    """Those with the surest name for units. A column called "unit" may hold only "mm"."""
    named = [c for c in paced(columns) if survey.role(c) == "unit"][:MOST_SEARCHED]
    different = {column: set(paced(survey.cells(column))) - {""} for column in named}
    return survey.surest(
        [c for c, cells in different.items() if len(cells) > 1 or not are_units(list(cells))]
    )


def _could_label(survey: Survey, column: Column) -> bool:
    """Whether a column repeats some texts, or whole numbers that are not called readings."""
    if survey.role(column) == "remark" or not survey.repeats(column):
        return False
    numbers = [] if survey.role(column) == "value" else survey.numbers(column)
    return survey.is_text(column) or (bool(numbers) and all(n.is_integer() for n in numbers))


def _is_no_time(column: Column) -> bool:
    """Whether a column that is named like a time may hold labels all the same."""
    return column.kind is Kind.TEXT or column.name.casefold() == "tag"


def _has_runs(survey: Survey, column: Column) -> bool:
    """Whether a column has few values for its length, and is no count of the rows."""
    cells = survey.cells(column)
    return not survey.is_index(column) and 2 * len(set(cells)) <= len(cells)


def _clashes(labels: Sequence[str], moments: Moments) -> int:
    """How many rows repeat the time of another with the same label."""
    pairs = [pair for pair in paced(zip(filled_down(labels), moments, strict=True)) if any(pair[1])]
    return len(pairs) - len(set(paced(pairs)))


def _only(survey: Survey, columns: Sequence[Column]) -> Column:
    """The first of some columns, if they all part the rows alike."""
    for one, other in pairwise(map(survey.cells, columns)):
        pairs = set(paced(zip(one, other, strict=True)))
        if not len(set(one)) == len(set(other)) == len(pairs):
            raise survey.ask("the units could be", columns, "unit")
    return columns[0]
