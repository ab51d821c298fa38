"""What the views of Monte Carlo estimates share."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage.typing import Floats

from ... import style
from ...controls.slider import decades
from ...numerals import plain, plus_minus
from ...settings import Amount
from ...view import BUDGET


def paths() -> Amount:
    """The setting for the number of paths."""
    return Amount(10_000, "Paths", (100, 10**5), map(int, decades(2, 5, (1, 2, 5))))


def growing(most: int, first: int) -> Iterator[int]:
    """Sample sizes from a quick first one up to ``most``, while the time budget allows the next."""
    size, begin = min(first, most), time.thread_time()
    while size:
        started = time.thread_time()
        yield size
        now = time.thread_time()
        size = larger_size(size, most, now - started, BUDGET - (now - begin))


def larger_size(size: int, most: int, seconds: float, left: float) -> int:
    """The size to draw after one that took so many seconds, in the time left; 0 if none fits."""
    for larger in (min(factor * size, most) for factor in (10, 5, 3)):
        # About half of a small run's time is overhead, which does not grow.
        if larger > size and seconds * (1 + larger / size) / 2 <= left:
            return larger
    return 0


def quotes(estimate: fp.Estimate, cut: Any) -> list[tuple[str, str]]:
    """Some points of an estimate, each as a headline and the words that say what its error is."""
    fields = estimate.value, *estimate.interval(), estimate.doubt, estimate.ceiling
    columns = (np.ravel(field[cut]) for field in np.broadcast_arrays(*fields))
    return [_quote(*point) for point in zip(*columns, strict=True)]


def _quote(value: float, low: float, high: float, doubt: str, ceiling: float) -> tuple[str, str]:
    if not doubt and high == value:
        return plain(value, 6), "exact"
    if not doubt:
        return plus_minus(value, high - value), "95% interval"
    if not np.isfinite(ceiling):
        return f"{plain(value, 4)}, not reliable", str(doubt)
    if not value:
        return f"At most {plain(high, 2)}", "95% bound, no path paid"
    if 0 <= low < 1e-4 * high:
        return f"At most {plain(high, 2)}", "95% bound"
    # Near a probability of 1, two digits would make both ends alike.
    digits = int(np.clip(2 + np.log10(high / (high - low)), 2, 8)) if high > low else 2
    return f"{plain(low, digits)} to {plain(high, digits)}", "95% bounds"


def readouts(places: list[str], estimate: fp.Estimate, cut: Any) -> list[str]:
    """What hovering says at each of some named points."""
    pairs = zip(places, quotes(estimate, cut), strict=True)
    return [f"{place}: {headline} ({meaning})" for place, (headline, meaning) in pairs]


def columns_of(name: str, estimate: fp.Estimate) -> dict[str, Any]:
    """An estimate as columns of a table. An error that is unknown is left empty."""
    errors = estimate.standard_error, *estimate.interval()
    error, low, high = (np.where(np.isfinite(x), x, np.nan).ravel() for x in errors)
    return {
        name: estimate.value.ravel(),
        f"{name}_standard_error": error,
        f"{name}_low_95": low,
        f"{name}_high_95": high,
        f"{name}_reliable": estimate.reliable.ravel(),
    }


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
        self.source = style.source("x", "y", "low", "high", "readout")
        area = plot.varea("x", "low", "high", color=colour, alpha=0.25, source=self.source)
        area.tags = ["quiet"]
        self.line = plot.line(
            "x", "y", color=colour, line_dash=dash, line_width=2, source=self.source
        )

    def draw(self, x: Floats, y: Floats, low: Floats, high: Floats, readout: list[str]) -> None:
        self.source.data = {"x": x, "y": y, "low": low, "high": high, "readout": readout}
