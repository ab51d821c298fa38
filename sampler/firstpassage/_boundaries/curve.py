"""A boundary given by any Python function."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _limits
from .._arrays import EPSILON, TINY, Floats, exp, log
from .._checkpoint import checkpoint, rounds
from .base import Boundary, Meeting, Start

# The relative step of a central difference. It puts the chance of creeping within about 1e-8.
_STEP = 2.0**-26
# A rise below this share of b(0) is taken for rounding in the user's function.
_ROUNDING = 1e-13
_PROBES = np.unique(np.concatenate([np.linspace(0, 1, 257), np.geomspace(1e-12, 1, 128)]))


class Curve(Boundary):
    """The boundary b(t) = function(t), for any non-increasing function with b(0) > 0.

    Negative values count as 0, since the passage comes before them. The function is checked
    on a grid over the times that matter, so a rise between the grid's points can go unnoticed.

    Parameters
    ----------
    function : callable
        It may take arrays, which is much faster, or only scalars.
    derivative : callable, optional
        b′(t), which decides creeping. Without it a central difference is used.

    Examples
    --------
    >>> float(Curve(lambda t: 1 / (1 + t))(3.0))
    0.25
    """

    def __init__(
        self, function: Callable[[Any], Any], derivative: Callable[[Any], Any] | None = None
    ) -> None:
        self._function = _OnArrays("function", function)
        self._derivative = None if derivative is None else _OnArrays("derivative", derivative)
        self.start = _limits.START.check("function(0)", float(self._function(np.zeros(1))[0]))
        self.verify(1.0)

    def __repr__(self) -> str:
        given = [part.name for part in (self._function, self._derivative) if part is not None]
        return f"Curve({', '.join(given)})"

    @property
    def estimates_slope(self) -> bool:
        """Whether slopes come from differences, and so have an absolute error."""
        return self._derivative is None

    def levels_at(self, t: Floats) -> Floats:
        levels = self._function(t)
        rises = levels > self.start * (1 + _ROUNDING)
        if rises.any():
            raise _rising(0.0, self.start, t[rises][0], levels[rises][0])
        return np.asarray(np.maximum(levels, 0.0))

    def slopes_at(self, t: Floats) -> Floats:
        if self._derivative is None:
            return self._difference(t, _STEP)
        slopes = np.where(self.levels_at(t) > 0, self._derivative(t), 0.0)
        return np.asarray(np.minimum(slopes, 0.0))

    def _difference(self, t: Floats, step: float) -> Floats:
        before, after = t * (1 - step), np.where(t > 0, t * (1 + step), step)
        change = np.minimum(self.levels_at(after) - self.levels_at(before), 0.0)
        return np.asarray(change / np.maximum(after - before, TINY))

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
        given, measured = derivative(t), self._difference(t, 1e-6)
        wrong = np.abs(given - measured) > 1e-2 * np.abs(measured) + 1e-8 * self.start / t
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
        time, elapsed = root.x, root.x - start.time
        # (t/κ)^(1/α) is the better room where b is steep or near S, and b − S is elsewhere.
        # Holding the first within the values of the second around the root gives both.
        high = self.levels_at(time * (1 - 8 * EPSILON))
        low = self.levels_at(time * (1 + 8 * EPSILON))
        log_high = np.log(np.maximum(high - start.height, least))
        log_low = log(np.maximum(low - start.height, least * (elapsed == 0)))
        log_room = np.minimum(np.maximum((log(elapsed) - log_kappa) / alpha, log_low), log_high)
        level = np.minimum(np.maximum(start.height + exp(log_room), low), high)
        log_odds = log(-alpha * self.slopes_at(time)) + log_kappa + (alpha - 1) * log_room
        # A step in the function is a cliff, whatever the derivative says.
        step = (high - low > 1e-6 * self.start) | (log_odds == -np.inf) & (low == 0)
        log_odds[step] = np.maximum(log_odds[step], 1e3 - log_room[step])
        return Meeting(elapsed, level, log_room, log_odds)


def _rising(t0: float, b0: float, t1: float, b1: float) -> ValueError:
    return ValueError(
        f"function must not rise, but goes from {b0:.15g} at t = {t0:g} to {b1:.15g} at t = {t1:g}"
    )


class _OnArrays:
    """A user's function, applied to an array whether or not it takes one."""

    def __init__(self, role: str, function: Callable[[Any], Any]) -> None:
        if not callable(function):
            raise TypeError(f"{role} must be callable, got {type(function).__name__}")
        self.role, self.function = role, function
        self.name = getattr(function, "__name__", type(function).__name__)
        probe = np.array([0.0, 0.5, 1.0])
        try:
            with np.errstate(all="ignore"):
                self.takes_arrays = np.shape(function(probe)) == probe.shape
        except Exception:  # Whatever else is wrong shows again on scalars.
            self.takes_arrays = False

    def __call__(self, t: Floats) -> Floats:
        flat = np.array(t, float).ravel()
        with np.errstate(all="ignore"):
            raw = self.function(flat) if self.takes_arrays else [*map(self._at, flat.tolist())]
        values = _limits.as_floats(f"the values of {self.role}", raw)
        if values.size != flat.size:
            raise TypeError(f"{self.role} must give one number for each time, got {values.shape}")
        values = values.reshape(np.shape(t))
        if np.isnan(values).any():
            where = np.asarray(t)[np.isnan(values)].min()
            raise ValueError(
                f"{self.role} must be a number at every t ≥ 0, got nan at t = {where:g}"
            )
        return values

    def _at(self, t: float) -> Any:
        try:
            return self.function(t)
        except (ArithmeticError, ValueError) as error:
            raise ValueError(
                f"{self.role} must be a number at every t ≥ 0, but at t = {t:g} raised: {error}"
            ) from error
