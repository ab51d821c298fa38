"""Dragging a level line on its plot, by mouse, pen or finger."""

from collections.abc import Callable
from typing import Any, ClassVar

from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

from ..runtime import hooks
from ..style import static
from .native import Native


class Level(Native):
    """Listens on the box that it shares with the plot, for the line at the ``y`` of ``line``.

    ``on_drag`` gets the level, and whether the drag has finished. ``show(within=[low, high])``
    bounds it.
    """

    _template = '<span id="anchor"></span>'
    _scripts: ClassVar = {
        "render": f"const frameOf = {hooks.FRAME}\n{static('level.js')}",
        "remove": "state.end?.abort()",
    }

    def __init__(
        self, plot: figure, line: ColumnDataSource, on_drag: Callable[[float, bool], object]
    ) -> None:
        super().__init__(shown={"parts": [plot.id, line.id], "within": [0, 0]}, height=0)
        self._on_drag = on_drag

    def receive(self, entry: dict[str, Any]) -> None:
        self._on_drag(entry["level"], entry["finished"])
