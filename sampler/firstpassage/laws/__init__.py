"""The exact law of the first passage, by formulas or on a lattice. Nothing here samples."""

from .law import PassageLaw
from .quadrature import AccuracyError

__all__ = ["AccuracyError", "PassageLaw"]
