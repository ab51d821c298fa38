"""Passage by a jump at a given time: integrals of g_t(u)·ν̄(b(t) − u) over the undershoot u.

The variable is η = log(u/gap), which opens up both ends. For α near 1 most of the mass has gaps
far below an ulp of the level. There g_t is constant, and that part is done in closed form. For a
gamma process most of it may have undershoots far below the smallest float, where ν̄ is constant.
"""

import math
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import numpy as np

from .._numerics.arrays import Flags, Floats, Indices, exp, log_add, log_one_minus_exp
from .._process.base import Base
from .quadrature import Accuracy, Panels, integrate

Kind = TypeVar("Kind", bound=Base)


class Jumps(ABC, Generic[Kind]):
    """The jumps across the levels e^log_level at the times t.

    Lengths are in units of the level. Every result is to be multiplied by e^log_factor to give a
    density in time; ratios of results stay meaningful where that factor underflows.
    """

    log_factor: Floats
    #: The range of η that is integrated, and cuts within it.
    first: Floats
    last: Floats
    cuts: Floats

    def __init__(self, process: Kind, t: Floats, log_level: Floats, accuracy: Accuracy) -> None:
        """A subclass sets the attributes above, and then calls this."""
        self.t, self.log_level, self.accuracy = t, log_level, accuracy
        # The accuracy's floor is for t times the density.
        log_floors = math.log(accuracy.floor) - np.log(t) - self.log_factor
        self.floors = exp(np.clip(log_floors, -680.0, 600.0 if accuracy.floor > 1e-200 else -680.0))

    @staticmethod
    @abstractmethod
    def resolves(process: Kind, t: Floats, log_level: Floats) -> Flags:
        """Where the level is not so deep in a tail of S_t that no passage comes at t."""

    @classmethod
    @abstractmethod
    def log_creep_odds(
        cls, process: Kind, t: Floats, log_level: Floats, accuracy: Accuracy
    ) -> Floats:
        """The log-odds that a passage at t creeps, if log b falls at the rate 1."""

    @abstractmethod
    def integrand(self, eta: Floats, lanes: Indices) -> tuple[Floats, Floats, Floats]:
        """The integrand in η, the log-gap, and a part of log ν̄(gap) for `_overshoots`."""

    @abstractmethod
    def _overshoots(
        self, log_gap: Floats, log_taper: Floats, sizes: Floats, lanes: Indices, part: str
    ) -> Floats:
        """A ``part`` of the law of the log-overshoot at the ``sizes``, given the gap."""

    @abstractmethod
    def _slivers(self, log_gap: Floats) -> Floats:
        """The jumps with a gap under each of a row of tiny sizes: g_t(b)·∫ν̄."""

    @abstractmethod
    def _strip(self, log_width: Floats, log_at: Floats) -> Floats:
        """g_t(b)·width·ν̄(at)."""

    @abstractmethod
    def _thin_strip(self, log_width: Floats, log_at: Floats) -> Floats:
        """g_t(b)·width·ν(at)."""

    def _lowest(self, etas: Floats) -> Floats:
        """The jumps with η under each of a row of values, which are at most `first`."""
        return np.zeros(etas.shape)

    def total(self) -> Floats:
        """All jumps."""
        return self.by_gap(np.full((self.first.size, 1), -np.inf), small=True)[:, 0]

    def by_gap(self, etas: Floats, small: bool) -> Floats:
        """The jumps with η above each of a row of thresholds if ``small``, and else below it."""
        size, count = etas.shape
        cuts = np.column_stack([self._clip(etas), self.cuts])
        order = np.argsort(cuts, axis=1, kind="stable")
        bins = (order < count).cumsum(axis=1)[:, :-1] + (count + 1) * np.arange(size)[:, None]
        panels = Panels.between(np.take_along_axis(cuts, order, axis=1), bins)
        masses = integrate(
            lambda eta, owner: self.integrand(eta, owner // (count + 1))[0],
            panels,
            size * (count + 1),
            self.accuracy,
            floors=np.repeat(self.floors / (count + 1), count + 1),
        ).reshape(size, count + 1)

        rank = np.argsort(np.argsort(etas, axis=1, kind="stable"), axis=1)
        first, last = self.first[:, None], self.last[:, None]
        within = self._slivers(np.minimum(-etas, -last))
        lowest = self._lowest(np.minimum(etas, first))
        if small:
            wide = np.take_along_axis(masses[:, :0:-1].cumsum(axis=1)[:, ::-1], rank, 1)
            return wide + within + (self._lowest(first) - lowest)
        wide = np.take_along_axis(masses.cumsum(axis=1), rank, 1)
        return wide + (self._slivers(-last) - within) + lowest

    def by_overshoot(self, log_overshoots: Floats, part: str) -> Floats:
        """The jumps with an overshoot ``"above"`` or ``"below"`` each size, or the ``"density"``.

        The density is that of the logarithm.
        """
        sizes = log_overshoots - self.log_level[:, None]

        def integrand(eta: Floats, lanes: Indices) -> Floats:
            weight, log_gap, log_taper = (x[..., None] for x in self.integrand(eta, lanes))
            return weight * self._overshoots(log_gap, log_taper, sizes[lanes, None], lanes, part)

        panels = Panels.between(np.sort(self.cuts, axis=1))
        size, count = sizes.shape
        wide = integrate(integrand, panels, size, self.accuracy, columns=count, floors=self.floors)
        first, lanes = self.first[:, None], np.arange(size)
        _, log_gap, log_taper = (x[..., None] for x in self.integrand(first, lanes))
        whole = self._overshoots(log_gap, log_taper, sizes[:, None], lanes, part)[:, 0]
        return wide + self._sliver_overshoots(sizes, part) + self._lowest(first) * whole

    def _sliver_overshoots(self, sizes: Floats, part: str) -> Floats:
        """`by_overshoot` for the gaps under ε = e^(−last)."""
        edge, strip = -self.last[:, None], self._strip
        large, close = sizes > edge + 9, np.minimum(sizes, edge + 9)
        middle = log_add(sizes, edge - math.log(2))
        if part == "density":
            thin = self._thin_strip(edge + sizes, np.maximum(middle, edge))
            return np.where(large, thin, strip(close, close) - strip(close, log_add(close, edge)))
        beyond = self._slivers(log_add(close, edge)) - self._slivers(close)
        above = np.where(large, strip(edge, middle), beyond)
        if part == "above":
            return above
        tiny = self._slivers(close) - strip(close, edge)
        return np.where(sizes < edge - 15, tiny, self._slivers(edge) - above)

    def _clip(self, etas: Floats) -> Floats:
        return np.clip(etas, self.first[:, None], self.last[:, None])


def logit(log_share: Floats) -> Floats:
    """log(p/(1 − p)) from log p; inf for p ≥ 1."""
    return log_share - log_one_minus_exp(np.minimum(log_share, 0.0))
