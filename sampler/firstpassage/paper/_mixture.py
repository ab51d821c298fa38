"""The constants of SU-Alg's proposal p·ψ¹ + (1 − p)·ψ² at given s.

With w(y) = σ(y)·s^(−r), the marginals in y are proportional to e^(−w) and to w^α·e^(−w).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.angle import Angle, Zolotarev, invert_rho
from .._numerics.arrays import Floats, Lanes, exp
from .._numerics.checkpoint import checkpoint
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.zolotarev import log_rho_at_zero
from ._nr import check_precision

# Gauss–Legendre nodes on [0, z*], [z*, y₁], [y₁, z] and [z, y₂]; see docs/paper.md.
_RULES = [leggauss(nodes) for nodes in (16, 16, 40, 24)]
_CACHED_LANES = 512


class MixtureDraws(NamedTuple):
    """Draws (ζ, y) from ψ¹ or ψ². ζ = s^(−r)·(1 + v) is kept as log v, which rounding spares."""

    y: Floats
    #: 1 − y.
    rest: Floats
    log_v: Floats


@dataclass(frozen=True, eq=False)
class Mixture:
    """What ψ¹-Alg, ψ²-Alg and SU-Alg need to know about s, in each lane.

    Examples
    --------
    >>> mixture = Mixture.at(alpha=0.9, log_s=3.0)
    >>> float(mixture.z_star[0]), round(float(mixture.region_weights.sum()), 12)
    (0.5, 1.0)
    """

    alpha: float
    precision: int
    #: log w(0).
    log_w0: Floats
    #: The mode of the ψ² marginal, where w = α, or about 0 if w(0) > α.
    z: Angle
    #: −log(1 − y) at 0, z*, y₁, z and y₂, the ends of the quadrature's panels.
    cuts: Floats
    #: ∫ e^(w(0) − w) dy.
    psi1_mass: Floats
    #: ∫ w^α·e^(w(0) − w) dy over each of the three regions.
    psi2_masses: Floats

    @classmethod
    def at(
        cls, alpha: float, log_s: ArrayLike, size: int | None = None, precision: int = 53
    ) -> Mixture:
        """The mixture at one log s for all ``size`` lanes, or at one for each."""
        alpha = _limits.ALPHA.check("alpha", alpha)
        values = cls.log_s_range(alpha).check_all("log_s", log_s).ravel()
        mixture = cls.build(alpha, values, check_precision(precision), NO_TALLY)
        if size is None:
            return mixture
        size = _limits.check_count("size", size)
        _limits.check_memory(size, 600, "draw it in parts")
        if values.size not in (1, size):
            raise ValueError(f"log_s must hold 1 or size = {size} values, got {values.size}")
        return mixture.take(np.arange(size) % max(values.size, 1))

    @staticmethod
    def log_s_range(alpha: float) -> _limits.Range:
        """From w(0) = 1000, where P(S₁ ≤ s) < e^(−1000), to s^α = e³⁰."""
        low = (log_rho_at_zero(alpha) - (1 - alpha) * math.log(1000)) / alpha
        return _limits.Range(low, 30 / alpha)

    @classmethod
    def build(cls, alpha: float, log_s: Floats, precision: int, tally: Tally) -> Mixture:
        """`at` without the checks."""
        d = 1 - alpha
        log_w0 = (log_rho_at_zero(alpha) - alpha * log_s) / d

        def angle_where(log_w: Floats | float) -> Angle:
            return invert_rho(alpha, d * (log_w - log_w0), precision, tally)

        z = angle_where(math.log(alpha))
        mode = z.u
        split = np.minimum(mode, math.log(2))
        rise = np.maximum(angle_where(math.log(alpha) - 28).u, split)
        end = angle_where(np.log(np.maximum(exp(log_w0), alpha) + 30)).u
        cuts = np.column_stack([np.zeros_like(mode), split, rise, mode, end])
        first, second = panel_masses(alpha, log_w0, cuts)
        tally.add("quadratures")
        regions = np.column_stack([second[0], second[1] + second[2], second[3]])
        return cls(alpha, precision, log_w0, z, cuts, first.sum(axis=0), regions)

    def __len__(self) -> int:
        return self.log_w0.size

    def take(self, lanes: Lanes) -> Mixture:
        """The mixture of some lanes."""
        return Mixture(
            self.alpha,
            self.precision,
            self.log_w0[lanes],
            self.z.take(lanes),
            self.cuts[lanes],
            self.psi1_mass[lanes],
            self.psi2_masses[lanes],
        )

    @property
    def z_star(self) -> Floats:
        """min(z, 1/2)."""
        return np.minimum(self.z.y, 0.5)

    @property
    def region_weights(self) -> Floats:
        """The law of ψ²-Alg's D: a row of three chances for each lane."""
        return self.psi2_masses / self.psi2_masses.sum(axis=1, keepdims=True)

    @property
    def p(self) -> Floats:
        """The weight of ψ¹."""
        alpha, d = self.alpha, 1 - self.alpha
        first = self.psi1_mass * (alpha / d * (2 - 2**alpha)) ** -alpha
        return first / (first + math.gamma(d) * self.psi2_masses.sum(axis=1))

    def log_w(self, angle: Angle) -> Floats:
        """log w(y)."""
        return self.log_w0 + Zolotarev(self.alpha, angle).log_ratio() / (1 - self.alpha)

    def log_marginal(self, which: int, angle: Angle) -> Floats:
        """The logarithm of the normalised density of y under ψ¹ or ψ²."""
        log_w = self.log_w(angle)
        decay = exp(self.log_w0) - exp(log_w)
        if which == 1:
            return decay - np.log(self.psi1_mass)
        return decay + self.alpha * log_w - np.log(self.psi2_masses.sum(axis=1))


def panel_masses(alpha: float, log_w0: Floats, cuts: Floats) -> tuple[Floats, Floats]:
    """The integrals of e^(w(0) − w) and of w^α·e^(w(0) − w): one row a panel, one column a lane."""
    first, second = np.zeros((2, len(_RULES), log_w0.size))
    for panel, (nodes, weights) in enumerate(_RULES):
        half_widths = (cuts[:, panel + 1] - cuts[:, panel]) / 2
        wide = np.flatnonzero(half_widths > 1e-90)
        for begin in range(0, wide.size, _CACHED_LANES):
            checkpoint()
            lanes = wide[begin : begin + _CACHED_LANES]
            half, base = half_widths[lanes], log_w0[lanes]
            u = cuts[lanes, panel] + half * (1 + nodes[:, None])
            log_w = base + Zolotarev(alpha, Angle.from_depth(u)).log_ratio() / (1 - alpha)
            decay = exp(base) - exp(log_w) - u
            first[panel, lanes] = half * np.einsum("i,ij", weights, exp(decay))
            second[panel, lanes] = half * np.einsum("i,ij", weights, exp(decay + alpha * log_w))
    return first, second
