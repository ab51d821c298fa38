"""The plot of the ψ² marginal, on an axis that gives each of its regions room."""

from typing import Any, NamedTuple

import numpy as np

from firstpassage import paper
from firstpassage.paper import Angle
from firstpassage.typing import Floats

from ... import style
from ...numerals import plain
from ..key import key
from ..series import Series

_COLOURS = (style.GREEN, style.AMBER, style.CREEP)
_BINS_A_UNIT = 20


class Stretch(NamedTuple):
    """A map that is linear in −log(1 − y) between the ends of the quadrature's panels."""

    places: Floats
    depths: Floats

    @classmethod
    def of(cls, mixture: paper.Mixture) -> "Stretch":
        cuts = mixture.cuts[0]
        widths = np.array([0.8, 0.6, 1.0, 1.0]) * (np.diff(cuts) > 1e-50)
        return cls(np.append(0, widths.cumsum()), cuts)

    def angle(self, places: Floats) -> Angle:
        return Angle.from_depth(np.interp(places, self.places, self.depths))

    @property
    def edges(self) -> Floats:
        return np.linspace(0, self.places[-1], round(_BINS_A_UNIT * self.places[-1]) + 1)

    def counts(self, draws: paper.MixtureDraws) -> Floats:
        return np.histogram(Angle(draws.y, draws.rest).u, self.angle(self.edges).u)[0]


class Psi2Plot:
    """The normalised density, the three envelopes and weights, and a histogram of ψ²-Alg."""

    def __init__(self) -> None:
        label = "y, stretched so that each region has room"
        plot = self.figure = style.chart("The ψ² marginal", label, "density", y_axis_type="log")
        style.fix_ticks(plot.xaxis[0])
        self.regions = style.source("left", "right", "middle", "colour", "words", "top", "bottom")
        self.bars = style.source("left", "right", "top", "bottom", "readout")
        self.density = style.source("x", "y", "readout")
        self.envelopes, self.series = style.source("x", "y", "colour"), Series()
        plot.quad("left", "right", "top", "bottom", color="colour", alpha=0.08, source=self.regions)
        centred: dict[str, Any] = {"text_align": "center", "text_baseline": "top", "y_offset": 3}
        plot.text("middle", "top", "words", text_font_size="12px", source=self.regions, **centred)
        drawn = {
            "ψ²-Alg": plot.quad(
                "left",
                "right",
                "top",
                "bottom",
                fill_color=style.JUMP,
                fill_alpha=0.45,
                line_color=None,
                source=self.bars,
            ),
            "envelopes": plot.multi_line(
                "x", "y", color="colour", line_width=2.5, line_dash="dashed", source=self.envelopes
            ),
            "density": plot.line("x", "y", color=style.INK, line_width=1.6, source=self.density),
        }
        for helper in (*plot.renderers[:2], drawn["envelopes"]):
            helper.tags = ["quiet"]
        self.legend = key(plot, drawn)

    def draw(self, mixture: paper.Mixture) -> None:
        stretch, plot = Stretch.of(mixture), self.figure
        ends = stretch.places[[0, 1, 3, 4]]
        regions = np.flatnonzero(np.diff(ends) > 0)
        xs = [np.linspace(ends[d], ends[d + 1], 160)[1:-1] for d in regions]
        x = np.concatenate(xs)
        density = np.exp(mixture.log_marginal(2, stretch.angle(x)))
        top = density.max()
        self._bottom = float(np.clip(density[0] / 10, top * 1e-12, top * 1e-4))
        ceiling = top * (top / self._bottom) ** 0.5
        heights = [
            np.exp(paper.psi2_log_envelope(mixture, int(d), stretch.angle(x)))
            for d, x in zip(regions, xs, strict=True)
        ]
        angle, over = stretch.angle(x), np.concatenate(heights)
        words = [
            f"y = {_angle_text(y, rest)}: density {plain(value)}, envelope {plain(cover)}"
            for y, rest, value, cover in zip(*angle, density, over, strict=True)
        ]
        self.density.data = {"x": x, "y": np.maximum(density, self._bottom / 10), "readout": words}
        self.series.clear()
        self.series.put("psi2 density", "1 - y", angle.rest, "density", density)
        self.series.put("psi2 envelope", "1 - y", angle.rest, "density", over)
        self.series.put("psi2 regions", "D", regions, "weight", mixture.region_weights[0, regions])
        weights = ", ".join(style.percent(weight) for weight in mixture.region_weights[0])
        plot.tags = [{"alt": f"The regions 0, 1 and 2 have the weights {weights}."}]
        colours = [_COLOURS[d] for d in regions]
        self.envelopes.data = {
            "x": xs,
            "y": [np.maximum(y, self._bottom / 10) for y in heights],
            "colour": colours,
        }
        self.regions.data = {
            "left": ends[regions],
            "right": ends[regions + 1],
            "middle": (ends[regions] + ends[regions + 1]) / 2,
            "colour": colours,
            "words": [
                f"D = {d}\n{style.percent(max(mixture.region_weights[0, d], 1e-300))}"
                for d in regions
            ],
            "top": np.full(regions.size, ceiling),
            "bottom": np.full(regions.size, self._bottom),
        }
        self.bars.data = {column: [] for column in self.bars.data}
        style.span(plot.x_range, 0, 1.07 * ends[-1])
        style.span(plot.y_range, self._bottom, ceiling)

        names = {ends[1]: "\nz*", ends[2]: "\nz" if ends[2] > ends[1] else "\nz* = z"}
        ticks = np.unique(stretch.places)
        labels = [
            _angle_text(y, rest) + names.get(tick, "")
            for tick, y, rest in zip(ticks, *stretch.angle(ticks), strict=True)
        ]
        style.set_ticks(plot.xaxis[0], ticks.tolist(), labels)

    def draw_counts(self, mixture: paper.Mixture, counts: Floats, size: int) -> None:
        stretch = Stretch.of(mixture)
        edges, seen = stretch.edges, counts > 0
        density = counts / size / -np.diff(stretch.angle(edges).rest)
        bottom = np.full(seen.sum(), self._bottom)
        ends = [_angle_text(y, rest) for y, rest in zip(*stretch.angle(edges), strict=True)]
        words = [
            f"y from {ends[i]} to {ends[i + 1]}: {counts[i]:,.0f} of {size:,} draws, "
            f"density {plain(density[i])}"
            for i in np.flatnonzero(seen)
        ]
        middles = stretch.angle((edges[:-1] + edges[1:]) / 2).rest
        self.series.put("psi2 draws", "1 - y", middles[seen], "density", density[seen])
        self.bars.data = {
            "readout": words,
            "left": edges[:-1][seen],
            "right": edges[1:][seen],
            "top": density[seen],
            "bottom": bottom,
        }
        style.note(self.figure, f"{size:,} draws; each region D with its weight")


def _angle_text(y: float, rest: float) -> str:
    if rest > 0.01:
        return f"{round(y, 8):.3g}"
    digits, exponent = f"{rest:.1e}".split("e")
    return f"1 − {digits}·{style.power_of_ten(int(exponent))}"
