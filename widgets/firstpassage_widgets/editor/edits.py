"""Changing a scenario's boundary: undoing, and the horizon that an endless rise may need."""

import math

import firstpassage as fp

from ..scenario import Scenario

_MOST_UNDONE = 50


class Edits:
    """The boundaries that a scenario has had. Call `note` after each change, whoever made it."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._known = scenario, scenario.boundary
        self.first = scenario.boundary
        self.earlier: list[fp.Boundary] = []
        #: While this is set, a change continues the last one, and is no step of its own.
        self.merging = False
        self._lent = math.nan

    def note(self) -> None:
        if not self.merging:
            self.earlier = [*self.earlier, self._known][-_MOST_UNDONE:]
        self._known = self._scenario.boundary

    def replace(self, boundary: fp.Boundary, spare_horizon: float) -> bool:
        """Set the boundary, and tell whether it needed the spare horizon.

        That is lent if the passage may never come, and taken back once it is not needed.
        """
        scenario = self._scenario
        horizon = math.inf if scenario.horizon == self._lent else scenario.horizon
        slope = boundary.last_slope
        needed = horizon == math.inf and slope > 0 and slope >= scenario.process.mean_rate
        if needed:
            horizon = spare_horizon if scenario.horizon == math.inf else scenario.horizon
        scenario.update(boundary=boundary, horizon=horizon)
        self._lent = horizon if needed else math.nan
        return needed

    def undo(self, spare_horizon: float) -> bool:
        """`replace` the boundary with the one before it."""
        self.merging = True
        try:
            needed = self.replace(self.earlier[-1], spare_horizon)
        finally:
            self.merging = False
        self.earlier.pop()
        return needed
