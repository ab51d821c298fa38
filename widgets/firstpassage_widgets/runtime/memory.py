"""Giving a server's memory back to the system when visitors leave."""

import ctypes
import gc
import sys
import threading
from contextlib import suppress

_M_ARENA_MAX = -8
_timers: list[threading.Timer] = []


def tune() -> None:
    """Set up a server process, once its imports are done."""
    # With an arena for each job's thread, each would keep its largest run's memory for good.
    _call_glibc("mallopt", _M_ARENA_MAX, 1)
    # Collections then skip the libraries' own objects, and pause for far less.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def release_soon(_: object) -> None:
    """Release what ended sessions held, once no more have ended for two seconds."""
    while _timers:
        _timers.pop().cancel()
    _timers.append(threading.Timer(2.0, _release))
    _timers[0].daemon = True
    _timers[0].start()


def _release() -> None:
    # The names in Python's attribute cache are scattered, and each pins a megabyte of its heap.
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
    gc.collect()
    _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    with suppress(OSError, AttributeError):  # Other systems have other allocators.
        getattr(ctypes.CDLL("libc.so.6"), name)(*arguments)
