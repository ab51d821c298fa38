"""The probability of ruin, by weighting exact paths of the tilted claims."""

import math
from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ... import _limits
from ..._numerics.arrays import Flags, Floats, Indices, Seed, exp
from ..._numerics.checkpoint import checkpoint
from ..._process import Process
from ..._runs.progress import Progress
from ..._runs.request import load_method
from ..._runs.running import check_workers
from ..averaging import CHUNK, Known, average
from ..estimate import Estimate, warn_if_unreliable
from ..grid import Grid
from .ladder import ladders, needs_ladder
from .paths import Paths, drawable_tilts
from .surplus import Points, Surplus
from .tilts import Tilt

# Where weights die out, paths are stopped at random once theirs has fallen by e to this power.
_GRACE = 6.0
_BLOCK = 32
# Above this, a surplus and a Lévy tail are far from the ends of the floats.
_LEAST = 1e-200
# Many small means would look like a tame sample, and hide that the large ones are yet to be seen.
_LOG_SMALLEST_MEAN = math.log(0.2)


def ruin_probability(
    claims: Process,
    capital: ArrayLike,
    premium: float,
    horizon: ArrayLike = math.inf,
    size: int = 10**5,
    rng: Seed = None,
    *,
    method: str = "direct",
    workers: int = 1,
    progress: Progress = None,
    warn: bool = True,
) -> Estimate:
    """The probability that capital + premium·t − S_t falls below 0 by the horizon, without bias.

    Paths are drawn under an exponential tilt that makes ruin common, so the relative error stays
    small however rare it is. Claims with no closed-form tilt are drawn as they are up to a finite
    horizon, and by their ladder heights for an infinite one.

    Parameters
    ----------
    claims : Process
        S, the total of the claims.
    capital, horizon : float or array
        From 0 to 1e9, and from 0 to inf. Two lists give a row for each horizon; other shapes
        broadcast.
    premium : float
        The income in a unit of time, at least 0.
    size : int
        The number of paths behind each value.
    warn : bool
        Whether to warn of a standard error that is not `Estimate.reliable`.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> chance = ruin_probability(TemperedStable(0.6, 1, 2), 30, 0.55, size=500, rng=0)
    >>> bool(abs(chance.value - 1.84e-18) < 4 * chance.standard_error < 1e-19)
    True
    """
    surplus, points = Surplus(claims, premium), Points(capital, horizon)
    size, rng = _limits.check_count("size", size, 2), _limits.as_generator(rng)
    load_method(method).check_process(surplus.jumps)
    check_workers(workers)
    certain, impossible = surplus.settled(points.capital, points.horizon)
    value = 1.0 * certain
    # From no capital, any first ladder height is ruin, and their mass is known.
    first = (points.capital == 0) & (points.horizon == np.inf) & ~certain
    if first.any() and needs_ladder(surplus):
        value[first], certain = surplus.jumps.mean_rate / surplus.net, certain | first
    fields: dict[str, Any] = {
        "value": value,
        "standard_error": np.zeros(certain.size),
        "effective_size": np.full(certain.size, float(size)),
        "doubt": np.full(certain.size, "", object),
        "tail_shape": np.full(certain.size, -np.inf),
        "ceiling": np.ones(certain.size),
    }
    if groups := _groups(surplus, points, ~(certain | impossible), method):
        samplers, served = zip(*groups, strict=True)
        places = np.concatenate(served)

        def draw(count: int, rng: Generator) -> Iterator[Floats]:
            for sampler in samplers:
                yield from sampler.draw(count, rng)

        flat = Grid(row=np.zeros(()), point=np.arange(places.size, dtype=float))
        known = Known(ceiling=np.concatenate([sampler.ceilings for sampler in samplers]))
        scaled = average(draw, flat, known, size, rng, workers, progress)
        scales = exp(np.concatenate([sampler.log_scales for sampler in samplers]))
        # A ceiling may be infinite, and must not meet a scale of 0.
        scales = np.maximum(scales, math.ulp(0.0))
        for name, field in fields.items():
            has_scale = name in ("value", "standard_error", "ceiling")
            field[places] = getattr(scaled, name) * scales if has_scale else getattr(scaled, name)
    estimate = Estimate(size=size, **{name: points.arrange(x) for name, x in fields.items()})
    if warn:
        advice = "draw more, or use exact_ruin_probability"
        if not surplus.jumps.largest_tilt:
            advice = f"these claims have no closed-form tilt to make ruin common, so {advice}"
        warn_if_unreliable(estimate, advice)
    return estimate


class _Sampler(Protocol):
    """Unbiased draws for some points. They leave out a scale, so that no square underflows."""

    @property
    def log_scales(self) -> Floats: ...

    @property
    def ceilings(self) -> Floats:
        """The most that a draw can be."""

    def draw(self, size: int, rng: Generator) -> Iterator[Floats]: ...


def _groups(
    surplus: Surplus, points: Points, unknown: Flags, method: str
) -> list[tuple[_Sampler, Indices]]:
    """Samplers, and the points that each serves. Those that round to 0 are left out."""
    if not unknown.any():
        return []
    groups: list[tuple[_Sampler, Indices]] = []
    capital, horizon = points.capital, points.horizon
    if (ever := unknown & (horizon == np.inf)).any() and needs_ladder(surplus):
        unknown, lanes = unknown & ~ever, np.flatnonzero(ever)
        groups += [(ladder, lanes[served]) for ladder, served in ladders(surplus, capital[lanes])]
    left = np.flatnonzero(unknown)
    for tilt, served in drawable_tilts(surplus, horizon[left]).groups(capital[left], horizon[left]):
        lanes = left[served]
        groups.append((_Weights(surplus, tilt, capital[lanes], horizon[lanes], method), lanes))
    return groups


class _Weights:
    """The weights of one tilt's paths, over Chernoff's bound."""

    def __init__(
        self, surplus: Surplus, tilt: Tilt, capitals: Floats, horizons: Floats, method: str
    ) -> None:
        self._jumps, self._tilt, self._horizons = surplus.jumps, tilt, np.minimum(horizons, 1e300)
        self._gains = tilt.log_bound(0.0, horizons)
        self.log_scales, self.ceilings = tilt.log_bound(capitals, horizons), np.ones(capitals.size)
        distinct, self._rows = np.unique(capitals, return_inverse=True)
        _limits.check_bytes(
            f"a list of {distinct.size:,} capitals", 40 * CHUNK * distinct.size, "give fewer"
        )
        self._paths = Paths(surplus, tilt, distinct, float(horizons.max()), method)

    def draw(self, size: int, rng: Generator) -> Iterator[Floats]:
        decay = self._paths.decay
        grace = _GRACE / decay if decay else math.inf
        ruins = self._paths.draw(size, rng, grace)
        time = ruins.time
        # After the grace, the chance of being stopped does the work of the weight.
        logs = self._tilt.growth * np.where(time < np.inf, np.minimum(time, grace), 0.0)
        if self._tilt.size:
            for row in range(len(logs)):
                checkpoint()
                logs[row] += self._log_landing(ruins.surplus[row], ruins.deficit[row])
        for begin in range(0, self._rows.size, _BLOCK):
            block = slice(begin, begin + _BLOCK)
            rows = self._rows[block]
            weights = exp(np.minimum(logs[rows] - self._gains[block, None], 0.0))
            weights *= time[rows] <= self._horizons[block, None]
            yield weights.T

    def _log_landing(self, before: Floats, deficit: Floats) -> Floats:
        """The logarithm of exp(−r·deficit), or of its mean given the surplus ``before``.

        That mean is a ratio of Lévy tails, which a bare base has in closed form. It can cut the
        variance tenfold. Only the surplus decides which is used, so there is no bias.
        """
        logs = -self._tilt.size * deficit
        if self._jumps.parts.is_bare:
            lanes = np.flatnonzero(before > _LEAST)
            tails = self._jumps.levy_tail(before[lanes])
            lanes, tails = lanes[tails > _LEAST], tails[tails > _LEAST]
            ratios = tails / self._paths.jumps.levy_tail(before[lanes])
            means = self._tilt.size * before[lanes] + np.log(ratios)
            large = means > _LOG_SMALLEST_MEAN
            logs[lanes[large]] = means[large]
        return logs
