"""The marginal S_t as a logarithm: the paper's S-Alg and TS-Alg, and S_t given S_t ≤ x.

Each function takes log(θt), one value for each lane. Throughout, d = 1 − α and ξ = θt·q^α.
"""

import math

import numpy as np
from numpy.random import Generator

from .._numerics.arrays import Floats, Lanes, PerLane, exp, log, log_add, pick
from .._numerics.rejection import Proposals, until_accepted, until_accepted_nested
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.variates import log_gamma, log_uniform, uniform
from .._numerics.zolotarev import curvature, log_rho, log_rho_ratio

_BELOW = "conditioned marginal"


def log_stable(alpha: float, log_scale: Floats, rng: Generator) -> Floats:
    """S-Alg: log S_t without tempering, from Kanter's representation."""
    size = log_scale.size
    log_exponential = np.log(-log_uniform(rng, size))
    return (log_scale + log_rho(alpha, uniform(rng, size)) - (1 - alpha) * log_exponential) / alpha


def log_marginal(
    alpha: float,
    q: float,
    log_scale: Floats,
    rng: Generator,
    tally: Tally = NO_TALLY,
    *,
    misprint: bool = False,
) -> Floats:
    """TS-Alg: log S_t for any tempering.

    Its four branches are two independent choices: which gamma variate to propose, and whether
    the angle is uniform or half-normal. The acceptance tests are rearranged so that no large
    terms cancel; see ``docs/mathematics.md``. With ``misprint`` the term that undoes the normal
    proposal lacks its π², as in the paper's text, and the law is wrong.
    """
    if q == 0:
        return log_stable(alpha, log_scale, rng)
    log_marks = log_scale + alpha * math.log(q)
    marks = exp(log_marks)
    result = np.empty(log_scale.size)
    undone = math.pi**-2 if misprint else 1.0
    by_position = _position_is_cheaper(alpha, marks)
    for chosen, branch in ((by_position, _propose_position), (~by_position, _propose_exponential)):
        lanes = np.flatnonzero(chosen)
        if lanes.size:
            result[lanes] = branch(alpha, undone, marks[lanes], log_marks[lanes], rng, tally[lanes])
    return result + (log_marks + math.log(alpha) - math.log(q))


def log_fraction_below(
    alpha: float,
    q: float,
    log_scale: Floats,
    log_bound: Floats,
    rng: Generator,
    tally: Tally = NO_TALLY,
) -> Floats:
    """log(S_t/x) given S_t < x, at a bounded mean cost however unlikely the condition is."""
    d = 1 - alpha
    # The tempering q′ under which x is the mean measures how far in the tail x lies.
    log_tilt = (math.log(alpha) + log_scale - log_bound) / d
    log_depth = math.log(d) + log_scale + alpha * log_tilt
    rate = -np.expm1(np.minimum(log(q) - log_tilt, 0.0))
    unlikely = (rate > 0.5) | (2 * log(rate) + math.log(alpha) + log_depth > -1)
    result = np.empty(log_scale.size)

    tail, bulk = np.flatnonzero(unlikely), np.flatnonzero(~unlikely)
    if tail.size:
        tempering = exp(log(q) + log_bound[tail])
        result[tail] = _left_tail(alpha, log_depth[tail], tempering, rate[tail], rng, tally[tail])
    if bulk.size:
        scale, bound = log_scale[bulk], log_bound[bulk]

        def redraw(lanes: Lanes, count: int, counts: Tally) -> Proposals:
            fraction = log_marginal(alpha, q, scale[lanes], rng, counts) - bound[lanes]
            return fraction < 0, fraction

        (result[bulk],) = until_accepted_nested(redraw, bulk.size, tally[bulk], _BELOW, 1024)
    return result


def propose_angle(precision: PerLane, rng: Generator, size: int) -> tuple[Floats, Floats]:
    """Propose y for a density on (0, 1) that lies under exp(−precision·y²/2).

    Returns y and −log of the envelope at y. The proposal is half-normal where that has less mass
    than the uniform. One that falls beyond 1 gets −inf, so that it is rejected.
    """
    normal = np.broadcast_to(precision > math.pi / 2, size)
    if normal.all():
        return _half_normal_angle(precision, rng, size)
    y, credit = uniform(rng, size), np.zeros(size)
    lanes = np.flatnonzero(normal)
    if lanes.size:
        y[lanes], credit[lanes] = _half_normal_angle(pick(precision, lanes), rng, lanes.size)
    return y, credit


def _half_normal_angle(precision: PerLane, rng: Generator, size: int) -> tuple[Floats, Floats]:
    normal = np.abs(rng.standard_normal(size))
    y, credit = normal / np.sqrt(precision), 0.5 * normal * normal
    beyond = np.flatnonzero(y >= 1)
    y[beyond], credit[beyond] = 0.5, -np.inf
    return y, credit


def _position_is_cheaper(alpha: float, marks: Floats) -> np.ndarray:
    """Whether Ψ₁ < Ψ₂, by Stirling's formula. The choice affects the cost, and not the law."""
    rest = np.maximum((1 - alpha) * marks, 1e-300)
    stirling = 0.5 * np.log((1 + 2 * math.pi * alpha * marks) / (1 + 2 * math.pi * rest))
    return stirling + (1 + rest) * np.log1p(1 / rest) < 1


def _propose_position(
    alpha: float, undone: float, marks: Floats, log_marks: Floats, rng: Generator, tally: Tally
) -> Floats:
    """Branches 1 and 3, which propose qS ~ Gamma(αξ). Returns log(S/ES)."""
    d = 1 - alpha

    def propose(lanes: Lanes, count: int) -> Proposals:
        xi = marks[lanes]
        y, credit = propose_angle(curvature(alpha) * xi, rng, count)
        excess = log_rho_ratio(alpha, y)
        z = log_gamma(rng, alpha * xi, count) - (log_marks[lanes] + math.log(alpha))
        w = (excess - alpha * z) / d - np.log1p(1 / (d * xi))
        loss = xi * excess + (1 + d * xi) * _above_tangent(w)
        return log_uniform(rng, count) < undone * credit - loss, z

    return until_accepted(propose, marks.size, tally, "TS-Alg")[0]


def _propose_exponential(
    alpha: float, undone: float, marks: Floats, log_marks: Floats, rng: Generator, tally: Tally
) -> Floats:
    """Branches 2 and 4, which propose Gamma(1 + dξ) for Kanter's exponential. Returns log(S/ES)."""
    d, power = 1 - alpha, max(float(marks.max()), 1 / alpha)

    def propose(lanes: Lanes, count: int) -> Proposals:
        xi, log_xi = marks[lanes], log_marks[lanes]
        y, credit = propose_angle(curvature(alpha) * xi, rng, count)
        excess = log_rho_ratio(alpha, y, power)
        v = log(rng.standard_gamma(1 + d * xi)) - (log_xi + math.log(d))
        z = (excess - d * v) / alpha
        loss = alpha * xi * _above_tangent(z)
        # A tiny ξ meets a huge eᶻ here, and only their product is a float.
        huge = np.flatnonzero(z > 100)
        loss[huge] = exp(math.log(alpha) + log_xi[huge] + z[huge])
        return log_uniform(rng, count) < undone * credit - xi * excess - loss, z

    return until_accepted(propose, marks.size, tally, "TS-Alg")[0]


def _above_tangent(x: Floats) -> Floats:
    """eˣ − 1 − x. Past the cap, which avoids overflow, rejection is certain anyway."""
    x = np.minimum(x, 600.0)
    return np.expm1(x) - x


def _left_tail(
    alpha: float, log_depth: Floats, tempering: Floats, rate: Floats, rng: Generator, tally: Tally
) -> Floats:
    """log(S_t/x) given S_t < x, for an x below the mean.

    In Kanter's representation the condition says that the exponential exceeds w(y), where
    w(0) is the depth. The excess is proposed from the tangent to its log-density at 0.
    """
    d = 1 - alpha
    # From a depth of e⁶⁰⁰ on, S_t/x differs from 1 by less than 1e-250.
    log_depth = np.minimum(log_depth, 600.0)
    depth = exp(log_depth)

    def propose(lanes: Lanes, count: int) -> Proposals:
        y, credit = propose_angle(alpha * math.pi**2 * depth[lanes], rng, count)
        rise = log_rho_ratio(alpha, y) / d
        log_w = log_depth[lanes] + rise
        excess = -log_uniform(rng, count) / rate[lanes]
        fraction = -log_add(0.0, np.log(excess) - log_w) * (d / alpha)
        angle_loss = -exp(log_w) * np.expm1(-rise)
        tempering_loss = tempering[lanes] * np.expm1(fraction) + (1 - rate[lanes]) * excess
        return log_uniform(rng, count) < credit - angle_loss - tempering_loss, fraction

    return until_accepted(propose, depth.size, tally, _BELOW)[0]
