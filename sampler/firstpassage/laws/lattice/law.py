"""The law of the passage on ever finer lattices, until three of them agree."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..._boundaries import Boundary
from ..._loop import check_problem
from ..._numerics.arrays import Floats
from ..._process import Process
from ..quadrature import AccuracyError
from .grid import Ladder
from .measure import Measure
from .plan import CELLS, plan, races
from .solution import Solution
from .times import Times, extrapolated

Query = Callable[[Solution, Floats], Floats]

#: The most links times cells of one solution, where a link counts as at least `_OVERHEAD` cells.
MOST_WORK = 3e7
_OVERHEAD = 300
# A halving of the step that shrinks the error by more than this is luck.
_BEST_GAIN = 6.0
_LEAST_ERROR = 1e-6
# From this tolerance up there is none to fall back on, so the time's law is given even alone.
_ROUGH = 1e-3
_FIELDS: dict[str, Query] = {
    "undershoot": Solution.undershoot,
    "gap": Solution.gap,
    "overshoot": Solution.overshoot,
}
# Three lattices can agree at one point by chance, so each field is also judged at these shares of
# a typical level.
_PROBES = {
    "undershoot": np.log([1e-3, 0.047, 0.137, 0.291, 0.533]),
    "gap": np.log(np.append([1e-12, 1e-6], np.geomspace(1e-4, 0.533, 40))),
    "overshoot": np.log(np.append([1e-12, 1e-6], np.geomspace(1e-4, 0.533, 12))),
}


class LatticeLaw:
    """The law of the passages by a horizon, with an absolute error of at most ``tolerance``.

    Its methods take flat arrays. Each measures its own error, refines the lattice if that exceeds
    the tolerance, and raises `AccuracyError` if it cannot.

    Attributes
    ----------
    error : float
        The largest error measured so far.
    end : float
        The horizon, or an earlier time by which the passage is all but certain.
    """

    def __init__(
        self, process: Process, boundary: Boundary, horizon: float, tolerance: float
    ) -> None:
        check_problem(process, boundary, horizon)
        self.process, self.boundary = process, boundary
        self.horizon, self.tolerance = horizon, tolerance
        if tolerance < _LEAST_ERROR:
            raise self._refusal(_LEAST_ERROR)
        # The start lies at the same place in its cell at every resolution.
        self._ladder = Ladder(Measure(process), boundary.start * 4 / 3)
        self._mesh = plan(self._ladder, boundary, process.parts.drift, horizon)
        self._races = races(self._ladder, self._mesh)
        self.end = float(self._mesh.times[-1])
        self._solutions: dict[int, Solution] = {}
        self._earlier: dict[float, LatticeLaw] = {}
        self._firsts: dict[str, int] = {}
        self._first, self.error = 1, _LEAST_ERROR
        try:
            self._first = self._settle(self._tabulate)
        except AccuracyError:
            if tolerance < _ROUGH or not self._times.error <= tolerance:
                raise
            self._first, self.error = max(self._solutions) - 2, self._times.error
            return
        for field in _FIELDS:
            if tolerance < _ROUGH:
                self._first_for(field)
            else:
                self.error = max(self.error, min(self._probe(field, self._first), tolerance))

    def _three(self, first: int) -> list[Solution]:
        """The solutions with each planned link halved ``first`` times, and once and twice more."""
        drift = self.process.parts.drift
        for k in range(first, first + 3):
            if k not in self._solutions:
                mesh = self._mesh.split(2**k)
                racing = np.repeat(self._races, 2**k)[: mesh.links]
                self._solutions[k] = Solution(
                    self._ladder, mesh, racing, CELLS << k, self.boundary, drift
                )
        return [self._solutions[k] for k in range(first, first + 3)]

    def _settle(self, error_from: Callable[[int], float]) -> int:
        """The first of three solutions whose error is within the tolerance."""
        first = self._first
        while not (error := error_from(first)) <= self.tolerance:
            self._check_reach(first, error)
            first += 1
        self.error = max(self.error, error)
        return first

    def _tabulate(self, first: int) -> float:
        """Tabulate the law of the time, and return its error."""
        solutions = self._three(first)
        self._times = Times(solutions, 4 << first, self._ladder.measure.leaving)
        if self.end < self.horizon:
            self._times.error += abs(float(solutions[-1].march.alive[-1]))
        return max(self._times.error, self._times.split_error)

    @property
    def _split(self) -> Times:
        """The table of times, for what tells creeping from jumps."""
        if not self._times.split_error <= self.tolerance:
            raise self._refusal(self._times.split_error)
        return self._times

    def _probe(self, field: str, first: int) -> float:
        """The largest error of a field's law at its probes."""
        levels, jumped = self._three(self._first)[-1].planned.levels, self._times.jump
        typical = levels[np.searchsorted(jumped, jumped[-1] / 2)] or self.boundary.start
        probes = _PROBES[field] + math.log(typical)
        values = (_FIELDS[field](each, probes) for each in self._three(first))
        return float(extrapolated(*values)[1].max())

    def _first_for(self, field: str) -> int:
        if field not in self._firsts:
            self._firsts[field] = self._settle(partial(self._probe, field))
        return self._firsts[field]

    def _check_reach(self, first: int, error: float) -> None:
        """Refuse if the lattices that are affordable cannot be expected to reach the tolerance."""
        best, links = error, np.where(self._races, self._mesh.moves * CELLS, 1.0).sum()
        for k in range(first + 3, first + 12):
            if (work := links * 2**k * max(CELLS << k, _OVERHEAD)) > MOST_WORK:
                break
            # A lattice that is much too coarse says nothing of the next, so cheap ones are tried.
            best = best / _BEST_GAIN if work > MOST_WORK / 4 else 0.0
        if not best <= self.tolerance:
            raise self._refusal(error)

    def _refusal(self, error: float) -> AccuracyError:
        return AccuracyError(
            f"the lattice cannot reach tolerance = {self.tolerance:g} here: its error is about "
            f"{error:.1g}, as the law has details that are too fine beside the boundary's height. "
            "Give a larger tolerance or an earlier horizon, or estimate the law from first_passage"
        )

    def _answer(self, query: Query, x: Floats, first: int, unit: float = 1.0) -> Floats:
        """A query's values, each from the first three solutions that agree on it."""
        values, pending = np.zeros(x.size), np.arange(x.size)
        while pending.size:
            values[pending], errors = extrapolated(
                *(query(each, x[pending]) for each in self._three(first))
            )
            settled = errors / unit <= self.tolerance
            self.error = max(self.error, float(errors[settled].max(initial=0.0)) / unit)
            if not settled.all():
                self._check_reach(first, float(errors.max()) / unit)
            pending, first = pending[~settled], first + 1
        return values

    def _distribution(self, query: Query, x: Floats, first: int, total: float) -> Floats:
        """A distribution function that rises from 0 to the ``total`` of the table of times."""
        if not total:
            return np.zeros(x.size)
        points, places = np.unique(np.append(x, np.inf), return_inverse=True)
        values = self._answer(query, points, first)
        shares = np.clip(np.maximum.accumulate(values) / max(values[-1], 1e-300), 0.0, 1.0)
        return np.asarray(total * np.where(shares > 1 - 1e-8, 1.0, shares)[places[:-1]])

    def time_cdf(self, t: Floats) -> Floats:
        """P(τ ≤ min(t, horizon))."""
        return self._times.at(self._times.passed, t)

    def creep_cdf(self, t: Floats) -> Floats:
        """P(creeping by t), which includes being caught by a step down."""
        return self._times.at(self._split.creep, t)

    def creep_pdf(self, t: Floats) -> Floats:
        """The density of the time of creeping, without its atoms."""
        return self._times.density(self._split.creep, t)

    def jump_pdf(self, t: Floats) -> Floats:
        """The density of the time of a jump across."""
        return self._times.density(self._split.jump, t)

    def time_atoms(self) -> tuple[Floats, Floats]:
        """The times at which τ has an atom, and their masses."""
        return self._times.atoms()

    def time_quantile(self, p: Floats) -> Floats:
        """The first time at which `time_cdf` reaches p, or inf."""
        return self._times.quantile(p)

    def mean_time(self, until: float = math.inf) -> float:
        """E min(τ, until, horizon). Its error is relative."""
        times = np.array([min(until, self.end)])
        rough = float(self._three(self._first)[-1].mean_time(times)[0])
        return rough and float(self._answer(Solution.mean_time, times, self._first, rough)[0])

    def jump_cdf(self, field: str, log_x: Floats, until: float = math.inf) -> Floats:
        """P(a jump across by a time, with the logarithm of a field at most ``log_x``)."""
        if until <= 0:
            return np.zeros(log_x.size)
        if until >= self.end:
            total = float(self._split.jump[-1])
            return self._distribution(_FIELDS[field], log_x, self._first_for(field), total)
        if (law := self._earlier.get(until)) is None:
            law = LatticeLaw(self.process, self.boundary, until, self.tolerance)
            self._earlier = {until: law}
        values = law.jump_cdf(field, log_x)
        self.error = max(self.error, law.error)
        return values

    def creep_level_cdf(self, u: Floats) -> Floats:
        """P(creeping by the horizon, at a level of at most u)."""
        return self._distribution(
            Solution.creep_level, u, self._first, float(self._split.creep[-1])
        )

    def position_cdf(self, x: Floats) -> Floats:
        """P(τ > horizon, and S is then at most x)."""
        total = 1 - float(self._times.passed[-1])
        return self._distribution(Solution.position, x, self._first, total)
