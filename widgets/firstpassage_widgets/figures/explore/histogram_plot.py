"""The live histogram of one quantity, under its exact curve and the pins' outlines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import AdaptiveTicker, ColumnDataSource, CustomJSTickFormatter

from ... import style
from ...numerals import counted
from ..scales import Scale
from ..steps import Label
from . import modes
from .held_axes import held_top
from .law_plots import set_alternative
from .margins import FROM_ZERO, Law, Margin
from .outlines import Outlines, lean

_SUFFIXES = {"density": "density", "cdf": "CDF", "tail": "tail"}
_POWER = """return tick ? "10⁻" + [...String(-tick)].map((d) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[d]).join("") : "1" """
# The bars stay under this share of the plot's height, where words or letters stand over them.
_HEADROOM = 0.8


class HistogramPlot:
    """The share of all events in each bin, or another of `modes.MODES`."""

    def __init__(self, name: str, title: str, label: str, symbol: str = "") -> None:
        self.name, self.label, self._title, self._symbol = name, label, title, symbol or name
        self.mode = "shares"
        plot = self.figure = style.chart(title, label, "share per bin, %")
        style.fix_ticks(plot.xaxis[0])
        self._linear = {"ticker": plot.yaxis[0].ticker, "formatter": plot.yaxis[0].formatter}
        self._bars = style.source("left", "right", "jumps", "all", "readout")
        self._exact = style.source("x", "y")
        self._add_bars({"left": "left", "right": "right", "source": self._bars, "line_color": None})
        look = {"color": style.INK, "line_width": 1.4, "source": self._exact, "tags": ["quiet"]}
        plot.step("x", "y", mode="after", name=f"exact {name}", **look)
        self._atom = style.source("x", "y", "head", "top", "words", "readout")
        if name in FROM_ZERO:
            own = {"source": self._atom, "color": style.CREEP}
            plot.segment("x", 0, "x", "y", line_width=3, tags=["quiet"], **own)
            plot.scatter("x", "y", marker="head", size=10, name=f"atom {name}", **own)
            words = {"text_font_size": "12px", "text_baseline": "top", "tags": ["quiet"]}
            plot.text("x", "top", "words", x_offset=7, y_offset=2, **words, **own)
        self._outlines = Outlines(plot, name)
        self._curves: list[ColumnDataSource] = []
        self._labels: list[Label] = []
        self._frame: object = None
        self._top = self._bottom = 0.0

    def _add_bars(self, sides: dict[str, Any]) -> None:
        look = {"fill_color": style.JUMP, "fill_alpha": 0.6, "name": self.name}
        self.figure.quad(bottom=0, top="jumps", **look, **sides)

    def forget(self) -> None:
        """Take note that the plot was emptied."""
        self._outlines.forget()

    def release(self) -> None:
        """Let the upright axis be fitted anew."""
        self._top = self._bottom = 0.0

    def draw(self, law: Law, pins: Sequence[Law], mode: str) -> None:
        sample, exact = law.sampled(self.name), law.expected(self.name)
        pinned = [pin.best(self.name) for pin in pins]
        if self._frame != (sample.axis, mode):
            self._frame = sample.axis, mode
            self.release()
            self._name_axes(mode, sample.axis.log)
        if mode in modes.BINNED:
            self._draw_bars(sample, exact, pinned)
        else:
            self._draw_curves(sample, exact, pinned)
        self._draw_rest(sample, exact, pinned)
        self._outlines.name_them(mode in modes.BINNED, self._labels)
        self._describe(law, sample, pinned)

    def _name_axes(self, mode: str, log: bool) -> None:
        plot, symbol = self.figure, self._symbol
        if mode != self.mode:
            unused = self._curves if mode in modes.BINNED else [self._bars, self._exact]
            for data in unused:
                data.data = {column: [] for column in data.data}
            if mode == "tail":
                ticker = AdaptiveTicker(min_interval=1, mantissas=[1, 2], desired_num_ticks=5)
                plot.yaxis[0].update(ticker=ticker, formatter=CustomJSTickFormatter(code=_POWER))
            else:
                plot.yaxis[0].update(**self._linear)
        self.mode = mode
        # An undershoot's curves count the jumps alone, and so end short of 100%.
        event = "jump, " * (self.name == "undershoot") + symbol
        plot.yaxis[0].axis_label = {
            "shares": "share per bin, %",
            "density": "density per decade" if log else "density",
            "cdf": f"P({event} ≤ x), %",
            "tail": f"P({event} > x)",
        }[mode]
        short = self._title.partition(",")[0]
        plot.title.text = self._title if mode == "shares" else f"{short}: {_SUFFIXES[mode]}"

    def _draw_bars(self, sample: Margin, exact: Margin | None, pinned: list[Margin]) -> None:
        edges, tall = Scale.of(sample.axis).place(sample.edges), modes.heights(sample, self.mode)
        jumps = modes.heights(sample._replace(shares=sample.shares - sample.creeps), self.mode)
        texts = modes.bin_readouts(sample, self.mode, self._symbol, exact)
        columns = style.listed(left=edges[:-1], right=edges[1:], jumps=jumps, all=tall)
        style.renew(self._bars, columns | {"readout": texts})
        if exact:
            curve = modes.heights(exact, self.mode)
            self._exact.data = {"x": edges, "y": np.append(curve, curve[-1])}
        elif len(self._exact.data["x"]):
            self._exact.data = {"x": [], "y": []}
        tallest = max(float(modes.heights(each, self.mode).max()) for each in (sample, *pinned))
        self._top = held_top(self._top, self._room(tallest, sample, pinned))
        style.span(self.figure.y_range, 0, self._top)

    def _room(self, tallest: float, sample: Margin, pinned: list[Margin]) -> float:
        has_words = pinned or (self.name in FROM_ZERO and sample.crept)
        return tallest / (_HEADROOM if has_words else 0.9)

    def _draw_curves(self, sample: Margin, exact: Margin | None, pinned: list[Margin]) -> None:
        plot = self.figure
        if not self._curves:
            line, dots = style.source("x", "y"), style.source("x", "y", "readout")
            look = {"color": style.INK, "line_width": 1.4, "tags": ["quiet"]}
            self._curves = [
                lean(
                    plot.scatter("x", "y", color=style.JUMP, source=dots, name=f"{self.name} dots")
                ),
                lean(plot.line("x", "y", source=line, name=f"{self.name} curve", **look)),
            ]
        x, y, texts = modes.cumulative(sample, self.mode, self._symbol, exact)
        style.renew(self._curves[0], style.listed(x=x, y=y) | {"readout": texts})
        curve = modes.cumulative(exact, self.mode, self._symbol) if exact else (x[:0], y[:0])
        style.renew(self._curves[1], style.listed(x=curve[0], y=curve[1]))
        self._outlines.draw(pinned, self._outline, self.mode)
        if self.mode == "cdf":
            self._top = 116.0
        else:
            self._bottom = min(self._bottom, math.floor(y.min(initial=self._outlines.lowest)), -1)
            self._top = -0.08 * self._bottom
        style.span(plot.y_range, 1.03 * self._bottom, self._top)

    @property
    def _outline(self) -> partial[modes.Trace]:
        return partial(modes.outline, mode=self.mode, symbol=self._symbol)

    def _draw_rest(self, sample: Margin, exact: Margin | None, pinned: list[Margin]) -> None:
        """The axis across, the outlines, and the atom."""
        scale = modes.scale_of(sample.axis, self.mode)
        low, high = scale.edges[[0, -1]].tolist()
        # The atom's place is kept while any law on show creeps.
        has_atom = self.name in FROM_ZERO and self.mode != "tail"
        margin = 0.12 * (high - low) * (has_atom and any(each.crept for each in (sample, *pinned)))
        zero = low - 0.6 * margin
        style.span(self.figure.x_range, low - margin, high)
        scale.label(self.figure.xaxis[0], self.label, zero if margin else None)
        self._outlines.draw(pinned, self._outline, self.mode)
        atom = self._atom_at(zero, sample, exact) if has_atom and sample.crept else {}
        self._labels = [Label(0.5, 0.9, atom["words"])] if atom else []
        style.renew(self._atom, {name: [atom[name]] if atom else [] for name in self._atom.data})

    def _atom_at(self, x: float, sample: Margin, exact: Margin | None) -> dict[str, Any]:
        """It stands to scale where it can, and otherwise points off the top."""
        share, top = sample.crept, self._top
        fits = self.mode != "density" and 100 * share < 0.95 * top
        remark = "at 0" if fits or self.mode == "density" else "off scale"
        readout = f"{self._symbol} = 0: {counted(round(share * sample.size), 'event')} creep, "
        readout += modes.share(share) + (f" ({modes.exactly(exact, exact.crept)})" if exact else "")
        return {
            "x": x,
            "y": 100 * share if fits else 0.96 * top,
            "head": "circle" if fits else "triangle",
            "top": top,
            "words": f"{style.percent(share)} creep, {remark}",
            "readout": readout,
        }

    def _describe(self, law: Law, sample: Margin, pinned: list[Margin]) -> None:
        """The note on what is left out, and the text alternative."""
        note = style.off_the_plot(law.summary, self.name)
        base, drift, *_ = law.summary.process.parts
        if self.name == "undershoot" and base is None and not drift and sample.shares[0]:
            # A first jump starts from 0, which counts as below the axis.
            where = "from" if not sample.axis.log and sample.axis.low == 0 else "from or near"
            note = f"{style.percent(sample.shares[0])} jump {where} 0: in no bar"
        if self.mode not in modes.BINNED:
            # These curves count what lies off the axis. They cannot count what never happened.
            note = "dots sampled; line exact" if law.exact else "dots sampled"
            if sample.censored:
                fate = "τ > horizon" if self.name == "time" else "left out"
                note = f"{style.percent(sample.censored)} censored: {fate}"
            elif self.mode == "tail" and self.name != "time" and sample.crept:
                note = f"{style.percent(sample.crept)} creep: in no tail"
        style.note(self.figure, note)
        peak, words = int(np.argmax(sample.shares[1:-1])), ""
        if sample.shares[peak + 1]:
            low, high = Scale.of(sample.axis).words(sample.edges[peak : peak + 2])
            share = modes.share(sample.shares[peak + 1])
            words = f"The fullest bin, from {low} to {high}, holds {share} of the events. "
        words += f"{style.percent(sample.crept)} creep."
        words += f" Dashed lines show {counted(len(pinned), 'pinned law')}." * bool(pinned)
        set_alternative(self.figure, words)
