"""Rejection sampling on many lanes at once."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .arrays import Lanes
from .checkpoint import rounds
from .tally import Tally

#: Which proposals passed, then one array for each value proposed.
Proposals = tuple[Any, ...]


def until_accepted(
    propose: Callable[[Lanes, int], Proposals], size: int, tally: Tally, step: str
) -> list[Any]:
    """Give each lane its first accepted proposal.

    ``propose(lanes, n)`` makes one independent proposal for each of the ``n`` lanes listed.
    """
    return until_accepted_nested(lambda lanes, n, _: propose(lanes, n), size, tally, step, 512)


def until_accepted_nested(
    propose: Callable[[Lanes, int, Tally], Proposals],
    size: int,
    tally: Tally,
    step: str,
    crowd: int,
) -> list[Any]:
    """`until_accepted` for a proposal that counts work of its own, in the tally passed to it.

    A round of fewer than ``crowd`` lanes costs mostly interpreter time, so the last lanes are
    listed several times each. Work after a lane's first success is not counted.
    """
    accepted, *values = propose(slice(None), size, tally)
    tally.add(f"{step} proposals")
    tally.add(f"{step} acceptances")
    waiting = np.flatnonzero(~accepted)
    for number in rounds(step):
        if not waiting.size:
            break
        tries = min(crowd // waiting.size, 8 << number)
        if tries < 2:
            accepted, *proposed = propose(waiting, waiting.size, tally[waiting])
            tally[waiting].add(f"{step} proposals")
        else:
            lanes = np.repeat(waiting, tries)
            scratch = Tally.of(lanes.size) if tally else tally
            passed, *proposed = propose(lanes, lanes.size, scratch)
            passed = passed.reshape(-1, tries)
            chosen = passed.argmax(axis=1) + tries * np.arange(waiting.size)
            accepted, proposed = passed.ravel()[chosen], [new[chosen] for new in proposed]
            if tally:
                scratch.add(f"{step} proposals")
                needed = (passed.cumsum(axis=1) - passed == 0).ravel()
                for name, count in scratch.counts.items():
                    tally[lanes].add(name, count * needed)
        # A rejected value is overwritten later, which is cheaper than leaving it out.
        for value, new in zip(values, proposed, strict=True):
            value[waiting] = new
        waiting = waiting.compress(~accepted)
    return values


def first_accepted(
    propose: Callable[[int], Proposals], size: int, rate: float, tally: Tally, step: str
) -> list[Any]:
    """The first ``size`` accepted proposals of one stream, for lanes that all share one law.

    ``rate``, the chance of acceptance, only decides how many are proposed at a time.
    """
    parts: list[list[Any]] = []
    places: list[Any] = []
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
