"""Drawing events chunk by chunk into a `Summary`."""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any

from .. import _limits
from .._boundaries import Boundary
from .._numerics.arrays import Seed
from .._process import Process
from .._runs.chunks import Chunk
from .._runs.progress import Progress, reporting
from .._runs.request import Request
from .._runs.running import check_workers, run_in_order
from .histogram import Bins
from .summary import Summary

_PILOT = Chunk(0, 2048, (0,))
# A chunk takes milliseconds, which is too little to be worth a trip to a cluster alone.
_CHUNKS_A_TRIP = 4

_Fields = dict[str, Any]


def default_bins(process: Process, boundary: Boundary | float, horizon: float = math.inf) -> Bins:
    """Axes fitted to a small pilot sample with a fixed seed, so every run of a scenario merges."""
    return Bins.fit(Request.of(process, boundary, "direct", horizon).draw(_PILOT))


def summaries(
    process: Process,
    boundary: Boundary | float,
    size: int,
    rng: Seed = None,
    method: str = "direct",
    horizon: float = math.inf,
    workers: int = 1,
    *,
    executor: Any = None,
    bins: Bins | None = None,
) -> Generator[Summary, None, None]:
    """The running total of `summarize` after each chunk, to watch or to stop early.

    Each covers exactly the events that `first_passage` draws for that many with the same seed.
    """
    request = Request.of(process, boundary, method, horizon)
    size, workers = _limits.check_count("size", size, 1), check_workers(workers)
    chunks = request.chunks(size, rng)
    if bins is None:
        bins = default_bins(process, boundary, horizon)
    count = _CHUNKS_A_TRIP if executor is not None and method == "direct" else 1
    groups: Iterator[list[Chunk]] = iter(lambda: list(islice(chunks, count)), [])
    parts = run_in_order(partial(_summarize, request, bins), groups, workers, executor)
    return _totals(parts, request.boundary)


def _summarize(request: Request, bins: Bins, chunks: list[Chunk]) -> list[_Fields]:
    """Summaries without their boundary, which would come back from a cluster each time."""
    parts = (vars(Summary.of(request.draw(chunk), bins)) for chunk in chunks)
    return [{name: part[name] for name in part if name != "boundary"} for part in parts]


def _totals(
    groups: Generator[list[_Fields], None, None], boundary: Boundary
) -> Generator[Summary, None, None]:
    total = None
    with closing(groups):
        for group in groups:
            for fields in group:
                part = Summary(boundary=boundary, **fields)
                total = part if total is None else total + part
                yield total


def summarize(
    process: Process,
    boundary: Boundary | float,
    size: int,
    rng: Seed = None,
    method: str = "direct",
    horizon: float = math.inf,
    workers: int = 1,
    *,
    executor: Any = None,
    bins: Bins | None = None,
    progress: Progress = None,
) -> Summary:
    """Summarise the events of `first_passage` without keeping them, so ``size`` can be huge.

    The default ``bins`` depend on the scenario alone, so runs with other seeds can be added.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> total = summarize(TemperedStable(0.5), 1.0, 10**5, rng=0)
    >>> (total + summarize(TemperedStable(0.5), 1.0, 10**5, rng=1)).size
    200000
    """
    totals = summaries(
        process, boundary, size, rng, method, horizon, workers, executor=executor, bins=bins
    )
    with reporting(progress, int(size)) as report, closing(totals):
        for total in totals:
            report(total.size)
    return total
