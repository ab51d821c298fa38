"""Getting a view's work out: its numbers, a script that gives them again, and a page."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import pandas
import panel as pn
from bokeh.plotting import figure

from firstpassage.files import FilePath, replacing

from ..configurable import Configurable
from ..scenario import RUN, Scenario, spelled_out
from ..settings import declared
from .script import write_script
from .snapshot import snapshot


class Saveable(Configurable):
    """Plots of a scenario that can be saved."""

    heading: ClassVar[str]
    #: The parameters of the scenario that the plots depend on.
    follows: ClassVar[tuple[str, ...]] = RUN
    #: Whether it is about the scenario's own events, and whether it draws the pins.
    shows_events = shows_pins = False

    scenario: Scenario
    figures: dict[str, figure]
    status: pn.pane.HTML

    def table(self) -> Mapping[str, Any]:
        """The numbers on show, as columns of one length; none if nothing is drawn yet."""
        raise NotImplementedError

    def contents(self) -> tuple[list[figure], list[str]]:
        """The figures on show, and the HTML that goes with them."""
        return list(self.figures.values()), [self.status.object]

    def caption(self) -> str:
        """What a saved figure should say of the settings, in plain text, if it needs to."""
        return ""

    def described(self) -> dict[str, Any]:
        """The settings that the plots depend on."""
        shared = {name: getattr(self.scenario, name) for name in self.follows}
        used = (name for name, setting in declared(self).items() if setting.applies(self))
        return spelled_out(shared) | {name: getattr(self, name) for name in used}

    def script(self) -> str:
        """Python that gives `numbers` again, under the same version of NumPy."""
        return self.script_writer()()

    def script_writer(self) -> Callable[[], str]:
        """`script` for the present settings, to be called in any thread."""
        settings, pins = self.described(), self.scenario.pins if self.shows_pins else ()
        events = self.scenario.shown if self.shows_events else None
        return partial(write_script, type(self).__name__, settings, pins, events)

    def numbers(self) -> pandas.DataFrame:
        """The numbers on show, once the view has finished."""
        self.wait()
        return pandas.DataFrame(self.table())

    def to_html(self) -> str:
        """The view as it is now, as one page that opens offline."""
        title = " · ".join(filter(None, (self.scenario.title, self.heading)))
        return snapshot(title, self.described(), *self.contents())

    def save(self, path: FilePath) -> None:
        """Write `to_html` to a file."""
        with replacing(path) as file:
            file.write(self.to_html().encode())
