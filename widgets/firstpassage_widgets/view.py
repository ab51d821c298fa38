"""What all views share: following the scenario, running jobs, and the frame around the plots."""

from __future__ import annotations

import html
import time
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.plotting import figure

from . import style
from .budget import BUDGET as BUDGET
from .budget import affordable as affordable
from .controls.announcer import Announcer
from .controls.standard import control, declared_control, example_menu
from .figures.tile import tile
from .runtime.jobs import Job, Step
from .runtime.page import Page
from .scenario import Scenario
from .settings import declared
from .sharing.saving import Saveable
from .wording import in_page_words


class View(Saveable):
    """A set of live plots of a scenario.

    Parameters
    ----------
    scenario : Scenario, optional
        Pass the same one to several views to keep them in step.
    **params
        The view's own parameters, or those of the scenario, such as ``alpha=0.8``.
    """

    active = param.Boolean(True, doc="A view that is not active computes nothing.")

    #: The plots in order, each with its width out of 12.
    widths: ClassVar[dict[str, int]]
    #: Whether the plots fill two rows.
    tall = False
    #: Whether they stretch and shrink to the height that the headline figures leave.
    fills = False
    #: Whether it is worth running again with the same seed, as timings are.
    repeats = False
    #: For each plot, a short answer in HTML to "What is this?".
    explanations: ClassVar[dict[str, str]] = {}
    #: The controls in order, by the name of a setting of the view's or of the scenario's.
    sidebar: ClassVar[tuple[str, ...]] = ("preset", "process", "size", "seed", "method")

    def __init__(self, scenario: Scenario | None = None, **params: Any) -> None:
        if not isinstance(scenario, Scenario | None):
            raise TypeError(f"scenario must be a Scenario, got {type(scenario).__name__}")
        super().__init__(**{name: params.pop(name) for name in list(params) if name in self.param})
        self.scenario = scenario or Scenario()
        self.scenario.update(**params)
        self.figures: dict[str, figure] = {}
        #: Opens another tab by its name, in a dashboard.
        self.go_to: Callable[[str], object] = lambda name: None
        self.status = style.text()
        self._facts, self._message, self._progress = "", "", 0.0
        #: The `caveat` that is on show.
        self._caveat = ""
        self._jobs: list[Job] = []
        self._stale, self._stopped = True, False
        self._panes: list[pn.pane.Bokeh] = []
        #: Set by a step that another soon follows. It spares the browser laying out a new button.
        self.hurried = False
        self._tiles: dict[str, Any] = {}
        self._stop = style.button("Stop", self._on_button, css_classes=["stop"])
        self._announcer = Announcer()
        self.build()

        self.scenario.param.watch(lambda *_: self.refresh(), list(self.follows))
        self.param.watch(lambda *_: self.refresh(), self._own_parameters())
        self.param.watch(lambda _: self.page.change(self._on_active), "active")
        self.refresh()

    # For each view to fill in, with `table`

    def build(self) -> None:
        """Create the empty figures."""
        raise NotImplementedError

    def compute(self) -> None:
        """`launch` the work for the current settings."""
        raise NotImplementedError

    def controls(self) -> list[Any]:
        """The contents of the sidebar."""
        return [self.control(name) for name in self.sidebar]

    def caveat(self) -> str:
        """What must be known to read the plots for this scenario, in plain text."""
        return ""

    def when_large(self, name: str) -> list[Any]:
        """Controls that a plot has only when it is opened large."""
        return []

    def clear(self) -> None:
        """Empty the plots, which no longer show the current settings."""
        for plot in self.figures.values():
            style.empty(plot)

    # Running

    @property
    def page(self) -> Page:
        """Where the plots are on show."""
        return Page.of(next((plot.document for plot in self.figures.values()), None))

    def refresh(self) -> None:
        """Drop all work for older settings, and start again if the view is active."""
        self._cancel()
        self.page.change(self._start_over)

    def _own_parameters(self) -> list[str]:
        return [name for name in self.param if name not in View.param]

    def _start_over(self) -> None:
        self._cancel()
        self._stale = not self.active
        if self.active:
            self._message, self._progress, self._stopped = "", 0.0, False
            self.compute()
            for job in self._jobs:
                # Progress shows only if a result is slow, as a needless repaint would delay it.
                # A little later the old picture goes, before it is taken for the new.
                job.if_silent(0.25, lambda: None)
                job.if_silent(1.5, self._blank)
            if not all(job.has_loop for job in self._jobs):
                self.wait()

    def launch(self, work: Iterable[Step]) -> None:
        """Run a generator in a thread, and what it yields when the page may be changed."""
        self._jobs.append(Job(work, self._fail, self._publish, self.page))

    def wait(self, seconds: float = float("inf")) -> None:
        """Block until the plots are complete, or for at most so many seconds."""
        deadline = time.monotonic() + seconds
        for job in self._jobs:
            job.wait(deadline)

    @property
    def busy(self) -> bool:
        return not all(job.finished for job in self._jobs)

    def stop(self) -> None:
        """Stop computing, and keep what is drawn."""
        self._stopped = self.busy
        self._cancel()
        self._publish()

    def _cancel(self) -> None:
        for job in self._jobs:
            job.cancel()
        self._jobs = []

    def _action(self) -> str:
        """What the button does now."""
        if self.busy:
            return "Stop"
        again = self.repeats or self._stopped or self._message or "seed" not in self.follows
        return "Run again" if again else "New sample"

    def _on_button(self) -> None:
        if self._stop.label == "Stop":
            self.stop()
        elif self._stop.label == "New sample":
            self.scenario.seed = (self.scenario.seed + 1) % 2**53
        else:
            self.page.change(self.restart)

    def restart(self) -> None:
        """Compute everything again."""
        self.refresh()

    def _on_active(self) -> None:
        if not self.active:
            self._stale |= self.busy
            self._cancel()
        elif self._stale:
            self.clear()
            self.refresh()

    def _fail(self, message: str) -> None:
        if not self._progress:
            self._blank()
        self._message = message

    def _blank(self) -> None:
        self.clear()
        self._facts = ""

    # Showing

    def report(self, facts: Iterable[tuple[str, str]], progress: float) -> None:
        """Set the headline figures, as HTML for a value and for its caption."""
        cells = (f'<div class="fact"><b>{a}</b><small>{b}</small></div>' for a, b in facts)
        self._facts, self._progress = "".join(cells), progress

    def _publish(self) -> None:
        state = "working" if self.busy else "stopped" if self._stopped else "done"
        bar = f'<progress aria-label="Progress" value="{self._progress:.3f}"></progress>'
        tail = {"working": bar, "stopped": "<small>Stopped.</small>", "done": ""}[state]
        caveat = self._caveat = self.caveat()
        self.status.object = (
            f'<div class="facts" data-state="{state}">{self._facts}{tail}</div>'
            + (f'<p class="caveat">{html.escape(caveat)}</p>' if caveat else "")
            + style.alert(in_page_words(self._message))
        )
        if not self.hurried:
            self._stop.label = self._action()
        self.hurried = False
        if not self.busy:
            self._announcer.say(self._facts)
        self.push()

    def push(self) -> None:
        """Send changed plots to a notebook. A server does so by itself."""
        pn.io.push_notebook(*self._panes[:1])

    def pane(self, name: str) -> pn.pane.Bokeh:
        """One figure, ready to be placed."""
        for renderer in self.figures[name].renderers:
            # Nothing here is muted or dimmed, and each spare glyph slows the page's opening.
            renderer.update(nonselection_glyph=None, muted_glyph=None)
        self._panes.append(pn.pane.Bokeh(self.figures[name], margin=0))
        return self._panes[-1]

    def tile(self, name: str, width: int) -> pn.Column:
        """One plot on its card."""
        kind, explanation = f"w{width}" + " tall" * self.tall, self.explanations.get(name, "")
        return tile(self.pane(name), explanation, kind, when_large=self.when_large(name))

    def control(self, name: str) -> Any:
        """The control of one of the view's settings, or else of the scenario's."""
        if name in declared(self):
            return declared_control(self, name, self.scenario)
        return example_menu(self) if name == "example" else control(self.scenario, name)

    def board(self, widths: dict[str, int]) -> list[Any]:
        """The headline figures, and under them some of the plots."""
        self._tiles = {name: self.tile(name, width) for name, width in widths.items()}
        self._grid = style.box(*self._tiles.values(), kind="grid" + " fills" * self.fills)
        return [style.box(self.status, self._announcer, self._stop, kind="status"), self._grid]

    def cover(self, card: Any, name: str, stylesheet: str) -> None:
        """Put a card in the grid just before a plot, with the CSS that places it."""
        self.layout  # noqa: B018  It is built on first use.
        self._grid.insert(self._grid.objects.index(self._tiles[name]), card)
        self._grid.stylesheets = [*self._grid.stylesheets, stylesheet]

    @cached_property
    def layout(self) -> pn.Column:
        controls = self.controls()
        count = len(controls) + 2 * ("process" in self.sidebar)
        sidebar = style.box(*controls, kind="sidebar dock" + " dense" * (count > 10))
        stack = style.box(*self.board(self.widths), kind="stack" + " fills" * self.fills)
        return style.box(sidebar, stack, kind="view")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.scenario!r})"
