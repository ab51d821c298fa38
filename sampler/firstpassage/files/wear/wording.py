"""Counts and lists for notes and refusals."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

_MOST_LISTED = 5


def counted(count: int, thing: str) -> str:
    """Such as "1 reading" or "2,000 readings"."""
    return f"{count:,} {thing}{'s' * (count != 1)}"


def listed(items: Sequence[Item], label: Callable[[Item], str]) -> str:
    """The first few items, and how many more there are."""
    labels = list(map(label, islice(items, _MOST_LISTED)))
    if len(items) > _MOST_LISTED:
        labels.append(f"{len(items) - _MOST_LISTED:,} more")
    comma = "; " if any(", " in label for label in labels) else ", "
    return " and ".join(filter(None, [comma.join(labels[:-1]), *labels[-1:]]))


def shown(number: float) -> str:
    """A number with the digits that it needs."""
    return repr(float(number)).removesuffix(".0")
