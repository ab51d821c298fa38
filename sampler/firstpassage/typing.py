"""The types of the arrays that the library takes and gives, for annotations."""

from ._numerics.arrays import Counts, Flags, Floats, Seed

__all__ = ["Counts", "Flags", "Floats", "Seed"]
