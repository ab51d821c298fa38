"""A rough law of the passage time, and the tilts that it suggests for a payoff."""

import math
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np

from ..._numerics.arrays import Flags, Floats, exp, log, log_sum
from ..._process import TemperedStable
from .exponent import Chords

_Rarity = Callable[[Floats], tuple[Floats, Floats]]
# exp(−I) underflows beyond this.
_RAREST = 750.0


class Sketch:
    """A rough law of T over one level on a grid of times, far into both tails.

    Its density is exp(−I), where I(T) = max (kT − p·level) over the tilts. It guides the
    choice of tilts and the judgement of errors; no estimate's mean depends on it.
    """

    def __init__(self, fine: Floats, unit: float, rarity: _Rarity) -> None:
        """``fine`` is a fine grid of v = log(T/unit), and ``rarity(v)`` gives I and its best k."""
        fine = fine[rarity(fine)[0] < _RAREST]
        # The steps are even in standard scores where those change, and else in log T.
        along = np.cumsum(np.abs(np.diff(np.sqrt(2 * rarity(fine)[0]), prepend=0.0))) + fine
        v = np.interp(np.linspace(along[0], along[-1], 96), along, fine)
        rarities, self._tilts = rarity(v)
        self.times = exp(v) * unit
        self._log_mass = np.log(np.maximum(np.gradient(v), 1e-300)) + v - rarities

    @classmethod
    def of_tempered_stable(cls, process: TemperedStable, level: float) -> Self:
        """In closed form."""
        alpha, x, scale = process.alpha, process.q * level, level**process.alpha / process.theta

        # v = log(αθT/level^α). The tilt that centres on T has q′·level = exp(v/(1 − α)).
        def rarity(v: Floats) -> tuple[Floats, Floats]:
            log_tilted = np.minimum(v / (1 - alpha), 100.0)
            found = (exp(log_tilted) * (1 - alpha) - x**alpha * exp(v)) / alpha + x
            return np.maximum(found, 0.0), exp(alpha * log_tilted) / scale - process.mark_rate

        centre = math.log(max(x ** (1 - alpha), alpha))
        return cls(centre + 1e-6 * np.sinh(np.linspace(-17.0, 17.0, 1200)), scale / alpha, rarity)

    @classmethod
    def of_chords(cls, chords: Chords, level: float) -> Self:
        """For any process. I is linear between the times at which the best chord changes."""
        longest = chords.time_at(level, _RAREST)
        # A drift bounds T, and I then rises only at the very end.
        v = np.union1d(-np.geomspace(1e-13, 20.0, 1200), log(level * chords.slowness / longest))
        return cls(
            v[(v >= -20) & (v <= 0)], longest, lambda v: chords.best(level, longest * exp(v))
        )

    def log_chances(self, tilts: Sequence[float] | Floats = (0.0,)) -> Floats:
        """The log-chance of each time under each tilt, in a column for each tilt."""
        return normalised(self._log_mass[:, None] + np.outer(self.times, tilts))

    def log_mixture(self, tilts: Sequence[float]) -> Floats:
        """The same under a `Clock` with all of these tilts, as one column."""
        return normalised(np.logaddexp.reduce(self.log_chances(tilts), axis=1, keepdims=True))

    def drawn(self, tilts: Sequence[float] = (0.0,)) -> Flags:
        """Which of the times a draw might come near."""
        drawn = self.log_mixture(tilts)[:, 0] > -32
        return drawn | np.append(False, drawn[:-1])

    def matching_tilts(self, log_shares: Floats) -> Floats:
        """The tilts under which T has the same mean as under each column of shares."""
        means = self.times @ exp(self.log_chances(self._tilts))
        return np.interp(self.times @ exp(log_shares), means, self._tilts)


def normalised(logs: Floats) -> Floats:
    """Logarithms of weights, shifted so that the weights of each column add up to 1."""
    return logs - log_sum(logs)


def choose_tilts(sizes: Sequence[tuple[Sketch, Floats]]) -> list[float]:
    """A few tilts that serve every point, given the size of the payoff at each sketch's times.

    The point that is served worst gets its own tilt, until none would gain much.
    """
    points = []
    for sketch, size in sizes:
        # A payoff that does not vary with the time has nothing to gain.
        if (varies := np.ptp(size, axis=0) > 0).any():
            shares = normalised(sketch.log_chances() + log(size[:, varies]))
            own = sketch.matching_tilts(shares)
            points.append((sketch, shares, own, log_sum(2 * shares - sketch.log_chances(own))))
    tilts: list[float] = []
    while points and len(tilts) < 6:
        # The logarithm of the second moment of a draw, over that under the point's own tilt.
        losses = np.concatenate(
            [log_sum(2 * s - sketch.log_mixture(tilts or [0])) - b for sketch, s, _, b in points]
        )
        if losses.max() < math.log(1.1 + len(tilts)):
            break
        tilts.append(float(np.concatenate([own for _, _, own, _ in points])[losses.argmax()]))
    return tilts or [0.0]
