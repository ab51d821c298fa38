"""The record and the columns of an events file, read a block at a time."""

import math
import tokenize
from array import array
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

import numpy as np

from .._checkpoint import BATCH, batches, checkpoint
from .._events import FIELDS
from .._limits import MAX_FILE_BYTES, check_bytes
from .archive import Archive
from .disk import within_limit
from .text import PADDING, Line, check_length, decode_blocks, filled_lines, line_weight

Columns = dict[str, np.ndarray]

# The fields and all the work counts come to a few dozen.
_MOST_COLUMNS = 500
# Random numbers hardly compress, so what unpacks to more times its size is not events.
_MOST_RATIO = 100
_ADVICE = "read it in parts, with NumPy or pandas"


def load_npz(path: Path) -> tuple[str, Columns]:
    """The JSON record and the columns of an NPZ file."""
    with path.open("rb") as file:
        archive = Archive(file)
        unpacked = sum(archive.sizes.values())
        if unpacked > _MOST_RATIO * path.stat().st_size + MAX_FILE_BYTES:
            raise ValueError(f"it unpacks to over {_MOST_RATIO} times its size, as no events do")
        _check_width(len(archive.sizes))
        check_bytes("it", unpacked, _ADVICE)
        columns = {name.removesuffix(".npy"): _array(archive, name) for name in archive.sizes}
    record = columns.pop("scenario")
    if record.dtype.kind != "U" or any(c.dtype.kind not in "biuf" for c in columns.values()):
        raise ValueError("its scenario must be text, and its columns real numbers")
    return within_limit(record.item()), columns


def _array(archive: Archive, name: str) -> np.ndarray:
    """One array, unless its header claims more room than its part fills."""
    part, npy = archive.open(name), np.lib.format
    first = npy.read_magic(part) == (1, 0)
    try:
        shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(part)
    except (SyntaxError, tokenize.TokenError):
        raise ValueError(f"the header of {name!r} is damaged") from None
    if not 0 <= math.prod(shape) * max(dtype.itemsize, 1) <= archive.sizes[name]:
        raise ValueError(f"{name!r} is shorter than its header says")
    if dtype.itemsize > 4 * MAX_FILE_BYTES:
        raise ValueError(f"{name!r} holds more text than any scenario")
    return npy.read_array(archive.open(name), allow_pickle=False)


def load_csv(path: Path) -> tuple[str, Columns]:
    """The JSON record and the columns of a CSV file."""
    # A float takes about half the room of its digits.
    check_bytes("it", path.stat().st_size // 2, _ADVICE)
    with path.open("rb") as file:
        lines = filled_lines(decode_blocks(_blocks(file)), MAX_FILE_BYTES)
        record = next(lines, (1, ""))[1].lstrip()
        if not record.startswith("# {") or len(record) > MAX_FILE_BYTES:
            raise ValueError("its first line must be the comment that records the scenario")
        names = [name.strip() for name in check_length(*next(lines, (2, ""))).split(",")]
        if not set(FIELDS) <= set(names):
            raise ValueError(
                "its second line must name every field, between commas, as it was written; saving "
                "it again in a spreadsheet changes that, and loses digits"
            )
        _check_width(len(names))
        columns = [array("d") for _ in names]
        for batch in batches(lines, line_weight):
            for column, values in zip(columns, _numbers(batch, len(names)).T, strict=True):
                column.frombytes(values.tobytes())
    return record[1:], dict(zip(names, map(np.asarray, columns), strict=True))


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    while block := file.read(BATCH):
        checkpoint()
        yield block


def _check_width(count: int) -> None:
    if count > _MOST_COLUMNS:
        raise ValueError(f"it has {count:,} columns, and events have at most {_MOST_COLUMNS}")


def _numbers(lines: list[Line], width: int) -> np.ndarray:
    """A row of numbers for each line that is not a comment."""
    texts = (check_length(*line).partition("#")[0].rstrip(PADDING) for line in lines)
    rows = [text for text in texts if text.strip()]
    with suppress(ValueError):
        table = np.loadtxt(rows, delimiter=",", ndmin=2) if rows else np.empty((0, width))
        if table.shape[1] == width:
            return table
    if len(lines) > 1:
        return np.concatenate([_numbers([line], width) for line in lines])
    raise ValueError(
        f"its header names {width} columns, and row {lines[0][0]} is not so many numbers between "
        f"commas: {rows[0]!r:.80}"
    )
