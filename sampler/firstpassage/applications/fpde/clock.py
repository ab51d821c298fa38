"""The passage times of the fractional PDE, drawn under a tilt that favours those that matter.

Under the tempering q′ with θq′^α = θq^α + k, the law of the time T gains a factor near e^(kT).
The weight exp((q′ − q)·S(T−) − kT)·ν̄_q(gap)/ν̄_q′(gap) takes it out again.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ... import _limits
from ..._boundaries import Constant, Levels
from ..._numerics.arrays import Flags, Floats, exp, log, log_one_minus_exp
from ..._numerics.tally import NO_TALLY
from ..._process import TemperedStable
from ..._process.levy import log_taper
from ..._runs.request import check_reach, load_method


def exponent_root(process: TemperedStable, rate: float) -> float:
    """The p at which ψ(p) = rate, or −q if ψ is never that low. E e^(rate·T) grows like e^(pt)."""
    if rate <= -process.mark_rate:
        return -process.q
    if not process.q:
        return math.exp(min(float(log(rate / process.theta)) / process.alpha, 600.0))
    return process.q * math.expm1(min(math.log1p(rate / process.mark_rate) / process.alpha, 600.0))


class Clock:
    """Paths over increasing levels. Each is drawn under one of the tilts k, taken at random."""

    def __init__(
        self, process: TemperedStable, levels: Floats, method: str, tilts: Sequence[float] = (0.0,)
    ) -> None:
        self.process, self.levels, self._sampler = process, levels, load_method(method)
        top = max(float(levels[-1]), _limits.START.low)
        heaviest = max(min(_limits.Q.high, _limits.MAX_TEMPERING / top), process.q)
        self._tilted = [
            replace(process, q=min(process.q + exponent_root(process, k), heaviest)) for k in tilts
        ]
        for tilted in self._tilted:
            check_reach(tilted, Constant(top), method)

    def passages(self, size: int, rng: Generator) -> Iterator[tuple[Floats, Floats]]:
        """For each level, columns of the times and of the logarithms of their weights."""
        count = len(self._tilted)
        shares = rng.multinomial(size, [1 / count] * count) if count > 1 else [size]
        walks = [self._walk(one, n, rng) for one, n in zip(self._tilted, shares, strict=True) if n]
        for level, *parts in zip(self.levels, *walks, strict=True):
            time, log_gap = (np.concatenate(part)[:, None] for part in zip(*parts, strict=True))
            ratios = [self._log_ratio(tilted, level, time, log_gap) for tilted in self._tilted]
            yield time, math.log(count) - np.logaddexp.reduce(ratios)

    def _walk(
        self, process: TemperedStable, size: int, rng: Generator
    ) -> Iterator[tuple[Floats, Floats]]:
        """The time and the logarithm of the gap at each level, on the same paths."""
        time, (log_above, log_gap), reached = np.zeros(size), np.full((2, size), -np.inf), 0.0
        for level in self.levels:
            if level > reached:
                log_step = math.log(level - reached)
                below = np.flatnonzero(log_above < log_step)
                log_left = log_step + log_one_minus_exp(log_above[below] - log_step)
                log_above = log_above + log_one_minus_exp(np.minimum(log_step - log_above, 0.0))
                # One jump may pass several levels, and is then further below each.
                log_gap = np.logaddexp(log_gap, log_step)
                over = self._sampler.over_levels(process, Levels.from_logs(log_left), rng, NO_TALLY)
                time[below] += over.time
                log_above[below], log_gap[below], reached = over.log_overshoot, over.log_gap, level
            yield time, log_gap

    def _log_ratio(
        self, tilted: TemperedStable, level: float, time: Floats, log_gap: Floats
    ) -> Floats:
        """The log-density of (T, gap) under a tilt, less that under the process itself."""
        process, shift = self.process, tilted.q - self.process.q
        if not shift or not level:
            return np.zeros_like(time)
        rate = tilted.mark_rate - process.mark_rate
        if abs(shift) < process.q / 2:
            rate = float(process.laplace_exponent(shift))
        # The exponential factor of ν̄ joins exp(shift·S(T−)) to make exp(shift·level).
        taper = log_taper(process.alpha)
        tapering = taper(log_gap + log(tilted.q)) - taper(log_gap + log(process.q))
        return rate * time - shift * level + tapering


class Sketch:
    """A rough law of T over one level on a grid of times, far into both tails.

    Its density is exp(−I), where I(T) = max (kT − (q′ − q)·level) over the tilts. It guides the
    choice of tilts and the judgement of errors; no estimate's mean depends on it.
    """

    def __init__(self, process: TemperedStable, level: float) -> None:
        alpha, x = process.alpha, process.q * level
        # v = log(αθT/level^α). The tilt that centres on T has q′·level = exp(v/(1 − α)).
        centre = math.log(max(x ** (1 - alpha), alpha))
        fine = centre + 1e-6 * np.sinh(np.linspace(-17.0, 17.0, 1200))

        def rarity(v: Floats) -> Floats:
            tilted = exp(np.minimum(v / (1 - alpha), 100.0))
            return np.maximum((tilted * (1 - alpha) - x**alpha * exp(v)) / alpha + x, 0.0)

        fine = fine[rarity(fine) < 750]
        # The steps are even in standard scores where those change, and else in log T.
        along = np.cumsum(np.abs(np.diff(np.sqrt(2 * rarity(fine)), prepend=0.0))) + fine
        v = np.interp(np.linspace(along[0], along[-1], 96), along, fine)
        scale = level**alpha / process.theta
        self.times = exp(v) * scale / alpha
        self._log_mass = np.log(np.gradient(v)) + v - rarity(v)
        self._tilts = exp(v * alpha / (1 - alpha)) / scale - process.mark_rate

    def log_chances(self, tilts: Sequence[float] | Floats = (0.0,)) -> Floats:
        """The log-chance of each time under each tilt, in a column for each tilt."""
        return normalised(self._log_mass[:, None] + np.outer(self.times, tilts))

    def log_mixture(self, tilts: Sequence[float]) -> Floats:
        """The same under a `Clock` with all of these tilts, as one column."""
        return normalised(np.logaddexp.reduce(self.log_chances(tilts), axis=1, keepdims=True))

    def drawn(self, tilts: Sequence[float] = (0.0,)) -> Flags:
        """Which of the times a draw might come near."""
        drawn = self.log_mixture(tilts)[:, 0] > -32
        return drawn | np.append(False, drawn[:-1])

    def matching_tilts(self, log_shares: Floats) -> Floats:
        """The tilts under which T has the same mean as under each column of shares."""
        means = self.times @ exp(self.log_chances(self._tilts))
        return np.interp(self.times @ exp(log_shares), means, self._tilts)


def log_sum(logs: Floats) -> Floats:
    """log Σ exp down each column, which must hold a finite number."""
    top = logs.max(axis=0)
    return top + np.log(np.exp(np.maximum(logs - top, -700.0)).sum(axis=0))


def normalised(logs: Floats) -> Floats:
    """Logarithms of weights, shifted so that the weights of each column add up to 1."""
    return logs - log_sum(logs)


def choose_tilts(sizes: Sequence[tuple[Sketch, Floats]]) -> list[float]:
    """A few tilts that serve every point, given the size of the payoff at each sketch's times.

    The point that is served worst gets its own tilt, until none would gain much.
    """
    points = []
    for sketch, size in sizes:
        # A payoff that does not vary with the time has nothing to gain.
        if (varies := np.ptp(size, axis=0) > 0).any():
            shares = normalised(sketch.log_chances() + log(size[:, varies]))
            own = sketch.matching_tilts(shares)
            points.append((sketch, shares, own, log_sum(2 * shares - sketch.log_chances(own))))
    tilts: list[float] = []
    while points and len(tilts) < 6:
        # The logarithm of the second moment of a draw, over that under the point's own tilt.
        losses = np.concatenate(
            [log_sum(2 * s - sketch.log_mixture(tilts or [0])) - b for sketch, s, _, b in points]
        )
        if losses.max() < math.log(1.1 + len(tilts)):
            break
        tilts.append(float(np.concatenate([own for _, _, own, _ in points])[losses.argmax()]))
    return tilts or [0.0]
