"""Adaptive quadrature of many integrals at once, each over panels of its own."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from .._numerics.arrays import EPSILON, Floats, Indices
from .._numerics.checkpoint import checkpoint

_BATCH = 40_000


class AccuracyError(ValueError):
    """An exact law could not be computed to the accuracy asked for."""


class Accuracy(NamedTuple):
    """An error of ``relative`` times the larger of the value and ``floor``."""

    relative: float
    floor: float = 1e-290

    @property
    def nodes(self) -> int:
        """The order of rule that reaches it most cheaply."""
        return min(max(round(3 - 1.2 * math.log10(self.relative)), 6), 14)


class Panels(NamedTuple):
    """Intervals, and the integral to which each belongs."""

    low: Floats
    high: Floats
    owner: Indices

    @classmethod
    def between(cls, cuts: Floats, owner: Indices | None = None) -> Panels:
        """The intervals between neighbours in each sorted row; by default a row is an integral."""
        low, high = cuts[:, :-1], cuts[:, 1:]
        rows = np.arange(len(cuts))[:, None] if owner is None else owner
        wide = high > low
        return cls(low[wide], high[wide], np.broadcast_to(rows, low.shape)[wide])

    @classmethod
    def within(cls, low: Floats, high: Floats, cuts: Floats) -> Panels:
        """One integral for each row, from ``low`` to ``high``, cut at the ``cuts`` inside."""
        cuts = np.column_stack([low, high, cuts])
        return cls.between(np.sort(np.clip(cuts, low[:, None], np.maximum(low, high)[:, None])))


def integrate(
    function: Callable[[Floats, Indices], Floats],
    panels: Panels,
    count: int,
    accuracy: Accuracy,
    *,
    columns: int = 1,
    floors: Floats | None = None,
    smooth: bool = True,
    budget: float = 3e7,
) -> Floats:
    """``count`` integrals of a non-negative function with ``columns`` values at each point.

    ``function(x, owner)`` gets one row of points for each panel. ``floors`` replaces the
    accuracy's floor, one for each integral. Unless the function is ``smooth`` within the panels,
    the error estimate assumes a kink. Returns an array of shape (count, columns).
    """
    least = np.full(count, accuracy.floor) if floors is None else floors
    values, errors = _apply_rule(function, panels, accuracy.nodes, columns, smooth)
    for _ in range(200):
        owner = panels.owner
        totals = _sum_by(owner, values, count)
        allowed = accuracy.relative * np.maximum(totals, least[:, None])
        failing = _sum_by(owner, errors, count) > allowed
        if not failing.any():
            if np.isfinite(totals).all():
                return totals
            break
        share = allowed / np.maximum(np.bincount(owner, minlength=count), 1)[:, None]
        split = (errors > np.where(failing, share, np.inf)[owner]).any(axis=1)
        low, high, owner = panels.low[split], panels.high[split], owner[split]
        budget -= 2 * low.size * accuracy.nodes
        if budget < 0:
            break
        middle = (low + high) / 2
        halves = Panels(np.append(low, middle), np.append(middle, high), np.tile(owner, 2))
        new: tuple[Any, ...] = (
            *halves,
            *_apply_rule(function, halves, accuracy.nodes, columns, smooth),
        )
        old: tuple[Any, ...] = (*panels, values, errors)
        *fields, values, errors = (
            np.concatenate([kept[~split], added]) for kept, added in zip(old, new, strict=True)
        )
        panels = Panels(*fields)
    raise AccuracyError(
        f"the quadrature did not reach a relative accuracy of {accuracy.relative:g} within its "
        "budget. That happens over very many steps or corners, and where the mass lies in a time "
        "too short for a float, as just before the boundary reaches 0. Ask for a larger tolerance, "
        "a less extreme value or an earlier horizon"
    )


def _apply_rule(
    function: Callable[[Floats, Indices], Floats],
    panels: Panels,
    order: int,
    columns: int,
    smooth: bool,
) -> tuple[Floats, Floats]:
    """The integral over each panel and its error, judged by the last Legendre coefficients."""
    nodes, rule = _lobatto(order)
    low, high, owner = panels
    width = high - low
    sums = np.empty((low.size, 3, columns))
    rows = max(_BATCH // (order * columns), 64)
    for begin in range(0, low.size, rows):
        checkpoint()
        batch = slice(begin, begin + rows)
        heights = function(low[batch, None] + width[batch, None] * nodes, owner[batch])
        if columns == 1:
            sums[batch, :, 0] = np.einsum("pn,kn->pk", heights.reshape(-1, order), rule)
        else:
            sums[batch] = rule @ heights
    sums *= width[:, None, None]
    values, tail = sums[:, 0], np.abs(sums[:, 1:]).sum(axis=1)
    # The rule's degree is nearly twice that of the coefficients, which a smooth function repays.
    gain = np.sqrt(np.minimum(tail / (np.abs(values) + 1e-305), 1.0)) if smooth else 0.2
    divisible = width > 16 * EPSILON * np.maximum(np.abs(low), np.abs(high))
    return values, tail * gain * divisible[:, None]


@cache
def _lobatto(order: int) -> tuple[Floats, Floats]:
    """Nodes on [0, 1], and the rows that give the mean and the last two Legendre coefficients.

    A closed rule sees a peak or a step next to a panel's end. The end nodes sit a hair inside,
    so that a step exactly at the end stays outside.
    """
    inner = np.sort(legendre.legroots(legendre.legder([0] * (order - 1) + [1])).real)
    nodes = np.concatenate([[-1 + 1e-8], inner, [1 - 1e-8]])
    return (nodes + 1) / 2, np.linalg.inv(legendre.legvander(nodes, order - 1))[[0, -2, -1]]


def _sum_by(owner: Indices, values: Floats, count: int) -> Floats:
    columns = values.shape[1]
    places = owner[:, None] * columns + np.arange(columns)
    return (
        np.bincount(places.ravel(), values.ravel(), count * columns).reshape(count, columns) + 0.0
    )
