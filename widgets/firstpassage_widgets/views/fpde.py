"""The Fractional PDE view: the paper's example, and its comparison with a random walk."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
from bokeh.models import ColorBar, LogColorMapper

import firstpassage as fp
from firstpassage.limits import ALPHA, THETA
from firstpassage.typing import Floats

from .. import style
from ..controls.slider import decades, evenly
from ..controls.standard import ALPHAS
from ..figures.applications.estimates import (
    Band,
    band_note,
    band_of,
    columns_of,
    growing,
    paths,
    quotes,
    readouts,
)
from ..figures.applications.walk_plots import WalkPlots
from ..figures.key import key
from ..figures.paper import measuring
from ..numerals import plain
from ..runtime.jobs import Rest, Step
from ..settings import Amount, Option
from ..view import View

_X = np.arange(1, 41) / 40
_ESTIMATORS = {
    "Conditional on T, and tilted": "conditional",
    "As printed: mean of φ(X at T)": "printed",
}
_EQUATION = """
<p><span class="math" style="font-size:1.35em">D<var>u</var> =
½<var>x</var>² ∂²<var>u</var>/∂<var>x</var>²</span><br>
with <span class="math"><var>u</var>(<var>t</var>, <var>x</var>) = <var>x</var>²</span> for
<span class="math"><var>t</var> ≤ 0.</span></p>
<p>The fractional derivative in <var>t</var> is
<span class="math">D<var>u</var>(<var>t</var>) = ∫<sub>0</sub><sup>∞</sup></span>
<span class="math">[<var>u</var>(<var>t</var>) − <var>u</var>(<var>t</var> − <var>s</var>)]
<var>ν</var>(<var>s</var>) d<var>s</var>,</span>
<span class="math"><var>ν</var>(<var>s</var>) = <var>θα</var> e<sup>−<var>qs</var></sup>
<var>s</var><sup>−1−<var>α</var></sup></span> <span class="math">/ Γ(1 − <var>α</var>).</span></p>
"""


class FractionalPDE(View):
    """u(t, x) for φ(x) = x² and geometric Brownian motion. ``solution`` holds the estimate."""

    index = Amount(
        0.4, "Order <var>α</var>", (ALPHA.low, ALPHA.high), ALPHAS, "The order of the derivative D."
    )
    intensity = Amount(
        1.0, "Intensity <var>θ</var>", (THETA.low, THETA.high), decades(-1, 2), "Its coefficient."
    )
    tempering = Amount(
        1.0,
        "Tempering <var>q</var>",
        (0, 1e6),
        [0.0, *decades(-1, 2)],
        "How fast its memory fades.",
    )
    end = Amount(1.0, "Last time <var>t</var>", (1e-6, 100), evenly(0.1, 3, 0.1))
    estimator = Option("Estimator", _ESTIMATORS)
    draws = paths()

    heading = "Fractional PDE"
    follows = ("seed", "method")
    widths: ClassVar = dict.fromkeys(("surface", "in t", "in x"), 4) | {"bias": 6, "cost": 6}
    sidebar = ("index", "intensity", "tempering", "end", "estimator", "draws", "seed", "method")
    explanations: ClassVar = {
        "surface": "The solution is <var>u</var>(<var>t</var>, <var>x</var>) = "
        "E <var>X<sub>T</sub></var>². Here <var>X</var> is a geometric Brownian motion from "
        "<var>x</var>, and <var>T</var> is the time at which the subordinator passes the level "
        "<var>t</var>. Brighter is larger.",
        "in t": "The solution at <var>x</var> = 1, which is E exp(<var>T</var>). The dashed curve "
        "comes from its Laplace transform, with no sampling. The band is often too thin to see.",
        "in x": "The solution at the last time. It stays a multiple of <var>x</var>², and all the "
        "points share their paths, so they err together.",
        "bias": "A random walk of mesh <var>h</var> sees the passage only at its next step, so "
        "<var>T</var> is about <var>h</var>/2 too late. More paths do not remove that bias.",
        "cost": "The time taken on this machine to reach a relative error <var>ε</var>. The exact "
        "sampler needs <var>ε</var>⁻² paths. The walk needs as many, each of <var>ε</var>⁻¹ steps. "
        "The dashed lines have those slopes.",
    }

    def build(self) -> None:
        self.solution: fp.Estimate | None = None
        self._table: dict[str, Any] = {}
        plot = self.figures["surface"] = style.chart("The solution u(t, x)", "t", "x")
        self._colours = LogColorMapper("Cividis256", low=0.01, high=1)
        self._surface = style.source("image", "t", "width", "readout")
        plot.image(
            "image", "t", _X[0] / 2, "width", 1.0, color_mapper=self._colours, source=self._surface
        )
        look = {"major_label_text_color": style.MUTED, "background_fill_color": None}
        plot.add_layout(ColorBar(color_mapper=self._colours, width=10, padding=4, **look), "right")
        style.span(plot.y_range, _X[0] / 2, 1 + _X[0] / 2)

        self.figures["in t"] = style.chart("Section at x = 1", "t", "u(t, 1)", y_axis_type="log")
        self.figures["in x"] = style.chart("Section at the last t", "x", "u(t, x)")
        self._bands, self._exact = {}, {}
        for name in ("in t", "in x"):
            plot, data = self.figures[name], style.source("x", "y")
            self._bands[name], self._exact[name] = Band(plot, style.JUMP), data
            exact = plot.line(
                "x", "y", color=style.INK, line_dash="dashed", line_width=1.6, source=data
            )
            exact.tags = ["quiet"]
            key(plot, {"estimate": self._bands[name].line, "exact": exact})
        self._walk = WalkPlots()
        self.figures.update(self._walk.figures)

    def compute(self) -> None:
        process = fp.TemperedStable(self.index, self.intensity, self.tempering)
        options = {
            "rng": self.scenario.seed,
            "method": self.scenario.method,
            "estimator": self.estimator,
            "warn": False,
        }
        self.launch(self._solve(process, self.end * np.arange(21) / 20, self.draws, options))

    def _solve(
        self, process: fp.TemperedStable, t: Floats, most: int, options: dict[str, Any]
    ) -> Iterator[Step]:
        exact = fp.exact_fpde(process, t, _X)
        if not exact.max() < 1e100:
            raise ValueError("u exceeds 10¹⁰⁰ here. Lower the last time or q, or raise α or θ.")
        # The direct method's first picture is already within 1% in the paper's example.
        for size in growing(most, 10_000 if options["method"] == "direct" else 100):
            u = fp.solve_fpde(process, t, _X, size, **options)
            yield partial(self._draw, t, u, exact, _readouts(t, u, exact))
            yield Rest(0.2)
        points = []
        # At the last time the spread of e^T is too large for any small error to be in reach.
        for point in measuring.compare_with_walk(process, t[5], options["rng"], 4.0):
            points.append(point)
            yield partial(self._walk.draw, t[5], list(points))

    def _draw(self, t: Floats, u: fp.Estimate, exact: Floats, words: np.ndarray) -> None:
        self.solution, (low, high), step = u, band_of(u), t[1]
        cells = {"t": np.repeat(t, _X.size), "x": np.tile(_X, t.size)}
        self._table = cells | columns_of("u", u) | {"exact": exact.ravel()}
        self._table["paths"] = np.full(exact.size, u.size)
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
        for name, x, cut in (("in t", t, np.s_[:, -1]), ("in x", _X, np.s_[-1])):
            plot, top = self.figures[name], max(high[cut].max(), exact[cut].max())
            # The printed estimator can give 0, which a logarithmic axis cannot show.
            floor = 0.7 * np.clip(u.value[cut].min(), 1e-6, 1) if name == "in t" else 0.0
            value, below, above = (np.maximum(y[cut], floor) for y in (u.value, low, high))
            self._bands[name].draw(x, value, below, above, words[cut].tolist())
            self._exact[name].data = {"x": x, "y": exact[cut]}
            style.span(plot.x_range, 0, x[-1])
            style.span(plot.y_range, floor, 1.2 * top)
            style.note(plot, band_note(u, cut))
        for name in ("surface", "in t", "in x"):
            self.figures[name].tags = [{"alt": f"It grows to {words[-1, -1]}."}]
        self._walk.wait()

        (headline, meaning), ratio = quotes(u, (-1, -1))[0], u.value[-1, -1] / exact[-1, -1]
        self.report(
            [
                (headline, f"<var>u</var>({plain(t[-1], 6)}, 1); {meaning}"),
                (f"{abs(ratio - 1):,.2%} off", f"it is exactly {plain(exact[-1, -1], 6)}"),
                (f"{u.size:,} paths", f"the sum rests on about {u.effective_size[-1, -1]:,.0f}"),
            ],
            0.6 * u.size / self.draws,
        )

    def clear(self) -> None:
        super().clear()
        self._table = {}

    def table(self) -> Mapping[str, Any]:
        return self._table

    def controls(self) -> list[Any]:
        return [style.text(_EQUATION, "about"), *super().controls()]


def _readouts(t: Floats, u: fp.Estimate, exact: Floats) -> np.ndarray:
    places = [f"u({plain(time, 6)}, {x:g})" for time in t.tolist() for x in _X]
    pairs = zip(readouts(places, u, ...), exact.ravel().tolist(), strict=True)
    return np.reshape([f"{words}; exact {plain(truth, 6)}" for words, truth in pairs], exact.shape)
