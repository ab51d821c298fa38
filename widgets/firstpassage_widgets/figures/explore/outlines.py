"""The pinned laws on one plot, each a dashed line with its letter."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, GlyphRenderer
from bokeh.plotting import figure

from ... import style
from ..steps import LINE, Label
from .margins import Margin
from .modes import Trace


def lean(renderer: GlyphRenderer) -> ColumnDataSource:
    """The data of a renderer that is added late, which like the others needs no spare glyphs."""
    renderer.update(nonselection_glyph=None, muted_glyph=None)
    return renderer.data_source


class Outlines:
    """Adds nothing to the plot until there is a pin, and sends a pin only when it has changed."""

    def __init__(self, plot: figure, name: str) -> None:
        self._plot, self._name = plot, name
        self._lines: list[ColumnDataSource] = []
        self._letters: list[ColumnDataSource] = []
        self._drawn: list[object] = []
        self._named: object = None

    def forget(self) -> None:
        """Take note that the plot was emptied."""
        self._drawn, self._named = [None] * len(self._drawn), None

    def draw(
        self, margins: Sequence[Margin], trace: Callable[[Margin], Trace], look: object = None
    ) -> None:
        """``look`` is all that the trace depends on, besides the margin."""
        while len(self._lines) < len(margins):
            self._add_line()
        for i, line in enumerate(self._lines):
            wanted = (margins[i].identity, look) if i < len(margins) else None
            if wanted != self._drawn[i]:
                self._drawn[i] = wanted
                x, y, texts = trace(margins[i]) if wanted else (np.empty(0), np.empty(0), [])
                named = [f"Pin {style.PINS[i][0]}: {text}" for text in texts]
                line.data = style.listed(x=x, y=y) | {"readout": named}

    @property
    def lowest(self) -> float:
        """The least height of any point, or 0."""
        return min((y for line in self._lines for y in line.data["y"]), default=0.0)

    def name_them(self, at_peak: bool, others: Sequence[Label] = ()) -> None:
        """Put each letter on its line, clear of other words: at the peak, or on the slope."""
        spans = _ends(self._plot.x_range), _ends(self._plot.y_range)
        layout = [*self._drawn, *spans, *((label.x, label.y, label.reach) for label in others)]
        if layout == self._named:
            return
        self._named, taken = layout, list(others)
        for i, (line, letter) in enumerate(zip(self._lines, self._letters, strict=True)):
            if not line.data["x"]:
                style.renew(letter, {"x": [], "y": []})
                continue
            x, y = (np.array(line.data[side]) for side in "xy")
            across, up = ((v - a) / (b - a) for v, (a, b) in zip((x, y), spans, strict=True))
            best = up.min() + (1 if at_peak else 0.7 - 0.2 * i) * np.ptp(up)
            faults = [np.abs(across - 0.5) > 0.48, up > 1 - 0.8 * LINE]
            faults += [~label.clears(across, up) for label in taken]
            at = int(np.argmin(np.abs(up - best) + np.sum(faults, axis=0)))
            taken.append(Label(across[at], up[at], style.PINS[i][0]))
            style.renew(letter, style.listed(x=x[[at]], y=y[[at]]))

    def _add_line(self) -> None:
        plot, (letter, colour, dashes) = self._plot, style.PINS[len(self._lines)]
        look = {"color": colour, "line_dash": list(dashes), "line_width": 2}
        data = style.source("x", "y", "readout")
        name = f"pin {letter} {self._name}"
        self._lines.append(lean(plot.line("x", "y", source=data, name=name, **look)))
        self._drawn.append(None)
        # One for each pin, as Bokeh fails on text whose column of colours changes its length.
        words = plot.text(
            "x",
            "y",
            value(letter),
            y_offset=-1,
            color=colour,
            text_align="center",
            text_font_size="12px",
            text_font_style="bold",
            background_fill_color="#FFFFFFB3",
            source=style.source("x", "y"),
            level="annotation",
            tags=["quiet"],
        )
        self._letters.append(lean(words))


def _ends(span: Any) -> tuple[float, float]:
    return span.start, span.end
