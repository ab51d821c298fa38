"""Serving the dashboard."""

import asyncio
import contextvars
import errno
import logging
import os
import socket
import threading
import warnings
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import panel as pn
from panel.io.resources import LOCAL_DIST
from tornado.iostream import StreamClosedError
from tornado.websocket import WebSocketClosedError

import firstpassage_widgets
from firstpassage._limits import check_count

from . import memory
from .dashboard import VIEWS, Dashboard
from .scheduler import SCHEDULER
from .views.explore import Explore

DEFAULT_PORT = 5006
_spares: list[Explore] = []


def page() -> Any:
    """A new visitor's page."""
    _prepare()
    # With several processes, the one that gets the WebSocket may not have served the page, and
    # Panel would then send the browser to a CDN for its stylesheets.
    local = f"{pn.state.rel_path}/{LOCAL_DIST}" if pn.state.rel_path else LOCAL_DIST
    pn.state.curdoc.template_variables.setdefault("dist_url", local)
    pn.state.on_session_destroyed(memory.release_soon)
    # A link brings a scenario of its own, which is also the one that Reset goes back to.
    spare = _spares.pop() if _spares and not pn.state.session_args else None
    asyncio.get_running_loop().call_later(3.0, _build_spare, context=contextvars.Context())
    return Dashboard(explore=spare).layout


def _build_spare() -> None:
    """Build the next visitor's figures while nobody waits, as that is half of a page's cost."""
    if not _spares and not len(SCHEDULER):
        _spares.append(Explore(active=False))
        _spares[0].layout  # noqa: B018  It is built on first use.


@cache
def _prepare() -> None:
    """Import every view now, as an import on the event loop would stall all visitors."""
    for _, name in VIEWS.values():
        getattr(firstpassage_widgets, name)
    # Neither of these is a fault: a tab closed during an update, and a click on a new button.
    for name in ("asyncio", "bokeh.server.views.ws"):
        logging.getLogger(name).addFilter(_is_news)
    warnings.filterwarnings("ignore", "reference already known")
    memory.tune()


def _is_news(record: logging.LogRecord) -> bool:
    """False for a log line that only says that a visitor left."""
    error = record.exc_info[1] if record.exc_info else None
    left = isinstance(error, WebSocketClosedError | StreamClosedError)
    return not left and "connection was closed" not in record.getMessage()


def serve(
    port: int | None = None,
    address: str = "127.0.0.1",
    origins: Sequence[str] = (),
    show: bool = True,
) -> None:
    """Serve the dashboard until interrupted.

    ``origins`` are the other names, as host:port, under which browsers may reach it.
    """
    port = _free_port(address, port)
    _prepare()
    Explore(size=1000).layout.get_root()  # The first run fills the caches.
    _build_spare()
    host = "localhost" if address in ("127.0.0.1", "0.0.0.0") else address
    server = pn.serve(
        page,
        port=port,
        address=address,
        websocket_origin=[f"{name}:{port}" for name in {"localhost", "127.0.0.1", host}]
        + [*origins],
        title="firstpassage",
        location=False,
        start=False,
        show=False,
        verbose=False,
        check_unused_sessions_milliseconds=3000,
    )
    server.start()
    print(f"firstpassage is at http://{host}:{port}/ (Ctrl-C stops it)", flush=True)
    if show:
        threading.Thread(
            target=webbrowser.open, args=(f"http://{host}:{port}/",), daemon=True
        ).start()
    with suppress(KeyboardInterrupt):
        server.io_loop.start()


def _free_port(address: str, wanted: int | None) -> int:
    port = DEFAULT_PORT if wanted is None else check_count("port", wanted, 0, 65_535)
    try:
        with socket.create_server((address, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        if wanted is None and error.errno == errno.EADDRINUSE:
            return _free_port(address, 0)
        raise ValueError(
            f"cannot listen on {address}:{port}: {os.strerror(error.errno or 0)}"
        ) from None
