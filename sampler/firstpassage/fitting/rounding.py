"""What the rounding of the readings does to a fit, whose likelihood takes them as exact."""

import math
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats, exp
from .increments import Increments
from .likelihood import Undetermined
from .rises import Rises


class Rounding(NamedTuple):
    """Increments, and their fitted law."""

    increments: Increments
    rises: Rises
    #: The logarithm of each one's mean, at its unit's likely speed.
    log_means: Floats

    @property
    def narrowness(self) -> float:
        """The highest chance that the fitted density gives one step of the rounding."""
        increments, above = self.increments, ~self.increments.under
        log_x = increments.log_x[above]
        if not increments.step:
            return 0.0
        log_densities = self.rises.log_x_pdf(self.log_means[above], log_x) - log_x
        # One tiny increment may have a high density by right.
        return float(exp(np.quantile(log_densities, 0.9))) * increments.step

    def failure(self, alpha_is_free: bool) -> str:
        """Why the fit is void, if it is. Equal increments reward a density with a spike there."""
        if self.narrowness <= (1 if alpha_is_free else 4):
            return ""
        return (
            f"This fit follows the rounding of the readings to {self.increments.step:g} and not "
            f"their wear. {self._remedy}"
        )

    def check_alpha(self) -> None:
        """Refuse to free α from here, if the search could only find the rounding."""
        if self.narrowness > 1:
            raise Undetermined(
                f"readings rounded to {self.increments.step:g} are too coarse against their "
                "increments to tell α; fit a gamma or an inverse Gaussian process, or keep fewer "
                "readings"
            )

    @property
    def warning(self) -> str:
        """The first of the `notes`, if the bias is large."""
        return self.notes[0] if self._excess > 0.05 or self._is_too_fine else ""

    @property
    def notes(self) -> list[str]:
        """A warning, if the readings are coarse against their increments."""
        increments, means = self.increments, exp(self.log_means)
        zeros, step = increments.under.mean(), increments.step
        if self._is_too_fine:
            return [
                f"The readings seem to be rounded to {step:g}, and the resolution is far finer. "
                "Each increment of 0 then counts as a freak, which biases the lives."
            ]
        if self._excess > 0.01:
            return [
                f"{zeros:.0%} of the increments are under the resolution. If the readings are "
                f"rounded to it, the fit overstates the wear by {self._excess:.0%} or more, and "
                f"the lives are biased. {self._remedy}"
            ]
        # Rounding two readings adds step²/6 to the variance of their difference.
        if step and (step / means.mean()) * (step * exp(-self.rises.log_scatter)) / 6 > 0.1:
            return [
                f"Readings rounded to {step:g} are coarse against these increments. The rounding "
                "is taken for scatter in the wear, which biases the lives. " + self._remedy
            ]
        return []

    @property
    def _is_too_fine(self) -> bool:
        bounds = exp(self.increments.log_x[self.increments.under])
        return bool((bounds < (self.increments.step or 0.0) / 4).any())

    @property
    def _excess(self) -> float:
        return float(self.increments.rough.sum() / self.increments.rise.sum() - 1)

    @property
    def _remedy(self) -> str:
        increments = self.increments
        step = max(
            increments.step or 0.0, float(exp(increments.log_x[increments.under]).max(initial=0))
        )
        every = max(2, math.ceil(3 * step / increments.rise.mean()))
        if increments.size < 2 * every * increments.units:
            return "There are too few readings to thin out; it takes a finer gauge or more wear."
        return f"Keep only one reading in {every * increments.every}, or fewer."
