"""Changing a scenario's boundary: undoing, and the horizon that an endless rise may need."""

import math
from typing import Any, NamedTuple

import firstpassage as fp

from ..scenario import Scenario

_MOST_UNDONE = 50


class _Step(NamedTuple):
    """What an edit found, and the horizon that it left."""

    boundary: fp.Boundary
    horizon: float
    lent: bool
    left: float


class Edits:
    """The boundaries that a scenario has had, whoever set them, each with its horizon."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.first = scenario.boundary
        self.earlier: list[_Step] = []
        #: While this is set, a change continues the last one, and is no step of its own.
        self.merging = False
        self._lent = math.nan
        scenario.param.watch(self._note, ["boundary", "horizon"])

    def _note(self, *events: Any) -> None:
        old, left = {event.name: event.old for event in events}, self._scenario.horizon
        if "boundary" in old and not self.merging:
            horizon = old.get("horizon", left)
            step = _Step(old["boundary"], horizon, horizon == self._lent, left)
            self.earlier = [*self.earlier, step][-_MOST_UNDONE:]

    def replace(self, boundary: fp.Boundary, spare_horizon: float) -> bool:
        """Set the boundary, and tell whether it needed the spare horizon.

        That is lent if the passage may never come, and taken back once it is not needed.
        """
        horizon = self._scenario.horizon
        if horizon == self._lent:
            horizon, spare_horizon = math.inf, horizon
        return self._set(boundary, horizon, spare_horizon)

    def undo(self, spare_horizon: float) -> bool:
        """Go back to the boundary before, and to its horizon unless another was chosen since."""
        step, now = self.earlier[-1], self._scenario.horizon
        untouched = now == step.left
        spare_horizon = next(x for x in (step.horizon, now, spare_horizon) if x < math.inf)
        self.merging = True
        try:
            needed = self._set(step.boundary, step.horizon if untouched else now, spare_horizon)
        finally:
            self.merging = False
        if untouched and step.lent:
            self._lent = step.horizon
        self.earlier.pop()
        return needed

    def _set(self, boundary: fp.Boundary, horizon: float, spare_horizon: float) -> bool:
        slope = boundary.last_slope
        needed = horizon == math.inf and slope > 0 and slope >= self._scenario.process.mean_rate
        self._scenario.update(boundary=boundary, horizon=spare_horizon if needed else horizon)
        self._lent = spare_horizon if needed else math.nan
        return needed
