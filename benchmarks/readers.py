"""The readers on awkward files: time, growth with size, the longest stretch, and memory.

Each reading has a process of its own, so that its peak memory is its own. Words on the command
line pick the cases whose names hold them.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import firstpassage as fp
from tests.files import awkward

FULL = 100_000
PATIENCE = 60


class Reading(NamedTuple):
    """Seconds of the processor in all and between two checkpoints, and the process's megabytes."""

    seconds: float
    stretch: float
    peak: float
    refused: bool


def read(reader: Callable[[Any], object], content: object) -> Reading:
    fp.parse_boundary(awkward.workbook())  # Imports are paid for once, and are no part of a file.
    marks, refused = [time.process_time()], False
    with fp.at_checkpoints(lambda: marks.append(time.process_time())):
        try:
            reader(content)
        except ValueError:
            refused = True
    marks.append(time.process_time())
    unit = 1e6 if sys.platform == "darwin" else 1e3
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    return Reading(marks[-1] - marks[0], max(b - a for a, b in pairwise(marks)), peak, refused)


def apart(reader: Callable[[Any], object], content: object) -> Reading:
    # The server is forked while this process is small, as a child inherits its parent's peak.
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        return pool.apply_async(read, (reader, content)).get(PATIENCE)


def events_file(folder: str, kind: str, size: int) -> Path:
    path = Path(folder) / f"{size}.{kind}"
    fp.write_events(fp.first_passage(fp.TemperedStable(0.5), 1.0, size, 0), path)
    return path


def size_of(content: Any) -> int:
    if isinstance(content, dict):
        return sum(column.nbytes for column in content.values())
    return content.stat().st_size if isinstance(content, Path) else len(content)


def show(name: str, reader: Callable[[Any], object], *contents: Any) -> None:
    """A row for the first content. A second one is a quarter of its size."""
    try:
        full, *quarter = (apart(reader, content) for content in contents)
    except multiprocessing.TimeoutError:
        print(f"{name:<32} over {PATIENCE} s", flush=True)
        return
    growth = f"{full.seconds / quarter[0].seconds:.1f}" if quarter else ""
    print(
        f"{name:<32}{size_of(contents[0]) / 1e3:>8,.0f}{full.seconds:>8.2f}{growth:>8}"
        f"{full.stretch * 1e3:>12.0f}{full.peak:>9.0f}  {'refused' if full.refused else 'read'}",
        flush=True,
    )


def main(words: list[str]) -> None:
    def wanted(name: str) -> bool:
        return not words or any(word in name for word in words)

    print("Growth is the time over that of a quarter of the size: 4 is linear, and 16 quadratic.")
    print("Targets: stretches of about 50 ms; a refusal in about 1 s and under 300 MB.")
    print(f"{'':<32}{'kB':>8}{'s':>8}{'growth':>8}{'stretch, ms':>12}{'peak MB':>9}")
    show("three knots", fp.parse_boundary, awkward.table(3))
    for name, (reader, make) in awkward.READ.items():
        if wanted(name):
            show(name, reader, make(FULL), make(FULL // 4))
    for name, (reader, make) in awkward.WEAR.items():
        if wanted(name):
            show(name, reader, make(2 * FULL), make(FULL // 2))
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("csv", "npz"):
            if wanted(name := f"400,000 events as {kind}"):
                show(name, fp.read_events, *(events_file(folder, kind, n * FULL) for n in (4, 1)))
    for name, (reader, make_refused, _) in awkward.REFUSED.items():
        if wanted(name):
            show(name, reader, make_refused())


if __name__ == "__main__":
    main(sys.argv[1:])
