"""Making a change that a menu asks for, with whatever else must change for it to be allowed."""

import math
from typing import Any

import firstpassage as fp

from .. import style
from ..scenario import Scenario


def accommodate(scenario: Scenario, **changes: Any) -> None:
    """`Scenario.load` these changes, after which ``scenario.remark`` says what else was changed.

    If nothing helps, the library's refusal is raised, and the scenario is as it was.
    """
    process = changes.get("process", scenario.process)
    remarks = []
    if scenario.method == "paper" and not has_papers_base(process):
        changes["method"] = "direct"
        remarks.append(
            "The paper’s method needs a tempered stable base, so this is the direct one."
        )
    try:
        scenario.tried(**changes)
    except ValueError as error:
        if not str(error).startswith("horizon must be finite"):
            raise
        start = changes.get("boundary", scenario.boundary).start
        changes["horizon"] = horizon = style.round_up(10 / pace(process, start))
        remarks.append(f"This passage may never come, so the horizon is now {horizon:g}.")
    scenario.load(scenario.tried(**changes))
    scenario.remark = " ".join(remarks)


def has_papers_base(process: fp.Process) -> bool:
    """Whether the paper's method can take its steps."""
    return isinstance(process.parts.base, fp.TemperedStable)


def pace(process: fp.Process, level: float) -> float:
    """About how many times in a unit of time the process rises by this much."""
    return min(max(float(process.laplace_exponent(1 / level)), math.ulp(1.0) ** 9), 1e150)
