"""How steps are drawn: upright in a boundary, and as stems beside the bins of time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage import Polyline
from firstpassage.typing import Floats

from ..style import percent

_MOST_POINTS, _MOST_KNOTS = 2000, 4000
# Of more steps than this, only those with 1% of the events get a stem. The rest stay in the bins.
_MOST_STEMS = 24
_MOST_LABELS = 6
# In shares of the narrowest plot: a letter's width, a line's height, and the top of a stem.
_LETTER, LINE, _CEILING = 0.042, 0.115, 0.68


def step_points(boundary: fp.Boundary, end: float, most: int) -> tuple[Floats, Floats]:
    """The old and the new level of each of the highest steps up to ``end``, in order."""
    outline = boundary.outline(end * 1e-4, end * (1 + 1e-9), 1e-4)
    t, b = outline.times, outline.levels
    old = np.flatnonzero((np.diff(t) == 0) & (t[1:] <= end))
    old = old[np.argsort(-np.abs(b[old + 1] - b[old]))[:most]]
    both = np.union1d(old, old + 1)
    return t[both], b[both]


def with_steps(boundary: fp.Boundary, times: Floats, most: int) -> tuple[Floats, Floats]:
    """The boundary at these times and at both ends of its steps among them, in order."""
    t, b = step_points(boundary, float(times[-1]), most)
    times = times[~np.isin(times, t)]
    t, b = np.append(t, times), np.append(b, boundary(times))
    order = np.argsort(t, kind="stable")
    # Rounding must not make a falling boundary rise.
    return t[order], b[order] if boundary.rises else np.minimum.accumulate(b[order])


def with_turns(boundary: fp.Boundary, times: Floats) -> Floats:
    """These times and the boundary's turns among them.

    Of too many turns, the highest and the lowest between each two times are kept.
    """
    turns = boundary.stretches().turns
    turns = turns[(times[0] < turns) & (turns < times[-1])]
    if turns.size > _MOST_POINTS:
        slots = np.searchsorted(times, turns)
        order = np.lexsort((boundary(turns), slots))
        first = np.diff(slots, prepend=-1) > 0
        turns = turns[order][first | np.roll(first, -1)]
    return np.union1d(times, turns)


def boundary_line(boundary: fp.Boundary, end: float) -> tuple[Floats, Floats]:
    """A line that follows the boundary up to ``end``."""
    if isinstance(boundary, Polyline) and (kept := boundary.times <= end).sum() <= _MOST_KNOTS:
        return np.append(boundary.times[kept], end), np.append(boundary.levels[kept], boundary(end))
    return with_steps(boundary, with_turns(boundary, np.linspace(0, end, 800)), _MOST_POINTS // 2)


def path_line(path: fp.Path, boundary: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """A line through a path's points that passes under each corner of a `boundary_line`.

    A straight one could cut off the foot of a dip, which the path itself did not.
    """
    (times, heights), (t, b) = path.vertices(), boundary
    with np.errstate(invalid="ignore"):  # A last jump may be infinite.
        cut = (t < times[-1]) & (np.interp(t, times, heights) > b) & ~np.isin(t, times)
    places = np.searchsorted(times, t[cut])
    heights = np.insert(heights, places, np.maximum(b[cut], heights[places - 1]))
    return np.insert(times, places, t[cut]), np.minimum.accumulate(heights[::-1])[::-1]


class Stems(NamedTuple):
    """The atoms of τ that are drawn apart: their times, their counts, and their bins from 0."""

    times: Floats
    counts: np.ndarray
    bins: np.ndarray

    @classmethod
    def of(cls, summary: fp.Summary) -> Stems:
        (times, counts), axis = summary.atoms, summary.bins.time
        bins = axis.locate_exactly(times) - 1
        shown = (bins >= 0) & (bins < axis.bins)
        if shown.sum() > _MOST_STEMS:
            shown &= counts >= summary.size / 100
        return cls(times[shown], counts[shown], bins[shown])

    def masses(self, atoms: tuple[Floats, Floats]) -> Floats:
        """The exact mass of each, given `PassageLaw.time_atoms`."""
        totals = np.append(0.0, atoms[1].cumsum())
        low, high = np.searchsorted(atoms[0], np.outer([1 - 1e-14, 1 + 1e-14], self.times))
        return totals[high] - totals[low]

    def taken_from(self, binned: np.ndarray, masses: Floats | None = None) -> Floats:
        """A histogram of time less these atoms: counts, or with their ``masses`` exact shares."""
        weights = self.counts if masses is None else masses
        return np.maximum(binned - np.bincount(self.bins, weights, binned.size), 0.0)


class Label(NamedTuple):
    """Words, and the middle of their foot in shares of the plot's width and height."""

    x: float
    y: float
    words: str

    @property
    def reach(self) -> float:
        """Half its width."""
        return _LETTER * len(self.words) / 2

    def clears(self, x: Floats, y: Floats) -> np.ndarray:
        """Whether a letter with its foot at each of these places would be clear of the words."""
        return (np.abs(x - self.x) > self.reach + 1.2 * _LETTER) | (np.abs(y - self.y) > LINE)


def room_for(shares: Floats, tallest_bar: float) -> float:
    """The height that a plot needs. Stems may halve the bars; taller ones are cut short."""
    if not shares.size:
        return 1.1 * tallest_bar
    if not tallest_bar or shares.max() < 2 * tallest_bar:
        return max(float(shares.max()), tallest_bar) / _CEILING
    return tallest_bar / 0.6


def stem_heights(shares: Floats, top: float) -> Floats:
    """The shares, but for those that are cut short, which only keep their order."""
    limit = _CEILING * top * (1 + 1e-9)
    return np.where(shares > limit, limit * (1 + 0.1 * shares / shares.max(initial=0)), shares)


def stem_labels(x: Floats, y: Floats, shares: Floats) -> list[Label]:
    """A label over each stem that has room for one, the largest first. All in shares of a plot."""
    labels: list[Label] = []
    for i in np.argsort(-shares)[:_MOST_LABELS]:
        words = f"atom: {percent(shares[i])}" if shares.size == 1 else _brief(shares[i])
        reach = Label(0, 0, words).reach
        centre = min(max(x[i], reach), 1 - reach)
        others = [other.y for other in labels if abs(other.x - centre) < other.reach + reach]
        # It clears the stems beside its own, and is left out rather than be taken for theirs.
        lowest = y[np.abs(x - centre) < reach + 0.02].max() + 0.04
        if shares.size > _MOST_LABELS and lowest > y[i] + 0.04:
            continue
        for foot in sorted([lowest, *(other + LINE for other in others)]):
            free = all(abs(foot - other) > 0.99 * LINE for other in others)
            if free and lowest <= foot < 1 - 0.7 * LINE:
                labels.append(Label(float(centre), float(foot), words))
                break
    return labels


def _brief(share: float) -> str:
    return f"{share:.1%}" if 0.001 < share < 0.999 else percent(share)
