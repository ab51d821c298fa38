"""Which layout a table has, and which of its columns are the units, the times and the readings."""

from collections.abc import Sequence
from typing import NamedTuple

from ..tables import Column, Records
from .options import Options
from .survey import Survey
from .time_column import find_time
from .time_headings import Headings
from .unit_column import find_unit, label_of_rows
from .value_columns import one_value, unit_columns


class Plan(NamedTuple):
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
    survey, layout = Survey(table, notes), options.layout
    unit = None if options.unit is None else survey.find([options.unit], "unit")[0]
    time = None if options.time is None else survey.find([options.time], "time")[0]
    if layout == "rows" and time:
        raise survey.ask("with a row for each unit, the times are headings, not", [time], "layout")
    if layout in ("columns", "single") and unit:
        raise survey.ask("that layout takes no units from", [unit], "layout")
    if layout in (None, "rows") and not time:
        headings = Headings(survey, unit)
        if layout or headings.are_the_times():
            return _by_rows(survey, headings, unit)
    return _down_a_column(survey, layout, unit, time, survey.find(options.values, "value"))


def _by_rows(survey: Survey, headings: Headings, unit: Column | None) -> Plan:
    if not headings.times:
        raise survey.ask("no time is in the heading of", survey.table.columns, "layout")
    unit = unit or label_of_rows(survey, headings.others, next(iter(headings.times)))
    headings.leave_out_others(unit)
    return Plan("rows", unit, [], list(headings.times), list(headings.times.values()))


def _down_a_column(
    survey: Survey,
    layout: str | None,
    unit: Column | None,
    time: Column | None,
    values: list[Column],
) -> Plan:
    """A long table, a column for each unit, or a single unit."""
    if unit and unit in (time, *values):
        raise survey.ask("the units need a column of their own, not", [unit], "unit")
    if time and time in values:
        raise survey.ask("the times and the readings cannot both be", [time], "value", "time")
    given = {*filter(None, [unit]), *values}
    times = survey.parts_of(time or find_time(survey, layout, unit, values))
    if given.intersection(times):
        del times[1:]
    free = [
        column for column in survey.table.columns if column not in given and column not in times
    ]
    if unit is None and layout in (None, "long"):
        unit = find_unit(survey, times, free, len(values), layout == "long")
        free = [column for column in free if column != unit]
    if unit or layout in ("long", "single"):
        if len(values) > 1:
            raise survey.ask(
                "the readings are in one column, which could be", values, "value", "layout"
            )
        values = values or [one_value(survey, times[0], free, long=unit is not None)]
        return Plan("long" if unit else "single", unit, times, values)
    values = values or unit_columns(survey, times[0], free, sure=layout == "columns")
    return Plan("columns" if len(values) > 1 else "single", None, times, values)
