"""The law of log Z in each lane: that of a new unit, or what a unit's own readings leave."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Floats, Indices, exp
from ..speeds import Speeds


class SpeedLaw(NamedTuple):
    """log Z = ``scale``·ε. Without ``known`` speeds, ε is standard normal in every lane."""

    scale: float
    known: Speeds | None = None
    #: The unit of each lane, if the speeds are known.
    units: Indices = np.zeros(0, np.intp)

    def moments(self, lanes: Indices) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of ε."""
        if self.known is None:
            return np.zeros(lanes.shape), np.ones(lanes.shape)
        return self.known.mean[self.units[lanes]], self.known.sd[self.units[lanes]]

    def log_pdf(self, lanes: Indices, scores: Floats) -> Floats:
        """The log-density of the ε in each row."""
        if self.known is None:
            return -(scores**2 + math.log(math.tau)) / 2
        return self.known.log_pdf(self.units[lanes], scores)

    def draw(self, size: int, rng: Generator) -> Floats:
        """log Z for the first lane. A known unit's comes by rejection from its very density."""
        if self.known is None or not size:
            return self.scale * rng.standard_normal(size)
        from scipy.stats.sampling import RatioUniforms

        lane = np.zeros(1, np.intp)
        centre, spread = (float(moment[0]) for moment in self.moments(lane))

        def density(x: Floats) -> Floats:
            return exp(self.log_pdf(lane, centre + spread * x[None])[0]) * spread

        # The density is smooth on this grid, so a tenth more bounds it.
        x = np.sinh(np.linspace(-1, 1, 2001) * math.asinh(40 / spread))
        root = 1.1 * np.sqrt(density(x))
        sampler = RatioUniforms(
            density, umax=root.max(), vmin=(x * root).min(), vmax=(x * root).max(), random_state=rng
        )
        return self.scale * (centre + spread * sampler.rvs(size))
