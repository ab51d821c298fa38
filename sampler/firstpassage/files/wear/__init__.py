"""Measurements of wear: from a table, in any of its layouts, to checked readings."""

from .data import Wear

__all__ = ["Wear"]
