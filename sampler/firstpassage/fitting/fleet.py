"""The lives of a new unit and of those that were read, at one point of the parameters."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _limits
from .._boundaries import Boundary, Curve
from .._numerics.arrays import Flags, Floats, Indices
from .._numerics.cached import cached_property
from ..files import Wear
from . import words
from .likelihood import Likelihood
from .lives import LifeLaw, Lifetime, RecedingLaw, Room, SpeedLaw, as_threshold, quantiles
from .model import SPEEDS
from .speeds import Speeds
from .start import Start

if TYPE_CHECKING:
    import pandas as pd

#: From a confidence level to pairs of points at the parameters' limits.
Corners = Callable[[float], list[tuple[Floats, Floats]]]

_SHARE = _limits.Range(1e-6, 1 - 1e-6, "from 1e-6 to 1 − 1e-6")
_LANES = 128


@dataclass(frozen=True, eq=False)
class Fleet:
    """The units of a data set, and others like them."""

    data: Wear
    likelihood: Likelihood
    point: Floats

    @cached_property
    def speeds(self) -> Speeds | None:
        """What each unit's readings say of its speed, if speeds differ."""
        return self.likelihood.speeds(self.point) if self.point[SPEEDS] else None

    @property
    def log_speeds(self) -> Floats:
        """The mean of each unit's log Z, given its readings."""
        scores = np.zeros(len(self.data.units)) if self.speeds is None else self.speeds.mean
        return self.point[SPEEDS] * scores

    @cached_property
    def start(self) -> Start:
        """Where a new unit's life begins."""
        return Start.of(self.data, self.likelihood.increments.wearing(self.point), self.log_speeds)

    def lifetime(
        self, threshold: object, level: float | None, horizon: float, corners: Corners
    ) -> Lifetime:
        """See `Fit.lifetime`."""
        start = self.start if level is None else Start(0.0, _limits.FINITE.check("start", level))
        checked = self._checked(threshold, horizon)
        room = self._room(checked, np.array([start.age]), np.array([start.level]))
        self._check_room(room, start.remark)
        if not horizon > start.age:
            raise ValueError(f"horizon must be after the age {start.age:g}, got {horizon:g}")
        return self._lifetime(room, None, start, horizon, corners, start.description)

    def remaining_life(
        self, name: object, threshold: object, horizon: float, corners: Corners
    ) -> Lifetime:
        """See `Fit.remaining_life`."""
        if str(name) not in self.data.units:
            names = reprlib.repr(list(self.data.units))
            raise ValueError(f"unit must be one of {names}, got {reprlib.repr(name)}")
        units, checked = (
            np.array([self.data.units.index(str(name))]),
            self._checked(threshold, horizon),
        )
        if self._failed(checked)[units[0]]:
            raise ValueError(
                f"unit {str(name)!r} has reached the threshold, so it has no life left"
            )
        room = self._last_room(checked).take(units)
        text = words.on_remaining(str(name), room.since[0], room.level[0])
        return self._lifetime(room, units, Start(0.0, 0.0), horizon, corners, text)

    def remaining_lives(self, threshold: object, p: ArrayLike, horizon: float) -> pd.DataFrame:
        """See `Fit.remaining_lives`."""
        import pandas as pd

        checked, shares = self._checked(threshold, horizon), _SHARE.check_all("p", p).ravel()
        firsts = self._room(
            checked, self.data.time[self.data.firsts], self.data.value[self.data.firsts]
        )
        if (firsts.initial <= 0).all():
            self._check_room(self._room(checked, *np.array([self.start[:2]]).T))
        room, failed = self._last_room(checked), self._failed(checked)
        lives, alive = np.zeros((failed.size, shares.size)), np.flatnonzero(~failed)
        if room.moves:
            for unit in alive:
                life = self.remaining_life(self.data.units[unit], checked, horizon, lambda _: [])
                lives[unit] = life.ppf(shares)
        else:
            lives[alive] = self._quantiles(room.take(alive), alive, shares)
        columns = {
            "unit": pd.array(list(self.data.units), "string"),
            "last_time": room.since,
            "last_reading": room.level,
            "speed": np.exp(self.log_speeds),
            "failed": failed,
        }
        lives[lives > horizon] = np.inf
        named = {f"remaining_{100 * p:g}%": its for p, its in zip(shares, lives.T, strict=True)}
        return pd.DataFrame(columns | named)

    def lives(self, levels: ArrayLike, p: ArrayLike) -> Floats:
        """See `Fit.lives`."""
        levels, shares = _limits.FINITE.check_all("levels", levels), _SHARE.check_all("p", p)
        room = self._room(levels.ravel(), *(np.full(levels.size, x) for x in self.start[:2]))
        self._check_room(room)
        lives = self.start.age + self._quantiles(room, None, shares.ravel())
        return lives.reshape(levels.shape + shares.shape)[()]

    def _checked(self, threshold: object, horizon: float) -> Boundary | float:
        """A threshold. A boundary stops at 0, which must not pass for the curve that was meant."""
        checked, horizon = as_threshold(threshold), _limits.HORIZON.check("horizon", horizon)
        negative = self.data.value.min() < 0
        matters = negative or (self.data.falling and isinstance(checked, Curve))
        if matters and isinstance(checked, Boundary) and (zero := checked.zero_time) < horizon:
            raise ValueError(
                "threshold must stay above 0, where a boundary stops, but reaches it at the age "
                f"{zero:g}. Give an earlier horizon, or add a constant to it and to the readings"
            )
        return checked

    def _room(self, threshold: Boundary | Floats | float, ages: Floats, levels: Floats) -> Room:
        return Room.of(threshold, self.data.falling, ages, levels)

    def _last_room(self, threshold: Boundary | float) -> Room:
        lasts = self.data.lasts
        return self._room(threshold, self.data.time[lasts], self.data.value[lasts])

    def _failed(self, threshold: Boundary | float) -> Flags:
        """Whether any of a unit's readings had reached the threshold."""
        over = self._room(threshold, self.data.time, self.data.value).initial <= 0
        return np.bincount(self.data.unit, over) > 0

    def _check_room(self, room: Room, remark: str = "") -> None:
        for lane in np.flatnonzero(room.initial <= 0)[:1]:
            side, way = ("below", "fall") if self.data.falling else ("above", "rise")
            level = room.level[lane]
            raise ValueError(
                f"threshold must be {side} {level:g}, where a unit starts, as the readings {way}; "
                f"got {level + room.sign * room.initial[lane]:g}" + f". {remark}" * bool(remark)
            )

    def _law(self, room: Room, units: Indices | None, horizon: float = math.inf) -> LifeLaw:
        """For a new unit in each lane, or for some of those that were read."""
        rises, clock, sd, _ = self.likelihood.increments.wearing(self.point)
        speeds = SpeedLaw(sd) if units is None else SpeedLaw(sd, self.speeds, units)
        if room.grows:
            return RecedingLaw(rises, clock, speeds, room, horizon)
        return LifeLaw(rises, clock, speeds, room)

    def _quantiles(self, room: Room, units: Indices | None, shares: Floats) -> Floats:
        result = np.empty((room.since.size, shares.size))
        for begin in range(0, len(result) * bool(shares.size), _LANES):
            lanes = np.arange(begin, min(begin + _LANES, len(result)))
            law = self._law(room.take(lanes), None if units is None else units[lanes])
            result[lanes] = quantiles(law, shares)
        return result

    def _lifetime(
        self,
        room: Room,
        units: Indices | None,
        start: Start,
        horizon: float,
        corners: Corners,
        description: str,
    ) -> Lifetime:
        until = horizon - start.age
        at_limits = partial(self._at_limits, room, units, until, corners, start.error)
        return Lifetime(
            self._law(room, units, until), at_limits, start.age, float(horizon), description
        )

    def _at_limits(
        self,
        room: Room,
        units: Indices | None,
        until: float,
        corners: Corners,
        start_error: float,
        level: float,
    ) -> list[tuple[LifeLaw, LifeLaw]]:
        """A start that was traced back moves with the parameters, and has an error of its own."""

        def law_at(point: Floats, shift: float = 0.0) -> LifeLaw:
            fleet = replace(self, point=point)
            if start_error:
                shift += room.sign * (fleet.start.level - self.start.level)
            moved = room.level + room.sign * np.minimum(shift, 0.999 * room.initial)
            return fleet._law(replace(room, level=moved), units, until)

        pairs = [(law_at(low), law_at(high)) for low, high in corners(level)]
        if reach := start_error * special.ndtri((1 + level) / 2):
            pairs.append((law_at(self.point, -reach), law_at(self.point, reach)))
        return pairs
