"""The view "Your data": from measurements of wear to a lifetime."""

import html
import io
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import param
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
from ..figures.wear.own_data import OwnData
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
_EXPLORED = "The scenario now holds the fit. <code>Explore(view.scenario)</code> shows it."
_NO_DATA = (
    "Load or paste a table with a row for each reading (unit, time, value), or with a column or a "
    "row for each unit. Your readings are never in a link, so a reload does not bring them back."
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
        "The least change that a reading can show, if known.",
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
        self._own = OwnData(None if data is None else Source.of(data))
        if data is not None:
            params = {"source": "own"} | self._own.first_settings(params)
        super().__init__(scenario, **params)
        self.param.watch(self._on_threshold, "threshold", onlychanged=False)

    @property
    def data(self) -> fp.Wear | None:
        """The readings on show. Setting it keeps the threshold, if that suits the new ones."""
        return None if (study := self._study()) is None else study.source.data

    @data.setter
    def data(self, data: Any) -> None:
        self._importer.tell((source := Source.of(data)).data)
        self._take(source)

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
        if (outlook := self._board.outlook) is None or not self._board.is_current:
            return
        try:
            explore(self.scenario, outlook.fit, outlook.threshold)
        except ValueError as error:
            self._message = f"Explore cannot take this process: {error}."
            self._publish()
        else:
            self.go_to("explore")
            # Outside a dashboard there is no tab to go to.
            self._explored.visible = self.active

    # Computing

    def build(self) -> None:
        board = self._board = Board(self.report)
        plots = board.paths, board.life, board.residuals
        self.figures.update(zip(self.widths, (plot.figure for plot in plots), strict=True))
        self._importer, self._download = WearImport(self._take), Download()
        if self._own.source is not None:
            self._importer.tell(self._own.source.data)
        self._level = Level(board.paths.figure, board.paths.line, self._on_drag)
        self._slider = super().control("threshold")
        self._offer = style.button("", self._take_offer, visible=False)
        self._to_explore = style.button("Open the fit in Explore", self.explore)
        self._explored = style.text(_EXPLORED, "hint", visible=False)
        self._save = style.button("Remaining lives as CSV", self._save_remaining)
        self._suggestion = 0.0
        #: The tiles and cards, which are hidden while they have nothing to show.
        self._parts: dict[str, Any] = {}

    def compute(self) -> None:
        self._offer.visible = self._explored.visible = False
        self._importer.card.visible = self.source == "own" and bool(self._importer.result.object)
        self._own.remember(self.source, self.threshold)
        if (study := self._study()) is None:
            self.clear()
            self.report([], 0.0)
            self._publish()
            return
        source, board = study.source, self._board
        if board.study is not study:
            self._slider.set_stops(source.thresholds())
            shown = "the example" if study is example() else f"the earlier {source}"
            self._importer.unchanged = f"It was not loaded, and {shown} is still on show."
        if not board.dragging:
            ends = source.start + source.sign * source.reach / 50, far_level(source, self.threshold)
            self._level.show(within=sorted(ends))
        chosen = None if self.model == "best" else (self.model, self.unit_speeds, self.time_power)
        board.begin(study, chosen, self.threshold)
        self.launch(self._answer(study, chosen, self.threshold))

    def _answer(self, study: Study, choice: Choice | None, threshold: float) -> Iterator[Step]:
        try:
            yield from self._board.work(study, choice, threshold)
        except fp.NeedsResolution as error:
            yield partial(self._ask_resolution, error.suggestion)
            raise ValueError(f"{error.cause}. Set the Resolution.") from None

    def stop(self) -> None:
        self._board.end(self.threshold)
        super().stop()

    # The readings stay in both cases, as they show what is wrong with a threshold.

    def _fail(self, message: str) -> None:
        self._board.end(self.threshold)
        self._message = message

    def _blank(self) -> None:
        self._board.withdraw(self.threshold)

    def _publish(self) -> None:
        board = self._board
        has_lives = self.busy or board.outlook is not None
        self._to_explore.disabled = not has_lives
        self._save.disabled = board.outlook is None or board.outlook.remaining is None
        shown = {"paths": board.study is not None, "ranking": self.busy or board.ranking.object}
        shown |= dict.fromkeys(("model", "residuals"), self.busy or board.model.object)
        for name, part in self._parts.items():
            part.visible = bool(shown.get(name, has_lives))
        super()._publish()

    def _study(self) -> Study | None:
        return example() if self.source == "example" else self._own.study(self.resolution)

    def caveat(self) -> str:
        if (study := self._study()) is None:
            return _NO_DATA
        words = [] if (outlook := self._board.outlook) is None else list(outlook.cautions)
        if self.source == "own":
            words.insert(0, self._own.doubt(self.threshold))
        if self._stopped and outlook is not None and outlook.limits is None:
            words.append("It was stopped before these lives were checked.")
        if not self.busy and 0 < study.ranking.progress < 1:
            words.append("Not all the models are fitted; “Run again” goes on with them.")
        return " ".join(filter(None, words))

    def clear(self) -> None:
        super().clear()
        self._board.clear()

    # What the user does

    def _take(self, source: Source) -> None:
        self._change(source="own", **self._own.take(source, self.resolution))

    def _change(self, **wanted: object) -> None:
        """Set only what differs, so that no threshold passes for one that the user has typed."""
        if changes := dict(wanted.items() - self.own_settings().items()):
            self.param.update(changes)
        else:
            self.refresh()

    def _on_threshold(self, event: param.parameterized.Event) -> None:
        """Whoever sets a doubtful one anew has checked it. A view is inactive while it loads."""
        if self.active and self.source == "own" and self._own.doubt(event.old):
            self._own.on_threshold(event.new, by_user=True)
            self.page.change(self._publish)
        elif not self.active and event.old != event.new and self.source == "own":
            self._own.on_threshold(event.new, by_user=False)

    def _choose(self, source: str) -> None:
        self._change(source=source, threshold=self._own.threshold_for(source))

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
        return [
            source,
            *others,
            style.box(self._to_explore, self._explored, kind="bar"),
            *self._importer.controls,
        ]

    def board(self, widths: dict[str, int]) -> list[Any]:
        status, grid = super().board(widths)
        self._tiles["paths"].append(self._level)
        board, save = self._board, style.box(self._save, kind="bar")
        cards = {
            "ranking": [board.ranking],
            "remaining": [board.remaining, save, self._download],
            "model": [board.model],
        }
        parts = {name: style.box(*its, kind="card w6 level") for name, its in cards.items()}
        self._parts = self._tiles | parts
        order = "paths", "lifetime", "ranking", "remaining", "residuals", "model"
        grid.objects = [self._parts[name] for name in order]
        self._publish()
        return [self._importer.card, status, self._offer, grid]

    def contents(self) -> tuple[list[figure], list[str]]:
        figures, notes = super().contents()
        cards = self._board.ranking, self._board.model, self._board.remaining
        read = "" if (data := self.data) is None else f"<p>{html.escape(str(data))}</p>"
        return figures, [read, *notes, *(card.object for card in cards)]

    def table(self) -> Mapping[str, Any]:
        return {} if (outlook := self._board.outlook) is None else outlook.table(self.ranking)

    def caption(self) -> str:
        if self.fit is None:
            return ""
        return f"Model: {self.fit.name}. Threshold {plain(self.threshold, 6)}."

    def described(self) -> dict[str, Any]:
        settings = super().described()
        if self.source == "own" and self._own.source is not None:
            del settings["source"]
            return {"data": self._own.source} | settings
        return settings
