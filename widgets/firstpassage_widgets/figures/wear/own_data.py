"""The user's own readings, and which settings go with them."""

import math
from collections.abc import Mapping
from typing import Any

from .source import Source
from .study import Study


class OwnData:
    """A threshold and a resolution belong to one table, and must not pass silently to another."""

    def __init__(self, source: Source | None) -> None:
        self.source, self._study = source, None if source is None else Study(source)
        #: The threshold that was, or would be, guessed for the readings.
        self.guess = math.nan
        self._thresholds = {"example": 10.0, "own": math.nan}
        self._inherited = math.nan

    def first_settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The settings for readings that a view was made with."""
        if self.source is not None and "threshold" not in given:
            self.guess = self.source.first_guess()
        return {"threshold": self.guess, **given}

    def study(self, resolution: float) -> Study | None:
        """The fits at a resolution, or at none for 0."""
        if self._study is not None and self._study.resolution != (resolution or None):
            self._study = Study(self._study.source, resolution or None)
        return self._study

    def remember(self, source: str, threshold: float) -> None:
        """Keep the threshold that is in use with the example, or with the user's own."""
        if source == "example" or threshold != self._inherited:
            self._thresholds[source] = threshold

    def threshold_for(self, source: str) -> float:
        """The last one. If there is none, the example's stands in until there are readings."""
        if math.isnan(threshold := self._thresholds[source]):
            threshold = self._inherited = self._thresholds["example"]
        return threshold

    def take(self, source: Source, resolution: float) -> dict[str, float]:
        """Take new readings, and give their settings. Those of a link wait for the first table."""
        old, threshold = self.source, self._thresholds["own"]
        same = old is None or (old.table == source.table and source.table is not None)
        alike = same or (old is not None and old.data.value_name == source.data.value_name)
        suits = (
            0.1 < source.sign * (threshold - source.start) / source.reach < (100 if same else 10)
        )
        was_guessed, self.guess = threshold == self.guess, source.first_guess()
        self.source, self._study, self._inherited = source, Study(source), math.nan
        kept = alike and suits and not was_guessed
        return {"threshold": threshold if kept else self.guess, "resolution": resolution * same}
