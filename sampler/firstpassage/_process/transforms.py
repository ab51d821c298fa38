"""Exponential moments, tilts and the complex Laplace exponent of a process, from its parts."""

import math
import reprlib

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._numerics.arrays import Complexes
from . import truncated
from .interface import Process
from .jump_sizes import text
from .jump_transforms import JumpTransforms
from .subordinator import Subordinator


def _jumps(process: Process) -> JumpTransforms | None:
    return process._jump_transforms if isinstance(process, Subordinator) else None


def tempering_limit(process: Process) -> float:
    (base, _, truncation, *_), jumps = process.parts, _jumps(process)
    own = math.inf if base is None or truncation < math.inf else base.tempering
    return min(own, jumps.limit) if jumps else own


def largest_tilt(process: Process) -> float:
    base, jumps = process.parts.base, _jumps(process)
    own = math.inf if base is None else base.tempering
    return min(own, jumps.limit if jumps.can_tilt else 0.0) if jumps else own


def has_closed_form(process: Process) -> bool:
    jumps = _jumps(process)
    return process.parts.truncation == math.inf and (jumps is None or jumps.continues)


def tilted(process: Process, r: float) -> Process:
    r = _limits.FINITE.check("r", r)
    if not r:
        return process
    (base, drift, truncation, rate, sizes), jumps = process.parts, _jumps(process)
    if jumps and not jumps.can_tilt:
        raise ValueError(
            f"r must be 0 for jump_sizes = {text(sizes)}, got {r:g}: that law has no tilt in "
            "closed form. Exponential, gamma, inverse Gaussian and uniform laws, tables and "
            "histograms have one"
        )
    if r > (largest := largest_tilt(process)):
        reason = (
            "E exp(r·S) is infinite"
            if r > tempering_limit(process)
            else "the base's tempering would be negative"
        )
        raise ValueError(f"r must be at most {largest:g} for {process!r}, got {r:g}: {reason}")
    try:
        base = None if base is None else base.tempered(base.tempering - r)
        if process.parts.is_bare and base is not None:
            return base
        if jumps:
            with np.errstate(all="ignore"):
                mean, sizes = jumps.tilted(r)
            rate *= mean
        return Subordinator(base, drift, truncation, rate, sizes)
    except (ValueError, ArithmeticError) as error:
        if r == largest:
            raise ValueError(
                f"r must be below {largest:g} for {process!r}, got {r:g}: no tempering is left"
            ) from None
        reason = f"{error}" if isinstance(error, ValueError) else "E exp(r·S) is beyond the floats"
        raise ValueError(
            f"r = {r:g} tilts {process!r} out of range ({reason}); use an r nearer to 0"
        ) from None


def complex_exponent(process: Process, z: ArrayLike) -> Complexes:
    points = _checked(process, z)
    (base, drift, truncation, rate, _), jumps = process.parts, _jumps(process)
    inner, result = points[points != 0], np.zeros(points.shape, complex)
    if not inner.size:
        return result[()]
    with np.errstate(all="ignore"):
        total = drift * inner
        if base is not None and truncation < math.inf:
            total += truncated.complex_exponent(base, truncation, inner)
        elif base is not None:
            total += base.continued_exponent(inner)
        if jumps:
            total += rate * jumps.exponent(inner)
    if not np.isfinite(total).all():
        raise ValueError(
            f"z must leave E exp(−z·S) finite, got {inner[~np.isfinite(total)][0]:g}, where for "
            f"{process!r} it is infinite or beyond the floats; use a larger real part"
        )
    result[points != 0] = total
    return result[()]


def _checked(process: Process, z: ArrayLike) -> Complexes:
    try:
        points = np.asarray(z).astype(complex, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        raise TypeError(f"z must be complex numbers, got {reprlib.repr(z)}") from None
    limit, continues = tempering_limit(process), has_closed_form(process)
    outside = (points.real < -limit) & ~(continues & (points.imag != 0)) | ~np.isfinite(points)
    if outside.any():
        raise ValueError(
            f"z must be finite, with a real part of at least -tempering_limit = {0 - limit:g}"
            f"{' or off the real axis' * continues}, got {points[outside][0]:g}"
        )
    return points
