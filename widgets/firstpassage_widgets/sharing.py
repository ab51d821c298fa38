"""The drawer that gets work in and out: links, scenario files, events, figures and a script."""

import html
import io
import tempfile
from collections.abc import Callable, Iterator
from functools import partial

import panel as pn

import firstpassage as fp
from firstpassage.files import dump_events

from . import style
from .controls.download import Download
from .controls.upload import Upload
from .runtime import hooks
from .runtime.jobs import Job, Step
from .scenario import RUN, Scenario
from .views.base import View, affordable
from .views.explore import MOST_EVENTS

# Over plain HTTP a browser offers no clipboard, but still the old command.
_COPY = """
const words = %s
if (navigator.clipboard) { navigator.clipboard.writeText(words) } else {
  const area = document.body.appendChild(document.createElement("textarea"))
  area.value = words; area.select(); document.execCommand("copy"); area.remove()
}"""


class Sharing:
    """The drawer's contents. ``current()`` gives the view on show."""

    def __init__(self, scenario: Scenario, current: Callable[[], View]) -> None:
        self.scenario, self._current = scenario, current
        self._job: Job | None = None
        self._download, self._result = Download(), style.text()
        wide = {"sizing_mode": "stretch_width"}
        self._title = style.widget(pn.widgets.TextInput, label="Title", max_length=200, **wide)
        self._title.param.watch(lambda event: setattr(scenario, "title", event.new), "value")
        self._script = style.widget(
            pn.widgets.TextAreaInput,
            label="The events on show, in Python",
            rows=7,
            max_length=10**8,
            **wide,
        )
        self._figures = style.widget(pn.widgets.Select, label="Figure", options=[""], **wide)

        link = style.button("Copy link", partial(self._say, "The link is copied."))
        link.js_on_click(code=_COPY % "location.href")
        script = style.button("Copy as Python", partial(self._say, "The script is copied."))
        script.js_on_click(args={"script": self._script}, code=_COPY % "script.value")
        pictures = [style.button(f"Save {kind.upper()}") for kind in ("png", "svg")]
        for picture, kind in zip(pictures, ("png", "svg"), strict=True):
            options = f"names, format: '{kind}', builder: () => {hooks.BUILD_VIEW}"
            code = f"const save = {style.static('export_figure.js')}\nsave({{{options}}})"
            picture.js_on_click(args={"names": self._figures}, code=code)
        events = [
            style.button(f"Events as {kind.upper()}", partial(self.save_events, kind))
            for kind in ("csv", "npz")
        ]

        columns = [
            [
                self._title,
                style.box(link, style.button("Save scenario", self.save_scenario), kind="bar"),
                Upload("Load a scenario file", self.load_scenario),
            ],
            [
                self._figures,
                style.box(*pictures, style.button("Save view as HTML", self.save_view), kind="bar"),
                style.box(*events, script, kind="bar"),
                self._result,
                self._download,
            ],
            [self._script],
        ]
        self.layout = style.box(
            *(style.box(*parts, kind="stack") for parts in columns), kind="card columns drawer"
        )
        scenario.param.watch(lambda *_: self.refresh(), [*RUN, "title", "drawn"])

    def refresh(self) -> None:
        """Follow the scenario and the view, while the drawer is open."""
        if not self.layout.visible:
            return
        self._title.value = self.scenario.title
        self._figures.options = [plot.name for plot in self._current().contents()[0]]
        try:
            self._script.value = self.scenario.shown.to_python()
        except ValueError as error:
            self._script.value = f"# {error}"

    def load_scenario(self, name: str, content: bytes) -> None:
        """Take a scenario file, or leave everything as it is."""

        def read() -> Iterator[Step]:
            yield partial(self.scenario.load, fp.Settings.from_json(content))
            yield partial(self._say, f"{name} is loaded.")

        self._start(read(), lambda error: self._refuse(f"{name}: {error}. Nothing was changed."))

    def save_scenario(self) -> None:
        try:
            self._download.send(
                "scenario.json", io.BytesIO(self.scenario.settings.to_json().encode())
            )
        except ValueError as error:
            self._refuse(str(error))

    def save_view(self) -> None:
        self._download.send("firstpassage.html", io.BytesIO(self._current().to_html().encode()))

    def save_events(self, kind: str) -> None:
        """Draw the events on show again, off the event loop, and send them."""
        self._say("Preparing the events…")
        work = self._write(self.scenario.shown, self.scenario.drawn is None, kind)
        self._start(work, self._refuse)

    def _start(self, work: Iterator[Step], on_error: Callable[[str], object]) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job = Job(work, on_error)
        if not self._job.has_loop:
            self._job.wait()

    def _write(self, settings: fp.Settings, unseen: bool, kind: str) -> Iterator[Step]:
        settings = affordable(settings, MOST_EVENTS) if unseen else settings
        file = tempfile.TemporaryFile()  # noqa: SIM115  The download closes it.
        dump_events(settings.draw(), file, kind, title=settings.title)
        yield partial(self._download.send, f"events.{kind}", file)
        yield partial(self._say, f"Sending {settings.size:,} events.")

    def _say(self, words: str) -> None:
        self._result.object = f'<p role="status">{html.escape(words)}</p>'

    def _refuse(self, message: str) -> None:
        self._result.object = style.alert(message)
