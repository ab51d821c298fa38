"""The base of the controls that are written in HTML."""

from typing import Any, ClassVar

import param
from panel.reactive import ReactiveHTML

from ..runtime import hooks
from ..runtime.page import Page
from ..style import static


class Native(ReactiveHTML):
    """A control with one message in each direction, so that neither side echoes the other.

    They are dictionaries because Panel would rewrite a plain string as HTML.
    """

    #: What Python wants shown.
    shown = param.Dict({})
    #: What the user did last. Scripts add a time, so that a repeated action is a change too.
    entry = param.Dict({})

    _stylesheets: ClassVar = [static("controls.css")]

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"margin": 0, "sizing_mode": "stretch_width"} | params)
        self.param.watch(self._on_entry_changed, "entry")

    def _on_entry_changed(self, event: param.parameterized.Event) -> None:
        Page.of().change(lambda: self.receive(event.new))

    def show(self, **changes: Any) -> None:
        """Change part of what is shown."""
        self.shown = self.shown | changes

    def receive(self, entry: dict[str, Any]) -> None:
        """React to the user."""
        raise NotImplementedError


hooks.hurry(Native)
