"""Linux's control groups, through which containers and JupyterHub cap a process.

A limit on any group above the process binds it too. Whatever cannot be read sets no limit.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

#: Where ``proc`` and ``sys`` are found.
ROOT = Path("/")


def read(path: Path) -> str:
    """The text of one of the kernel's files, or none if it is absent or forbidden."""
    try:
        return path.read_text(encoding="utf-8", errors="surrogateescape")
    except OSError:
        return ""


def figures(path: Path) -> dict[str, int]:
    """The figures of a file with a name and a number on each line."""
    return {name: int(n) for name, n in re.findall(r"^(\w+):?[ \t]+(\d+)", read(path), re.M)}


def cpu_quota() -> float:
    """How many cores' worth of time the groups allow."""
    quotas = [math.inf]
    for folder in _folders("cpu"):
        both = read(folder / "cpu.max") or " ".join(
            read(folder / f"cpu.cfs_{name}_us") for name in ("quota", "period")
        )
        if given := re.fullmatch(r"([1-9]\d*)\s+([1-9]\d*)\s*", both):
            quotas.append(int(given[1]) / int(given[2]))
    return min(quotas)


def memory_left() -> float:
    """How many more bytes the groups allow."""
    left = math.inf
    for folder in _folders("memory"):
        stat = figures(folder / "memory.stat")
        limits = _numbers(folder, "memory.max", "memory.high", "memory.limit_in_bytes")
        # Version 1 also tells the limit of the groups above, which a container cannot see.
        limit = min([*limits, stat.get("hierarchical_memory_limit", math.inf)])
        used = sum(_numbers(folder, "memory.current", "memory.usage_in_bytes"))
        # Cached files count as used, but the kernel drops them before it kills anything.
        cached = sum(
            stat.get(f"total_{n}", stat.get(n, 0)) for n in ("active_file", "inactive_file")
        )
        left = min(left, limit - max(used - cached, 0))
    return left


def _numbers(folder: Path, *names: str) -> list[int]:
    texts = (read(folder / name).strip() for name in names)
    return [int(text) for text in texts if text.isdecimal()]


def _folders(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it, in either version."""
    memberships = re.findall(r"^\d+:([^:\n]*):(.*)", read(ROOT / "proc/self/cgroup"), re.M)
    groups = {name: path for names, path in memberships for name in names.split(",")}
    pattern = r"^\S+ \S+ \S+ (\S+) /(\S*) .* - cgroup(2?) \S* (\S+)"
    for top, mount, unified, options in re.findall(
        pattern, read(ROOT / "proc/self/mountinfo"), re.M
    ):
        name = "" if unified else controller
        if name in groups and (unified or controller in options.split(",")):
            group, top = PurePosixPath(groups[name]), _unescape(top)
            # A container may have only its own group mounted, and not know it by its name.
            inside = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
            if ".." not in inside.parts:
                yield from (ROOT / _unescape(mount) / step for step in (inside, *inside.parents))


def _unescape(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)
