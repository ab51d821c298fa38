"""Which events of which random stream a record holds, so that none is counted twice."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from . import _limits
from ._numerics.arrays import Counts, Seed

#: The entropy of a run, or a digest of events whose run is not known.
Stream: TypeAlias = tuple[int, ...]
#: For each stream, rows of (start, stop), in order and apart.
Spans: TypeAlias = Mapping[Stream, Counts]


def entropy_of(rng: Seed) -> tuple[int, ...]:
    """What seeds every chunk of a run. A `Generator` moves on, and so gives another next time."""
    return tuple(_limits.as_generator(rng).integers(2**63, size=3).tolist())


class Origin(NamedTuple):
    """A stream, and the number in it of the first event, or of each if they were selected."""

    stream: Stream
    rows: Counts | int = 0

    def numbers(self, shape: tuple[int, ...]) -> Counts:
        """The number of each event."""
        if isinstance(self.rows, int):
            return np.arange(self.rows, self.rows + int(np.prod(shape))).reshape(shape)
        return self.rows.reshape(shape)

    def spans(self, size: int) -> Spans:
        """The stretches of the stream that ``size`` events cover."""
        if not size:
            return {}
        if isinstance(self.rows, int):
            return {self.stream: np.array([[self.rows, self.rows + size]])}
        rows = np.unique(self.rows)
        return {self.stream: _joined(np.column_stack([rows, rows + 1]))}


def merge_spans(first: Spans, second: Spans) -> Spans:
    """The spans of both, which must have no event in common."""
    merged = {**first, **second}
    for stream in first.keys() & second.keys():
        spans = np.concatenate([first[stream], second[stream]])
        spans = spans[np.argsort(spans[:, 0])]
        reached = np.maximum.accumulate(spans[:-1, 1])
        if shared := int(np.maximum(np.minimum(reached, spans[1:, 1]) - spans[1:, 0], 0).sum()):
            raise ValueError(
                f"summaries must be independent to be merged, but both hold {shared:,} of the "
                "events of one seed, which would count twice; give each run a seed of its own"
            )
        merged[stream] = _joined(spans)
    return merged


def _joined(spans: Counts) -> Counts:
    apart = spans[1:, 0] > spans[:-1, 1]
    return np.column_stack([spans[np.append(True, apart), 0], spans[np.append(apart, True), 1]])
