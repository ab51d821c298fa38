"""The one piece of state that the views share."""

from __future__ import annotations

import dataclasses
import math
import reprlib
from collections.abc import Mapping
from itertools import chain
from typing import Any

import param

import firstpassage as fp
from firstpassage.files import MOST_PINS

from .presets import OPENING

#: The parameters that fix the law, and those that fix the events too.
LAW = ("process", "boundary", "horizon")
RUN = (*LAW, "size", "seed", "method")
#: The parameters of each base, and those of what can be added to it.
BASES: dict[Any, tuple[str, ...]] = {
    fp.TemperedStable: ("alpha", "theta", "q"),
    fp.Gamma: ("shape", "rate"),
}
ADDED = ("drift", "truncation", "jump_rate", "jump_sizes")
_PARTS = (*chain(*BASES.values()), *ADDED)
_FIELDS = (*_PARTS, *RUN, "title")


class Scenario(param.Parameterized):
    """A process, a boundary and a run. Widgets that share one stay in step.

    Set a parameter, or several with `update`, and the widgets follow. An invalid value raises,
    and changes nothing.

    The ``process`` can be set whole or by its parts. Setting ``alpha``, ``theta`` or ``q`` makes
    its base tempered stable, and ``shape`` or ``rate`` makes it gamma. Those of the base that is
    not in use keep their last values, as does ``jump_sizes`` while ``jump_rate`` is 0.

    Examples
    --------
    >>> scenario = Scenario(alpha=0.8, size=1000)
    >>> scenario.boundary = fp.Linear(1.0, -0.5)
    >>> len(scenario.events)
    1000
    >>> scenario.update(shape=2.0, rate=3.0, drift=0.5)
    >>> scenario.process
    Subordinator(base=Gamma(shape=2.0, rate=3.0), drift=0.5)
    """

    process = param.Parameter(OPENING.process)
    alpha = param.Number(vars(OPENING.process)["alpha"])
    theta = param.Number(vars(OPENING.process)["theta"])
    q = param.Number(vars(OPENING.process)["q"])
    shape = param.Number(1.0)
    rate = param.Number(1.0)
    drift = param.Number(0.0)
    truncation = param.Number(math.inf)
    jump_rate = param.Number(0.0)
    jump_sizes = param.Parameter(None)
    boundary = param.Parameter(OPENING.boundary)
    horizon = param.Number(OPENING.horizon)
    size = param.Integer(OPENING.size)
    seed = param.Integer(OPENING.seed)
    method = param.String(OPENING.method)
    title = param.String(OPENING.title)
    #: How many events Explore shows. It is under ``size`` while it works, or if it stopped early.
    drawn = param.Parameter(None)
    #: What a control changed besides what was asked, and why. It lasts until the next change.
    remark = param.String("")
    #: The `firstpassage.Settings` that are kept for comparison; see `pin`.
    pins = param.Parameter(())
    #: Counts the calls of `load`, after which the controls forget what they were refused.
    loads = param.Integer(0)
    #: Raised before a change for which the axes are to be fitted anew, as a preset's.
    fits = param.Integer(0)

    def __init__(self, **values: Any) -> None:
        super().__init__()
        self._settings = OPENING
        #: Values that are checked, and on their way into the parameters.
        self._checked: dict[str, Any] = {}
        self.update(**values)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in _FIELDS:
            super().__setattr__(name, _checked_pins(value) if name == "pins" else value)
        elif self._checked.pop(name, self) is value:
            super().__setattr__(name, value)
        elif _flatten(self._settings).get(name, self) is not value:
            self.update(**{name: value})

    def pin(self) -> None:
        """Keep the present settings for comparison."""
        self.pins = (*self.pins, self._settings)

    def unpin(self, index: int) -> None:
        """Drop one of the pins."""
        self.pins = tuple(pin for i, pin in enumerate(self.pins) if i != index)

    def update(self, **changes: Any) -> None:
        """Change several parameters at once, or none if the result would be invalid."""
        settings = self.tried(**changes)
        idle = "jump_sizes" in changes and not settings.process.parts.jump_rate
        self._take(settings, {"jump_sizes": changes["jump_sizes"]} if idle else {})

    def tried(self, **changes: Any) -> fp.Settings:
        """The settings that `update` would give, or its refusal."""
        for name in changes.keys() - set(_FIELDS):
            raise TypeError(f"{name} is not a parameter; use {', '.join(_FIELDS)}")
        process = self.process_with(
            **{x: changes.pop(x) for x in (*_PARTS, "process") if x in changes}
        )
        return dataclasses.replace(self._settings, process=process, **changes)

    def process_with(self, **changes: Any) -> fp.Process:
        """The process, or the one given as ``process``, with some of its parts changed."""
        process: fp.Process = changes.pop("process", self._settings.process)
        if not isinstance(process, fp.Process):
            raise TypeError(
                "process must be a TemperedStable, Gamma or Subordinator, "
                f"got {reprlib.repr(process)}"
            )
        if not changes:
            return process
        values = {name: getattr(self, name) for name in _PARTS} | _parts(process) | changes
        base = process.parts.base
        kinds = [kind for kind, names in BASES.items() if changes.keys() & names]
        if len(kinds) > 1:
            raise ValueError(
                "a process has one base: give alpha, theta and q for a tempered stable one, or "
                f"shape and rate for a gamma one; got {', '.join(changes)}"
            )
        for kind in kinds:
            base = kind(*(values[name] for name in BASES[kind]))
        if changes.get("jump_sizes") is not None and not values["jump_rate"]:
            fp.Subordinator(None, jump_rate=1.0, jump_sizes=changes["jump_sizes"])  # Checks it.
        return assembled(base, *(values[name] for name in ADDED))

    def load(self, settings: fp.Settings) -> None:
        """Take everything from a scenario file's settings."""
        self._take(settings, {"loads": self.loads + 1})

    def _take(self, settings: fp.Settings, others: dict[str, Any]) -> None:
        self._settings = settings
        values = _flatten(settings) | others
        changes = {name: new for name, new in values.items() if new != getattr(self, name)}
        self._checked = dict(changes)
        if changes.keys() & set(RUN):
            changes |= {"drawn": None, "remark": ""}
        self.param.update(changes)

    @property
    def settings(self) -> fp.Settings:
        """A frozen copy, as files and links store it."""
        return self._settings

    @property
    def is_brief(self) -> bool:
        """Whether writing it as a link or a script takes too little time to hold anyone up."""
        boundaries = (settings.boundary for settings in (self._settings, *self.pins))
        return sum(len(getattr(boundary, "times", ())) for boundary in boundaries) <= 1000

    @property
    def shown(self) -> fp.Settings:
        """The settings that reproduce the events on show."""
        return dataclasses.replace(self._settings, size=self.drawn or self.size)

    @property
    def events(self) -> fp.Events:
        """The events on show. The views keep only counts, so these are drawn again by the seed."""
        return self.shown.draw()

    def __repr__(self) -> str:
        values = spelled_out(vars(self._settings))
        return f"Scenario({', '.join(f'{name}={value!r}' for name, value in values.items())})"


def assembled(base: Any, drift: Any, truncation: Any, jump_rate: Any, sizes: Any) -> fp.Process:
    """A process from its parts. With nothing added it is the base itself."""
    whole = fp.Subordinator(base, drift, truncation, jump_rate, sizes if jump_rate else None)
    return base if base is not None and whole.parts.is_bare else whole


def spelled_out(values: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments of a `Scenario`, in which a process that is only a base has its own parameters."""
    spelled: dict[str, Any] = {}
    for name, value in values.items():
        spelled |= _parts_of_base(value) if type(value) in BASES else {name: value}
    return spelled


def _checked_pins(pins: Any) -> tuple[fp.Settings, ...]:
    if not isinstance(pins, tuple | list) or not all(isinstance(x, fp.Settings) for x in pins):
        raise TypeError(f"pins must be a list of Settings, got {reprlib.repr(pins)}")
    if len(pins) > MOST_PINS:
        raise ValueError(f"at most {MOST_PINS} scenarios can be pinned; remove one first")
    return tuple(pins)


def _parts_of_base(base: Any) -> dict[str, float]:
    return {name: getattr(base, name) for name in BASES.get(type(base), ())}


def _parts(process: fp.Process) -> dict[str, Any]:
    """Those that are in use."""
    parts = process.parts
    used = ADDED if parts.jump_rate else ADDED[:-1]
    return _parts_of_base(parts.base) | {name: getattr(parts, name) for name in used}


def _flatten(settings: fp.Settings) -> dict[str, Any]:
    return _parts(settings.process) | vars(settings)
