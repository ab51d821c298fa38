"""The plots of the fractional PDE's solution: its surface, and two sections against the exact."""

from typing import Any

import numpy as np
from bokeh.models import ColorBar, LogColorMapper

import firstpassage as fp
from firstpassage.typing import Floats

from ... import style
from ...numerals import plain
from ..key import key
from .estimates import Band, band_note, band_of, columns_of, quotes, readouts
from .section import Section

X = np.arange(1, 41) / 40


class Solution:
    """An estimate of u at the times ``t`` and the places `X`, put into words off the page."""

    def __init__(self, t: Floats, u: fp.Estimate, exact: Floats | None) -> None:
        self.t, self.u, self.has_exact = t, u, exact is not None
        self.exact = np.full(u.value.shape, np.nan) if exact is None else exact
        words = readouts([f"u({plain(time, 6)}, {x:g})" for time in t.tolist() for x in X], u, ...)
        if exact is not None:
            pairs = zip(words, exact.ravel().tolist(), strict=True)
            words = [f"{estimate}; exact {plain(truth, 6)}" for estimate, truth in pairs]
        self.words = np.reshape(words, u.value.shape)

    def table(self) -> dict[str, Any]:
        cells = {"t": np.repeat(self.t, X.size), "x": np.tile(X, self.t.size)}
        exact, paths = self.exact.ravel(), np.full(self.exact.size, self.u.size)
        return cells | columns_of("u", self.u) | {"exact": exact, "paths": paths}

    def facts(self) -> list[tuple[str, str]]:
        """The headline figures, which are about the last time and x = 1."""
        u, exact = self.u, self.exact[-1, -1]
        headline, meaning = quotes(u, (-1, -1))[0]
        return [
            (headline, f"<var>u</var>({plain(self.t[-1], 6)}, 1); {meaning}"),
            (f"{abs(u.value[-1, -1] / exact - 1):,.2%} off", f"it is exactly {plain(exact, 6)}")
            if self.has_exact
            else ("No exact value", "none could be verified for this clock"),
            (f"{u.size:,} paths", f"about {u.effective_size[-1, -1]:,.0f} carry the mean"),
        ]


class SolutionPlots(Section):
    """u(t, x) as colours, and its sections at x = 1 and at the last time."""

    def __init__(self) -> None:
        plot = style.chart("The solution u(t, x)", "t", "x")
        self._colours = LogColorMapper("Cividis256", low=0.01, high=1)
        self._surface = style.source("image", "t", "width", "readout")
        plot.image(
            "image", "t", X[0] / 2, "width", 1.0, color_mapper=self._colours, source=self._surface
        )
        look = {"major_label_text_color": style.MUTED, "background_fill_color": None}
        plot.add_layout(ColorBar(color_mapper=self._colours, width=10, padding=4, **look), "right")
        style.span(plot.y_range, X[0] / 2, 1 + X[0] / 2)

        sections = {
            "in t": style.chart("Section at x = 1", "t", "u(t, 1)", y_axis_type="log"),
            "in x": style.chart("Section at the last t", "x", "u(t, x)"),
        }
        sections["in t"].yaxis[0].ticker.desired_num_ticks = 3
        self._bands, self._exact, self._keys = {}, {}, {}
        for name, section in sections.items():
            data = self._exact[name] = style.source("x", "y")
            self._bands[name] = Band(section, style.JUMP)
            exact = section.line(
                "x", "y", color=style.INK, line_dash="dashed", line_width=1.6, source=data
            )
            exact.tags = ["quiet"]
            self._keys[name] = key(section, {"estimate": self._bands[name].line, "exact": exact})
        super().__init__({"surface": plot, **sections}, "The solution")

    def draw(self, solution: Solution) -> None:
        t, u, exact, words = solution.t, solution.u, solution.exact, solution.words
        (low, high), step = band_of(u), t[1]
        self._colours.update(low=0.01, high=float(max(u.value.max(), 1)))
        self._surface.data = {
            "image": [u.value.T.copy()],
            "t": [-step / 2],
            "width": [t[-1] + step],
            "readout": [words.T.ravel().tolist()],
        }
        style.span(self.figures["surface"].x_range, 0, t[-1] + step / 2)
        doubt = "estimated" if u.reliable.all() else "not reliable"
        style.note(self.figures["surface"], f"{doubt}; logarithmic colours")
        for name, x, cut in (("in t", t, np.s_[:, -1]), ("in x", X, np.s_[-1])):
            plot, top = self.figures[name], np.fmax(high[cut], exact[cut]).max()
            floor = _log_floor(u.value[cut].min(), top) if name == "in t" else 0.0
            value, below, above = (np.maximum(y[cut], floor) for y in (u.value, low, high))
            self._bands[name].draw(x, value, below, above, words[cut].tolist())
            known = np.isfinite(exact[cut])
            self._exact[name].data = {"x": x[known], "y": exact[cut][known]}
            self._keys[name].items[-1].visible = solution.has_exact
            style.span(plot.x_range, 0, x[-1])
            style.span(plot.y_range, floor, 1.2 * top)
            style.note(plot, band_note(u, cut))
        for plot in self.figures.values():
            plot.tags = [{"alt": f"It grows to {words[-1, -1]}."}]


def _log_floor(least: float, top: float) -> float:
    """Where the logarithmic axis starts. The printed estimator can give 0, which it cannot show."""
    floor = 0.7 * min(max(least, 1e-6), 1)
    # Under two decades Bokeh spaces the ticks linearly, and over one the highest would collide.
    return min(floor, top / 85) if top > 8 * floor else floor
