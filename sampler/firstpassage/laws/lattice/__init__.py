"""The law of the passage for any process and any boundary. ``docs/lattice.md`` derives it."""

from .law import LatticeLaw

__all__ = ["LatticeLaw"]
