"""The front door: fit one model, or all of them."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from .. import _limits
from ..files import Wear, read_wear
from .fits import Fit
from .increments import Increments
from .likelihood import Likelihood, Undetermined, by_moments, check_enough
from .model import MODELS, Model
from .profile import Profile
from .ranking import Ranking


class FitWarning(UserWarning):
    """A fit failed, or is badly biased."""


def fit(
    data: Wear | Any,
    model: str = "tempered_stable",
    unit_speeds: bool = False,
    time_power: bool = False,
    *,
    resolution: float | None = None,
    warn: bool = True,
) -> Fit:
    """Fit a subordinator to readings of wear, by maximum likelihood.

    Parameters
    ----------
    data : Wear
        From `read_wear`, or anything that it reads without options.
    model : {"tempered_stable", "gamma", "inverse_gaussian"}
        The first has a free α, and holds the other two at α = 0 and α = 1/2.
    unit_speeds : bool
        Let each unit run on the clock Z·t, where log Z is normal with mean 0.
    time_power : bool
        Let the clock be t^β.
    resolution : float, optional
        An increment of 0 counts as under this. By default it is the data's own.
    warn : bool
        Whether to issue a `FitWarning` if the fit fails or is badly biased. Its ``warning`` says so
        either way.

    Examples
    --------
    >>> import firstpassage as fp
    >>> fitted = fp.fit(fp.example_wear(), "inverse_gaussian", unit_speeds=True)
    >>> round(fitted.aic, 1), round(fitted.lifetime(10).ppf(0.1))
    (-190.3, 3868)
    """
    chosen = Model(model, unit_speeds, time_power)
    result = _Search(data, resolution).fit(chosen)
    if warn and result.warning:
        warnings.warn(result.warning, FitWarning, stacklevel=2)
    return result


def rank_models(data: Wear | Any, *, resolution: float | None = None, warn: bool = True) -> Ranking:
    """Fit all twelve models, and rank them by AIC. The arguments are those of `fit`.

    >>> import firstpassage as fp
    >>> [fit.name for fit in fp.rank_models(fp.example_wear()).fits[:2]]
    ['free α, unit speeds', 'inverse Gaussian, unit speeds']
    """
    *_, ranking = rankings(data, resolution=resolution)
    if warn and ranking.best.warning:
        warnings.warn(ranking.best.warning, FitWarning, stacklevel=2)
    return ranking


def rankings(
    data: Wear | Any, *, resolution: float | None = None, resume: Ranking | None = None
) -> Iterator[Ranking]:
    """The ranking so far, after each model. The quickest come first.

    To go on after an interruption, give the last ranking of the same data as ``resume``.
    """
    ranking = resume or Ranking()
    search = _Search(data, resolution, ranking)
    # Whatever the simplest model cannot fit, none can.
    search.fit(MODELS[0])
    for model in MODELS[len(ranking) + len(ranking.refused) :]:
        try:
            ranking = ranking.with_fit(search.fit(model))
        except Undetermined as error:
            ranking = ranking.with_refusal(str(model), str(error))
        yield ranking


class _Search:
    """The fits to one data set. That of a free α starts from the better of the two fixed ones."""

    def __init__(
        self, data: Wear | Any, resolution: float | None, known: Iterable[Fit] = ()
    ) -> None:
        self._data: Wear = data if isinstance(data, Wear) else read_wear(data)
        if self._data is not data and self._data.notes:
            logging.getLogger("firstpassage").warning("%s", self._data)
        if resolution is not None:
            checked = _limits.POSITIVE.check("resolution", resolution)
            self._data = replace(self._data, resolution=checked)
        self._likelihood = Likelihood(Increments(self._data))
        self._found = {fit._profile.model: fit._profile for fit in known}

    def fit(self, model: Model) -> Fit:
        return Fit(self._data, self._profile(model))

    def _profile(self, model: Model) -> Profile:
        if model not in self._found:
            check_enough(self._likelihood.increments, model)
            if model.alpha is None:
                fixed = (replace(model, family=name) for name in ("gamma", "inverse_gaussian"))
                better = max(map(self._profile, fixed), key=lambda profile: profile.best.value)
                Fit(self._data, better)._rounding.check_alpha()
                likelihood, _, start = better
            else:
                likelihood, start = self._likelihood, by_moments(self._likelihood.increments, model)
            likelihood, best = likelihood.fitted(start, model.free)
            self._found[model] = Profile(likelihood, model, best)
        return self._found[model]
