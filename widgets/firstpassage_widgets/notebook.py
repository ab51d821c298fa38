"""Showing a widget in a notebook or in someone's app, with no set-up and no network."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import panel as pn

from . import style
from .controls.connection import Connection
from .controls.magnifier import Magnifier
from .runtime import hooks

_loaded_inline = False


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
    global _loaded_inline
    if not hooks.is_loaded(pn.extension):
        _loaded_inline = True
        with _inline():
            pn.extension()
    if holoviews is not None and not hooks.is_loaded(holoviews.extension):
        with _inline():
            holoviews.extension("bokeh", inline=_loaded_inline, logo=False)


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
        # The layout follows the width of this box.
        self._frame = style.box(self.connection(), Magnifier(), self.layout, kind="frame")
        return self._frame

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        load_extension()
        # A saved notebook keeps what the output holds now.
        self.wait(2.0)
        if self._frame is not None:
            # A figure lives in one output, so the earlier one would show old plots as current.
            self._frame.objects = [style.text("This view has moved to a later output.", "hint")]
        frame = self.__panel__()
        if not _loaded_inline:
            return frame._repr_mimebundle_(include, exclude)
        with _inline():
            return frame._repr_mimebundle_(include, exclude)
