"""A hook that every long loop passes, so that a caller can pause or abandon a computation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_hook: ContextVar[Callable[[], None] | None] = ContextVar("checkpoint", default=None)


def checkpoint() -> None:
    """Call the current hook, if there is one. It may block, or raise."""
    hook = _hook.get()
    if hook is not None:
        hook()


@contextmanager
def at_checkpoints(hook: Callable[[], None]) -> Iterator[None]:
    """Call ``hook`` at each checkpoint of this thread, after any hook that is already set."""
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
