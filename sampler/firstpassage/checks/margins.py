"""Tests of one quantity at a time: its bulk, its far tails, and how often it occurs."""

from functools import partial
from itertools import product

import numpy as np

from .._numerics.arrays import Flags, Floats, exp
from .._numerics.cached import cached_property
from ..laws.law import FIELDS
from ..laws.quadrature import Accuracy, AccuracyError
from . import statistics
from .sample import Sample
from .scale import Scale
from .statistics import FEWEST, IMPOSSIBLE, TAIL_ACCURACY, Result, TooFewError
from .target import PlainTarget, Target, tolerance_for

#: The error of a difference between two values of a distribution function.
NOISE = 1e-11


class Margins:
    """The marginal tests of one sample."""

    def __init__(self, sample: Sample, law: Target) -> None:
        self.sample, self.law = sample, law
        self.passed, self.jumped = ~sample.censored, sample.jumped
        self._scale = Scale.of_heights(sample, law)
        self._sorted: dict[str, Floats] = {}

    def time(self) -> Result:
        logs, law = _enough(self._logs("time")), self.law
        noise = law.error_given(law.passing)
        return statistics.bulk(logs, partial(self.time_tail, 0), self._time_blur, noise)

    def creep_level(self) -> Result:
        """The height of the paths that creep, which the time does not tell on a step."""
        s, exact = self.sample, self.law.exact
        scale = Scale.of_heights(s, self.law, as_floats=True)
        logs = _enough(scale.ordered(s.log_undershoot[s.crept]))
        noise = self.law.error_given(self.law.creeping, terms=3)

        def below(x: Floats) -> Floats:
            x = np.clip(x, -1e12, 1e12)
            masses = exact.undershoot_cdf(x, log=True) - exact.jump_cdf("undershoot", x)
            return masses / self.law.creeping

        return statistics.bulk(logs, scale.below(below), scale.blur, noise)

    def creeping(self) -> Result:
        law = self.law
        noise = (law.creep_noise + law.error * (law.given < 1)) / law.given
        return _frequency(self.sample.crept, law.creeping / law.given, noise)

    def censoring(self) -> Result:
        return _frequency(self.sample.censored, self.law.outlasting, self.law.error)

    def creep_time(self) -> Result:
        s, law = self.sample, self.law
        logs = _enough(np.sort(np.log(s.time[s.crept])))
        noise = law.error_given(law.creeping)
        if not law.creeping > 0:
            return Result(f"{logs.size:,} events where none can be", 0.0)
        return statistics.bulk(
            logs,
            lambda x: law.exact.creep_cdf(self._times(x)) / law.creeping,
            self._time_blur,
            noise,
        )

    def on_jumps(self, field: str) -> Result:
        logs, scale = _enough(self._logs(field)), self._scale
        masses = partial(self.law.jump_masses, field, "below", self._accuracy)
        below = scale.below(lambda x: masses(x) / self._jumping)
        return statistics.bulk(logs, below, scale.blur, self.law.error_given(self._jumping))

    def far_tails(self) -> Result:
        if not self.passed.any():
            raise TooFewError(0)
        results = []
        for upper in (False, True):
            beyond = partial(self.time_tail, int(upper))
            rounding = upper * NOISE * min(self.law.outlasting / max(self.law.passing, 1e-300), 1.0)
            noise = statistics.plus(self.law.error_given(self.law.passing), rounding)
            found = statistics.tail(self._logs("time"), beyond, self._time_blur, upper, noise)
            results.append(found._replace(detail=f"time: {found.detail}"))
        try:
            for field, upper in product(FIELDS if self.jumped.any() else (), (False, True)):
                found = self._jump_tail(field, upper)
                results.append(found._replace(detail=f"{field}: {found.detail}"))
        except AccuracyError:
            if statistics.least(results).p_value > IMPOSSIBLE:
                raise
        return statistics.least(results)

    def _jump_tail(self, field: str, upper: bool) -> Result:
        logs = self._logs(field)
        # Far below the chance of one event, only the order of magnitude matters.
        floor = 1e-8 / logs.size
        accuracy = Accuracy(TAIL_ACCURACY, max(floor * self._jumping, 1e-290))
        masses = partial(self.law.jump_masses, field, "above" if upper else "below", accuracy)
        noise = statistics.plus(self.law.error_given(self._jumping, 3), 10 * TAIL_ACCURACY * floor)
        side = self._scale.above if upper else self._scale.below
        beyond = side(lambda x: masses(x) / self._jumping)
        return statistics.tail(logs, beyond, self._scale.blur, upper, noise)

    @cached_property
    def _accuracy(self) -> Accuracy:
        count = int(self.jumped.sum())
        share = count / self.sample.size * self.law.given
        return Accuracy(tolerance_for(count), max(0.1 * share, 1e-290))

    @cached_property
    def _jumping(self) -> float:
        return max(self.law.jumping(self._accuracy), 1e-290)

    def _logs(self, field: str) -> Floats:
        if field not in self._sorted:
            s = self.sample
            if field == "time":
                self._sorted[field] = np.sort(np.log(s.time[self.passed]))
            else:
                self._sorted[field] = self._scale.ordered(getattr(s, f"log_{field}")[self.jumped])
        return self._sorted[field]

    def _time_blur(self, logs: Floats) -> Floats:
        return self.sample.blur(logs) + self.law.blur

    def _times(self, logs: Floats) -> Floats:
        return np.minimum(exp(logs), min(self.law.claim.end, self.law.claim.latest))

    def time_tail(self, upper: int, logs: Floats) -> Floats:
        """The chance of an earlier or a later time, given a passage."""
        law, t = self.law, self._times(logs)
        if not upper:
            mass = law.exact.time_cdf(t)
        elif law.passing < 0.5:
            mass = law.passing - law.exact.time_cdf(t)
        else:
            mass = law.exact.time_sf(t) - law.outlasting
        return mass / max(law.passing, 1e-300)


class Places:
    """The place along a boundary that never rises, which tells more than the time on a cliff."""

    def __init__(self, sample: Sample, law: PlainTarget) -> None:
        self.sample, self.law = sample, law
        log_level = sample.log_level[~sample.censored]
        # Any power orders the places. The gamma process has none, and may creep at any depth.
        depth = np.abs(log_level).max(initial=0.0)
        self._power = law.base.index or float(np.clip(300 / (600 + depth), 1e-9, 0.5))
        #: A sorted key for each passage, which grows along the boundary, and down its steps too.
        self.keys = np.sort(np.log(sample.time[~sample.censored]) - self._power * log_level)

    def test(self) -> Result:
        return statistics.bulk(self.keys, self.cdf, lambda x: 100 * self.sample.blur(x))

    def cdf(self, keys: Floats) -> Floats:
        """The chance of an earlier place, given a passage."""
        law, boundary, latest = self.law, self.law.claim.boundary, self.law.claim.latest
        log_lowest = boundary.log_levels_at(np.array([latest]))[0]
        last = min(np.log(latest) - self._power * log_lowest, 700.0)
        meeting = boundary.meet(self._power, np.clip(keys, -700.0, last))
        t = np.maximum(meeting.time, 1e-300)
        return np.minimum(law.position_tails(t, meeting.log_room)[1] / law.passing, 1.0)


def _enough(values: Floats) -> Floats:
    if values.size < FEWEST:
        raise TooFewError(values.size)
    return values


def _frequency(flags: Flags, chance: float, noise: float) -> Result:
    count, bounds = int(flags.sum()), np.array([[chance - noise], [chance + noise]])
    _, p_value = statistics.binomial([count], flags.size, *bounds)
    return Result(f"{count / flags.size:.3%}, exactly {chance:.3%}", p_value)
