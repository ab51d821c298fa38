"""A scenario in a URL."""

import reprlib
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from .boundary_text import boundary_from_text, boundary_to_text, number_to_text
from .settings import Settings, without_repeats

# Servers refuse long requests, but a fragment never reaches them. Browsers stop at 2 MB.
_LONGEST_QUERY = 3000
_LONGEST_LINK = 2_000_000
_NUMBERS = ("version", "alpha", "theta", "q", "size", "seed", "horizon")
_TEXTS = ("method", "title", "boundary")


def settings_to_link(settings: Settings) -> str:
    """The part of a URL from "?" on. A long scenario goes after "#" instead."""
    fields = settings.to_dict()
    fields["boundary"] = boundary_to_text(settings.boundary)
    pairs = [(name, number_to_text(fields[name])) for name in _NUMBERS if fields[name] is not None]
    text = urlencode(pairs + [(name, fields[name]) for name in _TEXTS if fields[name]], safe=":,")
    if len(text) > _LONGEST_LINK:
        raise ValueError("boundary has too many knots for a link; save the scenario as a file")
    return ("?" if len(text) <= _LONGEST_QUERY else "#") + text


def settings_from_link(link: str) -> Settings | None:
    """The scenario in a URL, or None if it holds none. Other parameters are ignored."""
    parts = urlsplit(link)
    pairs = parse_qsl(parts.query, True) + parse_qsl(parts.fragment, True)
    fields: dict[str, Any] = without_repeats([p for p in pairs if p[0] in _NUMBERS + _TEXTS])
    if not fields:
        return None
    for name in set(_NUMBERS) & set(fields):
        try:
            fields[name] = int(fields[name]) if fields[name].isdecimal() else float(fields[name])
        except ValueError:
            raise ValueError(f"{name} must be a number, got {reprlib.repr(fields[name])}") from None
    if "boundary" in fields:
        fields["boundary"] = boundary_from_text(fields["boundary"])
    return Settings.from_dict({"version": 1} | fields)
