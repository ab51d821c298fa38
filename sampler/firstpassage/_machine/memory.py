"""How much more memory this process may take."""

import os
import struct
import sys

from . import cgroups


def free_memory() -> float:
    """The bytes left under the tightest limit. If none is known, what a pointer can address."""
    return max(min(_physical(), cgroups.memory_left(), _address_space_left()), 0)


def _physical() -> int:
    available = cgroups.figures(cgroups.ROOT / "proc/meminfo").get("MemAvailable")
    if available is not None:
        return 1024 * available
    if sys.platform == "win32":
        import ctypes

        # MEMORYSTATUSEX has 64 bytes. It begins with that length, and has ullAvailPhys at 16.
        status = ctypes.create_string_buffer(struct.pack("<I", 64), 64)
        if ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            return struct.unpack_from("<Q", status, 16)[0]
    try:
        # macOS keeps little free and makes room on demand, so all that it has is the measure.
        pages, size = os.sysconf("SC_PHYS_PAGES"), os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, OSError, ValueError):
        return sys.maxsize
    return pages * size if min(pages, size) > 0 else sys.maxsize


def _address_space_left() -> int:
    """What ``ulimit -v`` and ``ulimit -d`` leave. Only Linux enforces them."""
    limits = cgroups.read(cgroups.ROOT / "proc/self/limits").splitlines()
    used = cgroups.figures(cgroups.ROOT / "proc/self/status")
    left = sys.maxsize
    for title, name in (("Max address space", "VmSize"), ("Max data size", "VmData")):
        for line in limits:
            if line.startswith(title) and (soft := line.split()[3]).isdecimal():
                left = min(left, int(soft) - 1024 * used.get(name, 0))
    return left
