"""Running a view's work off the event loop, and drawing only results that are still wanted."""

from __future__ import annotations

import asyncio
import logging
import queue
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import panel as pn
from panel.io.state import set_curdoc

import firstpassage as fp

from .scheduler import SCHEDULER, Ticket

#: No job may compute for longer than this many seconds.
MOST_SECONDS = 90.0
_LOG = logging.getLogger(__name__)


class Rest(NamedTuple):
    """A step that idles, so that work which a moving slider would discard is not begun.

    The rest counts as time used, so what follows also yields to every visitor's first batch.
    """

    seconds: float


#: Work is a generator that computes in a thread, and yields things to do on the event loop.
Step = Callable[[], object] | Rest


class Job:
    """One run of some work. After `cancel`, none of its steps is carried out."""

    def __init__(
        self,
        work: Iterable[Step],
        on_error: Callable[[str], object],
        after: Callable[[], object] = lambda: None,
    ) -> None:
        self._work, self._on_error, self._after = work, on_error, after
        self._steps: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._cancelled, self._hurried, self._ticket = threading.Event(), False, Ticket()
        self._document = pn.state.curdoc if is_served() else None
        self._was_connected, self._silent = False, True
        # A rest lasts until the page has loaded, which the work after it would slow down.
        self._loaded = threading.Event()
        if self._document is None or pn.state.loaded:
            self._loaded.set()
        else:
            pn.state.onload(self._loaded.set)
        self._loop: asyncio.AbstractEventLoop | None = None
        with suppress(RuntimeError):
            self._loop = asyncio.get_running_loop()
        threading.Thread(target=self._run, name="firstpassage job", daemon=True).start()

    @property
    def finished(self) -> bool:
        """Whether it was cancelled, which is also the last step of a job that runs to its end."""
        return self._cancelled.is_set()

    @property
    def has_loop(self) -> bool:
        """Whether an event loop carries out the steps. Otherwise only `wait` does."""
        return self._loop is not None

    def if_silent(self, seconds: float, step: Callable[[], object]) -> None:
        """Carry out a step if the work has yielded none after so many seconds."""
        if self._loop is not None:
            self._loop.call_later(seconds, self._send_if_silent, step)

    def _send_if_silent(self, step: Callable[[], object]) -> None:
        if self._silent:
            self._send(lambda: self._silent and step())

    def cancel(self) -> None:
        self._cancelled.set()
        self._loaded.set()
        SCHEDULER.wake(self._ticket)

    def wait(self, deadline: float = float("inf")) -> None:
        """Carry out the steps here and now, until the end or a time of `time.monotonic`."""
        self._hurried = True
        while not self.finished and time.monotonic() < deadline:
            with suppress(queue.Empty):
                self._steps.get(timeout=0.05)()
        self._after()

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
        if self._tab_closed():
            raise TimeoutError("Stopped, as the connection was lost.")

    def _tab_closed(self) -> bool:
        """Whether the browser has gone, which is known long before its session is destroyed."""
        context = getattr(self._document, "session_context", None)
        if getattr(context, "session", None) is None:
            return False
        connected = context.session.connection_count > 0  # type: ignore[union-attr]
        self._was_connected |= connected
        return self._was_connected and not connected

    def _send(self, step: Callable[[], object]) -> None:
        if self._cancelled.is_set():
            return
        self._steps.put(step)
        if self._loop is not None:
            with suppress(RuntimeError):  # The loop has ended, so nobody is waiting.
                self._loop.call_soon_threadsafe(self._schedule)

    def _schedule(self) -> None:
        # Asked for from the job's own thread, a callback is lost if Panel is holding events.
        if self._document is None:
            self._drain()
        elif getattr(self._document, "session_context", None) is not None:
            self._document.add_next_tick_callback(self._drain)

    def _drain(self) -> None:
        if self._cancelled.is_set() or self._steps.empty():
            return
        # `unlocked` gathers all the changes into one message, and so into one repaint.
        with set_curdoc(self._document), pn.io.unlocked():
            while not (self._cancelled.is_set() or self._steps.empty()):
                self._steps.get()()
            self._after()


def is_served() -> bool:
    """Whether this code runs for a visitor of a server."""
    return getattr(pn.state.curdoc, "session_context", None) is not None
