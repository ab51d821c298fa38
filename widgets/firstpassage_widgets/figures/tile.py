"""A plot on its card. The scripts in ``static/figures/`` give it its buttons and its readout."""

from collections.abc import Sequence
from typing import Any
from uuid import uuid4
from weakref import WeakValueDictionary

import panel as pn

from .. import style

_EXTRAS: WeakValueDictionary[str, pn.Column] = WeakValueDictionary()


def tile(
    pane: pn.pane.Bokeh,
    explanation: str,
    kind: str,
    under: Sequence[Any] = (),
    when_large: Sequence[Any] = (),
) -> pn.Column:
    """``under`` is always shown beneath the plot, and ``when_large`` only once it is opened."""
    parts, told = [pane, *under], {"explanation": explanation}
    if when_large:
        # The controls reach the page when they are first asked for, which keeps its opening quick.
        extras = style.box(kind="bar extras", visible=False)
        extras.param.watch(lambda _: setattr(extras, "objects", list(when_large)), "visible")
        told["extras"] = uuid4().hex
        _EXTRAS[told["extras"]] = extras
        parts.append(extras)
    return style.box(*parts, kind=f"tile {kind}", tags=[told])


def show_extras(key: str) -> None:
    """Send a tile's ``when_large`` controls to the browser, which has opened it."""
    if (extras := _EXTRAS.get(key)) is not None:
        extras.visible = True
