"""A scenario in a URL."""

import re
import reprlib
from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import unquote_to_bytes, urlencode

from .._numerics.checkpoint import BATCH, checkpoint
from .boundary_text import boundary_from_text, boundary_to_text, number_to_text
from .json_text import without_repeats
from .process_fields import PROCESS_FIELDS, PROCESS_TEXTS, fields_of, process_with
from .settings import VERSION, Settings, check_version
from .text import in_blocks

# Servers refuse long requests, but a fragment never reaches them. Browsers stop at 2 MB.
_LONGEST_QUERY = 3000
_LONGEST_LINK = 2_000_000
_LONGEST_URL = 2**21
_MOST_PARAMETERS = 1000
_BREAKS = re.compile(r"[\t\r\n]")
# A stretch of a value, which goes on to the end of any escape that it would cut.
_STRETCH = re.compile(rf".{{1,{BATCH}}}[^%]{{0,2}}", re.DOTALL)
_NAMES = ("version", *PROCESS_FIELDS, "size", "seed", "horizon", "method", "title", "boundary")
_TEXTS = (*PROCESS_TEXTS, "method", "title", "boundary")


def settings_to_link(settings: Settings) -> str:
    """The part of a URL from "?" on. A long scenario goes after "#" instead."""
    return link_of(settings_fields(settings).items())


def settings_from_link(link: str, defaults: Settings | None = None) -> Settings | None:
    """The scenario in a URL, or None if it holds none. Other parameters are ignored.

    A link takes the rest from ``defaults``, unless it has ``boundary`` and ``alpha`` or ``base``.
    """
    return settings_of_fields(link_fields(link), defaults)


def settings_fields(settings: Settings) -> dict[str, str]:
    """A scenario as the parameters of a link."""
    fields = settings.to_dict()
    fields["boundary"] = boundary_to_text(settings.boundary)
    given = {name: fields[name] for name in _NAMES if fields.get(name) not in (None, "")}
    return {name: v if name in _TEXTS else number_to_text(v) for name, v in given.items()}


def settings_of_fields(
    pairs: Iterable[tuple[str, str]], defaults: Settings | None
) -> Settings | None:
    """The inverse of `settings_fields`."""
    fields: dict[str, Any] = without_repeats([x for x in pairs if x[0] in _NAMES])
    for name in [name for name in fields if name not in _TEXTS]:
        try:
            fields[name] = int(fields[name]) if fields[name].isdecimal() else float(fields[name])
        except ValueError:
            raise ValueError(f"{name} must be a number, got {reprlib.repr(fields[name])}") from None
    check_version(fields.get("version", 1), VERSION)
    if not fields.keys() - {"version"}:
        return None
    if "boundary" in fields:
        fields["boundary"] = boundary_from_text(fields["boundary"])
    if defaults is not None and not ("boundary" in fields and fields.keys() & {"alpha", "base"}):
        changes = {name: fields.pop(name) for name in PROCESS_FIELDS if name in fields}
        others = {name: value for name, value in vars(defaults).items() if name != "process"}
        fields = fields_of(process_with(defaults.process, changes)) | others | fields
    # People add parameters to a link by hand, and leave its version as it is.
    return Settings.from_dict(fields | {"version": VERSION})


def link_of(pairs: Iterable[tuple[str, str]]) -> str:
    """Parameters as a query, or if they are long as a fragment."""
    text = urlencode(list(pairs), safe=":,")
    if len(text) > _LONGEST_LINK:
        raise ValueError("boundary has too many knots for a link; save the scenario as a file")
    return ("?" if len(text) <= _LONGEST_QUERY else "#") + text


def link_fields(link: str) -> Iterator[tuple[str, str]]:
    """A URL's parameters. urllib's parsers pass no checkpoint, and cache the last 128 links."""
    if len(link) > _LONGEST_URL or link.count("&") >= _MOST_PARAMETERS:
        raise ValueError(
            f"a link has at most {_LONGEST_URL:,} characters and {_MOST_PARAMETERS:,} parameters, "
            "and this has more"
        )
    # Mail programs wrap long links.
    address, _, fragment = "".join(_BREAKS.sub("", part) for part in in_blocks(link)).partition("#")
    for parameter in f"{address.partition('?')[2]}&{fragment}".split("&"):
        name, _, value = parameter.partition("=")
        yield _unquote(name), _unquote(value)


def _unquote(text: str) -> str:
    parts = []
    for stretch in _STRETCH.findall(text.replace("+", " ")):
        checkpoint()
        parts.append(unquote_to_bytes(stretch.encode(errors="replace")))
    return b"".join(parts).decode(errors="replace")
