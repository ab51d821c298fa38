"""Everything that fixes a run, and the scenario file that holds it."""

from __future__ import annotations

import json
import math
import numbers
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import _limits
from .._boundaries import Boundary, PiecewiseLinear
from .._events import Events
from .._process import Process, TemperedStable
from .._runs.request import Request
from .._runs.sampling import first_passage
from .boundary_text import boundary_from_dict, boundary_to_dict
from .disk import FilePath, read_bytes, replacing, within_limit
from .json_text import load_json
from .process_fields import (
    PROCESS_FIELDS,
    process_from_fields,
    process_to_fields,
    process_to_python,
)
from .text import decode

FORMAT = "firstpassage-scenario"
#: Version 2 adds the fields of a `Workspace`, and version 3 the other processes and boundaries
#: that rise. The lowest version that holds the content is written.
VERSION = 3
MOST_PINS = 3
#: Larger whole numbers lose digits in a browser.
MAX_SEED = 2**53 - 1
_RUN = ("title", "size", "seed", "method", "horizon")
_FIELDS = (*PROCESS_FIELDS, "boundary", *_RUN)
_FIRST_FIELDS = ("alpha", "theta", "q", "boundary", *_RUN)


@dataclass(frozen=True)
class Settings:
    """A scenario as files and links store it: all that `first_passage` needs to repeat a run."""

    process: Process
    boundary: Boundary
    size: int = 100_000
    seed: int = 0
    method: str = "direct"
    horizon: float = math.inf
    title: str = ""

    def __post_init__(self) -> None:
        request = Request.of(self.process, self.boundary, self.method, self.horizon)
        if not isinstance(self.title, str) or len(self.title) > 200:
            raise ValueError(
                f"title must be text of at most 200 characters, got {reprlib.repr(self.title)}"
            )
        checked = {
            "boundary": request.boundary,
            "size": _limits.check_count("size", self.size, 1),
            "seed": _limits.check_count("seed", self.seed, 0, MAX_SEED),
            "horizon": request.horizon,
            # Half of a surrogate pair can come from JSON, and cannot be sent or saved.
            "title": self.title.encode(errors="replace").decode(),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def arguments(self) -> tuple[Process, Boundary, int, int, str, float]:
        """The leading arguments of `first_passage` and `summarize`."""
        return self.process, self.boundary, self.size, self.seed, self.method, self.horizon

    def draw(self, **options: Any) -> Events:
        """The events of this scenario."""
        return first_passage(*self.arguments, **options)

    def to_dict(self) -> dict[str, Any]:
        """The content of a scenario file."""
        version, process = (
            lowest_version(self.process, self.boundary),
            process_to_fields(self.process),
        )
        if version < 3:
            del process["base"]
        return {"format": FORMAT, "version": version, "title": self.title, **process} | {
            "boundary": boundary_to_dict(self.boundary),
            "size": self.size,
            "seed": self.seed,
            "method": self.method,
            "horizon": self.horizon if self.horizon < math.inf else None,
        }

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Settings:
        """The inverse of `to_dict`. An error names the field."""
        if not isinstance(fields, Mapping) or fields.get("format", FORMAT) != FORMAT:
            raise ValueError(f"format must be {FORMAT!r}: this is not a scenario")
        check_version(fields.get("version"), VERSION)
        added = ("view", "views", "pins") if fields["version"] > 1 else ()
        for name in fields:
            if name not in ("format", "version", *_FIELDS, *added):
                raise ValueError(f"{reprlib.repr(name)} is not a field; use {', '.join(_FIELDS)}")
            if name in _FIELDS and name not in _FIRST_FIELDS and fields["version"] < 3:
                raise ValueError(f"{name} needs version 3, but version is {fields['version']}")
        if "boundary" not in fields:
            raise ValueError("boundary is missing")
        given = {name: fields[name] for name in _RUN if name in fields}
        if given.get("horizon", 0) is None:
            del given["horizon"]
        boundary = fields["boundary"]
        if not isinstance(boundary, Boundary | numbers.Real):
            boundary = boundary_from_dict(boundary)
        try:
            return cls(process_from_fields(fields), boundary, **given)
        except TypeError as error:
            raise ValueError(str(error)) from None

    def to_json(self) -> str:
        """The text of a scenario file."""
        return dump_fields(self.to_dict())

    @classmethod
    def from_json(cls, content: bytes | str) -> Settings:
        """Read the content of a scenario file."""
        return cls.from_dict(load_fields(content))

    def to_python(self) -> str:
        """A script that draws exactly these events, under the same version of NumPy."""
        process, boundary = process_to_python(self.process), boundary_to_python(self.boundary)
        imports = "from scipy import stats\n\n" * (self.process.parts.jump_sizes is not None)
        options = f"size={self.size:_}, rng={self.seed}, method={json.dumps(self.method)}"
        if self.horizon < math.inf:
            options += f", horizon={self.horizon!r}"
        return (
            f"{imports}import firstpassage as fp\n\nprocess = {process}\nboundary = {boundary}\n"
            f"events = fp.first_passage(process, boundary, {options})\nprint(events)\n"
        )


def lowest_version(process: Process, boundary: Boundary) -> int:
    """The first version of scenarios, links and events that could hold these."""
    return 1 if isinstance(process, TemperedStable) and not boundary.rises else 3


def boundary_to_python(boundary: Boundary) -> str:
    """An expression for a boundary, with every digit. A `Curve` has none."""
    boundary_to_dict(boundary)
    if not isinstance(boundary, PiecewiseLinear):
        return f"fp.{boundary!r}"
    times, levels = boundary.times.tolist(), boundary.levels.tolist()
    return f"fp.PiecewiseLinear(\n    times={times},\n    levels={levels},\n)"


def dump_fields(fields: Mapping[str, Any]) -> str:
    """JSON with a line for each field."""
    lines = (f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def load_fields(content: bytes | str) -> Any:
    """The JSON of a scenario file."""
    if isinstance(content, str):
        return load_json(within_limit(content))
    return load_json(decode(within_limit(content), strict=True))


def check_version(version: object, newest: int) -> None:
    """Refuse a format version that this release does not know."""
    if isinstance(version, bool) or version not in range(1, newest + 1):
        later = isinstance(version, int) and version > newest
        raise ValueError(
            f"version must be {'at most ' * (newest > 1)}{newest}, got {reprlib.repr(version)}"
            + "; it comes from a later release, so upgrade firstpassage" * later
        )


def read_scenario(path: FilePath) -> Settings:
    """Read a scenario file."""
    return Settings.from_json(read_bytes(path))


def write_scenario(settings: Settings, path: FilePath) -> None:
    """Write a scenario file. An existing one is replaced only once the new one is complete."""
    with replacing(path) as file:
        file.write(settings.to_json().encode())
