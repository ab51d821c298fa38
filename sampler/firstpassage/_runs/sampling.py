"""The front door: draw events by either method."""

from __future__ import annotations

import importlib
import math
import numbers
import reprlib
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from itertools import starmap
from typing import Any, Protocol, cast

import numpy as np
from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary, Levels
from .._events import Events, Passages
from .._numerics.arrays import Counts, Seed
from .._numerics.tally import NO_TALLY, Tally
from .._origin import Origin
from .._problem import as_problem
from .._process import TemperedStable, as_shape
from .chunks import Chunk, split
from .horizon import censor
from .progress import Progress, reporting
from .running import check_workers, run_in_order

METHODS = ("direct", "paper")


class Method(Protocol):
    """What the packages `direct` and `paper` both offer."""

    CHUNKS: tuple[int, int]

    def over_boundary(
        self, process: TemperedStable, boundary: Boundary, size: int, rng: Generator, tally: Tally
    ) -> Passages: ...

    def over_levels(
        self, process: TemperedStable, levels: Levels, rng: Generator, tally: Tally
    ) -> Passages: ...

    def cost(self, process: TemperedStable, boundary: Boundary, size: int) -> float: ...


def load_method(name: object) -> Method:
    """The package that implements a method."""
    if not isinstance(name, str) or name not in METHODS:
        raise ValueError(f"method must be 'direct' or 'paper', got {reprlib.repr(name)}")
    return cast(Method, importlib.import_module(f"firstpassage.{name}"))


@dataclass(frozen=True)
class Request:
    """What to sample, checked. It is what an executor's workers are sent."""

    process: TemperedStable
    boundary: Boundary
    method: str
    horizon: float
    work: bool = False

    @classmethod
    def of(
        cls, process: object, boundary: object, method: str, horizon: object, work: bool = False
    ) -> Request:
        checked = as_problem(process, boundary)
        load_method(method)
        return cls(*checked, method, _limits.HORIZON.check("horizon", horizon), bool(work))

    def chunks(self, size: int, rng: Seed) -> Iterator[Chunk]:
        """The chunks of a run, which is refused if a single event is out of reach."""
        sampler = load_method(self.method)
        check_reach(self.process, self.boundary, self.method)
        return split(size, rng, *sampler.CHUNKS)

    def draw(self, chunk: Chunk) -> Events:
        """The events of one chunk."""
        rng, tally = chunk.generator(), Tally.of(chunk.size) if self.work else NO_TALLY
        sampler = load_method(self.method)
        passages = sampler.over_boundary(self.process, self.boundary, chunk.size, rng, tally)
        self.boundary.verify(float(passages.time.max()))
        censored = None
        if self.horizon < math.inf:
            passages, censored = censor(
                self.process, self.boundary, self.horizon, passages, rng, tally
            )
        work = dict(tally.counts) if tally else None
        return self.events(passages.columns(censored), work, Origin(chunk.entropy, chunk.start))

    def events(
        self,
        columns: dict[str, Any],
        work: dict[str, Counts] | None,
        origin: Origin | None,
        seed: int | None = None,
    ) -> Events:
        """Events that remember this request."""
        return Events(
            **columns,
            process=self.process,
            boundary=self.boundary,
            method=self.method,
            horizon=self.horizon,
            seed=seed,
            work=work,
            origin=origin,
        )


def check_reach(process: TemperedStable, boundary: Boundary, method: str) -> None:
    """Refuse a scenario in which even one event is out of the method's reach."""
    cost = load_method(method).cost(process, boundary, 1)
    _limits.check_reach(cost, process.q * boundary.start / process.alpha)


def first_passage(
    process: TemperedStable,
    boundary: Boundary | float,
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
    process : TemperedStable
    boundary : Boundary or float
        A plain number is a constant level. q·b(0) may be at most 1e9.
    size : int or tuple
        The number of events, or the shape of each field. For more than memory holds, see
        `summarize`.
    rng : optional
        Whatever `numpy.random.default_rng` takes. One seed gives the same events for any
        ``workers`` and ``executor``, under one version of NumPy.
    method : {"direct", "paper"}
        Both draw from the same law. The paper's takes time linear in q·b(0)/α; see
        `estimate_seconds`.
    horizon : float
        An event with τ beyond it is ``censored``, and holds the position at the horizon.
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
    >>> from firstpassage import Linear
    >>> events = first_passage(TemperedStable(0.5), Linear(1.0, -1.0), size=100_000, rng=0)
    >>> round(float(events.crept.mean()), 1)  # exactly e·erfc(1) = 0.4276
    0.4
    """
    request = Request.of(process, boundary, method, horizon, work)
    shape, workers = as_shape(size), check_workers(workers)
    size = math.prod(shape)
    _limits.check_memory(size, 300 if work else 74, "use summarize() for a streaming summary")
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
    return request.events(columns, counts if work else None, origin, seed)


def _draw(request: Request, chunk: Chunk) -> tuple[Chunk, dict[str, Any], Any]:
    """Only the arrays, as `Events` would bring the boundary back from a cluster each time."""
    events = request.draw(chunk)
    return (
        chunk,
        {name: getattr(events, name) for name in (*Passages._fields, "censored")},
        events.work,
    )


def estimate_seconds(
    process: TemperedStable,
    boundary: Boundary | float,
    size: int | tuple[int, ...] = 1,
    method: str = "direct",
) -> float:
    """Roughly how long `first_passage` would take on one core of this machine.

    It draws no events, and is usually within a factor of three. A `Curve` adds the cost of its
    own function.
    """
    request = Request.of(process, boundary, method, math.inf)
    size = math.prod(as_shape(size))
    return load_method(method).cost(request.process, request.boundary, size) * normal_seconds()


@cache
def normal_seconds() -> float:
    """The time of one standard normal draw, which is the unit of every cost."""
    rng, out, times = np.random.default_rng(0), np.empty(20_000), []
    for _ in range(5):
        begin = time.perf_counter()
        rng.standard_normal(out=out)
        times.append(time.perf_counter() - begin)
    return min(times) / out.size
