"""The front door: draw events by either method."""

from __future__ import annotations

import math
import numbers
import time
from contextlib import closing
from dataclasses import replace
from functools import cache, partial
from itertools import starmap
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._boundaries import Boundary, EachLevel
from .._events import Events, Passages
from .._numerics.arrays import Counts, Floats, Seed
from .._origin import Origin
from .._process import Process, as_shape
from .chunks import Chunk
from .progress import Progress, reporting
from .request import Request
from .running import check_workers, run_in_order


def first_passage(
    process: Process,
    boundary: Boundary | ArrayLike,
    size: int | tuple[int, ...] = 1,
    rng: Seed = None,
    method: str = "direct",
    horizon: float = math.inf,
    workers: int = 1,
    *,
    executor: Any = None,
    work: bool = False,
    progress: Progress = None,
) -> Events:
    """Draw exact, independent first passages of ``process`` across ``boundary``.

    Parameters
    ----------
    process : TemperedStable, Gamma or Subordinator
    boundary : Boundary, float or array
        A plain number is a constant level, and an array holds a level for each event: it sets
        the ``size``, or broadcasts to it. q·b(0) may be at most 1e9.
    size : int or tuple
        The number of events, or the shape of each field. For more than memory holds, see
        `summarize`.
    rng : optional
        Whatever `numpy.random.default_rng` takes. One seed gives the same events for any
        ``workers`` and ``executor``, under one version of NumPy.
    method : {"direct", "paper"}
        Both draw from the same law. The paper's needs a tempered stable base, and takes time
        linear in q·b(0)/α; see
        `estimate_seconds`.
    horizon : float
        An event with τ beyond it is ``censored``, and holds the position at the horizon. It is
        needed where the passage may never come.
    workers : int
        The number of threads; -1 for `usable_cores`.
    executor : optional
        A Dask ``Client`` or a `concurrent.futures.Executor` to run the chunks on.
    work : bool
        Also count the work that each event took, in ``events.work``.
    progress : bool or callable, optional
        Whether to show a bar, or a function of (done, total). By default a bar appears on a
        terminal or in a notebook after two seconds.

    Examples
    --------
    >>> from firstpassage import Linear, TemperedStable
    >>> events = first_passage(TemperedStable(0.5), Linear(1.0, -1.0), size=100_000, rng=0)
    >>> round(float(events.crept.mean()), 1)  # exactly e·erfc(1) = 0.4276
    0.4
    """
    shape, levels = as_shape(size), None
    if isinstance(boundary, list | tuple | range) or getattr(boundary, "ndim", 0) > 0:
        levels = _levels_of(boundary, shape)
        shape = levels.shape
    size = math.prod(shape)
    _limits.check_memory(size, 300 if work else 74, "use summarize() for a streaming summary")
    if levels is not None:
        boundary = levels.max(initial=_limits.START.low)
    request, workers = Request.of(process, boundary, method, horizon, work), check_workers(workers)
    if levels is not None and size:
        request = replace(request, boundary=EachLevel(levels.flatten()))
    chunks = request.chunks(size, rng)
    columns = Passages.empty(size).columns()
    counts: dict[str, Counts] = {}
    origin = None

    def store(chunk: Chunk, drawn: dict[str, Any], chunk_counts: Any) -> tuple[Chunk, Any]:
        for name, column in columns.items():
            column[chunk.start : chunk.stop] = drawn[name]
        return chunk, chunk_counts

    # Each thread stores its own chunk, while that is still in its cache.
    local = executor is None
    task: Any = (lambda chunk: store(*_draw(request, chunk))) if local else partial(_draw, request)
    results = run_in_order(task, chunks, workers, executor)
    with reporting(progress, size) as report, closing(results):
        for chunk, chunk_counts in results if local else starmap(store, results):
            for name, count in (chunk_counts or {}).items():
                if name not in counts:
                    counts[name] = np.zeros(size, np.int64)
                counts[name][chunk.start : chunk.stop] = count
            origin = Origin(chunk.entropy)
            report(chunk.stop)
    seed = int(rng) if isinstance(rng, numbers.Integral) else None
    columns = {name: column.reshape(shape) for name, column in columns.items()}
    counts = {name: counts[name].reshape(shape) for name in sorted(counts)}
    if isinstance(request.boundary, EachLevel):
        request = replace(request, boundary=EachLevel(request.boundary.levels.reshape(shape)))
    return request.events(columns, counts if work else None, origin, seed)


def _levels_of(boundary: object, shape: tuple[int, ...]) -> Floats:
    levels = _limits.START.check_all("each level of boundary", boundary)
    try:
        return levels if shape == (1,) else np.broadcast_to(levels, shape)
    except ValueError:
        raise ValueError(
            f"boundary holds a level for each event, so its shape {levels.shape} must broadcast to "
            f"size, got {shape}. For a boundary through knots, use PiecewiseLinear(times, levels)"
        ) from None


def _draw(request: Request, chunk: Chunk) -> tuple[Chunk, dict[str, Any], Any]:
    """Only the arrays, as `Events` would bring the boundary back from a cluster each time."""
    events = request.draw(chunk)
    return (
        chunk,
        {name: getattr(events, name) for name in (*Passages._fields, "censored")},
        events.work,
    )


def estimate_seconds(
    process: Process,
    boundary: Boundary | float,
    size: int | tuple[int, ...] = 1,
    method: str = "direct",
    horizon: float = math.inf,
) -> float:
    """Roughly how long `first_passage` would take on one core of this machine.

    It draws no events, and is usually within a factor of three. A `Curve` adds the cost of its
    own function.
    """
    request = Request.of(process, boundary, method, horizon)
    return request.cost(math.prod(as_shape(size))) * normal_seconds()


@cache
def normal_seconds() -> float:
    """The time of one standard normal draw, which is the unit of every cost."""
    rng, out, times = np.random.default_rng(0), np.empty(20_000), []
    for _ in range(5):
        begin = time.perf_counter()
        rng.standard_normal(out=out)
        times.append(time.perf_counter() - begin)
    return min(times) / out.size
