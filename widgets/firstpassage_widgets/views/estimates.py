"""What the views of Monte Carlo estimates share."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import param
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage._arrays import Floats
from firstpassage._limits import Range

from .. import style
from ..controls.slider import decades
from .base import BUDGET

DRAWS = [int(size) for size in decades(2, 5, (1, 2, 5))]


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


def quote(estimate: fp.Estimate, at: tuple[int, int]) -> tuple[str, str]:
    """One point of an estimate as a headline, and the words that say what its error is."""
    value, error = estimate.value[at], estimate.standard_error[at]
    low, high = (end[at] for end in estimate.interval())
    if estimate.reliable[at] and not error:
        return f"{value:.6g}", "exact"
    if estimate.reliable[at]:
        return f"{value:#.4g}".rstrip(".") + f" ± {high - value:.2g}", "95% interval"
    if not np.isfinite(estimate.ceiling[at]):
        return f"{value:.4g}, not reliable", estimate.doubt[at]
    if not value:
        return f"At most {high:.2g}", "95% bound, no path paid"
    return f"{low:.2g} to {high:.2g}", "95% bounds, few paths paid"


def band_of(estimate: fp.Estimate) -> tuple[Floats, Floats]:
    """The 95% interval, with no width where the error is unknown."""
    low, high = (np.where(np.isfinite(end), end, estimate.value) for end in estimate.interval())
    return low, high


def band_note(estimate: fp.Estimate, cut: Any = ...) -> str:
    """What the bands over some of the points mean."""
    doubtful = ~estimate.reliable[cut]
    if not doubtful.any():
        return "with 95% intervals"
    if np.isfinite(estimate.ceiling[cut][doubtful]).all():
        return "95% intervals; bounds where rare"
    return "95% intervals, " + "some " * bool(doubtful.mean() < 0.9) + "not reliable"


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
