"""Looking closer at the plots of a frame."""

from typing import Any, ClassVar

from ..figures.tile import show_extras
from ..runtime import hooks
from ..style import static
from .native import Native

_PARTS = "numbers", "axes", "readout", "gestures", "tile", "tiles"


class Magnifier(Native):
    """Gives every tile in the box that it is in a readout, an explanation and a large view.

    It also scales the plots by the size that ``layout.css`` gives its text. Bokeh draws on a
    canvas, which that stylesheet does not reach.
    """

    _template = '<span id="gauge"></span>'
    _scripts: ClassVar = {
        "render": "self.scale(); self.equip()",
        "scale": static("magnifier.js"),
        "equip": f"const frameOf = {hooks.FRAME}, overlayOf = {hooks.OVERLAY}\n"
        f"const catchUp = {hooks.CATCH_UP}\n"
        + "".join(static(f"figures/{part}.js") for part in _PARTS),
        "remove": "state.stop?.(); state.leave?.()",
    }

    def __init__(self) -> None:
        super().__init__(shown={"style": static("figures/tile.css")}, height=0)

    def receive(self, entry: dict[str, Any]) -> None:
        show_extras(str(entry["extras"]))
