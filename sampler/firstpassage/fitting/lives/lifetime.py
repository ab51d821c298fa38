"""A time to failure, with SciPy's methods and with confidence bands."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ... import _limits
from ..._numerics.arrays import Floats, Indices, Seed, exp, log
from ..._numerics.cached import cached_property
from ..._process import as_shape
from ...laws.quadrature import Accuracy, AccuracyError, Panels, integrate
from .bands import Bands
from .law import LifeLaw

LEVEL = _limits.Range(0.5, 0.999)
# The normal scores at which a mean's integral is cut.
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
        self._at_limits = at_limits
        self._known_bands: dict[float, Bands] = {}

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
        return self._origin + self._quantiles(self._logit(p))[()]

    def isf(self, p: ArrayLike) -> Floats:
        """The life that the share p outlasts."""
        return self._origin + self._quantiles(-self._logit(p))[()]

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
        self._law.room.verify(lives - self._origin)
        return np.where(lives > self.horizon, np.inf, lives).reshape(shape)[()]

    def ppf_interval(self, p: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """Confidence limits for `ppf`, from the uncertainty of the parameters."""
        bands, elapsed = self._bands(level), self._quantiles(self._logit(p))
        p, limits = np.asarray(p, float), np.array([elapsed, elapsed])
        if (inside := (p > 0) & (p < 1)).any():
            limits[:, inside] = bands.times(p[inside], elapsed[inside], self.horizon - self._origin)
        low, high = self._origin + limits
        return low, high

    def cdf_band(self, t: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """Confidence limits for `cdf` at each t by itself: `ppf_interval`, read the other way."""
        elapsed = self._elapsed(t)
        inside, limits = (elapsed > 0) & (elapsed < np.inf), np.array([elapsed > 0] * 2, float)
        limits[:, inside] = self._bands(level).chances(elapsed[inside])
        return limits[0], limits[1]

    def _elapsed(self, t: ArrayLike) -> Floats:
        t = np.minimum(_limits.NUMBER.check_all("t", t), self.horizon)
        elapsed = np.asarray(np.maximum(t - self._origin, 0.0))
        self._law.room.verify(elapsed)
        return elapsed

    def _log_tails(self, t: ArrayLike) -> Floats:
        elapsed = self._elapsed(t)
        inside = (elapsed > 0) & (elapsed < np.inf)
        tails = np.array([np.where(elapsed > 0, *ends) for ends in ((0, -np.inf), (-np.inf, 0))])
        tails[:, inside] = self._law.over_many(self._law.log_tails, elapsed[inside])
        return tails

    def _log_pdf(self, t: ArrayLike) -> Floats:
        elapsed = self._elapsed(t)
        inside = (elapsed > 0) & (elapsed < np.inf) & np.less_equal(t, self.horizon)
        logs = np.full(elapsed.shape, -np.inf)
        logs[inside] = self._law.over_many(self._law.log_pdf, elapsed[inside])
        return logs

    def _logit(self, p: ArrayLike) -> Floats:
        p, least = _limits.CHANCE.check_all("p", p), 2 * self.error or 1e-250
        if (lost := (np.minimum(p, 1 - p) < least) & (p > 0) & (p < 1)).any():
            raise AccuracyError(
                f"p must be at least {least:g} from 0 and from 1 for this threshold, got "
                f"{p[lost][0]:g}; estimate that life from rvs"
            )
        return np.asarray(special.logit(p))

    def _quantiles(self, logit: Floats) -> Floats:
        law = self._law
        inside, elapsed = np.isfinite(logit), np.where(logit > 0, np.inf, 0.0)
        if inside.any():
            elapsed[inside] = law.over_many(law.quantile, logit[inside])
            law.room.verify(elapsed)
        return np.where(self._origin + elapsed > self.horizon, np.inf, elapsed)

    def _bands(self, level: float) -> Bands:
        if (level := LEVEL.check("level", level)) not in self._known_bands:
            self._known_bands[level] = Bands(self._law, self._at_limits(level))
        return self._known_bands[level]

    @cached_property
    def _mean(self) -> float:
        law, until = self._law, self.horizon - self._origin
        scores = _MEAN_SCORES[special.ndtr(-np.abs(_MEAN_SCORES)) > self.error]
        cuts = self._quantiles(special.log_ndtr(scores) - special.log_ndtr(-scores))
        last = min(until, law.end if self.error else cuts[-1])
        first = min(cuts[0], last) * (1e-3 if self.error else 1.0)
        knots = np.concatenate([cuts, law.room.corners_by(last)[0][:1000]])
        panels = Panels.within(log(np.array([first])), log(np.array([last])), log(knots)[None])

        def survival(log_t: Floats, _: Indices) -> Floats:
            logs = law.over_many(law.log_tails, np.exp(log_t).ravel())[1]
            return exp(logs.reshape(log_t.shape) + log_t)

        accuracy = Accuracy(self.error / 10 or 1e-6)
        return first + integrate(survival, panels, 1, accuracy, smooth=not law.room.moves).item()
