"""ψ²-Alg: the second component of SU-Alg's proposal.

Its marginal w^α·e^(−w) has a spike at z. Each of the regions [0, z*], [z*, z] and [z, 1], which
the paper numbers D = 0, 1, 2, has an envelope of its own.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .._limits import as_generator
from .._numerics.angle import Angle, Zolotarev, invert_rho
from .._numerics.arrays import Floats, Indices, Lanes, PerLane, Seed, exp, log
from .._numerics.newton import newton
from .._numerics.rejection import Proposals, until_accepted_nested
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.variates import log_gamma, log_uniform, uniform
from .._numerics.zolotarev import log_rho_at_zero
from . import _lc
from ._mixture import Mixture, MixtureDraws


def draw(mixture: Mixture, rng: Generator, tally: Tally) -> MixtureDraws:
    """One draw for each lane."""
    size = len(mixture)
    chances = mixture.region_weights.cumsum(axis=1)[:, :2]
    region = (uniform(rng, size)[:, None] > chances).sum(axis=1)
    angle = Angle(np.empty(size), np.empty(size))
    for number in range(3):
        lanes = np.flatnonzero(region == number)
        if lanes.size:
            part = mixture.take(lanes)
            angle.y[lanes], angle.rest[lanes] = _in_region(number, part, rng, tally[lanes])
    return MixtureDraws(*angle, log_gamma(rng, 1 - mixture.alpha, size) - mixture.log_w(angle))


def psi2(
    alpha: float,
    log_s: ArrayLike,
    size: int | None = None,
    rng: Seed = None,
    precision: int = 53,
    *,
    tally: Tally = NO_TALLY,
) -> MixtureDraws:
    """ψ²-Alg: y from σ(y)^α·exp(−σ(y)·s^(−r)), then ζ given y. ``precision`` is the paper's N."""
    return draw(Mixture.at(alpha, log_s, size, precision), as_generator(rng), tally)


def psi2_log_envelope(mixture: Mixture, region: int, angle: Angle) -> Floats:
    """The log-envelope of the normalised marginal at angles in one region, for a single lane."""
    if region < 2:
        log_acceptance = _rules(mixture.alpha, region)[1]
        return mixture.log_marginal(2, angle) - log_acceptance(mixture, angle)
    envelope = _lc.Envelope.fit(partial(_log_f_right, mixture), 1)
    x = 1 - angle.rest / mixture.z.rest
    return mixture.log_marginal(2, mixture.z) + envelope.log_height(x)


def _in_region(region: int, mixture: Mixture, rng: Generator, tally: Tally) -> Angle:
    if region == 2:
        x = _lc.draw(partial(_log_f_right, mixture), len(mixture), rng, tally)
        return _right_of(mixture.z, x)
    proposal, log_acceptance = _rules(mixture.alpha, region)

    def propose(lanes: Lanes, count: int, counts: Tally) -> Proposals:
        part = mixture.take(lanes)
        angle = proposal(part, rng, counts)
        return log_uniform(rng, count) < log_acceptance(part, angle), *angle

    step = f"ψ² region {region}"
    return Angle(*until_accepted_nested(propose, len(mixture), tally, step, 1024))


def _rules(
    alpha: float, region: int
) -> tuple[Callable[[Mixture, Generator, Tally], Angle], Callable[[Mixture, Angle], Floats]]:
    """The proposal of region 0 or 1, and the logarithm of its chance of acceptance."""
    if region == 0:
        return _propose_left, _accept_left
    return (_propose_powers, _accept_powers) if alpha <= 0.5 else (_propose_rho, _accept_rho)


# D = 0: invert the distribution function y·σ(y)^α.


def _propose_left(mixture: Mixture, rng: Generator, tally: Tally) -> Angle:
    alpha, r = mixture.alpha, mixture.alpha / (1 - mixture.alpha)
    end = mixture.z_star
    target = np.log(end) + r * Zolotarev(alpha, Angle.of(end)).log_ratio()
    target += log_uniform(rng, len(mixture))

    def step(log_y: Floats) -> Floats:
        y = np.exp(log_y)
        rho = Zolotarev(alpha, Angle.of(y))
        return (log_y + r * rho.log_ratio() - target) / (1 + r * y * rho.slope())

    # The function is convex in log y, and both of these lie to the right of its root.
    start = np.minimum(np.log(end), target)
    return Angle.of(np.exp(newton(step, start, mixture.precision, tally)))


def _accept_left(mixture: Mixture, angle: Angle) -> Floats:
    r = mixture.alpha / (1 - mixture.alpha)
    slope = Zolotarev(mixture.alpha, angle).slope()
    return -exp(mixture.log_w(angle)) - np.log1p(r * angle.y * slope)


# D = 1 and α ≤ 1/2: propose from (1 − y)^(−r)·(a + b·(1 − y)), a mixture of two powers.


def _power_weights(alpha: float) -> tuple[float, float]:
    return math.sin(math.pi * alpha), math.pi * alpha * (1 - alpha) * math.cos(math.pi * alpha)


def _propose_powers(mixture: Mixture, rng: Generator, tally: Tally) -> Angle:
    alpha, size = mixture.alpha, len(mixture)
    a, b = _power_weights(alpha)
    power, span = (1 - 2 * alpha) / (1 - alpha), np.log(2 * mixture.z.rest)
    first, second = a * _mass(power, span), b / 2 * _mass(power + 1, span)
    powers = power + (uniform(rng, size) * (first + second) > first)
    rest = 0.5 * np.exp(_truncated_exponential(powers, span, rng))
    return Angle(1 - rest, rest)


def _accept_powers(mixture: Mixture, angle: Angle) -> Floats:
    alpha, d = mixture.alpha, 1 - mixture.alpha
    a, b = _power_weights(alpha)
    ratio = Zolotarev(alpha, angle).log_ratio()
    height = alpha / d * (ratio + log_rho_at_zero(alpha) + np.log(2 * angle.rest))
    return height - exp(mixture.log_w0 + ratio / d) + d * math.log(a) - np.log(a + b * angle.rest)


# D = 1 and α > 1/2: propose from ρ^(r−2)·ρ′, with a second piece next to z if z > 3/4.


def _rho_pieces(mixture: Mixture) -> tuple[Floats, list[Floats], list[Floats]]:
    """1 − y at the join, and log(ρ/ρ(0)) and log(ρ′/ρ²) + log ρ(0) at 1/2 and at the join."""
    join = np.minimum(2 * mixture.z.rest, 0.5)
    starts = [Zolotarev(mixture.alpha, Angle(1 - rest, rest)) for rest in (np.array([0.5]), join)]
    ratios = [rho.log_ratio() for rho in starts]
    return join, ratios, [np.log(rho.slope()) - x for rho, x in zip(starts, ratios, strict=True)]


def _propose_rho(mixture: Mixture, rng: Generator, tally: Tally) -> Angle:
    alpha = mixture.alpha
    power = (2 * alpha - 1) / (1 - alpha)
    _, (at_half, at_join), log_c = _rho_pieces(mixture)
    at_z = (1 - alpha) * (math.log(alpha) - mixture.log_w0)
    spans = np.minimum(at_half - at_join, 0.0), np.minimum(at_join - at_z, 0.0)
    first = _mass(power, spans[0]) * exp(power * spans[1] + log_c[1] - log_c[0])
    second = uniform(rng, len(mixture)) * (first + _mass(power, spans[1])) >= first
    span = np.where(second, spans[1], spans[0])
    ratio = np.where(second, at_z, at_join) + _truncated_exponential(power, span, rng)
    return invert_rho(alpha, ratio, mixture.precision, tally)


def _accept_rho(mixture: Mixture, angle: Angle) -> Floats:
    join, _, log_c = _rho_pieces(mixture)
    rho = Zolotarev(mixture.alpha, angle)
    ratio = rho.log_ratio()
    w = exp(mixture.log_w0 + ratio / (1 - mixture.alpha))
    return np.where(angle.rest < join, log_c[1], log_c[0]) + ratio - log(rho.slope()) - w


def _mass(power: float, span: Floats) -> Floats:
    """The integral of e^(power·x) over [span, 0]."""
    return -np.expm1(power * span) / power if power else -span


def _truncated_exponential(power: PerLane, span: Floats, rng: Generator) -> Floats:
    """Draw x on [span, 0] with a density proportional to e^(power·x), for any power ≥ 0."""
    power = np.maximum(power, 1e-100)
    return np.log1p(uniform(rng, span.size) * np.expm1(power * span)) / power


# D = 2: LC-Alg on [z, 1], mapped to [0, 1].


def _right_of(z: Angle, x: Floats) -> Angle:
    return Angle(z.y + z.rest * x, z.rest * (1 - x))


def _log_f_right(mixture: Mixture, x: Floats, lanes: Indices) -> Floats:
    alpha, log_w0 = mixture.alpha, mixture.log_w0[lanes]
    ratio = Zolotarev(alpha, _right_of(mixture.z.take(lanes), x)).log_ratio()
    log_w, at_mode = log_w0 + ratio / (1 - alpha), np.maximum(log_w0, math.log(alpha))
    return alpha * (log_w - at_mode) - (exp(log_w) - np.exp(at_mode))
