"""The mean squared displacement of a trapped particle, on logarithmic axes."""

from typing import Any, NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage.typing import Floats

from ... import style
from ...numerals import plain
from ..key import key, relabel
from .estimates import band_note, band_of, columns_of, readouts
from .section import Section
from .spreading import Spreading


class Displacement(NamedTuple):
    """What is known of it. The exact curve or the sample may be out of reach."""

    spreading: Spreading
    exact: Floats | None
    estimate: fp.Estimate | None

    def table(self) -> dict[str, Any]:
        if self.estimate is None:
            return {}
        cut = self.spreading.sampled
        t = self.spreading.t[cut]
        exact = np.full(t.size, np.nan) if self.exact is None else self.exact[cut]
        sample = columns_of("mean_square", self.estimate)
        return {"t": t, **sample, "exact": exact, "paths": np.full(t.size, self.estimate.size)}


class DisplacementPlot(Section):
    """Sampled points over the exact curve, between its asymptotes."""

    def __init__(self) -> None:
        logarithmic = {"x_axis_type": "log", "y_axis_type": "log"}
        plot = style.chart("Mean squared displacement", "time t", "E B(T(t))²", **logarithmic)
        self._curves = {name: style.source("t", "y") for name in ("exact", "early", "late")}
        self._points = style.source("t", "y", "low", "high", "readout")
        self._turn = style.source("t", "y", "words", "readout")
        plot.vspan("t", color=style.MUTED, line_width=1, source=self._turn)
        look = {"text_font_size": "12px", "text_color": style.INK, "x_offset": 4, "y_offset": -3}
        plot.text("t", "y", "words", source=self._turn, **look).tags = ["quiet"]
        drawn = {
            name: plot.line(
                "t", "y", color=colour, line_dash=dash, line_width=1.6, source=self._curves[name]
            )
            for name, colour, dash in (
                ("exact", style.INK, "solid"),
                ("early", "#A8487F", "dashed"),
                ("late", "#8A6100", "dotted"),
            )
        }
        bars = plot.segment("t", "low", "t", "high", color=style.JUMP, width=2, source=self._points)
        for renderer in (bars, drawn["early"], drawn["late"]):
            renderer.tags = ["quiet"]
        dots = plot.scatter("t", "y", size=6, color=style.JUMP, source=self._points)
        self._key = key(plot, {"sampled": dots, **drawn}, columns=4)
        super().__init__({"displacement": plot})

    def draw(self, displacement: Displacement) -> None:
        (spreading, exact, estimate), plot = displacement, self.figures["displacement"]
        t, lines = spreading.t, {"early": spreading.early, "late": spreading.late}
        curves = {"exact": exact} | {name: line and line.at(t) for name, line in lines.items()}
        for name, y in curves.items():
            self._curves[name].data = {"t": [], "y": []} if y is None else {"t": t, "y": y}
        relabel(self._key, ["sampled", "exact", *(x.label if x else "" for x in lines.values())])

        values = np.concatenate([y for y in (exact, estimate and estimate.value) if y is not None])
        values = values[values > 0]
        # Under two decades, Bokeh spaces the ticks of a logarithmic axis linearly.
        floor = min(values.min() / 3, values.max() / 70)
        in_sight = [y is not None and bool(y.max() > floor) for y in curves.values()]
        for item, shown in zip(self._key.items, (estimate is not None, *in_sight), strict=True):
            item.visible = shown
        style.span(plot.x_range, t[0] / 1.5, t[-1] * 1.5)
        style.span(plot.y_range, floor, 2 * values.max())
        self._draw_points(displacement, floor)
        turns = [spreading.turn] if spreading.turn else []
        self._turn.data = {
            "t": turns,
            "y": [floor] * len(turns),
            "words": [spreading.turn_name] * len(turns),
            "readout": [f"{spreading.turn_name} = {plain(turn)}" for turn in turns],
        }
        plot.tags = [{"alt": spreading.words}]

    def _draw_points(self, displacement: Displacement, floor: float) -> None:
        (spreading, exact, estimate), plot = displacement, self.figures["displacement"]
        if estimate is None:
            self._points.data = {column: [] for column in self._points.data}
            style.note(plot, "exact; not sampled")
            return
        t = spreading.t[spreading.sampled]
        words = readouts([f"t = {plain(time)}" for time in t.tolist()], estimate, ...)
        if exact is not None:
            pairs = zip(words, exact[spreading.sampled].tolist(), strict=True)
            words = [f"{sampled}; exact {plain(truth, 6)}" for sampled, truth in pairs]
        low, high = (np.maximum(end, floor) for end in band_of(estimate))
        self._points.data = style.listed(t=t, y=estimate.value, low=low, high=high) | {
            "readout": words
        }
        style.note(plot, f"{estimate.size:,} paths, {band_note(estimate)}")
