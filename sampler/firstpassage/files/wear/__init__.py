"""Measurements of wear: from a table, in any of its layouts, to checked readings.

`plan` decides what is what, with the words in `names`; `gather` lists the readings; `series` puts
them in order; and `reading` is the front door.
"""

from .data import Wear
from .reading import example_wear, parse_wear, read_wear

__all__ = ["Wear", "example_wear", "parse_wear", "read_wear"]
