"""P(J > x) for an added jump, in bounded time however large x is.

For a law on the whole numbers that has only a ``pmf``, such as Zipf's, SciPy adds it up to x and
takes that from 1. That loses a small tail, and for a large x never ends.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.laguerre import laggauss
from numpy.typing import ArrayLike

from .._numerics.arrays import Floats, exp

# Beyond so many atoms, a sum over whole numbers is an integral to about 1e-10.
_ATOMS = 2**16
_NODES, _WEIGHTS = laggauss(12)


def survival(law: Any, x: ArrayLike) -> Floats:
    """The law's ``sf``."""
    with np.errstate(all="ignore"):
        if (table := _table(law)) is None:
            return np.asarray(law.sf(x))
        whole, low = np.floor(np.atleast_1d(x)), law.support()[0]
        found = table[np.clip(whole - low + 1, 0, _ATOMS).astype(int)]
        if (far := whole - low >= _ATOMS).any():
            found[far] = _beyond(law, whole[far])
        return found.reshape(np.shape(x))


@lru_cache(maxsize=8)
def _table(law: Any) -> Floats | None:
    """The chance of each of the first atoms or a later one; None if SciPy's ``sf`` must do."""
    from scipy import stats

    # These are the methods that a subclass may override.
    family, generic = type(law.dist), stats.rv_discrete
    if family._sf is not generic._sf or family._cdf is not generic._cdf or hasattr(law.dist, "xk"):
        return None
    low, high = law.support()
    sizes = low + np.arange(_ATOMS + 0.0)
    if high < np.inf or not _decay(law, sizes[-1:]) > 0:
        return None
    return np.append(law.pmf(sizes), _beyond(law, sizes[-1:]))[::-1].cumsum()[::-1]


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
