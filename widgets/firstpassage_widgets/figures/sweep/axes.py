"""The axes of a sweep: the parameters, their values, and where those are drawn."""

import math
from typing import Any, NamedTuple

import numpy as np

import firstpassage as fp

from ... import style
from ...controls.slider import to_text
from ...numerals import plain

LN10 = math.log(10)
#: Each parameter's name in words, and in short.
WORDS = {
    "alpha": ("stability α", "α"),
    "theta": ("intensity θ", "θ"),
    "q": ("tempering q", "q"),
    "shape": ("shape", "shape"),
    "rate": ("rate", "rate"),
    "drift": ("drift", "drift"),
    "truncation": ("truncation", "truncation"),
    "jump_rate": ("rate of added jumps", "jump rate"),
    "height": ("height b(0)", "height"),
    "steepness": ("steepness", "steepness"),
}


def parameters(process: fp.Process) -> dict[str, float]:
    """A process's own, and those of what could be added to it."""
    return {"drift": 0.0, "truncation": math.inf, "jump_rate": 0.0} | process.parameters()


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
        edges = (padded[1:] + padded[:-1]) / 2
        # No cell may suggest a value that its parameter cannot have.
        most = 1 if self.name == "alpha" else math.inf
        return (edges if self.logarithmic else edges.clip(0, most)).tolist()

    def current(self, settings: fp.Settings) -> float:
        """Its value in a scenario. A steepness is a multiple of the scenario's own."""
        known = parameters(settings.process) | {"height": settings.boundary.start, "steepness": 1.0}
        return float(known[self.name])

    def holds(self, value: float) -> bool:
        return self.values[0] <= value <= self.values[-1]

    def lay_out(self, plot_axis: Any, plot_range: Any) -> None:
        """Make a plot's axis show this one."""
        low, *_, high = self.edges
        set_scale(plot_axis, low, high, self.logarithmic)
        note = " (1 is the present boundary)" * (self.name == "steepness")
        plot_axis.axis_label = WORDS[self.name][0] + note
        # A mark at 0, where the cells end, must not be cut in half.
        style.span(plot_range, low - 0.02 * high * (low == self.values[0] == 0), high)


def set_scale(axis: Any, low: float, high: float, logarithmic: bool) -> None:
    """Label an axis or a colour bar, whose coordinates are values or their logarithms."""
    if not logarithmic:
        places = _round_numbers(low, high)
        texts = [_short(place) for place in places]
    elif high - low > 2.2 or max(-low, high) > 300:
        places = _round_numbers(low, high, least_step=1.0) or [float(round(low))]
        few = max(map(abs, places)) < 3
        texts = [_short(10**x) if few or not x else style.power_of_ten(round(x)) for x in places]
    else:
        unit = 10.0 ** math.floor(low)
        values = [lead * unit * 10**power for power in range(4) for lead in (1, 2, 5)]
        values = values if high - low > 0.9 else _round_numbers(10**low, 10**high)
        places = [x for value in values if low <= (x := math.log10(value)) <= high]
        texts = [_short(10**x) for x in places]
    if axis.formatter.args != {"places": places, "texts": texts}:
        style.set_ticks(axis, places, texts)


def _round_numbers(low: float, high: float, least_step: float = 0.0) -> list[float]:
    unit = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = max(next(unit * m for m in (1, 2, 5, 10) if high - low <= 6.01 * unit * m), least_step)
    return [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _short(value: float) -> str:
    return plain(value, 7).removeprefix("1·").replace("·", "×")


def tidied(boundary: fp.Boundary) -> fp.Boundary:
    """A scaled boundary without the rounding errors that would show in its table and its link."""
    if not isinstance(boundary, fp.PiecewiseLinear) or boundary.times.size > 1000:
        return boundary
    knots = boundary.times, boundary.levels
    return fp.PiecewiseLinear(*([float(f"{x:.12g}") for x in column] for column in knots))


def place_of(values: dict[str, float]) -> str:
    """A point in words."""
    return ", ".join(f"{WORDS[name][1]} = {to_text(value)}" for name, value in values.items())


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
