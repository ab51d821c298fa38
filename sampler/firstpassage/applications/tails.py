"""What the most extreme draws say about a standard error. Arrays have a row for each point."""

import math

import numpy as np

from .._numerics.arrays import Floats
from .._numerics.checkpoint import checkpoint

_FEWEST = 10
_CANDIDATES = 24


def tail_length(size: int, points: int) -> int:
    """How many draws to keep at each end: the usual 3√size, as far as the memory allows."""
    return max(min(size // 5, int(3 * math.sqrt(size)), 512, max(2**21 // points, 32)), 1)


def ends(draws: Floats, length: int) -> Floats:
    """The ``length`` least and the ``length`` greatest of each row, in order."""
    ordered = np.array(draws, order="C")
    ordered.sort()
    if ordered.shape[1] <= 2 * length:
        return ordered
    return np.hstack([ordered[:, :length], ordered[:, -length:]])


def variance_carriers(scores: Floats) -> Floats:
    """(Σd²)²/Σd⁴ or a little less: how many deviations d carry the variance.

    ``scores`` are the `ends` of d/√Σd². Each other draw counts as the largest it could be.
    """
    squares, middle = scores**2, scores.shape[1] // 2
    rest = np.maximum(1 - squares.sum(axis=1), 0.0) * squares[:, middle - 1 : middle + 1].max(1)
    return 1 / np.maximum((squares**2).sum(axis=1) + rest, 1e-300)


def heavier_shape(scores: Floats) -> Floats:
    """The larger `pareto_shape` of the two tails, from `ends` in standard deviations."""
    middle = scores.shape[1] // 2
    shapes = np.full((2, len(scores)), -np.inf)
    for shape, tail in zip(shapes, (scores[:, middle:], -scores[:, middle - 1 :: -1]), strict=True):
        excess = tail - tail[:, :1]
        # Draws that pile up against a bound, or on a few values, have no tail to speak of.
        fit = (excess[:, -1] > 1) & ((np.diff(excess) > 1e-9).sum(axis=1) >= _FEWEST)
        if fit.any():
            shape[fit] = pareto_shape(excess[fit])
    return shapes.max(axis=0)


def pareto_shape(excess: Floats) -> Floats:
    """The shape k of a generalised Pareto law, fitted to the positive part of each ordered row.

    Given b = k/scale, the likelihood is greatest at k = mean log(1 + b·excess). So b is averaged
    over a grid, weighted by that profile likelihood, which is steadier than its maximum.
    """
    count = (excess > 0).sum(axis=1)
    quartile = excess[np.arange(len(excess)), excess.shape[1] - count + count // 4]
    spread = np.sqrt(_CANDIDATES / (np.arange(_CANDIDATES) + 0.5)) - 1
    rates = spread[:, None] / (3 * quartile) - 1 / excess[:, -1]

    def shape_at(rate: Floats) -> Floats:
        checkpoint()
        return np.log1p(rate[:, None] * excess).sum(axis=1) / count

    rates[rates == 0] = 1e-12
    shapes = np.array([shape_at(rate) for rate in rates])
    likelihood = count * (np.log(rates / shapes) - shapes)
    weights = np.exp(likelihood - likelihood.max(axis=0))
    return shape_at((weights * rates).sum(axis=0) / weights.sum(axis=0))
