"""Z = Z⁺ − Z⁻ + drift·t, and what can be asked of it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ... import _limits
from ..._boundaries import Constant
from ..._numerics.arrays import Floats, exp
from ..._numerics.cached import cached_property
from ..._process import Process, as_process
from ..._runs.request import check_reach, load_method
from .corridors import Corridors, Walk
from .side import Side
from .walker import MOST_STEPS, Walker


@dataclass(frozen=True)
class TwoSided:
    """Z = up − down + drift·t, and the method that draws the passages of each side."""

    up: Process
    down: Process
    drift: float
    method: str

    def __post_init__(self) -> None:
        sampler = load_method(self.method)
        for name, process in (("up", self.up), ("down", self.down)):
            if as_process(process, name).parts.base is not None:
                sampler.check_process(process)
        object.__setattr__(self, "drift", _limits.FINITE.check("drift", self.drift))

    @cached_property
    def net_drift(self) -> float:
        """The drift of Z, with those of its sides."""
        return self.drift + self.up.parts.drift - self.down.parts.drift

    def surely_reaches(self, upward: bool) -> bool:
        """Whether lim sup Z = ∞, or if not ``upward`` lim inf Z = −∞, as far as can be told."""
        towards, away = (self.up, self.down) if upward else (self.down, self.up)
        if away.mean_rate < math.inf:
            return towards.mean_rate - away.mean_rate + (self.drift if upward else -self.drift) >= 0
        jump_rate, sizes = away.parts[3:]
        if jump_rate and not np.isfinite(sizes.mean()):
            return False
        return _stable_index(towards) <= _stable_index(away)

    def _sides(self, horizon: float) -> list[Side]:
        sampler, drift = load_method(self.method), self.net_drift
        return [
            Side(self.up, max(drift, 0.0), sampler, horizon),
            Side(self.down, max(-drift, 0.0), sampler, horizon),
        ]

    def check_span(self, lows: Floats, highs: Floats, horizon: float) -> None:
        """Refuse corridors and a horizon that are out of reach."""
        levels = [each[:-1] for each in Corridors(lows, highs).levels]
        for upward, others in ((True, levels[1]), (False, levels[0])):
            if horizon == math.inf and not (others.size or self.surely_reaches(upward)):
                raise ValueError(
                    f"horizon must be finite here, got inf: Z drifts to {'−' * upward}∞, so it may "
                    "never cross"
                )
        sides = self._sides(horizon)
        if horizon < math.inf:
            _check_horizon(sides, horizon)
        for side, mine in zip(sides, levels, strict=True):
            if side.base is not None and mine.size:
                reach = np.clip(min(mine[-1], side.cap), _limits.START.low, _limits.START.high)
                check_reach(side.base, Constant(float(reach)), self.method)

    def walk(
        self,
        lows: Floats,
        highs: Floats,
        horizons: Floats,
        size: int,
        rng: Generator,
        *,
        first_exit: bool = False,
    ) -> Walk:
        """Follow paths to each horizon, and note when they reach the ends of each corridor.

        For a ``first_exit`` a path must go beyond an end, or creep onto it, and stops there.
        """
        sides, corridors = self._sides(float(horizons[-1])), Corridors(lows, highs)
        walker = Walker(sides, corridors, horizons, beyond=not first_exit, touching=not first_exit)
        return walker.walk(size, rng)


def _stable_index(process: Process) -> float:
    """The α of a base whose tail is a power to the end, and else inf."""
    base, _, truncation = process.parts[:3]
    return math.inf if base is None or base.tempering or truncation < math.inf else base.index


def _check_horizon(sides: list[Side], horizon: float) -> None:
    """Each added jump is a step, and no step rises by more than a truncation."""
    steps = sum(side.jump_rate for side in sides)
    for side in sides:
        if side.base is None:
            continue
        try:
            side.base._times(horizon)
        except ValueError as error:
            raise ValueError(f"the horizon is too late: as a time, {error}") from None
        if side.truncation < math.inf:
            steps += float(exp(side.base.log_pace(np.log([side.truncation]))[0]))
    if steps * horizon > MOST_STEPS / 2:
        raise ValueError(
            f"the horizon or maturity must be at most {MOST_STEPS / 2 / steps:.3g} here, got "
            f"{horizon:g}: each added jump is a step, and so is each rise by a truncation. Lower "
            "jump_rate or raise the truncation; for cgmy with Y just under 0, use Y = 0"
        )
