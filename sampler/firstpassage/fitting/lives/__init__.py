"""From a fitted model to the law of the time at which a unit reaches a threshold."""

from .bulk import quantiles
from .law import LifeLaw
from .lifetime import LEVEL, Lifetime
from .receding import RecedingLaw
from .room import Room, as_threshold
from .speed_law import SpeedLaw

__all__ = [
    "LEVEL",
    "LifeLaw",
    "Lifetime",
    "RecedingLaw",
    "Room",
    "SpeedLaw",
    "as_threshold",
    "quantiles",
]
