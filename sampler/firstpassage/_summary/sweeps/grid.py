"""The front door of sweeps: the points one by one, and the table of them all."""

from __future__ import annotations

import itertools
import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from ... import _limits
from ..._boundaries import Boundary
from ..._loop import check_problem
from ..._numerics.arrays import Seed
from ..._origin import entropy_of
from ..._problem import as_problem
from ..._process import Process
from ..._runs.request import load_method
from ..._runs.sampling import first_passage
from ...laws import PassageLaw
from .intervals import Interval
from .parameters import checked_axes, varied
from .quantities import Quantities

if TYPE_CHECKING:
    import pandas


class SweepWarning(UserWarning):
    """Some values of a sweep are out of reach. Its column ``problem`` says why."""


class SweepPoint(NamedTuple):
    """One point of a sweep."""

    #: The values of the swept parameters.
    parameters: dict[str, float]
    #: The process and the boundary there, or None if they are beyond the limits.
    scenario: tuple[Process, Boundary] | None
    #: The results, by the name of their column.
    values: dict[str, float]
    #: Why some values are NaN; empty if none is.
    problem: str

    def row(self) -> dict[str, Any]:
        """The point as a row of `sweep`'s table."""
        return {**self.parameters, **self.values, "problem": self.problem}


def sweep(process: Process, boundary: Boundary | float, **options: Any) -> pandas.DataFrame:
    """The law of the passage against one or two parameters, with a row for each point.

    Parameters
    ----------
    process : TemperedStable, Gamma or Subordinator
    boundary : Boundary or float
    alpha, drift, height, steepness, … : lists, one or two of them
        The values to go through; of two, the second runs faster. `sweepable` lists the names for
        a process. The boundary becomes
        height·b(steepness·t)/b(0). So ``height`` is its start, and ``steepness`` is how many
        times faster it moves, steps and all: 1 leaves it as it is, and 0 makes it flat.
    quantities : list of str, optional
        Some of "creep_probability", "mean_time", "time_quantiles", "median_gap" and
        "median_overshoot". By default, all.
    quantiles : list, default (0.1, 0.5, 0.9)
        The levels for τ, which name the columns ``time_q10``, ``time_q50`` and ``time_q90``.
    horizon : float, optional
        Times are then of min(τ, horizon), creeps and jumps count only up to it, and there is a
        column ``censored_probability``.
    size : int, optional
        Also draw so many events at each point, at least 100. Each column ``x`` then gains
        ``x_sampled``, and its 95% interval ``x_low`` and ``x_high``.
    rng, method : optional
        As for `first_passage`. The points are independent.
    tolerance : float, optional
        As for `PassageLaw`, but by default 1e-4 for the formulas and 1e-3 on the lattice. Where a
        lattice served, the column ``lattice_error`` holds its measured error.

    Returns
    -------
    DataFrame
        The medians are among the events that jump. For α near 0 or 1 they round to inf or 0, while
        ``log_median_gap`` and ``log_median_overshoot`` stay finite. A value out of reach is NaN,
        with its reason in the column ``problem``, and a `SweepWarning`.

    Examples
    --------
    >>> from firstpassage import Linear, TemperedStable
    >>> table = sweep(TemperedStable(0.5), Linear(1.0, -1.0), q=[0, 2])
    >>> table.creep_probability.round(3).tolist()
    [0.428, 0.741]
    """
    points = sweep_points(process, boundary, **options)
    import pandas

    done = list(points)
    if failed := [point for point in done if point.problem]:
        where = ", ".join(f"{name} = {value:g}" for name, value in failed[0].parameters.items())
        warnings.warn(
            f"values are missing at {len(failed):,} of {len(done):,} points; see the column "
            f"'problem'. At {where}: {failed[0].problem}",
            SweepWarning,
            stacklevel=2,
        )
    return pandas.DataFrame([point.row() for point in done])


def sweep_points(
    process: Process,
    boundary: Boundary | float,
    *,
    quantities: Iterable[str] | None = None,
    quantiles: ArrayLike = (0.1, 0.5, 0.9),
    horizon: float = math.inf,
    size: int | None = None,
    rng: Seed = None,
    method: str = "direct",
    tolerance: float | None = None,
    **parameters: ArrayLike,
) -> Iterator[SweepPoint]:
    """The points of `sweep`, each as soon as it is computed. It neither needs pandas nor warns."""
    process, boundary = as_problem(process, boundary)
    axes = checked_axes(process, boundary, parameters)
    load_method(method).check_process(process)
    if tolerance is not None:
        tolerance = PassageLaw(process, 1.0, tolerance=tolerance).tolerance
    if size is not None:
        size = _limits.check_count("size", size, 100)
        _limits.check_memory(size, 100, "draw fewer events at each point")
    elif rng is not None:
        raise TypeError("rng is for sampled values, which also need a size, such as size=10_000")
    plan = _Plan(Quantities.of(quantities, quantiles, horizon), tolerance, size, method)
    # No height or steepness brings a boundary that outruns every line within reach.
    if boundary.last_slope == math.inf:
        check_problem(process, boundary, plan.quantities.horizon)
    entropy = entropy_of(rng)
    return (
        plan.point(process, boundary, dict(zip(axes, values, strict=True)), [*entropy, number])
        for number, values in enumerate(itertools.product(*axes.values()))
    )


@dataclass(frozen=True)
class _Plan:
    quantities: Quantities
    tolerance: float | None
    size: int | None
    method: str

    def _law(self, process: Process, boundary: Boundary) -> PassageLaw:
        law = partial(PassageLaw, process, boundary, horizon=self.quantities.horizon)
        chosen = law(tolerance=self.tolerance or 1e-4)
        return law(tolerance=1e-3) if chosen.route == "lattice" and not self.tolerance else chosen

    def point(
        self,
        process: Process,
        boundary: Boundary,
        parameters: dict[str, float],
        seed: list[int],
    ) -> SweepPoint:
        asked, size = self.quantities, self.size
        suffixes = [f"_{end}" for end in Interval._fields] * bool(size)
        columns = [column for name in asked.names for column in asked.columns(name)]
        values = dict.fromkeys(columns, math.nan)
        values |= {column + suffix: math.nan for column in columns for suffix in suffixes}
        try:
            scenario = varied(process, boundary, parameters)
            law = self._law(*scenario)
        except ValueError as error:
            return SweepPoint(parameters, None, values, str(error))

        events = cache(
            lambda: first_passage(
                *scenario, size or 0, seed, self.method, asked.horizon, progress=False
            )
        )
        failures: dict[str, list[str]] = {}
        for name in asked.names:
            try:
                values.update(zip(asked.columns(name), asked.exact(name, law), strict=True))
            except ValueError as error:
                failures.setdefault(str(error), []).append(name)
        if law.route == "lattice" and sum(map(len, failures.values())) < len(asked.names):
            values["lattice_error"] = law.error
        for name in asked.names if size else ():
            try:
                found = asked.sampled(name, events())
            except ValueError as error:
                failures.setdefault(str(error), []).append(f"sampled {name}")
                continue
            for column, interval in zip(asked.columns(name), found, strict=True):
                values.update(zip((column + end for end in suffixes), interval, strict=True))
        problem = ". ".join(f"{', '.join(names)}: {why}" for why, names in failures.items())
        return SweepPoint(parameters, scenario, values, problem)
