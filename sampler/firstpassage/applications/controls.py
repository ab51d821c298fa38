"""The vanilla payoff V as a control variate: the draws are Y − β·(V − E V).

Each half of a chunk gets its β from the other half, so every draw has the mean of Y exactly, and no
path is spent on a pilot.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Flags, Floats
from .averaging import Known
from .barriers import Barrier
from .estimate import Estimate
from .martingale import log_growth
from .terms import Terms

# The fewest paths that a β is fitted to, and the most payoffs that a block spends on that.
_FEWEST, _MOST = 50, 2**14
# A more delicate β must leave at most this share of the variance that a plainer one leaves.
_WORTHWHILE = 0.9
# How many draws must carry a variance for a β to be fitted to it.
_CARRIERS = 15
# How many draws must differ from the vanilla's for their size to be known.
_SEEN = 8
# The noise of the sum is kept at this many times a rare draw, so that the error bar can be trusted.
_MARGIN = 10.0
# Beyond this E R⁴/(E R²)², a sample says little about the variance of a call.
_LOG_WILDEST = math.log(1e3)


class Control(NamedTuple):
    """What is known of V beforehand. Each field has the grid's shape."""

    mean: Floats
    error: Floats
    #: Where β may be other than 0.
    useful: Flags
    #: Where Y is V on every path, so that β is 1.
    same: Flags
    #: Where V has a fourth moment, without which a fitted β is erratic.
    tame: Flags
    #: No |Y − V| is larger.
    reach: Floats

    @classmethod
    def of(cls, terms: Terms, barrier: Barrier, mean: Floats, error: Floats) -> Control:
        """The control with a Fourier price of this error, which is inf where there is none."""
        z, grid = barrier.process, barrier.grid
        tame = np.ones((grid.rows.size, 1), bool)
        if terms.call:
            second, fourth = (log_growth(z.up, z.down, order) for order in (2.0, 4.0))
            excess = fourth - 2 * second if fourth < math.inf else math.inf
            tame = grid.rows[:, None] * excess < _LOG_WILDEST
        # A wild control could only spoil a bounded payoff.
        useful = (tame | (not terms.is_bounded)) & (terms.knocks_in | ~barrier.touched)
        lost = terms.most_untouched(barrier) if terms.knocks_in else terms.most_touched(barrier)
        reach = np.maximum(lost, terms.most_rebate(barrier))
        same = terms.knocks_in & (barrier.touched | (reach == 0)) & is_close(error, terms, barrier)
        fields = np.broadcast_arrays(mean, error, useful, same, tame, reach)
        return cls._make(fields).with_mean(mean, error)

    def with_mean(self, mean: Floats, error: Floats) -> Control:
        """The control of a sum of payoffs at neighbouring spots."""
        found = np.isfinite(mean) & np.isfinite(error)
        return self._replace(
            mean=np.where(found, mean, 0.0),
            error=np.where(found, error, 0.0),
            useful=self.useful & found,
            same=self.same & found,
        )

    def at(self, row: int, block: slice) -> Control:
        return Control._make(field[row, block] for field in self)

    def coefficients(self, payoffs: Floats, vanilla: Floats, unseen: Floats, size: int) -> Floats:
        """β for each row of draws, in a run of ``size`` paths.

        It has a column for each half of the paths, as has ``unseen``: the size of a Y − V that is
        too rare to have been drawn.
        """
        beta = np.zeros((len(payoffs), 2))
        if payoffs.shape[1] >= 2 * _FEWEST and self.useful.any():
            for half, other in enumerate(_others(payoffs)):
                y, v = payoffs[:, other], vanilla[:, other]
                beta[:, half] = self._fit(y, v, unseen[:, half], size)
        beta[self.same] = 1.0
        return beta

    def _fit(self, y: Floats, v: Floats, unseen: Floats, size: int) -> Floats:
        """0 or 1 if either will do, and else the β of least variance."""
        count, mean_y, mean_v = y.shape[1], y.mean(axis=1), v.mean(axis=1)
        plain, spread = _dot(y, y) / count - mean_y**2, _dot(v, v) / count - mean_v**2
        shared, noise = _dot(y, v) / count - mean_y * mean_v, spread + size * self.error**2
        hopeful = self.useful & (spread > 0) & (shared**2 > (1 - _WORTHWHILE) * plain * noise)
        if not hopeful.any():
            return np.zeros(len(y))

        def variance(beta: Floats) -> Floats:
            return plain - 2 * beta * shared + beta**2 * noise

        whole = noise < 2 * shared
        rest = y - whole[:, None] * v
        seen = np.count_nonzero(rest, axis=1) >= _SEEN
        squares = (rest - (mean_y - whole * mean_v)[:, None]) ** 2
        total, best = squares.sum(axis=1), shared / np.where(hopeful, noise, 1.0)
        # The square of a typical draw among those that carry the variance.
        typical = _dot(squares, squares) / np.where(total > 0, total, 1.0)
        fits = self.tame & (total > _CARRIERS * typical)
        beta = np.where(fits & (variance(best) < _WORTHWHILE * variance(1.0 * whole)), best, whole)

        # Where Y is nearly always V, β = 1 would leave the error to a few rare draws.
        rare = np.maximum(typical, np.where(seen, 0.0, unseen**2))
        wanted = np.maximum(_MARGIN**2 * rare / size - total / count, 0.0)
        kept = np.sqrt(wanted / np.where(hopeful, spread, 1.0))
        # But any share of a wild V would spoil a bounded Y − V.
        guarded = whole & (kept > 0) & (self.tame | (self.reach == np.inf))
        beta = np.where(guarded, np.clip(1 - kept, 0.0, np.maximum(beta, 0.0)), beta)
        return np.where(hopeful & (variance(beta) < _WORTHWHILE * plain), beta, 0.0)

    def apply(
        self, payoffs: Floats, vanilla: Floats, beta: Floats, size: int
    ) -> tuple[Floats, Use]:
        """The first ``size`` of the controlled draws, and how they came about."""
        draws, added = payoffs[:, :size], np.zeros(len(payoffs))
        if beta.any():
            middle, draws = min(payoffs.shape[1] // 2, size), np.empty_like(draws)
            for weight, half in zip(beta.T, (slice(middle), slice(middle, size)), strict=True):
                part = np.multiply(vanilla[:, half], -weight[:, None], out=draws[:, half])
                added += part.sum(axis=1) + part.shape[1] * weight * self.mean
                # In this order, a payoff that equals the vanilla's gives just its price.
                part += payoffs[:, half]
                part += (weight * self.mean)[:, None]
        return draws, Use(beta.min(axis=1), beta.max(axis=1), added)

    def known(self, plain: Known, use: Use) -> Known:
        """What still holds of that which is known of the plain draws."""
        bounded = use.is_whole & (self.reach < np.inf)
        return replace(
            plain,
            certain=plain.certain | self.same,
            infinite_variance=plain.infinite_variance & ~(bounded | self.same),
            headroom=np.where(use.largest == 0, plain.headroom, np.inf),
        )

    def finish(self, estimate: Estimate, use: Use) -> Estimate:
        """Add the Fourier price's error."""
        error = np.hypot(estimate.standard_error, use.largest * self.error)
        return replace(estimate, standard_error=error, adjustment=use.added / estimate.size)


class Use(NamedTuple):
    """The range of the β that were used at each point, and the sum that they added to the draws."""

    least: Floats
    greatest: Floats
    added: Floats

    def merge(self, other: Use) -> Use:
        least = np.minimum(self.least, other.least)
        return Use(least, np.maximum(self.greatest, other.greatest), self.added + other.added)

    @property
    def largest(self) -> Floats:
        return np.maximum(-self.least, self.greatest)

    @property
    def is_whole(self) -> Flags:
        """Where β was always 1."""
        return (self.least == 1) & (self.greatest == 1)


def is_close(error: Floats, terms: Terms, barrier: Barrier) -> Flags:
    """Where a Fourier price is good enough to be quoted alone."""
    return error <= 1e-6 * np.maximum(barrier.grid.columns, terms.strike)


def rare_size(vanilla: Floats) -> Floats:
    """For each half of the paths, what stands for V on a path too rare to have been drawn.

    Only a share of the largest V counts, as a few such paths need less of a margin than dozens.
    """
    return 0.4 * np.transpose([vanilla[:, other].max(axis=1) for other in _others(vanilla)])


def _others(draws: Floats) -> tuple[slice, slice]:
    """For each half of the paths, those of the other half that its β is fitted to."""
    middle = draws.shape[1] // 2
    count = min(middle, max(_MOST // len(draws), _FEWEST))
    return slice(middle, middle + count), slice(count)


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("ij,ij->i", first, second)
