"""Means of functions of the clock, by Laplace inversion in the level.

If f has the transform f̂, then E f(T) over the level t has the transform ψ(p)/p·f̂(ψ(p)) in t.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from ..._numerics.arrays import Complexes, Floats
from ..._numerics.inversion import Inverse, bromwich, talbot
from ..._process import Process
from ..._process.jump_sizes import is_discrete, named
from ...laws import AccuracyError
from .exponent import fastest_growth, rough_time

_TOLERANCE = 1e-6
_GOLDEN = (math.sqrt(5) - 1) / 2


def mean_over_clock(
    process: Process,
    resolvent: Callable[[Complexes], Complexes],
    level: float,
    shift: float,
    advice: str,
) -> Floats:
    """E f(T)·exp(−shift·level), where the ``resolvent`` f̂ gives a row for each of its points.

    f̂(ψ(p)) must be analytic right of the ``shift``. At the level 0 the path must stand still.
    """
    if not level:
        # T is the wait for the first jump.
        rate = fastest_growth(process)
        return rate * resolvent(np.array([rate + 0j]))[0].real
    base, drift, _, jump_rate, _ = process.parts

    def transform(p: Complexes, psi: Complexes) -> Complexes:
        return (psi / p)[:, None] * resolvent(psi)

    # Added jumps can put poles off the axis, and every contour that bends may miss the same ones.
    with np.errstate(all="ignore"):
        if base is not None and not jump_rate and process.parts.truncation == math.inf:
            exponent = base.continued_exponent
            found = talbot(
                lambda p: transform(p, exponent(p) + drift * p), level, shift, _TOLERANCE
            )
            if found.within(_TOLERANCE):
                return found.value
        found = _along_line(process, transform, level, shift, advice)
    if not found.within(_TOLERANCE):
        kinks = ", as near a kink or a step, which a truncation or jumps of some sizes make"
        raise AccuracyError(
            f"the Laplace inversion at the level {level:g} did not settle to six digits"
            f"{kinks * (not process.has_closed_form)}; {advice}"
        )
    return found.value


def _along_line(
    process: Process,
    transform: Callable[[Complexes, Complexes], Complexes],
    level: float,
    shift: float,
    advice: str,
) -> Inverse:
    try:
        faded = not shift and _has_faded(process, level)
        ripple = 0.0 if faded else _highest_ripple(process, level, max(shift, 0.0))
        return bromwich(
            lambda p: transform(p, process.complex_exponent(p)), level, shift, _TOLERANCE, ripple
        )
    except ValueError as error:
        raise AccuracyError(f"no Laplace inversion is possible: {error}; or {advice}") from error


def _highest_ripple(process: Process, level: float, shift: float) -> float:
    """A frequency above which E f(T) has no ripple from jumps of nearly equal sizes.

    A ripple needs ψ to come back near its value at the shift, which the base and the drift prevent
    once they outweigh the jumps. It also fades once they have blurred S at the time T.
    """
    base, drift, truncation, jump_rate, _ = process.parts
    if not jump_rate:
        return 0.0
    frequencies, deleted = np.geomspace(1.0, 1e6, 61) / level, 0.0
    smooth = 1j * drift * frequencies
    if base is not None:
        smooth += base.continued_exponent(shift + 1j * frequencies)
        smooth -= base.laplace_exponent(shift)
        deleted = 2 * float(base.levy_tail(truncation))
    blur = (smooth.real - deleted) * rough_time(process, level)
    calm = (np.abs(smooth) > 3 * jump_rate + deleted) | (blur > 25)
    return min(float(frequencies[calm].min(initial=math.inf)), _echoes(process)[0])


def _has_faded(process: Process, level: float) -> bool:
    """Whether so many added jumps come before the level that their sum has lost every phase."""
    jumps = process.parts.jump_rate * rough_time(process, level)
    return jumps > 100 and jumps * math.log(_echoes(process)[1]) < -40


@lru_cache(maxsize=32)
def _echoes(process: Process) -> tuple[float, float]:
    """A frequency above which the added jumps are never in phase, and the share of a ripple that
    each may keep. Both are judged by 256 quantiles.
    """
    law: Any = process.parts.jump_sizes
    if is_discrete(law):
        return math.inf, 1.0
    sizes = law.ppf(np.arange(1, 257) * _GOLDEN % 1)
    frequencies = np.arange(0.0, 400.0, 0.25) / np.median(sizes)
    phases = np.cos(np.outer(frequencies, sizes)).mean(axis=1)
    last = np.flatnonzero(phases > 0.5)[-1]
    if last > frequencies.size // 2:
        return math.inf, 1.0
    # The peak at 0 is no ripple.
    loudest = float(phases[np.argmin(phases > 0.5) :].max())
    share = min(max(loudest, 0.5) + 0.1, 1.0) if _has_one_mode(law, sizes) else 1.0
    return float(frequencies[last + 1]), share


def _has_one_mode(law: Any, sizes: Floats) -> bool:
    """A second one can ripple within the first's peak at 0. One's own law may hide a rare one."""
    falls = np.diff(law.logpdf(np.sort(sizes))) < 0
    return named(law) is not None and bool((falls[1:] >= falls[:-1]).all())
