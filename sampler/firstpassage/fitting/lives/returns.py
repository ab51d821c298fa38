"""The law of the passage time over a boundary that rises, through the paths that come back.

A path that has failed is over the boundary, or has come back under it. It comes back only where the
boundary rises through it, so it is then exactly on the boundary. With g and G the density and the
distribution function of a rise, the density ρ of first returns per unit of level solves

    ρ + ∫ ρ′·g(s − s′, b − b′) db′ = g(s, b),

and P(τ ≤ s) = 1 − G(s, b) + ∫ ρ′·G(s − s′, b − b′) db′. The lattice of `PassageLaw` must resolve
the heights, and a law of wear is mostly too narrow for that. This needs no heights.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import solve_triangular

from ..._numerics.arrays import Flags, Floats, Indices, exp, log
from ...laws.quadrature import Accuracy, Panels, integrate
from ..rises import Rises

#: Beyond this α, returns follow each other in less time than a float can hold.
MOST_ALPHA = 0.95
# An integral over log(b − b′) is first cut so far below its top, and ends at the last of these.
_DEPTHS = np.array([1.5, 4.0, 8.0, 15.0, 30.0, 70.0, 250.0])


def failed_by(rises: Rises, means: Floats, levels: Floats, busy: Flags) -> Floats:
    """P(τ ≤ s) at the vertices of a boundary of straight links, against the mean wear s.

    ρ is constant on each link, and 0 on those that are not ``busy``.
    """
    over = exp(rises.log_tails(log(means), log(levels))[1])
    links = np.flatnonzero(busy & (np.diff(levels) > 0))
    if not links.size:
        return over
    ends = np.array([means[links], levels[links], means[links + 1], levels[links + 1]])
    middles = (ends[:2] + ends[2:]) / 2

    def below(log_mean: Floats, log_x: Floats) -> Floats:
        return rises.log_tails(log_mean, log_x)[0]

    later, earlier = np.tril_indices(links.size)
    sources = ends[:, earlier]
    sources[2:, later == earlier] = middles
    kernel = np.eye(links.size)
    kernel[later, earlier] += _along(rises.log_x_pdf, middles[:, later], sources, 1.0, below)
    log_mean, log_level = np.log(middles)
    arrivals = exp(rises.log_x_pdf(log_mean, log_level) - log_level)
    density = solve_triangular(kernel, arrivals, lower=True)

    vertex, source = np.nonzero(np.arange(means.size)[:, None] > links)
    points, rises_of = np.array([means, levels])[:, vertex], (ends[3] - ends[1])[source]
    under = _along(lambda m, x: below(m, x) + x, points, ends[:, source], rises_of)
    return over + np.bincount(vertex, density[source] * under, means.size)


def _along(
    log_integrand: Callable[[Floats, Floats], Floats],
    points: Floats,
    links: Floats,
    scale: Floats | float,
    log_rest: Callable[[Floats, Floats], Floats] | None = None,
) -> Floats:
    """For each point and an earlier link, the integral over log(b − b′) of a function of both gaps.

    That variable opens up every singularity. ``log_rest`` gives what lies under its lowest value.
    """
    (mean, level), (first_mean, first_level, last_mean, last_level) = points, links
    result, pairs = np.zeros(mean.size), np.flatnonzero(level > first_level)
    near, waited = (level - last_level)[pairs], (mean - last_mean)[pairs]
    pace = ((last_mean - first_mean) / (last_level - first_level))[pairs]
    top = np.log((level - first_level)[pairs])
    bottom = np.maximum(log(np.maximum(near, 0.0)), top - _DEPTHS[-1])

    def log_means(log_x: Floats, owner: Indices) -> Floats:
        return log(waited[owner] + np.maximum(np.exp(log_x) - near[owner], 0.0) * pace[owner])

    def integrand(log_x: Floats, owner: Indices) -> Floats:
        return exp(log_integrand(log_means(log_x, owner[:, None]), log_x))

    panels = Panels.within(bottom, top, top[:, None] - _DEPTHS)
    floors = 0.03 * np.broadcast_to(scale, mean.shape)[pairs]
    result[pairs] = integrate(integrand, panels, pairs.size, Accuracy(1e-3), floors=floors)[:, 0]
    # A gamma process that has had little time is still below any float.
    if log_rest is not None and (cut := np.flatnonzero((near <= 0) & (waited > 0))).size:
        result[pairs[cut]] += exp(log_rest(log_means(bottom[cut], cut), bottom[cut]))
    return result
