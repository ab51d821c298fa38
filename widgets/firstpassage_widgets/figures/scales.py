"""How a histogram's axis is drawn: in powers of ten, as it is, or from a nearby round value."""

import math
from typing import NamedTuple

import numpy as np
from bokeh.models import Axis as PlotAxis

from firstpassage import Axis as Axis
from firstpassage.typing import Floats

from ..numerals import plain
from ..style import power_of_ten, set_ticks


class Scale(NamedTuple):
    """The map from an `Axis` to a plot's coordinates."""

    axis: Axis
    #: A range too narrow for short labels is drawn from this value.
    origin: float

    @classmethod
    def of(cls, axis: Axis) -> "Scale":
        width = axis.high - axis.low
        if axis.log or width > 2e-3 * axis.high:
            return cls(axis, 0.0)
        return cls(axis, round((axis.low + axis.high) / 2, -math.ceil(math.log10(width))))

    def place(self, values: Floats) -> Floats:
        """Plot coordinates of values on the axis."""
        return values / math.log(10) if self.axis.log else values - self.origin

    @property
    def edges(self) -> Floats:
        return self.place(self.axis.edges)

    def words(self, values: Floats) -> list[str]:
        """Values on the axis as a reader knows them, with digits enough to tell the bins apart."""
        axis = self.axis
        relative = (axis.high - axis.low) / axis.bins / (1.0 if axis.log else axis.high)
        digits = min(max(math.ceil(1 - math.log10(relative)), 3), 15)
        write = _exponential if axis.log else plain
        return [write(value, digits) for value in values.tolist()]

    def label(self, plot_axis: PlotAxis, name: str, zero: float | None = None) -> None:
        """Give a plot's axis, which has a fixed ticker, its ticks and its label.

        ``zero`` is the place, left of a logarithmic axis, that stands for the value 0.
        """
        low, high = self.edges[[0, -1]].tolist()
        # Long labels need more room.
        extent = max(abs(low), abs(high))
        most = 5.2 if 0.03 < extent <= 500 and extent <= 30 * (high - low) else 3.6
        unit = 10.0 ** math.floor(math.log10((high - low) / most))
        step = next(unit * m for m in (1, 2, 5, 10) if (high - low) / (unit * m) <= most)
        powers = self.axis.log and high - low > 2 and extent < 100
        step = max(step, 1.0) if powers else step
        ticks = (step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)).tolist()
        if powers:
            texts = [power_of_ten(round(tick)) if tick else "1" for tick in ticks]
        else:
            name = f"log₁₀ of {name}" if self.axis.log else name
            texts = [f"{tick:.10g}".replace("e-0", "e-").replace("-", "−") for tick in ticks]
        if zero is not None:
            crowded = sum(tick < low + 0.08 * (high - low) for tick in ticks)
            ticks, texts = [zero, *ticks[crowded:]], ["0" if powers else "−∞", *texts[crowded:]]
        set_ticks(plot_axis, ticks, texts)
        plot_axis.axis_label = f"{name} − {self.origin:.13g}" if self.origin else name


def _exponential(log: float, digits: int) -> str:
    """e to a power, even beyond the range of a float."""
    if abs(log) < 700:
        return plain(math.exp(log), digits)
    if math.isinf(log):
        return "0" if log < 0 else "∞"
    power, rest = divmod(log / math.log(10), 1)
    return f"{plain(10**rest, digits)}·{power_of_ten(int(power))}"
