"""A hook that every long loop passes, so that a caller can pause or abandon a computation."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain
from typing import TypeVar

Item = TypeVar("Item")

#: The characters that a reader may take between two checkpoints, and what any item counts as.
BATCH = 2**14
_OVERHEAD = 8

_hook: ContextVar[Callable[[], None] | None] = ContextVar("checkpoint", default=None)


def checkpoint() -> None:
    """Call the current hook, if there is one. It may block, or raise."""
    hook = _hook.get()
    if hook is not None:
        hook()


@contextmanager
def at_checkpoints(hook: Callable[[], None]) -> Iterator[None]:
    """Call ``hook`` at each checkpoint of this thread, after any hook that is already set.

    The threads of ``workers`` call it too. An ``executor`` does not get it: this thread calls it
    while it waits for each result.
    """
    outer = _hook.get()

    def both() -> None:
        if outer is not None:
            outer()
        hook()

    token = _hook.set(both)
    try:
        yield
    finally:
        _hook.reset(token)


def rounds(what: str, most: int = 100_000) -> Iterator[int]:
    """Number the rounds of a loop that ends by itself, and raise if it has not by ``most``."""
    for number in range(most):
        checkpoint()
        yield number
    raise RuntimeError(f"{what} did not finish in {most:,} rounds")


def batches(items: Iterable[Item], weight: Callable[[Item], int]) -> Iterator[list[Item]]:
    """Runs of items that take a few milliseconds, with a checkpoint before each.

    An item's ``weight`` is the work that it takes, in about as many characters read.
    """
    batch: list[Item] = []
    total = 0
    for item in items:
        batch.append(item)
        total += _OVERHEAD + weight(item)
        if total >= BATCH:
            checkpoint()
            yield batch
            batch, total = [], 0
    if batch:
        checkpoint()
        yield batch


def paced(items: Iterable[Item], weight: Callable[[Item], int] = lambda _: 0) -> Iterator[Item]:
    """The items one by one, with the checkpoints of `batches`."""
    return chain.from_iterable(batches(items, weight))
