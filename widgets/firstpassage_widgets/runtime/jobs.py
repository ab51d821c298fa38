"""Running a view's work in a thread, and drawing only results that are still wanted."""

from __future__ import annotations

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from functools import partial
from typing import NamedTuple

import firstpassage as fp

from .page import Action, Page
from .scheduler import SCHEDULER, Ticket

#: No job may compute for longer than this many seconds.
MOST_SECONDS = 90.0
_LOG = logging.getLogger(__name__)


class Rest(NamedTuple):
    """A step that idles, so that work which a moving slider would discard is not begun.

    The rest counts as time used, so what follows also yields to every visitor's first batch.
    """

    seconds: float


#: Work is a generator that computes in a thread, and yields things to do to the page.
Step = Action | Rest


class Job:
    """One run of some work. After `cancel`, none of its steps is carried out."""

    def __init__(
        self,
        work: Iterable[Step],
        on_error: Callable[[str], object],
        after: Action = lambda: None,
        page: Page | None = None,
    ) -> None:
        self._work, self._on_error, self._after = work, on_error, after
        self._page = page or Page.of()
        self._steps: deque[Action] = deque()
        self._cancelled, self._hurried, self._ticket = threading.Event(), False, Ticket()
        self._news, self._silent = threading.Event(), True
        # A rest lasts until the page has loaded, which the work after it would slow down.
        self._loaded = threading.Event()
        self._page.on_load(self._loaded.set)
        threading.Thread(target=self._run, name="firstpassage job", daemon=True).start()

    @property
    def finished(self) -> bool:
        """Whether it was cancelled, which is also the last step of a job that runs to its end."""
        return self._cancelled.is_set()

    @property
    def has_loop(self) -> bool:
        """Whether an event loop carries out the steps. Otherwise only `wait` does."""
        return self._page.has_loop

    def if_silent(self, seconds: float, step: Action) -> None:
        """Carry out a step if the work has yielded none after so many seconds."""

        def check() -> None:
            if self._silent:
                self._steps.appendleft(step)
                self._drain()

        self._page.later(check, seconds)

    def cancel(self) -> None:
        self._cancelled.set()
        self._loaded.set()
        self._news.set()
        SCHEDULER.wake(self._ticket)

    def wait(self, deadline: float = float("inf")) -> None:
        """Block until the end, or a time of `time.monotonic`, carrying out the steps meanwhile."""
        self._hurried, ours = True, self._page.is_ours()
        self._loaded.set()
        while not self.finished and time.monotonic() < deadline:
            self._news.wait(0.05)
            self._news.clear()
            if ours:
                with self._page.changing():
                    self._drain()

    def _run(self) -> None:
        try:
            SCHEDULER.enter(self._ticket, self._cancelled)
            with fp.at_checkpoints(self._checkpoint):
                self._checkpoint()
                for step in self._work:
                    if not isinstance(step, Rest):
                        self._silent = False
                        self._send(step)
                    elif not self._hurried:
                        SCHEDULER.leave(self._ticket)
                        self._loaded.wait(5.0)
                        self._cancelled.wait(step.seconds)
                        self._ticket.charge(step.seconds)
                        SCHEDULER.enter(self._ticket, self._cancelled)
                    self._checkpoint()
        except CancelledError:
            pass
        except (ValueError, TypeError, TimeoutError) as error:
            self._send(partial(self._on_error, str(error)))
        except Exception as error:
            _LOG.exception("a job failed")
            self._send(partial(self._on_error, f"This computation failed: {error!r}"))
        finally:
            self._silent = False
            SCHEDULER.leave(self._ticket)
            self._work = ()
            self._send(self.cancel)

    def _checkpoint(self) -> None:
        SCHEDULER.give_way(self._ticket, self._cancelled)
        if self._cancelled.is_set():
            raise CancelledError
        if self._ticket.used > MOST_SECONDS:
            raise TimeoutError(f"Stopped after {MOST_SECONDS:g} s of computing.")
        if self._page.closed:
            raise TimeoutError("Stopped, as the connection was lost.")

    def _send(self, step: Action) -> None:
        if not self.finished:
            self._steps.append(step)
            self._news.set()
            self._page.later(self._drain)

    def _drain(self) -> None:
        if self.finished or not self._steps:
            return
        while self._steps and not self.finished:
            self._steps.popleft()()
        self._after()


class Errands:
    """Jobs of one kind, each of which replaces the one before."""

    def __init__(self) -> None:
        self._job: Job | None = None

    def start(
        self, work: Iterable[Step], on_error: Callable[[str], object], brief: bool = False
    ) -> None:
        """Run some work as a job or, if it is too brief to be worth a thread, here and now."""
        if self._job is not None:
            self._job.cancel()
        self._job = None if brief else Job(work, on_error)
        if self._job is None:
            try:
                steps = [step for step in work if not isinstance(step, Rest)]
            except ValueError as error:
                steps = [partial(on_error, str(error))]
            for step in steps:
                step()
        elif not self._job.has_loop:
            self._job.wait()
