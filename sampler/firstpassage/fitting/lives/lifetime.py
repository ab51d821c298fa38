"""A time to failure, with SciPy's methods and with confidence bands."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ... import _limits
from ..._numerics.arrays import Floats, Indices, Seed, exp, log
from ..._numerics.cached import cached_property
from ..._process import as_shape
from ...laws.quadrature import Accuracy, AccuracyError, Panels, integrate
from .law import LifeLaw

LEVEL = _limits.Range(0.5, 0.999)
# The normal scores at which a band is computed, and at which a mean's integral is cut.
_BAND_SCORES = np.linspace(-6.0, 6.0, 37)
_MEAN_SCORES = np.array([-6.0, -3.0, -1.5, 0.0, 1.5, 3.0, 5.0, 8.0, 12.0])


class Lifetime:
    """The law of a unit's time to failure, from `Fit.lifetime` or `Fit.remaining_life`.

    Methods take arrays, and times are in the data's unit. With a ``horizon``, only failures by then
    count: `cdf` stands still after it, a later life is inf, and `mean` is that of the shorter of
    the life and the horizon.

    Attributes
    ----------
    description
        Whose life it is, and what was assumed.
    """

    def __init__(
        self,
        law: LifeLaw,
        at_limits: Callable[[float], list[tuple[LifeLaw, LifeLaw]]],
        origin: float,
        horizon: float,
        description: str,
    ) -> None:
        self._law, self._origin, self.horizon = law, origin, horizon
        self.description = description
        self._at_limits = lru_cache(maxsize=4)(at_limits)
        self._band = lru_cache(maxsize=4)(self._tabulated_band)

    def __repr__(self) -> str:
        return f"<Lifetime: {self.description}>"

    @property
    def error(self) -> float:
        """The absolute error of `cdf` over a threshold that moves away.

        Otherwise it is 0, and both tails have a relative error of about 1e-6.
        """
        return self._law.error

    def cdf(self, t: ArrayLike) -> Floats:
        """The chance of having failed by t."""
        return exp(self._log_tails(t)[0])[()]

    def sf(self, t: ArrayLike) -> Floats:
        """The chance of lasting beyond t."""
        return exp(self._log_tails(t)[1])[()]

    def pdf(self, t: ArrayLike) -> Floats:
        """The density. It leaves out the atom at a step of the threshold."""
        return exp(self._log_pdf(t))[()]

    def hazard(self, t: ArrayLike) -> Floats:
        """The rate of failure at t, among the units that last until then."""
        log_sf = self._log_tails(t)[1]
        # The mean over the speeds underflows, and far out two logarithms cancel.
        least = (
            math.log(10 * self.error or 1e-280) if self.error or self._law.speeds.scale else -1e8
        )
        if (lost := log_sf < least).any():
            raise AccuracyError(
                f"too few units last until t = {np.asarray(t, float)[lost].min():g} for the hazard "
                "to be known there"
            )
        return exp(self._log_pdf(t) - log_sf)[()]

    def ppf(self, p: ArrayLike) -> Floats:
        """The life by which the share p has failed. ``ppf(0.1)`` is the 10% life."""
        return self._origin + self._quantiles(self._law, self._logit(p))[()]

    def isf(self, p: ArrayLike) -> Floats:
        """The life that the share p outlasts."""
        return self._origin + self._quantiles(self._law, -self._logit(p))[()]

    def median(self) -> float:
        """The 50% life."""
        return float(self.ppf(0.5))

    def mean(self) -> float:
        """The mean life."""
        return self._origin + self._mean

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        rng: Seed = None,
        *,
        random_state: Seed = None,
    ) -> Floats:
        """Draw exact lives. ``random_state`` is SciPy's name for ``rng``."""
        shape = () if size is None else as_shape(size)
        _limits.check_memory(math.prod(shape), 400, "draw it in parts")
        generator = _limits.as_generator(random_state if rng is None else rng)
        lives = self._origin + self._law.draw(math.prod(shape), generator)
        return np.where(lives > self.horizon, np.inf, lives).reshape(shape)[()]

    def ppf_interval(self, p: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """Confidence limits for `ppf`, from the uncertainty of the parameters."""
        low, high = self._limits_of(self._logit(p), LEVEL.check("level", level))
        return self._origin + low[()], self._origin + high[()]

    def cdf_band(self, t: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """Confidence limits for `cdf` at each t by itself: `ppf_interval`, read the other way."""
        scores, early, late = self._band(LEVEL.check("level", level))
        log_t, by = log(self._elapsed(t)), self.cdf(t)
        high = special.ndtr(np.interp(log_t, early, scores, right=np.inf))
        low = special.ndtr(np.interp(log_t, late, scores, left=-np.inf))
        return np.minimum(low, by)[()], np.where(log_t > -np.inf, np.maximum(high, by), 0.0)[()]

    def _elapsed(self, t: ArrayLike) -> Floats:
        t = np.minimum(_limits.NUMBER.check_all("t", t), self.horizon)
        return np.asarray(np.maximum(t - self._origin, 0.0))

    def _log_tails(self, t: ArrayLike) -> Floats:
        elapsed = self._elapsed(t)
        inside = (elapsed > 0) & (elapsed < np.inf)
        tails = np.array([np.where(elapsed > 0, *ends) for ends in ((0, -np.inf), (-np.inf, 0))])
        tails[:, inside] = self._in_parts(self._law.log_tails, elapsed[inside])
        return tails

    def _log_pdf(self, t: ArrayLike) -> Floats:
        elapsed = self._elapsed(t)
        inside = (elapsed > 0) & (elapsed < np.inf) & np.less_equal(t, self.horizon)
        logs = np.full(elapsed.shape, -np.inf)
        logs[inside] = self._in_parts(self._law.log_pdf, elapsed[inside])
        return logs

    @staticmethod
    def _in_parts(function: Callable[[Floats, Indices], Floats], x: Floats) -> Floats:
        """Each integral over the speeds takes memory, and a share of the quadrature's budget."""
        parts = np.array_split(x, x.size // 4096 + 1)
        return np.concatenate([function(part, np.zeros(part.size, np.intp)) for part in parts], -1)

    def _logit(self, p: ArrayLike) -> Floats:
        p, least = _limits.CHANCE.check_all("p", p), 2 * self.error or 1e-250
        if (lost := (np.minimum(p, 1 - p) < least) & (p > 0) & (p < 1)).any():
            raise AccuracyError(
                f"p must be at least {least:g} from 0 and from 1 for this threshold, got "
                f"{p[lost][0]:g}; estimate that life from rvs"
            )
        return np.asarray(special.logit(p))

    def _quantiles(self, law: LifeLaw, logit: Floats) -> Floats:
        inside, elapsed = np.isfinite(logit), np.where(logit > 0, np.inf, 0.0)
        if inside.any():
            elapsed[inside] = self._in_parts(law.quantile, logit[inside])
            law.room.verify(elapsed[elapsed < np.inf].max(initial=0.0))
        return np.where(self._origin + elapsed > self.horizon, np.inf, elapsed)

    def _limits_of(self, logit: Floats, level: float) -> tuple[Floats, Floats]:
        """Move each parameter to its limits, and add the shifts of the log-life in quadrature."""

        def log_lives(law: LifeLaw) -> Floats:
            return log(self._quantiles(law, logit)).clip(-1e4, 1e4)

        centre = log_lives(self._law)
        limits = np.array([[*map(log_lives, pair)] for pair in self._at_limits(level)])
        down = np.linalg.norm(np.maximum(centre - limits.min(axis=1), 0.0), axis=0)
        up = np.linalg.norm(np.maximum(limits.max(axis=1) - centre, 0.0), axis=0)
        # A life beyond the horizon has no size to shift.
        low = np.where(centre < 1e4, centre - down, limits.min(axis=(0, 1)))
        return np.asarray(exp(low)), np.asarray(exp(centre + up))

    def _tabulated_band(self, level: float) -> tuple[Floats, Floats, Floats]:
        from scipy.interpolate import PchipInterpolator

        scores = self._reachable(_BAND_SCORES)
        limits = log(np.array(self._limits_of(_logit_of(scores), level))).clip(-1e4, 1e4)
        # Where a limit runs backwards, the wider reading holds.
        early = np.minimum.accumulate(limits[0][::-1])[::-1]
        fine = np.linspace(scores[0], scores[-1], 1001)
        curves = PchipInterpolator(scores, [early, np.maximum.accumulate(limits[1])], axis=1)(fine)
        return fine, curves[0], curves[1]

    def _reachable(self, scores: Floats) -> Floats:
        return scores[special.ndtr(-np.abs(scores)) > self.error]

    @cached_property
    def _mean(self) -> float:
        law, until = self._law, self.horizon - self._origin
        cuts = self._quantiles(law, _logit_of(self._reachable(_MEAN_SCORES)))
        last = min(until, law.end if self.error else cuts[-1])
        first = min(cuts[0], last) * (1e-3 if self.error else 1.0)
        knots = np.concatenate([cuts, law.room.corners_by(last)[0][:1000]])
        panels = Panels.within(log(np.array([first])), log(np.array([last])), log(knots)[None])

        def survival(log_t: Floats, _: Indices) -> Floats:
            logs = self._in_parts(law.log_tails, np.exp(log_t).ravel())[1]
            return exp(logs.reshape(log_t.shape) + log_t)

        accuracy = Accuracy(self.error / 10 or 1e-6)
        return first + integrate(survival, panels, 1, accuracy, smooth=not law.room.moves).item()


def _logit_of(scores: Floats) -> Floats:
    return special.log_ndtr(scores) - special.log_ndtr(-scores)
