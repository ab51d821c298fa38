"""The ranges that the tests cover, and the refusal of everything else."""

import math
import numbers
import reprlib
from dataclasses import dataclass

import numpy as np

from ._machine import free_memory
from ._numerics.arrays import LARGEST, Floats, Seed

MAX_KNOTS = 100_000
MAX_READINGS = 200_000
MAX_FILE_BYTES = 10_000_000
#: The most characters in a row of a text table. A comma for each of Excel's columns fits.
MAX_LINE = 50_000
#: The largest q·b(0).
MAX_TEMPERING = 1e9
#: The largest θ·t·q^α of a marginal.
MAX_MARKS = 1e13
#: The most that one event may cost, in normal draws. Only the paper's method comes near it.
MAX_EVENT_COST = 1e11


@dataclass(frozen=True)
class Range:
    """A closed interval of allowed values."""

    low: float
    high: float
    allowed: str = ""

    def __str__(self) -> str:
        return self.allowed or f"from {self.low:g} to {self.high:g}"

    def check(self, name: str, value: object) -> float:
        """Return ``value`` as a float, or raise an error that names it."""
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} must be a number ({self}), got {reprlib.repr(value)}")
        try:
            number = float(value)
        except OverflowError:
            number = math.nan
        if not self.low <= number <= self.high:
            shown = reprlib.repr(value if isinstance(value, int) else number)
            raise ValueError(f"{name} must be {self}, got {shown}")
        return number

    def check_all(self, name: str, values: object) -> Floats:
        """Return ``values`` as a float array, or raise an error that names the first bad one."""
        array = as_floats(name, values)
        outside = ~((array >= self.low) & (array <= self.high))
        if outside.any():
            raise ValueError(f"{name} must be {self}, got {float(array[outside][0])!r}")
        return array


ALPHA = Range(0.001, 0.999)
THETA = Range(1e-9, 1e9)
Q = Range(0.0, 1e18)
SHAPE = Range(1e-9, 1e9)
RATE = Range(1e-18, 1e18)
DRIFT = Range(0.0, 1e9)
TRUNCATION = Range(1e-18, math.inf, "at least 1e-18, or inf for none")
JUMP_RATE = Range(0.0, 1e9)
START = Range(1e-9, 1e9)
FINITE = Range(-LARGEST, LARGEST, "finite")
NON_NEGATIVE = Range(0.0, LARGEST, "finite and at least 0")
POSITIVE = Range(math.ulp(0.0), LARGEST, "finite and above 0")
NUMBER = Range(-math.inf, math.inf, "a number")
CHANCE = Range(0.0, 1.0)
HORIZON = Range(math.ulp(0.0), math.inf, "above 0")


def as_floats(name: str, values: object) -> Floats:
    """Convert numbers to a float array, and refuse text, complex numbers and ragged lists."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "iufO" and values is not None:
            return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise TypeError(f"{name} must be real numbers, got {reprlib.repr(values)}")


def check_count(name: str, value: object, low: int = 0, high: int = 10**15) -> int:
    """Return ``value`` as an int. A whole float such as ``1e6`` counts."""
    number = Range(low, high, f"a whole number from {low:,} to {high:,}").check(name, value)
    if not number.is_integer():
        raise ValueError(f"{name} must be a whole number, got {number!r}")
    return int(number)


def check_tempering(q: float, start: float) -> None:
    """Refuse a tempering too heavy for the boundary's height."""
    if q * start > MAX_TEMPERING * (1 + 1e-12):
        raise ValueError(
            f"q·b(0) must be at most {MAX_TEMPERING:g}, got {q * start:g} "
            f"(q = {q:g}, b(0) = {start:g})"
        )


def check_memory(size: int, bytes_each: int, advice: str) -> None:
    """Refuse, before it allocates, a request that the free memory cannot hold."""
    check_bytes(f"size = {size:,}", size * bytes_each, advice)


def check_bytes(what: str, needed: int, advice: str) -> None:
    """`check_memory` for anything that needs so many bytes."""
    if needed >= 2**26 and needed > 0.8 * (free := free_memory()):
        raise ValueError(
            f"{what} needs {needed / 1e9:.3g} GB of memory and {free / 1e9:.3g} GB is free; "
            + advice
        )


def as_generator(rng: Seed) -> np.random.Generator:
    """``numpy.random.default_rng``, with an error that names the argument."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, a whole number from 0 up, or a Generator, got {reprlib.repr(rng)}"
        ) from None


def check_reach(cost_of_one: float, difficulty: float) -> None:
    """Refuse a scenario in which even one event of the paper's method would take many minutes."""
    if cost_of_one > MAX_EVENT_COST:
        raise ValueError(
            f"method = 'paper' takes work linear in q·b(0)/α, which is {difficulty:.3g} here: one "
            f"event would cost {cost_of_one:.1g} normal draws, and {MAX_EVENT_COST:g} are allowed. "
            "Use method='direct'"
        )
