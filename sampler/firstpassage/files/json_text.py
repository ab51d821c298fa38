"""The JSON of a scenario, read in bounded steps."""

import json
import reprlib
from typing import Any

from .._limits import MAX_KNOTS
from .._numerics.checkpoint import BATCH, checkpoint
from .boundary_text import TOO_MANY_KNOTS
from .tables.cells import LONGEST_CELL
from .text import in_blocks

# A scenario and its three pins each have a few fields and lists, and a title of 200 characters
# that may be any marks.
_SCENARIOS = 4
_MOST_MARKS = 300 * _SCENARIOS


def load_json(text: str) -> Any:
    """Parse it, unless it holds more than any scenario."""
    marks = commas = 0
    for block in in_blocks(text):
        marks, commas = marks + sum(map(block.count, "[{:")), commas + block.count(",")
    if marks > _MOST_MARKS:
        raise ValueError("a scenario must be JSON of a few fields and lists; this has more")
    if commas > 2 * MAX_KNOTS * _SCENARIOS + _MOST_MARKS:
        raise ValueError(f"a scenario must be JSON in which {TOO_MANY_KNOTS}; this has more values")
    work = 0

    def number(digits: str) -> float:
        nonlocal work
        if (work := work + len(digits)) > BATCH:
            checkpoint()
            work = 0
        whole = len(digits) <= LONGEST_CELL and digits.lstrip("-").isdecimal()
        return int(digits) if whole else float(digits)

    try:
        return json.loads(
            text, object_pairs_hook=without_repeats, parse_float=number, parse_int=number
        )
    except json.JSONDecodeError as error:
        raise ValueError(
            f"a scenario must be JSON, but line {error.lineno}, column {error.colno} is not: "
            f"{error.msg}"
        ) from None


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A dictionary, unless a field is given twice."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"{reprlib.repr(name)} is given twice")
        fields[name] = value
    return fields
