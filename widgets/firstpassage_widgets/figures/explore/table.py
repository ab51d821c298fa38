"""Explore's numbers as one table."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import firstpassage as fp

from ... import style
from .margins import Law, Margin

_KEYS = ("quantity", "part", "scale", "low", "high")
_Row = tuple[str, str, str, float, float]


def tabulate(law: Law, pins: Sequence[Law]) -> dict[str, list[Any]]:
    """A row for each bin, tail and atom, and a column of shares for each law. Axes are common."""
    names, size = fp.Bins._fields, law.summary.size
    margins = {
        "share": [law.sampled(name) for name in names],
        "exact_share": [exact for name in names if (exact := law.expected(name))],
    }
    for pin, (letter, *_) in zip(pins, style.PINS, strict=False):
        column = f"pin_{letter}_{'exact_' * bool(pin.exact)}share"
        margins[column] = [pin.best(name) for name in names]
    columns = {
        column: dict(row for margin in parts for row in _rows(margin))
        for column, parts in margins.items()
    }
    rows = list(dict.fromkeys(row for shares in columns.values() for row in shares))
    table: dict[str, list[Any]] = {key: [row[i] for row in rows] for i, key in enumerate(_KEYS)}
    table["count"] = [round(columns["share"].get(row, 0.0) * size) for row in rows]
    for column, shares in columns.items():
        table[column] = [shares.get(row, 0.0 if shares else math.nan) for row in rows]
    return table


def _rows(margin: Margin) -> Iterator[tuple[_Row, float]]:
    name, axis = margin.name, margin.axis
    scale = "log10" if axis.log else "linear"
    edges = [-math.inf, *(axis.edges / (math.log(10) if axis.log else 1)).tolist(), math.inf]
    parts = ["below", *["bin"] * axis.bins, "above"]
    binned: dict[str, np.ndarray] = {name: margin.shares}
    if name == "time":
        yield ("all", "creep", "", math.nan, math.nan), margin.crept
        yield ("all", "censored", "", math.nan, math.nan), margin.censored
        for time, share in zip(margin.steps.tolist(), margin.on_steps.tolist(), strict=True):
            yield (name, "step", scale, time, time), share
        binned["creep_time"] = margin.creeps
    for quantity, shares in binned.items():
        for i, share in enumerate(shares.tolist()):
            yield (quantity, parts[i], scale, edges[i], edges[i + 1]), share
