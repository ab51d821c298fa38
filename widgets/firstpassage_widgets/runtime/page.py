"""Changing what a page shows, from whichever thread.

A served page may be changed only under its document's lock, which Bokeh hands to the event loop or
to a worker thread, depending on its version. A notebook has no such lock, but may run its cells
and its widgets in different threads.
"""

from __future__ import annotations

import asyncio
import contextvars
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from weakref import WeakKeyDictionary

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from . import hooks

Action = Callable[[], object]
_LOG = logging.getLogger(__name__)
_NOTEBOOK = threading.RLock()
_LOOPS: WeakKeyDictionary[Document, Future[asyncio.AbstractEventLoop]] = WeakKeyDictionary()
# The loop keeps only weak references to its tasks.
_TASKS: set[asyncio.Task[None]] = set()


class Page:
    """Where results go: a notebook, or nowhere but the figures, as in a script."""

    def __init__(self) -> None:
        self._loop: Future[asyncio.AbstractEventLoop] | None = None
        with suppress(RuntimeError):
            loop, self._loop = asyncio.get_running_loop(), Future()
            self._loop.set_result(loop)

    @staticmethod
    def of(document: Document | None = None) -> Page:
        """The page of a document, or else the one that this code runs for."""
        for each in (document, pn.state.curdoc):
            if getattr(each, "session_context", None) is not None:
                return _ServedPage(each)
        return Page()

    @property
    def has_loop(self) -> bool:
        """Whether anything carries out what is left for `later`."""
        return self._loop is not None

    @property
    def closed(self) -> bool:
        """Whether its browser has gone."""
        return False

    def on_load(self, action: Action) -> None:
        """Call ``action``, in any thread, once the browser has drawn the page."""
        action()

    def is_ours(self) -> bool:
        """Whether this thread may change the page now."""
        return True

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Surround changes made by a thread that may make them."""
        with _NOTEBOOK:
            yield

    def change(self, action: Action) -> None:
        """Carry out an action now if this thread may, and otherwise as soon as possible."""
        if self.is_ours():
            with self.changing():
                action()
        else:
            self.later(action)

    def later(self, action: Action, seconds: float = 0.0) -> None:
        """Carry out an action after so many seconds. Any thread may ask."""

        def schedule(known: Future[asyncio.AbstractEventLoop]) -> None:
            loop = known.result()
            # A fresh context, or Panel would take the asking thread's lock to be the action's.
            with suppress(RuntimeError):  # The loop has ended, so nobody is waiting.
                loop.call_soon_threadsafe(
                    loop.call_later, seconds, self._begin, action, context=contextvars.Context()
                )

        if self._loop is not None:
            self._loop.add_done_callback(schedule)

    def _begin(self, action: Action) -> None:
        try:
            with self.changing():
                action()
        except Exception:
            _LOG.exception("a page could not be updated")


class _ServedPage(Page):
    """One visitor's page on a server."""

    def __init__(self, document: Document) -> None:
        self._document = document
        with set_curdoc(document):
            self._was_connected = pn.state.loaded
        if document not in _LOOPS:
            loop = _LOOPS[document] = Future()

            # Whatever thread builds the page, Bokeh runs a coroutine on its event loop.
            async def find_loop() -> None:
                loop.set_result(asyncio.get_running_loop())

            document.add_next_tick_callback(find_loop)
        self._loop = _LOOPS[document]

    @property
    def closed(self) -> bool:
        if self._document.session_context is None:
            return True
        if self._loop is None or not self._loop.done():
            return False  # The page is still being built.
        connected = hooks.is_connected(self._document)
        self._was_connected |= connected
        return self._was_connected and not connected

    def on_load(self, action: Action) -> None:
        with set_curdoc(self._document):
            if pn.state.loaded:
                action()
            else:
                pn.state.onload(action)

    def is_ours(self) -> bool:
        if pn.state.curdoc is not self._document:
            return False
        # Panel runs a callback at once just where that is safe.
        ran = threading.local()
        pn.state.execute(lambda: setattr(ran, "here", True))
        return hasattr(ran, "here") or not pn.state.loaded

    @contextmanager
    def changing(self) -> Iterator[None]:
        # `unlocked` gathers all the changes into one message, and so into one repaint.
        with set_curdoc(self._document), pn.io.unlocked():
            yield

    def _begin(self, action: Action) -> None:
        # A next-tick callback would do, but one that another thread adds can be lost.
        if (context := self._document.session_context) is not None:
            begin = super()._begin
            task = asyncio.create_task(context.with_locked_document(lambda _: begin(action)))
            _TASKS.add(task)
            task.add_done_callback(_TASKS.discard)
