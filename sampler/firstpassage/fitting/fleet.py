"""The lives of a new unit and of those that were read, at one point of the parameters."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _limits
from .._boundaries import Boundary
from .._numerics.arrays import Flags, Floats, Indices
from .._numerics.cached import cached_property
from ..files import Wear
from . import words
from .likelihood import Likelihood
from .lives import LifeLaw, Lifetime, RecedingLaw, Room, SpeedLaw, as_threshold
from .model import SPEEDS
from .speeds import Speeds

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
    def start(self) -> tuple[float, float]:
        """The earliest age that was read, and the mean reading then."""
        age = self.data.time.min()
        levels = self.data.value[self.data.time == age]
        return float(age), float(levels[0] + (levels - levels[0]).mean())

    def lifetime(
        self, threshold: object, start: float | None, horizon: float, corners: Corners
    ) -> Lifetime:
        """See `Fit.lifetime`."""
        age, level = self.start if start is None else (0.0, _limits.FINITE.check("start", start))
        room = self._room(as_threshold(threshold), np.array([age]), np.array([level]))
        self._check_room(room)
        if not _limits.HORIZON.check("horizon", horizon) > age:
            raise ValueError(
                f"horizon must be after the first reading, at {age:g}; got {horizon:g}"
            )
        text = words.on_start(self.data, age, level, assumed=start is None)
        return self._lifetime(room, None, age, horizon, corners, text)

    def remaining_life(
        self, name: object, threshold: object, horizon: float, corners: Corners
    ) -> Lifetime:
        """See `Fit.remaining_life`."""
        if str(name) not in self.data.units:
            names = reprlib.repr(list(self.data.units))
            raise ValueError(f"unit must be one of {names}, got {reprlib.repr(name)}")
        units, checked = np.array([self.data.units.index(str(name))]), as_threshold(threshold)
        if self._failed(checked)[units[0]]:
            raise ValueError(
                f"unit {str(name)!r} has reached the threshold, so it has no life left"
            )
        room, horizon = (
            self._last_room(checked).take(units),
            _limits.HORIZON.check("horizon", horizon),
        )
        text = words.on_remaining(str(name), room.since[0], room.level[0])
        return self._lifetime(room, units, 0.0, horizon, corners, text)

    def remaining_lives(self, threshold: object, p: ArrayLike, horizon: float) -> pd.DataFrame:
        """See `Fit.remaining_lives`."""
        import pandas as pd

        checked, shares = as_threshold(threshold), _SHARE.check_all("p", p).ravel()
        room, failed = self._last_room(checked), self._failed(checked)
        lives, alive = np.zeros((failed.size, shares.size)), np.flatnonzero(~failed)
        horizon = _limits.HORIZON.check("horizon", horizon)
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
        room = self._room(levels.ravel(), *(np.full(levels.size, x) for x in self.start))
        self._check_room(room)
        lives = self.start[0] + self._quantiles(room, None, shares.ravel())
        return lives.reshape(levels.shape + shares.shape)[()]

    def _room(self, threshold: Boundary | Floats | float, ages: Floats, levels: Floats) -> Room:
        return Room.of(threshold, self.data.falling, ages, levels)

    def _last_room(self, threshold: Boundary | float) -> Room:
        lasts = self.data.lasts
        return self._room(threshold, self.data.time[lasts], self.data.value[lasts])

    def _failed(self, threshold: Boundary | float) -> Flags:
        """Whether any of a unit's readings had reached the threshold."""
        over = self._room(threshold, self.data.time, self.data.value).initial <= 0
        return np.bincount(self.data.unit, over) > 0

    def _check_room(self, room: Room) -> None:
        for lane in np.flatnonzero(room.initial <= 0)[:1]:
            side, way = ("below", "fall") if self.data.falling else ("above", "rise")
            level = room.level[lane]
            raise ValueError(
                f"threshold must be {side} {level:g}, where a unit starts, as the readings {way}; "
                f"got {level + room.sign * room.initial[lane]:g}"
            )

    def _law(self, room: Room, units: Indices | None, horizon: float = math.inf) -> LifeLaw:
        """For a new unit in each lane, or for some of those that were read."""
        rises, clock, sd, _ = self.likelihood.increments.wearing(self.point)
        speeds = SpeedLaw(sd) if units is None else SpeedLaw(sd, self.speeds, units)
        if room.grows:
            return RecedingLaw(rises, clock, speeds, room, horizon)
        return LifeLaw(rises, clock, speeds, room)

    def _quantiles(self, room: Room, units: Indices | None, shares: Floats) -> Floats:
        law, size = self._law(room, units), room.since.size
        result = np.empty((size, shares.size))
        for begin in range(0, size * bool(shares.size), _LANES):
            logit, lanes = np.meshgrid(special.logit(shares), np.arange(size)[begin:][:_LANES])
            result[lanes[:, 0]] = law.quantile(logit.ravel(), lanes.ravel()).reshape(lanes.shape)
        return result

    def _lifetime(
        self,
        room: Room,
        units: Indices | None,
        origin: float,
        horizon: float,
        corners: Corners,
        description: str,
    ) -> Lifetime:
        def law_at(point: Floats) -> LifeLaw:
            return replace(self, point=point)._law(room, units, horizon - origin)

        def at_limits(level: float) -> list[tuple[LifeLaw, LifeLaw]]:
            return [(law_at(low), law_at(high)) for low, high in corners(level)]

        law = self._law(room, units, horizon - origin)
        return Lifetime(law, at_limits, origin, horizon, description)
