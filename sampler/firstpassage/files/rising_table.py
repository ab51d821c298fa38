"""What must be asked of a table whose levels rise.

A falling column beside a rising one vouches for the choice of the columns. Levels that rise could
as well be times, a count of the rows, or anything else.
"""

import numpy as np

from .._numerics.arrays import Floats
from .._numerics.checkpoint import paced
from .boundary_columns import Choice
from .column_names import meaning_of
from .tables import Column, Kind, Table, Values

# A time and a level, each perhaps cut in two at a decimal comma.
_WIDEST_RECORD = 4


def check_rising(
    table: Table, choice: Choice, times: Values, levels: Values, swapped: bool
) -> tuple[str, ...]:
    """Refuse a choice that is in doubt, with the others. Returns any note on how it was made."""
    time, level, interchangeable = choice
    if table.along_rows and not table.has_header and len(table.rows) <= _WIDEST_RECORD:
        raise table.undecided(
            "two short rows without names may be two knots; if not, the times could be",
            [time, level],
        )
    _check_level(table, time, level)
    if not interchangeable or times.kind is not Kind.NUMBER:
        return ()
    t, b = times.numbers, levels.numbers
    if not _is_ordered(b) and (_is_ordered(t) or (t.min() == 0 and b.all())):
        return ()
    # Upside down, only a time of 0 tells the two apart.
    if not swapped and _is_ordered(t) and (t[0] <= t[-1] or t[-1] == 0):
        return (f"the levels are in order too, and {table.label(time)} was taken for the times",)
    raise table.undecided("the levels rise, so the times could be", sorted([time, level]))


def _is_ordered(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _check_level(table: Table, time: Column, level: Column) -> None:
    meaning = meaning_of(level.name, level.unit)
    if meaning.role == "level":
        return
    # A single letter, such as x or n, may stand for anything.
    if meaning.role and len(level.name) > 1:
        raise table.undecided("no name says which are the levels, and they may not be", [level])
    for column in paced(table.columns, lambda column: 40 + len(column.name)):
        if column in (time, level) or not column.name or meaning_of(column.name).role:
            continue
        if table.first(column) == "1" and table.counts(column):
            raise table.undecided("the levels rise, so they could be", sorted([column, level]))
