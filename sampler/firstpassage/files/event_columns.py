"""The record and the columns of an NPZ file of events, and the limits that CSV shares."""

import math
import tokenize
from pathlib import Path

import numpy as np

from .._limits import MAX_FILE_BYTES, check_bytes
from .archive import Archive
from .disk import within_limit

Columns = dict[str, np.ndarray]

# The fields and all the work counts come to a few dozen.
_MOST_COLUMNS = 500
# Random numbers hardly compress, so what unpacks to more times its size is not events.
_MOST_RATIO = 100
ADVICE = "read it in parts, with NumPy or pandas"


def load_npz(path: Path) -> tuple[str, Columns]:
    """The JSON record and the columns of an NPZ file."""
    with path.open("rb") as file:
        archive = Archive(file)
        unpacked = sum(archive.sizes.values())
        if unpacked > _MOST_RATIO * path.stat().st_size + MAX_FILE_BYTES:
            raise ValueError(f"it unpacks to over {_MOST_RATIO} times its size, as no events do")
        check_width(len(archive.sizes))
        check_bytes("it", unpacked, ADVICE)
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


def check_width(count: int) -> None:
    """Refuse more columns than any events have."""
    if count > _MOST_COLUMNS:
        raise ValueError(f"it has {count:,} columns, and events have at most {_MOST_COLUMNS}")
