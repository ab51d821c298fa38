"""The route that the paper compares with: numerical inversion of the ψ¹ and ψ² marginals."""

import numpy as np
from numpy.typing import ArrayLike

from .._limits import as_generator
from .._numerics.angle import Angle, Zolotarev
from .._numerics.arrays import Floats, Indices, Seed, exp
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.variates import uniform
from ._householder import householder
from ._mixture import Mixture, panel_masses


def invert_psi1(
    alpha: float,
    log_s: ArrayLike,
    size: int | None = None,
    rng: Seed = None,
    *,
    tally: Tally = NO_TALLY,
) -> Floats:
    """Draw y from the ψ¹ marginal by H-Alg of order 4, with a quadrature at every step."""
    return _invert(1, Mixture.at(alpha, log_s, size), rng, tally)


def invert_psi2(
    alpha: float,
    log_s: ArrayLike,
    size: int | None = None,
    rng: Seed = None,
    *,
    tally: Tally = NO_TALLY,
) -> Floats:
    """Draw y from the ψ² marginal by H-Alg of order 4, with a quadrature at every step."""
    return _invert(2, Mixture.at(alpha, log_s, size), rng, tally)


def marginal_cdf(mixture: Mixture, which: int, angle: Angle) -> Floats:
    """The distribution function of y under ψ¹ or ψ², at one angle for each lane."""
    cuts = np.minimum(mixture.cuts, angle.u[:, None])
    log_w0 = np.broadcast_to(mixture.log_w0, len(cuts))
    masses = panel_masses(mixture.alpha, log_w0, cuts)[which - 1].sum(axis=0)
    return masses / (mixture.psi1_mass if which == 1 else mixture.psi2_masses.sum(axis=1))


def _invert(which: int, mixture: Mixture, rng: Seed, tally: Tally) -> Floats:
    alpha, d = mixture.alpha, 1 - mixture.alpha
    power = alpha * (which - 1)
    targets = uniform(as_generator(rng), len(mixture))
    end = -np.expm1(-mixture.cuts[:, -1])

    def derivatives(x: Floats, lanes: Indices) -> list[Floats]:
        part, scale = mixture.take(lanes), end[lanes]
        angle = Angle.of(np.maximum(x * scale, 1e-50))
        rho = Zolotarev(alpha, angle)
        w = exp(part.log_w(angle))
        # The derivatives of log w, and from them those of the log-density power·log w − w.
        a, b, c = (slope / d for slope in (rho.slope(), *rho.higher_slopes()))
        first = (power - w) * a
        second = (power - w) * b - w * a**2
        third = (power - w) * c - w * (3 * a * b + a**3)
        density = exp(part.log_marginal(which, angle)) * scale
        return [
            marginal_cdf(part, which, angle) - targets[lanes],
            density,
            density * first * scale,
            density * (second + first**2) * scale**2,
            density * (third + 3 * first * second + first**3) * scale**3,
        ]

    return end * householder(derivatives, np.full(len(mixture), 0.5), noise=1e-12, tally=tally)
