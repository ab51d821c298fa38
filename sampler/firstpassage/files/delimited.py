"""The rows of a text table."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from .._checkpoint import paced
from .cells import COMMENT, MOST_ROWS, Row, clean, has_two_numbers, plain_signs, too_many_rows
from .text import Line, check_length, filled_lines, in_blocks, line_weight

# In order of preference. A space stands for any run of white space.
_DELIMITERS = ("\t", ";", ",", "|", " ")
_TRAILING_COMMENT = re.compile(r"(?<=[\d.])\s++(#|//).*")
# The delimiter is judged by the start of so many lines.
_SAMPLE_LINES, _SAMPLE_LENGTH = 300, 10_000


def text_rows(text: str) -> tuple[list[Row], str]:
    """The rows that are neither empty nor comments, and the delimiter."""
    if "\0" in text:
        raise ValueError("the file must be a text table or an .xlsx workbook, and is neither")
    lines = list(islice(_without_comments(text), MOST_ROWS + 1))
    if len(lines) > MOST_ROWS:
        raise too_many_rows(lines[-1][0])
    sample = [(number, line[:_SAMPLE_LENGTH]) for number, line in lines[:_SAMPLE_LINES]]

    def score(delimiter: str) -> tuple[int, bool]:
        knots = sum(map(has_two_numbers, _split(sample, delimiter)))
        return knots, any(delimiter in line for _, line in sample)

    delimiter = max(_DELIMITERS, key=score)
    return [row for row in _split(lines, delimiter) if any(row.cells)], delimiter


def _without_comments(text: str) -> Iterator[Line]:
    for number, line in filled_lines(map(plain_signs, in_blocks(text))):
        if not COMMENT.match(line):
            if "#" in line or "//" in line:
                line = _TRAILING_COMMENT.sub("", line)
            yield number, check_length(number, line)


def _split(lines: list[Line], delimiter: str) -> Iterator[Row]:
    # Short cells repeat, and a copy of each would take twenty times the file's size.
    shared = lru_cache(2**14)(clean)
    for number, line in paced(lines, line_weight):
        if delimiter == " ":
            line = " ".join(line.split())
        if '"' in line:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        else:
            cells = line.split(delimiter)
        yield Row(number, tuple(map(shared, cells)))
