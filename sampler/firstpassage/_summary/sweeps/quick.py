"""A law that is quicker to set up, which is much of a sweep's work."""

import numpy as np

from ..._boundaries import Boundary
from ..._numerics.arrays import Floats
from ..._process import TemperedStable
from ..._process import density as _density
from ...laws import PassageLaw
from ...laws.times import Times

# Logarithms of times, back from the latest that can matter.
_FIRST = np.array([45.0, 20, 10, 7, 5.5, 4.5, 4, 3.5, 3, 2.5, 2, 1.5, 0.8, 0])


class QuickLaw(PassageLaw):
    """The same law, with its integrals cut at times that are found together."""

    def __init__(self, process: TemperedStable, boundary: Boundary, tolerance: float) -> None:
        super().__init__(process, boundary, tolerance=tolerance)
        self._times = _SharedSearch(self.process, self.boundary, self.tolerance)


class _SharedSearch(Times):
    def quantile(self, logit: Floats, slack: float = 0.0) -> Floats:
        """Interpolate between all the points tried so far. A step or a spike is left to `Times`."""
        if not slack:
            return super().quantile(logit)
        rate = self.process.laplace_exponent(1 / self.boundary.start)
        targets, new = np.arcsinh(logit), np.log((2 + max(logit.max(), 0.0)) / rate) - _FIRST
        x: Floats = np.empty(0)
        y: Floats = np.empty(0)
        for _ in range(6):
            found = _density.logit_gap(*self.log_tails(np.exp(new)), np.zeros(1))
            x, order = np.unique(np.append(x, new), return_index=True)
            y = np.append(y, found)[order]
            misses = np.abs(y - targets[:, None])
            left = misses.min(axis=1) > slack
            if not left.any():
                break
            new = np.interp(targets[left], y, x)
        times = np.exp(x[misses.argmin(axis=1)])
        if left.any():
            times[left] = super().quantile(logit[left], slack)
        return times
