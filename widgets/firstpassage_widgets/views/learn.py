"""The Learn view: short lessons that ask for a prediction before they show the answer."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import panel as pn
from bokeh.plotting import figure

from firstpassage.files import boundary_to_python, process_to_python

from .. import style
from ..controls.slider import Slider
from ..controls.standard import control
from ..lessons import LESSONS, UNDECIDED, Lesson
from ..lessons.controls import LessonLink, Prompt, dial_slider, scenario_slider
from ..lessons.live import GridCheck, LiveScene
from ..lessons.scene import Scene
from ..scenario import RUN
from ..settings import Option
from ..view import View
from .undershoot import UndershootDensities

_VIEWS: dict[str, Callable[..., View]] = {
    "check": partial(GridCheck, grid=True),
    "undershoot": UndershootDensities,
}


class Learn(View):
    """Seven lessons for someone who knows basic probability. Each has a scenario of its own."""

    lesson = Option("Lesson", {f"{n}. {each.title}": n for n, each in enumerate(LESSONS, 1)})

    heading = "Learn"
    follows = ()

    def build(self) -> None:
        self._opened, self._by_button = 0, False
        #: The views on show. The last one's numbers are the lesson's.
        self._parts: list[View] = []
        self._boards: dict[View, dict[str, int]] = {}
        #: The HTML of the steps so far.
        self._said: list[str] = []
        self._text, self._board = _box("stack"), _box("stack slate")
        self._controls, self._ending = _box("stack dock"), _box("stack ending")
        self.param.watch(lambda event: self._activate(event.new), "active")

    def compute(self) -> None:
        if self._opened != self.lesson:
            self.reset()

    def wait(self, seconds: float = float("inf")) -> None:
        for part in self._parts:
            part.wait(seconds)

    @property
    def _lesson(self) -> Lesson:
        return LESSONS[self._opened - 1]

    # The three steps

    def reset(self) -> None:
        """Go back to the lesson's question, with its sliders and its boundary as they began."""
        self._opened, self._guess, self._said = self.lesson, -1, []
        lesson = self._lesson
        self._own = lesson.set_up()
        self._own.param.watch(lambda *_: self._changed(), list(RUN))
        story = f"<h2>{lesson.title}</h2><p>{lesson.story} {lesson.live_story}</p>"
        again = self._button("Start again", self.reset)
        tools = _box("bar tools", again, LessonLink(self.lesson))
        self._text.objects = [tools, self._prompt(story)]
        choices = style.widget(
            pn.widgets.RadioBoxGroup,
            options=[*lesson.choices, UNDECIDED],
            value=UNDECIDED,
            css_classes=["choices"],
            sizing_mode="stretch_width",
        )
        commit = self._button(
            "Try it", lambda: self.predict(choices.options.index(choices.value)), color="primary"
        )
        self._said.append(f"<h3>Predict</h3><p>{lesson.question}</p>")
        self._ending.objects = [style.text(self._said[-1], "prose"), choices, commit]
        self._controls.param.update(objects=[], visible=False)
        if lesson.live_story:
            self._show(self._live())
        else:
            scene = Scene(self._own, lesson.opening, lesson.dial.start, self.active)
            self._show((scene, dict.fromkeys(lesson.opening, 12)))

    def predict(self, guess: int) -> None:
        """Take the index of a choice, or the next one for none, and open the live plots."""
        if self._opened != self.lesson or self._guess >= 0:
            self.reset()
        lesson, scenario = self._lesson, self._own
        if guess not in range(len(lesson.choices) + 1):
            raise ValueError(f"guess must be from 0 to {len(lesson.choices)}, got {guess!r}")
        self._guess = guess
        if lesson.view in _VIEWS:
            slider = self._show_beside_pictures()
        else:
            slider = scenario_slider(lesson.dial, scenario)
            if not lesson.live_story:
                self._show(self._live())
        task = f"{lesson.recalled(guess)}{lesson.task} {lesson.live_task}"
        self._text.append(self._prompt(f"<h3>Try it</h3><p>{lesson.question}</p><p>{task}</p>"))
        del self._said[1]
        others = [control(scenario, name) for name in lesson.controls]
        self._controls.param.update(objects=[slider, *others], visible=True)
        self._ending.objects = [self._button("Show the answer", self.reveal, color="primary")]

    def adjust(self, **settings: Any) -> None:
        """Change the lesson's own scenario, as its sliders and its knots do."""
        if self._opened != self.lesson or self._guess < 0:
            self.predict(len(LESSONS[self.lesson - 1].choices))
        self._own.update(**settings)

    def reveal(self) -> None:
        """Show the explanation."""
        if self._opened != self.lesson or self._guess < 0:
            self.predict(len(LESSONS[self.lesson - 1].choices))
        lesson = self._lesson
        verdict = f"<b>{lesson.verdict(self._guess)}</b> {lesson.explanation}"
        del self._said[2:]
        ending = [self._prompt(f'<p class="verdict">{verdict}</p>')]
        if (following := self.lesson + 1) <= len(LESSONS):
            ending.append(self._button("Next lesson", lambda: setattr(self, "lesson", following)))
        self._ending.objects = ending

    # Showing

    def _live(self) -> tuple[View, dict[str, int]]:
        lesson = self._lesson
        return LiveScene(self._own, lesson, self.active), _in_two_rows(lesson.plots)

    def _show_beside_pictures(self) -> Slider:
        """Show a view that has a setting for the dial, and return the slider that turns both."""
        lesson, dial = self._lesson, self._lesson.dial
        scene = Scene(self._own, lesson.pictures, dial.start, self.active)
        view = _VIEWS[lesson.view](self._own, active=self.active, **{dial.name: dial.start})
        self._show((scene, _side_by_side(lesson.pictures)), (view, _side_by_side(lesson.plots)))

        def turn(value: float) -> None:
            scene.turn(value)
            setattr(view, dial.name, value)
            self._changed()

        return dial_slider(dial, turn)

    def _show(self, *boards: tuple[View, dict[str, int]]) -> None:
        self._activate(False)
        self._parts, self._boards = [view for view, _ in boards], dict(boards)
        shape = "double" if len(boards) > 1 else "single" if len(boards[0][1]) == 1 else "rows"
        objects = [piece for view, widths in boards for piece in view.board(widths)]
        self._board.param.update(objects=objects, css_classes=["stack", "slate", shape])
        self._changed()

    def _changed(self) -> None:
        """Tell whoever follows this view's settings, as Share does, that its numbers differ."""
        self.param.trigger("lesson")

    def _activate(self, active: bool) -> None:
        for part in self._parts:
            part.active = active

    def _prompt(self, html: str) -> Prompt:
        self._said.append(html)
        return Prompt(html, focus=self._by_button)

    def _button(
        self, label: str, action: Callable[[], object], **options: Any
    ) -> pn.widgets.Button:
        def act() -> None:
            self._by_button = True
            try:
                action()
            finally:
                self._by_button = False

        return style.button(label, lambda: self.page.change(act), **options)

    @cached_property
    def layout(self) -> pn.Column:
        story = _box("stack story", self.control("lesson"), self._text)
        return _box(
            "view lesson", _box("sidebar", story, self._controls, self._ending), self._board
        )

    # Saving

    def table(self) -> Mapping[str, Any]:
        return self._parts[-1].table() if self._parts else {}

    def script_writer(self) -> Callable[[], str]:
        if self._parts and isinstance(self._parts[-1], LiveScene):
            settings = self._parts[-1].described()
            if "process" not in settings and "drift" in self._lesson.scenario:
                settings["drift"] = 0.0  # A bare base is spelled out, and would keep the lesson's.
            return partial(_script, self.lesson, settings)
        # An opening picture has no controls, so the lesson's number is all there is to it.
        fixed = not self._parts or isinstance(self._parts[-1], Scene)
        return super().script_writer() if fixed else self._parts[-1].script_writer()

    def contents(self) -> tuple[list[figure], list[str]]:
        figures: list[figure] = []
        notes = list(self._said)
        for part in self._parts:
            plots, words = part.contents()
            figures += [plot for plot in plots if self._is_placed(part, plot)]
            notes += words
        return figures, notes

    def _is_placed(self, part: View, plot: figure) -> bool:
        """Whether a figure is on the board. A lesson leaves out most of a view's."""
        widths = self._boards[part]
        return all(name in widths for name, own in part.figures.items() if own is plot)

    def described(self) -> dict[str, Any]:
        return {"lesson": self.lesson} | (self._parts[-1].described() if self._parts else {})


def _script(lesson: int, settings: dict[str, Any]) -> str:
    """Python that brings a lesson's own pictures to these settings."""
    kept = {name: repr(value) for name, value in settings.items() if value != math.inf}
    kept["boundary"] = boundary_to_python(settings["boundary"]).replace("\n", "\n    ")
    if "process" in settings:
        kept["process"] = process_to_python(settings["process"])
    arguments = "".join(f"    {name}={text},\n" for name, text in kept.items())
    return (
        "from scipy import stats\n"
        * ("stats." in arguments)
        + "import firstpassage as fp\nfrom firstpassage_widgets import Learn\n\n"
        f"view = Learn(lesson={lesson})\nview.adjust(\n{arguments})\n"
        "numbers = view.numbers()\nprint(numbers)\n"
    )


def _box(kind: str, *parts: Any) -> pn.Column:
    box = style.box(*parts, kind=kind)
    box.stylesheets = [*box.stylesheets, style.static("lesson.css")]
    return box


def _in_two_rows(names: list[str]) -> dict[str, int]:
    return {names[0]: 12} | _side_by_side(names[1:])


def _side_by_side(names: list[str]) -> dict[str, int]:
    return {name: 12 // len(names) for name in names}
