"""The law of the life at one speed over a threshold that recedes, on a mesh that it chooses."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.interpolate import PchipInterpolator, PPoly

from ..._numerics.arrays import Flags, Floats, exp, log
from ..._numerics.checkpoint import rounds
from ...laws import AccuracyError
from ..clock import Clock
from ..rises import Rises
from .returns import MOST_ALPHA, failed_by
from .room import Room

# The normal score beyond which a chance is taken for 0 or 1, and its most change along a link.
_FAR, _STRIDE = 5.0, 0.6
_MOST_LINKS = 1500


class Mesh(NamedTuple):
    """Vertices of the room. A step has two at one time."""

    elapsed: Floats
    levels: Floats

    def split(self, links: Flags, room: Room) -> "Mesh":
        """With some links halved."""
        places = np.flatnonzero(links)
        before, after = self.elapsed[places], self.elapsed[places + 1]
        upright, middle = before == after, (before + after) / 2
        levels = np.maximum(room.at(middle, np.zeros(places.size, np.intp)), 0.0)
        levels[upright] = (self.levels[places] + self.levels[places + 1])[upright] / 2
        return Mesh(*map(np.insert, self, [places + 1] * 2, [middle, levels]))


class Tabulated:
    """P(T ≤ t) up to the time ``end``, to within ``tolerance``, for a clock that has the speed."""

    def __init__(
        self, rises: Rises, clock: Clock, room: Room, end: float, tolerance: float
    ) -> None:
        if rises.alpha > MOST_ALPHA:
            raise out_of_reach(f"α is over {MOST_ALPHA}")
        self._rises, self._clock, self._room = rises, clock, room
        self._corners = room.corners_by(end)
        mesh, coarse = self._first_mesh(end), None
        for _ in rounds("refining a life's mesh"):
            busy = self._busy(self._scores(mesh))
            if busy.sum() > _MOST_LINKS:
                raise out_of_reach("the threshold has too many corners or too fine details")
            by = failed_by(rises, exp(self._log_means(mesh)), mesh.levels, busy)
            self._score = self._interpolated(mesh, by)
            self._first, self._last = mesh.elapsed[[0, -1]]
            fine = self.cdf(mesh.elapsed)
            if (
                coarse is not None
                and np.abs(fine - self._cdf(coarse, mesh.elapsed)).max() < tolerance
            ):
                break
            coarse, mesh = self._score, mesh.split(busy, room)
        #: The most room that there is while units still fail in numbers.
        self.highest = float(mesh.levels[: np.searchsorted(fine, 0.99 * fine[-1]) + 1].max())

    def cdf(self, elapsed: Floats) -> Floats:
        """P(T ≤ t)."""
        return self._cdf(self._score, elapsed)

    def pdf(self, elapsed: Floats) -> Floats:
        """Its slope."""
        log_t = np.log(elapsed.clip(self._first, self._last))
        density = exp(-(self._score(log_t) ** 2) / 2 - log_t) / math.sqrt(math.tau)
        return density * self._score(log_t, 1) * ((elapsed > self._first) & (elapsed <= self._last))

    def _cdf(self, score: PPoly, elapsed: Floats) -> Floats:
        return special.ndtr(score(np.log(elapsed.clip(self._first, self._last))))

    def _log_means(self, mesh: Mesh) -> Floats:
        return self._clock.log_mean(self._room.since[0], mesh.elapsed)

    def _scores(self, mesh: Mesh) -> Floats:
        """The normal score of the chance to be over the threshold at each vertex."""
        upper = self._rises.log_tails(self._log_means(mesh), log(mesh.levels))[1]
        return special.ndtri_exp(np.minimum(upper, 0.0)).clip(-_FAR, _FAR)

    @staticmethod
    def _busy(scores: Floats) -> Flags:
        return np.maximum(scores[1:], scores[:-1]) > -_FAR

    def _first_mesh(self, end: float) -> Mesh:
        """Links along which the score moves little, up to where all units have failed."""
        room, (corners, before, after) = self._room, self._corners
        least = min(self._rises.log_scatter, math.log(room.initial[0])) - 18
        first = float(self._clock.elapsed(room.since[0], np.array(least)))
        first = max(min(first, corners.min(initial=end) / 2), 1e-300)
        times = np.setdiff1d(np.geomspace(first, end, 2 * int(math.log(end / first)) + 3), corners)
        levels = room.at(times, np.zeros(times.size, np.intp))
        steps = before != after
        times = np.concatenate([times, corners[steps], corners])
        order = np.argsort(times, kind="stable")
        levels = np.concatenate([levels, before[steps], after]).clip(0.0)
        mesh = Mesh(times[order], levels[order])
        for _ in range(40):
            scores = self._scores(mesh)
            kept = np.append(scores[:-1] == _FAR, True).argmax() + 1
            mesh, long = Mesh(mesh.elapsed[:kept], mesh.levels[:kept]), np.diff(scores[:kept])
            if not (np.abs(long) > _STRIDE).any():
                break
            mesh = mesh.split(np.abs(long) > _STRIDE, room)
        return mesh

    def _interpolated(self, mesh: Mesh, by: Floats) -> PPoly:
        """The normal score against log t: monotone cubics, which start anew at each corner."""
        scores = special.ndtri(np.maximum.accumulate(by).clip(1e-30, 1 - 1e-16))
        log_t, pieces = np.log(mesh.elapsed), []
        sharp = np.isin(mesh.elapsed, self._corners[0])
        sharp[[0, -1]] = True
        sharp[1:] |= np.diff(log_t) == 0
        sharp[:-1] |= np.diff(log_t) == 0
        for first, last in pairwise(np.flatnonzero(sharp)):
            if log_t[last] > log_t[first]:
                pieces.append(PchipInterpolator(log_t[first : last + 1], scores[first : last + 1]))
        # From the last vertex on, it stands still.
        coefficients = np.hstack([*(piece.c for piece in pieces), [[0], [0], [0], scores[-1:]]])
        starts = np.concatenate([piece.x[:-1] for piece in pieces])
        return PPoly(coefficients, np.append(starts, [log_t[-1], log_t[-1] + 1]))


def out_of_reach(why: str) -> AccuracyError:
    """The refusal of a law that cannot be tabulated."""
    return AccuracyError(
        f"the law over this receding threshold is out of reach, as {why}; estimate it from rvs"
    )
