"""Reading a user's file within the limits, and replacing one without ever half-writing it."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, AnyStr

from .._limits import MAX_FILE_BYTES
from .text import in_blocks

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    """The file's content, without reading past the limit."""
    with Path(path).open("rb") as file:
        return within_limit(file.read(MAX_FILE_BYTES + 1))


def within_limit(content: AnyStr) -> AnyStr:
    """Refuse content over the limit. Text counts as its UTF-8."""
    size = len(content)
    if isinstance(content, str) and size <= MAX_FILE_BYTES:
        size = sum(len(block.encode(errors="replace")) for block in in_blocks(content))
    if size > MAX_FILE_BYTES:
        raise ValueError(f"the file must be at most {MAX_FILE_BYTES // 10**6} MB, and is larger")
    return content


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
