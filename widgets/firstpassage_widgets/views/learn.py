"""The Learn view: short lessons that ask for a prediction before they show the answer."""

from functools import cached_property
from typing import Any

import panel as pn
import param
from bokeh.plotting import figure

from .. import style
from ..controls.standard import choice, control
from ..lessons import LESSONS
from .base import View
from .check import Check
from .editor import BoundaryEditor
from .explore import Explore
from .undershoot import UndershootDensities

_UNDECIDED = "I have not decided"


class Learn(View):
    """Six lessons for someone who knows basic probability. Each has a scenario of its own."""

    lesson = param.Integer(1, bounds=(1, len(LESSONS)))

    heading = "Learn"
    follows = ()

    def build(self) -> None:
        self._opened = 0
        self._parts: list[View] = []
        self._text, self._board = style.box(kind="stack"), style.box(kind="stack")
        self._controls, self._ending = style.box(kind="stack dock"), style.box(kind="stack ending")
        self.param.watch(lambda event: self._activate(event.new), "active")

    def compute(self) -> None:
        if self._opened != self.lesson:
            self._activate(False)
            self._open()

    def wait(self, seconds: float = float("inf")) -> None:
        for part in self._parts:
            part.wait(seconds)

    def _activate(self, active: bool) -> None:
        for part in self._parts:
            part.active = active

    def _open(self) -> None:
        lesson, self._opened = LESSONS[self.lesson - 1], self.lesson
        self._own = lesson.set_up()
        editor = BoundaryEditor(self._own, playable=True)
        self._parts = [editor]
        self._story = style.text(
            f"<h2>{lesson.title}</h2><p>{lesson.story}</p><h3>Predict</h3><p>{lesson.question}</p>",
            "prose",
        )
        self._task, self._answer = style.text(kind="prose"), style.text(kind="prose")
        choices = style.widget(
            pn.widgets.RadioBoxGroup,
            options=[*lesson.choices, _UNDECIDED],
            value=_UNDECIDED,
            css_classes=["choices"],
            sizing_mode="stretch_width",
        )
        commit = style.button(
            "Try it", lambda: self.predict(choices.options.index(choices.value)), color="primary"
        )
        self._text.objects = [self._story, choices, commit]
        self._controls.visible = self._ending.visible = False
        self._board.objects = [style.box(editor.tile("editor", 12), kind="grid alone")]

    def predict(self, guess: int) -> None:
        """Take the index of a choice, and open the live plots."""
        lesson, scenario = LESSONS[self.lesson - 1], self._own
        self._guess, controls = guess, [control(scenario, name) for name in lesson.controls]
        self._activate(False)
        widths = {
            name: 12 if name == "verdict" else 12 // min(len(lesson.plots), 2)
            for name in lesson.plots
        }
        view: View
        if lesson.view == "check":
            view = Check(scenario, grid=True, mesh=0.1)
            controls.insert(0, view.grid_controls()[1])
        elif lesson.view == "undershoot":
            view = UndershootDensities(scenario)
            view.tall, controls = True, view.s_controls()[1:2]
        else:
            view, widths = Explore(scenario, playable=True), {"editor": 12} | widths
        self._parts = [view]
        said = f"You said: <i>{lesson.choices[guess]}</i>. " if guess < len(lesson.choices) else ""
        self._task.object = f"<h3>Try it</h3><p>{said}{lesson.task}</p>"
        reveal = style.button("Show the answer", self.reveal, color="primary")
        self._text.objects = [self._story, self._task]
        self._controls.param.update(objects=controls, visible=True)
        self._ending.param.update(objects=[reveal], visible=True)
        self._board.objects = view.board(widths)

    def reveal(self) -> None:
        """Show the explanation."""
        lesson = LESSONS[self.lesson - 1]
        right = self._guess == lesson.answer
        verdict = (
            "You were right." if right else f"The answer: {lesson.choices[lesson.answer].lower()}."
        )
        self._answer.object = f'<p class="verdict"><b>{verdict}</b> {lesson.explanation}</p>'
        last = self.lesson == len(LESSONS)
        onward = (
            []
            if last
            else [style.button("Next lesson", lambda: setattr(self, "lesson", self.lesson + 1))]
        )
        self._ending.objects = [self._answer, *onward]

    @cached_property
    def layout(self) -> pn.Column:
        titles = {f"{number}. {lesson.title}": number for number, lesson in enumerate(LESSONS, 1)}
        story = style.box(choice(self, "lesson", "Lesson", titles), self._text, kind="stack story")
        sidebar = style.box(story, self._controls, self._ending, kind="sidebar")
        return style.box(sidebar, self._board, kind="view lesson")

    def contents(self) -> tuple[list[figure], list[str]]:
        figures, notes = self._parts[0].contents()
        return figures, [self._story.object, self._task.object, self._answer.object, *notes]

    def described(self) -> dict[str, Any]:
        return self._parts[0].described()
