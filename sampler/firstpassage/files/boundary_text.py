"""A boundary as a JSON object, and as one line for a link or a command."""

import base64
import binascii
import reprlib
import zlib
from typing import Any

import numpy as np

from .._boundaries import Boundary, Constant, Exponential, Linear, PiecewiseLinear
from .._limits import MAX_KNOTS

_KINDS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "constant": (Constant, ("level",)),
    "linear": (Linear, ("start", "slope")),
    "exponential": (Exponential, ("start", "rate")),
    "piecewise": (PiecewiseLinear, ("times", "levels")),
}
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
    kind, _, rest = text.strip().rpartition(":")
    kind = kind.lower() or "constant"
    try:
        if kind == "packed":
            packed = base64.urlsafe_b64decode(rest + "===")
            unpacker = zlib.decompressobj()
            numbers = np.frombuffer(
                unpacker.decompress(packed, 16 * MAX_KNOTS + 16), "<f8"
            ).tolist()
            kind = "piecewise" if unpacker.eof else "cut short"
        else:
            numbers = [float(part) for part in rest.split(",")]
        arguments = [numbers[::2], numbers[1::2]] if kind == "piecewise" else numbers
        fields = dict(zip(_KINDS[kind][1], arguments, strict=True))
    except (KeyError, ValueError, binascii.Error, zlib.error):
        raise ValueError(f"boundary must be {SYNTAX}; got {reprlib.repr(text)}") from None
    return boundary_from_dict({"kind": kind} | fields)


def number_to_text(number: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(number).removesuffix(".0").replace("e+", "e")
