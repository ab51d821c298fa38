"""Per-event work counts."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from .arrays import Counts, Flags, Indices, Lanes


class Tally:
    """Counts of work by name, for the lanes in hand.

    A step passes ``tally[lanes]`` to whatever it calls on those lanes, so each count reaches
    the event that caused it. A lane may be listed more than once. `NO_TALLY` is false and
    ignores everything.
    """

    def __init__(self, counts: dict[str, Counts], events: Indices | None) -> None:
        self.counts = counts
        self._events = events

    @classmethod
    def of(cls, size: int) -> Tally:
        """An empty tally for ``size`` events."""
        return cls(defaultdict(lambda: np.zeros(size, np.int64)), np.arange(size))

    def __bool__(self) -> bool:
        return self._events is not None

    def __getitem__(self, lanes: Lanes | Flags) -> Tally:
        return self if self._events is None else Tally(self.counts, self._events[lanes])

    def add(self, name: str, amount: int | Counts | Flags = 1) -> None:
        """Add to the count of each lane in hand."""
        if self._events is not None:
            np.add.at(self.counts[name], self._events, np.asarray(amount, np.int64))


NO_TALLY = Tally({}, None)
