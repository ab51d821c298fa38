"""The one piece of state that the views share."""

from __future__ import annotations

import dataclasses
import reprlib
from typing import Any

import param

import firstpassage as fp
from firstpassage.files import MOST_PINS

from .presets import OPENING

#: The parameters that fix the law, and those that fix the events too.
LAW = ("alpha", "theta", "q", "boundary", "horizon")
RUN = (*LAW, "size", "seed", "method")
_FIELDS = (*RUN, "title")


class Scenario(param.Parameterized):
    """A process, a boundary and a run. Widgets that share one stay in step.

    Set a parameter, or several with `update`, and the widgets follow. An invalid value raises,
    and changes nothing.

    Examples
    --------
    >>> scenario = Scenario(alpha=0.8, size=1000)
    >>> scenario.boundary = fp.Linear(1.0, -0.5)
    >>> len(scenario.events)
    1000
    """

    alpha = param.Number(OPENING.process.alpha)
    theta = param.Number(OPENING.process.theta)
    q = param.Number(OPENING.process.q)
    boundary = param.Parameter(OPENING.boundary)
    horizon = param.Number(OPENING.horizon)
    size = param.Integer(OPENING.size)
    seed = param.Integer(OPENING.seed)
    method = param.String(OPENING.method)
    title = param.String(OPENING.title)
    #: How many events Explore shows. It is under ``size`` while it works, or if it stopped early.
    drawn = param.Parameter(None)
    #: The `firstpassage.Settings` that are kept for comparison; see `pin`.
    pins = param.Parameter(())

    def __init__(self, **values: Any) -> None:
        super().__init__()
        self._settings = OPENING
        self.update(**values)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _FIELDS and value is not _flatten(self._settings)[name]:
            self.update(**{name: value})
        else:
            super().__setattr__(name, _checked_pins(value) if name == "pins" else value)

    def pin(self) -> None:
        """Keep the present settings for comparison."""
        self.pins = (*self.pins, self._settings)

    def unpin(self, index: int) -> None:
        """Drop one of the pins."""
        self.pins = tuple(pin for i, pin in enumerate(self.pins) if i != index)

    def update(self, **changes: Any) -> None:
        """Change several parameters at once, or none if the result would be invalid."""
        for name in changes.keys() - set(_FIELDS):
            raise TypeError(f"{name} is not a parameter; use {', '.join(_FIELDS)}")
        values = _flatten(self._settings) | changes
        process = fp.TemperedStable(*(values.pop(name) for name in ("alpha", "theta", "q")))
        self.load(fp.Settings(process, **values))

    def load(self, settings: fp.Settings) -> None:
        """Take everything from a scenario file's settings."""
        old, self._settings = _flatten(self._settings), settings
        changes = {name: new for name, new in _flatten(settings).items() if new != old[name]}
        if changes.keys() - {"title"}:
            changes["drawn"] = None
        self.param.update(changes)

    @property
    def settings(self) -> fp.Settings:
        """A frozen copy, as files and links store it."""
        return self._settings

    @property
    def process(self) -> fp.TemperedStable:
        return self._settings.process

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
        return f"Scenario({', '.join(f'{k}={v!r}' for k, v in _flatten(self._settings).items())})"


def _checked_pins(pins: Any) -> tuple[fp.Settings, ...]:
    if not isinstance(pins, tuple | list) or not all(isinstance(x, fp.Settings) for x in pins):
        raise TypeError(f"pins must be a list of Settings, got {reprlib.repr(pins)}")
    if len(pins) > MOST_PINS:
        raise ValueError(f"at most {MOST_PINS} scenarios can be pinned; remove one first")
    return tuple(pins)


def _flatten(settings: fp.Settings) -> dict[str, Any]:
    fields = vars(settings).copy()
    return vars(fields.pop("process")) | fields
