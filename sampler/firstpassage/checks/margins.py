"""Tests of one quantity at a time: its bulk, its far tails, and how often it occurs."""

from functools import cached_property, partial
from itertools import product

import numpy as np

from .._numerics.arrays import Flags, Floats, exp
from ..laws.law import FIELDS
from ..laws.quadrature import Accuracy, AccuracyError
from . import statistics
from .sample import Sample
from .statistics import FEWEST, IMPOSSIBLE, TAIL_ACCURACY, Result, TooFewError
from .target import Target, tolerance_for

#: The error of a difference between two values of a distribution function.
NOISE = 1e-11


class Margins:
    """The marginal tests of one sample."""

    def __init__(self, sample: Sample, law: Target) -> None:
        self.sample, self.law = sample, law
        self.passed, self.jumped = ~sample.censored, sample.jumped
        self._sorted: dict[str, Floats] = {}

    def time(self) -> Result:
        return statistics.bulk(self._logs("time"), partial(self.time_tail, 0), self.sample.blur)

    def level(self) -> Result:
        """The place along the boundary, which tells more than the time on a step or a cliff."""
        return statistics.bulk(self.places(), self.place_cdf, lambda x: 100 * self.sample.blur(x))

    def places(self) -> Floats:
        """A sorted key for each passage, which grows along the boundary, and down its steps too."""
        s = self.sample
        return np.sort((np.log(s.time) - self.law.process.alpha * s.log_level)[self.passed])

    def place_cdf(self, keys: Floats) -> Floats:
        """The chance of an earlier place, given a passage."""
        law, alpha = self.law, self.law.process.alpha
        log_lowest = law.boundary.log_levels_at(np.array([law.latest]))[0]
        last = min(np.log(law.latest) - alpha * log_lowest, 700.0)
        meeting = law.boundary.meet(alpha, np.clip(keys, -700.0, last))
        t = np.maximum(meeting.time, 1e-300)
        return np.minimum(law.position_tails(t, meeting.log_room)[1] / law.passing, 1.0)

    def creeping(self) -> Result:
        law = self.law
        noise = law.tolerance * law.creeping + law.creep_noise
        return _frequency(self.sample.crept, law.creeping / law.given, noise / law.given)

    def censoring(self) -> Result:
        return _frequency(self.sample.censored, self.law.outlasting, 0.0)

    def creep_time(self) -> Result:
        law, logs = self.law, np.sort(np.log(self.sample.time[self.sample.crept]))
        if logs.size >= FEWEST and not law.creeping > 0:
            return Result(f"{logs.size:,} events where none can be", 0.0)
        return statistics.bulk(
            logs, lambda x: law.creep_cdf(self._times(x)) / law.creeping, self.sample.blur
        )

    def on_jumps(self, field: str) -> Result:
        logs = self._logs(field)
        if logs.size < FEWEST:
            raise TooFewError(logs.size)
        masses = partial(self.law.jump_masses, field, "below", self._accuracy)
        return statistics.bulk(logs, lambda x: masses(x) / self._jumping, self.sample.blur)

    def far_tails(self) -> Result:
        if not self.passed.any():
            raise TooFewError(0)
        results = []
        for upper in (False, True):
            beyond = partial(self.time_tail, int(upper))
            noise = upper * NOISE * min(self.law.outlasting / max(self.law.passing, 1e-300), 1.0)
            found = statistics.tail(self._logs("time"), beyond, self.sample.blur, upper, noise)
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
        noise = 10 * TAIL_ACCURACY * floor
        return statistics.tail(
            logs, lambda x: masses(x) / self._jumping, self.sample.blur, upper, noise
        )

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
                logs = np.log(s.time[self.passed])
            else:
                logs = np.clip(getattr(s, f"log_{field}")[self.jumped], -1e12, 1e12)
            self._sorted[field] = np.sort(logs)
        return self._sorted[field]

    def _times(self, logs: Floats) -> Floats:
        return np.minimum(exp(logs), min(self.law.end, self.law.latest))

    def time_tail(self, upper: int, logs: Floats) -> Floats:
        """The chance of an earlier or a later time, given a passage."""
        law, t = self.law, self._times(logs)
        if not upper:
            mass = law.time_cdf(t)
        elif law.passing < 0.5:
            mass = law.passing - law.time_cdf(t)
        else:
            mass = law.time_sf(t) - law.outlasting
        return mass / max(law.passing, 1e-300)


def _frequency(flags: Flags, chance: float, noise: float) -> Result:
    count, bounds = int(flags.sum()), np.array([[chance - noise], [chance + noise]])
    _, p_value = statistics.binomial([count], flags.size, *bounds)
    return Result(f"{count / flags.size:.3%}, exactly {chance:.3%}", p_value)
