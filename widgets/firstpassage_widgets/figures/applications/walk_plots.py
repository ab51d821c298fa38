"""The plots that compare a random walk with the exact sampler, for the fractional PDE."""

import numpy as np

import firstpassage as fp

from ... import style
from ...numerals import plain
from ..key import key
from ..paper.measuring import WalkPoint
from .section import Section

_LOG = {"x_axis_type": "log", "y_axis_type": "log"}


def obstacle(process: fp.Process, t: float, has_exact: bool) -> str:
    """Why the walk cannot be compared on this clock, or nothing if it can."""
    if not has_exact:
        return "Errors are measured against the exact value of u, and there is none here."
    # E exp(2T) is finite if ψ ever exceeds 2.
    if process.laplace_exponent(1e18) <= 2:
        return "On this clock exp(T) has no usable variance, so there is no error to compare."
    if fp.estimate_seconds(process, t, 200_000) > 4:
        return "This clock is too slow to sample for the comparison to be in reach."
    return ""


class WalkPlots(Section):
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
        super().__init__({"bias": bias, "cost": cost}, "Against a random walk")

    def wait(self) -> None:
        """Empty the plots until their turn comes."""
        self.empty("measured after the solution, if in reach")
        self.say("A walk on a grid sees each passage late, and must pay for a finer mesh.")

    def give_up(self, reason: str) -> None:
        self.empty("not measured here")
        self.say(reason)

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
