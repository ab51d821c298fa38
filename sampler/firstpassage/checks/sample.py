"""Events as the tests read them: plain arrays, and how far rounding may have moved them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._events import DERIVED, FIELDS, FLAGS, Events
from .._numerics.arrays import Flags, Floats, Indices

#: The relative error that a sampler's own arithmetic may leave in a time or a logarithm.
FINEST = 1e-13
#: The same in single precision.
SINGLE = 2.0**-22
_COARSEST = 1e-5
_NUMBERS = tuple(name for name in FIELDS if name not in DERIVED + FLAGS)


class Sample(NamedTuple):
    """The stored fields of `Events`, flat and of one type."""

    time: Floats
    level: Floats
    undershoot: Floats
    log_undershoot: Floats
    log_gap: Floats
    log_overshoot: Floats
    crept: Flags
    censored: Flags
    #: The relative rounding of the numbers. It is coarser after a spreadsheet has saved them.
    grain: float
    #: The last decimal place, if all numbers were written with so many decimals, and otherwise 0.
    quantum: float

    @classmethod
    def of(cls, events: Events) -> Sample:
        """Raises `ValueError` unless the fields are numbers and flags of one shape."""
        columns = {name: np.asarray(getattr(events, name)) for name in _NUMBERS + FLAGS}
        for name, column in columns.items():
            if column.shape != columns["time"].shape:
                raise ValueError(f"{name} has another shape than time")
            if column.dtype.kind not in "biuf":
                raise ValueError(f"{name} does not hold real numbers")
            if name not in _NUMBERS and ((column != 0) & (column != 1)).any():
                raise ValueError(f"{name} is neither true nor false")
        flat: dict[str, Any] = {
            name: column.ravel().astype(float if name in _NUMBERS else bool, copy=False)
            for name, column in columns.items()
        }
        values = np.concatenate([flat[name][:200] for name in _NUMBERS])
        grain, quantum = _grain(values), _quantum(values)
        if quantum:
            # Fixed decimals leave the earliest time the fewest digits.
            earliest = np.min(flat["time"], where=flat["time"] > 0, initial=1.0)
            grain = max(grain, min(quantum / float(earliest), _COARSEST))
        return cls(**flat, grain=grain, quantum=quantum)

    @property
    def size(self) -> int:
        return self.time.size

    @property
    def jumped(self) -> Flags:
        return ~(self.crept | self.censored)

    @property
    def log_level(self) -> Floats:
        """log b(τ), also where the level underflows or the time cannot tell it."""
        return np.logaddexp(self.log_undershoot, self.log_gap)

    def take(self, lanes: Flags | Indices) -> Sample:
        return Sample._make([*(np.asarray(column)[lanes] for column in self[:-2]), *self[-2:]])

    def blur(self, logs: Floats) -> Floats:
        """How far rounding may have moved each logarithm."""
        return self.grain * np.maximum(np.abs(logs), 1.0)


def some(size: int, most: int) -> Indices:
    """At most so many lanes, chosen blindly and alike in each run."""
    if size <= most:
        return np.arange(size)
    return np.random.default_rng(0).choice(size, most, replace=False, shuffle=False)


def dice(size: int) -> Floats:
    """Uniforms that place events within an atom: alike in each run, and of no sampler's stream."""
    return np.random.default_rng([0xD1CE, size]).random(size)


def _quantum(values: Floats) -> float:
    """The last place of numbers that all end at one decimal, as by "%.9f"."""
    values = np.unique(values[np.isfinite(values)])
    shorter = 0
    for decimals in range(16):
        exact = sum(round(value, decimals) == value for value in values.tolist())
        if exact == values.size:
            # If only a few reach the last place, it was significant digits that were kept.
            if not decimals or 2 * shorter >= exact:
                return 0.0
            # Large floats have no more decimals to lose.
            quantum = 10.0**-decimals
            return quantum if quantum > 2 * np.spacing(np.median(np.abs(values))) else 0.0
        shorter = exact
    return 0.0


def _grain(values: Floats) -> float:
    """The rounding of numbers that are all in single precision, or all cut to a few digits."""
    values = values[np.isfinite(values)]
    if np.array_equal(values, values.astype(np.float32)):
        return SINGLE
    # A spreadsheet writes eleven characters, which leave six digits for a small number.
    for digits, grain in ((11, _COARSEST), (14, 1e-11)):
        if all(float(f"{value:.{digits}g}") == value for value in values):
            return grain
    return FINEST
