"""What the times and the readings are called, and a sentence on where they came from."""

import numpy as np

from ..tables import Kind, Records, Values
from ..tables.columns import split_name
from .names import is_time_word, name_of, stem, time_unit
from .plan import Plan
from .wording import listed


def time_names(table: Records, plan: Plan, times: Values, from_first: bool) -> tuple[str, str]:
    """The name of the times, and what they are counted in."""
    if times.kind is Kind.DATE:
        return "days since the first reading", "days"
    if plan.times:
        name = plan.times[0].name
    else:
        given = (plan.headings[0][0], table.across, plan.unit.name if plan.unit else "")
        name = next((n for n in given if len(n) > 1 and is_time_word(n)), "")
    name, own = split_name(str(name))
    measure = (times.unit or own).partition(", read as")[0]
    unit = time_unit(measure) or measure or time_unit(name)
    if measure and not time_unit(measure) and time_unit(name):
        unit = f"{name} ({measure})"  # such as "cycles (millions)"
    if measure and time_unit(name) != unit:
        name = f"{name or 'time'} ({measure})"
    return (name or "time") + " since the first reading" * bool(from_first), unit


def value_name(table: Records, plan: Plan, values: Values) -> str:
    """The name of the readings, with any unit of measure."""
    first = plan.values[0]
    if len(plan.values) == 1 and plan.layout != "rows":
        name = split_name(first.name)[0]
    else:
        stems = {stem(column.name) for column in plan.values[:50]}
        shared = stems.pop() if len(stems) == 1 and plan.layout != "rows" else ""
        name = table.within or (shared if name_of(shared).role in ("value", "condition") else "")
    name = str(name) or "wear"
    return f"{name} ({values.unit})" if values.unit and values.unit not in name.split() else name


def source(table: Records, plan: Plan) -> str:
    """What was taken for what."""
    times = " with ".join(map(table.label, plan.times))
    values = listed(plan.values, table.label)
    units = table.label(plan.unit) if plan.unit else "the rows' numbers"
    if plan.layout == "long":
        return f"Units from {units}, times from {times} and readings from {values}."
    if plan.layout == "rows":
        return f"A row for each unit, named by {units}; times from the headings of {values}."
    if plan.layout == "columns":
        return f"Times from {times}, and a unit from each of {values}."
    return f"One unit, with times from {times} and readings from {values}."


def dates(times: Values) -> str:
    """How dates were read, so that a swap of day and month shows."""
    if times.kind is not Kind.DATE:
        return ""
    return f" The dates span {np.nanmax(times.numbers):,.6g} {times.unit}."
