"""The lessons, whose text is in ``lessons.toml``."""

import tomllib
from importlib.resources import files
from typing import Any, NamedTuple

from firstpassage.files import boundary_from_text

from .scenario import Scenario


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

    def set_up(self) -> Scenario:
        """A fresh scenario, so that a lesson never overwrites the user's own."""
        return Scenario(
            **self.scenario | {"boundary": boundary_from_text(self.scenario["boundary"])}
        )


_TEXT = (files(__package__) / "lessons.toml").read_text(encoding="utf-8")
LESSONS = [Lesson(**fields) for fields in tomllib.loads(_TEXT)["lesson"]]
