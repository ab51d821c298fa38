"""The Sweep view: the law of the passage against one parameter, or over two."""

import math
import time
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, ClassVar

from bokeh.plotting import figure

import firstpassage as fp

from .. import style
from ..controls.slider import decades, evenly
from ..figures.sweep import notices
from ..figures.sweep.axes import WORDS, Axis, parameters, place_of, tidied, written
from ..figures.sweep.picker import Picker
from ..figures.sweep.plots import QUANTITIES, Curves, HeatMap, needs_horizon
from ..figures.sweep.ranges import ENDS, NOTHING, ParameterMenu, Ranges, swept
from ..runtime.jobs import Step
from ..scenario import LAW
from ..settings import Amount, Option
from ..view import View
from ..wording import in_page_words

# Seconds between repaints while the points stream in.
_PACE = 0.3
_HOW = (
    " The curve joins exact values, and each dot is a sample with its 95% interval, so about one "
    "in twenty misses. The dashed line is the present scenario. Click a dot to open it in Explore."
)


class Sweep(Ranges, View):
    """How creeping, τ, the gap and the overshoot change with a parameter; see `firstpassage.sweep`.

    With a second parameter it is a heat map of one ``quantity``. ``results`` holds the points.
    If the process lacks a chosen parameter, one of its own is swept until that is back.
    """

    quantity = Option("Colour by", {each.words: name for name, each in QUANTITIES.items()})
    points = Amount(25, "Points", (2, 200), [5, 10, 15, 20, 25, 30, 40, 50, 75, 100])
    cells = Amount(12, "Cells a side", (2, 40), [int(count) for count in evenly(4, 30, 2)])
    draws = Amount(2000, "Events a point", (100, 10**5), [int(n) for n in decades(2, 5, (1, 2, 5))])

    heading = "Sweep"
    follows = (*LAW, "seed")
    fills = True
    widths: ClassVar = {"creep": 6, "time": 6, "gap": 6, "overshoot": 6, "map": 12}
    sidebar = (
        *("across", "against", "quantity", "horizon"),
        *(end for ends in ENDS.values() for end in ends),
        *("points", "cells", "draws", "preset", "process"),
    )
    explanations: ClassVar = {
        "creep": "The chance that the boundary comes down onto the path, or a drift carries the "
        "path up to it, so that no jump crosses it. That needs b(t) − drift·t to fall." + _HOW,
        "time": "When the passage comes: its mean, its median, and the two quantiles between which "
        "80% of passages fall." + _HOW,
        "gap": "How far under the boundary the path stood before it jumped over. Half of the jumps "
        "start closer than this. Creeping has no gap, and is left out." + _HOW,
        "overshoot": "How far above the boundary the jump lands. Half of the jumps land closer "
        "than this. Creeping has no overshoot, and is left out." + _HOW,
        "map": "Each cell's colour is the exact value at its centre, and grey has none. The "
        "white dot is the present scenario. Click a cell to open it in Explore.",
    }

    def build(self) -> None:
        self.results: list[fp.SweepPoint] = []
        self._axes: list[Axis] = []
        #: What the results were computed from, once they are complete.
        self._complete: dict[str, Any] = {}
        self._controls: dict[str, Any] = {}
        self._menus: dict[str, ParameterMenu] = {}
        self._cards: dict[str, Any] = {}
        self._curves = {
            "creep": Curves("Creeping", "probability", ["creep"], self._pick),
            "time": Curves("Passage time τ", "time", ["q10", "q50", "mean", "q90"], self._pick),
            "gap": Curves("Median gap", "gap", ["gap"], self._pick),
            "overshoot": Curves("Median overshoot", "overshoot", ["overshoot"], self._pick),
        }
        self._map, self._picker = HeatMap(self._pick), Picker(self._pick)
        self.figures = {name: each.plot for name, each in self._curves.items()}
        self.figures["map"] = self._map.plot

    @property
    def _is_map(self) -> bool:
        return self.against != NOTHING

    @property
    def _noun(self) -> str:
        return "cells" if self._is_map else "points"

    @property
    def _swept(self) -> list[str]:
        return swept(self.scenario.process, self.across, self.against)

    def caveat(self) -> str:
        notes = [
            f"This process has no {WORDS[chosen][1]}, so its {WORDS[name][1]} is swept."
            for chosen, name in zip((self.across, self.against), self._swept, strict=False)
            if chosen not in (name, Ranges.across)
        ]
        if self._is_map and self._complete and notices.never_creeps(self.results):
            # The lattice's error is nothing to a map of zeros.
            notes.append("No path creeps in any cell. Try Colour by → Mean of τ.")
        else:
            notes.append(notices.lattice(self.results, self._noun))
        return " ".join(filter(None, notes))

    # Computing

    def compute(self) -> None:
        self.repeats = self._is_map  # which has no sample to renew
        self._arrange()
        self.launch(self._sweep(self.scenario.settings, self.own_settings()))

    def _sweep(self, settings: fp.Settings, own: dict[str, Any]) -> Iterator[Step]:
        axes, options = _request(settings, own)
        values: dict[str, Any] = {axis.name: axis.values for axis in axes}
        # A slider of a swept parameter only moves the mark.
        key = parameters(settings.process) | options | values
        key |= {"boundary": settings.boundary, "sizes": _jump_sizes(settings.process)}
        if key == self._complete:
            yield partial(self._draw, axes, self.results, key)
            return
        results, due = [], 0.0
        for point in fp.sweep_points(settings.process, settings.boundary, **options | values):
            results.append(point)
            if time.monotonic() >= due:
                yield partial(self._draw, axes, results.copy(), {})
                due = time.monotonic() + _PACE
        yield partial(self._draw, axes, results, key)

    def restart(self) -> None:
        self._complete = {}
        super().restart()

    def clear(self) -> None:
        super().clear()
        self.results, self._complete = [], {}
        self._map.clear()
        for curves in self._curves.values():
            curves.clear()

    def table(self) -> dict[str, list[Any]]:
        rows = [point.row() for point in self.results]
        names = dict.fromkeys(name for row in rows for name in row)
        return {name: [row.get(name, math.nan) for row in rows] for name in names}

    def _pick(self, number: int) -> None:
        self.page.change(partial(self.open, number))

    def open(self, number: int) -> None:
        """Make one of the ``results`` the scenario, and go to Explore."""
        if number >= len(self.results):
            self._message = "That point has not been computed yet."
        elif needs_horizon(point := self.results[number]):
            self._message = "There the passage may never come: set a Horizon to open that point."
        elif (scenario := point.scenario) is None:
            self._message = f"That point cannot be opened: {in_page_words(point.problem)}."
        else:
            process, boundary = scenario
            boundary = boundary if boundary == self.scenario.boundary else tidied(boundary)
            try:
                self.scenario.update(process=process, boundary=boundary)
            except ValueError as error:
                self._message = f"That point cannot be opened: {in_page_words(str(error))}."
            else:
                self.go_to("explore")
        self._publish()

    # Showing

    def _draw(self, axes: list[Axis], results: list[fp.SweepPoint], key: dict[str, Any]) -> None:
        self._axes, self.results, self._complete = axes, results, key
        self._picker.offer(axes)
        settings = self.scenario.settings
        horizon = f"{settings.horizon:g}" if settings.horizon < math.inf else ""
        by = f" by the horizon {horizon}" * bool(horizon)
        notes = {"creep": f"the share of all paths that creep{by}"}
        if key and notices.never_creeps(results):
            notes["creep"] = f"0 throughout: no path creeps{by}"
        notes |= dict.fromkeys(("gap", "overshoot"), f"among the paths that jump over{by}")
        timing = f"of min(τ, {horizon}); " * bool(horizon)
        if self._is_map:
            self._map.draw(axes, results, QUANTITIES[self.quantity], settings)
            style.note(self._map.plot, notes.get(self.quantity, f"{timing}exact values"))
        else:
            for name, curves in self._curves.items():
                curves.draw(axes[0], results, settings)
                style.note(curves.plot, notes.get(name, f"{timing}lines exact, marks sampled"))
        self._describe(settings)

    def _describe(self, settings: fp.Settings) -> None:
        axes, results = self._axes, self.results
        total = math.prod(len(axis.values) for axis in axes)
        count = f"{len(results):,} of " * (len(results) < total) + f"{total:,}"
        how = "exact values" if self._is_map else f"exact, and {self.draws:,} events each"
        facts = [(f"{count} {self._noun}", how)]
        quantity = QUANTITIES[self.quantity if self._is_map else "creep"]
        values = [point.values[quantity.column] for point in results]
        if known := [value for value in values if not math.isnan(value)]:
            ends = dict.fromkeys(written(quantity.column, end(known)) for end in (min, max))
            facts.append((" to ".join(ends), quantity.phrase))
        now = {axis.name: axis.current(settings) for axis in axes}
        marked = "white dot" if self._is_map else "dashed line"
        inside = all(axis.holds(now[axis.name]) for axis in axes)
        facts.append((place_of(now), f"now: {marked if inside else 'outside the range'}"))
        facts.append((f"Click a {'cell' if self._is_map else 'point'}", "to open it in Explore"))
        self.report(facts, len(results) / total)
        self._message = notices.missing(results, self._noun)

    def _arrange(self) -> None:
        """Show only the controls and plots that the chosen parameters need."""
        names = self._swept
        for menu, value in zip(self._menus.values(), (*names, NOTHING), strict=False):
            menu.show(self.scenario.process, value)
        shown = {end: name in names for name in ENDS for end in ENDS[name]}
        shown |= dict.fromkeys(("quantity", "cells"), self._is_map)
        shown |= dict.fromkeys(("points", "draws"), not self._is_map)
        for name, control in self._controls.items():
            control.visible = shown.get(name, True)
        for name, card in self._cards.items():
            card.visible = (name == "map") == self._is_map

    def control(self, name: str) -> Any:
        if name not in ("across", "against"):
            return super().control(name)
        self._menus[name] = ParameterMenu(self.param[name], partial(self._choose, name))
        return self._menus[name].select

    def _choose(self, name: str, value: str) -> None:
        # The other menu stays as it is shown, even if that is a stand-in.
        shown = dict(zip(("across", "against"), self._swept, strict=False))
        chosen = shown | {name: value}
        # A map must not open on what the curves show to be 0, unless a drift may change that.
        opens = not self._is_map and chosen.get("against", NOTHING) not in (NOTHING, "drift")
        if opens and self.quantity == "creep" and notices.never_creeps(self.results):
            chosen["quantity"] = "mean"
        self.param.update(chosen)

    def controls(self) -> list[Any]:
        self._controls = {name: self.control(name) for name in self.sidebar}
        self._arrange()
        made = list(self._controls.values())
        made.insert(self.sidebar.index("preset"), self._picker.layout)
        return made

    @cached_property
    def layout(self) -> Any:
        layout = super().layout
        sidebar = layout.objects[0]
        sidebar.stylesheets = [*sidebar.stylesheets, style.static("sweep.css")]
        return layout

    def tile(self, name: str, width: int) -> Any:
        card = self._cards[name] = super().tile(name, width)
        card.css_classes = [*card.css_classes, *["tall"] * (name == "map")]
        self._arrange()
        return card

    def contents(self) -> tuple[list[figure], list[str]]:
        shown = [plot for name, plot in self.figures.items() if (name == "map") == self._is_map]
        return shown, [self.status.object]


def _request(settings: fp.Settings, own: dict[str, Any]) -> tuple[list[Axis], dict[str, Any]]:
    """The axes, and the other arguments of `firstpassage.sweep_points`."""
    if own["across"] == own["against"]:
        raise ValueError("A heat map needs two different parameters. Change one of the two menus.")
    names = swept(settings.process, own["across"], own["against"])
    if len(names) == 1:
        count, options = own["points"], {"size": own["draws"], "rng": settings.seed}
    else:
        count, options = own["cells"], {"quantities": [QUANTITIES[own["quantity"]].asked]}
    axes = [Axis.between(name, own[f"{name}_from"], own[f"{name}_to"], count) for name in names]
    return axes, options | {"horizon": settings.horizon}


def _jump_sizes(process: fp.Process) -> fp.Process | None:
    """The law of the added jumps, in a form that compares by value."""
    sizes = process.parts.jump_sizes
    return sizes and fp.Subordinator(None, jump_rate=1.0, jump_sizes=sizes)
