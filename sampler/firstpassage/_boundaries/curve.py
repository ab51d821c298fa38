"""A boundary given by any Python function."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import EPSILON, TINY, Flags, Floats, exp, log
from .._numerics.checkpoint import checkpoint, rounds
from .base import Boundary, Meeting, Outline, Start
from .corners import smooth_pieces, step_between
from .function import OnArrays

# The relative span of a central difference. It puts the chance of creeping within about 1e-8.
_SPAN = 2.0**-26
_WIDE_SPAN = 2.0**-14
# A rise below this share of b(0) is taken for rounding in the user's function.
_ROUNDING = 1e-13
# A root is known to within this share of its time.
_BLUR = 8 * EPSILON
# A sudden fall by this share of the level is a step. Single precision rounds by less.
_LEAST_STEP = 1e-6
_PROBES = np.unique(np.concatenate([np.linspace(0, 1, 257), np.geomspace(1e-12, 1, 128)]))
# Stored pickles look for it here, under this name.
_OnArrays = OnArrays


class Curve(Boundary):
    """The boundary b(t) = function(t), for any non-increasing function with b(0) > 0.

    Negative values count as 0, since the passage comes before them, and once at 0 the function
    need not be defined. It is checked on a grid over the times that matter, so a rise between the
    grid's points can go unnoticed.

    Parameters
    ----------
    function : callable
        It may take arrays, which is much faster, or only scalars.
    derivative : callable, optional
        b′(t), which decides creeping. Without it a central difference is used.
    breaks : array, optional
        The times of its steps and corners. Those that are not given are searched for.

    Examples
    --------
    >>> float(Curve(lambda t: 1 / (1 + t))(3.0))
    0.25
    """

    #: The declared times of steps and corners, in order.
    breaks: tuple[float, ...] = ()
    #: The time after which the function, having reached 0, was found to give no number.
    _end = math.inf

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
        self.verify(1.0)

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
    def zero_time(self) -> float:
        from scipy.optimize import bisect

        late = 1.0
        try:
            while late < 1e300 and self(late) > 0:
                late *= 2
        except ValueError:  # The function need not work at times that no path lives to see.
            return math.inf
        if late >= 1e300:
            return math.inf
        t = bisect(lambda t: 0.5 - (self(t) > 0), 0, late, xtol=TINY, rtol=_BLUR, maxiter=2200)
        before, after = np.array([[t * (1 - 2 * _BLUR)], [t * (1 + 2 * _BLUR)]])
        # A function that underflows has not reached 0.
        if self.levels_at(before / (1 + 1e-3))[0] < 1e-290:
            return math.inf
        return float(step_between(lambda t: np.sign(self.levels_at(t)), before, after)[0])

    def levels_at(self, t: Floats) -> Floats:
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
        rises = levels > self.start * (1 + _ROUNDING)
        if rises.any():
            raise _rising(0.0, self.start, t[rises][0], levels[rises][0])
        return np.asarray(np.maximum(levels, 0.0))

    def slopes_at(self, t: Floats) -> Floats:
        if self._derivative is None:
            return self._estimated_slopes(t)
        slopes = np.where(self.levels_at(t) > 0, self._derivative(np.minimum(t, self._end)), 0.0)
        return np.asarray(np.minimum(slopes, 0.0))

    def _estimated_slopes(self, t: Floats) -> Floats:
        """A narrow difference, or one of fourth order where that agrees: it has far less noise."""
        narrow = self._difference(t, _SPAN)
        b1, b2, b3, b4 = (self.levels_at(t * (1 + k * _WIDE_SPAN)) for k in (-2, -1, 1, 2))
        change = np.minimum(8 * (b3 - b2) - (b4 - b1), 0.0) / (12 * _WIDE_SPAN)
        agrees = np.abs(change - t * narrow) < 2 * EPSILON / _SPAN * (b2 - change)
        return np.where(agrees & (t > TINY), change / np.maximum(t, TINY), narrow)

    def _difference(self, t: Floats, span: float) -> Floats:
        before, after = t * (1 - span), np.where(t > 0, t * (1 + span), span)
        high, level, low = (self.levels_at(x) for x in (before, t, after))
        # Beside a step, only the side without it tells the slope.
        left, right = high - level, level - low
        beside = (np.abs(left - right) > _LEAST_STEP * high) & (t > 0)
        fall = np.where(beside, 2 * np.minimum(left, right), high - low)
        return np.asarray(np.minimum(-fall, 0.0) / np.maximum(after - before, TINY))

    def _around(self, t: Floats) -> tuple[Floats, Floats, Flags]:
        """The levels a hair before and after each time, and whether it has a step."""
        high, low = self.levels_at(t * (1 - _BLUR)), self.levels_at(t * (1 + _BLUR))
        least = np.where(np.isnan(self._break_at(t)), _LEAST_STEP * high, _ROUNDING * self.start)
        stepped = np.asarray(high - low > least)
        # A slope, however steep, falls much further over a longer stretch.
        higher, lower = self.levels_at(np.outer([1 - 64 * _BLUR, 1 + 64 * _BLUR], t[stepped]))
        stepped[stepped] = 2 * (high - low)[stepped] > higher - lower
        return high, low, stepped

    def _break_at(self, t: Floats) -> Floats:
        """The declared break within rounding of each time, or NaN."""
        breaks = np.append(self.breaks, np.nan)
        following = breaks[np.searchsorted(breaks, t * (1 - _BLUR))]
        return np.where(following <= t * (1 + _BLUR), following, np.nan)

    def _step_times(self, low: Floats, high: Floats) -> Floats:
        found = step_between(self.levels_at, low, high)
        declared = self._break_at(found)
        return np.where(np.isnan(declared), found, declared)

    def settled(self, t: Floats) -> Floats:
        result = np.array(t, float)
        near = np.asarray((t > 0) & (t < 1e300))
        near[near] = self._around(result[near])[2]
        at = result[near]
        later = at * (1 + _BLUR)
        result[near] = np.where(self._step_times(at * (1 - _BLUR), later) <= at, later, at)
        return result

    def outline(self, first: float, last: float, tolerance: float) -> Outline:
        octaves = np.geomspace(first, last, 2 + int(math.log2(last) - math.log2(first)))
        breaks = np.array(self.breaks)
        beside = np.outer(breaks[breaks < last], [1 - _BLUR, 1 + _BLUR])
        edges = np.unique(np.append(octaves, beside))
        edges = smooth_pieces(self.levels_at, edges, tolerance / 10, _ROUNDING * self.start / 10)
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
        t = end * _PROBES
        levels = self.levels_at(t)
        rises = np.flatnonzero(np.diff(levels) > _ROUNDING * self.start)
        if rises.size:
            i = rises[0]
            raise _rising(t[i], levels[i], t[i + 1], levels[i + 1])
        if self._derivative is not None:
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

    def meet(self, alpha: float, log_kappa: Floats, start: Start | None = None) -> Meeting:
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
        for _ in rounds("bracketing a curve", 500):
            here = start.take(short)
            short = short[lead(latest[short], here.time, here.height, log_kappa[short]) < 0]
            if not short.size:
                break
            latest[short] *= 4
        room = np.maximum(self.levels_at(start.time) - start.height, least)
        reach = exp(log_kappa + alpha * np.log(room))
        latest = np.minimum(latest, (start.time + reach) * (1 + 1e-9))
        args = (start.time, start.height, log_kappa)
        root = find_root(lead, (start.time, latest), args=args, tolerances={"fatol": 0.0})
        if not root.success.all():
            self.verify(float(latest[~root.success][0]))
            raise ValueError(f"function must not rise, but does near t = {latest.max():g}")
        time = root.x
        high, low, stepped = self._around(time)
        on = np.flatnonzero(stepped)
        time[on] = self._step_times(time[on] * (1 - _BLUR), time[on] * (1 + _BLUR))
        time = np.maximum(time, start.time)
        elapsed = time - start.time
        # (t/κ)^(1/α) is the better room where b is steep or near S, and b − S is elsewhere.
        # Holding the first within the values of the second around the root gives both.
        log_high = np.log(np.maximum(high - start.height, least))
        log_low = log(np.maximum(low - start.height, least * (elapsed == 0)))
        log_room = np.minimum(np.maximum((log(elapsed) - log_kappa) / alpha, log_low), log_high)
        level = np.minimum(np.maximum(start.height + exp(log_room), low), high)
        log_odds = log(-alpha * self.slopes_at(time)) + log_kappa + (alpha - 1) * log_room
        # On a step or a cliff the path creeps, whatever the derivative says.
        cliff = (high - low > _LEAST_STEP * high) | (log_odds == -np.inf) & (low == 0)
        log_odds[stepped | cliff] = np.inf
        return Meeting(elapsed, time, level, log_room, log_odds)


def _rising(t0: float, b0: float, t1: float, b1: float) -> ValueError:
    return ValueError(
        f"function must not rise, but goes from {b0:.15g} at t = {t0:g} to {b1:.15g} at t = {t1:g}"
    )
