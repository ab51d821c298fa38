"""Showing a widget in a notebook with no set-up, and with no network."""

from functools import cache
from typing import Any

import panel as pn


@cache
def load_extension() -> None:
    """Put Panel's scripts in the notebook itself, as by default they come from a CDN."""
    pn.extension(inline=True)


class Embeddable(pn.viewable.Viewer):
    """Something with a ``layout``, which displays as the last line of a cell."""

    layout: Any

    def wait(self, seconds: float = float("inf")) -> None:
        """Block until the plots are complete, or for at most so many seconds."""
        raise NotImplementedError

    def __panel__(self) -> Any:
        return self.layout

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not pn.extension._loaded:
            load_extension()
        # An update that is sent before the output is on the page would be lost.
        self.wait(2.0)
        return self.layout._repr_mimebundle_(include, exclude)
