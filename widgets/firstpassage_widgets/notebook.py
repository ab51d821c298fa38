"""Showing a widget in a notebook or in someone's app, with no set-up and no network."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import panel as pn
from panel.io.notebook import load_notebook

from . import style
from .controls.connection import Connection
from .controls.magnifier import Magnifier
from .runtime import hooks


class _Request(NamedTuple):
    """One run of a cell, as the kernel was asked for it."""

    page: object
    cell: object
    run: object

    @classmethod
    def current(cls) -> "_Request":
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        message = getattr(shell, "parent_header", None) or {}
        header, cell = message.get("header", {}), message.get("metadata", {}).get("cellId")
        return cls(header.get("session"), cell or header.get("msg_id"), header.get("msg_id"))

    def lacks_output_of(self, earlier: "_Request") -> bool:
        """A page that was reloaded may, and a cell that is run again has just dropped it."""
        return self != earlier and (self.page != earlier.page or self.cell == earlier.cell)


#: The run whose output has the scripts, if it was we who put them there.
_loaded_by: _Request | None = None


@contextmanager
def _inline() -> Iterator[None]:
    before, pn.config.inline = pn.config.inline, True
    try:
        yield
    finally:
        pn.config.inline = before


def load_extension(holoviews: Any = None) -> None:
    """Put the scripts in the notebook itself, as by default they come from a CDN.

    Whatever the notebook has loaded already stays as it is, and so do Panel's settings.
    """
    global _loaded_by
    request = _Request.current()
    if not hooks.is_loaded(pn.extension):
        _loaded_by = request
        with _inline():
            pn.extension()
    elif _loaded_by is not None and request.lacks_output_of(_loaded_by):
        _loaded_by = request
        with _inline():
            load_notebook(inline=True)
    if holoviews is not None and not hooks.is_loaded(holoviews.extension):
        with _inline():
            holoviews.extension("bokeh", inline=_loaded_by is not None, logo=False)


class Embeddable(pn.viewable.Viewer):
    """Something with a ``layout``, which displays as the last line of a cell, or inside an app."""

    layout: Any
    _frame: Any = None

    def wait(self, seconds: float = float("inf")) -> None:
        """Block until the plots are complete, or for at most so many seconds."""
        raise NotImplementedError

    def connection(self) -> Connection:
        """What watches the line to the browser."""
        return Connection()

    def __panel__(self) -> Any:
        connection = self.connection()
        # The layout follows the width of this box.
        frame = self._frame = style.box(connection, Magnifier(), self.layout, kind="frame")

        def redraw() -> None:
            # A placeholder would keep shared stylesheets alive, which the old copy never got.
            frame.append(frame.pop(-1))

        connection.on_old_copy = redraw
        return frame

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        load_extension()
        # A saved notebook keeps what the output holds now.
        self.wait(2.0)
        if self._frame is not None:
            # A figure lives in one output, so the earlier one would show old plots as current.
            self._frame.objects = [style.text("This view has moved to a later output.", "hint")]
        frame = self.__panel__()
        if _loaded_by is None:
            return frame._repr_mimebundle_(include, exclude)
        with _inline():
            return frame._repr_mimebundle_(include, exclude)
