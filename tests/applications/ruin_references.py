"""Ruin by routes of their own: closed forms, Seal, Panjer and brute force."""

import math

import numpy as np
from scipy import integrate, special, stats

import firstpassage as fp

#: The claims, the capital, the premium and the probability of ruin. The third has no Lundberg root.
TABLE = [
    (fp.TemperedStable(0.6, 1, 2), 0.5, 0.55, 0.321462772),
    (fp.TemperedStable(0.6, 1, 2), 30, 0.55, 1.84036348e-18),
    (fp.TemperedStable(0.6, 1, 2), 10, 1.2, 1.03276544e-11),
    (fp.TemperedStable(0.3, 2, 0.5), 100, 1.1, 2.25991605e-7),
]


def compound(sizes, rate=1.0, drift=0.0):
    return fp.Subordinator(None, drift=drift, jump_rate=rate, jump_sizes=sizes)


def textbook(capital, premium, rate=1.0, mean=1.0):
    """The probability of ruin for exponential claims."""
    return rate * mean / premium * np.exp(-(1 / mean - rate / premium) * np.asarray(capital))


#: The claims that `seal` is for.
GAMMA = fp.Gamma(2, 2)


def seal(capital, premium, horizon):
    """The probability that the claims `GAMMA` cause ruin by a horizon, by Seal's formula."""

    def survival(t):
        """Without capital it is E(1 − S_t/ct)⁺, by the ballot theorem."""
        top = 2 * premium * t
        return special.gammainc(2 * t, top) - special.gammainc(2 * t + 1, top) / premium

    def last_return(t):
        x = 2 * (capital + premium * t)
        density = 2 * math.exp((2 * t - 1) * math.log(x) - x - math.lgamma(2 * t))
        return premium * density * survival(horizon - t)

    if not capital:
        return 1 - survival(horizon)
    returned = integrate.quad(last_return, 0, horizon, epsabs=0, epsrel=1e-10, limit=200)[0]
    return special.gammaincc(2 * horizon, 2 * (capital + premium * horizon)) + returned


def height_masses(sizes, capital, premium, cells):
    """Cells up to just beyond the capital, and the chance of a ladder height in each."""
    edges = np.arange(cells + 2) * capital / cells
    masses = sizes.sf(edges[:-1]) + 4 * sizes.sf(edges[:-1] + edges[1] / 2) + sizes.sf(edges[1:])
    masses *= edges[1] / 6 / premium
    return edges, masses


def panjer_bounds(sizes, capital, premium, cells=4000):
    """Bounds on ruin for claims at the rate 1, from ladder heights rounded down and up."""
    _, masses = height_masses(sizes, capital, premium, cells)
    bounds = []
    for heights in (masses, np.append(0.0, masses)):
        totals = np.zeros(cells + 1)
        totals[0] = (1 - sizes.mean() / premium) / (1 - heights[0])
        for k in range(1, cells + 1):
            totals[k] = heights[k:0:-1] @ totals[:k] / (1 - heights[0])
        bounds.append(1 - totals.sum())
    return bounds


def renewal_bounds(sizes, capital, premium, cells=12_000):
    """Such bounds for rare ruin, with no subtraction: a height ruins, or leaves less room."""
    edges, masses = height_masses(sizes, capital, premium, cells)
    beyond = integrate.quad(sizes.sf, edges[-1], math.inf, epsabs=0)[0] / premium
    bounds = []
    for heights in (np.append(masses, beyond), np.concatenate([[0.0], masses, [beyond]])):
        above, ruin = heights[:0:-1].cumsum()[::-1], np.zeros(cells + 1)
        backwards = heights[cells:0:-1].copy()
        for k in range(cells + 1):
            ruin[k] = (above[k] + backwards[cells - k :] @ ruin[:k]) / (1 - heights[0])
        bounds.append(ruin[-1])
    return bounds


def brute_force(sizes, capital, premium, horizon, size, rng):
    """The time, the surplus before and the deficit of the paths that claims at the rate 1 ruin."""
    most = int(stats.poisson(horizon).isf(1e-10))
    times = rng.standard_exponential((size, most)).cumsum(axis=1)
    claims = sizes.rvs(size=(size, most), random_state=rng)
    after = capital + premium * times - claims.cumsum(axis=1)
    ruined = (after < 0) & (times <= horizon)
    paths = np.flatnonzero(ruined.any(axis=1))
    first = paths, ruined[paths].argmax(axis=1)
    return times[first], (after + claims)[first], -after[first]
