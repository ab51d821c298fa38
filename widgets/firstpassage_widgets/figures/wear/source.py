"""Readings, and where they came from."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import firstpassage as fp

from ... import style
from ...controls.slider import decades


@dataclass(frozen=True, eq=False, repr=False)
class Source:
    """``str`` names it. ``repr`` is Python that reads it again, as a view's script needs."""

    data: fp.Wear
    name: str = ""
    #: The table, if it was pasted.
    text: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    #: A hash of the table, which tells another table from another reading of this one.
    table: int | None = None

    @classmethod
    def of(cls, data: Any) -> "Source":
        """From a `Wear`, or anything that `read_wear` takes."""
        return cls(data if isinstance(data, fp.Wear) else fp.read_wear(data))

    def __str__(self) -> str:
        return self.name or repr(self.data).strip("<>")

    def __repr__(self) -> str:
        data, options = self.data, self.options
        given: object = self.name if self.text is None else self.text
        if not self.name:
            names = [data.units[place] for place in data.unit.tolist()]
            given = {"unit": names, "time": data.time.tolist(), "value": data.value.tolist()}
            options = {name: name for name in given} | {"falling": data.falling}
            options |= {"resolution": data.resolution} if data.resolution else {}
        arguments = [repr(given), *(f"{name}={value!r}" for name, value in options.items())]
        return f"fp.{'read' if self.text is None else 'parse'}_wear({', '.join(arguments)})"

    @property
    def sign(self) -> int:
        """Which way wear moves the readings."""
        return -1 if self.data.falling else 1

    @property
    def start(self) -> float:
        """About where a new unit stands."""
        data = self.data
        return float(np.median(data.value[data.firsts]) if data.start is None else data.start)

    @property
    def reach(self) -> float:
        """How far from there the readings go."""
        return float(np.abs(self.data.value - self.start).max()) or 1.0

    def thresholds(self) -> list[float]:
        """Round levels up to a few times the `reach`, for a slider."""
        step = min(x for x in decades(-300, 300, (1, 2, 5)) if x >= self.reach / 30)
        first = math.floor(self.sign * self.start / step + 1.5)
        steps = range(first, first + math.ceil(3 * self.reach / step))
        levels = sorted(float(f"{self.sign * k * step:.12g}") for k in steps)
        # What falls from above 0 seldom goes below it.
        stays_up = self.data.falling and self.data.value.min() >= 0
        return [level + 0.0 for level in levels if level >= 0 or not stays_up]

    def first_guess(self) -> float:
        """A round threshold a little beyond the readings."""
        wanted = self.start + self.sign * style.round_up(1.1 * self.reach)
        return min(self.thresholds() or [wanted], key=lambda level: abs(level - wanted))
