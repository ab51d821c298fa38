"""The route by a lattice of heights, which serves every process and boundary."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .._boundaries import Boundary
from .._numerics.arrays import Floats, exp
from .._numerics.cached import cached_property
from .._process import Process
from .conditional import GivenTime
from .quadrature import AccuracyError
from .route import Route

if TYPE_CHECKING:
    from .lattice import LatticeLaw

_AIMS = (1e-4, 1e-3)
_HUGE = 1e300


class OnLattice(Route):
    """A `LatticeLaw`, computed on first use, to an absolute error."""

    name = "lattice"

    def __init__(
        self, process: Process, boundary: Boundary, horizon: float, tolerance: float | None
    ) -> None:
        self.process, self.boundary, self.horizon = process, boundary, horizon
        self._aims = _AIMS if tolerance is None else (tolerance,)

    @cached_property
    def _solution(self) -> tuple[LatticeLaw | AccuracyError, float]:
        """The law at the first aim within reach. A failure is kept, as it was slow to find."""
        from .lattice import LatticeLaw

        for aim in self._aims:
            try:
                law = LatticeLaw(self.process, self.boundary, self.horizon, aim)
                if law.error <= aim:
                    return law, aim
                failure = AccuracyError(f"the lattice errs by {law.error:.2g}, not {aim:g}")
            except AccuracyError as error:
                failure = error
        return failure, aim

    @property
    def _law(self) -> LatticeLaw:
        if isinstance(law := self._solution[0], AccuracyError):
            raise law
        return law

    @property
    def tolerance(self) -> float:
        return self._aims[0] if len(self._aims) == 1 else self._solution[1]

    @property
    def error(self) -> float:
        return self._law.error

    def time_tails(self, t: Floats) -> Floats:
        by = np.clip(self._law.time_cdf(t), 0.0, 1.0)
        return np.array([by, 1 - by])

    def time_atoms(self) -> tuple[Floats, Floats]:
        return self._law.time_atoms()

    def time_quantile(self, p: Floats, upper: bool, rough: bool) -> Floats:
        return self._law.time_quantile(1 - p if upper else p)

    def mean_time(self, until: float) -> float:
        return self._law.mean_time(until)

    def creep_probability(self) -> float:
        return float(self.creep_cdf(np.array([self._law.end]))[0])

    def jump_probability(self) -> float:
        passing = 1.0
        if self.horizon < math.inf:
            passing = float(self.time_tails(np.array([self.horizon]))[0, 0])
        return max(passing - self.creep_probability(), 0.0)

    def creep_cdf(self, t: Floats) -> Floats:
        return self._law.creep_cdf(t)

    def creep_pdf(self, t: Floats) -> Floats:
        return self._law.creep_pdf(t)

    def jump_pdf(self, t: Floats) -> Floats:
        return self._law.jump_pdf(t)

    def tail(self, field: str, log_x: Floats, below: bool) -> Floats:
        creep = self.creep_probability()
        total, lower = creep + self.jump_probability(), self.jump_cdf(field, log_x, self.horizon)
        lower = lower + (self._law.creep_level_cdf(exp(log_x)) if field == "undershoot" else creep)
        lower = np.clip(lower, 0.0, total)
        return lower if below else total - lower

    def jump_cdf(self, field: str, log_x: Floats, until: float) -> Floats:
        return self._law.jump_cdf(field, log_x, until)

    def log_jump_quantile(self, field: str, p: Floats, until: float) -> Floats:
        at_zero, total = self.jump_cdf(field, np.array([-np.inf, _HUGE]), until)
        if not total > 10 * self.error:
            raise AccuracyError(
                f"jumps are too rare to have quantiles: their chance is {total:.2g}, and the "
                f"lattice errs by {self.error:.2g}"
            )
        # Bisection in asinh(log x) reaches any size, and needs no continuity: there may be atoms.
        wanted, low, high = total * p, np.full(p.size, -32.0), np.full(p.size, 32.0)
        under, over = np.full(p.size, at_zero), np.full(p.size, total)
        for _ in range(48):
            lanes = np.flatnonzero((wanted > at_zero) & (over - under > total * self.error / 10))
            if not lanes.size:
                break
            middle = (low + high)[lanes] / 2
            points, places = np.unique(middle, return_inverse=True)
            masses = self.jump_cdf(field, np.sinh(points), until)[places]
            short = masses < wanted[lanes]
            low[lanes[short]], under[lanes[short]] = middle[short], masses[short]
            high[lanes[~short]], over[lanes[~short]] = middle[~short], masses[~short]
        return np.where(wanted > at_zero, np.sinh(high), -np.inf)

    def position_cdf(self, x: Floats) -> Floats:
        return self._law.position_cdf(x)

    def density(self, field: str, x: Floats, creeps: bool) -> Floats:
        raise _lacking(f"the density of the {field}", f"take differences of {field}_cdf")

    def given_time(self) -> GivenTime:
        raise _lacking("a joint or conditional law", "estimate it from first_passage's events")


def _lacking(what: str, remedy: str) -> AccuracyError:
    return AccuracyError(
        f"{what} is out of reach on the lattice, which serves this process and boundary; {remedy}"
    )
