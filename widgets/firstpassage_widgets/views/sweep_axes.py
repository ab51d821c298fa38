"""The axes of a sweep: the parameters, their values, and where those are drawn."""

import math
from typing import Any, NamedTuple

import numpy as np
from bokeh.models import AdaptiveTicker, CustomJSTickFormatter

import firstpassage as fp

from .. import style

LN10 = math.log(10)
#: Each parameter's name in words, and in short.
WORDS = {
    "alpha": ("stability α", "α"),
    "theta": ("intensity θ", "θ"),
    "q": ("tempering q", "q"),
    "height": ("height b(0)", "height"),
    "steepness": ("steepness", "steepness"),
}
# In the browser, so that labels follow a zoom. A logarithmic axis is a linear one of exponents.
_LABEL = """
  const plain = (x) => String(Number(x.toPrecision(logarithmic ? 2 : 12))).replace("e+", "e").replace(/-/g, "−")
  if (!logarithmic) return plain(tick)
  if (Math.abs(tick) < 3.01 || !Number.isInteger(tick) && Math.abs(tick) < 300) return plain(10 ** tick)
  if (!Number.isInteger(tick)) return ""
  return "10" + [...String(tick)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
"""  # noqa: E501


class Axis(NamedTuple):
    """One swept parameter."""

    name: str
    values: tuple[float, ...]
    logarithmic: bool

    @classmethod
    def between(cls, name: str, first: float, last: float, count: int) -> "Axis":
        """Evenly spaced values, or in even ratios if the range spans a factor of ten."""
        low, high = sorted((first, last))
        if high - low <= 1e-9 * high:
            raise ValueError(f"The range of {WORDS[name][1]} needs two different ends.")
        logarithmic = name != "alpha" and 0 < 10 * low <= high
        exact = (np.geomspace if logarithmic else np.linspace)(low, high, count)
        # Short numbers, since one of them may be loaded into the sliders.
        digits = 3 + max(0, math.ceil(math.log10(exact[-1] / (exact[-1] - exact[-2]) / 30)))
        inner = (float(f"{value:.{digits}g}") for value in exact[1:-1])
        return cls(name, (low, *inner, high), logarithmic)

    def place(self, value: float) -> float:
        """The coordinate of a value; NaN if the axis has none for it."""
        if not self.logarithmic:
            return value
        return math.log10(value) if value > 0 else math.nan

    @property
    def edges(self) -> list[float]:
        """The coordinates between which each value has its cell."""
        places = np.array([self.place(value) for value in self.values])
        padded = np.pad(places, 1, "reflect", reflect_type="odd")
        return ((padded[1:] + padded[:-1]) / 2).tolist()

    def current(self, settings: fp.Settings) -> float:
        """Its value in a scenario. A steepness is a multiple of the scenario's own."""
        known = vars(settings.process) | {"height": settings.boundary.start, "steepness": 1.0}
        return float(known[self.name])

    def holds(self, value: float) -> bool:
        return self.values[0] <= value <= self.values[-1]

    def lay_out(self, plot_axis: Any, plot_range: Any) -> None:
        """Make a plot's axis show this one."""
        set_scale(plot_axis, self.logarithmic)
        note = " (1 is the present boundary)" * (self.name == "steepness")
        plot_axis.axis_label = WORDS[self.name][0] + note
        style.span(plot_range, self.edges[0], self.edges[-1])


def scalable(axis: Any) -> None:
    """Prepare an axis or a colour bar for `set_scale`."""
    axis.ticker = AdaptiveTicker(desired_num_ticks=5, num_minor_ticks=0)
    axis.formatter = CustomJSTickFormatter(args={"logarithmic": False}, code=_LABEL)


def set_scale(axis: Any, logarithmic: bool) -> None:
    """Say whether an axis's coordinates are the values, or their logarithms to base 10."""
    if axis.formatter.args["logarithmic"] != logarithmic:
        axis.formatter.args = {"logarithmic": logarithmic}


def place_of(parameters: dict[str, float]) -> str:
    """A point in words."""
    return ", ".join(f"{WORDS[name][1]} = {value:.12g}" for name, value in parameters.items())


def written(column: str, value: float) -> str:
    """A value of one of the table's columns. A logarithm is written as the number it stands for."""
    if math.isnan(value):
        return "out of reach"
    if "probability" in column:
        return style.percent(value)
    exponent = value / LN10 if column.startswith("log_") else math.log10(value or 1)
    if math.isinf(exponent):
        return "0" if exponent < 0 else "any size"
    if -3 <= exponent < 4:
        return f"{math.exp(value) if column.startswith('log_') else value:.4g}"
    whole = math.floor(exponent + 2e-4)
    return f"{10 ** (exponent - whole):.3g} × {style.power_of_ten(whole)}"
