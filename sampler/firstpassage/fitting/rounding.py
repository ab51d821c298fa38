"""What the rounding of the readings does to a fit, whose likelihood takes them as exact."""

import math
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats, exp
from .increments import Increments
from .rises import Rises


class Rounding(NamedTuple):
    """Increments, and their fitted law."""

    increments: Increments
    rises: Rises
    #: The logarithm of each one's mean, at its unit's likely speed.
    log_means: Floats

    @property
    def failure(self) -> str:
        """Why the fit is void, if it is. Equal increments reward a density with a spike there."""
        increments = self.increments
        if not increments.step:
            return ""
        above = ~increments.under
        log_x = increments.log_x[above]
        # No step of the rounding can have a chance above 1.
        chances = (
            self.rises.log_x_pdf(self.log_means[above], log_x) - log_x + math.log(increments.step)
        )
        if np.maximum(chances, 0.0).sum() < 1:
            return ""
        return (
            f"This fit follows the rounding of the readings to {increments.step:g} and not their "
            f"wear, so it is not to be trusted. {self._remedy}"
        )

    @property
    def notes(self) -> list[str]:
        """A warning, if the readings are coarse against their increments."""
        increments, means = self.increments, exp(self.log_means)
        zeros, step = increments.under.mean(), increments.step
        excess = increments.rough.sum() / increments.rise.sum() - 1
        if excess > 0.01:
            return [
                f"{zeros:.0%} of the increments are under the resolution. If the readings are "
                f"rounded to it, the fit overstates the wear by some {excess:.0%}, and lives come "
                f"out too short. {self._remedy}"
            ]
        # Rounding two readings adds step²/6 to the variance of their difference.
        if step and (step / means.mean()) * (step * exp(-self.rises.log_scatter)) / 6 > 0.1:
            return [
                f"Readings rounded to {step:g} are coarse against these increments. The rounding "
                "is taken for scatter in the wear, which widens the law of the life. "
                + self._remedy
            ]
        return []

    @property
    def _remedy(self) -> str:
        increments = self.increments
        step = max(
            increments.step or 0.0, float(exp(increments.log_x[increments.under]).max(initial=0))
        )
        every = max(2, math.ceil(3 * step / increments.rise.mean()))
        return f"Keeping only one reading in {every} or more lessens that."
