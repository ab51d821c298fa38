"""How many cores this process may use."""

import math
import os
from contextlib import suppress

from .cgroups import cpu_quota


def usable_cores() -> int:
    """The number of cores that this process may keep busy, which ``workers=-1`` stands for.

    It respects CPU affinity and a container's CPU quota, rounded up. It is 1 where nothing can
    be found out.

    Examples
    --------
    >>> usable_cores() >= 1
    True
    """
    # From Python 3.13 on, the first also heeds PYTHON_CPU_COUNT.
    cores = getattr(os, "process_cpu_count", os.cpu_count)() or 1
    if hasattr(os, "sched_getaffinity"):
        with suppress(OSError):
            cores = min(cores, len(os.sched_getaffinity(0)))
    return math.ceil(min(cores, cpu_quota()))
