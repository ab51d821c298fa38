"""What the views of Monte Carlo estimates share."""

import time
import warnings
from collections.abc import Iterator

import param
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage._arrays import Floats
from firstpassage._limits import Range

from .. import style
from ..controls.slider import decades
from .base import BUDGET

DRAWS = [int(size) for size in decades(2, 5, (1, 2, 5))]

# These views say so on the plot instead.
warnings.filterwarnings("ignore", category=fp.DominatedSumWarning, module=r"firstpassage_widgets\.")


def bounded(default: float, allowed: Range) -> param.Number:
    """A parameter with one of the library's ranges."""
    return param.Number(default, bounds=(allowed.low, allowed.high))


def growing(most: int, first: int) -> Iterator[int]:
    """Sample sizes from a quick first one up to ``most``, while the time budget allows the next."""
    size, begin = min(first, most), time.thread_time()
    while True:
        started = time.thread_time()
        yield size
        now, larger = time.thread_time(), min(10 * size, most)
        # Part of a small run's time is overhead, which does not grow.
        if size == most or now - begin + (now - started) * larger / size / 2 > BUDGET:
            return
        size = larger


class Band:
    """A curve inside its confidence band."""

    def __init__(self, plot: figure, colour: str, dash: str = "solid") -> None:
        self.source = style.source("x", "y", "low", "high")
        plot.varea("x", "low", "high", color=colour, alpha=0.25, source=self.source)
        self.line = plot.line(
            "x", "y", color=colour, line_dash=dash, line_width=2, source=self.source
        )

    def draw(self, x: Floats, y: Floats, low: Floats, high: Floats) -> None:
        self.source.data = {"x": x, "y": y, "low": low, "high": high}
