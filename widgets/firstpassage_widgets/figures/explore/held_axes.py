"""Axes that hold several laws, and stay as they are until one of those leaves them."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage.direct import CHUNKS

from ... import style
from ...budget import affordable
from ..paper.measuring import timed
from ..scales import Axis

#: The size of the sample that chooses the axes. It is the direct method's first chunk.
PILOT = CHUNKS[0]
# A law has left an axis once this share of it lies past one end.
_LOST = 0.02
# An axis that is this many times too long is fitted anew, and one that was left gets this room.
_SLIVER, _ROOM = 6.0, 0.3
_FEW = 50


class Pilot(NamedTuple):
    """A quick sample of a scenario, the seconds it took, and the axes that suit it alone."""

    events: fp.Events
    seconds: float
    fit: fp.Bins

    @classmethod
    def of(cls, settings: fp.Settings) -> Pilot:
        direct = dataclasses.replace(settings, size=PILOT, method="direct")
        events, seconds = timed(affordable(direct, PILOT).draw)
        return cls(events, seconds, fp.Bins.fit(events))


class Reach(NamedTuple):
    """Where one law lies: the axis that suits it alone, and the stretch that must stay in view."""

    axis: Axis
    low: float
    high: float

    @classmethod
    def of(cls, axis: Axis, values: np.ndarray) -> Reach:
        if values.size < _FEW:
            return cls(axis, axis.low, axis.high)
        ends = np.quantile(values, [_LOST, 1 - _LOST], method="nearest")
        return cls(axis, *np.clip(ends, axis.low, axis.high).tolist())


def common_bins(pilots: Sequence[Pilot], held: Mapping[str, Axis], far: bool) -> fp.Bins:
    """Axes for all these samples. Each of ``held`` is kept if it will do.

    With ``far``, the overshoot's axis is for its tail. The other quantities have no heavy one.
    """
    axes = []
    for name in fp.Bins._fields:
        log = any(getattr(pilot.fit, name).log for pilot in pilots)
        reaches = [_reach(events, name, getattr(fit, name), log, far) for events, _, fit in pilots]
        axes.append(_common(reaches, held.get(name)))
    return fp.Bins(*axes)


def _reach(events: fp.Events, name: str, axis: Axis, log: bool, far: bool) -> Reach:
    if name == "time":
        return Reach.of(axis, events.time)
    values = getattr(events, f"log_{name}" if log else name)[events.jumped]
    # With added jumps alone an undershoot can be 0, which no axis of logarithms could reach.
    values = values[values > -np.inf]
    if log and not axis.log:
        # Another law needs logarithms here.
        high = math.log(axis.high)
        low = float(np.quantile(values, 0.005)) if values.size >= _FEW else high - 5
        axis = Axis(min(low, high - 0.1), high, log=True)
    if far and name == "overshoot" and values.size >= _FEW:
        # A power law falls as much again from the pilot's largest to that of a million.
        low, high, most = np.quantile(values, [0.25, 0.99, 1]).tolist()
        axis = Axis(low, max(2 * most - high, axis.high), log=True)
        return Reach(axis, float(np.median(values)), most)
    return Reach.of(axis, values)


def _common(reaches: list[Reach], held: Axis | None) -> Axis:
    low, high = min(r.axis.low for r in reaches), max(r.axis.high for r in reaches)
    log, width = reaches[0].axis.log, high - low
    if held is not None and held.log == log:
        under = any(reach.low < held.low for reach in reaches)
        over = any(reach.high > held.high for reach in reaches)
        if not (under or over) and held.high - held.low < _SLIVER * width:
            return held
        # The slider is likely to go on the same way.
        low, high = low - _ROOM * width * under, high + _ROOM * width * over
    return Axis(float(low if log or low > high / 5 else 0.0), float(high), log)


def held_top(held: float, needed: float) -> float:
    """The top of an upright axis: the one it has, unless that is too low or far too high."""
    return held if needed <= held < 3.5 * needed else style.round_up(needed)
