"""The view "Your data": from measurements of wear to a lifetime."""

import io
import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

from bokeh.plotting import figure

import firstpassage as fp

from .. import style
from ..controls.download import Download
from ..controls.level import Level
from ..controls.menu import Menu
from ..controls.slider import decades
from ..figures.wear.board import Board
from ..figures.wear.explanations import EXPLANATIONS
from ..figures.wear.exploring import explore
from ..figures.wear.importing import WearImport
from ..figures.wear.plots import far_level
from ..figures.wear.source import Source
from ..figures.wear.study import Choice, Study, example
from ..numerals import plain
from ..runtime.jobs import Step
from ..scenario import Scenario
from ..settings import Amount, Flag, Option
from ..view import View
from ..wear_report import to_csv

_FAMILIES = {"Gamma": "gamma", "Inverse Gaussian": "inverse_gaussian", "Free α": "tempered_stable"}
_CHOSEN = {"model": _FAMILIES.values()}
_SOURCES = {"Example: 15 lasers": "example", "Your own": "own"}
_NO_DATA = (
    "Load or paste a table of units, times and readings. Your own readings are never in a link, "
    "so a link or a reload does not bring them back."
)


class YourData(View):
    """Models fitted to readings of wear, and the lives that they give. It opens on an example.

    ``data`` is a `firstpassage.Wear`, or anything that `read_wear` takes. `fit` and `ranking` are
    what is on show.
    """

    source = Option("Data", _SOURCES)
    threshold = Amount(
        10.0, "Threshold", (-1e300, 1e300), [10.0], "The reading at which a unit has failed."
    )
    model = Option("Model", {"The best by AIC": "best"} | _FAMILIES)
    unit_speeds = Flag("Each unit has its own speed", only_with=_CHOSEN)
    time_power = Flag("The clock is a power of time", only_with=_CHOSEN)
    resolution = Amount(
        0.0,
        "Resolution",
        (0, 1e300),
        [0.0, *decades(-4, 1, (1, 2, 5))],
        "No change counts as less than this. 0 is none.",
        only_with={"source": ["own"]},
    )

    heading = "Your data"
    follows = ()
    widths: ClassVar = dict.fromkeys(("paths", "lifetime", "residuals"), 6)
    sidebar = ("source", "threshold", "model", "unit_speeds", "time_power", "resolution")
    explanations = EXPLANATIONS

    def __init__(
        self, scenario: Scenario | None = None, *, data: Any = None, **params: Any
    ) -> None:
        self._own = None if data is None else Study(Source.of(data))
        #: The last threshold for each source, and the one that was only guessed.
        self._thresholds, self._guess = {"example": 10.0}, math.nan
        if self._own is not None:
            if "threshold" not in params:
                self._guess = self._own.source.first_guess()
            params = {"source": "own", "threshold": self._guess} | params
        super().__init__(scenario, **params)

    @property
    def data(self) -> fp.Wear | None:
        """The readings on show. Setting it keeps the threshold, if that suits the new ones."""
        return None if (study := self._study()) is None else study.source.data

    @data.setter
    def data(self, data: Any) -> None:
        self._importer.card.visible = False
        self._take(Source.of(data))

    @property
    def fit(self) -> fp.Fit | None:
        """The fit on show."""
        return None if (outlook := self._board.outlook) is None else outlook.fit

    @property
    def ranking(self) -> fp.Ranking:
        """The models that have been fitted so far."""
        return fp.Ranking() if (study := self._study()) is None else study.ranking

    def explore(self) -> None:
        """Make the fitted process and the threshold the scenario, and go to Explore."""
        if (outlook := self._board.outlook) is not None:
            explore(self.scenario, outlook.fit, outlook.threshold)
            self.go_to("explore")

    # Computing

    def build(self) -> None:
        board = self._board = Board(self.report)
        plots = board.paths, board.life, board.residuals
        self.figures.update(zip(self.widths, (plot.figure for plot in plots), strict=True))
        self._importer, self._download = WearImport(self._take), Download()
        self._level = Level(board.paths.figure, board.paths.line, self._on_drag)
        self._slider = super().control("threshold")
        self._offer = style.button("", self._take_offer, visible=False)
        self._to_explore = style.button("Open the fit in Explore", self.explore)
        self._save = style.button("Remaining lives as CSV", self._save_remaining)
        self._suggestion = 0.0

    def compute(self) -> None:
        self._offer.visible = False
        self._importer.card.visible = self.source == "own" and bool(self._importer.result.object)
        if (study := self._study()) is None:
            self._blank()
            self._publish()
            return
        source = study.source
        if self._board.paths.source is not source:
            self._slider.set_stops(source.thresholds())
        self._board.begin(source, self.threshold)
        if not self._board.dragging:
            ends = source.start + source.sign * source.reach / 50, far_level(source, self.threshold)
            self._level.show(within=sorted(ends))
        chosen = None if self.model == "best" else (self.model, self.unit_speeds, self.time_power)
        self.launch(self._answer(study, chosen, self.threshold))

    def _answer(self, study: Study, choice: Choice | None, threshold: float) -> Iterator[Step]:
        try:
            yield from self._board.work(study, choice, threshold)
        except fp.NeedsResolution as error:
            yield partial(self._ask_resolution, error.suggestion)
            raise ValueError(f"{error.cause}. Set the Resolution.") from None

    def _fail(self, message: str) -> None:
        # The readings stay, as they show what is wrong with a threshold.
        if not self._progress > 0.55 or self._board.outlook is None:
            self._board.withdraw()
            if (source := self._board.paths.source) is not None:
                self._board.paths.frame(source, self.threshold)
        self._message = message

    def _publish(self) -> None:
        outlook = self._board.outlook
        self._to_explore.disabled = outlook is None
        self._save.disabled = outlook is None or outlook.remaining is None
        super()._publish()

    def _study(self) -> Study | None:
        if self.source == "example":
            return example()
        if self._own is not None and self._own.resolution != (self.resolution or None):
            self._own = Study(self._own.source, self.resolution or None)
        return self._own

    def caveat(self) -> str:
        if (study := self._study()) is None:
            return _NO_DATA
        words = ["The threshold is only a guess; set yours."] * (self.threshold == self._guess)
        if not self.busy and 0 < study.ranking.progress < 1:
            words.append("Not all the models are fitted; “Run again” goes on with them.")
        outlook = self._board.outlook
        return " ".join([*words, *(() if outlook is None else outlook.cautions)])

    def clear(self) -> None:
        super().clear()
        self._board.clear()

    # What the user does

    def _take(self, source: Source) -> None:
        """Show new readings. A threshold that was set for the user's own stays, if it suits."""
        waiting = self.source == "own"
        threshold = self.threshold if waiting else self._thresholds.get("own", math.nan)
        suits = 0.1 < source.sign * (threshold - source.start) / source.reach < 100
        if not suits or threshold == self._guess:
            threshold = self._guess = source.first_guess()
        # A resolution belongs to one table, unless a link brought it for this one.
        same = self._own is None or self._own.source.name == source.name
        self._own, self._thresholds[self.source] = Study(source), self.threshold
        changes = {"source": "own", "threshold": threshold, "resolution": self.resolution * same}
        if changes.items() <= self.own_settings().items():
            self.refresh()
        self.param.update(changes)

    def _choose(self, source: str) -> None:
        self._thresholds[self.source] = self.threshold
        if source == "own" and self._own is None:
            self._guess = self.threshold
        self.param.update(source=source, threshold=self._thresholds.get(source, self.threshold))

    def _on_drag(self, level: float, finished: bool) -> None:
        self._board.dragging = not finished
        if finished and level == self.threshold:
            self.refresh()
        self.threshold = level

    def _ask_resolution(self, suggestion: float | None) -> None:
        self._suggestion = suggestion or 0.0
        label = f"They are rounded to {plain(self._suggestion, 6)}: use that"
        self._offer.param.update(label=label, visible=bool(suggestion))

    def _take_offer(self) -> None:
        self.resolution = self._suggestion

    def _save_remaining(self) -> None:
        if (outlook := self._board.outlook) is not None and outlook.remaining is not None:
            self._download.send("remaining-lives.csv", io.BytesIO(to_csv(outlook.remaining)))

    # Showing and saving

    def control(self, name: str) -> Any:
        if name != "source":
            return self._slider if name == "threshold" else super().control(name)
        menu = Menu("Data", self._choose)
        labels = {value: label for label, value in _SOURCES.items()}

        def follow(*_: object) -> None:
            credit = example().source.data.source if self.source == "example" else ""
            menu.follow(labels, self.source, remark=credit)

        follow()
        self.param.watch(follow, "source")
        return menu

    def controls(self) -> list[Any]:
        source, *others = super().controls()
        source.css_classes = ["about"]
        return [source, *others, style.box(self._to_explore, kind="bar"), *self._importer.controls]

    def board(self, widths: dict[str, int]) -> list[Any]:
        status, grid = super().board(widths)
        self._tiles["paths"].append(self._level)
        parts = self._board.remaining, style.box(self._save, kind="bar"), self._download
        grid.insert(2, style.box(self._board.ranking, kind="card w6 level"))
        grid.insert(3, style.box(*parts, kind="card w6 level"))
        grid.append(style.box(self._board.model, kind="card w6 level"))
        return [self._importer.card, status, self._offer, grid]

    def contents(self) -> tuple[list[figure], list[str]]:
        figures, notes = super().contents()
        cards = self._board.ranking, self._board.model, self._board.remaining
        return figures, [*notes, *(card.object for card in cards)]

    def table(self) -> Mapping[str, Any]:
        return {} if (outlook := self._board.outlook) is None else outlook.table(self.ranking)

    def caption(self) -> str:
        if self.fit is None:
            return ""
        return f"Model: {self.fit.name}. Threshold {plain(self.threshold, 6)}."

    def described(self) -> dict[str, Any]:
        settings = super().described()
        if self.source == "own" and self._own is not None:
            del settings["source"]
            return {"data": self._own.source} | settings
        return settings
