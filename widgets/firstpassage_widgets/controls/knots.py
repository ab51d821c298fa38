"""Moving the boundary's knots on its plot, by mouse, pen or finger."""

from collections.abc import Callable
from typing import Any, ClassVar

from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

from ..runtime import hooks
from ..style import static
from .native import Native


class Knots(Native):
    """Listens on the box that it shares with the plot, and calls ``on_gesture``.

    That gets the times, the levels, a number that names the gesture, and whether it has finished.
    ``on_command`` gets "undo" for Ctrl+Z, and "fit" when the axes are to be fitted.
    After ``show(held=True)`` no edit makes the boundary rise.
    """

    _template = '<span id="keyboard" tabindex="-1"></span>'
    _scripts: ClassVar = {
        "render": f"const frameOf = {hooks.FRAME}\n{static('editor.js')}",
        "remove": "state.end?.abort()",
    }

    def __init__(
        self,
        plot: figure,
        knots: ColumnDataSource,
        line: ColumnDataSource,
        on_gesture: Callable[[list[float], list[float], int, bool], object],
        on_command: Callable[[str], object],
    ) -> None:
        super().__init__(shown={"parts": [plot.id, knots.id, line.id], "held": False}, height=0)
        self._on_gesture, self._on_command = on_gesture, on_command

    def receive(self, entry: dict[str, Any]) -> None:
        if "command" in entry:
            self._on_command(entry["command"])
        else:
            self._on_gesture(entry["t"], entry["b"], entry["gesture"], entry["finished"])
