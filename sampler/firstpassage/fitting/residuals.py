"""Each increment's normal score under a fit, and the tests of whether those look right."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from .._numerics.arrays import Floats, Indices, exp
from .increments import Increments, Wearing
from .model import Model
from .rises import Rises
from .speeds import Speeds

#: The p-value under which a model is said not to fit.
LEVEL = 0.05


class Residuals(NamedTuple):
    """For each increment: its unit's place, the age at its end, and its normal score.

    If the model is right, the scores are about independent and standard normal.
    """

    unit: Indices
    time: Floats
    score: Floats


@dataclass(frozen=True)
class Goodness:
    """Tests of the residuals. ``str`` gives the verdict in words.

    Attributes
    ----------
    tests
        The p-value of each test that the data allow, by what it would show.
    """

    tests: dict[str, float]

    @property
    def p_value(self) -> float:
        """That of all tests together, by Bonferroni's bound; 1 if there are none."""
        return (
            min(1.0, len(self.tests) * min(self.tests.values(), default=1.0)) if self.tests else 1.0
        )

    @property
    def faults(self) -> list[str]:
        """What the tests show, the surest first."""
        shown = [name for name, p in self.tests.items() if p * len(self.tests) < LEVEL]
        return sorted(shown, key=self.tests.__getitem__)

    def __str__(self) -> str:
        if not self.tests:
            return "There are too few increments to test the fit."
        p = "p < 0.0001" if self.p_value < 1e-4 else f"p = {self.p_value:.2g}"
        if self.faults:
            return f"The model does not fit ({p}): {'; '.join(self.faults)}."
        return f"The residuals show no misfit ({p})."


def residuals_of(increments: Increments, wearing: Wearing, speeds: Speeds | None) -> Residuals:
    """With unit speeds, each unit is taken at its likely speed."""
    log_means, unit, spare = wearing.log_means, increments.unit, np.ones(increments.size)
    if speeds is not None:
        # A speed that is fitted to a unit's increments takes up part of their variance.
        means = exp(log_means - log_means.max())
        share = means / np.maximum(increments.by_unit(means)[unit], 1e-300)
        spare -= share * np.maximum(1 - speeds.sd[unit] ** 2, 0.0)
        log_means = log_means + wearing.speed_sd * speeds.mean[unit]
    lower, upper = _log_tails(increments, wearing.rises, log_means)
    scores = np.where(lower < upper, 1, -1) * special.ndtri_exp(np.minimum(lower, upper).clip(-1e6))
    until = increments.since + increments.elapsed
    return Residuals(unit, until, scores / np.sqrt(np.maximum(spare, 1e-6)))


def _log_tails(increments: Increments, rises: Rises, log_means: Floats) -> Floats:
    """Each increment is spread over what rounds to it, or its ties alone would fail the tests.

    The seed keeps the verdict still.
    """
    uniform, log_x = np.random.default_rng(0).random(increments.size), increments.log_x
    step, under = increments.step or 0.0, increments.under
    if step > 0.1 * math.exp((rises.log_scatter + log_means.mean()) / 2):
        # Under a resolution that is the rounding's step, about half a step rounds to 0.
        x = np.where(under, exp(log_x), increments.rise + step * (uniform - 0.5))
        log_x = np.log(np.where(under & (x < 1.5 * step), step / 2, x))
    lower, upper = tails = rises.log_tails(log_means, log_x)
    lower[under] += np.log(uniform[under])
    upper[under] = np.log1p(-exp(lower[under]))
    return tails


def goodness_of(increments: Increments, model: Model, scores: Floats) -> Goodness:
    """Test the scores' shape, and whether they depend on the unit, the age or each other."""
    from scipy import stats

    size, units = increments.size, increments.units
    if size < 8 or not np.ptp(scores):
        return Goodness({})
    normality = stats.shapiro if size <= 5000 else stats.normaltest
    tests = {"the increments have another shape": float(normality(scores).pvalue)}
    scores = scores - scores.mean()
    counts = np.maximum(increments.counts, 1)
    within = scores - (increments.by_unit(scores) / counts)[increments.unit]
    if not model.unit_speeds and 1 < units < size:
        tests["some units wear faster than others"] = _f_test(
            scores, within, units - 1, size - units
        )

    middle = increments.since + increments.elapsed / 2
    if (degree := min(3, np.unique(middle).size - 1)) > model.time_power:
        ages = np.vander((middle - middle.mean()) / np.ptp(middle), degree + 1)
        left = scores - ages @ np.linalg.lstsq(ages, scores)[0]
        freedom = size - degree - 1 - (units - 1) * model.unit_speeds
        trend = _f_test(scores, left, degree - model.time_power, size - degree - 1)
        if freedom > 0:
            tests["the rate of wear changes with age"] = trend

    # For n centred normal values, the lag-one ratio has the mean −1/n and this variance.
    squares = increments.by_unit(within**2)
    variance = float(squares**2 @ ((counts - 2) ** 2 / (counts**2 * np.maximum(counts - 1.0, 1))))
    if variance > 0 and np.maximum(counts - 2, 0).sum() >= 8:
        pairs = increments.unit[1:] == increments.unit[:-1]
        z = (within[1:] * within[:-1] @ pairs + (squares / counts).sum()) / math.sqrt(variance)
        what = "a large increment tends to be followed by a "
        what += "small one, as noise in the readings would have it" if z < 0 else "large one"
        tests[what] = float(2 * special.ndtr(-abs(z)))
    return Goodness(tests)


def _f_test(whole: Floats, left: Floats, explained: int, freedom: int) -> float:
    total, rest = float(whole @ whole), max(float(left @ left), 1e-300)
    return float(
        special.fdtrc(explained, freedom, max(total - rest, 0) / explained * freedom / rest)
    )
