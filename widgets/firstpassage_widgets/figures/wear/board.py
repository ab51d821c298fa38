"""The plots and cards of the view "Your data", and the work that fills them."""

import time
from collections.abc import Callable, Generator, Iterator
from functools import partial

import firstpassage as fp

from ... import style
from ...runtime.jobs import Rest, Step
from . import cards
from .plots import Fan, LifePlot, PathsPlot, ResidualPlot, far_level
from .study import Choice, Outlook, Study

#: While the ranking takes longer than this many seconds, its leader's lives are shown meanwhile.
_SLOW = 1.5


class Board:
    """``report`` takes the headline figures and the progress."""

    def __init__(self, report: Callable[[list[tuple[str, str]], float], None]) -> None:
        self._report = report
        self.paths, self.life, self.residuals = PathsPlot(), LifePlot(), ResidualPlot()
        self.ranking, self.remaining, self.model = style.text(), style.text(), style.text()
        #: Whether the threshold is in the hand, so that the axes must keep still.
        self.dragging = False
        self.clear()

    def clear(self) -> None:
        """Forget what is on show."""
        self.outlook: Outlook | None = None
        self.study: Study | None = None
        #: Whether the `outlook` is that of the present settings.
        self.is_current = False
        self._fan: tuple[fp.Fit, float, Fan] | None = None
        self._judged: fp.Fit | None = None
        self.ranking.object = self.remaining.object = self.model.object = ""

    def begin(self, study: Study, choice: Choice | None, threshold: float) -> None:
        """Show the readings at once. The old lives stay only if the new will soon be there."""
        self.is_current = False
        if self.study is not study:
            self.study, self.ranking.object = study, ""
            self.paths.draw_readings(study.source)
            self.withdraw(threshold)
        elif study.known(choice) is None:
            self.withdraw(threshold)

    def end(self, threshold: float) -> None:
        """The work was stopped, or failed."""
        if not self.is_current or self.outlook is None:
            self.withdraw(threshold)
        else:
            self.remaining.object = cards.remaining_card(self.outlook, "It was not computed.")

    def withdraw(self, threshold: float) -> None:
        """Take away all that rests on a fit."""
        self.outlook = self._fan = self._judged = None
        self.remaining.object = self.model.object = ""
        self.paths.draw_fan(None)
        for plot in (self.life.figure, self.residuals.figure):
            style.empty(plot)
        if self.study is not None and not self.dragging:
            self.paths.frame(self.study.source, threshold)
        self._report([], 0.05)

    def work(self, study: Study, choice: Choice | None, threshold: float) -> Iterator[Step]:
        """The ranking and the lives, with first whichever the other waits for."""
        fit = None if choice is None else study.fit(choice)
        if fit is not None:
            first = yield from self._first_look(study, fit, threshold)
        looked = time.monotonic()
        # A leader that is on show already must follow the threshold at once.
        if fit is None and self.outlook is not None and study.ranking.progress < 1:
            yield from self._first_look(study, study.ranking.best, threshold)
        for ranking in study.rankings() if study.ranking.progress < 1 else ():
            yield partial(self._draw_ranking, ranking)
            if fit is None and time.monotonic() - looked > _SLOW and ranking.best.converged:
                yield from self._first_look(study, ranking.best, threshold)
                looked = time.monotonic()
        if fit is None:
            if not study.ranking.best.converged:
                yield partial(self._draw_ranking, study.ranking)
            first = yield from self._first_look(study, fit := study.ranking.best, threshold)
        yield Rest(0.2)
        if self._judged is not fit:
            yield partial(self._draw_judgement, fit, cards.model_card(fit))
        for outlook in first.rest():
            yield partial(self._draw_outlook, outlook)

    def _first_look(
        self, study: Study, fit: fp.Fit, threshold: float
    ) -> Generator[Step, None, Outlook]:
        source, known = study.source, self._fan
        outlook, far = Outlook.first(fit, threshold), far_level(source, threshold)
        if known is None or known[0] is not fit or (known[1] != far and not self.dragging):
            known = fit, far, Fan.of(fit, far)

        def draw() -> None:
            self._fan, self.is_current = known, True
            self.paths.draw_fan(known[2])
            if not self.dragging:
                self.paths.frame(source, threshold, outlook)
            if self._judged is not fit:
                self._judged, self.model.object = None, ""
                style.empty(self.residuals.figure)
            self._draw_outlook(outlook)
            self._draw_ranking(study.ranking)

        yield draw
        return outlook

    def _draw_ranking(self, ranking: fp.Ranking) -> None:
        shown = "" if self.outlook is None else self.outlook.fit.name
        self.ranking.object = cards.ranking_card(ranking, shown)
        if self.outlook is None:
            self._report([("…", "fitting the models")], 0.05 + 0.5 * ranking.progress)

    def _draw_judgement(self, fit: fp.Fit, card: str) -> None:
        self._judged, self.model.object = fit, card
        self.residuals.draw(fit)

    def _draw_outlook(self, outlook: Outlook) -> None:
        self.outlook, self.remaining.object = outlook, cards.remaining_card(outlook)
        self.life.draw(outlook)
        self._report(cards.headline(outlook), 0.6 + 0.25 * (outlook.limits is not None))
