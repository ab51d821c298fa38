"""The plots that compare a random walk with the exact sampler, for the fractional PDE."""

import numpy as np

from ... import style
from ...numerals import plain
from ..key import key
from ..paper.measuring import WalkPoint

_LOG = {"x_axis_type": "log", "y_axis_type": "log"}


class WalkPlots:
    """The walk's bias against its mesh, and the error of both samplers against their cost."""

    def __init__(self) -> None:
        self._bias = style.source("mesh", "bias", "half", "readout")
        self._costs = {
            name: style.source("seconds", "error", "readout") for name in ("walk", "exact")
        }
        self._slopes = style.source("error", "walk", "exact")

        bias = style.chart("Bias of a random walk", "mesh h", "bias / u", **_LOG)
        dots = bias.scatter("mesh", "bias", size=8, color=style.CREEP, source=self._bias)
        half = bias.line("mesh", "half", color=style.INK, line_dash="dashed", source=self._bias)
        half.tags = ["quiet"]
        key(bias, {"measured": dots, "h/2": half})

        cost, drawn = style.chart("Error against cost", "seconds", "relative error ε", **_LOG), {}
        for name, law, colour, marker in (
            ("walk", "ε⁻³", style.CREEP, "circle"),
            ("exact", "ε⁻²", style.JUMP, "triangle"),
        ):
            drawn[name] = cost.scatter(
                "seconds", "error", marker=marker, size=9, color=colour, source=self._costs[name]
            )
            drawn[f"∝ {law}"] = cost.line(
                name, "error", color=colour, line_dash="dashed", source=self._slopes
            )
            drawn[f"∝ {law}"].tags = ["quiet"]
        key(cost, drawn)
        self.figures = {"bias": bias, "cost": cost}

    def wait(self) -> None:
        """Empty the plots, and say why."""
        for data in (self._bias, self._slopes, *self._costs.values()):
            data.data = {column: [] for column in data.data}
        for plot in self.figures.values():
            style.note(plot, "measured after the solution, if in reach")

    def draw(self, t: float, points: list[WalkPoint]) -> None:
        mesh, bias = np.array([(point.mesh, point.bias) for point in points]).T
        words = [f"mesh {plain(p.mesh)}: a bias of {plain(100 * p.bias)}% of u" for p in points]
        self._bias.data = {"mesh": mesh, "bias": bias, "half": mesh / 2, "readout": words}
        costs = {name: np.array([point.costs[name] for point in points]).T for name in self._costs}
        ends = np.array([costs["walk"][1].max(), costs["exact"][1].min()])
        slopes = {"error": ends}
        for name, label, power in (("walk", "random walk", -3), ("exact", "exact sampler", -2)):
            seconds, error = costs[name]
            words = [
                f"{label}: an error of {plain(100 * e, 2)}% in {plain(1000 * s, 2)} ms"
                for s, e in costs[name].T
            ]
            self._costs[name].data = {"seconds": seconds, "error": error, "readout": words}
            slopes[name] = seconds[-1] * (ends / error[-1]) ** power
        self._slopes.data = slopes
        times = np.append(costs["exact"][0], costs["walk"][0])
        for name, x, y in (("bias", mesh, bias), ("cost", times, ends)):
            plot = self.figures[name]
            for scale, values in ((plot.x_range, x), (plot.y_range, y)):
                # Under two decades, Bokeh spaces the ticks of a logarithmic axis linearly.
                style.span(scale, min(values.min() / 1.5, values.max() / 70), values.max() * 1.5)
            remark = "conditional but not tilted" if mesh.size > 1 else "no finer mesh in reach yet"
            style.note(plot, f"at t = {plain(t)}, {remark}")
