"""The dashboard: all views of one scenario, with the scenario in the page's address."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any
from urllib.parse import parse_qs, urlencode

import panel as pn
import param

import firstpassage as fp
from firstpassage.files import settings_from_link, settings_to_link

from . import style
from .controls.connection import Connection
from .controls.header import Header
from .notebook import Embeddable
from .runtime.jobs import Errands, Rest, Step
from .scenario import RUN, Scenario
from .sharing import Sharing
from .tabs import VIEWS
from .views.base import View


class Dashboard(Embeddable):
    """Every view under one header. Only the one on show exists on the page, or computes.

    Pass a ``scenario`` to share it, or an existing ``explore`` view to build on. With ``owns_page``
    it is the whole of a served page: it keeps the scenario in the address, sets the title, and
    reloads the page when a lost server is back. Otherwise it changes nothing outside itself.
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
        self.views: dict[str, View] = {"explore": explore} if explore else {}
        self._sharing: Sharing | None = None
        self._opening, self._addressing = Errands(), Errands()
        self._problem = style.text(visible=False, margin=(8, 8, 0, 8))
        self._owns_page, self._in_address = owns_page, True
        self._connection = Connection(self._on_return) if owns_page else None
        #: Each view's own settings, which the address does not hold.
        self._kept: dict[str, dict[str, Any]] = {}
        tabs = {name: tab.label for name, tab in VIEWS.items()}
        self._header = Header(tabs, self._owns_page, self._on_header)
        kind = "page whole" if owns_page else "page"
        self.layout = style.box(self._header, self._problem, pn.Spacer(), kind=kind)
        if self._owns_page:
            arguments = pn.state.session_args.items()
            self.open_link("?" + urlencode([(k, v) for k, values in arguments for v in values]))
        self._mount()
        self.param.watch(lambda _: self._mount(), "view")
        self.scenario.param.watch(lambda *_: self._on_scenario(), [*RUN, "title"])

    @property
    def current(self) -> View:
        """The view on show."""
        return self.views[self.view]

    def wait(self, seconds: float = float("inf")) -> None:
        self.current.wait(seconds)

    def connection(self) -> Connection:
        return self._connection or Connection()

    def open_link(self, link: str) -> None:
        """Take the scenario in a link, or say what is wrong with it and change nothing."""
        self._opening.start(self._read(link), self._refuse_link, brief=True)

    def _open_fragment(self, fragment: str, at: int) -> None:
        # The address waits for the scenario that this brings, or keeps a link that failed.
        done = partial(self._header.show, opened=at)

        def refuse(message: str) -> None:
            self._refuse_link(message)
            done()

        self._header.show(link="")
        # Only a fragment can be long enough to hold other visitors up.
        self._opening.start(chain(self._read(fragment), [done]), refuse)

    def _read(self, link: str) -> Iterator[Step]:
        settings = settings_from_link(link)
        view = parse_qs(link[1:]).get("view", [self.view])[0]
        if view not in VIEWS:
            raise ValueError(f"view must be one of {', '.join(VIEWS)}; got {view[:30]!r}")
        if settings is not None:
            yield partial(self.scenario.load, settings)
        yield partial(setattr, self, "view", view)

    def _refuse_link(self, message: str) -> None:
        self._complain(f"This link was not opened: {message}.")

    def _mount(self) -> None:
        for name, view in self.views.items():
            view.active = name == self.view
        if self.view not in self.views:
            view = VIEWS[self.view].load()(self.scenario, active=False)
            self.views[self.view] = view
            self._adopt(self.view)
            view.active = True
        self.layout[-1] = self.current.layout
        self._header.show(view=self.view)
        if self._sharing is not None:
            self._sharing.refresh()
        # A link that failed stays in the address bar, where it can be mended.
        if not self._problem.visible:
            self._update_address()

    def _adopt(self, name: str) -> None:
        view = self.views[name]
        view.go_to = partial(setattr, self, "view")
        self._restore(name)
        view.param.watch(lambda *_: self._keep(name), list(view.own_settings()))

    def _keep(self, name: str | None = None) -> None:
        """Leave with the browser what it must bring back after a lost connection."""
        if name is not None:
            self._kept = self._kept | {name: self.views[name].own_settings()}
        if self._connection is not None:
            self._connection.show(kept={"views": self._kept, "in_address": self._in_address})

    def _restore(self, name: str) -> None:
        view = self.views[name]
        for setting, value in self._kept.get(name, {}).items():
            # The server may have come back as another version, with other settings.
            with suppress(ValueError, TypeError):
                if setting in view.own_settings():
                    setattr(view, setting, value)

    def _on_return(self, kept: dict[str, Any]) -> None:
        self._kept = kept["views"]
        for name in self.views:
            self._restore(name)
        self._keep()
        if not kept["in_address"]:
            self._complain("The scenario was too large to outlast the connection. Load it again.")

    def _on_scenario(self) -> None:
        self._complain("")
        self._update_address()

    def _update_address(self) -> None:
        def write(settings: fp.Settings, view: str) -> Iterator[Step]:
            yield Rest(0.3)
            yield partial(self._show_address, f"{settings_to_link(settings)}&view={view}")

        def refuse(message: str) -> None:
            self._complain(f"The address does not hold this scenario: {message}.")
            self._show_address("?")

        if self._owns_page:
            work = write(self.scenario.settings, self.view)
            self._addressing.start(work, refuse, self.scenario.is_brief)

    def _show_address(self, link: str) -> None:
        self._header.show(link=link, title=self.scenario.title)
        self._in_address = link != "?"
        self._keep()

    def _on_header(self, entry: dict[str, Any]) -> None:
        if "view" in entry:
            self.view = entry["view"]
        elif "fragment" in entry:
            self._open_fragment(str(entry["fragment"]), entry["at"])
        elif self._sharing is None:
            self._sharing = Sharing(self.scenario, lambda: self.current)
            self.layout.insert(2, self._sharing.layout)
        else:
            self._sharing.layout.visible = not self._sharing.layout.visible
        if self._sharing is not None:
            self._sharing.refresh()
            self._header.show(sharing=self._sharing.layout.visible)

    def _complain(self, message: str) -> None:
        self._problem.param.update(object=style.alert(message), visible=bool(message))

    def __repr__(self) -> str:
        return f"Dashboard({self.scenario!r}, view={self.view!r})"
