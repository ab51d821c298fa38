"""The records that hold first-passage events."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np

from ._boundaries import Boundary, EachLevel, Start
from ._numerics.arrays import Counts, Flags, Floats, Lanes, exp, log
from ._numerics.cached import cached_property
from ._origin import Origin, entropy_of
from ._process import Process

if TYPE_CHECKING:
    import pandas

FIELDS = (
    "time",
    "level",
    "undershoot",
    "position",
    "gap",
    "overshoot",
    "log_undershoot",
    "log_gap",
    "log_overshoot",
    "crept",
    "censored",
)
FLAGS = ("crept", "censored")
#: The fields that are computed from the others when first read.
DERIVED = ("position", "gap", "overshoot")


class Passages(NamedTuple):
    """What a sampler returns for a block of lanes. `Events` describes the fields."""

    time: Floats
    level: Floats
    undershoot: Floats
    log_undershoot: Floats
    log_gap: Floats
    log_overshoot: Floats
    crept: Flags

    @classmethod
    def empty(cls, size: int) -> Passages:
        """Room for ``size`` passages, to be filled by `put`."""
        return cls._make([*(np.empty(size) for _ in range(6)), np.empty(size, bool)])

    @classmethod
    def settle(
        cls, before: Start, level: Floats, log_gap: Floats, log_overshoot: Floats, crept: Flags
    ) -> Passages:
        """The passages of paths that stood at ``before`` when they crossed.

        The gap and the overshoot of a lane that crept are ignored.
        """
        log_jumped = log(1.0 - crept)
        log_gap = log_gap + log_jumped
        undershoot = cls.undershoot_of(level, before.height, log_gap)
        log_overshoot = log_overshoot + log_jumped
        return cls(before.time, level, undershoot, before.log_height, log_gap, log_overshoot, crept)

    @staticmethod
    def undershoot_of(level: Floats, height: Floats, log_gap: Floats) -> Floats:
        """The more accurate of two values of the undershoot: level − gap, or the height itself."""
        gap = exp(log_gap)
        return np.where(gap <= height, np.maximum(level - gap, 0.0), np.minimum(height, level))

    def take(self, lanes: Lanes | Flags) -> Passages:
        """The passages of some lanes."""
        return Passages._make(field[lanes] for field in self)

    def put(self, lanes: Lanes | Flags, passages: Passages) -> None:
        """Overwrite some lanes."""
        mine: Any
        for mine, theirs in zip(self, passages, strict=True):
            mine[lanes] = theirs

    @property
    def position(self) -> Floats:
        """S(τ)."""
        return self.level + exp(self.log_overshoot)

    def columns(self, censored: Flags | None = None) -> dict[str, Any]:
        """The arrays that `Events` stores."""
        flags = np.zeros(self.time.size, bool) if censored is None else censored
        return self._asdict() | {"censored": flags}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Events:
    """Independent first-passage events, one array for each field.

    The logarithms are the primary values. They are finite on every jump, while the plain fields
    can round to 0 or inf when α is near 0 or 1. ``position``, ``gap`` and ``overshoot`` are
    computed from the logarithms when first read.

    The fields share one ``shape``, and ``len`` counts all the events. Index with a mask, a slice
    or an array, as in NumPy, to select some.

    Attributes
    ----------
    time
        τ, or the horizon where ``censored``.
    level
        b(τ).
    undershoot, log_undershoot
        S(τ−), the position before the crossing. It can be 0 for added jumps alone.
    position
        S(τ). Where ``censored`` it equals the undershoot, and lies below the level.
    gap, log_gap
        b(τ) − S(τ−). The logarithm is −inf exactly where ``crept``.
    overshoot, log_overshoot
        S(τ) − b(τ) on a jump. Where ``crept`` or ``censored`` they are 0 and −inf.
    crept, censored
        Flags set by the algorithm, never by comparing floats.
    process, boundary, method, horizon
        What was sampled.
    before
        The events are conditioned on τ ≤ before.
    seed
        The ``rng`` argument, if that was a whole number. A selection has none.
    work
        If asked for, counts of work for each event, by the name of the step.
    origin
        Their place in a random stream, by which a `Summary` refuses to count them twice.
    """

    time: Floats
    level: Floats
    undershoot: Floats
    log_undershoot: Floats
    log_gap: Floats
    log_overshoot: Floats
    crept: Flags
    censored: Flags
    process: Process
    boundary: Boundary
    method: str = "direct"
    horizon: float = math.inf
    seed: int | None = None
    work: Mapping[str, Counts] | None = None
    before: float = math.inf
    origin: Origin | None = None

    def __len__(self) -> int:
        return self.time.size

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of each field."""
        return self.time.shape

    def ravel(self) -> Events:
        """The same events, with flat fields."""
        return self if self.time.ndim == 1 else self._with_arrays(np.ravel)

    def __getitem__(self, index: Any) -> Events:
        if isinstance(index, str):
            raise TypeError(
                f"events take a mask, a slice or indices, got {index!r}; a field is an attribute"
            )
        origin = self.traced()
        origin = Origin(origin.stream, np.asarray(origin.numbers(self.shape)[index]))
        return self._with_arrays(lambda array: np.asarray(array[index]), origin=origin, seed=None)

    def __iter__(self) -> NoReturn:
        raise TypeError("events cannot be iterated; use their fields, or to_dataframe()")

    def _with_arrays(self, change: Callable[[Any], Any], **others: Any) -> Events:
        arrays = {name: change(array) for name, array in vars(self).items() if name in FIELDS}
        # Those read from a file could differ in the last bit if they were computed again.
        derived = {name: arrays.pop(name) for name in DERIVED if name in arrays}
        work = self.work and {name: change(counts) for name, counts in self.work.items()}
        if isinstance(self.boundary, EachLevel):
            others["boundary"] = EachLevel(change(self.boundary.levels))
        events = replace(self, **arrays, work=work, **others)
        vars(events).update(derived)
        return events

    def traced(self) -> Origin:
        """``origin``; failing that, the stream of the seed, or one named after the values."""
        if self.origin is not None:
            return self.origin
        if isinstance(self.seed, int) and self.seed >= 0:
            return Origin(entropy_of(self.seed))
        digest = hashlib.sha256(self.time.tobytes() + self.log_undershoot.tobytes()).digest()
        return Origin((int.from_bytes(digest, "big"),))

    @cached_property
    def gap(self) -> Floats:
        return exp(self.log_gap)

    @cached_property
    def overshoot(self) -> Floats:
        return exp(self.log_overshoot)

    @cached_property
    def position(self) -> Floats:
        return np.where(self.censored, self.undershoot, self.level + self.overshoot)

    @property
    def jumped(self) -> Flags:
        """Where the path crossed by a jump: neither crept nor censored."""
        return ~(self.crept | self.censored)

    def columns(self) -> dict[str, Any]:
        """The fields, flat, by name."""
        return {name: np.ravel(getattr(self, name)) for name in FIELDS}

    def to_dataframe(self) -> pandas.DataFrame:
        """One row for each event, with the work counts if there are any."""
        import pandas

        return pandas.DataFrame(self.columns() | dict(self.ravel().work or {}))

    def __repr__(self) -> str:
        shape = f" of shape {self.shape}" * (self.time.ndim > 1)
        lines = [
            f"{len(self):,} first-passage event{'s' * (len(self) != 1)}{shape}, "
            f"{self.method} method",
            f"  process    {self.process!r}",
            f"  boundary   {self.boundary!r}",
        ]
        if self.before < math.inf:
            lines.append(f"  before     {self.before:g} (given time <= {self.before:g})")
        if len(self) and self.horizon < math.inf:
            lines.append(
                f"  mean       {self.time.mean():.6g} of min(passage time, {self.horizon:g})"
            )
            lines.append(f"  crept      {self.crept.mean():.2%} by {self.horizon:g}")
            lines.append(f"  censored   {self.censored.mean():.2%} at {self.horizon:g}")
        elif len(self):
            lines.append(f"  mean time  {self.time.mean():.6g}")
            lines.append(f"  crept      {self.crept.mean():.2%}")
        lines.append(f"  fields     {', '.join(FIELDS)}")
        return "\n".join(lines)
