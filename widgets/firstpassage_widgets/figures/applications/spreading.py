"""How a Brownian particle spreads on a clock: over which times to look, and what to expect."""

import math
from typing import NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage.limits import START
from firstpassage.typing import Floats

from ...numerals import plain


class Asymptote(NamedTuple):
    """E T_t is about ``factor``·t^``power``."""

    label: str
    factor: float
    power: float

    def at(self, t: Floats) -> Floats:
        return self.factor * t**self.power


class Spreading:
    """The mean squared displacement E B(T_t)² = E T_t, on both sides of its turn.

    ``end`` is the time to look around if the clock has no scale of its own.
    """

    def __init__(self, process: fp.Process, end: float) -> None:
        self.process, bare = process, process.parts.is_bare
        (self.early, early), (self.late, late) = _early(process), _late(process)
        #: 1/q, or its like for another base, with its name. Added parts bring scales of their own.
        self.turn = 1 / process.tempering_limit if bare and process.tempering_limit else None
        self.turn_name = "1/q" if "q" in process.parameters() else "1/rate"
        # Steps are cheap over a bare base at any level, and are one for each added jump otherwise.
        decades = np.linspace(-4, 3, 57) if bare else np.linspace(-4, 2, 49)
        middle = self.turn or _typical_jump(process) or end
        self.t = min(middle, START.high / 2000) * 10**decades
        #: Every fourth time is sampled, which is two in a decade.
        self.sampled = np.s_[::4]
        self.words = f"{early} {late}"
        if self.turn:
            # No line may break within the equation.
            place = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}".join(
                ["t", self.turn_name, plain(self.turn)]
            )
            beyond = ", beyond the times shown" * bool(self.turn > self.t[-1])
            self.words += f" The turn is near {place}{beyond}."

    def exact(self) -> Floats:
        """The exact curve, or an `AccuracyError`."""
        return np.asarray(fp.inverse_moment(self.process, self.t))

    def seconds(self, size: int) -> float:
        """About how long `estimate` takes."""
        return fp.estimate_seconds(self.process, max(self.t[-1], START.low), size)

    def estimate(self, size: int, seed: int) -> fp.Estimate:
        """The mean of the squared positions of so many particles, at the sampled times."""
        t, motion = self.t[self.sampled], fp.Brownian()
        return fp.solve_fpde(
            self.process, t, 0.0, size, seed, motion=motion, estimator="printed", warn=False
        )


def _early(process: fp.Process) -> tuple[Asymptote | None, str]:
    """As t → 0, from how ψ grows."""
    base, drift, _, jump_rate, _ = process.parts
    if drift:
        words = "At first the drift outruns the traps: the spread is t/drift, until they slow it."
        return Asymptote("t/drift", 1 / drift, 1.0), words
    if isinstance(base, fp.TemperedStable):
        factor = 1 / (base.theta * math.gamma(1 + base.alpha))
        words = f"At first traps slow the spread to the power α = {base.alpha:g} of t."
        if base.q and base.alpha < 0.2:
            words += " With so small an α, that holds only long before the times shown."
        return Asymptote("slope α", factor, base.alpha), words
    if base is None:
        words = f"The spread starts at {plain(1 / jump_rate)}, the mean wait for the first trap."
        return Asymptote("slope 0", 1 / jump_rate, 0.0), words
    return None, "At first the spread grows like 1/log(1/t), so no power of t is its asymptote."


def _late(process: fp.Process) -> tuple[Asymptote | None, str]:
    """As t → ∞, by the renewal theorem."""
    if process.mean_rate < math.inf:
        words = "Later it grows like t, as in ordinary diffusion."
        return Asymptote("slope 1", 1 / process.mean_rate, 1.0), words
    if process.parts.is_bare:
        return None, "With q = 0 it stays so for ever: there is no turn."
    return None, "The traps have an infinite mean, so later it grows more slowly than t."


def _typical_jump(process: fp.Process) -> float | None:
    """The mean length of the trap that holds a particle at a late time, if that is finite."""
    mean, variance = process.mean_rate, float(process.var())
    return variance / mean if 0 < variance < math.inf else None
