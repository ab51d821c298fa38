"""The time to failure where the room never grows, so that P(T ≤ t) = P(wear > room at t)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.optimize.elementwise import bracket_root, find_root
from scipy.special import log_expit, ndtri_exp

from ..._numerics.arrays import Floats, Indices, exp, log, log_add
from ..._process.density import logit_gap
from ...laws.quadrature import Accuracy, AccuracyError, Panels, integrate
from ..clock import Clock
from ..rises import Rises
from .draws import Draws
from .room import Room
from .speed_law import SpeedLaw

_ACCURACY = Accuracy(1e-7)
# The first cuts of an integral over the speed, in standard deviations.
_CUTS = np.array([-6.0, -2.0, 2.0, 6.0])
# The logarithms of the shortest and the longest time that is searched.
_EARLIEST, _LATEST = -700.0, 690.0


@dataclass(frozen=True)
class LifeLaw:
    """A law for each lane of a `Room`. Times are counted from the lane's start, and are above 0."""

    rises: Rises
    clock: Clock
    speeds: SpeedLaw
    room: Room

    #: The absolute error of a probability, where the error is not a relative one.
    error = 0.0

    def log_tails(self, elapsed: Floats, lanes: Indices) -> Floats:
        """log P(T ≤ t) and log P(T > t), along the first axis."""
        log_room = self._log_room(elapsed, lanes)
        alive = log_room > -np.inf
        tails = np.array([np.zeros(lanes.size), np.full(lanes.size, -np.inf)])

        def given(log_mean: Floats, places: Indices) -> Floats:
            return self.rises.log_tails(log_mean, log_room[alive][places, None])[::-1]

        found = self._over_speeds(given, 2, elapsed[alive], lanes[alive], log_room[alive])
        tails[:, alive] = found - np.logaddexp(*found)
        return tails

    def log_pdf(self, elapsed: Floats, lanes: Indices) -> Floats:
        """The log-density: wear jumps over the room, or the room shrinks onto the wear."""
        log_room, result = self._log_room(elapsed, lanes), np.full(lanes.size, -np.inf)
        alive = log_room > -np.inf
        elapsed, lanes, log_room = elapsed[alive], lanes[alive], log_room[alive]
        log_pace = self.clock.log_pace(self.room.since[lanes], elapsed)
        log_fall = log(np.maximum(-self.room.slope(elapsed, lanes), 0.0)) - log_room

        def given(log_mean: Floats, places: Indices) -> Floats:
            x = log_room[places, None]
            step = 1e-4 * self.rises.width(x)
            before, after = (
                np.maximum(self.rises.log_tails(log_mean + side * step, x), -1e200)
                for side in (-1, 1)
            )
            # The log-odds are nearly straight, and keep their digits in both tails.
            change = (after[1] - before[1]) - (after[0] - before[0])
            jumping = (before + after).sum(axis=0) / 2 + log(np.maximum(change, 0.0) / (2 * step))
            return np.array([jumping, self.rises.log_x_pdf(log_mean, x)][: 1 + self.room.moves])

        rates = self._over_speeds(given, 1 + self.room.moves, elapsed, lanes, log_room, 1e-6)
        result[alive] = np.logaddexp(rates[0] + log_pace, rates[-1] + log_fall)
        return result

    def quantile(self, logit: Floats, lanes: Indices) -> Floats:
        """The first time at which the log-odds of having failed reach ``logit``."""

        def excess(log_t: Floats, logit: Floats, lanes: Indices) -> Floats:
            # As limits of the search, these would make it leap towards them.
            elapsed = np.exp(log_t.clip(_EARLIEST, _LATEST)).ravel()
            failed, alive = self.log_tails(elapsed, lanes.ravel().astype(np.intp))
            return logit_gap(failed, alive, logit.ravel()).reshape(log_t.shape)

        guess = self.about(logit, lanes)
        bracket = bracket_root(excess, *guess, args=(logit, lanes), factor=3, maxiter=40).bracket
        limits = {"xatol": 1e-13, "xrtol": 1e-15, "fatol": 1e-9}
        root = find_root(excess, bracket, args=(logit, lanes), tolerances=limits)
        if not root.success.all():
            raise AccuracyError("a life that far out is beyond the range of a float")
        # At a step of the threshold, the upper end is the first time at which it is reached.
        return np.exp(np.where(np.abs(root.f_x) < 1e-6, root.x, np.maximum(*root.bracket)))

    @property
    def end(self) -> float:
        """The time up to which it is known."""
        return math.inf

    def draw(self, size: int, rng: Generator) -> Floats:
        """Exact times for the first lane."""
        log_speeds = self.speeds.draw(size, rng)
        return Draws(self.rises, self.clock, self.room, log_speeds, rng).lives(self.end)

    @staticmethod
    def over_many(method: Callable[[Floats, Indices], Floats], x: Floats) -> Floats:
        """A method for the first lane, in parts that the memory and the quadrature can bear."""
        parts = np.array_split(x, x.size // 4096 + 1)
        return np.concatenate([method(part, np.zeros(part.size, np.intp)) for part in parts], -1)

    def _log_room(self, elapsed: Floats, lanes: Indices) -> Floats:
        return log(np.maximum(self.room.at(elapsed, lanes), 0.0))

    def _over_speeds(
        self,
        given: Callable[[Floats, Indices], Floats],
        columns: int,
        elapsed: Floats,
        lanes: Indices,
        log_room: Floats,
        relative: float = _ACCURACY.relative,
    ) -> Floats:
        """log E exp(given(log of the mean wear, places)), which has ``columns`` values."""
        log_mean, scale = self.clock.log_mean(self.room.since[lanes], elapsed), self.speeds.scale
        if not scale or not lanes.size:
            return given(log_mean[:, None], np.arange(lanes.size))[..., 0]
        centre, spread = self.speeds.moments(lanes)
        # The speed at which the mean wear just fills the room, and where the rarer outcome's is.
        even = np.clip((log_room - log_mean) / scale, centre - 40, centre + 40)
        width = self.rises.width(log_room) / scale
        share = spread**2 / (spread**2 + width**2)
        likely = centre + share * (even - centre)
        cuts = np.hstack(
            [
                centre[:, None] + spread[:, None] * _CUTS,
                likely[:, None] + (width * np.sqrt(share))[:, None] * _CUTS,
            ]
        )
        panels = Panels.within(np.minimum(centre, even) - 9, np.maximum(centre, even) + 9, cuts)

        def integrand(scores: Floats, places: Indices) -> Floats:
            logs = given(log_mean[places, None] + scale * scores, places)
            values = np.moveaxis(exp(logs + self.speeds.log_pdf(lanes[places], scores)), 0, -1)
            return values if columns > 1 else values[..., 0]

        return log(integrate(integrand, panels, lanes.size, Accuracy(relative), columns=columns).T)

    def about(self, logit: Floats, lanes: Indices) -> tuple[Floats, Floats]:
        """Logarithms of times around a quantile, as if the passage of the clock were lognormal."""
        log_speed, speed_sd = self.speeds.scale * np.array(self.speeds.moments(lanes))
        log_room = np.log(self.room.initial[lanes])
        width = np.hypot(np.minimum(exp((self.rises.log_scatter - log_room) / 2), 1.0), speed_sd)
        score = -np.sign(logit) * ndtri_exp(log_expit(-np.abs(logit)))
        middle = log_add(log_room, self.rises.log_scatter - 1) - log_speed + score * width
        means = middle + np.outer([-0.6, 0.6], width)
        low, high = log(self.clock.elapsed(self.room.since[lanes], means))
        low = low.clip(_EARLIEST + 1, _LATEST - 2)
        return low, high.clip(low + 1e-9, _LATEST - 1)
