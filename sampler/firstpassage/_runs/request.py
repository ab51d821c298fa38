"""What to sample, checked, and how one chunk of it is drawn."""

from __future__ import annotations

import importlib
import math
import reprlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol, cast

from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary, EachLevel, Levels, Start
from .._events import Events, Passages
from .._loop import Loop, Stepper, Work, check_problem
from .._numerics.arrays import Counts, Flags, Seed
from .._numerics.cached import cached_property
from .._numerics.tally import NO_TALLY, Tally
from .._origin import Origin
from .._problem import as_problem
from .._process import Base, Process, TemperedStable
from .chunks import Chunk, split
from .horizon import censor

METHODS = ("direct", "paper")
# A round of the loop takes the interpreter as long as a step takes this many lanes.
_IDLE_LANES = 1500


class Method(Stepper, Protocol):
    """What the packages `direct` and `paper` both offer."""

    CHUNKS: tuple[int, int]
    STEP_COST: float

    def check_process(self, process: Process) -> None: ...

    def over_boundary(
        self, base: Any, boundary: Boundary, size: int, rng: Generator, tally: Tally
    ) -> Passages: ...

    def over_levels(self, base: Any, levels: Levels, rng: Generator, tally: Tally) -> Passages: ...

    def from_start(
        self, base: Any, boundary: Boundary, start: Start, rng: Generator, tally: Tally
    ) -> Passages: ...

    def cost(self, base: Any, boundary: Boundary, size: int) -> float: ...


def load_method(name: object) -> Method:
    """The package that implements a method."""
    if not isinstance(name, str) or name not in METHODS:
        raise ValueError(f"method must be 'direct' or 'paper', got {reprlib.repr(name)}")
    return _imported(name)


@cache
def _imported(name: str) -> Method:
    return cast(Method, importlib.import_module(f"firstpassage.{name}"))


@dataclass(frozen=True)
class Request:
    """What to sample, checked. It is what an executor's workers are sent."""

    process: Process
    boundary: Boundary
    method: str
    horizon: float
    work: bool = False

    @classmethod
    def of(
        cls, process: object, boundary: object, method: str, horizon: object, work: bool = False
    ) -> Request:
        checked = as_problem(process, boundary)
        load_method(method).check_process(checked[0])
        horizon = _limits.HORIZON.check("horizon", horizon)
        check_problem(*checked, horizon)
        return cls(*checked, method, horizon, bool(work))

    @cached_property
    def whole(self) -> Base | None:
        """The base, if one step of it is the whole passage, so that the loop is not needed."""
        parts, boundary = self.process.parts, self.boundary
        simple = parts.is_bare and not boundary.rises and not isinstance(boundary, EachLevel)
        return parts.base if simple else None

    @property
    def step_height(self) -> float:
        base = self.process.parts.base
        return math.inf if base is None else load_method(self.method).step_height(base)

    @cached_property
    def loop(self) -> Loop:
        return Loop(self.process, self.boundary, self.horizon, self.step_height)

    def check_reach(self) -> None:
        """Refuse a scenario in which even one event is out of the method's reach."""
        if self.whole is None:
            self._work(slow=True).check()
        if self.method == "paper":
            base = cast(TemperedStable, self.process.parts.base)
            _limits.check_reach(self.cost(1), base.q * self.boundary.start / base.alpha)

    def cost(self, size: int) -> float:
        """Roughly what ``size`` events cost, in draws of a standard normal."""
        sampler = load_method(self.method)
        if self.whole is not None:
            return sampler.cost(self.whole, self.boundary, size)
        idle = _IDLE_LANES * (2 + size / sampler.CHUNKS[1]) * self._work(slow=True).steps
        return sampler.STEP_COST * (size * self._work(slow=False).steps + idle)

    def _work(self, slow: bool) -> Work:
        return Work.of(self.process, self.boundary, self.horizon, self.step_height, slow)

    def chunks(self, size: int, rng: Seed) -> Iterator[Chunk]:
        """The chunks of a run, which is refused if a single event is out of reach."""
        self.check_reach()
        first, largest = load_method(self.method).CHUNKS
        # The loop keeps its own block in the cache, and has few lanes only at a chunk's end.
        return split(size, rng, first, largest if self.whole else 2 * largest)

    def draw(self, chunk: Chunk) -> Events:
        """The events of one chunk."""
        tally = Tally.of(chunk.size) if self.work else NO_TALLY
        passages, censored = self._passages(chunk, tally)
        work = dict(tally.counts) if tally else None
        return self.events(passages.columns(censored), work, Origin(chunk.entropy, chunk.start))

    def _passages(self, chunk: Chunk, tally: Tally) -> tuple[Passages, Flags | None]:
        sampler, rng, base = load_method(self.method), chunk.generator(), self.whole
        if base is None:
            passages, censored = self.loop.draw(sampler, chunk.size, rng, tally, first=chunk.start)
            # The loop has verified b − drift·t, which without a drift is b itself.
            if self.process.parts.drift:
                self.boundary.verify(float(passages.time.max()))
            return passages, censored
        boundary = self.boundary.held(self.horizon)
        passages = sampler.over_boundary(base, boundary, chunk.size, rng, tally)
        boundary.verify(float(passages.time.max()))
        if self.horizon == math.inf:
            return passages, None
        return censor(base, boundary, self.horizon, passages, rng, tally)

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


def check_reach(process: Process, boundary: Boundary, method: str) -> None:
    """Refuse a scenario in which even one event is out of the method's reach."""
    Request(process, boundary, method, math.inf).check_reach()
