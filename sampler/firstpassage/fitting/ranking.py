"""The models in order of AIC, and what that order says."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from . import words
from .fits import Fit
from .model import FAMILIES, MODELS

if TYPE_CHECKING:
    import pandas as pd

# Differences of AIC, and the verdict on a model that is at most so far behind.
# A needless parameter puts a model just 2 behind.
_CLOSE, _FAR = 2.001, 10.0
_FEW = 30
_VERDICTS = {0.0: "best", _CLOSE: "as good", _FAR: "worse", math.inf: "ruled out"}


@dataclass(frozen=True, repr=False)
class Ranking:
    """Fits in order of AIC, from `rank_models`. It can be indexed, and ``str`` gives a table.

    Attributes
    ----------
    fits
        The best first. Those whose optimiser failed come last.
    refused
        For each model that the data cannot determine, by its name, the reason.
    """

    fits: tuple[Fit, ...] = ()
    refused: Mapping[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.fits)

    def __iter__(self) -> Iterator[Fit]:
        return iter(self.fits)

    def __getitem__(self, place: int) -> Fit:
        return self.fits[place]

    def __repr__(self) -> str:
        return f"<Ranking of {len(self)} models>"

    def __str__(self) -> str:
        rows = [
            [name, f"{likelihood:.2f}", f"{aic:.2f}", f"{behind:.2f}", verdict]
            for name, likelihood, aic, behind, verdict in self._rows()
        ]
        heads = ["model", "log-likelihood", "AIC", "behind", "verdict"]
        return f"{words.columns([heads, *rows], '<>>><')}\n{words.paragraphs(*self.findings)}"

    @property
    def best(self) -> Fit:
        """The fit with the lowest AIC."""
        return self.fits[0]

    @property
    def progress(self) -> float:
        """The share of the models that have been tried."""
        return (len(self.fits) + len(self.refused)) / len(MODELS)

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each fit."""
        import pandas as pd

        return pd.DataFrame(
            self._rows(), columns=["model", "log_likelihood", "aic", "behind", "verdict"]
        )

    def verdict(self, fit: Fit) -> str:
        """In a word or two, how a fit compares with the best."""
        if not fit.converged:
            return "failed"
        return next(word for most, word in _VERDICTS.items() if fit.aic - self.best.aic <= most)

    @property
    def findings(self) -> list[str]:
        """What the ranking says of the speeds, the clock and the family, a sentence each."""
        speeds = self._on(
            lambda fit: fit.unit_speeds,
            "The units {} wear at different speeds.",
            "One speed serves for all units.",
        )
        power = next((fit.power for fit in self.fits if fit.time_power), 1.0)
        ageing = self._on(
            lambda fit: fit.time_power,
            f"Wear {{}} {'speeds up' if power > 1 else 'slows down'} with age.",
            "A steady rate of wear serves at all ages.",
        )
        reasons = dict.fromkeys(self.refused.values())
        untried = f"{len(self.refused)} of the models could not be fitted: {'; '.join(reasons)}."
        size = self.best.data.time.size - len(self.best.data.units)
        few = f"With only {size} increments, AIC favours a richer model too easily."
        failures = dict.fromkeys(fit.notes[0] for fit in self if not fit.converged)
        caveats = [f"Of those that failed: {failure}" for failure in failures]
        caveats += [few] * (size < _FEW) + [untried] * bool(reasons)
        return [*speeds, *ageing, *self._on_families(), *caveats]

    def with_fit(self, fit: Fit) -> Ranking:
        """With one more fit."""
        fits = sorted([*self.fits, fit], key=lambda each: (not each.converged, each.aic))
        return replace(self, fits=tuple(fits))

    def with_refusal(self, name: str, reason: str) -> Ranking:
        """With one more model that could not be fitted."""
        return replace(self, refused={**self.refused, name: reason})

    def _rows(self) -> list[tuple[str, float, float, float, str]]:
        return [
            (fit.name, fit.log_likelihood, fit.aic, fit.aic - self.best.aic, self.verdict(fit))
            for fit in self.fits
        ]

    def _least(self, among: Callable[[Fit], bool]) -> float:
        return min((fit.aic for fit in self if fit.converged and among(fit)), default=math.inf)

    def _on(self, has: Callable[[Fit], bool], needed: str, needless: str) -> list[str]:
        lead = self._least(lambda fit: not has(fit)) - self._least(has)
        if not math.isfinite(lead):
            return []
        how = "clearly" if lead > _FAR else "probably" if lead > _CLOSE else "possibly"
        return [needed.format(how) if lead > 0 else needless]

    def _on_families(self) -> list[str]:
        least = {name: self._least(lambda fit, n=name: fit.model == n) for name in FAMILIES}  # type: ignore[misc]
        if math.inf in least.values():
            return []
        close = [FAMILIES[name][1] for name, aic in least.items() if aic <= self.best.aic + _CLOSE]
        fixed = [name for name in close if name != FAMILIES["tempered_stable"][1]]
        if len(fixed) == 2:
            return ["The data cannot tell a gamma process from an inverse Gaussian one."]
        if fixed:
            return [f"The {fixed[0]} process serves: a free α adds little."]
        return [f"A free α of {self.best.alpha:.2g} beats both gamma and inverse Gaussian."]
