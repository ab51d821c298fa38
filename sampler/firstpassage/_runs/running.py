"""Running tasks in order: here, on threads, or on an executor."""

import contextvars
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeVar

from .. import _limits
from .._machine import usable_cores
from .._numerics.checkpoint import at_checkpoints, checkpoint
from .cluster import ClusterRun

Task = TypeVar("Task")
Result = TypeVar("Result")

# Seconds between two checkpoints while an executor is at work.
_PAUSE = 0.02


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
                lambda: 3 * workers,
                Future.result,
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
        run = ClusterRun(executor, function)
        submit, window = run.submit, run.window
    else:
        most = 4 * usable_cores()
        submit, window = partial(executor.submit, function), lambda: most

    # Dask starts a transfer again if `result` times out, so a thread waits for it without limit.
    waiter = ThreadPoolExecutor(1)

    def result(future: Any) -> Any:
        outcome = waiter.submit(future.result)
        checkpoint()
        while not wait([outcome], _PAUSE).done:
            checkpoint()
            window()  # A cluster may lose its last worker meanwhile.
        return outcome.result()

    try:
        yield from _windowed(submit, tasks, window, result)
    finally:
        waiter.shutdown(wait=False)


def _windowed(
    submit: Callable[[Task], Any],
    tasks: Iterable[Task],
    window: Callable[[], int],
    result: Callable[[Any], Result],
) -> Iterator[Result]:
    pending: deque[Any] = deque()

    def oldest() -> Result:
        # It stays among the pending while it is awaited, so that it too can be cancelled.
        value = result(pending[0])
        pending.popleft()
        return value

    try:
        for task in tasks:
            pending.append(submit(task))
            while len(pending) >= window():
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for future in pending:
            future.cancel()
