"""The law of the added jumps: which of SciPy's are taken; how they compare, print and add up."""

import math
import numbers
import reprlib
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.random import Generator

from .._numerics.arrays import Counts, Floats
from .._numerics.checkpoint import checkpoint

_BLOCK = 2**18
_WANTED = (
    "jump_sizes must be a frozen scipy.stats distribution on (0, ∞), such as stats.expon(scale=0.5)"
)


def as_jump_sizes(law: Any) -> Any:
    """Refuse anything but one frozen law of positive numbers."""
    from scipy import stats  # Whoever has such a law has imported it already.

    if isinstance(law, stats.rv_continuous | stats.rv_discrete):
        if law.numargs or _is_scipys(law):
            raise TypeError(
                f"{_WANTED}, got the family {law.name}; call it with its parameters, as in "
                f"{law.name}({law.shapes or ''})"
            )
        law = law()  # A histogram or a table of values has no parameters to give.
    if not isinstance(getattr(law, "dist", None), stats.rv_continuous | stats.rv_discrete):
        raise TypeError(f"{_WANTED}, got {_describe(law)}")
    values = arguments(law)
    for name, value in values.items():
        if not isinstance(value, numbers.Real):
            raise TypeError(
                f"jump_sizes must be one law, with a number for each parameter, got "
                f"{law.dist.name} with {name} = {reprlib.repr(value)}"
            )
    with np.errstate(all="ignore"):
        low, high = law.support()
        if not (low <= high and math.isfinite(values["loc"] + values.get("scale", 1.0))):
            raise ValueError(f"jump_sizes has parameters that SciPy does not allow: {text(law)}")
        if is_discrete(law) and not hasattr(law.dist, "xk") and values["loc"] % 1:
            raise ValueError(
                f"jump_sizes must have a whole loc, as SciPy rounds its draws, got {text(law)}; "
                "use stats.rv_discrete(values=(sizes, chances))"
            )
        # A density that begins below 0 has mass there, even if that underflows.
        tabulated = isinstance(law.dist, stats.rv_histogram) or is_discrete(law)
        if (low < 0 and not tabulated) or (low <= 0 and not law.cdf(0.0) == 0):
            raise ValueError(
                f"jump_sizes must be above 0 for certain, got {text(law)}, which takes values from "
                f"{low:g}; shift it with loc, or use a law on (0, ∞)"
            )
    return law


def _describe(other: object) -> str:
    kind = type(other).__name__
    if hasattr(other, "icdf"):
        return (
            f"a random variable of SciPy's newer kind ({kind}); use the frozen form, such as "
            "stats.uniform(1, 2) for stats.Uniform(a=1, b=3)"
        )
    if isinstance(other, numbers.Real):
        return f"{other!r}; for jumps of one size use stats.rv_discrete(values=([{other!r}], [1]))"
    return f"the multivariate {kind}" if "multivariate" in type(other).__module__ else kind


def is_discrete(law: Any) -> bool:
    """Whether the law has atoms, and no density."""
    return hasattr(law.dist, "pmf")


def sums(law: Any, counts: Counts, rng: Generator) -> Floats:
    """The sum of so many jumps in each lane, drawn a bounded number at a time."""
    ends, totals = counts.cumsum(), np.zeros(counts.size)
    for first in range(0, int(ends[-1]), _BLOCK):
        checkpoint()
        last = min(first + _BLOCK, int(ends[-1]))
        here = np.diff(np.clip(ends, first, last), prepend=first)
        lanes = np.flatnonzero(here)
        with np.errstate(over="ignore", divide="ignore"):
            jumps = np.asarray(law.rvs(size=last - first, random_state=rng), float)
            totals[lanes] += np.add.reduceat(jumps, here[lanes].cumsum() - here[lanes])
    return totals


def named(law: Any) -> tuple[str, tuple[Any, ...], dict[str, Any]] | None:
    """The name and the arguments of a frozen law of ``scipy.stats``' own; None for any other."""
    if not _is_scipys(getattr(law, "dist", None)):
        return None
    return law.dist.name, *_given(law)


def text(law: Any) -> str:
    """The law as Python, or a description in angle brackets where it has no name."""
    args, kwds = _given(law)
    given = ", ".join([*map(repr, args), *(f"{name}={value!r}" for name, value in kwds.items())])
    if _is_scipys(law.dist):
        return f"stats.{law.dist.name}({given})"
    return f"<{type(law.dist).__name__}({given})>"


def identity(law: Any) -> Hashable:
    """What equal laws share, however their arguments were given, and after pickling too."""
    values = tuple(arguments(law).values())
    if _is_scipys(law.dist):
        return law.dist.name, values
    state = tuple(
        (name, np.asarray(value).tobytes())
        for name, value in sorted(vars(law.dist).items())
        if isinstance(value, np.ndarray | numbers.Real)
    )
    # Classes of one name can still differ.
    with np.errstate(all="ignore"):
        chances = law.cdf(np.geomspace(1e-3, 1e3, 13)).tobytes()
    return type(law.dist).__qualname__, values, state, chances


def _is_scipys(family: Any) -> bool:
    from scipy import stats

    name = getattr(family, "name", None)
    return isinstance(name, str) and type(getattr(stats, name, None)) is type(family)


def _given(law: Any) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """The arguments as they were given, in Python's own numbers."""

    def plain(value: Any) -> Any:
        return (
            value.item() if isinstance(value, np.generic | np.ndarray) and not value.ndim else value
        )

    return tuple(map(plain, law.args)), {name: plain(value) for name, value in law.kwds.items()}


def arguments(law: Any) -> dict[str, Any]:
    """Every parameter by its name, in SciPy's order."""
    args, kwds = _given(law)
    values = dict.fromkeys((law.dist.shapes or "").replace(",", " ").split(), math.nan)
    values |= {"loc": 0.0} if is_discrete(law) else {"loc": 0.0, "scale": 1.0}
    return values | dict(zip(values, args, strict=False)) | kwds
