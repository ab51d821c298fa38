"""The notice that greys the results out when Python is out of reach."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import panel as pn
from bokeh.document import Document

from ..runtime import hooks
from ..runtime.output import Output
from ..style import static
from .native import Native


class Connection(hooks.SeesDocuments, Native):
    """Answers the browser's pings, and looks after the box that it is in.

    With ``on_return`` it owns the page, and reloads it when a lost server is back. What was last
    shown as ``kept`` is then passed to ``on_return``.
    """

    _template = """
    <div id="notice" class="notice" role="alert" hidden="true"><span id="words"></span>
      <button id="reload" type="button" onclick="${script('again')}">Reload</button></div>
    """
    _scripts: ClassVar = {
        "render": static("connection.js"),
        "shown": "state.hear?.()",
        "again": "state.reopen()",
        "remove": "state.end?.abort()",
    }

    def __init__(self, on_return: Callable[[Any], object] | None = None) -> None:
        shown = {"owns_page": on_return is not None, "served": False, "answer": 0, "kept": None}
        super().__init__(shown=shown, css_classes=["connection"])
        self._on_return = on_return
        self._copies: set[str] = set()
        #: Called when a notebook draws its stored output again, which shows an earlier state.
        self.on_old_copy: Callable[[], object] = lambda: None

    def on_document(self, document: Document) -> None:
        self.show(served=document.session_context is not None)
        if not self.shown["served"] and "ipykernel" in sys.modules:
            Output(document, partial(pn.io.push_notebook, self))

    def receive(self, entry: dict[str, Any]) -> None:
        if entry.get("kept") and self._on_return is not None:
            on_return, self._on_return = self._on_return, None
            on_return(entry["kept"])
        if not self.shown["served"] and entry["copy"] not in self._copies:
            if self._copies:
                self.on_old_copy()
            self._copies.add(entry["copy"])
        self.show(answer=entry.get("ping"), copy=entry["copy"])
