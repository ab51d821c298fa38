"""The user's own readings, and which settings go with them."""

import math
from collections.abc import Mapping
from typing import Any

from .source import Source
from .study import Study

_GUESSED = "The threshold is only a guess; check it."
_KEPT = "The threshold is kept from before this table; check it."
_LOADED = "The threshold and the resolution came from a link or a file; check them for this table."


class OwnData:
    """A threshold and a resolution belong to one table, and must not pass silently to another."""

    def __init__(self, source: Source | None) -> None:
        self.source, self._study = source, None if source is None else Study(source)
        self._thresholds = {"example": 10.0, "own": math.nan}
        #: A threshold that the user did not set for these readings, and what to say of it.
        self._doubt = math.nan, ""

    def doubt(self, threshold: float) -> str:
        """Why a threshold should be checked, if it should."""
        return self._doubt[1] if threshold == self._doubt[0] else ""

    def on_threshold(self, threshold: float, *, by_user: bool) -> None:
        """A threshold was set, which settles any doubt; or it was loaded, which raises one."""
        self._doubt = (math.nan, "") if by_user else (threshold, _LOADED)

    def first_settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The settings for readings that a view was made with."""
        if self.source is not None and "threshold" not in given:
            self._doubt = self.source.first_guess(), _GUESSED
        return {"threshold": self._doubt[0], **given}

    def study(self, resolution: float) -> Study | None:
        """The fits at a resolution, or at none for 0."""
        if self._study is not None and self._study.resolution != (resolution or None):
            self._study = Study(self._study.source, resolution or None)
        return self._study

    def remember(self, source: str, threshold: float) -> None:
        """Keep the threshold that is in use with the example, or with the user's own."""
        if (
            source == "example"
            or self.source is not None
            or threshold != self._thresholds["example"]
        ):
            self._thresholds[source] = threshold

    def threshold_for(self, source: str) -> float:
        """The last one. If there is none, the example's stands in until there are readings."""
        return self._thresholds["example" if math.isnan(self._thresholds[source]) else source]

    def take(self, source: Source, resolution: float) -> dict[str, float]:
        """Take new readings, and give their settings. Those of a link wait for the first table."""
        old, threshold = self.source, self._thresholds["own"]
        alike = old is None or old.data.value_name == source.data.value_name
        same = old is not None and alike and old.table == source.table is not None
        reaches = source.sign * (threshold - source.start) / source.reach
        if not (alike and 0.1 < reaches < 100) or self.doubt(threshold) == _GUESSED:
            self._doubt = (threshold := source.first_guess()), _GUESSED
        elif not same:
            self._doubt = threshold, _KEPT
        self.source, self._study = source, Study(source)
        return {"threshold": threshold, "resolution": resolution * (same or old is None)}
