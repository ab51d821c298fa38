"""How the law of the passage changes with one or two parameters."""

from .grid import SweepPoint, SweepWarning, sweep, sweep_points
from .parameters import sweepable

__all__ = ["SweepPoint", "SweepWarning", "sweep", "sweep_points", "sweepable"]
