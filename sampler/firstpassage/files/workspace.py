"""A scenario with all that a dashboard adds to it: the tab, each view's settings, and the pins."""

from __future__ import annotations

import json
import math
import re
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .json_text import without_repeats
from .links import link_fields, link_of, settings_fields, settings_from_link, settings_of_fields
from .settings import MOST_PINS, Settings, dump_fields, load_fields, lowest_version

Value = str | float | bool
_NAME = re.compile(r"[a-z][a-z0-9_-]{0,39}")
_SETTING = re.compile(rf"{_NAME.pattern}\.{_NAME.pattern}")
_LONGEST_VALUE = 200


@dataclass(frozen=True)
class Workspace:
    """What a scenario file or a link holds, from version 2 on.

    Attributes
    ----------
    settings
        The scenario. A link may hold none.
    view
        The name of the tab on show, or "".
    views
        For each view by its name, the settings that differ from its defaults. A link gives each
        value as text.
    pins
        Scenarios kept for comparison.
    """

    settings: Settings | None
    view: str = ""
    views: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)
    pins: tuple[Settings, ...] = ()

    def __post_init__(self) -> None:
        _check_pins(self.pins)
        if self.view != "":
            _check_name("view", self.view)
        if not isinstance(self.views, Mapping):
            raise ValueError(f"views must hold settings by name, got {reprlib.repr(self.views)}")
        for view, values in self.views.items():
            _check_name("a view", view)
            if not isinstance(values, Mapping):
                raise ValueError(f"{view} must hold settings by name, got {reprlib.repr(values)}")
            for name, value in values.items():
                _check_name("a setting", name)
                if not isinstance(value, str | int | float) or len(str(value)) > _LONGEST_VALUE:
                    raise ValueError(
                        f"{view}.{name} must be a number, true, false or a short text, "
                        f"got {reprlib.repr(value)}"
                    )

    @property
    def _version(self) -> int:
        scenarios = filter(None, (self.settings, *self.pins))
        return max([2, *(lowest_version(one.process, one.boundary) for one in scenarios)])

    def to_json(self) -> str:
        """The text of a scenario file."""
        if self.settings is None:
            raise ValueError("a scenario file needs settings")
        views = {
            view: {k: str(v) if v in (math.inf, -math.inf) else v for k, v in values.items()}
            for view, values in self.views.items()
        }
        more = {"view": self.view, "views": views, "pins": [pin.to_dict() for pin in self.pins]}
        return dump_fields(self.settings.to_dict() | {"version": self._version} | more)

    @classmethod
    def from_json(cls, content: bytes | str) -> Workspace:
        """Read the content of a scenario file, of any version."""
        fields = load_fields(content)
        settings, pins = Settings.from_dict(fields), _check_pins(fields.get("pins", ()))
        pinned = tuple(map(Settings.from_dict, pins))
        return cls(settings, fields.get("view", ""), fields.get("views", {}), pinned)

    def to_link(self) -> str:
        """The part of a URL from "?" on. A long one goes after "#" instead."""
        fields = {"version": str(self._version)}
        if self.settings is not None:
            fields = settings_fields(self.settings) | fields
        if self.view:
            fields["view"] = self.view
        for view, values in self.views.items():
            fields |= {f"{view}.{name}": as_text(value) for name, value in values.items()}
        pins = [("pin", link_of(settings_fields(pin).items())[1:]) for pin in self.pins]
        return link_of([*fields.items(), *pins])

    @classmethod
    def from_link(cls, link: str, defaults: Settings | None = None) -> Workspace:
        """Read a URL, of any version. ``defaults`` are as for `settings_from_link`."""
        pairs = list(link_fields(link))
        pins = _check_pins([value for name, value in pairs if name == "pin"])
        pinned = [settings_from_link(f"?{pin}", defaults) for pin in pins]
        if None in pinned:
            raise ValueError("each pin must hold a scenario")
        views: dict[str, dict[str, Value]] = {}
        own = [pair for pair in pairs if pair[0] == "view" or _SETTING.fullmatch(pair[0])]
        for name, value in (fields := without_repeats(own)).items():
            view, dot, setting = name.partition(".")
            if dot:
                views.setdefault(view, {})[setting] = value
        settings = settings_of_fields(pairs, defaults)
        return cls(settings, fields.get("view", ""), views, tuple(filter(None, pinned)))


def as_text(value: Value) -> str:
    """A view's setting as a link writes it."""
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def _check_name(what: str, name: object) -> None:
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise ValueError(f"{what} must be a short name in lower case, got {reprlib.repr(name)}")


def _check_pins(pins: Any) -> Any:
    if not isinstance(pins, list | tuple) or len(pins) > MOST_PINS:
        raise ValueError(f"pins must be a list of at most {MOST_PINS} scenarios")
    return pins
