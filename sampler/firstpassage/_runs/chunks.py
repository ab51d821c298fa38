"""Splitting a request into chunks, each with its own random stream."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Seed
from .._origin import entropy_of

# From this many events on, chunks are four times longer. Threads then wait less for the
# interpreter, at a cost in memory that a dashboard's runs, which are shorter, do not pay.
_LONG_RUN = 2**20


class Chunk(NamedTuple):
    """The events from ``start`` up to ``stop``, and the seed of their stream."""

    start: int
    stop: int
    entropy: tuple[int, ...]

    @property
    def size(self) -> int:
        return self.stop - self.start

    def generator(self) -> np.random.Generator:
        seed = np.random.SeedSequence(self.entropy, spawn_key=divmod(self.start, 2**32))
        return np.random.Generator(np.random.SFC64(seed))


def split(size: int, rng: Seed, first: int, largest: int) -> Iterator[Chunk]:
    """Chunks that grow from ``first`` to ``largest``, whatever ``size`` and the workers are.

    So a run that stops after any chunk has drawn just what a request of that size draws.
    """
    entropy = entropy_of(rng)
    _keep_freed_memory()

    def chunks() -> Iterator[Chunk]:
        start = 0
        while start < size:
            length = min(max(3 * start, first), largest) if start < _LONG_RUN else 4 * largest
            stop = min(start + length, size)
            yield Chunk(start, stop, entropy)
            start = stop

    return chunks()


@cache
def _keep_freed_memory() -> None:
    """Free one large block, which teaches glibc to reuse temporaries and not to unmap them."""
    np.empty(31 * 2**20, np.uint8)
