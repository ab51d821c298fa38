"""The Lévy measure of a process, as the lattices need it: its tail, and means of that on cells."""

import math
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..._numerics.arrays import Floats, exp, log
from ..._numerics.checkpoint import rounds
from ..._process import Process
from ..._process.jump_tail import survival
from ..quadrature import AccuracyError

_NODES, _WEIGHTS = (leggauss(4)[0] + 1) / 2, leggauss(4)[1] / 2
# A law with this much mass within this share of a size is as good as discrete there.
_LUMP, _NARROW = 0.01, 1e-5
_MOST_SIZES = 200_000


class Measure:
    """The jumps of a process. ``index`` is the α of the small ones, or 0."""

    def __init__(self, process: Process) -> None:
        self.base, _, truncation, self._rate, sizes = process.parts
        self.index = 0.0 if self.base is None else self.base.index
        self._log_truncation, self._log_deleted = math.log(truncation), -math.inf
        if self.base is not None and truncation < math.inf:
            self._log_deleted = float(self.base.log_levy_tail(np.log([truncation]))[0])
        self._sizes = _Sizes(sizes) if self._rate else None
        #: The rate at which a path leaves 0. With a base it does so at once.
        self.leaving = self._rate * float(sizes.sf(0.0)) if self.base is None else math.inf

    @property
    def log_least(self) -> float:
        """The logarithm of a height that a path leaves at once, unless it rests at 0."""
        return -300 / max(self.index, 3e-7)

    def log_tail(self, log_x: Floats) -> Floats:
        """log ν̄(x), for a finite log x."""
        logs = self._log_base_tail(log_x)
        if self._sizes is not None:
            logs = np.logaddexp(logs, log(self._rate * self._sizes.sf(exp(log_x))))
        return logs

    def _log_base_tail(self, log_x: Floats) -> Floats:
        if self.base is None:
            return np.full(log_x.shape, -np.inf)
        logs = self.base.log_levy_tail(log_x.ravel()).reshape(log_x.shape)
        if self._log_deleted > -math.inf:
            logs = logs + log(-np.expm1(np.minimum(self._log_deleted - logs, 0.0)))
        return logs

    def on_cells(self, log_step: float, count: int) -> tuple[Floats, float]:
        """The mean of ν̄ on each cell, and the variance in cells² that sharing the jumps adds."""
        means: Floats = np.zeros(count)
        excess = 0.0
        if self.base is not None:
            means, excess = self._base_on_cells(log_step, count)
        if self._sizes is not None:
            step = math.exp(max(log_step, -650.0))
            means += self._rate * np.diff(self._sizes.integral(step * np.arange(count + 1))) / step
            # Only jumps within a cell are put right: the others must leave the atom at 0 alone.
            inside = self._sizes.integral(step * _NODES) @ _WEIGHTS
            excess += self._rate * (2 * inside - self._sizes.integral(np.array([step]))[0]) / step
        return means, excess

    def _base_on_cells(self, log_step: float, count: int) -> tuple[Floats, float]:
        log_cut = min(self._log_truncation - log_step, math.log(count))
        # The first cell is taken in logarithms, on panels that widen towards 0.
        edges = np.append(np.arange(0.0, 8.0, 0.5), np.geomspace(8, 30 / (1 - self.index), 24))
        widths = np.diff(edges)[:, None]
        log_x = min(log_cut, 0.0) - edges[:-1, None] - widths * _NODES
        first = exp(self._log_base_tail(log_step + log_x) + log_x) * widths * _WEIGHTS
        cells = np.arange(1.0, math.exp(log_cut))[: count - 1, None]
        widths = np.minimum(math.exp(log_cut) - cells, 1.0)
        within = widths * _NODES
        rest = exp(self._log_base_tail(log_step + np.log(cells + within))) * widths * _WEIGHTS
        means = np.zeros(count)
        means[0], means[1 : cells.size + 1] = first.sum(), rest.sum(axis=1)
        return means, float((first * (1 - 2 * exp(log_x))).sum() + (rest * (1 - 2 * within)).sum())


class _Sizes:
    """The survival function of the added jumps, on straight pieces that follow it to 1e-7."""

    def __init__(self, law: Any) -> None:
        x = np.append(0.0, np.geomspace(1e-300, 1e300, 601))
        try:
            sf = np.append(1.0, np.nan_to_num(survival(law, x[1:])))
        except ValueError as error:
            raise AccuracyError(str(error)) from None
        with np.errstate(all="ignore"):
            unsettled = np.arange(1, x.size - 1)
            for _ in rounds("tabulating the added jumps", 100):
                low, high = x[unsettled], x[unsettled + 1]
                middle = (low + high) / 2
                values = np.nan_to_num(survival(law, middle))
                bend = np.abs(values - (sf[unsettled] + sf[unsettled + 1]) / 2)
                steep = sf[unsettled] - sf[unsettled + 1] > _LUMP
                narrow = high - low < _NARROW * high
                if (steep & narrow).any() or x.size > _MOST_SIZES:
                    raise AccuracyError(
                        "the exact law needs added jumps whose sizes have a density that a lattice "
                        f"can follow, but they gather at {middle[(steep & narrow).argmax()]:.6g}. "
                        "Spread jump_sizes out, or estimate the law from first_passage"
                    )
                split = (steep | (bend > 1e-7 * values**0.5 + 1e-14)) & (high - low > 1e-12 * high)
                if not split.any():
                    break
                at = unsettled[split] + 1
                x, sf = np.insert(x, at, middle[split]), np.insert(sf, at, values[split])
                unsettled = ((at + np.arange(at.size))[:, None] - [1, 0]).ravel()
        self._x, self._sf = x, sf
        self._areas = np.append(0.0, np.cumsum(np.diff(x) * (sf[1:] + sf[:-1]) / 2))

    def sf(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self._x, self._sf))

    def integral(self, x: Floats) -> Floats:
        """The integral of `sf` from 0 to x."""
        knot = np.searchsorted(self._x, x, side="right") - 1
        return self._areas[knot] + (x - self._x[knot]) * (self._sf[knot] + self.sf(x)) / 2
