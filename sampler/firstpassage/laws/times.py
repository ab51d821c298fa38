"""The law of τ, and integrals over time that are laid out by it."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

from .._boundaries import Boundary, Outline, Polyline
from .._numerics.arrays import Floats, Indices, exp, log, log_one_minus_exp
from .._numerics.cached import cached_property
from .._process import Process
from .._process import density as _density
from .crossings import Crossings, crossings
from .lowered import lowered
from .quadrature import Accuracy, AccuracyError, Panels, integrate

# −log of the tail masses at which the time axis is cut.
_TAILS = np.array([2.3, 5.0, 10.0, 17.0, 26.0, 36.0])
_FAR_TAILS = np.array([70.0, 150.0, 300.0, 640.0])
# The first times tried, as logarithms back from the latest that can matter.
_FIRST = np.array([45.0, 20, 10, 7, 5.5, 4.5, 4, 3.5, 3, 2.5, 2, 1.5, 0.8, 0])


class Times:
    """P(τ ≤ t) = P(X_t ≥ c(t)), and what follows from it.

    X is the base, here called `process`, and c(t) = b(t) − drift·t is its `boundary`. That is
    right until the ``horizon``, and never rises.
    """

    def __init__(
        self, process: Process, boundary: Boundary, tolerance: float, horizon: float = math.inf
    ) -> None:
        base, self.drift = process.parts[:2]
        assert base is not None
        self.process, self.tolerance = base, tolerance
        self._problem = process, boundary, horizon

    @cached_property
    def boundary(self) -> Boundary:
        """c."""
        if (room := lowered(*self._problem)) is None:
            raise ValueError(f"the formulas do not hold for {self._problem}")
        return room

    @property
    def original(self) -> Boundary:
        """b itself, with which an undershoot is compared."""
        return self._problem[1] if self.drift else self.boundary

    def log_tails(self, t: Floats) -> tuple[Floats, Floats]:
        """log P(τ ≤ t) and log P(τ > t), for finite t ≥ 0."""
        below, above = self.process.log_tails(t, self.boundary.log_levels_at(t))
        return above, below

    def less_drift(self, log_x: Floats, t: Floats) -> Floats:
        """log(x − drift·t), the height of the base when S_t is x; −inf if there is none."""
        if not self.drift:
            return log_x
        log_share = math.log(self.drift) + log(t) - np.maximum(log_x, -1e300)
        return log_x + log_one_minus_exp(np.minimum(log_share, 0.0))

    def quantile(self, logit: Floats, slack: float = 0.0) -> Floats:
        """The time at which the log-odds of τ ≤ t are ``logit``, within a share ``slack`` of it."""

        def excess(log_t: Floats, logit: Floats) -> Floats:
            return _density.logit_gap(*self.log_tails(np.exp(log_t)), logit)

        # P(τ > t) ≤ exp(1 − t·ψ(1/b(0))), and one jump over b(0) is the fastest way across.
        rate = self.process.laplace_exponent(1 / self.boundary.start)
        latest = np.log((2 + np.maximum(logit, 0.0)) / rate)
        if isinstance(self.boundary, Polyline) and self.boundary.levels[-1] == 0:
            latest = np.minimum(latest, np.log(self.boundary.zero_time) + 1e-13)
        earliest = np.maximum(latest + np.minimum(logit, 0.0) - 40, -744.0)
        earliest = np.where(excess(earliest, logit) < 0, earliest, -744.0)
        limits = {"fatol": slack, "xatol": 1e-15}
        root = find_root(excess, (earliest, latest), args=(logit,), tolerances=limits)
        return np.exp(np.where(root.success, root.x, earliest))

    def _rough_quantiles(self, logit: Floats, slack: float) -> Floats:
        """Interpolate between all the points tried so far. A step or a spike needs `quantile`."""
        rate = self.process.laplace_exponent(1 / self.boundary.start)
        targets, new = np.arcsinh(logit), np.log((2 + max(logit.max(), 0.0)) / rate) - _FIRST
        x: Floats = np.empty(0)
        y: Floats = np.empty(0)
        for _ in range(6):
            found = _density.logit_gap(*self.log_tails(np.exp(new)), np.zeros(1))
            x, order = np.unique(np.append(x, new), return_index=True)
            y = np.append(y, found)[order]
            misses = np.abs(y - targets[:, None])
            left = misses.min(axis=1) > slack
            if not left.any():
                break
            new = np.interp(targets[left], y, x)
        times = np.exp(x[misses.argmin(axis=1)])
        if left.any():
            times[left] = self.quantile(logit[left], slack)
        return times

    @cached_property
    def _cuts(self) -> Floats:
        cuts = self._rough_quantiles(np.concatenate([-_TAILS[::-1], [0.0], _TAILS]), 0.05)
        self.boundary.verify(float(cuts[-1]))
        return cuts

    @cached_property
    def _far_cuts(self) -> Floats:
        return self.quantile(np.append(-_FAR_TAILS, _FAR_TAILS), 0.02)

    @cached_property
    def outline(self) -> Outline:
        """The corners and steps of the boundary, while τ has mass."""
        first, last = float(self._cuts.min()), float(self._cuts.max())
        return self.boundary.outline(max(first / 2, 1e-300), last * 1.001, self.tolerance)

    @property
    def median(self) -> float:
        """Roughly the median."""
        return float(self._cuts[_TAILS.size])

    def cuts(self, accuracy: Accuracy) -> Floats:
        """Times that part the mass of τ, out to tails that are negligible at this accuracy."""
        needed = int(np.searchsorted(_TAILS, 2 - np.log(accuracy.relative * accuracy.floor)))
        if needed == _TAILS.size:
            return np.sort(np.append(self._cuts, self._far_cuts))
        return np.sort(self._cuts[_TAILS.size - needed - 1 : _TAILS.size + needed + 2])

    def crossings(self, log_levels: Floats, latest: float) -> Crossings:
        """When b itself passes each level."""
        if self.drift:
            self.original.verify(latest)
        return crossings(self.original, log_levels, latest)

    def integrate(
        self,
        rate: Callable[[Floats], Floats],
        columns: int,
        accuracy: Accuracy,
        *,
        singular: Floats | None = None,
        until: float = np.inf,
    ) -> Floats:
        """The integral over t of ``rate``, which has ``columns`` values for each time.

        The rate must be at most of the order of τ's density in the tails. It may have a power
        singularity just before each of the ``singular`` times.
        """
        cuts, centre = self.cuts(accuracy), self.median
        first, last = min(cuts[0], until * accuracy.relative / 100), min(cuts[-1], until)
        knots, smooth = self._corners(first, last, accuracy.relative)
        singular = np.empty(0) if singular is None else singular
        edges = np.unique(np.clip(np.concatenate([[first], cuts, knots, singular]), first, last))
        powers = np.where(np.isin(edges[1:], singular), 3.0, 1.0)
        ends, widths = np.log(edges[1:] / centre), np.log(edges[1:] / edges[:-1])

        def in_panels(s: Floats, _: Indices) -> Floats:
            # Panel j is [j, j + 1] in s, and its nodes crowd towards a singular end in log t.
            panel = s.mean(axis=1, keepdims=True).astype(np.intp).clip(max=widths.size - 1)
            power, back = powers[panel], np.maximum(panel + 1 - s, 0.0)
            t = centre * np.exp(ends[panel] - widths[panel] * back**power)
            weight = t * widths[panel] * power * back ** (power - 1)
            return rate(t.ravel()).reshape(*t.shape, columns) * weight[..., None]

        panels = Panels.between(np.arange(float(edges.size))[None])
        return integrate(
            in_panels, panels, 1, accuracy, columns=columns, smooth=smooth, budget=60_000
        )[0]

    def mean(self, relative: float, until: float = np.inf) -> float:
        """E min(τ, until) = ∫ P(τ > t) dt."""
        cuts = np.minimum(self.cuts(Accuracy(1e-7, 1e-7)), until)
        knots, smooth = self._corners(0.0, cuts[-1], relative)
        panels = Panels.between(np.unique(np.concatenate([[0.0], cuts, knots]))[None])

        def survival(t: Floats, _: Indices) -> Floats:
            return exp(self.log_tails(t)[1])

        total = integrate(survival, panels, 1, Accuracy(relative), smooth=smooth, budget=3e5)
        if not total.item() > 0:
            raise AccuracyError("the passage time is too short for a float to resolve")
        return total.item()

    def _corners(self, first: float, last: float, relative: float) -> tuple[Floats, bool]:
        """The sharpest knots between two times, and whether the boundary is smooth between them."""
        outline, most = self.outline, 100 if relative > 5e-5 else 5000
        inside = np.flatnonzero((outline.times > first) & (outline.times <= last))
        # A step has two points.
        inside = inside[np.diff(outline.times[inside], prepend=0.0) > 0]
        sharpest = inside[np.argsort(outline.bends[inside])[-most:]]
        return outline.times[sharpest], outline.exact and inside.size <= most
