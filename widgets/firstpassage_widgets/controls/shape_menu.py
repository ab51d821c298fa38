"""The menu of shapes to start a boundary from."""

from collections.abc import Callable

import panel as pn

import firstpassage as fp

from .. import style
from ..presets import SHAPES

_PROMPT = "Start from a shape…"


def shape_menu(
    extent: Callable[[], tuple[float, float]], on_choice: Callable[[fp.Boundary], object]
) -> pn.widgets.Select:
    """A chosen shape is scaled to the width and the height that ``extent`` then gives."""
    look = {"width": None, "css_classes": ["shapes"], "options": [_PROMPT, *SHAPES]}
    menu: pn.widgets.Select = style.widget(pn.widgets.Select, label="Boundary shape", **look)
    menu.stylesheets = [*menu.stylesheets, style.static("unseen_label.css")]

    def choose(_: object) -> None:
        if menu.value in SHAPES:
            scaled = (
                [float(f"{x * unit:.12g}") for x in xs]
                for xs, unit in zip(SHAPES[menu.value], extent(), strict=True)
            )
            on_choice(fp.PiecewiseLinear(*scaled))
            menu.value = _PROMPT

    menu.param.watch(choose, "value")
    return menu
