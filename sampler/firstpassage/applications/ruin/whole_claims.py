"""Ruin by a horizon when every claim is a multiple of one size: Seal's formula, as a finite sum.

The probability then has so many kinks that no Fourier series does well. Here every term is
positive, so the error is rounding, however rare ruin is.
"""

import math
from fractions import Fraction

import numpy as np
from scipy import special

from ..._loop import TIE
from ..._numerics.arrays import Floats, exp
from ..._numerics.checkpoint import checkpoint
from ..._process import Process
from ..._process.jump_sizes import arguments, is_discrete
from .surplus import Surplus

#: The most units that the capital and the income may come to. The tables' cost is its cube.
MOST_UNITS = 600


def claim_unit(claims: Process) -> float:
    """The largest size of which every added jump is a multiple, or 0."""
    sizes = claims.parts.jump_sizes
    if sizes is None or not is_discrete(sizes):
        return 0.0
    if not hasattr(sizes.dist, "xk"):
        return 1.0
    atoms = (sizes.dist.xk + arguments(sizes)["loc"])[sizes.dist.pk > 0].astype(float)
    ratios = [Fraction(x).limit_denominator(10_000) for x in atoms[:1000] / atoms[0]]
    parts = math.lcm(*(ratio.denominator for ratio in ratios))
    if parts > 10**6:
        return 0.0
    units = atoms / atoms[0] * parts
    return float(atoms[0] / parts) if (np.abs(units - units.round()) <= TIE * units).all() else 0.0


def ruin_by_sums(surplus: Surplus, unit: float, capital: Floats, horizon: Floats) -> Floats:
    """For claims with no base, at points that need at most `MOST_UNITS`."""
    rate, speed = surplus.jumps.parts.jump_rate, surplus.net / unit
    starts = capital / unit
    tops = np.floor((starts + speed * horizon).clip(0.0) * (1 + TIE)).astype(int)
    equal, above = _sums_of_claims(surplus.jumps, unit, int(tops.max()) + 1)
    # The mean of (x − the sum of n claims)⁺ is x·at_most − below, for x from k to k + 1.
    at_most, below = equal.cumsum(axis=0), (np.arange(len(equal))[:, None] * equal).cumsum(axis=0)
    found = np.empty(capital.size)
    for i, (start, time, top) in enumerate(zip(starts, horizon, tops, strict=True)):
        checkpoint()
        counts = slice(top + 1)
        found[i] = special.pdtrc(top, rate * time) + _poisson(rate * time, top) @ above[top, counts]
        if speed > 0:
            # A ruined path that ends above 0 came up through it a last time, and then survived.
            totals = np.arange(math.floor(start * (1 + TIE)) + 1, top + 1)
            returns = (totals - start) / speed
            left = np.maximum(time - returns, 1e-300)
            incomes = np.maximum(speed * left, 1e-300)[:, None]
            whole = np.minimum(incomes[:, 0].astype(int), top)
            survives = at_most[whole, counts] - below[whole, counts] / incomes
            there = (_poisson(rate * returns, top) * equal[totals, counts]).sum(axis=1)
            found[i] += there @ (_poisson(rate * left, top) * survives).sum(axis=1)
    return np.minimum(found, 1.0)


def _sums_of_claims(claims: Process, unit: float, size: int) -> tuple[Floats, Floats]:
    """The chances that n claims come to k units, and to more: a row for each k, a column for n."""
    law, units = claims.parts.jump_sizes, np.arange(size)
    if hasattr(law.dist, "xk"):
        atoms = np.clip(((law.dist.xk + arguments(law)["loc"]) / unit).round(), 0, size)
        every = np.bincount(atoms.astype(int), law.dist.pk, size + 1)
        chances, larger = every[:-1], every[:0:-1].cumsum()[::-1]
    else:
        chances, larger = law.pmf(units), law.sf(units)
    equal, above = np.zeros((2, size, size))
    equal[0, 0] = 1.0
    for n in range(1, size):
        checkpoint()
        equal[:, n] = np.convolve(equal[:, n - 1], chances)[:size]
        above[:, n] = above[:, n - 1] + np.convolve(equal[:, n - 1], larger)[:size]
    return equal, above


def _poisson(means: Floats, most: int) -> Floats:
    """The chances of 0 to ``most`` claims, along a last axis."""
    counts, means = np.arange(most + 1), np.clip(means, 1e-300, 1e300)[..., None]
    return exp(counts * np.log(means) - means - special.gammaln(counts + 1))
