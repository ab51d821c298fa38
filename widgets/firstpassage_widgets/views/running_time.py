"""The Running time view: what each method costs, measured live."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any, ClassVar

import numpy as np
from bokeh.models import FactorRange

import firstpassage as fp
from firstpassage import paper
from firstpassage._arrays import Counts, Flags

from .. import measuring, style
from ..measuring import STUDIES
from ..runtime.jobs import Rest, Step
from .base import View, affordable

_LOG = {"x_axis_type": "log", "y_axis_type": "log"}
_CHI_BATCHES = 12


class RunningTime(View):
    """Work per event in the current scenario, and the paper's timing studies for both methods."""

    heading = "Running time"
    widths: ClassVar = dict.fromkeys(("work", "acceptance", "chi", *STUDIES), 4)

    def build(self) -> None:
        # The studies do not depend on the scenario, so a slider does not start them over.
        self._points: dict[tuple[str, str], dict[float, float]] = {}
        self._finished: set[str] = set()
        self._headline: list[tuple[str, str]] = []
        self._sources: dict[Any, Any] = {}

        plot = style.chart(
            "Work per event", "proposals and steps, k", "share with k or more", y_axis_type="log"
        )
        self._work = style.source("x", "y")
        plot.step("x", "y", mode="before", color=style.JUMP, line_width=2, source=self._work)
        self.figures["work"] = plot

        plot = style.chart("Acceptance rate by step", "accepted, %", "", y_range=FactorRange())
        self._rates = style.source("step", "rate", "words")
        plot.hbar("step", 0.7, "rate", color=style.JUMP, alpha=0.6, source=self._rates)
        plot.text(
            "rate",
            "step",
            "words",
            x_offset=4,
            text_baseline="middle",
            text_font_size="12px",
            source=self._rates,
        )
        style.span(plot.x_range, 0, 120)
        plot.xaxis.ticker = [0, 25, 50, 75, 100]
        self.figures["acceptance"] = plot

        plot = style.chart(
            "Chi’s step (2016) against SU-Alg",
            "undershoots drawn",
            "running mean of trials",
            y_axis_type="log",
        )
        self._chi, self._censored = style.source("n", "chi", "su"), style.source("n", "chi")
        drawn = {
            "Chi": plot.line("n", "chi", color=style.CREEP, line_width=2, source=self._chi),
            "out of budget": plot.scatter(
                "n",
                "chi",
                marker="x",
                size=10,
                line_width=2,
                color=style.INK,
                source=self._censored,
            ),
            "SU-Alg": plot.line("n", "su", color=style.JUMP, line_width=2, source=self._chi),
        }
        style.legend(plot, "center_right", drawn)
        self.figures["chi"] = plot

        for name, study in STUDIES.items():
            plot = self.figures[name] = style.chart(
                study.title, study.label, "µs per event", **_LOG
            )
            bound = self._sources[name, "bound"] = style.source("x", "y")
            drawn = {
                "shape of its bound": plot.line(
                    "x", "y", color=style.MUTED, line_dash="dashed", source=bound
                )
            }
            for method, colour, marker in (
                ("paper", style.CREEP, "circle"),
                ("direct", style.JUMP, "triangle"),
            ):
                data = self._sources[name, method] = style.source("x", "y")
                plot.line("x", "y", color=colour, line_width=1.5, source=data)
                drawn[method] = plot.scatter(
                    "x", "y", color=colour, marker=marker, size=8, source=data
                )
            first, last = study.values[0], study.values[-1]
            margin = 1.3 if last > first else 1 / 1.3
            style.span(plot.x_range, first / margin, last * margin)
            style.span(plot.y_range, *((0.1, 1e8) if name == "tempering" else (0.03, 3e3)))
            if name == "small":
                style.legend(
                    plot,
                    "top_left",
                    {key: drawn[key] for key in ("paper", "shape of its bound", "direct")},
                )

    def compute(self) -> None:
        self._headline = []
        self._work.data, self._rates.data = (
            {"x": [], "y": []},
            {"step": [], "rate": [], "words": []},
        )
        self._describe("the current scenario")
        self.launch(self._measure(self.scenario.settings, set(self._finished)))

    def restart(self) -> None:
        self._finished = set()
        super().clear()
        self.refresh()

    def clear(self) -> None:
        """Nothing to do, as `compute` empties the plots that depend on the scenario."""

    def _measure(self, asked: fp.Settings, finished: set[str]) -> Iterator[Step]:
        yield Rest(0.15)
        try:
            settings = affordable(asked, 100_000, 2.0)
        except ValueError as error:
            yield partial(self._fail, str(error))
        else:
            _, seconds = measuring.timed(settings.draw)
            yield partial(self._draw_work, settings.draw(work=True), seconds)
        for name in ("small", "large", "chi", "tempering"):
            if name in finished:
                continue
            if name == "chi":
                batches = []
                for batch in islice(measuring.undershoot_costs(asked.seed), _CHI_BATCHES):
                    batches.append(batch)
                    yield partial(self._draw_chi, *map(np.concatenate, zip(*batches, strict=True)))
            else:
                yield partial(self._begin, name)
                for point in measuring.study_points(STUDIES[name], asked.seed):
                    yield partial(self._draw_point, name, *point)
            yield partial(self._finished.add, name)
        yield partial(self._describe, "")

    def _draw_work(self, events: fp.Events, seconds: float) -> None:
        work = dict(events.work or {})
        total = sum(count for name, count in work.items() if name.endswith(("proposals", "steps")))
        values, counts = np.unique(total, return_counts=True)
        tail, some = (
            counts[::-1].cumsum()[::-1] / len(events),
            slice(None, None, 1 + values.size // 600),
        )
        self._work.data = {"x": values[::-1][some], "y": tail[::-1][some]}
        plot = self.figures["work"]
        style.span(plot.x_range, 0, 1.05 * values[-1])
        style.span(plot.y_range, 0.5 / len(events), 1.5)
        style.note(plot, f"current scenario; mean {np.mean(total):,.1f}, most {values[-1]:,}")

        steps = [name.removesuffix(" proposals") for name in work if name.endswith(" proposals")]
        rates = [100 * work[f"{s} acceptances"].sum() / work[f"{s} proposals"].sum() for s in steps]
        self.figures["acceptance"].y_range.factors = steps[::-1]
        self._rates.data = {
            "step": steps,
            "rate": rates,
            "words": [f"{rate:.3g}" for rate in rates],
        }
        style.note(self.figures["acceptance"], f"current scenario, {events.method} method")
        per_second = float(f"{len(events) / seconds:.2g}")
        self._headline = [
            (
                f"{per_second:,.0f} events a second",
                f"{events.method} method, {len(events):,} events on one core",
            )
        ]
        self._headline += [
            (f"{work[name].mean():,.2f}", f"{name} an event")
            for name in ("thinning steps", "leaps", "stages", "Newton steps")
            if name in work
        ]
        self._describe("")

    def _begin(self, name: str) -> None:
        self._points[name, "paper"], self._points[name, "direct"] = {}, {}

    def _draw_point(self, name: str, method: str, value: float, microseconds: float) -> None:
        study, points = STUDIES[name], self._points[name, method]
        points[value] = microseconds
        self._sources[name, method].data = {"x": list(points), "y": list(points.values())}
        if method == "paper":
            bounds = np.array(
                [paper.running_time_bound(p.alpha, p.q) for p in map(study.process, study.values)]
            )
            self._sources[name, "bound"].data = {
                "x": study.values,
                "y": bounds / bounds[0] * points[study.values[0]],
            }
            reach = f"the paper’s to q = {value:.0f}, in its {measuring.Q_BUDGET:g} s budget"
            style.note(
                self.figures[name],
                reach if name == "tempering" else "level 1; the bound is scaled to the first point",
            )
        self._describe(f"{study.label} = {value:.3g}")

    def _draw_chi(self, chi: Counts, su: Counts, censored: Flags) -> None:
        n, plot = np.arange(1, chi.size + 1), self.figures["chi"]
        means = chi.cumsum() / n
        self._chi.data = {"n": n[::10], "chi": means[::10], "su": (su.cumsum() / n)[::10]}
        self._censored.data = {"n": n[censored], "chi": means[censored]}
        style.span(plot.x_range, 0, 500 * _CHI_BATCHES)
        style.span(plot.y_range, 1, 3 * means.max())
        style.note(plot, f"α = 0.5; at most {measuring.CHI_BUDGET:,} trials a draw")
        self._describe("Chi’s step")

    def _describe(self, doing: str) -> None:
        now = [("Measuring", doing)] if doing else []
        self.report(self._headline + now, (bool(self._headline) + len(self._finished)) / 5)
