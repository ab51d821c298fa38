"""Which way the readings go, and those that go the other way."""

from bisect import bisect_right

import numpy as np

from ..._numerics.arrays import Indices
from ..._numerics.checkpoint import paced
from ..tables import TableError
from ..tables.cells import quoted
from .series import GIVEN, Series
from .wording import counted, listed, shown

_RENEWED = " (if the unit was repaired or replaced there, give it a new name from there on)"


def is_falling(series: Series) -> bool:
    """Whether the units fall. Those that disagree are refused."""
    steps = np.sign(np.diff(series.value)) * (series.unit[1:] == series.unit[:-1])
    most = np.sign(np.bincount(series.unit[1:], steps, len(series.units)))
    net = np.sign(series.value[series.lasts] - series.value[series.firsts])
    # A typo at either end turns the net change, but not most of the steps.
    votes = np.where(most * net < 0, 0, net)
    if not votes.any():
        votes = np.where(most != 0, most, net)
    up, down = ([series.units[i] for i in np.flatnonzero(votes == way)] for way in (1, -1))
    if up and down:
        raise TableError(
            f"the readings must all rise or all fall, but they rise for {listed(up, quoted)}, and "
            f"fall for {listed(down, quoted)}",
            "falling",
        )
    return bool(down)


def monotone(series: Series, falling: bool, skip: bool, notes: list[str]) -> Series:
    """The readings, of which none may go backwards unless those are to be skipped."""
    worn = -series.value if falling else series.value
    back = series.following(worn[1:] < worn[:-1])
    if not back.size:
        return series
    kept = np.ones(worn.size, bool)
    units = np.unique(series.unit[back])
    spans = zip(series.firsts[units].tolist(), (series.lasts[units] + 1).tolist(), strict=True)
    for first, end in paced(spans, lambda span: 40):
        places = np.arange(first, end)
        if series.record[first] == GIVEN:  # That reading is known, so it is never the one to go.
            places = places[worn[places] >= worn[first]]
        kept[first:end] = False
        kept[places[_longest_rise(worn[places].tolist())]] = True
    skipped = series.as_in_table(np.flatnonzero(~kept))
    count = counted(skipped.size, "reading")
    if not skip:
        place = back[0]
        wrong_way = 2 * back.size > worn.size - len(series.units)
        own = worn[:place][series.unit[:place] == series.unit[place]]
        renewed = own.size > 2 and worn[place] < (own[0] + own[-2]) / 2
        raise TableError(
            f"{series.where(place)}: {series.whose(place)} goes backwards, from "
            f"{shown(series.value[place - 1])} in {series.where(place - 1)} to "
            f"{shown(series.value[place])}; {count} of {worn.size:,} would have to be skipped, and "
            "skipping biases the fit" + _RENEWED * bool(renewed and not wrong_way),
            "skip_backwards",
            others=["falling" if wrong_way else "every"],
        )
    notes.append(
        f"Skipped {count} so that none goes backwards: {listed(skipped.tolist(), series.where)}. "
        "This biases the fit."
    )
    return series[kept]


def _longest_rise(values: list[float]) -> Indices:
    """The places of the most values that never fall; of several such sets, the earliest."""
    # From the right: the longest run that starts at each value, by patience sorting.
    heads: list[float] = []
    lengths = []
    for value in paced(reversed(values)) if len(values) > 500 else reversed(values):
        length = bisect_right(heads, -value)
        heads[length : length + 1] = [-value]
        lengths.append(length + 1)
    places, needed, last = [], len(heads), -np.inf
    for place, length in enumerate(reversed(lengths)):
        if length == needed and values[place] >= last:
            places.append(place)
            needed, last = needed - 1, values[place]
    return np.array(places)
