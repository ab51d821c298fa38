"""The rows of a text table."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from ..._limits import MAX_FILE_BYTES, MAX_LINE
from ..._numerics.checkpoint import paced
from ..text import Line, check_length, filled_lines, in_blocks, line_weight, whole_rows
from .cells import COMMENT, Grid, Limit, Row, clean, plain_signs
from .kinds import has_two_values, is_number

# In order of preference. A space stands for any run of white space.
_DELIMITERS = ("\t", ";", ",", "|", " ")
_TRAILING_COMMENT = re.compile(r"(?<=[\d.])\s++(#|//).*")
_DIGIT = re.compile(r"\d")
# The delimiter is judged by the start of so many lines.
_SAMPLE_LINES, _SAMPLE_LENGTH = 300, 10_000


def text_grid(text: str, limit: Limit) -> Grid:
    """The cells of a text, under the delimiter that gives the most rows of values."""
    _check_text(text)
    comments: list[Line] = []
    lines = list(islice(whole_rows(_without_comments(text, comments)), limit.with_spare + 1))
    if len(lines) > limit.with_spare:
        raise limit.passed_at(lines[-1][0])
    delimiter, _ = _delimiter(lines)
    rows = [row for row in _split(lines, delimiter) if any(row.cells)]
    return Grid(rows, delimiter, _as_header(comments, delimiter))


def labelled_grid(text: str, limit: Limit) -> Grid:
    """`text_grid` for a table that may be as wide as it is long, and have a label such as #3."""
    _check_text(text)
    plain: list[Line] = []
    marked: list[Line] = []
    comments: list[Line] = []
    for line in whole_rows(filled_lines(map(plain_signs, in_blocks(text)), MAX_FILE_BYTES)):
        if not COMMENT.match(line[1]):
            plain.append(line)
        elif _DIGIT.search(line[1]):
            marked.append(line)
        elif not plain and line[1].strip("#/%`-= \t"):
            comments[:] = [line]
        if len(plain) + len(marked) > limit.with_spare:
            raise limit.passed_at(line[0])
    # Spaces part "Laser 1" too, and close up missing cells, so they must do much better.
    delimiter, found = _delimiter(plain, spaces=0.5)
    if not found:
        delimiter, _ = _delimiter(
            sorted(plain[:_SAMPLE_LINES] + marked[:_SAMPLE_LINES]), spaces=0.5
        )

    def rows(lines: list[Line]) -> list[Row]:
        for number, line in paced(lines):
            if len(line) > limit.with_spare and _count_cells(line, delimiter) > limit.with_spare:
                raise limit.passed_at(number)
        return [row for row in _split(lines, delimiter, MAX_FILE_BYTES) if any(row.cells)]

    bare = [(number, line[:MAX_LINE].lstrip("#/% ")) for number, line in comments]
    return Grid(
        _without_remarks(rows(plain), delimiter),
        delimiter,
        _as_header(bare, delimiter),
        rows(sorted(marked + comments)),
    )


def _check_text(text: str) -> None:
    if "\0" in text:
        raise ValueError("the file must be a text table or an .xlsx workbook, and is neither")


def _delimiter(lines: list[Line], spaces: float = 1.0) -> tuple[str, float]:
    """The best delimiter, and its score: how many of the first lines it parts into values."""
    sample = [(number, line[:_SAMPLE_LENGTH]) for number, line in lines[:_SAMPLE_LINES]]

    def score(delimiter: str) -> tuple[float, bool]:
        filled = sum(map(has_two_values, _split(sample, delimiter)))
        return filled * (spaces if delimiter == " " else 1), any(
            delimiter in line for _, line in sample
        )

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return best, scores[best][0]


def _count_cells(line: str, delimiter: str) -> int:
    if delimiter == " ":
        return sum(len(block.split()) for block in in_blocks(line))
    return line.count(delimiter)


def _without_remarks(rows: list[Row], delimiter: str) -> list[Row]:
    """Cut off each comment that follows the number in the table's last column."""
    widths = Counter(len(row.cells) for row in rows[:_SAMPLE_LINES])
    width = max(widths, key=lambda width: (widths[width], -width), default=1)
    for i, row in enumerate(paced(rows)):
        last, more = row.cell(width - 1), row.cell(width)
        bare = _TRAILING_COMMENT.sub("", last) if "#" in last or "//" in last else last
        if (bare != last or (delimiter == " " and more.startswith(("#", "//")))) and is_number(
            bare
        ):
            rows[i] = Row(row.number, (*row.cells[: width - 1], bare))
    return rows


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


def _split(lines: list[Line], delimiter: str, longest: int = MAX_LINE) -> Iterator[Row]:
    # Short cells repeat, and a copy of each would take twenty times the file's size.
    shared = lru_cache(2**14)(clean)
    for number, line in paced(lines, line_weight):
        check_length(number, line, longest)
        if delimiter == " ":
            line = " ".join(line.split())
        if '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                raise ValueError(f"row {number}: a cell is too long to be read") from None
        else:
            cells = line.split(delimiter)
        yield Row(number, tuple(map(shared, paced(cells) if len(cells) > MAX_LINE else cells)))
