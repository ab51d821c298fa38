"""Serving the dashboard.

`page` sets up the page that it is given, and nothing else, as other apps may share the process.
Only `serve` owns its process.
"""

import logging
import threading
import warnings
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import panel as pn
from bokeh.settings import settings as bokeh_settings
from tornado.iostream import StreamClosedError
from tornado.websocket import WebSocketClosedError

from . import style
from .dashboard import Dashboard
from .runtime import hooks, memory
from .runtime.network import DEFAULT_PORT as DEFAULT_PORT
from .runtime.network import free_port, host_name, origin_patterns
from .runtime.scheduler import SCHEDULER
from .tabs import VIEWS
from .views.explore import Explore

_spares: list[Explore] = []
_building = threading.Lock()
_LOGGERS = (
    *("asyncio", "tornado.application", "panel.io.document"),
    *("bokeh.server.views.ws", "bokeh.server.protocol_handler"),
)


def page(explore: Explore | None = None) -> Any:
    """A new visitor's page, which owns its address and title. It may build on an unused view."""
    _import_views()
    document = pn.state.curdoc
    document.template = style.static("page.html")
    # The page does this itself, as Bokeh gives up after a minute, and forgets the settings.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    hooks.keep_stylesheets_local(document)
    return pn.panel(Dashboard(explore=explore, owns_page=True))


@cache
def _import_views() -> None:
    """Import every view now, as an import on the event loop would stall all visitors."""
    for tab in VIEWS.values():
        tab.load()


def _welcome() -> Any:
    pn.state.on_session_destroyed(memory.release_soon)
    spare = None
    # A link brings a scenario of its own, which is also the one that Reset goes back to.
    if not pn.state.session_args:
        with suppress(IndexError):
            spare = _spares.pop()
    timer = threading.Timer(3.0, _build_spare)
    timer.daemon = True
    timer.start()
    return page(spare)


def _build_spare() -> None:
    """Build the next visitor's figures while nobody waits, as that is half of a page's cost."""
    with _building:
        if not _spares and not len(SCHEDULER):
            spare = Explore(active=False)
            spare.layout  # noqa: B018  It is built on first use.
            _spares.append(spare)


def _prepare_process() -> None:
    _import_views()
    # Neither of these is a fault: a tab closed during an update, and a click on a new button.
    for name in _LOGGERS:
        logging.getLogger(name).addFilter(_is_news)
    warnings.filterwarnings("ignore", "reference already known")
    memory.tune()
    Explore(size=1000).layout.get_root()  # The first run fills the caches.
    _build_spare()


def _is_news(record: logging.LogRecord) -> bool:
    """False for a log line that only says that a visitor left."""
    error = record.exc_info[1] if record.exc_info else None
    left = isinstance(error, WebSocketClosedError | StreamClosedError) or hooks.says_tab_closed(
        error
    )
    return not left and "connection was closed" not in record.getMessage()


def serve(
    port: int | None = None,
    address: str = "127.0.0.1",
    origins: Sequence[str] = (),
    show: bool = True,
) -> None:
    """Serve the dashboard until interrupted.

    ``origins`` are the other names under which browsers may reach it: a host, host:port or URL.
    """
    address = address.strip("[]")
    port, host = free_port(address, port), host_name(address)
    local = [f"{name}:{port}" for name in ("localhost", "127.0.0.1", "[::1]", host)]
    allowed = [pattern for name in (*local, *origins) for pattern in origin_patterns(name, port)]
    _prepare_process()
    server = pn.serve(
        _welcome,
        port=port,
        address=address,
        title="firstpassage",
        location=False,
        start=False,
        show=False,
        verbose=False,
        check_unused_sessions_milliseconds=3000,
    )
    # The server's own argument for this refuses IPv6 addresses.
    bokeh_settings.allowed_ws_origin.set_value([*allowed, *bokeh_settings.allowed_ws_origin()])
    server.start()
    print(f"firstpassage is at http://{host}:{port}/ (Ctrl-C stops it)", flush=True)
    if show:
        threading.Thread(
            target=webbrowser.open, args=(f"http://{host}:{port}/",), daemon=True
        ).start()
    with suppress(KeyboardInterrupt):
        server.io_loop.start()
