"""A plot on its card."""

from collections.abc import Sequence
from typing import Any

import panel as pn

from .. import style


def tile(
    pane: pn.pane.Bokeh,
    explanation: str,
    kind: str,
    under: Sequence[Any] = (),
    when_large: Sequence[Any] = (),
) -> pn.Column:
    """``under`` is always shown beneath the plot, and ``when_large`` only once it is opened."""
    return style.box(pane, *under, kind=f"tile {kind}")
