"""The rules of a boundary in terms of a table's rows, and mending knots that nearly keep them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .. import _limits
from .._numerics.arrays import Flags, Floats, Indices
from .._numerics.checkpoint import checkpoint
from .tables import TableError

# As shares of the last time, or of the highest level.
_ROUNDING, _NOISE = 1e-12, 0.02

#: Where a knot is in the file.
Where = Callable[[int], str]


class Knots(NamedTuple):
    """Times and levels, and what was changed or assumed to get them."""

    times: Floats
    levels: Floats
    changes: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def rises(self) -> bool:
        return bool((np.diff(self.levels) > 0).any())


def checked_knots(
    times: Floats, levels: Floats, where: Where, tidy: bool, from_first: bool, non_increasing: bool
) -> Knots:
    """Knots that `PiecewiseLinear` takes, or a refusal that names the row."""
    if (i := _first(~(np.abs(times) < 1e300) | ~(np.abs(levels) < 1e300))) is not None:
        raise ValueError(
            f"{where(i)}: times and levels must be finite, got {times[i]:g} and {levels[i]:g}"
        )
    origin = times.min().item() if from_first else 0.0
    counted = (f"counted time from {origin:.15g}",) * bool(origin)
    knots = falling = _without_rounding(Knots(times - origin, levels, counted), falling=True)
    if falling.rises and not non_increasing:
        knots = _without_rounding(Knots(times - origin, levels, counted), falling=False)
    fault = _fault(knots.times, knots.levels, where, non_increasing)
    if not fault and not (tidy and knots.rises):
        return knots
    mended = _tidied(falling, _falling_orders(falling), falling=True)
    if mended and not non_increasing and _rises_in_time(falling):
        note = f"no rise needed a move of over {_NOISE:.0%}, so tidying took them all for noise"
        mended = mended._replace(notes=(note,))
    if mended is None and not non_increasing:
        mended = _tidied(knots, _free_orders(knots), falling=False) if fault else knots
    if mended is None:
        more = f"; tidying moves a knot by at most {_NOISE:.0%} of the range, which is too little"
        if not non_increasing and (doubt := _unordered_step(knots, where)):
            more = f"; it cannot be sorted, as {doubt}"
        raise ValueError(fault + more * tidy)
    if not tidy:
        raise TableError(fault, "tidy", others=["from_first"] * bool(knots.times.min() > 0))
    return mended


def _rises_in_time(knots: Knots) -> bool:
    return bool((np.diff(knots.levels[next(_falling_orders(knots))]) > 0).any())


def _first(faults: Flags) -> int | None:
    return int(faults.argmax()) if faults.any() else None


def _fault(times: Floats, levels: Floats, where: Where, non_increasing: bool) -> str:
    checkpoint()
    t, b, waits, falls = times.item, levels.item, np.diff(times), -np.diff(levels)
    if (i := _first((times < 0) | (levels < 0))) is not None:
        return f"{where(i)}: times and levels must be at least 0, got {t(i):g} and {b(i):g}"
    if times.min() > 0:
        return f"{where(0)}: the first time must be 0, got {t(0):g}"
    if (i := _first(waits < 0)) is not None:
        return f"{where(i + 1)}: the time {t(i + 1)!r} comes before the {t(i)!r} of {where(i)}"
    start = int(np.count_nonzero(times == 0)) - 1
    try:
        _limits.START.check(f"{where(start)}: the first level", b(start))
    except ValueError as error:
        return str(error)
    if non_increasing and (i := _first(falls < 0)) is not None:
        return f"{where(i + 1)}: the level rises, from {b(i)!r} in {where(i)} to {b(i + 1)!r}"
    if (i := _first((np.abs(falls) / 1e100 > waits) & (waits > 0))) is not None:
        steepest = "-1e100" if falls[i] > 0 else "1e100"
        return f"{where(i + 1)}: the slope from {where(i)} is steeper than {steepest}"
    return ""


def _without_rounding(knots: Knots, falling: bool) -> Knots:
    """Undo what arithmetic does to equal numbers, as in 0.1 + 0.2 after 0.3."""
    times, levels = knots.times, knots.levels
    t = np.maximum.accumulate(np.maximum(times, 0.0))
    t[t == t[0]] = 0.0
    b = np.maximum(levels, 0.0)
    b = np.minimum.accumulate(b) if falling else b
    t = np.where(np.abs(t - times) <= _ROUNDING * np.abs(times).max(), t, times)
    b = np.where(np.abs(b - levels) <= _ROUNDING * np.abs(levels).max(), b, levels)
    moved = int(np.count_nonzero((t != times) | (b != levels)))
    removed = (f"removed rounding error from {_count(moved, 'knot')}",) * bool(moved)
    return Knots(t, b, knots.changes + removed)


def _falling_orders(knots: Knots) -> Iterator[Indices]:
    times, levels = knots.times, knots.levels
    yield np.lexsort((-levels, times))
    # Sorting by time turns an unsteady hand's vertical drop into a rise. So failing that, the
    # knots are sorted by how far along a falling curve they lie.
    with np.errstate(all="ignore"):
        along = times / (times.max() or 1.0) - levels / levels.max()
    yield np.lexsort((-levels, along))


def _free_orders(knots: Knots) -> Iterator[Indices]:
    """The order of the rows and that of the times, the one that zigzags less first."""
    rows = np.arange(knots.times.size)[:: -1 if _is_upside_down(knots.times) else 1]
    orders = [rows]
    if not _unordered_step(knots, str):
        orders.insert(0, rows[np.argsort(knots.times[rows], kind="stable")])
    travels = [np.abs(np.diff(knots.levels[order])).sum() for order in orders]
    yield from orders[:: -1 if travels[-1] < travels[0] * (1 - 1e-9) else 1]


def _is_upside_down(times: Floats) -> bool:
    return bool(np.sign(np.diff(times)).sum() < 0)


def _unordered_step(knots: Knots, where: Where) -> str:
    """Only the rows' order tells a step up from a step down, so its two rows must be neighbours."""
    order = np.argsort(knots.times, kind="stable")
    steps = (np.diff(knots.times[order]) == 0) & (np.diff(knots.levels[order]) != 0)
    if (i := _first(steps & (np.diff(order) > 1))) is None:
        return ""
    one, other = order[i : i + 2].tolist()
    return f"{where(one)} and {where(other)} give two levels at the time {knots.times[one]:g}"


def _tidied(knots: Knots, orders: Iterable[Indices], falling: bool) -> Knots | None:
    """The knots from time 0, in the first order in which none need move by more than noise."""
    times, levels = knots.times, knots.levels
    span, top = times.max(), levels.max()
    if top <= 0 or span < 0:
        return None
    for order in orders:
        checkpoint()
        t = np.maximum(_rising(times[order]), 0.0)
        b = np.maximum(-_rising(-levels[order]) if falling else levels[order], 0.0)
        shifts = {"time": np.abs(t - times[order]), "level": np.abs(b - levels[order])}
        if shifts["time"].max() <= _NOISE * span and shifts["level"].max() <= _NOISE * top:
            break
    else:
        return None
    changes = list(knots.changes)
    if (np.diff(order) < 0).any():
        changes.append("sorted the knots by time")
    for name, shift in shifts.items():
        if moved := int(np.count_nonzero(shift)):
            changes.append(f"moved {_count(moved, name)} by at most {shift.max():.3g}")
    if t[0] > 0:
        changes.append(f"extended the first level, {b[0]:g}, back from time {t[0]:g} to 0")
        t, b = np.append(0.0, t), np.append(b[0], b)
    return None if _fault(t, b, str, falling) else Knots(t, b, tuple(changes))


def _rising(values: Floats) -> Floats:
    """The non-decreasing sequence whose largest distance from the values is least."""
    above, below = np.maximum.accumulate(values), np.minimum.accumulate(values[::-1])[::-1]
    return np.asarray((above + below) / 2)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
