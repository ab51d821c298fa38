"""The live histogram of τ, with its atoms as stems and a line at the horizon."""

import math
from typing import Any

import numpy as np

import firstpassage as fp
from firstpassage._arrays import Floats

from .. import style
from .law_plots import ExactLaw, HistogramPlot, HorizonLine, time_span
from .scales import Scale
from .steps import Label, Stems, room_for, stem_heights, stem_labels

_TITLE = "Passage time"


class TimePlot(HistogramPlot):
    """Creeping is stacked on the jumps. An atom is taken out of its bin, and says its share."""

    def __init__(self) -> None:
        super().__init__("time", _TITLE, "time τ")
        plot, self._horizon = self.figure, HorizonLine(self.figure)
        self.stems = style.source("x", "y", "head", "size", "share")
        self._labels: list[Label] = []
        self.words = style.source("x", "y", "words")
        own = {"source": self.stems, "color": style.CREEP}
        plot.segment("x", 0, "x", "y", line_width=2.5, **own)
        plot.scatter("x", "y", marker="head", size="size", name="atoms", **own)
        self.marks = style.source("x", "y")
        exact = {"source": self.marks, "color": style.INK}
        plot.scatter("x", "y", marker="dash", size=12, line_width=1.4, name="exact atoms", **exact)
        plot.text(
            "x",
            "y",
            "words",
            text_align="center",
            text_font_size="12px",
            color=style.CREEP,
            background_fill_color="#FFFFFFD9",
            source=self.words,
            name="atom labels",
        )

    def draw(self, summary: fp.Summary) -> None:
        stems, scale, plot = Stems.of(summary), Scale.of(summary.bins.time), self.figure
        passed, crept = (
            100 * stems.taken_from(summary.histograms[name].counts) / summary.size
            for name in ("time", "creep_time")
        )
        self.draw_bars(summary, passed - crept, passed)
        low, high = time_span(summary)
        shares = 100 * stems.counts / summary.size
        top = style.round_up(room_for(shares, passed.max()))
        style.span(plot.x_range, low, high)
        style.span(plot.y_range, 0, top)
        self._horizon.draw(summary.horizon - scale.origin)

        x, y = scale.place(stems.times), stem_heights(shares, top)
        heads = np.where(y == shares, "circle", "triangle")
        sizes = np.full(x.size, 9 if x.size < 10 else 5)
        style.renew(self.stems, style.listed(x=x, y=y, head=heads, size=sizes, share=shares))
        labels = self._labels = stem_labels((x - low) / (high - low), y / top, shares / 100)
        words: dict[str, list[Any]] = {
            "x": [low + (high - low) * label.x for label in labels],
            "y": [top * label.y for label in labels],
            "words": [label.words for label in labels],
        }
        style.renew(self.words, words)
        plot.title.text = _TITLE + ", with atoms" * (x.size > 1)
        self._place_legend(labels)

    def _place_legend(self, labels: list[Label]) -> None:
        """In a corner that no label needs, or nowhere."""
        high = [label for label in labels if label.y > 0.45]
        left = min((label.x - label.reach for label in high), default=math.inf) > 0.42
        right = max((label.x + label.reach for label in high), default=0.0) < 0.58
        location = "top_left" if left else "top_right"
        self.figure.legend[0].update(visible=bool(left or right), location=location)

    def draw_exact(self, summary: fp.Summary, law: ExactLaw | None) -> None:
        """The curve, a mark on each stem that is to scale, and in words for a lone atom."""
        super().draw_exact(summary, law)
        stems = self.stems.data
        if law is None or not stems["x"]:
            style.renew(self.marks, {"x": [], "y": []})
            return
        masses, whole = Stems.of(summary).masses(law.atoms), np.equal(stems["y"], stems["share"])
        self.marks.data = style.listed(x=np.array(stems["x"])[whole], y=100 * masses[whole])
        if masses.size == 1:
            words = f"{self._labels[0].words}\nexact {style.percent(masses[0])}"
            self.words.data = {**self.words.data, "words": [words]}

    def exact_shares(self, summary: fp.Summary, law: ExactLaw) -> Floats:
        stems = Stems.of(summary)
        return stems.taken_from(law.shares["time"], stems.masses(law.atoms))
