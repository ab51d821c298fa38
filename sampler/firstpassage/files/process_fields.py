"""A process as the flat fields of files, links and flags, and as Python."""

import dataclasses
import math
import re
import reprlib
from collections.abc import Mapping
from typing import Any

from .._process import Gamma, Process, Subordinator, TemperedStable
from .jump_sizes_text import call_of, jump_sizes_from_text, jump_sizes_to_text

_BASES: dict[str, Any] = {"tempered_stable": TemperedStable, "gamma": Gamma, "none": None}
#: The fields of each base. A scenario that names no base has the first.
BASE_FIELDS = {
    name: tuple(field.name for field in dataclasses.fields(base)) if base else ()
    for name, base in _BASES.items()
}
_USUAL = next(iter(_BASES))
_NOTHING_ADDED = {"drift": 0.0, "truncation": math.inf, "jump_rate": 0.0, "jump_sizes": None}
PROCESS_FIELDS = ("base", *sum(BASE_FIELDS.values(), ()), *_NOTHING_ADDED)
PROCESS_TEXTS = ("base", "jump_sizes")


def process_to_fields(process: Process) -> dict[str, Any]:
    """The fields that are stored. Those at their defaults are left out, but for the drift."""
    fields = fields_of(process)
    if "jump_sizes" in fields:
        fields["jump_sizes"] = jump_sizes_to_text(fields["jump_sizes"])
    return fields


def fields_of(process: Process) -> dict[str, Any]:
    """`process_to_fields`, with the law of the jumps as it is."""
    parts = process.parts
    name = next(n for n, base in _BASES.items() if isinstance(parts.base, base or type(None)))
    fields = {"base": name} | {field: getattr(parts.base, field) for field in BASE_FIELDS[name]}
    if parts.base is process:
        return fields
    added = {n: v for n, usual in _NOTHING_ADDED.items() if (v := getattr(parts, n)) != usual}
    # The drift marks a Subordinator, even one that adds nothing.
    return fields | {"drift": parts.drift} | added


def process_from_fields(fields: Mapping[str, Any]) -> Process:
    """The inverse of `process_to_fields`. Fields that are no process's are ignored."""
    name = _base_name(fields.get("base", _USUAL))
    for other, names in BASE_FIELDS.items():
        if other != name and (stray := [field for field in names if field in fields]):
            raise ValueError(f"{stray[0]} belongs to the base {other}, but base is {name}")
    base = None
    if kind := _BASES[name]:
        for field in dataclasses.fields(kind):
            if field.name not in fields and field.default is dataclasses.MISSING:
                raise ValueError(f"{field.name} is missing")
        base = kind(**{field: fields[field] for field in BASE_FIELDS[name] if field in fields})
    added = {field: fields[field] for field in _NOTHING_ADDED if fields.get(field) is not None}
    # What JSON or a link gives is never a law already.
    if isinstance(added.get("jump_sizes"), str | int | float | list | dict):
        added["jump_sizes"] = jump_sizes_from_text(added["jump_sizes"])
    return Subordinator(base, **added) if added or base is None else base


def process_with(process: Process | None, changes: Mapping[str, Any]) -> Process:
    """A process with some fields changed, as by a short link or by flags.

    Another base, named or implied by its fields, keeps the drift, the truncation and the added
    jumps. If nothing is added to the base, the result is the base.

    >>> process_with(TemperedStable(0.5), {"base": "gamma", "shape": 1, "rate": 2})
    Gamma(shape=1.0, rate=2.0)
    """
    fields = {} if process is None else fields_of(process)
    implied = (name for name, own in BASE_FIELDS.items() if changes.keys() & set(own))
    base = _base_name(changes.get("base", next(implied, fields.get("base", _USUAL))))
    if base != fields.get("base"):
        fields = {"base": base} | {name: fields[name] for name in _NOTHING_ADDED if name in fields}
        if base == "none":
            fields.pop("truncation", None)
    if changes.get("jump_rate") == 0:
        fields.pop("jump_sizes", None)
    result = process_from_fields(fields | dict(changes))
    return result.parts.base if result.parts.base and result.parts.is_bare else result


def process_to_python(process: Process) -> str:
    """An expression for a process, with every digit, in terms of ``fp`` and ``stats``."""
    base = process.parts.base
    words = [f"fp.{base!r}" if base else "None"]
    if base is process:
        return words[0]
    for name, usual in _NOTHING_ADDED.items():
        if (value := getattr(process.parts, name)) != usual:
            text = f"stats.{call_of(value)}" if name == "jump_sizes" else repr(value)
            words.append(f"{name}=" + re.sub(r"\binf\b", 'float("inf")', text))
    return f"fp.Subordinator({', '.join(words)})"


def _base_name(name: object) -> str:
    if not isinstance(name, str) or name not in _BASES:
        raise ValueError(f"base must be one of {', '.join(_BASES)}; got {reprlib.repr(name)}")
    return name
