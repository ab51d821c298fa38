"""A law on the bins of Explore's histograms, from a sample or exact."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage import expected_tallies, expected_time
from firstpassage.typing import Floats

from ..scales import Axis, Scale
from ..steps import Stems

#: Those in which creeping is an atom at 0.
FROM_ZERO = ("gap", "overshoot")


class Margin(NamedTuple):
    """The law of one quantity, in shares of all events."""

    name: str
    axis: Axis
    #: Below the axis, in each bin, and above the axis. The ``steps`` are left out.
    shares: Floats
    #: The part of those that creeps. Only time has any.
    creeps: Floats
    #: The times of the atoms of τ that are drawn apart, and their shares.
    steps: Floats
    on_steps: Floats
    crept: float
    censored: float
    horizon: float
    #: How many events it is from; 0 if it is exact.
    size: int
    #: The absolute error of an exact law from the lattice. Smaller shares mean nothing.
    error: float
    #: What an atom of τ is called. Without a base, one needs no step of the boundary.
    atom: str

    @classmethod
    def of(cls, summary: fp.Summary, name: str, law: ExactLaw | None = None) -> Margin:
        """From the summary's counts, or else from a law that `ExactLaw.covers` its bins."""
        axis, size = summary.histograms[name].axis, summary.size

        def tallies(of: str) -> Floats:
            return law.tallies[of, axis].copy() if law else summary.histograms[of].tallies / size

        shares = tallies(name)
        creeps, steps, masses = np.zeros_like(shares), shares[:0], shares[:0]
        if name == "time":
            stems, creeps = Stems.of(summary), tallies("creep_time")
            steps, masses = stems.times, stems.masses(law.atoms) if law else stems.counts / size
            for column in (shares, creeps):
                left = stems.taken_from(column[1:-1], masses)
                column[1:-1] = np.where(left > 1e-12 * column[1:-1], left, 0.0)
        crept, censored, error = summary.creep_frequency, summary.censored / size, 0.0
        if law:
            crept, censored, error, size = law.crept, law.censored, law.error, 0
        atom = "an atom" if summary.process.parts.base is None else "on a step"
        whole = crept, censored, summary.horizon, size, error, atom
        return cls(name, axis, shares, creeps, steps, masses, *whole)

    @property
    def identity(self) -> tuple[object, ...]:
        """Equal for two margins that are drawn alike."""
        return tuple(part.tobytes() if isinstance(part, np.ndarray) else part for part in self)

    @property
    def edges(self) -> Floats:
        """Those of the bins, on the axis. Bins of time end at the horizon."""
        edges = self.axis.edges
        return np.minimum(edges, self.horizon) if self.name == "time" else edges

    @property
    def densities(self) -> Floats:
        """The share in each bin over its width, which on a logarithmic axis is in decades."""
        widths = np.diff(Scale.of(self.axis).place(self.edges))
        return self.shares[1:-1] / np.where(widths > 0, widths, np.inf)

    def cumulative(self) -> tuple[Floats, Floats, Floats]:
        """Values on the axis, the share up to each, and the share beyond. A step comes twice.

        A censored event's time is beyond them all. It has no other quantity, so is in neither.
        """
        edges, steps = self.edges, self.steps
        below = self.shares[:-1].cumsum() + self.crept * (self.name in FROM_ZERO)
        above = self.shares[:0:-1].cumsum()[::-1] + self.censored * (self.name == "time")
        x, passed = np.append(edges, [steps, steps]), np.append(0.0, self.on_steps.cumsum())
        by = passed[np.searchsorted(steps, edges, "right")]
        by = np.append(by, [passed[:-1], passed[1:]])
        below, above = (np.interp(x, edges, side) for side in (below, above))
        order = np.lexsort((by, x))
        return x[order], (below + by)[order], (above + (passed[-1] - by))[order]


class ExactLaw(NamedTuple):
    """What the exact law expects of a scenario up to its horizon, and of the bins last asked."""

    law: fp.PassageLaw
    horizon: float
    atoms: tuple[Floats, Floats]
    crept: float
    censored: float
    time: float
    tallies: dict[tuple[str, Axis], Floats]

    @classmethod
    def of(cls, summary: fp.Summary, known: ExactLaw | None = None) -> ExactLaw | None:
        """`solve`, or None if it is out of reach."""
        try:
            return cls.solve(summary, known)
        except fp.AccuracyError:
            return None

    @classmethod
    def solve(cls, summary: fp.Summary, known: ExactLaw | None = None) -> ExactLaw:
        """What is ``known`` of the same law is not computed again."""
        exact = known or cls._unbinned(summary)
        tallies = {
            key: exact.tallies[key]
            if key in exact.tallies
            else expected_tallies(exact.law, *key, exact.horizon)
            for key in ((name, each.axis) for name, each in summary.histograms.items())
        }
        return exact._replace(tallies=tallies)

    @classmethod
    def _unbinned(cls, summary: fp.Summary) -> ExactLaw:
        end = summary.horizon
        law = fp.PassageLaw(summary.process, summary.boundary, tolerance=1e-3, horizon=end)
        numbers = float(law.creep_cdf(end)), float(law.time_sf(end)), expected_time(law, end)
        return cls(law, end, law.time_atoms(), *numbers, {})

    @property
    def error(self) -> float:
        """The absolute error of its shares. The formulas have a relative one instead."""
        return self.law.error if self.law.route == "lattice" else 0.0

    def covers(self, summary: fp.Summary, name: str) -> bool:
        """Whether it has the bins of one of the summary's histograms."""
        return (name, summary.histograms[name].axis) in self.tallies


class Law(NamedTuple):
    """A sample of a scenario, with its exact law once that is known."""

    summary: fp.Summary
    exact: ExactLaw | None = None

    def sampled(self, name: str) -> Margin:
        return Margin.of(self.summary, name)

    def expected(self, name: str) -> Margin | None:
        known = self.exact and self.exact.covers(self.summary, name)
        return Margin.of(self.summary, name, self.exact) if known else None

    def best(self, name: str) -> Margin:
        return self.expected(name) or self.sampled(name)
