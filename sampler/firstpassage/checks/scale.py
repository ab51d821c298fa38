"""Heights as the tests compare them: in logarithms, with all that are lost in rounding as one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats
from .sample import Sample
from .statistics import Function
from .target import Target

_LOG_TINY = -690.0


class Scale(NamedTuple):
    """Tests max(X, floor) in place of X, which gives an atom at 0 a finite logarithm."""

    log_floor: float
    #: How far rounding may have moved each logarithm.
    blur: Function

    @classmethod
    def of_heights(cls, sample: Sample, law: Target, as_floats: bool = False) -> Scale:
        """``as_floats`` says that the law is asked about the heights, not their logarithms."""
        floor = max(law.claim.log_floor, _LOG_TINY if as_floats else -np.inf)
        return cls(floor, lambda logs: sample.blur(logs) + law.claim.log_noise(logs) + law.blur)

    def ordered(self, logs: Floats) -> Floats:
        return np.sort(np.clip(logs, max(self.log_floor, -1e12), 1e12))

    def below(self, chance: Function) -> Function:
        """The chance of a value up to each, from that of X."""
        return lambda x: np.where(x < self.log_floor, 0.0, chance(x))

    def above(self, chance: Function) -> Function:
        """The chance of a value above each, from that of X."""
        return lambda x: np.where(x < self.log_floor, 1.0, chance(x))
