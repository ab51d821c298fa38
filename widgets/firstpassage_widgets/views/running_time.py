"""The Running time view: what each method costs, measured live."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any, ClassVar

import numpy as np
from bokeh.models import FactorRange

import firstpassage as fp
from firstpassage.typing import Counts, Flags

from .. import style
from ..budget import affordable
from ..figures.key import key
from ..figures.paper import measuring
from ..figures.paper.measuring import STUDIES
from ..figures.paper.study_plot import StudyPlot
from ..figures.series import Series
from ..numerals import counted, plain
from ..runtime.jobs import Rest, Step
from ..view import View
from ..wording import outside_the_paper

_CHI_BATCHES = 12


class RunningTime(View):
    """Work per event in the current scenario, and the paper's timing studies for both methods."""

    heading = "Running time"
    widths: ClassVar = dict.fromkeys(("work", "acceptance", "chi", *STUDIES), 4)
    sidebar = (*View.sidebar, "horizon")
    repeats = True
    explanations: ClassVar = {
        "work": "The share of events that took at least <var>k</var> proposals and steps, in the "
        "current scenario. A straight line is a geometric tail: very slow events are very rare.",
        "acceptance": "Each rejection step of the method, and the share of its proposals that it "
        "kept. A rate of 50% means two tries for each draw.",
        "chi": "The mean number of trials for an undershoot, as more are drawn. Chi’s step has an "
        "infinite mean, so its average keeps leaping up, while SU-Alg’s settles. A cross marks a "
        "draw that was cut off.",
        "small": "The time for one event on this machine, as <var>α</var> falls towards 0. The "
        "dashed line has the shape of the paper’s bound, scaled to meet its first point.",
        "large": "The same as <var>α</var> rises towards 1, where the process is nearly a drift. "
        "The paper’s bound is an upper one, so its times may grow more slowly.",
        "tempering": "The same as the tempering grows. The paper’s method is linear in "
        "<var>q</var>, and is dropped once it would overrun its time; the direct method goes on.",
    }

    def build(self) -> None:
        # The studies do not depend on the scenario, so a slider does not start them over.
        self._finished: set[str] = set()
        self._seed = self.scenario.seed
        self._headline: list[tuple[str, str]] = []
        self._current, self._costs = Series(), Series()

        plot = style.chart(
            "Work per event", "proposals and steps, k", "share with k or more", y_axis_type="log"
        )
        self._work = style.source("x", "y", "readout")
        plot.step("x", "y", mode="before", color=style.JUMP, line_width=2, source=self._work)
        self.figures["work"] = plot

        plot = style.chart("Acceptance rate by step", "accepted, %", "", y_range=FactorRange())
        self._rates = style.source("step", "rate", "words", "readout")
        plot.hbar("step", 0.7, "rate", color=style.JUMP, alpha=0.6, source=self._rates)
        plot.text(
            "rate",
            "step",
            "words",
            x_offset=4,
            text_baseline="middle",
            text_font_size="12px",
            source=self._rates,
        ).tags = ["quiet"]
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
            "cut off": plot.scatter(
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
        key(plot, drawn)
        self.figures["chi"] = plot

        self._studies = {name: StudyPlot(study) for name, study in STUDIES.items()}
        self.figures.update({name: plot.figure for name, plot in self._studies.items()})

    def compute(self) -> None:
        self._headline = []
        self._current.clear()
        for data in (self._work, self._rates):
            data.data = {column: [] for column in data.data}
        for name in ("work", "acceptance"):
            style.note(self.figures[name], "")
        # Chi's trials are counted, not timed, so they must be those of the seed on show.
        if self._seed != self.scenario.seed:
            self._seed = self.scenario.seed
            self._finished.discard("chi")
        self._describe("the current scenario")
        self.launch(self._measure(self.scenario.settings, set(self._finished)))

    def caveat(self) -> str:
        outside = outside_the_paper(self.scenario.process, self.scenario.boundary)
        return outside and (
            f"{outside} The first two plots count its work, in a loop that the paper does not "
            "have. The other four are the paper’s studies, of tempered stable processes."
        )

    def restart(self) -> None:
        self._finished = set()
        super().clear()
        for series in (self._costs, *(plot.series for plot in self._studies.values())):
            series.clear()
        self.refresh()

    def clear(self) -> None:
        """Nothing to do, as `compute` empties the plots that depend on the scenario."""

    def table(self) -> Mapping[str, Any]:
        return self._current.table(self._costs, *(plot.series for plot in self._studies.values()))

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
                yield self._studies[name].begin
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
        # From the far end, so that thinning keeps the slowest event.
        ks, shares = values[::-1][some], tail[::-1][some]
        words = [
            f"{plain(100 * share)}% of events took {k:,} or more"
            for k, share in zip(ks, shares, strict=True)
        ]
        self._work.data = {"x": ks, "y": shares, "readout": words}
        self._current.put("work", "k", values, "share with k or more", tail)
        plot = self.figures["work"]
        style.span(plot.x_range, 0, 1.05 * values[-1])
        style.span(plot.y_range, 0.5 / len(events), 1.5)
        style.note(plot, f"current scenario; mean {np.mean(total):,.1f}, most {values[-1]:,}")

        steps = [name.removesuffix(" proposals") for name in work if name.endswith(" proposals")]
        rates, words = [], []
        for step in steps:
            kept, tried = (int(work[f"{step} {x}"].sum()) for x in ("acceptances", "proposals"))
            rates.append(100 * kept / tried)
            words.append(f"{step}: {kept:,} of {counted(tried, 'proposal')} accepted")
            self._current.put(f"step: {step}", "proposals", tried, "share accepted", kept / tried)
        self.figures["acceptance"].tags = [{"alt": "; ".join(words or ["None"]) + "."}]
        self.figures["acceptance"].y_range.factors = steps[::-1]
        self._rates.data = {
            "step": steps,
            "rate": rates,
            "words": [plain(rate) for rate in rates],
            "readout": words,
        }
        note = (
            f"current scenario, {events.method} method"
            if steps
            else "nothing is ever rejected here"
        )
        style.note(self.figures["acceptance"], note)
        per_second = float(f"{len(events) / seconds:.2g}")
        self._headline = [
            (
                f"{plain(per_second, 2)} event{'s' * (per_second != 1)} a second",
                f"{events.method} method, {counted(len(events), 'event')} on one core",
            )
        ]
        self._headline += [
            (f"{work[name].mean():,.2f}", f"{name} an event")
            for name in ("thinning steps", "leaps", "stages", "Newton steps")
            if name in work
        ]
        self._describe("")

    def _draw_point(self, name: str, method: str, value: float, microseconds: float) -> None:
        self._studies[name].add(method, value, microseconds)
        self._describe(f"{STUDIES[name].label} = {plain(value)}")

    def _draw_chi(self, chi: Counts, su: Counts, censored: Flags) -> None:
        n, plot = np.arange(1, chi.size + 1), self.figures["chi"]
        means = chi.cumsum() / n
        self._chi.data = {"n": n[::10], "chi": means[::10], "su": (su.cumsum() / n)[::10]}
        for name, column in (("Chi", "chi"), ("SU-Alg", "su")):
            self._costs.put(name, "draws", n[::10], "mean trials", self._chi.data[column])
        ends = f"{plain(means[-1])} trials for Chi’s step, and {plain(su.mean())} for SU-Alg"
        plot.tags = [{"alt": f"After {n.size:,} draws the mean is {ends}."}]
        self._censored.data = {"n": n[censored], "chi": means[censored]}
        style.span(plot.x_range, 0, 500 * _CHI_BATCHES)
        style.span(plot.y_range, 1, 3 * means.max())
        style.note(plot, f"α = 0.5; at most {measuring.CHI_BUDGET:,} trials a draw")
        self._describe("Chi’s step")

    def _describe(self, doing: str) -> None:
        now = [("Measuring", doing)] if doing else []
        self.report(self._headline + now, (bool(self._headline) + len(self._finished)) / 5)
