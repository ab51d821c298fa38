"""The Fractional PDE view: the equation, the trapped particle behind it, and its solution."""

import io
from collections.abc import Mapping
from typing import Any, ClassVar

import pandas
import panel as pn
from bokeh.plotting import figure

import firstpassage as fp
from firstpassage.limits import ALPHA, SHAPE, THETA

from .. import style
from ..application import Application
from ..controls.download import Download
from ..controls.slider import decades, evenly
from ..controls.standard import ALPHAS
from ..figures.applications.equation import equation
from ..figures.applications.estimates import paths
from ..figures.applications.pde_board import Board, Problem
from ..figures.applications.pde_explanations import EXPLANATIONS
from ..figures.tile import tile
from ..scenario import spelled_out
from ..settings import Amount, Option
from ..wording import describe

_CLOCKS = {"Tempered stable": "tempered", "Gamma": "gamma", "Explore’s process": "explore"}
_TEMPERED, _GAMMA = {"clock": ("tempered",)}, {"clock": ("gamma",)}
_ESTIMATORS = {
    "Conditional on T, and tilted": "conditional",
    "As printed: mean of φ(X at T)": "printed",
}


class FractionalPDE(Application):
    """u(t, x) for φ(x) = x² and geometric Brownian motion, and the subdiffusion behind it.

    `solution` holds the estimate, and `numbers` tabulates it. `displacement` and `trapped_paths`
    tabulate the other plots.
    """

    clock = Option("Clock", _CLOCKS)
    index = Amount(
        0.4,
        "Order <var>α</var>",
        (ALPHA.low, ALPHA.high),
        ALPHAS,
        "The order of the derivative D.",
        only_with=_TEMPERED,
    )
    intensity = Amount(
        1.0,
        "Intensity <var>θ</var>",
        (THETA.low, THETA.high),
        decades(-1, 2),
        "Its coefficient: how often traps come.",
        only_with=_TEMPERED,
    )
    tempering = Amount(
        1.0,
        "Tempering <var>q</var>",
        (0, 1e6),
        [0.0, *decades(-1, 2)],
        "Traps longer than 1/<var>q</var> are rare.",
        only_with=_TEMPERED,
    )
    gamma_shape = Amount(
        1.0,
        "Shape",
        (SHAPE.low, SHAPE.high),
        decades(-1, 2),
        "How often traps come.",
        only_with=_GAMMA,
    )
    gamma_rate = Amount(
        2.0, "Rate", (1e-6, 1e6), decades(-1, 2), "Traps over 1/rate are rare.", only_with=_GAMMA
    )
    end = Amount(1.0, "Last time <var>t</var>", (1e-6, 100), evenly(0.1, 3, 0.1))
    estimator = Option("Estimator", _ESTIMATORS)
    draws = paths()

    heading = "Fractional PDE"
    widths: ClassVar = (
        dict.fromkeys(("clock", "particle", "displacement"), 6)
        | dict.fromkeys(("surface", "in t", "in x"), 4)
        | {"bias": 6, "cost": 6}
    )
    sidebar = (
        *("clock", "index", "intensity", "tempering", "gamma_shape", "gamma_rate"),
        *("end", "estimator", "draws", "seed", "method"),
    )
    explanations: ClassVar = EXPLANATIONS

    @property
    def process(self) -> fp.Process:
        """The subordinator whose inverse is the clock."""
        if self.clock == "gamma":
            return fp.Gamma(self.gamma_shape, self.gamma_rate)
        if self.clock == "tempered":
            return fp.TemperedStable(self.index, self.intensity, self.tempering)
        return self.scenario.settings.process

    def processes(self) -> tuple[fp.Process]:
        return (self.process,)

    @property
    def solution(self) -> fp.Estimate | None:
        """The estimate on show, with a row for each t and a column for each x."""
        return self._board.solution.u if self._board.solution else None

    def build(self) -> None:
        self._board, self._download = Board(self.report), Download()
        for section in self._board.sections:
            self.figures.update(section.figures)
        self._equation = style.text()
        self._equation.stylesheets = [*self._equation.stylesheets, style.static("equation.css")]
        self.scenario.param.watch(lambda _: self._on_process(), "process")

    def _on_process(self) -> None:
        if self.clock == "explore":
            self.param.trigger("clock")

    def compute(self) -> None:
        self._equation.object = equation(self.process)
        options = self.scenario.seed, self.method, self.estimator
        self.launch(self._board.work(Problem(self.process, self.end, self.draws, *options)))

    def clear(self) -> None:
        self._board.clear()

    # Saving

    def table(self) -> Mapping[str, Any]:
        return self._board.tables.get("solution", {})

    def displacement(self) -> pandas.DataFrame:
        """The sampled mean squared displacement and its exact value, with a row for each time."""
        self.wait()
        return pandas.DataFrame(self._board.tables.get("displacement"))

    def trapped_paths(self) -> pandas.DataFrame:
        """The clock and the particle's position, with a row for each path and time."""
        self.wait()
        return pandas.DataFrame(self._board.tables.get("paths"))

    def _save_displacement(self) -> None:
        if table := self._board.tables.get("displacement"):
            text = pandas.DataFrame(table).to_csv(index=False, lineterminator="\n")
            self._download.send("displacement.csv", io.BytesIO(text.encode()))

    def caption(self) -> str:
        return f"Clock: {describe(self.process, named=True)}."

    def described(self) -> dict[str, Any]:
        shared = spelled_out({"process": self.process}) if self.clock == "explore" else {}
        return shared | super().described()

    def contents(self) -> tuple[list[figure], list[str]]:
        plots, notes = super().contents()
        written = f"<style>{style.static('equation.css')}</style>{self._equation.object}"
        return plots, [written, *notes, *(each.remark.object for each in self._board.sections)]

    # Layout

    def controls(self) -> list[Any]:
        clock, *others = super().controls()
        shared = pn.Column(margin=0, sizing_mode="stretch_width", styles={"gap": "inherit"})
        shared.stylesheets = [":host { font-size: inherit; } .scroll-button { display: none; }"]

        def follow(*_: object) -> None:
            shared.visible = self.clock == "explore"
            if shared.visible and not shared.objects:
                shared.objects = [self.control("process")]

        follow()
        self.param.watch(follow, "clock")
        return [clock, shared, *others]

    def tile(self, name: str, width: int) -> pn.Column:
        if name == "displacement":
            save = style.button("Save as CSV", self._save_displacement)
            foot = style.box(self._board.spread.remark, save, self._download, kind="bar foot")
            foot.stylesheets = [*foot.stylesheets, style.static("fpde.css")]
            return tile(self.pane(name), EXPLANATIONS[name], f"w{width} spread", [foot])
        if name in self._board.trapped.figures:
            return tile(self.pane(name), EXPLANATIONS[name], f"w{width} path {name}")
        return super().tile(name, width)

    def board(self, widths: dict[str, int]) -> list[Any]:
        status, grid = super().board(widths)
        for section in (self._board.solved, self._board.walk):
            section.remark.css_classes = ["w12", "heading"]
            grid.insert(
                grid.objects.index(self._tiles[next(iter(section.figures))]), section.remark
            )
        grid.stylesheets = [*grid.stylesheets, style.static("fpde.css")]
        grid.insert(0, style.box(self._equation, kind="card w12"))
        return [status, grid]
