"""The common factor that MATLAB and Octave print above a matrix."""

import math
import re

from .cells import Row, scan
from .kinds import has_two_values

_FACTOR = re.compile(
    r"(?:\w+ = )?(?P<said>Common scale factor is:? ?)?"
    r"(?P<factor>\d+(?:\.\d*)?(?:[eE][+-]?\d+)?)(?(said)(?: ?\*)?| ?\*)"
)
_WORDS = "Common scale factor is"
# "ans =" names the matrix, and not two columns.
_VARIABLE = re.compile(r"\w+ =")
_BLOCK = re.compile(r"Columns \d+ (?:through|and) \d+:?")


def without_scale(rows: list[Row]) -> tuple[list[Row], float]:
    """The rows but for those that give a common factor, and that factor, or 1."""
    kept: list[Row] = []
    scale, begun, lead = None, False, ""
    for row in scan(rows):
        # No such line has more words.
        short = len(row.cells) <= 8 or not any(row.cells[8:])
        text = lead + " ".join(filter(None, row.cells)) if short else ""
        lead = f"{_WORDS} " if text.rstrip(":") == _WORDS else ""
        if lead:
            continue
        match = _FACTOR.fullmatch(text)
        if match and len(text) < 100 and not begun and scale is None:
            scale = float(match["factor"])
            if not 0 < scale < math.inf:
                raise ValueError(f"row {row.number}: the scale factor must be positive and finite")
        elif match or (scale is not None and text.endswith("=") and begun):
            raise ValueError(
                f"row {row.number}: a scale factor holds for only a part of the table; print it "
                "as one matrix, or after 'format long g'"
            )
        elif text.startswith(_WORDS):
            raise ValueError(f"row {row.number}: the scale factor is not a number")
        elif _BLOCK.fullmatch(text):
            raise ValueError(
                f"row {row.number}: the matrix is printed in blocks of columns; print its transpose"
            )
        elif begun or not _VARIABLE.fullmatch(text):
            begun = begun or has_two_values(row)
            kept.append(row)
    return kept, scale or 1.0
