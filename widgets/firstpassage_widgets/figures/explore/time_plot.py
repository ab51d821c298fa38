"""The live histogram of τ, with its atoms as stems and a line at the horizon."""

import math
from typing import Any

import numpy as np

from ... import style
from ..key import key
from ..scales import Scale
from ..steps import LINE, room_for, stem_heights, stem_labels
from . import modes
from .histogram_plot import HistogramPlot
from .law_plots import HorizonLine, time_span
from .margins import Margin

_TITLE = "Passage time"


class TimePlot(HistogramPlot):
    """Creeping is stacked on the jumps. An atom is taken out of its bin, and says its share."""

    def __init__(self) -> None:
        super().__init__("time", _TITLE, "time τ", "τ")
        plot = self.figure
        self._key = key(plot, dict(zip(("jumps", "creeps", "exact"), plot.renderers, strict=True)))
        self._key.glyph_width = 12
        self._horizon = HorizonLine(plot)
        self._stems = style.source("x", "y", "head", "size", "share", "readout")
        self._words, self._marks = style.source("x", "y", "words"), style.source("x", "y")
        own = {"source": self._stems, "color": style.CREEP}
        plot.segment("x", 0, "x", "y", line_width=2.5, tags=["quiet"], **own)
        plot.scatter("x", "y", marker="head", size="size", name="atoms", **own)
        exact = {"source": self._marks, "color": style.INK, "tags": ["quiet"]}
        plot.scatter("x", "y", marker="dash", size=12, line_width=1.4, name="exact atoms", **exact)
        plot.text(
            "x",
            "y",
            "words",
            text_align="center",
            text_font_size="12px",
            color=style.CREEP,
            background_fill_color="#FFFFFFD9",
            source=self._words,
            name="atom labels",
            tags=["quiet"],
        )

    def _add_bars(self, sides: dict[str, Any]) -> None:
        super()._add_bars(sides)
        self.figure.quad(
            bottom="jumps", top="all", fill_color=style.CREEP, fill_alpha=0.75, **sides
        )

    def _room(self, tallest: float, sample: Margin, pinned: list[Margin]) -> float:
        shares = 100 * np.concatenate([each.on_steps for each in (sample, *pinned)])
        if not shares.size:
            return super()._room(tallest, sample, pinned)
        return room_for(self._stature(shares, tallest or 1.0), tallest)

    def _stature(self, shares: np.ndarray, unit: float) -> np.ndarray:
        """The heights of atoms. They have no density, and so outgrow any ``unit`` of it."""
        return shares if self.mode == "shares" else unit * (2 + shares)

    def _draw_rest(self, sample: Margin, exact: Margin | None, pinned: list[Margin]) -> None:
        scale, plot = modes.scale_of(sample.axis, self.mode), self.figure
        binned = self.mode in modes.BINNED
        span = time_span(scale, any(each.horizon == each.axis.high for each in (sample, *pinned)))
        style.span(plot.x_range, *span)
        scale.label(plot.xaxis[0], self.label)
        horizon = sample.horizon
        self._horizon.draw(math.log10(horizon) if self.mode == "tail" else horizon - scale.origin)
        self._key.visible = binned
        self._labels = []
        if binned:
            stepped = any(each.steps.size for each in pinned)
            self._outlines.draw(pinned, self._with_stems, (self.mode, stepped and self._top))
            self._draw_stems(sample, exact, *span)
        else:
            for data in (self._stems, self._words, self._marks):
                style.renew(data, {column: [] for column in data.data})
        if self.mode == "shares":
            plot.title.text = "Time, with atoms" if sample.steps.size > 1 else _TITLE

    def _with_stems(self, margin: Margin) -> modes.Trace:
        """A pin's outline, which rises to each of its atoms."""
        x, y, texts = self._outline(margin)
        scale, shares = Scale.of(margin.axis), 100 * margin.on_steps
        places = scale.place(margin.steps)
        at = np.clip(np.searchsorted(x, places), 1, x.size - 1)
        tops = stem_heights(self._stature(shares, self._top), self._top)
        spikes = np.column_stack([y[at], np.maximum(tops, y[at]), y[at]]).ravel()
        at, said = np.repeat(at, 3), np.repeat(np.array(_atom_readouts(margin), object), 3)
        texts = np.insert(np.array(texts, object), at, said).tolist()
        return modes.Trace(np.insert(x, at, np.repeat(places, 3)), np.insert(y, at, spikes), texts)

    def _draw_stems(self, sample: Margin, exact: Margin | None, low: float, high: float) -> None:
        """With a mark on each that is to scale, and the exact share in words for a lone one."""
        top, shares = self._top, 100 * sample.on_steps
        x = Scale.of(sample.axis).place(sample.steps)
        y = stem_heights(self._stature(shares, top), top)
        whole = y == shares
        heads, sizes = (
            np.where(whole, "circle", "triangle"),
            np.full(x.size, 9 if x.size < 10 else 5),
        )
        stems = style.listed(x=x, y=y, head=heads, size=sizes, share=shares)
        style.renew(self._stems, stems | {"readout": _atom_readouts(sample, exact)})
        labels = self._labels = stem_labels((x - low) / (high - low), y / top, sample.on_steps)
        lone = f"\nexact {style.percent(exact.on_steps[0])}" if exact and x.size == 1 else ""
        if lone:
            self._labels = [*labels, *(label._replace(y=label.y + LINE) for label in labels)]
        words: dict[str, list[Any]] = {
            "x": [low + (high - low) * label.x for label in labels],
            "y": [top * label.y for label in labels],
            "words": [label.words + lone for label in labels],
        }
        style.renew(self._words, words)
        marks = style.listed(x=x[whole], y=100 * exact.on_steps[whole]) if exact else {}
        style.renew(self._marks, marks or {"x": [], "y": []})


def _atom_readouts(margin: Margin, exact: Margin | None = None) -> list[str]:
    texts = []
    for i, time in enumerate(Scale.of(margin.axis).words(margin.steps)):
        share = margin.on_steps[i]
        text = f"τ = {time}, {margin.atom}: {modes.stated(margin, share)}"
        texts.append(text + (f" ({modes.exactly(exact, exact.on_steps[i])})" if exact else ""))
    return texts
