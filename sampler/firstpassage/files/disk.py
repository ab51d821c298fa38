"""Reading a user's file within the limits, and replacing one without ever half-writing it."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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


class OutputKeptError(PermissionError):
    """A file could not be replaced, so what was written for it is kept at ``kept``."""

    def __init__(self, errno: int | None, strerror: str, filename: str, kept: Path) -> None:
        super().__init__(errno, strerror, filename)
        self.kept = kept

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.errno, self.strerror, self.filename, self.kept)


@contextmanager
def replacing(path: FilePath) -> Iterator[IO[bytes]]:
    """Write to a file beside ``path``, which takes its place only once it is complete.

    If it cannot, as when Excel has the old one open on Windows, `OutputKeptError` says where it is.
    """
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise ValueError(f"the output must be a regular file, and {os.fspath(path)!r} is not")
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        file = partial.open("xb")
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        partial.unlink(missing_ok=True)
        raise
    # There may be no old file, or a disk that knows no modes.
    with suppress(OSError):
        shutil.copymode(target, partial)
    try:
        partial.replace(target)
    except OSError as error:
        if not partial.exists():
            raise
        kept = _keep_beside(partial, target)
        message = f"could not be replaced ({error.strerror}), so the new file is kept as '{kept}'"
        raise OutputKeptError(error.errno, message, os.fspath(path), kept) from None


def _keep_beside(partial: Path, target: Path) -> Path:
    """Give a complete file the first free name like events-1.csv, or else leave it as it is."""
    for number in range(1, 1000):
        name = target.with_stem(f"{target.stem}-{number}")
        try:
            name.touch(exist_ok=False)
        except OSError:
            continue
        try:
            return partial.replace(name)
        except OSError:
            with suppress(OSError):
                name.unlink()
            break
    return partial
