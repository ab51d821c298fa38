"""The menu of shapes to start a boundary from."""

from collections.abc import Callable

import panel as pn

import firstpassage as fp

from .. import style
from ..presets import ENDLESS_SHAPES, SHAPES

_PROMPT = "Start from…"


def shaped(name: str, width: float, start: float) -> fp.Boundary:
    """A shape, scaled to a width and to its level at time 0."""
    if name in ENDLESS_SHAPES:
        return ENDLESS_SHAPES[name](start, width)
    scaled = (
        [float(f"{x * unit:.12g}") for x in xs]
        for xs, unit in zip(SHAPES[name], (width, start), strict=True)
    )
    return fp.PiecewiseLinear(*scaled)


def shape_options(rising: bool) -> list[str]:
    """What the menu lists, with or without the shapes that rise."""
    names = *SHAPES, *ENDLESS_SHAPES
    return [_PROMPT, *(name for name in names if rising or not shaped(name, 1, 1).rises)]


def shape_menu(on_choice: Callable[[str], object]) -> pn.widgets.Select:
    """Calls ``on_choice`` with the name of a shape."""
    look = {"width": None, "css_classes": ["shapes"], "options": shape_options(rising=True)}
    menu: pn.widgets.Select = style.widget(pn.widgets.Select, label="Boundary shape", **look)
    menu.stylesheets = [*menu.stylesheets, style.static("unseen_label.css")]

    def choose(_: object) -> None:
        if menu.value != _PROMPT:
            on_choice(menu.value)
            menu.value = _PROMPT

    menu.param.watch(choose, "value")
    return menu
