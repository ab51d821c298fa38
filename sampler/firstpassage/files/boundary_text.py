"""A boundary as a JSON object, and as one line for a link or a command."""

import base64
import reprlib
import zlib
from typing import Any

import numpy as np

from .._boundaries import Boundary, Constant, Exponential, Linear, PiecewiseLinear
from .._limits import MAX_FILE_BYTES, MAX_KNOTS
from .._numerics.checkpoint import checkpoint, paced
from .text import in_blocks

_KINDS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "constant": (Constant, ("level",)),
    "linear": (Linear, ("start", "slope")),
    "exponential": (Exponential, ("start", "rate")),
    "piecewise": (PiecewiseLinear, ("times", "levels")),
}
TOO_MANY_KNOTS = f"a boundary has at most {MAX_KNOTS:,} knots"
SYNTAX = "LEVEL, linear:START,SLOPE, exponential:START,RATE or piecewise:T0,B0,T1,B1,…"
# With more knots than this, compressed floats are shorter than digits.
_MOST_SPELLED = 100


def boundary_to_dict(boundary: Boundary) -> dict[str, Any]:
    """The boundary's kind and its arguments."""
    for kind, (cls, names) in _KINDS.items():
        if isinstance(boundary, cls):
            return {"kind": kind} | {n: np.asarray(getattr(boundary, n)).tolist() for n in names}
    raise ValueError(
        f"boundary must be of a kind that can be saved ({', '.join(_KINDS)}), got {boundary!r}"
    )


def boundary_from_dict(fields: object) -> Boundary:
    """The inverse of `boundary_to_dict`."""
    kind = fields.get("kind") if isinstance(fields, dict) else None
    if not isinstance(fields, dict) or not isinstance(kind, str) or kind not in _KINDS:
        raise ValueError(
            f"boundary must have a kind among {', '.join(_KINDS)}; got {reprlib.repr(fields)}"
        )
    cls, names = _KINDS[kind]
    if set(fields) != {"kind", *names}:
        raise ValueError(
            f"a {kind} boundary must have the fields {' and '.join(names)}, got "
            f"{reprlib.repr([name for name in fields if name != 'kind'])}"
        )
    for name in names:
        checkpoint()
        # NumPy would give every item as much room as the longest text among them.
        if isinstance(fields[name], list) and {str, list} & set(map(type, fields[name])):
            raise ValueError(
                f"boundary: {name} must be real numbers, got {reprlib.repr(fields[name])}"
            )
    try:
        return cls(*(fields[name] for name in names))
    except (TypeError, ValueError) as error:
        raise ValueError(f"boundary: {error}") from None


def boundary_to_text(boundary: Boundary) -> str:
    """One line that keeps every digit."""
    kind, *arguments = boundary_to_dict(boundary).values()
    numbers = np.array(arguments).T
    if len(numbers) > _MOST_SPELLED:
        packed = zlib.compress(numbers.astype("<f8").tobytes())
        return "packed:" + base64.urlsafe_b64encode(packed).decode().rstrip("=")
    return f"{kind}:{','.join(map(number_to_text, numbers.ravel().tolist()))}"


def boundary_from_text(text: str) -> Boundary:
    """The inverse of `boundary_to_text`. A plain number is a constant level.

    >>> boundary_from_text("linear:1,-0.5")
    Linear(start=1.0, slope=-0.5)
    """
    if len(text) > MAX_FILE_BYTES:
        raise ValueError(f"boundary must have at most {MAX_FILE_BYTES:,} characters, and has more")
    kind, _, rest = text.strip().rpartition(":")
    kind = kind[:20].lower() or "constant"
    try:
        numbers = _unpack(rest) if kind == "packed" else _spelled(rest)
        kind = "piecewise" if kind == "packed" else kind
        arguments = [numbers[::2], numbers[1::2]] if kind == "piecewise" else numbers
        fields = dict(zip(_KINDS[kind][1], arguments, strict=True))
    except OverflowError:
        raise ValueError(f"{TOO_MANY_KNOTS}, and this has more") from None
    except (KeyError, ValueError, zlib.error):
        raise ValueError(f"boundary must be {SYNTAX}; got {reprlib.repr(text)}") from None
    return boundary_from_dict({"kind": kind} | fields)


def _spelled(text: str) -> list[float]:
    if text.count(",") >= 2 * MAX_KNOTS:
        raise OverflowError
    return [float(part) for part in paced(text.split(","), len)]


def _unpack(text: str) -> np.ndarray:
    unpacker, unpacked, most = zlib.decompressobj(), bytearray(), 16 * MAX_KNOTS
    # Base64 takes a third more, and zlib adds little to what it cannot compress.
    if len(text) > 1.5 * most:
        raise OverflowError
    for block in in_blocks(base64.urlsafe_b64decode(text + "===")):
        unpacked += unpacker.decompress(block, most + 1 - len(unpacked))
        if len(unpacked) > most:
            raise OverflowError
    if not unpacker.eof:
        raise ValueError("cut short")
    return np.frombuffer(unpacked, "<f8")


def number_to_text(number: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(number).removesuffix(".0").replace("e+", "e")
