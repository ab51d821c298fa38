"""The plots of the Check view. Each shows errors in units of their own confidence band."""

from typing import NamedTuple

import numpy as np
from scipy import stats

import firstpassage as fp

from ... import style
from ...numerals import plain
from ..key import key

_TICKS = np.array([-100, -10, -1, 0, 1, 10, 100])
_MOST_TEETH = 16


class Look(NamedTuple):
    """How one sampler is drawn."""

    label: str
    colour: str
    dashes: tuple[int, ...] = ()

    @property
    def key(self) -> str:
        """A piece of its line, as HTML."""
        dashes = " ".join(map(str, self.dashes)) or "none"
        return (
            '<svg width="24" height="8" aria-hidden="true"><path d="M0 4H24" stroke-width="2.5" '
            f'stroke="{self.colour}" stroke-dasharray="{dashes}"/></svg>'
        )

    @property
    def swatch(self) -> str:
        """The same, as a CSS background."""
        ends = np.cumsum([0, *(self.dashes or (1, 0))])
        paints = [self.colour, "transparent"] * (ends.size // 2)
        stops = (f"{x} {a}px {b}px" for x, a, b in zip(paints, ends[:-1], ends[1:], strict=True))
        return f"repeating-linear-gradient(90deg, {', '.join(stops)})"


class ErrorPlot:
    """A curve for each sampler, over one band that a right sampler stays in."""

    def __init__(self, title: str, across: str, looks: dict[str, Look]) -> None:
        self.figure = plot = style.chart(title, across, "error ÷ band")
        self._band = style.source("x", "low", "high")
        band = plot.varea("x", "low", "high", color=style.JUMP, alpha=0.12, source=self._band)
        band.tags = ["quiet"]
        self._curves, drawn = {who: style.source("x", "y", "readout") for who in looks}, {}
        for who, (label, colour, dashes) in reversed(looks.items()):
            look = {"color": colour, "line_dash": list(dashes), "line_width": 2}
            drawn[label] = plot.line("x", "y", source=self._curves[who], **look)
        self._across, self._looks = across, looks
        self._key = key(plot, dict(reversed(drawn.items())), columns=2)
        self._key.visible = False
        style.fix_ticks(plot.yaxis[0])
        texts = [str(tick).replace("-", "−") for tick in _TICKS]
        style.set_ticks(plot.yaxis[0], np.arcsinh(_TICKS).tolist(), texts)

    def name(self, title: str, across: str) -> None:
        """Say what the curves are."""
        self.figure.title.text, self._across = title, across
        self.figure.xaxis.axis_label = across

    def show(self, curves: dict[str, tuple[np.ndarray, np.ndarray] | None], note: str) -> None:
        """Replace all the curves. The scale is compressed, so that gross errors hide no others."""
        reach, worst = 1.2, []
        for (who, source), item in zip(self._curves.items(), self._key.items, strict=True):
            x, y = curves.get(who) or (np.empty(0), np.empty(0))
            label, most = self._looks[who].label, np.abs(y).max(initial=0)
            words = [
                f"{label}, at {self._across} {place:.3f}: an error of {plain(error, 2)} bands"
                for place, error in zip(x, y, strict=True)
            ]
            source.data = {**style.listed(x=x, y=np.arcsinh(y)), "readout": words}
            reach, item.visible = max(reach, np.arcsinh(most)), bool(x.size)
            worst += [f"{label} {plain(most, 2)}"] * bool(x.size)
        self._key.visible = len(worst) > 1
        alt = f"The largest errors, where over 1 is outside the band: {', '.join(worst)}."
        self.figure.tags = [{"alt": alt}] * bool(worst)
        edge = np.full(2 * any(curves.values()), np.arcsinh(1))
        self._band.data = style.listed(x=np.arange(edge.size), low=-edge, high=edge)
        style.span(self.figure.y_range, -1.1 * reach, 1.1 * reach)
        style.note(self.figure, note if edge.size else "not tested here")


def pp_curve(report: fp.Report, test: str) -> tuple[np.ndarray, np.ndarray] | None:
    """The P–P plot of a test less its diagonal, if the report has one."""
    found = (f.comparison for f in report.findings if f.name.partition(" against ")[0] == test)
    comparison = next(found, None)
    if comparison is None:
        return None
    x, errors = comparison.expected, comparison.observed - comparison.expected
    # Each time of a grid makes a tooth. Too many would fill the plot, so only their tips are drawn.
    teeth = np.flatnonzero((np.diff(x) < 1e-9) & (np.diff(errors) != 0))
    if teeth.size > _MOST_TEETH:
        roots = teeth + (np.abs(errors[teeth]) > np.abs(errors[teeth + 1]))
        x, errors = np.delete(x, roots), np.delete(errors, roots)
    return np.concatenate([[0], x, [1]]), np.pad(errors / report.band(comparison), 1)


def joint_curve(report: fp.Report) -> tuple[np.ndarray, np.ndarray] | None:
    """How far the undershoot's mean rank is from 1/2, for each tenth of the jumps by time."""
    if report.ranks is None:
        return None
    time, undershoot = report.ranks
    count = min(time.size // 10, 10)
    parts = (time * count).astype(int)
    sizes = np.bincount(parts)
    band = stats.norm.isf(report.level / (2 * count * len(report.findings))) / np.sqrt(12 * sizes)
    return (np.arange(count) + 0.5) / count, (np.bincount(parts, undershoot) / sizes - 0.5) / band
