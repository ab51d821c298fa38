"""The terms of the option on show: which make sense, and the spots and maturities to price."""

import numpy as np

from firstpassage.typing import Floats

#: The paper's maturities in days. The view keeps their proportions.
DAYS = (14, 30, 90)
#: The least and the greatest spot or barrier.
AMOUNTS = (1e-9, 1e9)


def side_of(kind: str) -> int:
    """1 for an upper barrier, and −1 for a lower one."""
    return 1 if kind.startswith("up") else -1


def has_touched(kind: str, spot: float, barrier: float) -> bool:
    """Whether the asset starts at or beyond the barrier."""
    return side_of(kind) * (barrier - spot) <= 0


def cannot_pay(kind: str, strike: float, barrier: float) -> bool:
    """Whether the option is knocked out before it is in the money."""
    return kind in ("up-and-out call", "down-and-out put") and has_touched(kind, strike, barrier)


def beside(amount: float, side: int) -> float:
    """2% to one side, as the paper's strike and barrier are of the spot 100."""
    return _rounded(amount * (1 + 0.02 * side))


def _rounded(amount: float) -> float:
    return float(np.clip(float(f"{amount:.6g}"), *AMOUNTS))


def suited(kind: str, before: str, spot: float, strike: float, barrier: float) -> dict[str, float]:
    """The strike and barrier for a change of kind. Each stays if it still makes sense."""
    if has_touched(kind, spot, barrier):
        barrier = beside(spot, side_of(kind))
    is_call = kind.endswith("call")
    if is_call != before.endswith("call") or cannot_pay(kind, strike, barrier):
        strike = beside(spot, -1 if is_call else 1)
    # These two are knocked in by a move against them, and seldom pay unless struck further out.
    if kind in ("down-and-in call", "up-and-in put") and has_touched(kind, barrier, strike):
        strike = _rounded(barrier + side_of(kind) * 0.08 * spot)
    return {"strike": strike, "barrier": barrier}


def maturities(days: float) -> list[float]:
    """Two shorter maturities, and this one."""
    return [float(f"{days * each / DAYS[-1]:.2g}") for each in DAYS[:-1]] + [days]


def spots_around(kind: str, spot: float, barrier: float) -> Floats:
    """Spots from afar up to the barrier, with the given one among them.

    The paper's run from 98 to just under its barrier of 102. A distant barrier is left out, as
    prices near it would dwarf those near the spot.
    """
    side = side_of(kind)
    reach = max(4 * barrier / 102, 2 * abs(barrier - spot))
    far = max(barrier - side * reach, barrier / 4)
    near = spot if has_touched(kind, spot, barrier) else barrier * (1 - side * 0.001 / 102)
    if not 2 / 3 < barrier / spot < 3 / 2:
        far, near = spot * (1 - side / 5), spot * (1 + side / 5)
    spots = np.linspace(far, near, 130)
    spots[np.abs(spots - spot).argmin()] = spot
    return spots
