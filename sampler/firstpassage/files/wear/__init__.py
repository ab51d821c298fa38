"""Measurements of wear: from a table, in any of its layouts, to checked readings.

`reading` is the front door. `plan` decides what is what, from the `survey` of the columns and their
`names`. `gather` lists the readings, `series` puts them in order, and `direction` makes them
monotone.
"""

from .data import Wear
from .reading import example_wear, parse_wear, read_wear

__all__ = ["Wear", "example_wear", "parse_wear", "read_wear"]
