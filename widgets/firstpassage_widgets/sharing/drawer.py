"""The drawer that gets work in and out: links, scenario files, numbers, figures and a script."""

from __future__ import annotations

import html
import io
import math
import tempfile
import textwrap
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

import pandas
import panel as pn

import firstpassage as fp
from firstpassage.files import Workspace, dump_events

from .. import style
from ..budget import affordable
from ..controls.download import Download
from ..controls.upload import Upload
from ..runtime import hooks
from ..runtime.jobs import Errands, Rest, Step
from ..scenario import Scenario
from ..view import View
from ..views.explore import MOST_EVENTS, Explore
from ..wording import describe
from .restoring import read_views

if TYPE_CHECKING:
    from ..dashboard import Dashboard

#: A saved figure's width and height in pixels, and how much its type is enlarged.
_SIZES = {
    "Slide, 1920 × 1080": "1920 1080 3",
    "Paper, one column, 1600 × 1200": "1600 1200 4",
    "Paper, full width, 2400 × 1200": "2400 1200 3",
    "Square, 1600 × 1600": "1600 1600 3.2",
}
# Over plain HTTP a browser offers no clipboard, but still the old command.
_COPY = """
const words = %s
if (navigator.clipboard) { navigator.clipboard.writeText(words) } else {
  const area = document.body.appendChild(document.createElement("textarea"))
  area.value = words; area.select(); document.execCommand("copy"); area.remove()
}"""


class Sharing:
    """The drawer's ``columns``, which are about the view that the dashboard shows."""

    def __init__(self, dashboard: Dashboard) -> None:
        scenario = self.scenario = dashboard.scenario
        self._dashboard, self.is_open = dashboard, False
        self._loading, self._saving, self._drawing, self._scripting = (Errands() for _ in range(4))
        self._download, self._result = Download(), style.text()
        wide = {"sizing_mode": "stretch_width"}
        self._title = style.widget(pn.widgets.TextInput, label="Title", max_length=200, **wide)
        self._title.param.watch(lambda event: setattr(scenario, "title", event.new), "value")
        self._script = style.widget(
            pn.widgets.TextAreaInput,
            label="This view’s numbers, in Python",
            rows=7,
            max_length=10**8,
            **wide,
        )
        self._figures = style.widget(pn.widgets.Select, label="Figure", options=[""], **wide)
        sizes = style.widget(pn.widgets.Select, label="Size", options=_SIZES, **wide)

        link = style.button("Copy link", partial(self._say, "The link is copied."))
        link.js_on_click(code=_COPY % "location.href")
        script = style.button("Copy as Python", partial(self._say, "The script is copied."))
        script.js_on_click(args={"script": self._script}, code=_COPY % "script.value")
        pictures = [style.button(f"Save {kind.upper()}") for kind in ("png", "svg")]
        for picture, kind in zip(pictures, ("png", "svg"), strict=True):
            options = f"names, sizes, format: '{kind}', builder: () => {hooks.BUILD_VIEW}"
            code = f"const save = {style.static('export_figure.js')}\nsave({{{options}}})"
            picture.js_on_click(args={"names": self._figures, "sizes": sizes}, code=code)
        self._events = [
            style.button(f"Events as {kind.upper()}", partial(self.save_events, kind))
            for kind in ("csv", "npz")
        ]

        numbers = style.button("Numbers as CSV", self.save_numbers)
        columns = [
            [
                self._title,
                style.box(link, style.button("Save scenario", self.save_scenario), kind="bar"),
                Upload("Load a scenario file", self.load_scenario),
                self._result,
                self._download,
            ],
            [
                self._figures,
                sizes,
                style.box(*pictures, style.button("Save view as HTML", self.save_view), kind="bar"),
                style.box(*self._events, kind="bar"),
            ],
            [self._script, style.box(numbers, script, kind="bar")],
        ]
        self.columns = [style.box(*parts, kind="stack") for parts in columns]
        scenario.param.watch(lambda _: self.refresh(), ["drawn", "pins"])

    def refresh(self) -> None:
        """Follow the scenario and the view, while the drawer is open."""
        if not self.is_open:
            return
        view = self._dashboard.current
        for button in self._events:
            button.visible = view.shows_events
        self._title.value = self.scenario.title
        self._figures.options = [plot.name for plot in view.contents()[0]]
        # So many letters fit across the narrowest figure.
        lines = [[line, style.MUTED] for line in textwrap.wrap(view.caption(), 64)]
        self._figures.tags = _captions(self.scenario) if view.shows_pins else lines

        def write(script: Callable[[], str]) -> Iterator[Step]:
            yield Rest(0.3)
            yield partial(show, script())

        show = partial(setattr, self._script, "value")
        if not self.scenario.is_brief:
            show("# The script is being written…")
        work = write(view.script_writer())
        self._scripting.start(work, lambda error: show(f"# {error}"), self.scenario.is_brief)

    def load_scenario(self, name: str, content: bytes) -> None:
        """Take a scenario file, or leave everything as it is."""

        def read() -> Iterator[Step]:
            workspace = Workspace.from_json(content)
            read_views(workspace)
            yield partial(self._dashboard.load, workspace)
            yield self._fit_axes
            yield partial(self._say, f"{name} is loaded.")

        self._loading.start(
            read(), lambda error: self._refuse(f"{name}: {error}. Nothing was changed.")
        )

    def _fit_axes(self) -> None:
        """A file should look as it did to its author, whatever was on show before."""
        if isinstance(explore := self._dashboard.views.get("explore"), Explore):
            explore.fit_axes()

    def save_scenario(self) -> None:
        def write(workspace: Workspace) -> Iterator[Step]:
            file = io.BytesIO(workspace.to_json().encode())
            yield partial(self._download.send, "scenario.json", file)

        self._saving.start(write(self._dashboard.workspace), self._refuse)

    def save_view(self) -> None:
        page = self._dashboard.current.to_html()
        self._download.send("firstpassage.html", io.BytesIO(page.encode()))

    def save_numbers(self) -> None:
        """Tabulate the view on show, in a thread, as that may draw its sample again."""

        def write(view: View, name: str, busy: bool) -> Iterator[Step]:
            numbers = pandas.DataFrame(view.table())
            if numbers.empty:
                raise ValueError("This view shows no numbers yet.")
            # The mark lets a spreadsheet read Greek letters.
            content = numbers.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")
            yield partial(self._download.send, f"{name}.csv", io.BytesIO(content))
            yield partial(self._say, "Sending the numbers" + " so far" * busy + ".")

        view = self._dashboard.current
        self._say("Preparing the numbers…")
        self._saving.start(write(view, self._dashboard.view, view.busy), self._refuse)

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


def _captions(scenario: Scenario) -> list[list[str]]:
    """What a saved figure says of each pin, with its colour, as the pins' cards are not in it."""

    def words(settings: fp.Settings) -> str:
        text, horizon = describe(settings.process), settings.horizon
        text += f", horizon {horizon:g}" * (horizon < math.inf)
        return text + ", another boundary" * (settings.boundary != scenario.boundary)

    pinned = zip(scenario.pins, style.PINS, strict=False)
    captions = [[f"{letter}: {words(pin)}", colour] for pin, (letter, colour, _) in pinned]
    return [[f"Unlettered: {words(scenario.settings)}", style.INK], *captions] if captions else []
