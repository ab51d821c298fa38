"""A fitted model: its estimates, how sure they are, and the lifetimes that follow."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._boundaries import Boundary
from .._numerics.arrays import Floats
from .._numerics.cached import cached_property
from .._process import Base
from ..files import Wear
from . import words
from .fleet import Fleet
from .lives import LEVEL, Lifetime
from .model import ANGLE, CV, MEAN, POWER, SPEEDS, alpha_at, angle_of
from .profile import Limit, Profile
from .residuals import Goodness, Residuals, goodness_of, residuals_of
from .rounding import Rounding
from .start import Start, not_new

if TYPE_CHECKING:
    import pandas as pd

_NAMES = {MEAN: "mean_rate", CV: "cv", ANGLE: "alpha", SPEEDS: "speed_sd", POWER: "power"}
_ALPHAS = _limits.Range(0.0, _limits.ALPHA.high)


class Fit:
    """A model of wear, fitted by `fit`. ``str`` gives a report.

    Attributes
    ----------
    data : Wear
    model, unit_speeds, time_power
        As they were asked for. ``name`` has all three in words.
    log_likelihood, aic : float
        Of the increments, in the data's unit of wear.
    converged : bool
        Whether the optimiser found a maximum that can be trusted. If not, `notes` says why.
    alpha, speed_sd, power : float
        α, the standard deviation of log Z, and β, whether fitted or fixed.
    """

    def __init__(self, data: Wear, profile: Profile) -> None:
        likelihood, model, best = self._profile = profile
        self.data, self.name, self.model = data, str(model), model.family
        self.unit_speeds, self.time_power = bool(model.unit_speeds), bool(model.time_power)
        self.log_likelihood = float(best.value)
        self.aic = 2 * len(model.free) - 2 * self.log_likelihood
        self.alpha, self.speed_sd, self.power = (
            self._value(place, best.point) for place in (ANGLE, SPEEDS, POWER)
        )
        self._increments = likelihood.increments
        self._wearing = self._increments.wearing(best.point)
        self._limits: dict[tuple[int, float, bool], tuple[Limit, Limit]] = {}
        self._fleet = Fleet(data, likelihood, best.point)
        log_means = self._wearing.log_means + self._fleet.log_speeds[self._increments.unit]
        self._rounding = Rounding(self._increments, self._wearing.rises, log_means)
        self._failure = self._rounding.failure(model.alpha is None) or (
            "" if best.converged else words.NOT_CONVERGED
        )
        self.converged = not self._failure

    def __repr__(self) -> str:
        return f"<Fit: {self.name}; AIC {self.aic:.2f}>"

    def __str__(self) -> str:
        return words.report(self)

    # The parameters

    @property
    def process(self) -> Base:
        """The wear of a unit of median speed, on the clock t^β, in the data's units."""
        try:
            return self._wearing.rises.process(self._wearing.clock.log_rate)
        except ValueError as error:
            raise ValueError(
                f"the fitted process is out of range in the data's units, as {error}; use "
                "scaled_process, or other units. Lifetimes are not affected"
            ) from None

    def scaled_process(self, wear: float) -> Base:
        """`process`, with so much ``wear`` as the unit, and a clock on which E S₁ = 1."""
        return self._wearing.rises.process(0.0, math.log(_limits.POSITIVE.check("wear", wear)))

    @property
    def estimates(self) -> dict[str, float]:
        """The fitted parameters by name.

        ``mean_rate`` is the wear per time of a unit of median speed, averaged over the ages read.
        ``cv`` is the coefficient of variation of its average increment. Then come those of
        ``alpha``, ``speed_sd`` and ``power`` that are fitted.
        """
        return {name: self._value(place, self._profile.best.point) for place, name in self._fitted}

    def intervals(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Confidence limits for the `estimates`, from their profile likelihoods."""
        level = LEVEL.check("level", level)
        return {name: self._interval(place, level) for place, name in self._fitted}

    def alpha_profile(self, alphas: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """Some α from 0 to 0.999, and the highest log-likelihood at each. At 0 it is gamma."""
        grid = np.minimum(np.linspace(0, 1, 21), _ALPHAS.high) if alphas is None else alphas
        grid = _ALPHAS.check_all("alphas", grid)
        angles = np.array([angle_of(alpha) for alpha in grid.ravel().tolist()])
        return grid[()], self._profile.over_angles(angles).reshape(grid.shape)[()]

    # Whether to trust it

    @cached_property
    def residuals(self) -> Residuals:
        """The normal score of each increment."""
        return residuals_of(self._increments, self._wearing, self._fleet.speeds)

    @cached_property
    def goodness(self) -> Goodness:
        """Tests of the `residuals`."""
        return goodness_of(self._increments, self._profile.model, self.residuals.score)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What must be known to trust the estimates, a sentence or two each."""
        if not self.converged:
            return (self._failure,)
        notes = self._rounding.notes
        if self.model == "tempered_stable":
            highest = max(limit.highest for limit in self._limits_of(ANGLE, 0.95))
            notes += words.on_alpha(self.alpha, *self._interval(ANGLE, 0.95))
            notes += [words.NOT_HIGHEST] * bool(highest > self.log_likelihood + 0.05)
        notes += [words.NO_MEAN] * self._limits_of(CV, 0.95)[1].open
        if self.time_power and any(limit.open for limit in self._limits_of(POWER, 0.95)):
            notes.append(words.POWER_OPEN)
        return (*notes, *[words.ONE_SPEED] * (self.unit_speeds and not self.speed_sd))

    @property
    def warning(self) -> str:
        """That it failed, or that something biases it badly; "" if neither."""
        return self._failure or self._rounding.warning or not_new(self.data) * self.time_power

    # Lifetimes

    def lifetime(
        self, threshold: Boundary | float, *, start: float | None = None, horizon: float = math.inf
    ) -> Lifetime:
        """The law of the age at which a new unit reaches the threshold.

        Parameters
        ----------
        threshold : float or Boundary
            The reading at which a unit fails. A boundary gives it against the age.
        start : float, optional
            The unit's reading at age 0. By default it is `start`.
        horizon : float
            Only failures by this age count. A threshold that may never be reached needs one.
        """
        return self._sound.lifetime(threshold, start, horizon, self._corners)

    def remaining_life(
        self, unit: str | int, threshold: Boundary | float, *, horizon: float = math.inf
    ) -> Lifetime:
        """The law of the time from a unit's last reading until it reaches the threshold.

        The ``unit`` is given by its name. With unit speeds, its readings tell how fast it is.
        """
        return self._sound.remaining_life(unit, threshold, horizon, self._corners)

    def remaining_lives(
        self,
        threshold: Boundary | float,
        p: ArrayLike = (0.1, 0.5, 0.9),
        *,
        horizon: float = math.inf,
    ) -> pd.DataFrame:
        """For each unit: its last reading, its speed, and some quantiles of its `remaining_life`.

        They are 0 for a unit that has ``failed`` already.
        """
        return self._sound.remaining_lives(threshold, p, horizon)

    def lives(self, levels: ArrayLike, p: ArrayLike) -> Floats:
        """``lifetime(level).ppf(p)`` for many constant levels at once, with a row for each."""
        return self._sound.lives(levels, p)

    @property
    def start(self) -> Start:
        """The ``age`` and the ``level`` from which a new unit's `lifetime` runs."""
        return self._fleet.start

    @property
    def _sound(self) -> Fleet:
        if not self.converged:
            raise ValueError(f"the fit '{self.name}' failed, so it gives no lives. {self._failure}")
        return self._fleet

    @property
    def _fitted(self) -> list[tuple[int, str]]:
        return [pair for pair in _NAMES.items() if pair[0] in self._profile.model.free]

    def _value(self, place: int, point: Floats) -> float:
        if place in (ANGLE, SPEEDS):
            return alpha_at(point) if place == ANGLE else abs(float(point[place]))
        interval = self._increments.elapsed.mean() if place == MEAN else 1.0
        return float(math.exp(point[place]) / interval)

    def _limits_of(self, place: int, level: float, in_turn: bool = False) -> tuple[Limit, Limit]:
        if not self.converged:
            raise ValueError("this fit failed, so it has no confidence limits; see its notes")
        # Nothing comes before the first place, so it is the same either way.
        key = place, level, in_turn and place != self._profile.model.free[0]
        if key not in self._limits:
            low, high = (self._profile.limit(place, s, level, in_turn=key[2]) for s in (-1, 1))
            self._limits[key] = low, high
        return self._limits[key]

    def _interval(self, place: int, level: float) -> tuple[float, float]:
        if place == MEAN and self._limits_of(CV, level)[1].open:
            # A stable process fits too, and its mean is infinite.
            return self._value(MEAN, self._profile.limit(MEAN, -1, level).point), math.inf
        low, high = (
            end if limit.open and place != ANGLE else self._value(place, limit.point)
            for limit, end in zip(self._limits_of(place, level), (0.0, math.inf), strict=True)
        )
        return low, high

    def _corners(self, level: float) -> list[tuple[Floats, Floats]]:
        """For each parameter in turn, the points at its limits. Their errors are independent."""
        pairs = (self._limits_of(place, level, True) for place in self._profile.model.free)
        return [(low.point, high.point) for low, high in pairs]
