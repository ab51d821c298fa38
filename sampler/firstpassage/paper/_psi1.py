"""ψ¹-Alg: the first component of SU-Alg's proposal."""

from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .._limits import as_generator
from .._numerics.angle import Angle, Zolotarev
from .._numerics.arrays import Floats, Indices, Seed, exp
from .._numerics.tally import NO_TALLY, Tally
from .._numerics.variates import log_uniform
from . import _lc
from ._mixture import Mixture, MixtureDraws


def draw(mixture: Mixture, rng: Generator, tally: Tally) -> MixtureDraws:
    """One draw for each lane."""
    angle = Angle.of(_lc.draw(partial(_log_f, mixture), len(mixture), rng, tally))
    return MixtureDraws(*angle, np.log(-log_uniform(rng, len(mixture))) - mixture.log_w(angle))


def _log_f(mixture: Mixture, y: Floats, lanes: Indices) -> Floats:
    """w(0) − w(y)."""
    rise = Zolotarev(mixture.alpha, Angle.of(y)).log_ratio() / (1 - mixture.alpha)
    return exp(mixture.log_w0[lanes] + rise) * np.expm1(-rise)


def psi1(
    alpha: float,
    log_s: ArrayLike,
    size: int | None = None,
    rng: Seed = None,
    *,
    tally: Tally = NO_TALLY,
) -> MixtureDraws:
    """ψ¹-Alg: y from the log-concave exp(−σ(y)·s^(−r)) by LC-Alg, then ζ given y."""
    return draw(Mixture.at(alpha, log_s, size), as_generator(rng), tally)


def psi1_envelope(mixture: Mixture) -> _lc.Envelope:
    """LC-Alg's envelope of the ψ¹ marginal, where that is scaled to 1 at y = 0."""
    return _lc.Envelope.fit(partial(_log_f, mixture), len(mixture))
