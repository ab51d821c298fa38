"""All the plots of the Fractional PDE view, and the work that fills them in turn."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage.typing import Floats

from ...budget import BUDGET
from ...runtime.jobs import Rest, Step
from ...wording import in_page_words
from ..paper import measuring
from .displacement_plot import Displacement, DisplacementPlot
from .estimates import growing
from .solution_plots import Solution, SolutionPlots, X
from .spreading import Spreading
from .trapped_plots import TrappedPaths, TrappedPlots
from .walk_plots import WalkPlots, obstacle

#: A sample of about this many seconds does not hold up the first picture.
_QUICK = 0.3


class Problem(NamedTuple):
    """The view's settings, as they were when the work began."""

    process: fp.Process
    end: float
    draws: int
    seed: int
    method: str
    estimator: str


class Board:
    """A part that is out of reach says why, and leaves the others be.

    ``report`` takes the headline figures and the progress.
    """

    def __init__(self, report: Callable[[list[tuple[str, str]], float], None]) -> None:
        self._report = report
        self.trapped, self.spread = TrappedPlots(), DisplacementPlot()
        self.solved, self.walk = SolutionPlots(), WalkPlots()
        self.sections = self.trapped, self.spread, self.solved, self.walk
        self.solution: Solution | None = None
        #: The numbers on show, by the name of their part.
        self.tables: dict[str, dict[str, Any]] = {}

    def clear(self) -> None:
        self.tables, self.solution = {}, None
        for section in self.sections:
            section.empty("")
            section.say("")

    def work(self, problem: Problem) -> Iterator[Step]:
        """The paths and a first displacement at once, then u, and then what takes longer."""
        paths, spreads = self._paths(problem), self._spreads(problem)
        yield partial(_all, paths, next(spreads), self._outdate)
        t = problem.end * np.arange(21) / 20
        try:
            exact = _exact(problem.process, t)
            yield from self._solutions(problem, t, exact)
        except ValueError as error:
            yield partial(self._give_up, _sentence(error))
            yield from spreads
            raise
        yield from spreads
        # At the last time the spread of e^T is too large for any small error to be in reach.
        yield from self._walks(problem, t[5], exact is not None)

    def _paths(self, problem: Problem) -> Callable[[], None]:
        try:
            paths = TrappedPaths(problem.process, problem.end, problem.seed)
        except ValueError:
            return self._lack_paths
        return partial(self._draw_paths, paths)

    def _spreads(self, problem: Problem) -> Iterator[Callable[[], None]]:
        """At least one step."""
        spreading, exact = Spreading(problem.process, problem.end), None
        words = spreading.words
        try:
            exact = spreading.exact()
        except ValueError:
            words += " No exact curve could be verified for this clock."
        unsampled = partial(self._draw_spread, Displacement(spreading, exact, None))
        try:
            if spreading.seconds(100) > _QUICK:
                yield partial(unsampled, f"{words} Its sample is slow, and comes after u.")
            for size in growing(problem.draws, _first_size(spreading.seconds)):
                shown = Displacement(spreading, exact, spreading.estimate(size, problem.seed))
                yield partial(self._draw_spread, shown, words)
        except ValueError as error:
            yield partial(unsampled, f"{words} It is not sampled: {_sentence(error)}")

    def _solutions(self, problem: Problem, t: Floats, exact: Floats | None) -> Iterator[Step]:
        process, end, most, seed, method, estimator = problem
        # The direct method's first picture is already within 1% in the paper's example.
        first = _first_size(partial(fp.estimate_seconds, process, end), 1.0)
        for size in growing(most, first if method == "direct" else 100):
            u = fp.solve_fpde(
                process, t, X, size, seed, method=method, estimator=estimator, warn=False
            )
            yield partial(self._draw_solution, Solution(t, u, exact), size / most)
            yield Rest(0.2)

    def _walks(self, problem: Problem, t: float, has_exact: bool) -> Iterator[Step]:
        points, barred = [], obstacle(problem.process, t, has_exact)
        if not barred:
            # The library refuses a mesh over which S would rise too far to be drawn.
            with suppress(ValueError):
                for point in measuring.compare_with_walk(problem.process, t, problem.seed, 4.0):
                    points.append(point)
                    yield partial(self.walk.draw, t, list(points))
        if not points:
            yield partial(self.walk.give_up, barred or "No mesh is in reach at these settings.")

    # Drawing

    def _draw_paths(self, paths: TrappedPaths) -> None:
        self.tables["paths"] = paths.table()
        self.trapped.draw(paths)

    def _lack_paths(self) -> None:
        self.tables.pop("paths", None)
        self.trapped.empty("this clock takes too many steps to draw")

    def _draw_spread(self, shown: Displacement, words: str) -> None:
        self.tables["displacement"] = shown.table()
        if shown.exact is None and shown.estimate is None:
            self.spread.empty("no exact curve, and no sample")
        else:
            self.spread.draw(shown)
        self.spread.say(words)

    def _outdate(self) -> None:
        """The old solution stays in sight, or it would flicker while a slider moves."""
        self.solved.note("for the earlier settings" if self.solution else "on its way")
        self.tables.pop("solution", None)
        self.walk.wait()
        self._report([("…", "<var>u</var> is not estimated yet")], 0.1)

    def _draw_solution(self, solution: Solution, share: float) -> None:
        self.solution, self.tables["solution"] = solution, solution.table()
        self.solved.draw(solution)
        self.solved.say(
            "It is the mean square of the geometric motion X, on the same clock."
            + " No exact value could be verified for this clock." * (not solution.has_exact)
        )
        self._report(solution.facts(), 0.2 + 0.4 * share)

    def _give_up(self, reason: str) -> None:
        self.solution = None
        self.tables.pop("solution", None)
        self.solved.empty("out of reach here")
        self.solved.say(f"It is not shown: {reason}")
        self.walk.give_up("There is no solution to compare with.")
        self._report([], 0.6)


def _all(*steps: Callable[[], None]) -> None:
    for step in steps:
        step()


def _sentence(error: ValueError) -> str:
    return in_page_words(str(error)).rstrip(".") + "."


def _exact(process: fp.Process, t: Floats) -> Floats | None:
    """u, if it can be verified. One that is too large to show is refused."""
    base, drift, _, jump_rate, _ = process.parts
    if base is None and not drift and jump_rate <= 1:
        raise ValueError(
            "u is infinite here, as X² grows faster than traps come. Raise the jump rate above 1, "
            "or add a drift."
        )
    with suppress(fp.AccuracyError):
        exact = fp.exact_fpde(process, t, X)
        if not exact.max() < 1e100:
            raise ValueError(
                "u exceeds 10¹⁰⁰ here. Lower the last time, or make traps longer or more common."
            )
        return exact
    return None


def _first_size(seconds: Callable[[int], float], allowed: float = _QUICK) -> int:
    """How many paths give a quick first picture."""
    size = next((size for size in (10_000, 1000) if seconds(size) <= allowed), 100)
    if seconds(size) > BUDGET:
        raise ValueError(
            f"{size} paths of this clock would take about {seconds(size):,.0f} s. "
            "A larger truncation or a lower jump rate takes fewer steps."
        )
    return size
