"""A boundary given by any Python function."""

import copy
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import EPSILON, TINY, Flags, Floats, exp, log
from .._numerics.cached import cached_property
from .._numerics.checkpoint import checkpoint, rounds
from .base import Boundary, Meeting, Outline, Start, Stretches
from .corners import smooth_pieces, step_between
from .directions import ROUNDING, first_turn, rising_pieces
from .function import OnArrays

# The relative span of a central difference. It puts the chance of creeping within about 1e-8.
_SPAN = 2.0**-26
_WIDE_SPAN = 2.0**-14
# A root is known to within this share of its time.
BLUR = 8 * EPSILON
# A sudden fall by this share of the level is a step. Single precision rounds by less.
_LEAST_STEP = 1e-6
_PROBES = np.unique(np.concatenate([np.linspace(0, 1, 257), np.geomspace(1e-12, 1, 128)]))
_CLOSE_PROBES = np.geomspace(1e-6, 1, 2**14)
# Stored pickles look for it here, under this name.
_OnArrays = OnArrays


class TurnError(ValueError):
    """A `Curve` turns at a time that is not among its breaks."""


class Curve(Boundary):
    """The boundary b(t) = function(t), with b(0) > 0, monotone between the times in ``breaks``.

    Negative values count as 0, since the passage comes before them, and once at 0 the function
    need not be defined. It is checked on a grid over the times that matter, so a turn between the
    grid's points can go unnoticed.

    Parameters
    ----------
    function : callable
        It may take arrays, which is much faster, or only scalars.
    derivative : callable, optional
        b′(t), which decides creeping. Without it a central difference is used.
    breaks : array, optional
        Every time at which it turns from falling to rising, or back. Its steps and corners may be
        listed too; those that are not are searched for.

    Examples
    --------
    >>> float(Curve(lambda t: 1 / (1 + t))(3.0))
    0.25
    """

    #: The declared times of turns, steps and corners, in order.
    breaks: tuple[float, ...] = ()
    #: The time after which the function, having reached 0, was found to give no number.
    _end = math.inf
    #: Whether it rises on each piece between breaks, and whether it does anywhere.
    _rising: Flags = np.zeros(1, bool)
    _rises = False
    #: The time after which it keeps its level.
    _hold = math.inf

    def __init__(
        self,
        function: Callable[[Any], Any],
        derivative: Callable[[Any], Any] | None = None,
        breaks: ArrayLike = (),
    ) -> None:
        times = np.unique(_limits.NON_NEGATIVE.check_all("breaks", breaks))
        _limits.check_count("the number of breaks", times.size, 0, _limits.MAX_KNOTS)
        self.breaks = tuple(times[times > 0].tolist())
        self._function = OnArrays("function", function)
        self._derivative = None if derivative is None else OnArrays("derivative", derivative)
        self.start = _limits.START.check("function(0)", float(self._function(np.zeros(1))[0]))
        self._find_directions()
        # A turn is refused only where it matters, which takes a process and a horizon to tell.
        with suppress(TurnError):
            self.verify(1.0)

    def _find_directions(self) -> None:
        self._rises = True  # Until that is known, no level is too high.
        self._rising, steps_up = rising_pieces(self, np.array(self.breaks))
        self._rises = steps_up or bool(self._rising.any())

    def __repr__(self) -> str:
        given = [part.name for part in (self._function, self._derivative) if part is not None]
        if self.breaks:
            count = len(self.breaks)
            given.append(f"breaks={list(self.breaks)}" if count <= 12 else f"{count:,} breaks")
        return f"Curve({', '.join(given)})"

    @property
    def estimates_slope(self) -> bool:
        """Whether slopes come from differences, and so have an absolute error."""
        return self._derivative is None

    @property
    def rises(self) -> bool:
        return self._rises

    @property
    def last_slope(self) -> float:
        return math.inf if self._rising[-1] else 0.0

    def stretches(self) -> Stretches:
        return (
            Stretches(np.array(self.breaks), ~self._rising) if self.rises else super().stretches()
        )

    def held(self, until: float) -> Boundary:
        curve = copy.copy(self)
        # A step at that very time still counts.
        curve._hold = min(self._hold, until * (1 + 2 * BLUR))
        return curve

    def less_drift(self, drift: float, until: float = math.inf) -> Boundary:
        if not drift:
            return self
        from .lowered import lowered  # which builds on this class

        return lowered(self, drift, until)

    @property
    def zero_time(self) -> float:
        from scipy.optimize import bisect

        early, late = 0.0, 1.0
        try:
            if self.rises:
                breaks = np.array(self.breaks)
                around = (
                    self.levels_before(breaks),
                    self.levels_at(breaks),
                    self.levels_after(breaks),
                )
                zero = np.min(around, axis=0) == 0
                if self.last_slope and not zero.any():
                    return math.inf
                passed = int(np.append(zero, True).argmax())
                early = self.breaks[passed - 1] if passed else 0.0
                late = self.breaks[passed] if zero.any() else 2 * early
                if zero.any() and self(late) > 0:
                    return late
            while late < 1e300 and self(late) > 0:
                late *= 2
        except ValueError:  # The function need not work at times that no path lives to see.
            return math.inf
        if late >= 1e300:
            return math.inf
        t = bisect(lambda t: 0.5 - (self(t) > 0), early, late, xtol=TINY, rtol=BLUR, maxiter=2200)
        before, after = np.array([[t * (1 - 2 * BLUR)], [t * (1 + 2 * BLUR)]])
        # A function that underflows has not reached 0.
        if self.levels_at(before / (1 + 1e-3))[0] < 1e-290:
            return math.inf
        return float(step_between(lambda t: np.sign(self.levels_at(t)), before, after)[0])

    def levels_at(self, t: Floats) -> Floats:
        if self._hold < math.inf:
            t = np.asarray(np.minimum(t, self._hold))
        try:
            levels = self._function(np.minimum(t, self._end))
        except ValueError as error:
            end = self._function.last_time(min(float(t.max()), self._end))
            if self._function(np.array([end]))[0] > _LEAST_STEP * self.start:
                raise ValueError(
                    f"{error}. To hold the boundary at its last level, call it on "
                    f"np.minimum(t, {end!r})"
                ) from error
            self._end = end
            levels = self._function(np.minimum(t, end))
        if self._end < math.inf:
            levels = np.where(t > self._end, 0.0, levels)
        if not self._rises and (rises := levels > self.start * (1 + ROUNDING)).any():
            raise _turning(float(t[rises].min()), rising=False)
        return np.asarray(np.maximum(levels, 0.0))

    def levels_before(self, t: Floats) -> Floats:
        return self.levels_at(t * (1 - BLUR))

    def levels_after(self, t: Floats) -> Floats:
        return self.levels_at(t * (1 + BLUR))

    def _directed(self, changes: Floats, t: Floats) -> Floats:
        """Changes or slopes, with 0 for one against its piece's direction, which is rounding."""
        if not self._rises:
            return np.asarray(np.minimum(changes, 0.0))
        rising = self._rising[np.searchsorted(self._break_times, t, side="right")]
        return np.where(rising == (changes > 0), changes, 0.0)

    @cached_property
    def _break_times(self) -> Floats:
        return np.array(self.breaks)

    def slopes_at(self, t: Floats) -> Floats:
        if self._hold < math.inf:
            free = copy.copy(self)
            free._hold = math.inf
            return free.slopes_at(np.asarray(np.minimum(t, self._hold))) * (t <= self._hold)
        if self._derivative is None:
            return self._estimated_slopes(t)
        slopes = np.where(self.levels_at(t) > 0, self._derivative(np.minimum(t, self._end)), 0.0)
        return self._directed(slopes, t)

    def _estimated_slopes(self, t: Floats) -> Floats:
        """A narrow difference, or one of fourth order where that agrees: it has far less noise."""
        narrow = self._difference(t, _SPAN)
        b1, b2, b3, b4 = (self.levels_at(t * (1 + k * _WIDE_SPAN)) for k in (-2, -1, 1, 2))
        change = self._directed(8 * (b3 - b2) - (b4 - b1), t) / (12 * _WIDE_SPAN)
        agrees = np.abs(change - t * narrow) < 2 * EPSILON / _SPAN * (b2 + np.abs(change))
        return np.where(agrees & (t > TINY), change / np.maximum(t, TINY), narrow)

    def _difference(self, t: Floats, span: float) -> Floats:
        before, after = t * (1 - span), np.where(t > 0, t * (1 + span), span)
        high, level, low = (self.levels_at(x) for x in (before, t, after))
        # Beside a step, only the side without it tells the slope.
        left, right = high - level, level - low
        beside = (np.abs(left - right) > _LEAST_STEP * high) & (t > 0)
        fall = np.where(beside, 2 * np.where(np.abs(left) < np.abs(right), left, right), high - low)
        return np.asarray(self._directed(-fall, t) / np.maximum(after - before, TINY))

    def _around(self, t: Floats) -> tuple[Floats, Floats, Flags]:
        """The levels a hair before and after each time, and whether it has a step."""
        high, low = self.levels_at(t * (1 - BLUR)), self.levels_at(t * (1 + BLUR))
        least = np.where(np.isnan(self._break_at(t)), _LEAST_STEP * high, ROUNDING * self.start)
        stepped = np.asarray(np.abs(high - low) > least)
        # A slope, however steep, falls much further over a longer stretch.
        higher, lower = self.levels_at(np.outer([1 - 64 * BLUR, 1 + 64 * BLUR], t[stepped]))
        stepped[stepped] = 2 * np.abs(high - low)[stepped] > np.abs(higher - lower)
        return high, low, stepped

    def _break_at(self, t: Floats) -> Floats:
        """The declared break within rounding of each time, or NaN."""
        breaks = np.append(self._break_times, np.nan)
        following = breaks[np.searchsorted(breaks, t * (1 - BLUR))]
        return np.where(following <= t * (1 + BLUR), following, np.nan)

    def _step_times(self, low: Floats, high: Floats) -> Floats:
        found = step_between(self.levels_at, low, high)
        declared = self._break_at(found)
        return np.where(np.isnan(declared), found, declared)

    def settled(self, t: Floats) -> Floats:
        result = np.array(t, float)
        near = np.asarray((t > 0) & (t < 1e300))
        near[near] = self._around(result[near])[2]
        at = result[near]
        later = at * (1 + BLUR)
        result[near] = np.where(self._step_times(at * (1 - BLUR), later) <= at, later, at)
        return result

    def outline(self, first: float, last: float, tolerance: float) -> Outline:
        octaves = np.geomspace(first, last, 2 + int(math.log2(last) - math.log2(first)))
        breaks = np.array(self.breaks)
        beside = np.outer(breaks[breaks < last], [1 - BLUR, 1 + BLUR])
        edges = np.unique(np.append(octaves, beside))
        edges = smooth_pieces(self.levels_at, edges, tolerance / 10, ROUNDING * self.start / 10)
        narrow = np.flatnonzero(np.diff(edges) < 1e-12 * edges[1:])
        sharp = np.union1d(self._step_times(edges[narrow], edges[narrow + 1]), breaks)
        high, low, stepped = self._around(sharp)
        plain = np.union1d(np.delete(edges, np.append(narrow, narrow + 1))[1:-1], sharp[~stepped])
        times = np.concatenate([sharp[stepped], sharp[stepped], plain])
        levels = np.concatenate([high[stepped], low[stepped], self.levels_at(plain)])
        bends = np.where(np.arange(times.size) < 2 * stepped.sum(), np.inf, 1.0)
        order = np.argsort(times, kind="stable")
        return Outline(times[order], levels[order], bends[order], exact=False)

    def verify(self, end: float) -> None:
        end = min(end, self._hold)
        t = end * _PROBES
        # Steps pass over a rising piece without looking, so a dip in it would catch no path.
        close = end * _CLOSE_PROBES if self.rises and self._function.takes_arrays else t
        if turn := first_turn(self, np.union1d(t, close), self._break_times, self._rising):
            raise _turning(*turn)
        if self._derivative is not None:
            levels = self.levels_at(t)
            self._verify_derivative(self._derivative, t[(t > end / 300) & (levels > 0)])

    def _verify_derivative(self, derivative: Callable[[Floats], Floats], t: Floats) -> None:
        given, wrong = derivative(t), np.ones(t.size, bool)
        # The wider span serves a function in single precision.
        for span in (1e-3, 1e-6):
            measured = self._difference(t, span)
            wrong &= np.abs(given - measured) > 1e-2 * np.abs(measured) + 1e-8 * self.start / t
        # A few points may sit on kinks.
        if wrong.sum() > 2 + t.size / 20:
            i = wrong.argmax()
            raise ValueError(
                f"derivative must be the slope of function, but derivative({t[i]:g}) = "
                f"{given[i]:g} where the slope is {measured[i]:g}"
            )

    def meet(
        self,
        alpha: float,
        log_kappa: Floats,
        start: Start | None = None,
        until: Floats | None = None,
    ) -> Meeting:
        from scipy.optimize.elementwise import find_root  # slow to import, and rarely needed

        if start is None:
            start = Start.origin(log_kappa.size)
        least = start.least_room()

        def lead(t: Floats, since: Floats, height: Floats, log_kappa: Floats) -> Floats:
            checkpoint()
            room = np.maximum(self.levels_at(t) - height, 0.0)
            return (t - since) - exp(np.minimum(log_kappa + alpha * log(room), 700.0))

        # Widen the bracket by degrees, so that the function is not called at far-off times.
        latest, short = start.time + 1.0, np.arange(log_kappa.size)
        last = np.full(short.size, np.inf) if until is None else until * (1 - BLUR)
        for _ in rounds("bracketing a curve", 500):
            short = short[latest[short] < last[short]]
            here = start.take(short)
            short = short[lead(latest[short], here.time, here.height, log_kappa[short]) < 0]
            if not short.size:
                break
            latest[short] *= 4
        room = np.maximum(self.levels_at(start.time) - start.height, least)
        if self.rises:
            room = np.maximum(self.levels_after(start.time) - start.height, room)
        reach = exp(log_kappa + alpha * np.log(room))
        latest = np.minimum(np.minimum(latest, last), (start.time + reach) * (1 + 1e-9))
        args = (start.time, start.height, log_kappa)
        root = find_root(lead, (start.time, latest), args=args, tolerances={"fatol": 0.0})
        if not root.success.all():
            end = float(latest[~root.success].min())
            for sooner in np.geomspace(min(end, 1.0), end, 50):
                self.verify(float(sooner))
            raise _turning(min(end, self._hold), rising=False)
        time = root.x
        high, low, stepped = self._around(time)
        on = np.flatnonzero(stepped)
        time[on] = self._step_times(time[on] * (1 - BLUR), time[on] * (1 + BLUR))
        time = np.maximum(time, start.time)
        elapsed = time - start.time
        # (t/κ)^(1/α) is the better room where b is steep or near S, and b − S is elsewhere.
        # Holding the first within the values of the second around the root gives both.
        log_high = np.log(np.maximum(high - start.height, least))
        log_low = log(np.maximum(low - start.height, least * (elapsed == 0)))
        log_room = np.minimum(np.maximum((log(elapsed) - log_kappa) / alpha, log_low), log_high)
        level = np.minimum(np.maximum(start.height + exp(log_room), low), high)
        log_odds = math.log(alpha) + self.log_falls_at(time) + log_kappa + (alpha - 1) * log_room
        # On a step or a cliff the path creeps, whatever the derivative says.
        cliff = (high - low > _LEAST_STEP * high) | (log_odds == -np.inf) & (low == 0)
        log_odds[stepped | cliff] = np.inf
        return Meeting(elapsed, time, level, log_room, log_odds)


def _turning(t: float, rising: bool) -> ValueError:
    before, after = ("rises", "falls") if rising else ("falls", "rises")
    return TurnError(
        f"function must be monotone between its breaks, but it {before} and then {after}, at or "
        f"before t = {t:.4g}. List every time at which it turns, as in Curve(function, breaks=[…])"
    )
