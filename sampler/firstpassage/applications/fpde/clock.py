"""The passage times of the fractional PDE, drawn under a tilt that favours those that matter.

With the Lévy measure e^(−px)·ν(dx), where ψ(p) = k, the law of the time T gains a factor near
e^(kT). The weight exp(p·S(T−) − kT)·ν̄(gap)/ν̄_p(gap) takes it out again. On a base, that tilt
raises the tempering by p.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ... import _limits
from ..._numerics.arrays import Floats, exp, log
from ..._process import Base, Process, TemperedStable
from ..._process.jump_sizes import is_discrete
from ..._process.levy import log_taper
from ..._runs.along import stands_still, walk
from ..._runs.request import Request
from .exponent import exponent_root

_LEAST = 1e-300


class Tilt(NamedTuple):
    """A process under the tilt p, which is the ``shift``, and the ``rate`` k = ψ(p)."""

    process: Process
    shift: float
    rate: float


def can_tilt(process: Process) -> bool:
    """Whether it has a tilt in closed form. Atoms rule it out, as ν̄ steps just at the gaps."""
    if process.parts.jump_rate and is_discrete(process.parts.jump_sizes):
        return False
    try:
        process.tilted(-1e-9)
    except ValueError:
        return False
    return True


class Clock:
    """Paths over increasing levels. Each is drawn under one of the tilts k, taken at random."""

    def __init__(
        self, process: Process, levels: Floats, method: str, tilts: Sequence[float] = (0.0,)
    ) -> None:
        self.process, self.levels, self._method = process, levels, method
        top = max(float(levels[-1]), _limits.START.low)
        self._tilts = [_nearest_tilt(process, k, top) for k in tilts]
        for tilt in self._tilts:
            Request.of(tilt.process, top, method, math.inf).check_reach()

    @property
    def tilts(self) -> list[float]:
        """Those in use, which may fall short of those that were asked for."""
        return [tilt.rate for tilt in self._tilts]

    def passages(self, size: int, rng: Generator) -> Iterator[tuple[Floats, Floats]]:
        """For each level, columns of the times and of the logarithms of their weights."""
        count = len(self._tilts)
        shares = rng.multinomial(size, [1 / count] * count) if count > 1 else [size]
        walks = [
            walk(tilt.process, self.levels, int(share), rng, self._method)
            for tilt, share in zip(self._tilts, shares, strict=True)
            if share
        ]
        for level, *parts in zip(self.levels, *walks, strict=True):
            time, log_gap = (np.concatenate(part)[:, None] for part in zip(*parts, strict=True))
            ratios = [self._log_ratio(tilt, level, time, log_gap) for tilt in self._tilts]
            yield time, math.log(count) - np.logaddexp.reduce(ratios)

    def _log_ratio(self, tilt: Tilt, level: float, time: Floats, log_gap: Floats) -> Floats:
        """The log-density of (T, gap) under a tilt, less that under the process itself."""
        if not tilt.shift or not (level or stands_still(self.process)):
            return np.zeros_like(time)
        return tilt.rate * time - tilt.shift * level + _log_tail_ratio(self.process, tilt, log_gap)


def _nearest_tilt(process: Process, rate: float, top: float) -> Tilt:
    """The tilt k, or as much of it as can be sampled up to the top level."""
    if not rate or not can_tilt(process):
        return Tilt(process, 0.0, 0.0)
    base = process.parts.base
    heaviest = min(_limits.Q.high, _limits.MAX_TEMPERING / top)
    room = max(heaviest - (0.0 if base is None else base.tempering), 0.0)
    shift = min(max(exponent_root(process, rate), -process.largest_tilt), room)
    # The end of ψ's domain may itself be ruled out, as a gamma process needs a rate above 0.
    for share in (1.0, 0.999, 0.9, 0.5):
        try:
            tilted = process.tilted(-share * shift)
            return Tilt(tilted, share * shift, float(process.laplace_exponent(share * shift)))
        except ValueError:
            continue
    return Tilt(process, 0.0, 0.0)


def _log_tail_ratio(process: Process, tilt: Tilt, log_gap: Floats) -> Floats:
    """log(e^(p·gap)·ν̄_p(gap)/ν̄(gap)), or 0 where the path crept."""
    tilted = tilt.process
    if isinstance(process, TemperedStable) and isinstance(tilted, TemperedStable):
        # The exponential factors cancel, which keeps the digits under heavy tempering.
        taper = log_taper(process.alpha)
        return taper(log_gap + log(tilted.q)) - taper(log_gap + log(process.q))
    gap = np.maximum(exp(log_gap), _LEAST)
    ratio: Floats
    if isinstance(process, Base) and isinstance(tilted, Base):
        ratio = tilted.log_levy_tail(np.log(gap)) - process.log_levy_tail(np.log(gap))
    else:
        ratio = log(tilted.levy_tail(gap)) - np.log(np.maximum(process.levy_tail(gap), _LEAST))
    crept = np.isneginf(log_gap) & bool(process.parts.drift)
    return np.where(crept, 0.0, ratio + tilt.shift * gap)
