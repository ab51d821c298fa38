"""The law of a rise of given mean, for every α from the gamma process's 0 to 0.999.

The family is held by its *scatter*, variance over mean, which is a length of wear. All is in
logarithms and in units of the scatter, so no choice of units can leave the range of a float.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from .._limits import ALPHA
from .._numerics.arrays import Floats, exp, log, log_one_minus_exp
from .._numerics.table import QUINTIC, QUINTIC_NODES, LazyTable, Table
from .._process import Base, Gamma, TemperedStable, density, incomplete_gamma

# Further out, a mean is as good as 0 or inf, and its square would overflow.
_FARTHEST = 300.0
# A table of a tail pays once so many means share a level.
_WORTH_A_TABLE = 48
# Under this logarithm of a level, the tempering hardly shows, and tables change slowly with it.
_FAR_BELOW = -12.0


class Rises(NamedTuple):
    """A tempered stable process, or at α = 0 a gamma process, on the clock of its own mean."""

    alpha: float
    log_scatter: float

    def log_x_pdf(self, log_mean: Floats, log_x: Floats) -> Floats:
        """The log-density of log S, where E S is given."""
        return self._apply(_log_x_pdf, log_mean, log_x)

    def log_tails(self, log_mean: Floats, log_x: Floats, *, tables: bool = True) -> Floats:
        """log P(S ≤ x) and log P(S > x), along a new first axis. ``tables`` speed many up."""
        return self._apply(partial(_log_tails, tables=tables), log_mean, log_x)

    def width(self, log_x: Floats) -> Floats:
        """About how far log E S must move for P(S > x) to change much."""
        return np.minimum(exp((self.log_scatter - log_x) / 2), 1 - self.alpha)

    def process(self, log_mean_rate: float, log_unit: float = 0.0) -> Base:
        """The process of a given E S₁, when wear is counted in a given unit."""
        alpha = self._nearest_alpha
        log_q = math.log1p(-alpha) + log_unit - self.log_scatter
        if not alpha:
            return Gamma(float(exp(log_mean_rate + log_q)), float(exp(log_q)))
        theta = exp(log_mean_rate + (1 - alpha) * log_q) / alpha
        return TemperedStable(alpha, float(theta), float(exp(log_q)))

    def standard(self, log_unit: float) -> Base:
        """The process of intensity 1, which no unit of wear takes out of range."""
        log_q = math.log1p(-self.alpha) + log_unit - self.log_scatter
        alpha = self._nearest_alpha
        return self.process((alpha - 1) * log_q + math.log(alpha or 1.0), log_unit)

    @property
    def _nearest_alpha(self) -> float:
        """That a process can have."""
        return max(self.alpha, ALPHA.low) if self.alpha > ALPHA.low / 2 else 0.0

    def _apply(self, law: Callable[..., Floats], log_mean: Floats, log_x: Floats) -> Floats:
        m = np.minimum(np.maximum(log_mean - self.log_scatter, -_FARTHEST), _FARTHEST)
        x = log_x - self.log_scatter
        if not 0 < self.alpha < ALPHA.low:
            return law(self.alpha, m, x)
        # The density's own range ends here, and an optimiser must get to 0 smoothly.
        share = self.alpha / ALPHA.low
        return (1 - share) * law(0.0, m, x) + share * law(ALPHA.low, m, x)


def _log_x_pdf(alpha: float, m: Floats, x: Floats) -> Floats:
    if alpha == 0.5:
        with np.errstate(over="ignore"):
            distance = (np.exp(m) - np.exp(x)) * np.exp(-x / 2)
            return m - (x + math.log(math.tau)) / 2 - distance**2 / 2
    if alpha:
        log_scale = _log_scale(alpha, m)
        exponent, _ = density.chernoff(alpha, 1 - alpha, log_scale, x)
        return _kernel(alpha)(density.depth_of(alpha, log_scale, x)) - exponent
    shape, z = np.exp(m), np.exp(x)
    if shape.max(initial=0.0) < 1e4:  # Beyond, these terms cancel too much.
        return shape * x - z - special.gammaln(shape)
    shape, z, x = np.broadcast_arrays(shape, z, x)
    return incomplete_gamma.log_z_pdf(shape.ravel(), z.ravel(), x.ravel()).reshape(x.shape)


def _log_scale(alpha: float, m: Floats) -> Floats:
    """log θt, where q = 1 − α."""
    return m + ((1 - alpha) * math.log1p(-alpha) - math.log(alpha))


@lru_cache(maxsize=64)
def _kernel(alpha: float) -> Table:
    return density.kernel_table(alpha, LazyTable)


def _log_tails(alpha: float, m: Floats, x: Floats, tables: bool) -> Floats:
    shape = np.broadcast_shapes(m.shape, x.shape)
    m, x = (np.broadcast_to(values, shape).ravel() for values in (m, x))
    x = np.clip(x, -2 * _FARTHEST, 2 * _FARTHEST)
    if alpha == 0:
        tails = np.array(incomplete_gamma.log_tails(np.exp(m), np.exp(x), x))
    elif alpha == 0.5:
        tails = _inverse_gaussian_tails(m, x)
    elif not tables or (log_hazard := _tabulated_hazard(alpha, m, x)) is None:
        tails = np.array(density.log_tails(alpha, 1 - alpha, _log_scale(alpha, m), x))
    else:
        lower = -exp(log_hazard)
        upper = np.where(lower < -1, np.log1p(-exp(lower.clip(max=-1))), log_one_minus_exp(lower))
        tails = np.array([lower, np.where(log_hazard < -30, log_hazard, upper)])
    return tails.reshape(2, *shape)


def _tabulated_hazard(alpha: float, m: Floats, x: Floats) -> Floats | None:
    """log(−log P(S ≤ x)), which gives both tails, if there are values enough to pay for tables."""
    centre, width = _bend(alpha, x)
    distance, result = (m - centre) / width, np.zeros(x.size)
    # Levels that are all different share the tables at the six nearest of a grid.
    spacing = np.where(x > _FAR_BELOW, 0.2, 2.0)
    cell = np.floor(x / spacing)
    on_grid = (cell[:, None] + QUINTIC_NODES) * spacing[:, None]
    levels, shares = x[:, None], np.ones((x.size, 1))
    if np.unique(on_grid).size < np.unique(x).size:
        levels, shares = on_grid, np.vander(x / spacing - cell, 6) @ QUINTIC
    distinct, which = np.unique(levels.round(12), return_inverse=True)
    if x.size < _WORTH_A_TABLE * distinct.size / levels.shape[1] or not x.size:
        return None
    order = np.argsort(which.ravel(), kind="stable")
    groups = np.split(order, np.bincount(which.ravel()).cumsum()[:-1])
    for level, group in zip(distinct.tolist(), groups, strict=True):
        rows = group // levels.shape[1]
        result[rows] += shares.flat[group] * _hazard_table(alpha, level)(distance[rows])
    return result


def _bend(alpha: float, x: Floats) -> tuple[Floats, Floats]:
    """Where the log-hazard bends against log E S, and over what width. It is straight elsewhere."""
    return alpha * x + (1 - alpha) * np.logaddexp(0.0, x), 0.5 / np.hypot(
        1 / (1 - alpha), exp(x / 2)
    )


@lru_cache(maxsize=512)
def _hazard_table(alpha: float, x: float) -> Table:
    """The log-hazard at one level, against the distance from its `_bend` in widths."""
    centre, width = map(float, _bend(alpha, np.array(x)))

    def compute(distance: Floats) -> Floats:
        log_scale = _log_scale(alpha, centre + width * distance)
        lower, upper = density.log_tails(alpha, 1 - alpha, log_scale, np.full(distance.size, x))
        return np.where(upper < -30, upper, log(-lower))

    low, high = -(25 + max(centre, 0.0)) / width, 30 * (1 - alpha) / width
    return LazyTable(compute, low, high, (width, width / (1 - alpha)))


def _inverse_gaussian_tails(m: Floats, x: Floats) -> Floats:
    # For a tiny mean the two terms cancel, and the upper tail is proportional to it.
    shift = np.minimum(m - np.minimum(x / 2, 0.0) + 16, 0.0)
    mean, root = exp(m - shift - x / 2) / math.sqrt(2), exp(x / 2) / math.sqrt(2)
    far = special.erfcx(root + mean)
    below = root < mean
    with np.errstate(over="ignore"):
        terms = special.erfcx(np.abs(root - mean)) + np.where(below, far, -far)
        known = log(np.maximum(terms, 0.0) / 2) - (root - mean) ** 2
    other = np.log1p(-exp(np.minimum(known, -1e-17)).clip(max=1 - 1e-16))
    upper = np.where(below, other, known) + shift
    lower = np.where(below, known, other)
    return np.array([np.where(shift < 0, np.log1p(-exp(np.minimum(upper, -1))), lower), upper])
