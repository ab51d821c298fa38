"""The mean wear of a unit of median speed, μ·t^β, over a stretch of its life."""

from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats, exp, log, log_one_minus_exp


class Clock(NamedTuple):
    """log μ and β. A stretch begins at the age ``since``, and its length is ``elapsed`` > 0."""

    log_rate: float
    power: float

    def log_mean(self, since: Floats, elapsed: Floats) -> Floats:
        """The logarithm of the mean wear over each stretch."""
        if self.power == 1:
            return self.log_rate + log(elapsed)
        return self.log_rate + self.power * log(since + elapsed) + self._log_share(since, elapsed)

    def log_pace(self, since: Floats, elapsed: Floats) -> Floats:
        """The logarithm of the derivative of `log_mean` in ``elapsed``."""
        return np.log(self.power) - log(since + elapsed) - self._log_share(since, elapsed)

    def elapsed(self, since: Floats, log_mean: Floats) -> Floats:
        """The inverse of `log_mean`."""
        log_clock = log_mean - self.log_rate
        started = np.where(since > 0, since, 1.0)
        growth = np.logaddexp(0.0, log_clock - self.power * np.log(started)) / self.power
        later = exp(np.log(started) + growth + log_one_minus_exp(-growth))
        return np.where(since > 0, later, exp(log_clock / self.power))

    def _log_share(self, since: Floats, elapsed: Floats) -> Floats:
        """log(1 − (since/until)^β)."""
        with np.errstate(divide="ignore", over="ignore"):
            return log_one_minus_exp(-self.power * np.log1p(elapsed / since))
