"""Splitting a request into chunks, each with its own random stream, and running them in order."""

from __future__ import annotations

import contextvars
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _limits
from ._arrays import Seed
from ._checkpoint import at_checkpoints, checkpoint
from ._machine import usable_cores

Task = TypeVar("Task")
Result = TypeVar("Result")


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
    entropy = tuple(_limits.as_generator(rng).integers(2**63, size=3).tolist())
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


def check_workers(workers: object) -> int:
    """The number of threads: -1 means one for each usable core."""
    if isinstance(workers, int) and workers == -1:
        return usable_cores()
    return _limits.check_count("workers", workers, 1, 1024)


def run_in_order(
    function: Callable[[Task], Result], tasks: Iterable[Task], workers: int, executor: Any = None
) -> Generator[Result, None, None]:
    """Map ``function`` over the tasks, with a bounded number under way."""
    if executor is not None:
        yield from _on_executor(function, tasks, executor)
    elif workers > 1:
        yield from _on_threads(function, tasks, workers)
    else:
        for task in tasks:
            checkpoint()
            yield function(task)


def _on_threads(
    function: Callable[[Task], Result], tasks: Iterable[Task], workers: int
) -> Iterator[Result]:
    abandoned = threading.Event()

    def stop_if_abandoned() -> None:
        if abandoned.is_set():
            raise CancelledError

    def run(task: Task) -> Result:
        with at_checkpoints(stop_if_abandoned):
            return function(task)

    with ThreadPoolExecutor(workers) as pool:
        try:
            yield from _windowed(
                lambda task: pool.submit(contextvars.copy_context().run, run, task),
                tasks,
                3 * workers,
            )
        finally:
            abandoned.set()


def _on_executor(
    function: Callable[[Task], Result], tasks: Iterable[Task], executor: Any
) -> Iterator[Result]:
    if not callable(getattr(executor, "submit", None)):
        raise TypeError(
            "executor must be a Dask Client or a concurrent.futures.Executor, "
            f"got {type(executor).__name__}"
        )
    if hasattr(executor, "nthreads"):
        # Dask would give two equal tasks one future, and cancelling one would cancel both.
        window = max(4 * sum(executor.nthreads().values()), 8)
        return _windowed(lambda task: executor.submit(function, task, pure=False), tasks, window)
    return _windowed(lambda task: executor.submit(function, task), tasks, 4 * usable_cores())


def _windowed(submit: Callable[[Task], Any], tasks: Iterable[Task], window: int) -> Iterator[Any]:
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(submit(task))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
