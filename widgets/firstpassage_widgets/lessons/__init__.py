"""The lessons, for the Learn view and the static site alike. Their text is in ``lessons.toml``."""

import dataclasses
import tomllib
from importlib.resources import files
from typing import Any, NamedTuple

import firstpassage as fp
from firstpassage.files import boundary_from_text

from ..scenario import Scenario


class Dial(NamedTuple):
    """A lesson's main slider."""

    name: str
    label: str
    start: float
    stops: list[float]

    def turned(self, settings: fp.Settings, value: float) -> fp.Settings:
        """The settings at one position. A mesh or a quantile is no part of them."""
        if self.name == "steepness":
            knots = ([0, 1], [1, round(1 - value, 12)]) if value <= 1 else ([0, 1 / value], [1, 0])
            return dataclasses.replace(settings, boundary=fp.PiecewiseLinear(*knots))
        if self.name in fp.sweepable(settings.process):
            process = settings.process.with_parameters(**{self.name: value})
            return dataclasses.replace(settings, process=process)
        return settings


class Lesson(NamedTuple):
    """A scenario, a prediction to make about it, something to drag, and the answer."""

    title: str
    view: str
    scenario: dict[str, Any]
    controls: list[str]
    plots: list[str]
    story: str
    question: str
    choices: list[str]
    answer: int
    task: str
    explanation: str
    dial: Dial
    opening: list[str]
    pictures: list[str]
    live_story: str = ""
    live_task: str = ""
    may_rise: bool = False

    def set_up(self) -> Scenario:
        """A fresh scenario, so that a lesson never overwrites the user's own."""
        return Scenario(
            **self.scenario | {"boundary": boundary_from_text(self.scenario["boundary"])}
        )

    def recalled(self, guess: int) -> str:
        """What was predicted, as HTML. The index after the last choice is for no prediction."""
        return f"You said: <i>{self.choices[guess]}</i>. " if guess < len(self.choices) else ""

    def verdict(self, guess: int) -> str:
        """Whether that was right."""
        right = guess == self.answer
        return "You were right." if right else f"The answer: {self.choices[self.answer].lower()}."


UNDECIDED = "I have not decided"
_TEXT = (files(__package__) / "lessons.toml").read_text(encoding="utf-8")
LESSONS = [
    Lesson(**fields | {"dial": Dial(**fields["dial"])}) for fields in tomllib.loads(_TEXT)["lesson"]
]
