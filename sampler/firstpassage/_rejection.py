"""Rejection sampling on many lanes at once."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Lanes
from ._checkpoint import rounds
from ._tally import Tally

#: Which proposals passed, then one array for each value proposed.
Proposals = tuple[Any, ...]

# With fewer lanes than this, a round costs mostly interpreter time.
_CROWD = 256


def until_accepted(
    propose: Callable[[Lanes, int], Proposals], size: int, tally: Tally, step: str
) -> list[Any]:
    """Give each lane its first accepted proposal.

    ``propose(lanes, n)`` makes one independent proposal for each of the ``n`` lanes listed. The
    last few lanes are listed several times in a round. The tally counts up to the first success.
    """
    accepted, *values = propose(slice(None), size)
    tally.add(f"{step} proposals")
    tally.add(f"{step} acceptances")
    waiting = np.flatnonzero(~accepted)
    for _ in rounds(step):
        if not waiting.size:
            break
        tries = min(_CROWD // waiting.size, 16)
        if tries < 2:
            accepted, *proposed = propose(waiting, waiting.size)
            tally[waiting].add(f"{step} proposals")
            # A rejected value is overwritten later, which is cheaper than leaving it out.
            for value, new in zip(values, proposed, strict=True):
                value[waiting] = new
        else:
            accepted, *proposed = propose(np.repeat(waiting, tries), tries * waiting.size)
            first = accepted.reshape(-1, tries).argmax(axis=1)
            chosen = first + tries * np.arange(waiting.size)
            accepted = accepted[chosen]
            if tally:
                tally[waiting].add(f"{step} proposals", np.where(accepted, first + 1, tries))
            for value, new in zip(values, proposed, strict=True):
                value[waiting] = new[chosen]
        waiting = waiting.compress(~accepted)
    return values


def first_accepted(
    propose: Callable[[int], Proposals], size: int, rate: float, tally: Tally, step: str
) -> list[Any]:
    """The first ``size`` accepted proposals of one stream, for lanes that all share one law.

    ``rate``, the chance of acceptance, only decides how many are proposed at a time.
    """
    parts, places = [], []
    missing, proposed = size, 0
    for _ in rounds(step):
        count = math.ceil((missing + 3 * math.sqrt(missing * (1 - rate))) / rate) + 2
        accepted, *values = propose(count)
        kept = np.flatnonzero(accepted)[:missing]
        parts.append([value.take(kept, mode="clip") for value in values])
        if tally:
            places.append(proposed + kept)
        missing -= kept.size
        proposed += count
        if not missing:
            break
    if tally:
        tally.add(f"{step} proposals", np.diff(np.concatenate(places), prepend=-1))
        tally.add(f"{step} acceptances")
    return parts[0] if len(parts) == 1 else [np.concatenate(p) for p in zip(*parts, strict=True)]
