"""Which columns hold the readings: one, or one for each unit."""

from collections.abc import Sequence

from ..._numerics.checkpoint import paced
from ..tables import Column, Kind
from ..tables.headings import are_units
from .names import are_a_family, may_be_measured, stem
from .survey import Survey

_NUMERIC = (Kind.NUMBER, Kind.QUANTITY, Kind.DAMAGED)


def one_value(survey: Survey, time: Column, free: Sequence[Column], long: bool) -> Column:
    """The column that is named as readings are, or else the only one that could hold them."""
    pool = _measured(survey, time, free)
    named = [column for column in pool if survey.role(column) == "value"]
    plain = [column for column in pool if not survey.role(column) and column.has_values]
    if plain:  # A current may be what was measured, beside some other number.
        plain += [
            column
            for column in paced(pool, lambda _: 40)
            if survey.role(column) and may_be_measured(column.name)
        ]
    if not (left := named or plain or pool):
        raise _no_readings(survey, free)
    if len(left) > 1:
        raise survey.ask("the readings could be", left, "value", *["layout"] * (not long))
    survey.leave_out([column for column in pool if column != left[0] and column.has_values])
    return left[0]


def unit_columns(survey: Survey, time: Column, free: Sequence[Column], sure: bool) -> list[Column]:
    """The columns that are units. Unless that layout is ``sure``, their names must suggest it."""
    measured = set(_measured(survey, time, free))
    pool = [c for c in paced(free) if c in measured or (not c.kind and not survey.role(c))]
    units = [column for column in paced(pool) if survey.role(column) in ("", "value")]
    filled = [column for column in units if column.has_values]
    if not filled and len({stem(column.name) for column in paced(pool, lambda _: 40)}) == 1:
        units = pool  # such as "current 1" and "current 2"
    if not sure and not (len(units) > 1 and are_a_family(units)):
        named = sum(survey.role(column) == "value" for column in paced(filled))
        if len(filled) < 2 or (named == 1 and len(filled) < 4):
            return [one_value(survey, time, free, long=False)]
        if not are_a_family(units := filled):
            start = "there could be a column for each unit, or one unit's readings, in"
            raise survey.ask(start, filled, "value", "layout")
    if not (
        units := units or pool or [c for c in free if survey.role(c) == "unit" and c.has_values]
    ):
        raise _no_readings(survey, free)
    if twins := [
        c for c in paced(free) if survey.role(c) == "time" and stem(c.name) == stem(time.name)
    ]:
        start = "the units must share one column of times, which could be"
        raise survey.ask(start, [time, *twins], "value")
    # In "A (north)" and "B (south)" the brackets hold no units of measure.
    measures = {column.unit for column in units} - {""}
    if len(measures) > 1 and (not sure or all(are_units([unit]) for unit in measures)):
        raise survey.ask("the units of measure differ, so the readings could be", units, "value")
    chosen = set(units)
    survey.leave_out([column for column in paced(free) if column not in chosen and column.kind])
    return units


def _measured(survey: Survey, time: Column, free: Sequence[Column]) -> list[Column]:
    """The columns that may hold readings."""
    found = [c for c in paced(free) if c.kind in _NUMERIC or survey.role(c) == "value"]
    found = [c for c in paced(found) if survey.role(c) not in ("time", "unit", "remark")]
    found = [column for column in paced(found) if not survey.is_index(column)]
    # Whatever its name, a count of the rows that comes before the times is an index.
    numbering = len(found) > 1 and found[0] < time and survey.role(found[0]) != "value"
    if (
        numbering
        and len(survey.table.rows) > 1
        and survey.table.counts(found[0])
        and not are_a_family(found)
    ):
        return found[1:]
    return found


def _no_readings(survey: Survey, free: Sequence[Column]) -> ValueError:
    if left := [column for column in free if column.kind]:
        return survey.ask("no column looks like readings, which could be in", left, "value")
    return ValueError("the table needs a column of times and one of readings")
