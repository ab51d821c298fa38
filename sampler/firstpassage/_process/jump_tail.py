"""P(J > x) for an added jump, in bounded time however large x is.

For a law on the whole numbers that has only a ``pmf``, such as Zipf's, SciPy adds it up to x and
takes that from 1. That loses a small tail, and for a large x never ends.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.laguerre import laggauss
from numpy.typing import ArrayLike

from .._numerics.arrays import Floats, exp
from .._numerics.checkpoint import checkpoint
from .jump_sizes import is_discrete, text

# Beyond the first of these many atoms, a smooth sum over whole numbers is an integral to 1e-10.
_ATOMS = 2**16, 2**19, 2**22
_NODES, _WEIGHTS = laggauss(12)


class _Table(NamedTuple):
    """The chance of each of the first atoms or a later one."""

    chances: Floats
    #: Whether the later atoms fall smoothly, and hold just the chance that is left.
    continues: bool


def survival(law: Any, x: ArrayLike) -> Floats:
    """The law's ``sf``."""
    with np.errstate(all="ignore"):
        if (table := _table(law)) is None:
            return np.asarray(law.sf(x))
        low, high = law.support()
        whole, count = np.floor(np.atleast_1d(x)), table.chances.size - 1
        found = table.chances[np.clip(whole - low + 1, 0, count).astype(int)] * (whole < high)
        if (far := (whole - low >= count) & (whole < high)).any():
            if not table.continues:
                raise ValueError(
                    f"jump_sizes = {text(law)} needs an _sf of its own: its pmf does not fall "
                    f"smoothly within {count:,} sizes, so its tail is unknown beyond them"
                )
            found[far] = _beyond(law, whole[far])
        return found.reshape(np.shape(x))


def check_drawable(law: Any) -> None:
    """Refuse a law on the whole numbers whose draws SciPy would cut short, at 64 bits."""
    if is_discrete(law) and law.support()[1] == np.inf:
        with np.errstate(all="ignore"):
            table = _table(law)
        if (table is None or table.continues) and (lost := survival(law, 2.0**63)) > 1e-5:
            raise ValueError(
                f"jump_sizes = {text(law)} exceeds 9e18 with the chance {lost:.2g}, but SciPy "
                "draws no such whole number; use a continuous law, such as stats.pareto"
            )


@lru_cache(maxsize=4)
def _table(law: Any) -> _Table | None:
    """None if SciPy's ``sf`` will do."""
    from scipy import stats

    # These are the methods that a subclass may override.
    family, generic = type(law.dist), stats.rv_discrete
    low, high = law.support()
    if family._sf is not generic._sf or family._cdf is not generic._cdf:
        return None
    if hasattr(law.dist, "xk") or high - low < _ATOMS[0]:
        return None
    for count in _ATOMS:
        checkpoint()
        sizes = low + np.arange(count + 0.0)
        chances, rest = law.pmf(sizes), _beyond(law, sizes[-1:])
        falls = (np.diff(chances[count // 2 :]) <= 0).all()
        if falls and abs(chances.sum() + rest[0] - 1) < 1e-10 + 1e-8 * rest[0]:
            return _Table(np.append(chances, rest)[::-1].cumsum()[::-1], True)
    return _Table(np.maximum(1 - np.append(0.0, chances.cumsum()), 0.0), False)


def _log_density(law: Any, x: Floats) -> Floats:
    """That of log J, with the atoms spread out."""
    whole = np.floor(x)
    below, above = law.logpmf(whole), law.logpmf(whole + 1)
    return np.fmax(below + (above - below) * (x - whole) + np.log(x), -np.inf)


def _decay(law: Any, x: Floats) -> Floats:
    """The power of x at which that falls; inf where it is 0."""
    return np.nan_to_num(
        10 * (_log_density(law, x) - _log_density(law, x * np.exp(0.1))), nan=np.inf
    )


def _beyond(law: Any, whole: Floats) -> Floats:
    start = whole[:, None] + 0.5
    decay = np.maximum(_decay(law, start), 1e-9)
    return (exp(_log_density(law, start * exp(_NODES / decay)) + _NODES) / decay) @ _WEIGHTS
