"""What all boundaries of straight pieces share: their levels, turns and roots."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from .._numerics.arrays import (
    LARGEST,
    Flags,
    Floats,
    Indices,
    Lanes,
    count_below,
    exp,
    log,
    log_add,
)
from .._numerics.cached import cached_property
from .._numerics.checkpoint import rounds
from .base import Boundary, Meeting, Outline, Start, Stretches


class Polyline(Boundary):
    """Straight between knots, and after the last at the `last_slope`, which is mostly 0.

    Two knots at one time make a step.
    """

    times: Floats
    levels: Floats
    _last_slope = 0.0

    @property
    def last_slope(self) -> float:
        return self._last_slope

    @cached_property
    def falls(self) -> Floats:
        """−b′ on the piece that begins at each knot; 0 on a step, which has no length."""
        lengths = np.diff(self.times)
        with np.errstate(over="ignore"):
            falls = (self.levels[:-1] - self.levels[1:]) / np.where(lengths > 0, lengths, np.inf)
        return np.append(falls, 0.0 - self._last_slope)

    @cached_property
    def _upright(self) -> Flags:
        """Whether the piece that begins at each knot is a step."""
        return np.append((np.diff(self.times) == 0) & (np.diff(self.levels) != 0), False)

    @cached_property
    def _ends(self) -> tuple[Floats, Floats]:
        """The time and the level at which each piece ends."""
        return np.append(self.times[1:], np.inf), np.append(self.levels[1:], self.levels[-1])

    @property
    def is_constant(self) -> bool:
        return bool(self.start == self.levels[-1]) and not self.rises

    @cached_property
    def rises(self) -> bool:
        return bool(self._last_slope > 0 or np.count_nonzero(self.levels[1:] > self.levels[:-1]))

    @cached_property
    def _lowest(self) -> float:
        return float(self.levels.min())

    def stretches(self) -> Stretches:
        if not self.rises:
            return super().stretches()
        signs = np.sign(np.append(np.diff(self.levels), self._last_slope))
        # A flat piece continues the stretch before it.
        moving = np.flatnonzero(signs)
        first = moving[np.diff(signs[moving], prepend=0.0) != 0]
        begins = np.append(0.0, self.times[first[1:]])
        lasting = np.append(np.diff(begins) > 0, True)
        return Stretches(begins[lasting][1:], signs[first][lasting] < 0)

    def highest(self, until: float = math.inf) -> float:
        if self._last_slope and until == math.inf:
            return math.inf
        knots = self.levels[(self.times > 0) & (self.times <= until)]
        last = self.levels_at(np.array([min(until, LARGEST)]))
        return float(np.append(knots, last).max(initial=self.start))

    def less_drift(self, drift: float, until: float = math.inf) -> Boundary:
        if not drift:
            return self
        with np.errstate(over="ignore"):
            times, levels = self.times, self.levels - drift * self.times
        slope, below = self._last_slope - drift, (levels <= 0) & (times > 0)
        if not below.any() and slope >= 0:
            return _Joined(times, levels, slope)
        kept = int(below.argmax()) if below.any() else times.size
        last, fall = kept - 1, self.falls[kept - 1] + drift
        with np.errstate(all="ignore"):
            end = times[last] + levels[last] / fall if fall > 0 else math.inf
        end = min(end, self._ends[0][last], LARGEST)
        return _Joined(np.append(times[:kept], end), np.append(levels[:kept], 0.0), 0.0)

    @property
    def zero_time(self) -> float:
        return float(self.times[(self.levels == 0) & (self.times > 0)].min(initial=np.inf))

    def outline(self, first: float, last: float, tolerance: float) -> Outline:
        on_step = self._upright[1:] | self._upright[:-1]
        bends = np.where(on_step, np.inf, np.abs(np.diff(self.falls)))
        kept = (bends > 0) & (self.times[1:] > 0)
        return Outline(self.times[1:][kept], self.levels[1:][kept], bends[kept], exact=True)

    def levels_at(self, t: Floats) -> Floats:
        # Rounding can take the line a hair below the lowest knot, and so below 0.
        levels = np.maximum(self._interpolated(t), self._lowest)
        if self._last_slope:
            with np.errstate(over="ignore"):
                levels = levels + self._last_slope * np.maximum(t - self.times[-1], 0.0)
        return np.asarray(levels)

    def _interpolated(self, t: Floats) -> Floats:
        if self.times.size > 8 or np.size(t) < 2048:
            return np.asarray(np.interp(t, self.times, self.levels))
        # The same sum, without a branch for each lane.
        piece = self._piece_at(t)
        since = np.minimum(t, self.times[-1]) - self.times.take(piece)
        return self.levels.take(piece) - self.falls.take(piece) * since

    def _piece_at(self, t: Floats) -> Indices:
        return count_below(self.times[1:], np.asarray(t), or_equal=True)

    def levels_before(self, t: Floats) -> Floats:
        if not self._upright.any():
            return self.levels_at(t)
        knot = np.minimum(np.searchsorted(self.times, t), self.times.size - 1)
        return np.where(self.times[knot] == t, self.levels[knot], self.levels_at(t))

    def slopes_at(self, t: Floats) -> Floats:
        return np.asarray(0.0 - self.falls[self._piece_at(t)])

    def meet(
        self,
        alpha: float,
        log_kappa: Floats,
        start: Start | None = None,
        until: Floats | None = None,
    ) -> Meeting:
        if start is None:
            keys = log(self.times[1:]) - alpha * log(self.levels[1:])
            piece = count_below(keys, log_kappa)
            ahead = self.times[piece]
        else:
            piece = self._find_piece(alpha, log_kappa, start, until)
            ahead = self.times[piece] - start.time
        top, fall = self.levels[piece], self.falls[piece]
        # The room that the piece's line, extended, leaves at the start.
        room = top + fall * ahead
        if start is not None:
            room = np.maximum(room - start.height, start.least_room())
        log_room = np.log(room)
        log_reach = log_kappa + alpha * log_room
        log_pull = log_reach + log(fall) - log_room
        log_share = meet_line(alpha, log_pull)
        share = exp(log_share)
        elapsed = exp(log_reach + alpha * log_share)
        level = room * share if start is None else start.height + room * share
        # The root lies on its piece; keep rounding from saying otherwise.
        end_time, end_level = self._ends[0][piece], self._ends[1][piece]
        elapsed = np.minimum(elapsed, end_time if start is None else end_time - start.time)
        time = elapsed if start is None else np.minimum(start.time + elapsed, end_time)
        log_odds = log_pull + (alpha - 1) * log_share + math.log(alpha)
        log_room += log_share
        if self._upright.any():
            # On a step the time is known, the equation gives the room, and the path creeps.
            on = np.flatnonzero(self._upright[piece])
            elapsed[on], time[on], log_odds[on] = ahead[on], end_time[on], np.inf
            log_room[on] = np.minimum((np.log(ahead[on]) - log_kappa[on]) / alpha, log_room[on])
            level[on] = exp(log_room[on]) + (0.0 if start is None else start.height[on])
        level = np.maximum(np.minimum(level, top), end_level)
        return Meeting(elapsed, time, level, log_room, log_odds)

    def reaching(self, levels: Floats, since: Floats, until: Floats | None = None) -> Floats:
        piece = self._last_knot(lambda knot, lanes: self.levels[knot] > levels[lanes], since, until)
        with np.errstate(all="ignore"):
            time = self.times[piece] + (self.levels[piece] - levels) / np.abs(self.falls[piece])
        return np.fmin(np.fmax(time, since), self._ends[0][piece])

    def _find_piece(
        self, alpha: float, log_kappa: Floats, start: Start, until: Floats | None
    ) -> Indices:
        def comes_before(knot: Indices, lanes: Lanes) -> Flags:
            room = np.maximum(self.levels[knot] - start.height[lanes], 0.0)
            return self.times[knot] - start.time[lanes] <= exp(log_kappa[lanes] + alpha * log(room))

        return self._last_knot(comes_before, start.time, until)

    def _last_knot(
        self, comes_before: Callable[[Indices, Lanes], Flags], since: Floats, until: Floats | None
    ) -> Indices:
        """The last knot that comes before a root. Most roots lie on the piece in hand."""
        piece, ends = self._piece_at(since), self._ends[0]
        limit = np.full(piece.size, np.inf) if until is None else until
        lanes = np.flatnonzero(ends.take(piece) < limit)
        lanes = lanes.compress(comes_before(piece[lanes] + 1, lanes))
        if not lanes.size:
            return piece
        found, limit, last = piece[lanes] + 1, limit[lanes], self.times.size - 1
        for bit in reversed(range(int(last - found.min(initial=last)).bit_length())):
            knot = np.minimum(found + (1 << bit), last)
            found += (knot - found) * (comes_before(knot, lanes) & (self.times[knot] < limit))
        piece[lanes] = found
        return piece


class _Joined(Polyline):
    """Knots that need no checking, as they come from another boundary's."""

    def __init__(self, times: Floats, levels: Floats, last_slope: float) -> None:
        self.times, self.levels, self._last_slope = times, levels, last_slope
        self.start = float(levels[times == 0][-1])


def meet_line(alpha: float, log_a: Floats) -> Floats:
    """Solve w + a·w^α = 1 for the share w of the room that is left when a line is met.

    Returns x = log w. The logarithm of the left side is convex and increasing in x, so Newton's
    steps from the right approach the root monotonically.
    """
    if alpha == 1:
        return -log_add(0.0, log_a)
    x = np.minimum(log_a * (-1 / alpha), 0.0)
    for _ in rounds("meeting a line", 200):
        kept, lost = exp(x), exp(log_a + alpha * x)
        total = kept + lost
        step = np.log(total) * total / (kept + alpha * lost)
        x -= step
        if step.max(initial=0.0) < 3e-8:
            break
    return x
