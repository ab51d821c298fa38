"""The rows of a text table."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from ..._limits import MAX_LINE
from ..._numerics.checkpoint import paced
from ..text import Line, check_length, filled_lines, in_blocks, line_weight, whole_rows
from .cells import COMMENT, Grid, Limit, Row, clean, plain_signs
from .kinds import has_two_values

# In order of preference. A space stands for any run of white space.
_DELIMITERS = ("\t", ";", ",", "|", " ")
_TRAILING_COMMENT = re.compile(r"(?<=[\d.])\s++(#|//).*")
# The delimiter is judged by the start of so many lines.
_SAMPLE_LINES, _SAMPLE_LENGTH = 300, 10_000


def text_grid(text: str, limit: Limit) -> Grid:
    """The cells of a text, under the delimiter that gives the most rows of values."""
    if "\0" in text:
        raise ValueError("the file must be a text table or an .xlsx workbook, and is neither")
    comments: list[Line] = []
    lines = list(islice(whole_rows(_without_comments(text, comments)), limit.with_spare + 1))
    if len(lines) > limit.with_spare:
        raise limit.passed_at(lines[-1][0])
    sample = [(number, line[:_SAMPLE_LENGTH]) for number, line in lines[:_SAMPLE_LINES]]

    def score(delimiter: str) -> tuple[int, bool]:
        filled = sum(map(has_two_values, _split(sample, delimiter)))
        return filled, any(delimiter in line for _, line in sample)

    delimiter = max(_DELIMITERS, key=score)
    rows = [row for row in _split(lines, delimiter) if any(row.cells)]
    return Grid(rows, delimiter, _as_header(comments, delimiter))


def _without_comments(text: str, comments: list[Line]) -> Iterator[Line]:
    """The other lines. The last comment that has words and comes before them all is kept."""
    begun = False
    for number, line in filled_lines(map(plain_signs, in_blocks(text))):
        if not COMMENT.match(line):
            if "#" in line or "//" in line:
                line = _TRAILING_COMMENT.sub("", line)
            begun = True
            yield number, check_length(number, line)
        elif not begun and 2 < len(line) < MAX_LINE and line.strip("#/%`-= \t"):
            comments[:] = [(number, line.lstrip("#/% "))]


def _as_header(comments: list[Line], delimiter: str) -> tuple[str, ...]:
    """A comment's names, which are often parted otherwise than the values."""
    for _, line in comments:
        mark = next((mark for mark in (delimiter.strip(), ",") if mark and mark in line), " ")
        return next(_split(comments, "\t" if "\t" in line.strip() else mark)).cells
    return ()


def _split(lines: list[Line], delimiter: str) -> Iterator[Row]:
    # Short cells repeat, and a copy of each would take twenty times the file's size.
    shared = lru_cache(2**14)(clean)
    for number, line in paced(lines, line_weight):
        check_length(number, line)
        if delimiter == " ":
            line = " ".join(line.split())
        if '"' in line:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        else:
            cells = line.split(delimiter)
        yield Row(number, tuple(map(shared, cells)))
