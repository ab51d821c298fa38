"""Exact lives of units that each have a speed of their own.

Against the mean wear, each speed makes another boundary of a moving threshold, so one call of the
sampler cannot serve them. The threshold is therefore taken a monotone stretch at a time.
"""

import math

import numpy as np
from numpy.random import Generator
from scipy.optimize.elementwise import find_root

from ..._numerics.arrays import Floats, Indices, exp, log
from ..._numerics.checkpoint import rounds
from ..._runs.sampling import first_passage
from ..clock import Clock
from ..rises import Rises
from .room import Room

# The sampler's unit of wear, as a share of the first room, makes its least level a rounding error.
_LOG_UNIT = math.log(1e-6)


class Draws:
    """Units that start in the first lane of a room. Wear and clock are in the sampler's units."""

    def __init__(
        self, rises: Rises, clock: Clock, room: Room, log_speeds: Floats, rng: Generator
    ) -> None:
        log_unit = math.log(room.initial[0]) + _LOG_UNIT
        self._process = rises.standard(log_unit)
        #: The mean wear in a unit of the process's time.
        self._log_rate = math.log(self._process.mean_rate) + log_unit
        self._clock = clock._replace(log_rate=clock.log_rate - self._log_rate)
        self._rises, self._room, self._unit, self._rng = rises, room, math.exp(log_unit), rng
        self._log_speeds, self._worn = log_speeds, np.zeros(log_speeds.size)
        self._ages = np.full(log_speeds.size, np.inf)

    def lives(self, until: float) -> Floats:
        """The time to each unit's failure; inf if that is after ``until``."""
        room, alive = self._room, np.arange(self._ages.size)
        age = since = float(room.since[0])
        if not room.moves:
            times = first_passage(self._process, math.exp(-_LOG_UNIT), alive.size, self._rng).time
            return self._clock.elapsed(room.since[0], log(times) - self._log_speeds)
        usual = float(
            self._clock.elapsed(room.since[0], -self._process.log_pace(np.array(-_LOG_UNIT)))
        )
        for _ in rounds("drawing lives", 10**6):
            if not alive.size or age >= since + until:
                break
            # A stretch that has no end is taken in ever longer parts.
            end, grows = room.stretch(age, min(2 * age - since + usual, since + until))
            alive = (self._outrun if grows else self._meet)(alive, age, end)
            age, stepped = end, self._left(np.array([end]), alive) <= 0
            self._ages[alive[stepped]], alive = end, alive[~stepped]
        return self._ages - since

    def _outrun(self, alive: Indices, start: float, end: float) -> Indices:
        """Where the room grows, pass the present level again and again. Returns who lasts."""
        lanes, ages = alive, np.full(alive.size, start)
        for _ in rounds("following a receding threshold"):
            if not lanes.size:
                break
            levels = np.maximum(self._left(ages, lanes), 1e-9)
            events = first_passage(self._process, levels, rng=self._rng, progress=False)
            later = ages + self._clock.elapsed(ages, log(events.time) - self._log_speeds[lanes])
            lasts = later >= end
            self._last(lanes[lasts], ages[lasts], end, levels[lasts])
            lanes, ages = lanes[~lasts], later[~lasts]
            self._worn[lanes] += events.position[~lasts]
            over = self._left(ages, lanes) <= 0
            self._ages[lanes[over]], lanes, ages = ages[over], lanes[~over], ages[~over]
        return alive[self._ages[alive] == np.inf]

    def _meet(self, alive: Indices, start: float, end: float) -> Indices:
        """Where it shrinks, a unit has failed just if it is over it, so invert that chance."""

        def excess(ages: Floats, lanes: Indices, uniform: Floats) -> Floats:
            lanes = lanes.astype(np.intp)
            log_mean = log(self._run(lanes, start, ages)) + self._log_rate
            log_left = log(np.maximum(self._left(ages, lanes), 0.0) * self._unit)
            return exp(self._rises.log_tails(log_mean, log_left, tables=False)[1]) - uniform

        # A step at the end is not part of the stretch.
        last, uniform = np.full(alive.size, end * (1 - 4e-15)), 1 - self._rng.random(alive.size)
        fails = excess(last, alive, uniform) >= 0
        if fails.any():
            arguments = alive[fails], uniform[fails]
            self._ages[alive[fails]] = find_root(excess, (start, last[fails]), args=arguments).x
        self._last(alive[~fails], start, end, self._left(last[~fails], alive[~fails]))
        return alive[~fails]

    def _last(self, lanes: Indices, ages: Floats | float, end: float, levels: Floats) -> None:
        """Take units to the end of a stretch, given that they rose by less than some levels."""
        if lanes.size:
            clock = self._run(lanes, ages, np.array(end))
            self._worn[lanes] += self._process.sample(clock, rng=self._rng, below=levels)

    def _run(self, lanes: Indices, start: Floats | float, ages: Floats) -> Floats:
        """How far each unit's clock runs between two ages."""
        elapsed = np.maximum(ages - start, 1e-300)
        return exp(self._clock.log_mean(np.asarray(start), elapsed) + self._log_speeds[lanes])

    def _left(self, ages: Floats, lanes: Indices) -> Floats:
        return self._room.at_age(ages, 0) / self._unit - self._worn[lanes]
