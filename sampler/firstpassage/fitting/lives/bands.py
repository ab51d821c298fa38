"""Confidence limits for the law of a life, from its laws at the limits of each parameter in turn.

At each time, the shifts of the chance to have failed are added in quadrature, upwards and
downwards. That needs the laws at this time alone, so a step or a horizon disturbs no other.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import ndtr, ndtri, ndtri_exp

from ..._numerics.arrays import Floats, Indices
from ..._numerics.checkpoint import rounds
from .law import LifeLaw

# Shifts add as normal scores up to about this one. Beyond it they add as the scores' logarithms, or
# two wide ones could turn a rare failure into a likely one.
_BEND = 3.0
# A limit of a life that is e^this times the life, or as small a part of it, is as good as none.
_BOUNDLESS = 30.0


class Bands(NamedTuple):
    """A law, and a pair of laws for each parameter. Times are as in `LifeLaw`."""

    law: LifeLaw
    pairs: list[tuple[LifeLaw, LifeLaw]]

    def chances(self, elapsed: Floats) -> Floats:
        """The lower and the upper limit of P(T ≤ t), along the first axis."""
        return ndtr(_BEND * np.sinh(self._limits(elapsed).clip(-10, 10)))

    def times(self, p: Floats, estimates: Floats, horizon: float) -> Floats:
        """The times at which the upper and the lower limit reach p, from the law's own times."""
        sides, wanted = np.repeat([1, 0], p.size), np.tile(np.arcsinh(ndtri(p) / _BEND), 2)

        def excess(log_t: Floats, lanes: Floats | Indices) -> Floats:
            places = lanes.astype(np.intp)
            limits = self._limits(np.minimum(np.exp(log_t.clip(-700, 690)), horizon))
            return limits[sides[places], np.arange(places.size)] - wanted[places]

        # Step outwards until the limit is passed. On a step or at the horizon, it may be already.
        start, away = np.tile(np.log(np.minimum(estimates, horizon)), 2), 1.0 - 2 * sides
        early, late = self.law.about(np.zeros(1), np.zeros(1, np.intp))
        near, far, lanes = start.copy(), start.copy(), np.arange(start.size)
        reach = float(late[0] - early[0])
        result = np.where(excess(start, lanes) * away >= 0, np.tile(estimates, 2), np.nan)
        lanes = np.flatnonzero(np.isnan(result))
        for _ in rounds("bracketing a life's limits"):
            if not lanes.size or reach > 3 * _BOUNDLESS:
                break
            near[lanes], far[lanes] = far[lanes], start[lanes] + away[lanes] * reach
            lanes, reach = lanes[excess(far[lanes], lanes) * away[lanes] < 0], 3 * reach
        result[lanes] = np.where(away[lanes] > 0, math.inf, 0.0)
        if (lanes := np.flatnonzero(np.isnan(result))).size:
            bracket = np.sort([near[lanes], far[lanes]], axis=0)
            limits = {"xatol": 1e-9 * reach, "fatol": 1e-6}
            result[lanes] = np.exp(find_root(excess, bracket, args=(lanes,), tolerances=limits).x)
        return result.reshape(2, p.size)

    def _limits(self, elapsed: Floats) -> Floats:
        def score(law: LifeLaw) -> Floats:
            failed, alive = law.over_many(law.log_tails, elapsed)
            scores = np.where(failed < alive, 1, -1) * ndtri_exp(np.minimum(failed, alive))
            farthest = 5.0 if law.error else 35.0
            return np.arcsinh(scores.clip(-farthest, farthest) / _BEND)

        centre = score(self.law)
        shifts = np.array([[*map(score, pair)] for pair in self.pairs]) - centre
        down, up = np.minimum(shifts.min(axis=1), 0.0), np.maximum(shifts.max(axis=1), 0.0)
        return np.array(
            [centre - np.linalg.norm(down, axis=0), centre + np.linalg.norm(up, axis=0)]
        )
