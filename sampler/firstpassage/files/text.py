"""Decoding text, and cutting it into lines, a block at a time."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import AnyStr

from .._limits import MAX_LINE
from .._numerics.checkpoint import BATCH, checkpoint

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Old programs fill up the end of a file with these.
PADDING = "\0\x1a"

# A quote that begins a cell's text, and one that ends it. Ditto marks are neither.
_OPENS = re.compile(r'(?:^|[,;\t])"[^",;\t](?:[^"]|"")*+$')
_CLOSES = re.compile(r'(?:[^"]|"")++(?<![,;\t])"(?:[,;\t]|$)')
_MOST_BREAKS = 20

#: A line's number, from 1, and its text.
Line = tuple[int, str]


def in_blocks(content: AnyStr) -> Iterator[AnyStr]:
    """Slices of the content, with a checkpoint before each."""
    for begin in range(0, len(content), BATCH):
        checkpoint()
        yield content[begin : begin + BATCH]


def decode(data: bytes, *, strict: bool = False) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, with or without a mark.

    Anything else is read as Windows-1252, unless ``strict``. Code pages agree on digits and
    separators, so the guess can only garble words.
    """
    try:
        parts = list(decode_blocks(in_blocks(data)))
    except _Undecodable as error:
        if strict or error.encoding != "utf-8":
            raise
        blocks = in_blocks(data.removeprefix(codecs.BOM_UTF8))
        parts = [block.decode("cp1252", errors="replace") for block in blocks]
    while parts and not parts[-1].strip(PADDING):
        checkpoint()
        parts.pop()
    return "".join(parts).rstrip(PADDING)


class _Undecodable(ValueError):
    encoding = ""


def decode_blocks(blocks: Iterator[bytes], errors: str = "strict") -> Iterator[str]:
    """Decoding, in the encoding that the first block shows."""
    head, done = next(blocks, b""), 0
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), "utf-8")
    if encoding == "utf-8" and head.rstrip(b"\0").count(0) > len(head) / 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for block in chain([head], blocks, [b""]):
        done += len(block)
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            place = done - len(error.object) + error.start
            refusal = _Undecodable(
                f"the file must be text in UTF-8 or UTF-16, but byte {place} is not"
            )
            refusal.encoding = encoding
            raise refusal from None
        yield text.replace("\ufeff", "")


def filled_lines(blocks: Iterable[str], longest: int = MAX_LINE) -> Iterator[Line]:
    """The lines that are not blank. Of one that is too long, only a little more is kept."""
    ends = io.IncrementalNewlineDecoder(None, translate=True)
    begun: list[str] = []
    number, length = 1, 0
    for block in chain(blocks, ["\n"]):
        *lines, rest = ends.decode(block).split("\n")
        if lines:
            lines[0] = "".join([*begun, lines[0]])
            yield from [(n, line) for n, line in enumerate(lines, number) if line.strip()]
            number, begun, length = number + len(lines), [], 0
        if length <= longest:
            begun.append(rest)
            length += len(rest)


def whole_rows(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines, with those joined that a break in a quoted cell has parted."""
    held: list[Line] = []
    for line in lines:
        odd = line[1].count('"') % 2
        if held and odd and _CLOSES.match(line[1]):
            yield held[0][0], " ".join(text for _, text in [*held, line])
            held = []
        elif held and not odd and len(held) < _MOST_BREAKS:
            held.append(line)
        else:
            yield from held  # That quote was a stray one.
            held = [line] if odd and _OPENS.search(line[1]) else []
            if not held:
                yield line
    yield from held


def check_length(number: int, line: str, longest: int = MAX_LINE) -> str:
    """Refuse a row that is over the limit."""
    if len(line) > longest:
        raise ValueError(f"row {number}: a row has at most {longest:,} characters, and it goes on")
    return line


def line_weight(line: Line) -> int:
    """For `paced`."""
    return len(line[1])
