"""Choosing a point of a sweep without a pointer."""

from collections.abc import Callable, Sequence

import numpy as np
import panel as pn

from ... import style
from ...controls.slider import to_text
from .axes import WORDS, Axis


class Picker:
    """A menu for each swept parameter, and a button that picks the number of that point."""

    def __init__(self, pick: Callable[[int], object]) -> None:
        self._axes: Sequence[Axis] = ()
        look = {"sizing_mode": "stretch_width", "css_classes": ["beside"]}
        self._menus = [
            style.widget(pn.widgets.Select, label="At", visible=first, **look)
            for first in (True, False)
        ]
        self.button = style.button("Open in Explore", lambda: self._axes and pick(self._number()))
        self.layout = style.box(*self._menus, self.button, kind="bar picker")

    def offer(self, axes: Sequence[Axis]) -> None:
        if axes != self._axes:
            for menu, axis in zip(self._menus, axes, strict=False):
                options = {to_text(value): i for i, value in enumerate(axis.values)}
                menu.param.update(label=f"At {WORDS[axis.name][1]}", options=options, value=0)
            self._axes, self._menus[1].visible = axes, len(axes) > 1

    def _number(self) -> int:
        shape = [len(axis.values) for axis in self._axes]
        return int(np.ravel_multi_index([menu.value for menu in self._menus[: len(shape)]], shape))
