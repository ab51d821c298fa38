"""Keeping a notebook's output in step with Python.

Panel gathers a document's changes and pushes them to the browser. Two kinds are lost: those pushed
before the output is on screen, as under Run All, and those not yet pushed when the browser speaks.
"""

from bokeh.document import Document
from bokeh.document.events import DocumentChangedEvent, RootAddedEvent
from bokeh.model import Model

from . import hooks
from .page import Action, Page


class Output:
    """Holds changes back until the browser has drawn the document, and repeats any that is lost."""

    def __init__(self, document: Document, push: Action) -> None:
        self._document, self._push = document, push
        self._lost: set[tuple[Model, str]] = set()
        self._drawn = False
        document.on_change(lambda event: self._on_change(event))
        document.on_event("document_ready", lambda _: self._on_browser())

    def _on_change(self, event: DocumentChangedEvent) -> None:
        # A change that Panel pushes never comes here.
        if event.setter is not None:
            self._on_browser()
        elif isinstance(event, RootAddedEvent):
            self._lost.clear()  # The output's HTML holds all changes up to here.
            if not self._drawn:
                hooks.hold_updates(self._document, True)
        elif hasattr(event, "attr"):
            self._lost.add((event.model, event.attr))
            if self._drawn:
                Page().later(self._repeat)

    def _on_browser(self) -> None:
        if not self._drawn:
            self._drawn = True
            Page().later(self._repeat)

    def _repeat(self) -> None:
        hooks.hold_updates(self._document, False)
        lost, self._lost = self._lost, set()
        values = {key: getattr(*key) for key in lost if key[0].document is self._document}
        parts = {key: list(value) for key, value in values.items() if _holds_models(value)}
        # Bokeh takes a lost model for sent. It sends one whole again only after it was removed.
        for model, name in parts:
            setattr(model, name, [])
        self._push()
        for (model, name), value in parts.items():
            setattr(model, name, value)
        for model, name in values.keys() - parts.keys():
            model.trigger(name, None, values[model, name])
        self._push()


def _holds_models(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(each, Model) for each in value)
