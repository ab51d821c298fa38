"""Exact events given ruin, by accepting paths of the tilted claims."""

import math
from dataclasses import dataclass

import numpy as np

from ... import _limits
from ..._numerics.arrays import Floats, Seed
from ..._numerics.checkpoint import rounds
from ..._process import Process
from ..._runs.request import load_method
from .paths import Paths, drawable_tilts
from .surplus import CAPITAL, Surplus
from .tilts import Tilt

# The least share of the paths that must be accepted.
_RAREST = 2e-4
_FEWEST, _MOST = 256, 65_536


@dataclass(frozen=True, eq=False)
class RuinEvents:
    """Independent draws given ruin by the horizon, one array for each field.

    The claim that causes ruin is ``surplus + deficit``. Both are 0 where a drift creeps into it.
    """

    #: The time of ruin.
    time: Floats
    #: The surplus just before.
    surplus: Floats
    #: How far below 0 it lands.
    deficit: Floats

    def __len__(self) -> int:
        return self.time.size


def ruin_events(
    claims: Process,
    capital: float,
    premium: float,
    horizon: float = math.inf,
    size: int = 1,
    rng: Seed = None,
    *,
    method: str = "direct",
) -> RuinEvents:
    """Exact draws of the time, the surplus before and the deficit, given ruin by the horizon.

    Each path of `ruin_probability` is accepted with its weight over the weights' bound. If under
    1 in 5,000 are, a ValueError says so.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> events = ruin_events(TemperedStable(0.6, 1, 2), 30, 0.55, horizon=50, size=100, rng=0)
    >>> len(events), bool(events.time.max() <= 50)
    (100, True)
    """
    surplus, capital = Surplus(claims, premium), CAPITAL.check("capital", capital)
    horizon, size = _limits.HORIZON.check("horizon", horizon), _limits.check_count("size", size)
    generator = _limits.as_generator(rng)
    load_method(method).check_process(surplus.jumps)
    _limits.check_memory(size, 50, "draw it in parts")
    if surplus.is_instant(capital):
        return RuinEvents(*np.zeros((3, size)))
    tilt = drawable_tilts(surplus, np.array([horizon])).best(capital, horizon)
    if horizon == math.inf and not (tilt.size or surplus.is_doomed):
        raise ValueError(
            f"horizon must be finite for the claims {claims!r}, got inf: they have no closed-form "
            "tilt. Give a horizon, or use exact_deficit_sf for the law of the deficit"
        )
    paths = Paths(surplus, tilt, np.array([capital]), horizon, method)
    found: list[Floats] = [np.empty((3, 0))]
    accepted = tried = 0
    for _ in rounds("accepting paths", 10**12):
        if accepted >= size:
            break
        # Only counts decide what is drawn or refused, so the accepted events keep their law.
        if accepted + 3 * math.sqrt(accepted) + 5 < _RAREST * tried:
            raise ValueError(
                f"ruin from capital = {capital:g} by horizon = {horizon:g} is too rare to draw, "
                f"even under the best tilt: {accepted} of {tried:,} paths were accepted, and 1 in "
                f"{1 / _RAREST:,.0f} must be. Give a lower capital or a later horizon, or use "
                "exact_deficit_sf for the law of the deficit"
            )
        wanted = 1.1 * (size - accepted + 3) * (tried + 1) / (accepted + 1)
        count = int(min(max(wanted, _FEWEST), _MOST))
        events = np.concatenate(paths.draw(count, generator, grace=0.0))
        events = events[:, events[0] < np.inf]
        cost = _cost(tilt, horizon, events[0], events[2])
        found.append(events[:, generator.standard_exponential(cost.size) >= cost])
        accepted, tried = accepted + found[-1].shape[1], tried + count
    return RuinEvents(*np.hstack(found)[:, :size])


def _cost(tilt: Tilt, horizon: float, time: Floats, deficit: Floats) -> Floats:
    """−log(weight/bound). Where κ < 0, stopping the paths has already seen to the time's part."""
    cost = tilt.size * deficit if tilt.size else np.zeros(time.size)
    return cost + tilt.growth * (horizon - time) if tilt.growth > 0 else cost
