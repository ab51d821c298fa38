"""Ruin: the first time that capital + premium·t − S_t is below 0. ``docs/ruin.md`` derives it."""

from .capital import required_capital
from .deficit import exact_deficit_sf
from .events import RuinEvents, ruin_events
from .exact import exact_ruin_probability
from .probability import ruin_probability
from .surplus import adjustment_coefficient

__all__ = [
    "RuinEvents",
    "adjustment_coefficient",
    "exact_deficit_sf",
    "exact_ruin_probability",
    "required_capital",
    "ruin_events",
    "ruin_probability",
]
