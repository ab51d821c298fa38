"""Growing the plots' type and marks with the rest of the layout."""

from typing import ClassVar

from ..style import static
from .native import Native


class Magnifier(Native):
    """Scales every plot in the box that it is in by the size that ``layout.css`` gives its text.

    Bokeh draws on a canvas, which that stylesheet does not reach.
    """

    _template = '<span id="gauge"></span>'
    _scripts: ClassVar = {"render": static("magnifier.js"), "remove": "state.stop?.()"}

    def __init__(self) -> None:
        super().__init__(height=0)
