"""The pinned laws on one plot, each a dashed line with its letter."""

from collections.abc import Callable, Sequence

import numpy as np
from bokeh.models import ColumnDataSource, GlyphRenderer
from bokeh.plotting import figure

from .. import style
from .margins import Margin
from .modes import Trace

_LETTER_COLUMNS = ("x", "y", "letter", "colour", "shift")


def lean(renderer: GlyphRenderer) -> ColumnDataSource:
    """The data of a renderer that is added late, which like the others needs no spare glyphs."""
    renderer.update(nonselection_glyph=None, muted_glyph=None)
    return renderer.data_source  # type: ignore[return-value]


class Outlines:
    """Adds nothing to the plot until there is a pin, and sends a pin only when it has changed."""

    def __init__(self, plot: figure, name: str) -> None:
        self._plot, self._name = plot, name
        self._lines: list[ColumnDataSource] = []
        self._letters: ColumnDataSource | None = None
        self._drawn: list[object] = []

    def forget(self) -> None:
        """Take note that the plot was emptied."""
        self._drawn = [None] * len(self._drawn)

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

    def name_them(self, at_peak: bool) -> None:
        """Put each letter over its line's peak, or else somewhere along its rise or fall."""
        if self._letters is None:
            return
        rows = []
        for i, (line, (letter, colour, _)) in enumerate(zip(self._lines, style.PINS, strict=False)):
            if (y := np.array(line.data["y"])).size:
                level = y.min() + (1 if at_peak else 0.7 - 0.2 * i) * np.ptp(y)
                at = int(np.argmin(np.abs(y - level)))
                # Letters on one spot stand side by side, and inside the plot.
                x, scale = line.data["x"][at], self._plot.x_range
                inward = 1 if x < (scale.start + scale.end) / 2 else -1  # type: ignore[attr-defined]
                rows.append(
                    (x, line.data["y"][at], letter, colour, inward * (6 + 10 * i * at_peak))
                )
        columns = {name: [row[i] for row in rows] for i, name in enumerate(_LETTER_COLUMNS)}
        style.renew(self._letters, columns)

    def _add_line(self) -> None:
        plot, (letter, colour, dashes) = self._plot, style.PINS[len(self._lines)]
        look = {"color": colour, "line_dash": list(dashes), "line_width": 2}
        data = style.source("x", "y", "readout")
        name = f"pin {letter} {self._name}"
        self._lines.append(lean(plot.line("x", "y", source=data, name=name, **look)))
        self._drawn.append(None)
        if self._letters is None:
            letters = plot.text(
                "x",
                "y",
                "letter",
                x_offset="shift",
                y_offset=-1,
                color="colour",
                text_align="center",
                text_font_size="12px",
                text_font_style="bold",
                background_fill_color="#FFFFFFB3",
                source=style.source(*_LETTER_COLUMNS),
                level="annotation",
                name=f"pin letters {self._name}",
                tags=["quiet"],
            )
            self._letters = lean(letters)
