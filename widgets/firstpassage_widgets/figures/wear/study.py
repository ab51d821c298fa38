"""The fits to one data set, which outlast a change of threshold, and what follows from one."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas
from scipy.special import ndtr

import firstpassage as fp
from firstpassage.typing import Floats

from ...wear_report import SHARES, cautions, for_spreadsheets, remaining_lives
from .source import Source

#: The shares at which the lifetime's curve is computed.
CURVE = np.unique(np.append(ndtr(np.linspace(-3.3, 3.3, 28)), SHARES))
NAMED = np.searchsorted(CURVE, SHARES)
#: The ranking is cut short after about so many seconds, to leave time for the lives.
_PATIENCE = 25.0

#: A family, whether it has unit speeds, and whether a power of time.
Choice = tuple[str, bool, bool]


class Study:
    """Readings at one resolution, and the models that have been fitted to them so far."""

    def __init__(self, source: Source, resolution: float | None = None) -> None:
        self.source, self.resolution, self.ranking = source, resolution, fp.Ranking()
        self._chosen: dict[Choice, fp.Fit] = {}

    def rankings(self) -> Iterator[fp.Ranking]:
        """Go on with the ranking, for a while."""
        begin = time.thread_time()
        for ranking in fp.rankings(
            self.source.data, resolution=self.resolution, resume=self.ranking
        ):
            # Visitors share the example's study, and another may be further on.
            self.ranking = max(self.ranking, ranking, key=lambda each: each.progress)
            yield ranking
            if time.thread_time() - begin > _PATIENCE:
                return

    def known(self, choice: Choice | None) -> fp.Fit | None:
        """A model, or the best so far, if it is fitted."""
        if choice is None:
            return next(iter(self.ranking), None)
        ranked = (f for f in self.ranking if (f.model, f.unit_speeds, f.time_power) == choice)
        return self._chosen.get(choice) or next(ranked, None)

    def fit(self, choice: Choice) -> fp.Fit:
        """One model, whether or not the ranking has come to it."""
        if (fit := self.known(choice)) is None:
            data = self.source.data
            fit = fp.fit(data, *choice, resolution=self.resolution, warn=False)
        return self._chosen.setdefault(choice, fit)


@cache
def example() -> Study:
    """That of the lasers, which all visitors share."""
    return Study(Source(fp.example_wear()))


@dataclass(frozen=True, eq=False)
class Outlook:
    """What a fit says at one threshold. The slower parts are None until they are known."""

    fit: fp.Fit
    threshold: float
    #: The life at each share of `CURVE`.
    lives: Floats
    #: The confidence limits of the chance at each of the `ages`, and of the `NAMED` lives.
    band: Floats | None = None
    limits: Floats | None = None
    cautions: tuple[str, ...] = ()
    misfit: bool = False
    remaining: pandas.DataFrame | None = None

    @classmethod
    def first(cls, fit: fp.Fit, threshold: float) -> Outlook:
        """What is quick."""
        return cls(fit, threshold, fit.lifetime(threshold).ppf(CURVE))

    @property
    def late(self) -> float:
        """An age by which most new units have failed."""
        return float(min(np.interp(0.96, CURVE, self.lives), 2 * self.lives[NAMED[-1]]))

    @property
    def ages(self) -> Floats:
        """Ages across the plot of the lifetime."""
        low, last = self.lives[0], min(self.lives[-2], 2 * self.late)
        return np.linspace(max(low - 0.15 * (last - low), self.fit.start.age), last, 50)

    def table(self, ranking: fp.Ranking) -> dict[str, Any]:
        """All its numbers and the ranking's, told apart by a column ``series``."""
        low, high = np.full((2, CURVE.size), np.nan)
        if self.limits is not None:
            low[NAMED], high[NAMED] = self.limits
        curve = {"model": self.fit.name, "share": CURVE, "life": self.lives}
        parts = {"lifetime": pandas.DataFrame(curve | {"life_low": low, "life_high": high})}
        if self.band is not None:
            band = {"life": self.ages, "share_low": self.band[0], "share_high": self.band[1]}
            parts["band"] = pandas.DataFrame(band)
        parts["ranking"] = ranking.to_dataframe()
        if self.remaining is not None:
            parts["remaining"] = for_spreadsheets(self.remaining)
        named = [part.astype(object) for part in parts.values() if len(part)]
        series = [name for name, part in parts.items() for _ in range(len(part))]
        return {"series": series, **pandas.concat(named, ignore_index=True).infer_objects()}

    def rest(self) -> Iterator[Outlook]:
        """It again, each time with more."""
        fit, threshold = self.fit, self.threshold
        words, misfit = tuple(cautions(fit, threshold)), bool(fit.goodness.faults)
        yield (known := replace(self, cautions=words, misfit=misfit))
        life = fit.lifetime(threshold)
        band, limits = np.array(life.cdf_band(self.ages)), np.array(life.ppf_interval(SHARES))
        yield (known := replace(known, band=band, limits=limits))
        yield replace(known, remaining=remaining_lives(fit, threshold))
