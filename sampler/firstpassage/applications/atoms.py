"""The law of the sum of discrete jumps, whose characteristic function never dies out."""

import math

import numpy as np

from .._numerics.arrays import Floats
from .._numerics.checkpoint import checkpoint
from .._process import Process
from .._process.jump_means import JumpMeans
from .._process.jump_sizes import is_discrete
from .fourier import Terms

_MOST_SIZES, _MOST_PAIRS = 500, 10**6
_RARE = 1e-16
#: Atoms that are nearer than this are merged.
GRAIN = 1e-13


def split(terms: Terms) -> tuple[Floats, Floats, Terms]:
    """The signed sizes of the discrete jumps, their rates, and the terms without them."""
    sizes, rates, rest = np.empty(0), np.empty(0), list[tuple[int, Process]]()
    for sign, process in terms:
        parts = process.parts
        table = _table(parts.jump_sizes) if parts.jump_rate else None
        if table is None:
            rest.append((sign, process))
            continue
        sizes = np.append(sizes, sign * table[0])
        rates = np.append(rates, parts.jump_rate * table[1])
        if parts.base is not None:
            rest.append((sign, process.with_parameters(jump_rate=0.0)))
    return sizes, rates, rest


def _table(law: object) -> tuple[Floats, Floats] | None:
    if not is_discrete(law):
        return None
    log_sizes, log_chances = JumpMeans.of(law).atoms
    kept = log_chances > math.log(_RARE) - 5
    if kept.sum() > _MOST_SIZES or abs(np.exp(log_chances[kept]).sum() - 1) > 1e-13:
        return None
    return np.exp(log_sizes[kept]), np.exp(log_chances[kept])


def sum_law(sizes: Floats, means: Floats, most: int) -> tuple[Floats, Floats] | None:
    """The atoms and chances of Σ size·Poisson(mean), without the rarest; None if there are many."""
    from scipy import stats

    atoms: Floats = np.zeros(1)
    chances: np.ndarray = np.ones(1)
    for size, mean in zip(sizes, means, strict=True):
        checkpoint()
        reach = 9 * math.sqrt(mean) + 16
        if 2 * reach * atoms.size > _MOST_PAIRS:
            return None
        counts = np.arange(max(math.floor(mean - reach), 0), mean + reach)
        chances = np.outer(chances, stats.poisson.pmf(counts, mean))
        kept = chances > _RARE / 100
        atoms, chances = np.add.outer(atoms, size * counts)[kept], chances[kept]
        _, first, group = np.unique(np.round(atoms / GRAIN), return_index=True, return_inverse=True)
        atoms, chances = atoms[first], np.bincount(group, chances)
    kept = chances > _RARE
    return (atoms[kept], chances[kept]) if 0 < kept.sum() <= most else None
