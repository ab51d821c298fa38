"""Middling quantiles for many lanes, with one fixed rule for each lane's speed.

The adaptive rule of `LifeLaw` weighs a unit's readings anew at every time that is tried.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from ..._numerics.arrays import Floats, Indices, log_sum
from .law import LifeLaw

_LEAST_SHARE, _MOST_NODES = 1e-3, 200


@dataclass(frozen=True)
class _OnNodes(LifeLaw):
    #: A row for each lane: some log Z, and the logarithms of their weights.
    log_speeds: Floats
    log_weights: Floats

    def _over_speeds(
        self,
        given: Callable[[Floats, Indices], Floats],
        columns: int,
        elapsed: Floats,
        lanes: Indices,
        log_room: Floats,
        relative: float = 0.0,
    ) -> Floats:
        log_mean = self.clock.log_mean(self.room.since[lanes], elapsed)
        logs = given(log_mean[:, None] + self.log_speeds[lanes], np.arange(lanes.size))
        return log_sum(np.moveaxis(logs + self.log_weights[lanes], -1, 0))


def quantiles(law: LifeLaw, shares: Floats) -> Floats:
    """A row for each lane of a law whose threshold is constant."""
    logits, lanes = np.meshgrid(logit(shares), np.arange(law.room.since.size))
    if law.speeds.scale and np.minimum(shares, 1 - shares).min() >= _LEAST_SHARE:
        law = _on_nodes(law)
    return law.quantile(logits.ravel(), lanes.ravel()).reshape(lanes.shape)


def _on_nodes(law: LifeLaw) -> LifeLaw:
    """With a trapezoid rule that resolves both the speed's law and that of a life at one speed."""
    lanes, scale = np.arange(law.room.since.size), law.speeds.scale
    centre, spread = law.speeds.moments(lanes)
    step = 0.8 / np.hypot(1, scale * spread / law.rises.width(np.log(law.room.initial))).max()
    if (half := math.ceil(7 / step)) > _MOST_NODES:
        return law
    scores = centre[:, None] + np.outer(spread * step, np.arange(-half, half + 1))
    log_weights = law.speeds.log_pdf(lanes, scores) + np.log(spread * step)[:, None]
    if np.abs(log_sum(log_weights.T)).max() > 1e-4:  # A unit's speed is too skewed for it.
        return law
    return _OnNodes(law.rises, law.clock, law.speeds, law.room, scale * scores, log_weights)
