"""Exits of Z = Z⁺ − Z⁻ + drift·t. ``docs/two-sided.md`` derives the walk."""

from .corridors import Walk
from .passage import CHUNKS, TwoSidedEvents, two_sided_passage
from .process import TwoSided

__all__ = ["CHUNKS", "TwoSided", "TwoSidedEvents", "Walk", "two_sided_passage"]
