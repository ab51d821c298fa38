"""The dashboard: all views of one scenario, with their settings in the page's address."""

import dataclasses
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any
from urllib.parse import urlencode

import panel as pn
import param

from firstpassage.files import Workspace

from . import orientation, style
from .controls.connection import Connection
from .controls.greeting import Greeting
from .controls.header import Header
from .notebook import Embeddable
from .runtime.jobs import Errands, Rest, Step
from .scenario import RUN, Scenario
from .settings import declared
from .sharing.drawer import Sharing
from .sharing.restoring import read_views
from .tabs import VIEWS
from .view import View


class Dashboard(Embeddable):
    """Every view under one header. Only the one on show exists on the page, or computes.

    Pass a ``scenario`` to share it, or an existing ``explore`` view to build on. With ``owns_page``
    it is the whole of a served page: it keeps its `workspace` in the address, sets the title,
    greets a newcomer, and reloads the page when a lost server is back. Otherwise it changes
    nothing outside itself.
    """

    view = param.Selector(objects=list(VIEWS))

    def __init__(
        self,
        scenario: Scenario | None = None,
        *,
        explore: View | None = None,
        owns_page: bool = False,
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self.scenario = explore.scenario if explore else scenario or Scenario()
        self.views: dict[str, View] = {}
        #: The settings of views that are not built yet.
        self._waiting: dict[str, dict[str, Any]] = {}
        self._defaults, self._owns_page = self.scenario.settings, owns_page
        self._sharing: Sharing | None = None
        self._drawers: dict[str, pn.Column] = {}
        self._opening, self._addressing = Errands(), Errands()
        self._problem = style.text(visible=False, margin=(8, 8, 0, 8))
        self._connection = Connection(self._on_return) if owns_page else None
        self._header = Header(VIEWS, owns_page, self._on_header)
        kind = "page whole" if owns_page else "page"
        self.layout = style.box(self._header, self._problem, pn.Spacer(), kind=kind)
        if explore:
            self._adopt("explore", explore)
        if owns_page:
            arguments = pn.state.session_args.items()
            self.open_link("?" + urlencode([(k, v) for k, values in arguments for v in values]))
        self._mount()
        self.param.watch(lambda _: self._mount(), "view")
        self.scenario.param.watch(lambda *_: self._on_change(), [*RUN, "title", "pins"])

    @property
    def current(self) -> View:
        """The view on show."""
        return self.views[self.view]

    def wait(self, seconds: float = float("inf")) -> None:
        self.current.wait(seconds)

    def connection(self) -> Connection:
        return self._connection or Connection()

    # The whole state

    @property
    def workspace(self) -> Workspace:
        """All that a link or a scenario file holds."""
        views = self._waiting | {name: view.changed() for name, view in self.views.items()}
        changed = {name: views[name] for name in VIEWS if views.get(name)}
        return Workspace(self.scenario.settings, self.view, changed, self.scenario.pins)

    def load(self, workspace: Workspace) -> None:
        """Take everything from a link or a file, or raise a `ValueError` and change nothing."""
        views = read_views(workspace)
        # Nothing computes until all is set.
        for view in self.views.values():
            view.active = False
        if workspace.settings is not None:
            self.scenario.load(workspace.settings)
        if workspace.pins != self.scenario.pins:
            self.scenario.pins = workspace.pins
        for name, view in self.views.items():
            view.param.update(view.completed(views.pop(name, {})))
        self._waiting = views
        self._complain("")
        with param.parameterized.discard_events(self):
            self.view = workspace.view or self.view
        self._mount()

    def open_link(self, link: str) -> None:
        """`load` a link, or say what is wrong with it and change nothing."""
        self._opening.start(self._read(link), self._refuse_link, brief=True)

    def _open_address(self, link: str, at: int) -> None:
        # The address waits for the scenario that this brings, or keeps a link that failed.
        done = partial(self._header.show, opened=at)

        def refuse(message: str) -> None:
            self._refuse_link(message)
            done()

        self._header.show(link="")
        # Only a fragment can be long enough to hold other visitors up.
        self._opening.start(chain(self._read(link), [done]), refuse, not link.startswith("#"))

    def _read(self, link: str) -> Iterator[Step]:
        workspace = Workspace.from_link(link, self._defaults)
        # Mail and course systems add parameters of their own.
        ours = {name: values for name, values in workspace.views.items() if name in VIEWS}
        workspace = dataclasses.replace(workspace, views=ours)
        read_views(workspace)
        yield partial(self.load, workspace)

    def _refuse_link(self, message: str) -> None:
        self._complain(f"This link was not opened: {message}.")

    def _on_change(self) -> None:
        self._complain("")
        self._follow()

    def _follow(self) -> None:
        """Bring the drawer and the address up to date."""

        def write(workspace: Workspace) -> Iterator[Step]:
            yield Rest(0.3)
            yield partial(self._show_address, workspace.to_link(), workspace.view)

        def refuse(message: str) -> None:
            self._complain(f"The address does not hold this scenario: {message}.")
            self._show_address("?", self.view)

        if self._sharing is not None:
            self._sharing.refresh()
        # A link that failed stays in the address bar, where it can be mended.
        if self._owns_page and not self._problem.visible:
            self._addressing.start(write(self.workspace), refuse, self.scenario.is_brief)

    def _show_address(self, link: str, view: str) -> None:
        self._header.show(link=link, link_view=view, title=self.scenario.title)
        kept = {"in_address": link != "?"}
        if self._connection is not None and self._connection.shown["kept"] != kept:
            self._connection.show(kept=kept)

    def _on_return(self, kept: dict[str, Any]) -> None:
        if not kept["in_address"]:
            self._complain("The scenario was too large to outlast the connection. Load it again.")

    # What is on show

    def _mount(self) -> None:
        if self.view not in self.views:
            kind = VIEWS[self.view].load()
            settings = kind.completed(self._waiting.pop(self.view, {}))
            self._adopt(self.view, kind(self.scenario, active=False, **settings))
        for name, view in self.views.items():
            view.active = name == self.view
        if self.layout[-1] is not self.current.layout:
            self.layout[-1] = self.current.layout
        self._header.show(view=self.view)
        self._follow()

    def _adopt(self, name: str, view: View) -> None:
        self.views[name], view.go_to = view, partial(setattr, self, "view")
        view.param.watch(lambda *_: self._on_change(), list(declared(view)))
        if name == "explore" and self._owns_page:
            view.cover(Greeting(), "joint", style.static("greeting.css"))

    def _on_header(self, entry: dict[str, Any]) -> None:
        if "view" in entry:
            self.view = entry["view"]
        elif "address" in entry:
            self._open_address(str(entry["address"]), entry["at"])
        else:
            self._toggle("about" if entry["drawer"] == "about" else "share")

    def _toggle(self, name: str) -> None:
        opened = "" if self._header.shown["drawer"] == name else name
        if name not in self._drawers:
            if name == "share":
                self._sharing = Sharing(self)
                parts = self._sharing.columns
            else:
                parts = [style.text(column) for column in orientation.about()]
            self._drawers[name] = style.box(*parts, kind="card columns drawer")
            self.layout.insert(2, self._drawers[name])
        for each, drawer in self._drawers.items():
            drawer.visible = each == opened
        self._header.show(drawer=opened)
        if self._sharing is not None:
            self._sharing.is_open = opened == "share"
            self._sharing.refresh()

    def _complain(self, message: str) -> None:
        self._problem.param.update(object=style.alert(message), visible=bool(message))

    def __repr__(self) -> str:
        return f"Dashboard({self.scenario!r}, view={self.view!r})"
