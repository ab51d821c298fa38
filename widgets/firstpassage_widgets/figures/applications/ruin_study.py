"""Working out the Ruin view's answers, part by part. A part that fails costs no other."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np

import firstpassage as fp
from firstpassage import limits
from firstpassage.typing import Floats

from ... import style
from ...budget import BUDGET
from .estimates import growing
from .ruin_claims import claim_scale, time_scale
from .ruin_findings import Chances, Findings, Question, Surplus

_Result = TypeVar("_Result")
_POINTS, _PATHS = 21, 12
#: A path has no more claims than this, or its plot would be a blur.
_MOST_CLAIMS = 500
#: The seconds that a part may take before it has shown anything.
_PATIENCE = 4.0


class _TooSlowError(Exception):
    """One part has used up its time."""


class Study:
    """`first_look` and then `samples` yield the findings as they grow."""

    def __init__(self, question: Question, draws: int, seed: int, method: str) -> None:
        self.findings = Findings(question, deficit_horizon=question.horizon)
        self._question, self._draws, self._seed, self._method = question, draws, seed, method
        #: The size of the claims that matter, and the time by which most ruins have come.
        self._scale = self._late = 1.0

    def first_look(self) -> Iterator[Findings]:
        """The paths and the exact curves, which are quicker than a sample."""
        claims, capital, premium, horizon, _ = self._question
        self._scale = claim_scale(claims, premium)
        self._late = style.round_up(time_scale(claims, capital + self._scale, premium))
        bound = self._try("bound", lambda: fp.adjustment_coefficient(claims, premium))
        self._note(adjustment=bound or 0.0)
        yield self._draw_paths()

        self._find_needed()
        capitals = self._capitals()
        lundberg = np.exp(-bound * capitals) if bound else _unknown(capitals)
        exact = self._exact("exact", capitals, horizon)
        yield self._note(by_capital=Chances("capital", capitals, capital, exact, lundberg))

        first = min(self._late / 100, horizon / 3)
        horizons = _including(np.geomspace(first, self._last(), _POINTS), horizon)
        ever = np.repeat(self._exact("for ever", np.array([capital]), math.inf), horizons.size)
        exact = self._exact("exact by horizon", capital, horizons)
        yield self._note(by_horizon=Chances("horizon", horizons, horizon, exact, ever))

        # By a horizon, only the sample can say how far the deficit's axis should reach.
        trials = np.geomspace(self._scale / 10, 300 * max(self._scale, capital), 24)
        if horizon == math.inf and (above := self._exact_deficit(trials)) is not None:
            self._frame_deficit(trials[min(int(np.sum(above > 0.01)), trials.size - 1)])
            yield self.findings

    def samples(self) -> Iterator[Findings]:
        """Larger and larger, while the time allows. A part that fails keeps what it has."""
        # The longest paths set the time of a small sample, so a smaller one would be no quicker.
        for size in growing(self._draws, 2000 if self._method == "direct" else 100):
            for part in "by_capital", "by_horizon":
                if part not in self.findings.gaps:
                    yield self._sample_ruin(part, size)
            if "deficit" not in self.findings.gaps:
                self._sample_deficits(size)
            yield self._note(whole=True)

    def _note(self, **found: Any) -> Findings:
        self.findings = self.findings._replace(**found)
        return self.findings

    def _try(self, part: str, work: Callable[[], _Result]) -> _Result | None:
        """The result, or None with the reason in the findings' gaps."""
        deadline = time.thread_time() + (BUDGET if self.findings.whole else _PATIENCE)

        def watch_the_clock() -> None:
            if time.thread_time() > deadline:
                raise _TooSlowError

        try:
            with fp.at_checkpoints(watch_the_clock):
                return work()
        except (ValueError, _TooSlowError) as error:
            self._note(gaps={**self.findings.gaps, part: str(error)})
            return None

    # The axes

    def _last(self) -> float:
        """The last horizon on its axis."""
        horizon = self._question.horizon
        beyond = 0.0 if horizon == math.inf else 1.5 * min(horizon, 1e300)
        return max(2 * self._late, beyond)

    def _capitals(self) -> Floats:
        """They take in the chosen capital, and the one needed or a guess at it."""
        question, found = self._question, self.findings
        guess = 2 * question.capital
        if found.adjustment:
            guess = -math.log(question.target) / found.adjustment
        needed = guess if found.needed is None else found.needed
        last = style.round_up(1.1 * max(question.capital, needed, 3 * self._scale))
        last = min(last, limits.START.high)
        points = last * np.arange(_POINTS) / (_POINTS - 1)
        if question.claims.parts.base is not None:
            # From 0 itself, claims too small for a float may cause ruin, and sampling is refused.
            points[0] = last / 1000
        return _including(points, question.capital)

    # The parts

    def _draw_paths(self) -> Findings:
        claims, capital, premium, horizon, _ = self._question
        end = self._late if horizon == math.inf else horizon
        if claims.parts.jump_rate * end > _MOST_CLAIMS:
            end = style.round_up(_MOST_CLAIMS / claims.parts.jump_rate / 1.5)

        def draw() -> list[Surplus]:
            # A boundary cannot start at 0, and no plot tells 0 from its least start.
            line = fp.Linear(max(capital, limits.START.low), premium)
            paths = fp.sample_paths(claims, line, _PATHS, self._seed, steps=150, horizon=end)
            corners = [(*path.vertices(), not path.censored) for path in paths]
            return [Surplus(t, line(t) - paid, ruined) for t, paid, ruined in corners]

        return self._note(paths=self._try("paths", draw) or [], paths_end=end)

    def _find_needed(self) -> None:
        claims, _, premium, horizon, target = self._question
        if horizon < math.inf or not self._question.is_unprofitable:
            find = partial(fp.required_capital, claims, premium, target, horizon)
            self._note(needed=self._try("needed", find))

    def _exact(self, part: str, capital: Any, horizon: Any) -> Floats:
        """The exact probability along whichever is an array, and NaN where it is out of reach."""
        claims, _, premium, *_ = self._question
        capitals, horizons = np.broadcast_arrays(capital, horizon)
        values = _unknown(capitals)

        def fill() -> None:
            try:
                values[:] = fp.exact_ruin_probability(claims, capital, premium, horizon)
                return
            except fp.AccuracyError as error:
                refusal = error
            # The refusal may be for a few points alone.
            for i, (u, t) in enumerate(zip(capitals.tolist(), horizons.tolist(), strict=True)):
                with suppress(fp.AccuracyError):
                    values[i] = fp.exact_ruin_probability(claims, u, premium, t)
            if np.isnan(values).any():
                raise refusal

        self._try(part, fill)
        return values

    def _exact_deficit(self, amounts: Floats) -> Floats | None:
        if "exact deficit" in self.findings.gaps:
            return None
        claims, capital, premium, *_ = self._question
        law = partial(fp.exact_deficit_sf, claims, capital, premium, amounts)
        return self._try("exact deficit", law)

    def _frame_deficit(self, reach: float) -> Chances:
        """The law for ever is the exact one, or by a horizon something to compare with."""
        amounts = style.round_up(reach) * np.arange(_POINTS) / (_POINTS - 1)
        ever, unknown = self._exact_deficit(amounts), _unknown(amounts)
        chances = Chances("deficit", amounts, math.inf, unknown, unknown)
        if ever is not None and self.findings.deficit_horizon == math.inf:
            chances = chances._replace(exact=ever)
        elif ever is not None:
            chances = chances._replace(reference=ever)
        self._note(deficit=chances)
        return chances

    def _sample_ruin(self, part: str, size: int) -> Findings:
        claims, capital, premium, horizon, _ = self._question
        chances = getattr(self.findings, part)
        u, t = (chances.x, horizon) if part == "by_capital" else (capital, chances.x)
        draw = partial(fp.ruin_probability, claims, u, premium, t, size, self._seed, warn=False)
        sampled = self._try(part, partial(draw, method=self._method))
        return self._note(**{} if sampled is None else {part: chances._replace(sampled=sampled)})

    def _sample_deficits(self, size: int) -> None:
        claims, capital, premium, *_ = self._question
        chances, horizon = self.findings.deficit, self.findings.deficit_horizon
        is_first = chances is None or chances.sampled is None

        def draw(part: str, horizon: float) -> fp.RuinEvents | None:
            ruins = partial(fp.ruin_events, claims, capital, premium, horizon, size, self._seed)
            return self._try(part, partial(ruins, method=self._method))

        # Ruin for ever may lack a tilt, or take too long. Ruin by a late time is the next best.
        may_retry = is_first and horizon == math.inf
        ruins = draw("deficit for ever" if may_retry else "deficit", horizon)
        if ruins is None and may_retry and (ruins := draw("deficit", self._last())) is not None:
            chances = self._note(deficit_horizon=self._last(), deficit=None).deficit
        if chances is None:
            reach = 5 * self._scale if ruins is None else np.quantile(ruins.deficit, 0.99)
            chances = self._frame_deficit(float(reach) or self._scale)
        if ruins is not None:
            self._note(deficit=chances._replace(sampled=_shares_above(ruins.deficit, chances.x)))


def _unknown(x: Floats) -> Floats:
    return np.full(x.shape, np.nan)


def _including(points: Floats, chosen: float) -> Floats:
    """The points, with the nearest one moved onto the chosen one unless it is the first."""
    if chosen == math.inf:
        return points
    nearest = int(np.abs(points - chosen).argmin())
    return np.union1d(np.delete(points, nearest) if nearest else points, [chosen])


def _shares_above(deficits: Floats, levels: Floats) -> fp.Estimate:
    """Where few lie on one side, the interval is Clopper and Pearson's."""
    size = deficits.size
    counts = size - np.searchsorted(np.sort(deficits), levels, "right")
    share = counts / size
    doubt = np.where(np.minimum(counts, size - counts) < 50, "too few ruins on one side", "")
    error = np.sqrt(share * (1 - share) / size)
    return fp.Estimate(share, error, size, counts, doubt=doubt, ceiling=np.ones(share.shape))
