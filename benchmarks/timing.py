"""Timing a call, alone and against standard normal draws."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

_COUNT = 10**6
_NORMALS = partial(np.random.default_rng(0).standard_normal, out=np.empty(_COUNT))


def seconds(call: Callable[[], object], repeats: int = 1) -> float:
    """The least time of several calls."""
    times = []
    for _ in range(repeats):
        begin = time.perf_counter()
        call()
        times.append(time.perf_counter() - begin)
    return min(times)


def cost(call: Callable[[], object], size: int, repeats: int = 5) -> float:
    """Normal draws an event. The two alternate, so that a busy moment slows both."""
    units, times = zip(*((normal_seconds(), seconds(call)) for _ in range(repeats)), strict=True)
    return min(times) / size / min(units)


def normal_seconds(repeats: int = 2) -> float:
    """The time of one draw, into memory that is already mapped."""
    return seconds(_NORMALS, repeats) / _COUNT
