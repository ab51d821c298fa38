"""Ladder heights, proposed from a staircase that follows their tilted density.

Each new low of the surplus lies under the last by a *ladder height*. The heights are independent,
with the density ν̄(y)/c, whose mass is under 1. Any height above a capital u causes ruin, so the
tilt exp(r·min(y, u)) suffices, and some r gives it the mass 1 even if the tail is heavy.

A draw is weighted by the true density over the staircase's. So the staircase affects only the
variance.
"""

import math

import numpy as np
from numpy.random import Generator

from ..._loop import MOST_STEPS
from ..._numerics.arrays import Floats, Indices, exp, log, log_sum
from ..._numerics.checkpoint import checkpoint
from .surplus import Surplus
from .tilts import LOG_UNDERFLOW

_EDGES = np.exp2(np.arange(-996.0, 997.0, 8.0))
_PARTS = np.arange(1, 8) / 8
#: The most heights that a path may need on average.
MOST_LOWS = MOST_STEPS / 10
# The sum over a path of the squared relative rise within a stair. Its weight's variance is about a
# twelfth of this.
_ROUGHNESS = 0.1
_MOST_STAIRS, _MOST_ROUNDS = 200_000, 200
# Heights that no float can tell of must cause under about this share of the ruins.
_LOG_NEGLIGIBLE = math.log(1e-4)


class Heights:
    """Proposals for ruin from one capital, or from a somewhat smaller one."""

    def __init__(self, surplus: Surplus, capital: float) -> None:
        self._surplus, self.capital = surplus, max(capital, _EDGES[0])
        #: r·capital. The probability of ruin is near exp(−exponent), and hardly above it.
        self.exponent = 0.0
        self._edges = np.union1d(_EDGES, [self.capital])
        self._log_densities = self._log_density(self._edges)
        self._find_the_end()
        for _ in range(_MOST_ROUNDS):
            checkpoint()
            self._solve()
            if not self._refine():
                break
        else:
            raise self._refusal("needs the sizes' sf, which does not fall steadily")

    @property
    def tilt(self) -> float:
        return self.exponent / self.capital

    @property
    def underflows(self) -> bool:
        """Whether Lundberg's bound for the capped heights rounds to 0."""
        return float(log_sum(self._log_bounds(-LOG_UNDERFLOW)[0])) <= 0

    def draw(self, size: int, rng: Generator) -> tuple[Floats, Floats]:
        """Heights, and the logarithms of their weights."""
        stair = np.searchsorted(self._cumulative[:-1], rng.random(size), side="right")
        widths = self._edges[stair + 1] - self._edges[stair]
        y = self._edges[stair] + rng.random(size) * widths
        return y, self._log_density(y) + np.log(widths / self._chances[stair])

    def check_floats(self) -> None:
        """Refuse claims if heights beyond the staircase's ends would matter."""
        ends = np.flatnonzero(self._log_densities > -np.inf)[[0, -1]]
        jumps, end = self._surplus.jumps, float(self._edges[ends[1]])
        lost = self._log_densities[ends] + np.log(self._edges[ends])
        # That is the mass in a unit of log y. If it falls slowly, many more such units follow.
        inner = self._edges[ends] * np.exp([8.0, -8.0])
        rates = (self._log_density(inner) + np.log(inner) - lost) / 8
        # Beside a light tail's end, the inner point lies before the bulk and says nothing.
        lost -= np.log(np.where(rates > 0, np.minimum(rates, 1.0), 1.0))
        top, last_tail = _largest_claim(self._surplus), float(jumps.levy_tail(end))
        # A bounded tail that ends from a fair height has not been rounded away.
        ended = top < math.inf and (end > 0.999 * top or last_tail > 1e-13 * jumps.parts.jump_rate)
        # What underflows matters only to a probability that nearly does.
        if ended or lost[1] < -670:
            lost[1] = -np.inf
        decay = jumps.tempering_limit if top == math.inf else 0.0
        unseen = max(self.tilt - decay, 0.0) * max(min(self.capital, top) - end, 0.0)
        lost[1] += self.tilt * min(end, self.capital) + unseen
        if lost.max() + math.log(self.lows) > _LOG_NEGLIGIBLE:
            raise self._refusal("rests in part on claims whose size or chance is lost to rounding")
        self._check_mass()

    def _check_mass(self) -> None:
        """The mean claim is found from the density, and so is a second witness to the tail."""
        most, least = map(log_sum, self._log_bounds(0.0))
        mass = math.log(self._surplus.jumps.mean_rate / self._surplus.net)
        if not least - 1e-3 < mass < most + 1e-3:
            raise self._refusal("needs the sizes' sf, which does not add up to their mean")

    def _refusal(self, cause: str) -> ValueError:
        return ValueError(
            f"horizon must be finite for the claims {self._surplus.claims!r}, got inf: they have "
            f"no closed-form tilt, and ruin from capital = {self.capital:.6g} {cause}. Give a "
            "horizon, or use exact_ruin_probability"
        )

    def _log_density(self, y: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return log(np.fmax(self._surplus.jumps.levy_tail(y), 0.0) / self._surplus.net)

    def _find_the_end(self) -> None:
        """Keep the stairs up to where the density becomes 0, and make the last one narrow."""
        for _ in range(5):
            count = int(np.append(self._log_densities > -np.inf, False).argmin()) + 1
            self._edges, self._log_densities = self._edges[:count], self._log_densities[:count]
            self._split(np.array([self._edges.size - 2]))

    def _split(self, stairs: Indices) -> None:
        left, right = self._edges[stairs, None], self._edges[stairs + 1, None]
        new = (left * (right / left) ** _PARTS).ravel()
        self._edges, order = np.unique(np.append(self._edges, new), return_index=True)
        self._log_densities = np.append(self._log_densities, self._log_density(new))[order]

    def _log_bounds(self, exponent: float) -> tuple[Floats, Floats]:
        """The most and the least tilted mass on each stair, as the density only falls."""
        tilts = exponent * (np.minimum(self._edges, self.capital) / self.capital)
        widths, densities = np.log(np.diff(self._edges)), self._log_densities
        return widths + densities[:-1] + tilts[1:], widths + densities[1:] + tilts[:-1]

    def _solve(self) -> None:
        """Find the tilt under which the present stairs have the mass 1."""
        from scipy import optimize

        def log_mass(exponent: float) -> float:
            return float(log_sum(np.concatenate(self._log_bounds(exponent)))) - math.log(2)

        most = 1 - LOG_UNDERFLOW
        if log_mass(0.0) >= 0:
            self.exponent = 0.0
        elif log_mass(most) <= 0:
            self.exponent = most
        else:
            self.exponent = optimize.brentq(log_mass, 0.0, most, xtol=1e-4)
        tops, bottoms = self._log_bounds(self.exponent)
        masses = exp(tops - tops.max()) + exp(bottoms - tops.max())
        self._chances = masses / masses.sum()
        self._cumulative = self._chances.cumsum()
        middles = np.minimum(self._edges[:-1] + np.diff(self._edges) / 2, self.capital)
        #: About how many heights a path needs.
        self.lows = 1 / max(float(self._chances @ (middles / self.capital)), 1e-300)

    def _refine(self) -> bool:
        """Split the stairs that add most to the variance, and say whether there were any."""
        tops, bottoms = self._log_bounds(self.exponent)
        rises = np.expm1(np.minimum(bottoms - np.maximum(tops, -1e300), 0.0)) ** 2
        roughness = self._chances * rises * (np.diff(self._edges) > 1e-13 * self._edges[1:])
        allowed = _ROUGHNESS / min(self.lows + 30, MOST_LOWS)
        if roughness.sum() <= allowed or self._edges.size > _MOST_STAIRS:
            return False
        self._split(
            np.flatnonzero(roughness > max(allowed / roughness.size, roughness.max() / 1e3))
        )
        return True


def _largest_claim(surplus: Surplus) -> float:
    base, _, truncation, jump_rate, sizes = surplus.jumps.parts
    return max(0.0 if base is None else truncation, float(sizes.support()[1]) if jump_rate else 0.0)
