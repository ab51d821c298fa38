"""Writing into a folder that may hold other people's files."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from firstpassage.files import replacing

# A file's last line holds the digest of the rest, so that an edited page is no longer ours.
_SEAL = "firstpassage site {}"
_COMMENTS = {".html": "<!-- {} -->\n", ".js": "// {}\n"}
_MOST_BYTES = 10**7


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Make the folder, and refuse it if writing these files would destroy anything."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise ValueError(f"{str(folder)!r} is not a folder")
    taken = [name for name in names if os.path.lexists(folder / name) and not _ours(folder / name)]
    if taken:
        raise ValueError(
            f"{str(folder)!r} already has {', '.join(taken)}, which this command did not write, or "
            "which changed since. Nothing was written; choose another folder, or move that away"
        )
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise ValueError(f"the folder {str(folder)!r} cannot be written to")


def write_sealed(path: Path, text: str) -> None:
    """Write a file that a later run will know for its own."""
    with replacing(path) as file:
        file.write(_sealed(text.rstrip().encode() + b"\n", path.suffix))


def _sealed(content: bytes, suffix: str) -> bytes:
    seal = _SEAL.format(hashlib.sha256(content).hexdigest())
    return content + _COMMENTS[suffix].format(seal).encode()


def _ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file() or path.stat().st_size > _MOST_BYTES:
        return False
    # Git may have changed the ends of its lines.
    content = path.read_bytes().replace(b"\r\n", b"\n")
    return content == _sealed(content[: content.rfind(b"\n", 0, -1) + 1], path.suffix)
