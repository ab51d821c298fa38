"""The terms of the option on show: which make sense, and the spots and maturities to price.

A ``width`` is a telling move of the asset by the maturity, as a share of the spot.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from firstpassage.typing import Floats

#: The paper's maturities in days. The view keeps their proportions.
DAYS = (14, 30, 90)
#: The width of the paper's example, whose strike and barrier are 2% from the spot.
WIDTH = 0.02
#: The least and the greatest spot or barrier.
AMOUNTS = (1e-9, 1e9)
# The spots stop this much short of a barrier, as the paper's do.
_SHORT = 0.001 / 102


def sides_of(kind: str) -> tuple[int, ...]:
    """1 for an upper barrier and −1 for a lower one, of those that a kind has."""
    return {"up": (1,), "down": (-1,), "double": (-1, 1)}[kind.split("-")[0]]


def is_double(kind: str) -> bool:
    """Whether a kind has two barriers."""
    return len(sides_of(kind)) == 2


class Terms(NamedTuple):
    """The view's settings of these names. Of two barriers, ``barrier`` is the upper one."""

    kind: str
    spot: float
    strike: float
    barrier: float
    lower_barrier: float

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Terms":
        return cls(*(settings[name] for name in cls._fields))

    @property
    def levels(self) -> dict[int, float]:
        """The barriers by their side, from the lowest."""
        both = self.lower_barrier, self.barrier
        return dict(zip(sides_of(self.kind), both[not is_double(self.kind) :], strict=True))

    @property
    def has_touched(self) -> bool:
        """Whether the asset starts at or beyond a barrier."""
        return any(side * (level - self.spot) <= 0 for side, level in self.levels.items())

    @property
    def cannot_pay(self) -> bool:
        """Whether the option is knocked out before it is in the money."""
        side = self._paying_side
        level = self.levels.get(side, side * math.inf)
        return "-out" in self.kind and side * (level - self.strike) <= 0

    @property
    def is_open_above(self) -> bool:
        """Whether the option can be alive however high the asset ends."""
        return "-in" in self.kind or 1 not in self.levels

    @property
    def _paying_side(self) -> int:
        return 1 if self.kind.endswith("call") else -1

    def beside(self, share: float) -> float:
        """An amount that differs from the spot by a share of it."""
        return rounded(self.spot * (1 + share))

    def opening(self, width: float) -> "Terms":
        """The strike and barriers with which this kind opens, whatever they were."""
        away = _distance(self.kind, width)
        levels = {side: self.beside(side * away) for side in sides_of(self.kind)}
        return self._with(levels)._struck(width, anew=True)

    def mended(self, before: str) -> "Terms":
        """For a link that names a kind alone: only what cannot serve moves, by the paper's 2%."""
        terms = self._with(self.opening(WIDTH).levels) if self.has_touched else self
        return terms._struck(WIDTH, anew=self.kind.endswith("call") != before.endswith("call"))

    def suited(self, kind: str, width: float) -> "Terms":
        """For a change of kind or of model. Each term stays while it still makes sense."""
        new, away = self._replace(kind=kind), _distance(kind, width)
        had = {side: side * (level / self.spot - 1) for side, level in self.levels.items()}
        # In and out are compared at one barrier, so that moves only if it is far off the scale.
        alike = sides_of(kind) == sides_of(self.kind)
        least, levels = away / 5 if alike else 0.6 * away, {}
        for side in sides_of(kind):
            distance = had.get(side, had.get(-side, 0.0) * is_double(kind))
            stays = least <= distance <= 8 * away and side * distance > -1
            levels[side] = new.beside(side * (distance if stays else away))
            if stays and side in had:
                levels[side] = self.levels[side]
        moved = levels != self.levels and (alike or self._is_struck_beyond)
        far_out = abs(self.strike / self.spot - 1) > 8 * width
        turned = new._paying_side != self._paying_side
        return new._with(levels)._struck(width, anew=moved or far_out or turned)

    @property
    def _touches_by_losing(self) -> bool:
        """Whether the one barrier is on the side where the option loses, as for a down call."""
        return sides_of(self.kind) == (-self._paying_side,)

    @property
    def _is_struck_beyond(self) -> bool:
        return self._touches_by_losing and self._paying_side * (self.barrier - self.strike) > 0

    def _with(self, levels: dict[int, float]) -> "Terms":
        lower = levels[-1] if len(levels) == 2 else self.lower_barrier
        return self._replace(barrier=levels[max(levels)], lower_barrier=lower)

    def _struck(self, width: float, anew: bool) -> "Terms":
        side, strike = self._paying_side, self.strike
        if anew or self.cannot_pay:
            strike = self.beside(-side * width)
        # Unless struck beyond such a barrier, few paths pay after a touch: in is worth nothing, and
        # out the vanilla price. Only an out option keeps a strike that is well clear of it.
        clear = math.inf if "-in" in self.kind else width * self.spot / 2
        if self._touches_by_losing and 0 <= side * (strike - self.barrier) < clear:
            beyond = max(width, min(4 * width, 0.08)) * self.spot
            strike = rounded(self.barrier - side * beyond)
        return self._replace(strike=strike)

    def spots(self, width: float, count: int) -> Floats:
        """Spots from afar up to the barrier, or between two, with the given one among them.

        The paper's run from 98 to just under its barrier of 102. A distant barrier is left out, as
        prices near it would dwarf those near the spot.
        """
        spot, barrier = self.spot, self.barrier
        if is_double(self.kind):
            far = min(max(self.lower_barrier * (1 + _SHORT), spot / 3), spot)
            near = max(min(barrier * (1 - _SHORT), spot * 3), spot)
        else:
            (side,) = self.levels
            reach = max(4 * barrier / 102 * max(width / WIDTH, 1), 2 * abs(barrier - spot))
            far = max(barrier - side * reach, barrier / 4)
            near = spot if self.has_touched else barrier * (1 - side * _SHORT)
            if not 2 / 3 < barrier / spot < 3 / 2:
                far, near = spot * (1 - side / 5), spot * (1 + side / 5)
        spots = np.linspace(far, near, count)
        spots[np.abs(spots - spot).argmin()] = spot
        return spots


def _distance(kind: str, width: float) -> float:
    """How far a barrier is at first. Few paths would last between two at a single one's."""
    return min(2 * width, 0.6) if is_double(kind) else width


def rounded(amount: float) -> float:
    """An amount as it would be typed."""
    return float(np.clip(float(f"{amount:.6g}"), *AMOUNTS))


def maturities(days: float) -> list[float]:
    """Two shorter maturities, and this one."""
    return [float(f"{days * each / DAYS[-1]:.2g}") for each in DAYS[:-1]] + [days]


def round_step(least: float) -> float:
    """The first of 1, 2.5 and 5, times a power of ten, that is at least this."""
    unit = 10.0 ** math.floor(math.log10(least))
    return next(unit * m for m in (1, 2.5, 5, 10) if unit * m >= least * (1 - 1e-9))


def stops_around(spot: float, width: float) -> list[float]:
    """Round amounts to about five widths on either side: for the paper, 90 to 110 by quarters."""
    step = round_step(spot * width / 12)
    # The ends move in tens of steps, so that sliding the spot seldom shifts the other sliders.
    first, last = (10 * round(spot * (1 + side * 5 * width) / step / 10) for side in (-1, 1))
    return list(dict.fromkeys(rounded(step * i) for i in range(max(first, 1), last + 1)))
