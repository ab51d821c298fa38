"""Showing how far a long call has come."""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .._numerics.checkpoint import at_checkpoints

#: True for a bar, False for none, None for a bar on a terminal once a call proves long, or a
#: function of (done, total).
Progress = bool | Callable[[int, int], object] | None


@contextmanager
def reporting(progress: Progress, total: int) -> Iterator[Callable[[int], object]]:
    """A function to call with the number of events done so far."""
    if callable(progress):
        yield lambda done: progress(done, total)
    elif progress is False:
        yield lambda done: None
    elif progress is True or progress is None:
        # One chunk of the paper's method can be long, so the bar also ticks within a chunk.
        with _Bar(total, always=bool(progress)) as bar, at_checkpoints(bar.tick):
            yield bar.show
    else:
        raise TypeError(f"progress must be True, False, None or a function, got {progress!r}")


class _Bar:
    """A tqdm bar that costs a short call nothing, not even the import."""

    def __init__(self, total: int, always: bool) -> None:
        self.total, self.always = total, always
        self.bar: Any = None
        self.done, self.thread = 0, threading.current_thread()
        self.due = 0.0 if always else time.monotonic() + 2 if _is_watched() else math.inf

    def tick(self) -> None:
        if time.monotonic() >= self.due and threading.current_thread() is self.thread:
            self.show(self.done)
            if self.bar is not None:
                self.bar.refresh()
                self.due = time.monotonic() + 0.5

    def show(self, done: int) -> None:
        self.done = done
        if self.bar is None and time.monotonic() >= self.due:
            try:
                from tqdm import tqdm
            except ImportError:
                if self.always:
                    raise
                self.due = math.inf  # A bar that nobody asked for must not end the run.
                return
            self.bar = tqdm(total=self.total, initial=done, unit=" events", unit_scale=True)
        if self.bar is not None:
            self.bar.update(done - self.bar.n)

    def __enter__(self) -> _Bar:
        return self

    def __exit__(self, *_: object) -> None:
        if self.bar is not None:
            self.bar.close()


def _is_watched() -> bool:
    """Whether a person is waiting for this very call, at a terminal or in a notebook."""
    if threading.current_thread() is not threading.main_thread() or sys.stderr is None:
        return False
    return "ipykernel" in sys.modules or sys.stderr.isatty()
