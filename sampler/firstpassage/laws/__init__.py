"""The exact law of the first passage, by quadrature. Nothing here samples, or imports a sampler."""

from .law import PassageLaw
from .quadrature import AccuracyError

__all__ = ["AccuracyError", "PassageLaw"]
