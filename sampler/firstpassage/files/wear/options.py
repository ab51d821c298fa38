"""The options of `read_wear`, checked."""

import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from ..._limits import FINITE, POSITIVE, check_count

#: A column's name, or its number from 1.
Key = str | int

LAYOUTS = ("long", "columns", "rows", "single")


@dataclass
class Options:
    """What the user has said about a table."""

    unit: Key | None
    time: Key | None
    value: Key | Sequence[Key] | None
    layout: str | None
    resolution: float | None
    skip_backwards: bool
    falling: bool | None
    start: float | None
    every: int
    from_first: bool
    decimal: str | None
    dates: str | None

    def __post_init__(self) -> None:
        if isinstance(self.value, Iterable) and not isinstance(self.value, str | bytes):
            self.value = list(self.value)
            if not self.value:
                raise ValueError("value must name at least one column or unit, got none")
        for name, keys in (("unit", [self.unit]), ("time", [self.time]), ("value", self.values)):
            for key in keys:
                allowed = isinstance(key, str | Integral) or (key is None and name != "value")
                if isinstance(key, bool) or not allowed:
                    raise TypeError(
                        f"{name} must be a name or a number from 1, got {reprlib.repr(key)}"
                    )
        for name, among in (
            ("layout", LAYOUTS),
            ("decimal", (".", ",")),
            ("dates", ("dmy", "mdy")),
        ):
            given = getattr(self, name)
            if given is not None and not (isinstance(given, str) and given in among):
                words = f"{', '.join(map(repr, among[:-1]))} or {among[-1]!r}"
                raise ValueError(f"{name} must be {words}, got {reprlib.repr(given)}")
        for name in ("skip_backwards", "falling", "from_first"):
            given = getattr(self, name)
            if not isinstance(given, bool | np.bool_) and (given is not None or name != "falling"):
                raise TypeError(f"{name} must be True or False, got {reprlib.repr(given)}")
        if self.resolution is not None:
            self.resolution = POSITIVE.check("resolution", self.resolution)
        if self.start is not None:
            self.start = FINITE.check("start", self.start)
        self.every = check_count("every", self.every, 1)

    @property
    def values(self) -> Sequence[Key]:
        """``value`` as a list, which is empty if it was not given."""
        if isinstance(self.value, list):
            return self.value
        return [] if self.value is None else [self.value]  # type: ignore[list-item]
