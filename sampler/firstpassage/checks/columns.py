"""A user's own arrays or DataFrame, as `Events`."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _limits
from .._boundaries import Boundary
from .._events import DERIVED, FIELDS, FLAGS, Events
from .._numerics.arrays import exp, log
from .._problem import as_problem
from .._process import Process


def as_events(
    given: Any, process: Process | None, boundary: Boundary | float | None, horizon: float | None
) -> Events:
    """Events as they are, or from a table, whose missing fields are worked out from the others."""
    if horizon is not None:
        horizon = _limits.HORIZON.check("horizon", horizon)
    if isinstance(given, Events):
        return given if horizon in (None, given.horizon) else replace(given, horizon=horizon)
    if not hasattr(given, "keys"):
        raise TypeError(
            f"events must be Events, a DataFrame or a dict of arrays, got {type(given).__name__}"
        )
    if process is None or boundary is None:
        raise TypeError(
            "a table does not say what it is a sample of; call check(table, process, boundary), "
            "with horizon= if it has one"
        )
    process, boundary = as_problem(process, boundary)
    columns, horizon = _numbers(given), math.inf if horizon is None else horizon
    # What is corrupt stays so, and fails the invariants.
    with np.errstate(all="ignore"):
        fields = _completed(columns, boundary, horizon)
    events = Events(**fields, process=process, boundary=boundary, method="table", horizon=horizon)
    vars(events).update({name: columns[name] for name in DERIVED if name in columns})
    return events


def _numbers(table: Any) -> dict[str, Any]:
    columns = {name: np.asarray(table[name]) for name in FIELDS if name in table}
    needed = ["time"], ["undershoot", "log_undershoot"], ["position", "overshoot", "log_overshoot"]
    for names in needed:
        if not columns.keys() & set(names):
            raise ValueError(
                f"events must have a column {' or '.join(names)}; of the fields of Events the "
                f"table has {', '.join(columns) or 'none'}"
            )
    for name, column in columns.items():
        if column.dtype.kind not in "biuf" or column.shape != columns["time"].shape:
            raise ValueError(
                f"the column {name} must hold a number for each time, got {column.dtype} of the "
                f"shape {column.shape}"
            )
    return {name: x if name in FLAGS else x.astype(float) for name, x in columns.items()}


def _completed(columns: dict[str, Any], boundary: Boundary, horizon: float) -> dict[str, Any]:
    """The stored fields. A path that did not move at its time crept, or was censored."""
    for name in ("undershoot", "gap", "overshoot"):
        if f"log_{name}" in columns:
            columns = {name: exp(columns[f"log_{name}"])} | columns
    time, undershoot = columns["time"], columns["undershoot"]
    if "log_overshoot" in columns:
        still = columns["log_overshoot"] == -np.inf
    else:
        still = (
            columns["position"] <= undershoot
            if "position" in columns
            else columns["overshoot"] <= 0
        )
    own = boundary(np.clip(np.nan_to_num(time), 0.0, min(horizon, 1e300)))
    censored = columns.get("censored", still & (time >= horizon) & (undershoot <= own))
    crept = columns.get("crept", still & (censored == 0))
    level = columns.get("level", np.where(crept, undershoot, own))
    plain = {"undershoot": undershoot, "gap": columns.get("gap", level - undershoot)}
    plain["overshoot"] = columns.get("overshoot")
    if plain["overshoot"] is None:
        plain["overshoot"] = np.where(still, 0.0, columns["position"] - level)
    logs = {f"log_{name}": columns.get(f"log_{name}", log(x)) for name, x in plain.items()}
    flags = {"crept": crept, "censored": censored}
    return {"time": time, "level": level, "undershoot": undershoot, **logs, **flags}
