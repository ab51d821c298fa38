"""The statistical tests. Each allows for atoms, for rounding, and for the error of the law."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike
from scipy import linalg, special, stats

from .._numerics.arrays import Floats
from .report import Comparison

#: No distribution is judged by fewer events.
FEWEST = 20
#: The relative accuracy that the law of a far tail must have.
TAIL_ACCURACY = 1e-3
#: A test that cannot be made in full still counts if a part of it has a p below this.
IMPOSSIBLE = 1e-6
# The distance is taken at this many points. It is then at most Kolmogorov's, so the test is safe.
_POINTS = 63

Function = Callable[[Floats], Floats]
#: Gives the absolute error of a law's values, once they have been computed.
Noise = Callable[[], float]


class Result(NamedTuple):
    """A `Finding` without its name."""

    detail: str
    p_value: float
    comparison: Comparison | None = None


class TooFewError(Exception):
    """A test cannot be made of so few events."""

    def __init__(self, count: int) -> None:
        super().__init__(f"too few events qualify ({count})")


def plus(noise: Noise, more: float) -> Noise:
    """A further error."""
    return lambda: noise() + more


def least(results: Sequence[Result]) -> Result:
    """The most significant of several results, corrected for their number as by Šidák."""
    detail, p_value, _ = min(results, key=lambda result: result.p_value)
    return Result(detail, _any_of(len(results), p_value))


def backed(main: Result, *others: Result) -> Result:
    """A test with others that back it up, and that are described only if they find something."""
    detail, p_value, _ = least([main, *others])
    return Result(detail if p_value < 0.01 else main.detail, p_value, main.comparison)


def _any_of(count: int, p_value: float) -> float:
    return 1.0 if p_value >= 1 else -math.expm1(count * math.log1p(-p_value))


def binomial(counts: ArrayLike, sizes: ArrayLike, low: Floats, high: Floats) -> tuple[int, float]:
    """The most surprising of some counts, and its corrected p. Each chance is within two bounds."""
    counts = np.asarray(counts)
    many = stats.binom.sf(counts - 1, sizes, np.clip(high, 0, 1))
    few = stats.binom.cdf(counts, sizes, np.clip(low, 0, 1))
    p_values = np.atleast_1d(2 * np.minimum(many, few))
    return int(p_values.argmin()), _any_of(p_values.size, float(p_values.min()))


def bulk(ordered: Floats, cdf: Function, blur: Function, noise: Noise = lambda: 0.0) -> Result:
    """Kolmogorov's test of sorted values, each of which rounding may have moved by its ``blur``.

    ``noise`` is the absolute error of the ``cdf``, and so much of the distance is forgiven.
    """
    size = ordered.size
    if size < FEWEST:
        raise TooFewError(size)
    points = np.unique(ordered[np.linspace(0, size - 1, _POINTS + 2)[1:-1].astype(int)])
    width = blur(points)
    piled = np.searchsorted(ordered, points + width) - np.searchsorted(ordered, points - width) > 1
    # A pile is an atom, or rounding. The law is compared on either side of it, within the blur.
    lone, piles, width = points[~piled], points[piled], np.tile(width[piled], 2)
    sides = np.tile(piles, 2) + 2 * width * np.repeat([-1, 1], piles.size)
    values = cdf(np.concatenate([lone, sides - width, sides + width]))
    at_lone, low, high = np.split(values, [lone.size, lone.size + sides.size])
    at_sides = np.searchsorted(ordered, sides, side="right") / size
    observed = np.append((np.searchsorted(ordered, lone) + 0.5) / size, at_sides)
    expected = np.append(at_lone, np.clip(at_sides, low, high))
    expected = np.clip(observed, expected - noise(), expected + noise())
    order = np.argsort(np.append(lone, sides))
    return _kolmogorov(Comparison(expected[order], observed[order], size))


def tail(ordered: Floats, beyond: Function, blur: Function, upper: bool, noise: Noise) -> Result:
    """Whether the 1st, 4th, 16th… value from one end lies too far out, or not far enough.

    ``beyond`` is the chance of a value further out, with the absolute error ``noise``.
    """
    size, outward = ordered.size, 1 if upper else -1
    ranks = 4 ** np.arange(int(math.log(max(size / 16, 1), 4)) + 1)
    points = ordered[size - ranks if upper else ranks - 1]
    shift = outward * blur(points)
    low, high = np.split(beyond(np.append(points + shift, points - shift)), 2)
    slack = 5 * TAIL_ACCURACY
    far = stats.binom.sf(ranks - 1, size, np.clip(high * (1 + slack) + noise(), 0, 1))
    near = stats.binom.cdf(ranks - 1, size, np.clip(low * (1 - slack) - noise(), 0, 1))
    worst = int(np.minimum(far, near).argmin())
    expected = size * max((high if far[worst] < near[worst] else low)[worst], 0.0)
    return Result(
        f"{ranks[worst]:,} so {'high' if upper else 'low'}, {_count(expected)} expected",
        _any_of(ranks.size, 2 * float(min(far[worst], near[worst]))),
    )


def _count(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def whole(
    ordered: Floats, below: Function, above: Function, blur: Function, noise: Noise
) -> Result:
    """The bulk and both tails. A few events are enough only to show that one is impossible."""
    if not ordered.size:
        raise TooFewError(0)
    ends = least(
        [tail(ordered, below, blur, False, noise), tail(ordered, above, blur, True, noise)]
    )
    if ordered.size < FEWEST and ends.p_value < IMPOSSIBLE:
        return ends
    return backed(bulk(ordered, below, blur, noise), ends)


def uniform(log_odds: Floats, noise: float = 0.0) -> Result:
    """Whether probabilities, given as log-odds, are uniform."""
    ordered = np.sort(np.clip(log_odds, -1e4, 1e4))
    return whole(ordered, special.expit, lambda x: special.expit(-x), np.zeros_like, lambda: noise)


def outlier(log_odds: Floats, size: int, noise: float = 0.0) -> Result:
    """Whether any of some suspects, picked from ``size`` uniforms, is too near to an end."""
    worst = float(log_odds[np.abs(log_odds).argmax()])
    chance = float(special.expit(-abs(worst))) + noise
    detail = f"1 so {'high' if worst > 0 else 'low'}, {_count(size * chance)} expected"
    return Result(detail, _any_of(2 * size, chance))


def independent(uniforms: Floats, values: Floats) -> Result:
    """Neyman's smooth test that uniforms do not depend on the ranks of some values.

    It sums the squared correlations between Legendre polynomials of the two.
    """
    size = uniforms.size
    if size < FEWEST:
        raise TooFewError(size)
    # The χ² law needs many events for each term.
    degree = 1 if size < 200 else 2 if size < 2000 else 3
    ranks = stats.rankdata(values) / (size + 1)
    scores = legvander(2 * ranks - 1, degree)[:, 1:]
    basis = linalg.orth(scores - scores.mean(axis=0), rcond=1e-6)
    terms = legvander(2 * uniforms - 1, degree)[:, 1:] * np.sqrt(2 * np.arange(degree) + 3)
    sums = basis.T @ (terms - terms.mean(axis=0))
    correlation = np.mean((uniforms - uniforms.mean()) * (ranks - 0.5)) * 12
    p_value = stats.chi2.sf((sums**2).sum(), max(sums.size, 1))
    return Result(f"rank correlation {correlation:+.3f}", float(p_value))


def two_sample(first: Floats, second: Floats, blur: Function) -> Result:
    """Smirnov's test. Where rounding piles mass on a few floats, two methods need not agree."""
    if min(first.size, second.size) < FEWEST:
        raise TooFewError(min(first.size, second.size))
    first, second = np.sort(first), np.sort(second)
    points = np.unique(second[np.linspace(0, second.size - 1, 4 * _POINTS).astype(int)])
    points = np.sort(np.append(points - 2 * blur(points), points + 2 * blur(points)))
    observed = np.searchsorted(first, points, side="right") / first.size
    low, high = (
        np.searchsorted(second, points + side * blur(points), side="right") / second.size
        for side in (-1, 1)
    )
    size = 1 / (1 / first.size + 1 / second.size)
    return _kolmogorov(Comparison(np.clip(observed, low, high), observed, size))


def two_shares(count: int, size: int, other_count: int, other_size: int, kind: str) -> Result:
    """Fisher's exact test that two counts are the same share of their sizes."""
    if not size or not other_size:
        return Result("", 1.0)
    law = stats.hypergeom(size + other_size, count + other_count, size)
    p_value = min(2 * float(min(law.cdf(count), law.sf(count - 1))), 1.0)
    return Result(f"{count / size:.3%} {kind}, against {other_count / other_size:.3%}", p_value)


def _kolmogorov(comparison: Comparison) -> Result:
    p_value = special.kolmogorov(math.sqrt(comparison.size) * comparison.distance)
    return Result(f"KS distance {comparison.distance:.2g}", float(p_value), comparison)
