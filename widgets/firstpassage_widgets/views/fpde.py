"""The Fractional PDE view: the paper's example, and its comparison with a random walk."""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np
import param
from bokeh.models import ColorBar, LogColorMapper

import firstpassage as fp
from firstpassage import _limits
from firstpassage._arrays import Floats

from .. import measuring, style
from ..controls.slider import Slider, decades, evenly
from ..controls.standard import ALPHAS, choice, control
from ..runtime.jobs import Rest, Step
from .base import View
from .estimates import DRAWS, Band, band_note, band_of, bounded, growing, quote

_X = np.linspace(0.025, 1, 40)
_ESTIMATORS = {
    "Conditional on T, and tilted": "conditional",
    "As printed: mean of φ(X at T)": "printed",
}
_LOG = {"x_axis_type": "log", "y_axis_type": "log"}


class FractionalPDE(View):
    """u(t, x) for φ(x) = x² and geometric Brownian motion. ``solution`` holds the estimate."""

    index = bounded(0.4, _limits.ALPHA)
    intensity = bounded(1.0, _limits.THETA)
    tempering = param.Number(1.0, bounds=(0, 1e6))
    end = param.Number(1.0, bounds=(1e-6, 100), doc="The last time t.")
    estimator = param.Selector(objects=list(_ESTIMATORS.values()))
    draws = param.Integer(10_000, bounds=(100, 10**5), doc="The number of paths.")

    heading = "Fractional PDE"
    follows = ("seed", "method")
    widths: ClassVar = dict.fromkeys(("surface", "in t", "in x"), 4) | {"bias": 6, "cost": 6}

    def build(self) -> None:
        self.solution: fp.Estimate | None = None
        plot = self.figures["surface"] = style.chart("The solution u(t, x)", "t", "x")
        self._colours, self._surface = (
            LogColorMapper("Cividis256", low=0.01, high=1),
            style.source("image", "t", "width"),
        )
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
            plot, self._exact[name] = self.figures[name], style.source("x", "y")
            self._bands[name] = Band(plot, style.JUMP)
            exact = plot.line(
                "x",
                "y",
                color=style.INK,
                line_dash="dashed",
                line_width=1.6,
                source=self._exact[name],
            )
            style.legend(plot, "top_left", {"estimate": self._bands[name].line, "exact": exact})

        self._walk = style.source(
            "mesh", "bias", "half", "exact_time", "exact", "walk_time", "walk"
        )
        self._slopes = style.source("error", "square", "cube")
        walk, guide = {"color": style.CREEP, "source": self._walk}, {"line_dash": "dashed"}
        plot = self.figures["bias"] = style.chart(
            "Bias of a random walk", "mesh h", "bias / u", **_LOG
        )
        drawn = {
            "measured": plot.scatter("mesh", "bias", size=8, **walk),
            "h/2": plot.line("mesh", "half", color=style.INK, source=self._walk, **guide),
        }
        style.legend(plot, "top_left", drawn)
        plot = self.figures["cost"] = style.chart(
            "Error against cost", "seconds", "relative error ε", **_LOG
        )
        drawn = {
            "random walk": plot.scatter("walk_time", "walk", size=8, **walk),
            "cost ∝ ε⁻³": plot.line(
                "cube", "error", color=style.CREEP, source=self._slopes, **guide
            ),
            "exact sampler": plot.scatter(
                "exact_time",
                "exact",
                marker="triangle",
                size=9,
                color=style.JUMP,
                source=self._walk,
            ),
            "cost ∝ ε⁻²": plot.line(
                "square", "error", color=style.JUMP, source=self._slopes, **guide
            ),
        }
        style.legend(plot, "top_right", drawn)

    def compute(self) -> None:
        process = fp.TemperedStable(self.index, self.intensity, self.tempering)
        options = {
            "rng": self.scenario.seed,
            "method": self.scenario.method,
            "estimator": self.estimator,
            "warn": False,
        }
        self.launch(self._solve(process, np.linspace(0, self.end, 21), self.draws, options))

    def _solve(
        self, process: fp.TemperedStable, t: Floats, most: int, options: dict[str, Any]
    ) -> Iterator[Step]:
        exact = fp.exact_fpde(process, t, _X)
        if not exact.max() < 1e100:
            raise ValueError("u exceeds 1e100 here. Lower the last time or q, or raise α or θ.")
        # The direct method's first picture is already within 1% in the paper's example.
        for size in growing(most, 10_000 if options["method"] == "direct" else 100):
            yield partial(self._draw, t, fp.solve_fpde(process, t, _X, size, **options), exact)
            yield Rest(0.2)
        points = []
        # At the last time the spread of e^T is too large for any small error to be in reach.
        for point in measuring.compare_with_walk(process, t[5], options["rng"], 4.0):
            points.append(point)
            yield partial(self._draw_walk, t[5], list(points))

    def _draw(self, t: Floats, u: fp.Estimate, exact: Floats) -> None:
        self.solution, (low, high), step = u, band_of(u), t[1]
        self._colours.update(low=0.01, high=float(max(u.value.max(), 1)))
        self._surface.data = {
            "image": [u.value.T.copy()],
            "t": [-step / 2],
            "width": [t[-1] + step],
        }
        style.span(self.figures["surface"].x_range, 0, t[-1] + step / 2)
        doubt = "estimated" if u.reliable.all() else "not reliable"
        style.note(self.figures["surface"], f"{doubt}; logarithmic colours")
        for name, x, cut in (("in t", t, np.s_[:, -1]), ("in x", _X, np.s_[-1])):
            plot, top = self.figures[name], max(high[cut].max(), exact[cut].max())
            # The printed estimator can give 0, which a logarithmic axis cannot show.
            floor = 0.7 * np.clip(u.value[cut].min(), 1e-6, 1) if name == "in t" else 0.0
            self._bands[name].draw(x, *(np.maximum(y[cut], floor) for y in (u.value, low, high)))
            self._exact[name].data = {"x": x, "y": exact[cut]}
            style.span(plot.x_range, 0, x[-1])
            style.span(plot.y_range, floor, 1.2 * top)
            style.note(plot, band_note(u, cut))
        for name, data in (("bias", self._walk), ("cost", self._slopes)):
            data.data = {column: [] for column in data.data}
            style.note(self.figures[name], "measured after the solution, where that is in reach")
        (headline, meaning), ratio = quote(u, (-1, -1)), u.value[-1, -1] / exact[-1, -1]
        self.report(
            [
                (headline, f"<var>u</var>({t[-1]:g}, 1); {meaning}"),
                (f"{abs(ratio - 1):.2%} off", f"it is exactly {exact[-1, -1]:.6g}"),
                (f"{u.size:,} paths", f"about {u.effective_size[-1, -1]:,.0f} carry the sum"),
            ],
            0.6 * u.size / self.draws,
        )

    def _draw_walk(self, t: float, points: list[measuring.WalkPoint]) -> None:
        mesh = np.array([point.mesh for point in points])
        data = {"mesh": mesh, "bias": np.array([point.bias for point in points]), "half": mesh / 2}
        for name in ("exact", "walk"):
            data[f"{name}_time"], data[name] = np.array([point.costs[name] for point in points]).T
        self._walk.data = data
        error = np.array([data["walk"].max(), data["exact"].min()])
        self._slopes.data = {
            "error": error,
            "square": data["exact_time"][-1] * (error / data["exact"][-1]) ** -2,
            "cube": data["walk_time"][-1] * (error / data["walk"][-1]) ** -3,
        }
        for name, x, y in (
            ("bias", mesh, data["bias"]),
            ("cost", np.append(data["exact_time"], data["walk_time"]), error),
        ):
            plot = self.figures[name]
            for scale, values in ((plot.x_range, x), (plot.y_range, y)):
                # Under two decades, Bokeh spaces the ticks of a logarithmic axis linearly.
                style.span(scale, min(values.min() / 1.5, values.max() / 70), values.max() * 1.5)
            remark = "conditional but not tilted" if mesh.size > 1 else "no finer mesh in reach yet"
            style.note(plot, f"at t = {t:g}, {remark}")

    def controls(self) -> list[Any]:
        about = (
            'A tempered fractional derivative in <var>t</var>, <span class="math">½<var>x</var>²∂²'
            '<sub><var>x</var></sub></span> in <var>x</var>, and <span class="math"><var>u</var>'
            "(0, <var>x</var>) = <var>x</var>²</span>. <var>T</var> is the passage time over the "
            "level <var>t</var>."
        )
        return [
            style.text(about, "about"),
            Slider(
                self, "index", "Order <var>α</var>", "The order of the time derivative.", ALPHAS
            ),
            Slider(self, "intensity", "Intensity <var>θ</var>", "Its coefficient.", decades(-1, 2)),
            Slider(
                self,
                "tempering",
                "Tempering <var>q</var>",
                "How fast its memory fades.",
                [0.0, *decades(-1, 2)],
            ),
            Slider(self, "end", "Last time <var>t</var>", "", evenly(0.1, 3, 0.1)),
            choice(self, "estimator", "Estimator", _ESTIMATORS),
            Slider(self, "draws", "Paths", "", DRAWS),
            control(self.scenario, "seed"),
            control(self.scenario, "method"),
        ]
