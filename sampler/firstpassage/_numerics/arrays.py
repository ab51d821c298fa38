"""Array types, and arithmetic on logarithms."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Counts: TypeAlias = NDArray[np.int64]
Indices: TypeAlias = NDArray[np.intp]
#: A selection of lanes: their indices, or a slice when all take part.
Lanes: TypeAlias = Indices | slice
#: One value for all lanes, or one for each.
PerLane: TypeAlias = Floats | float
#: Whatever `numpy.random.default_rng` takes.
Seed: TypeAlias = Any

EPSILON = float(np.finfo(float).eps)
LARGEST = float(np.finfo(float).max)
TINY = float(np.finfo(float).tiny)


def pick(values: Any, lanes: Lanes | Flags) -> Any:
    """The values of some lanes, where a scalar stands for all of them."""
    return values[lanes] if np.ndim(values) else values


def exp(x: PerLane) -> Floats:
    """``exp`` for a logarithm whose value may round to 0 or inf."""
    with np.errstate(over="ignore", under="ignore"):
        return np.exp(x)


def log(x: PerLane) -> Floats:
    """``log`` for a value that may be 0."""
    with np.errstate(divide="ignore"):
        return np.log(x)


def log_add(a: PerLane, b: PerLane) -> Floats:
    """log(eᵃ + eᵇ), several times faster than ``numpy.logaddexp``. One term must be finite."""
    high = np.maximum(a, b)
    # The floor keeps exp on its fast path, and moves the result by under 1e-304.
    return high + np.log1p(np.exp(np.maximum(np.minimum(a, b) - high, -700.0)))


def log_sum(logs: Floats) -> Floats:
    """log Σ exp, down the first axis."""
    top = np.clip(logs.max(axis=0, initial=-np.inf), -LARGEST, LARGEST)
    return top + log(exp(logs - top).sum(axis=0))


def log_one_minus_exp(x: PerLane) -> Floats:
    """log(1 − eˣ) for x ≤ 0, with a small absolute error."""
    return log(-np.expm1(x))


def log_difference(a: Floats, b: Floats) -> Floats:
    """log(eᵃ − eᵇ), and −inf where that difference is not above 0."""
    return a + log_one_minus_exp(np.minimum(b - np.maximum(a, -1e300), 0.0))


def count_below(keys: Floats, values: Floats, *, or_equal: bool = False) -> Indices:
    """``searchsorted``, which for a few keys is slower than comparing with each."""
    if keys.size > 32 or values.size < 64 * keys.size:
        return np.searchsorted(keys, values, "right" if or_equal else "left")
    count = np.zeros(values.shape, np.uint8)
    for key in keys:
        count += (values >= key if or_equal else values > key).view(np.uint8)
    return count.astype(np.intp)
