"""Reading a zip archive, as workbooks and NPZ files are, in bounded steps."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, cast

from .._numerics.checkpoint import BATCH, checkpoint

#: What a damaged archive raises, beside `ValueError`.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    NotImplementedError,
    OverflowError,
)
# Room for about 3,000 parts. The directory is read and parsed in one go.
_LARGEST_DIRECTORY = 250_000
_LONGEST_NAME = 250


class _Paced(io.BufferedIOBase):
    """A file that passes a checkpoint at each read, whichever library does the reading."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.holds_directory = False

    def read(self, size: int | None = -1) -> bytes:
        checkpoint()
        size = -1 if size is None else size
        if self.holds_directory and size > _LARGEST_DIRECTORY:
            raise ValueError("it has thousands of parts")
        return self._file.read(size)

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_SET and offset < 0:
            raise zipfile.BadZipFile("its directory points outside the file")
        return self._file.seek(offset, whence)


class Archive:
    """The parts of a zip file. None gives more than its stated size, whatever it really holds."""

    def __init__(self, file: IO[bytes]) -> None:
        source = _Paced(file)
        source.holds_directory = True
        self._zip = zipfile.ZipFile(source)
        source.holds_directory = False
        if any(len(name) > _LONGEST_NAME for name in self._zip.namelist()):
            raise ValueError(f"the name of a part has over {_LONGEST_NAME} characters")
        #: The most bytes that reading each part can take. Parts may overlap in the file.
        self.sizes = {p.filename: max(p.file_size, p.compress_size) for p in self._zip.infolist()}

    def open(self, name: str) -> IO[bytes]:
        """One part, to be read a block at a time."""
        part = self._zip.getinfo(name)
        # zipfile unpacks the other methods without any bound.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{name!r} is compressed by another method than deflate")
        if part.flag_bits & 1:
            raise ValueError(f"{name!r} is encrypted")
        return cast(IO[bytes], _Paced(self._zip.open(part)))

    def blocks(self, name: str) -> Iterator[bytes]:
        """The content of one part."""
        part = self.open(name)
        return iter(lambda: part.read(BATCH), b"")
