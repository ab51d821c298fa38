"""The lanes that are still under the boundary."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._boundaries import Start
from .._numerics.arrays import EPSILON, TINY, Floats, Indices

#: The logarithm of a height of 0. It is finite, so that sums of logarithms stay numbers.
LOG_ZERO = -1e307


class State(NamedTuple):
    """Where each lane stands. Heights and levels leave out the drift."""

    #: The lane's event.
    event: Indices
    time: Floats
    height: Floats
    log_height: Floats
    #: The boundary's level now.
    level: Floats
    #: log(level − height). For α near 1 a path follows a rising boundary far closer than rounding.
    log_room: Floats
    #: The time of the next added jump.
    arrival: Floats
    #: The height before the last step's jump, for drawing a path.
    before: Floats

    @property
    def size(self) -> int:
        return self.event.size

    @property
    def start(self) -> Start:
        return Start(self.time, self.height, self.log_height)

    def take(self, lanes: Indices) -> State:
        """Some of the lanes, in order."""
        return self if lanes.size == self.size else State._make(f.take(lanes) for f in self)

    @classmethod
    def joined(cls, states: list[State]) -> State:
        """The lanes of several states."""
        states = [state for state in states if state.size] or states[:1]
        if len(states) == 1:
            return states[0]
        return cls._make(np.concatenate(fields) for fields in zip(*states, strict=True))


def log_room_under(level: Floats, height: Floats) -> Floats:
    """log(level − height), and one rounding error where that is not above 0."""
    room = level - height
    none = np.flatnonzero(room <= 0)
    room[none] = np.maximum(height[none] * EPSILON, TINY)
    return np.log(room)
