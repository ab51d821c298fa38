"""Reading a user's file within the limits, and replacing one without ever half-writing it."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from .._limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: FilePath) -> bytes:
    """The file's content, without reading past the limit."""
    with Path(path).open("rb") as file:
        return within_limit(file.read(MAX_FILE_BYTES + 1))


def within_limit(data: bytes) -> bytes:
    """Refuse content over the limit."""
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"the file must be at most {MAX_FILE_BYTES // 10**6} MB, and is larger")
    return data


def decode(data: bytes, *, strict: bool = False) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, with or without a mark.

    Anything else is read as Windows-1252, unless ``strict``. Code pages agree on digits and
    separators, so the guess can only garble words.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 8:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if strict or encoding != "utf-8":
            raise ValueError(
                f"the file must be text in UTF-8 or UTF-16, but byte {error.start} is not"
            ) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return text.replace("\ufeff", "").rstrip("\0\x1a")


@contextmanager
def replacing(path: FilePath) -> Iterator[IO[bytes]]:
    """Write to a file beside ``path``, which takes its place only once it is complete."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise ValueError(f"the output must be a regular file, and {os.fspath(path)!r} is not")
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        try:
            file = partial.open("xb")
        except OSError as error:
            raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
