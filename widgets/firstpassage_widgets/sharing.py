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
from .runtime.jobs import Errands, Rest, Step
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
        self._loading, self._saving, self._drawing, self._scripting = (Errands() for _ in range(4))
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

        def write(settings: fp.Settings) -> Iterator[Step]:
            yield Rest(0.3)
            yield partial(show, settings.to_python())

        show = partial(setattr, self._script, "value")
        if not self.scenario.is_brief:
            show("# The script is being written…")
        work = write(self.scenario.shown)
        self._scripting.start(work, lambda error: show(f"# {error}"), self.scenario.is_brief)

    def load_scenario(self, name: str, content: bytes) -> None:
        """Take a scenario file, or leave everything as it is."""

        def read() -> Iterator[Step]:
            yield partial(self.scenario.load, fp.Settings.from_json(content))
            yield partial(self._say, f"{name} is loaded.")

        self._loading.start(
            read(), lambda error: self._refuse(f"{name}: {error}. Nothing was changed.")
        )

    def save_scenario(self) -> None:
        def write(settings: fp.Settings) -> Iterator[Step]:
            file = io.BytesIO(settings.to_json().encode())
            yield partial(self._download.send, "scenario.json", file)

        self._saving.start(write(self.scenario.settings), self._refuse)

    def save_view(self) -> None:
        self._download.send("firstpassage.html", io.BytesIO(self._current().to_html().encode()))

    def save_events(self, kind: str) -> None:
        """Draw the events on show again, in a thread, and send them."""
        self._say("Preparing the events…")
        work = self._write(self.scenario.shown, self.scenario.drawn is None, kind)
        self._drawing.start(work, self._refuse)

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
