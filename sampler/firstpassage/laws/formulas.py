"""The route by quadrature, where P(τ ≤ t) = P(S_t ≥ b(t))."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import logit

from .._boundaries import Boundary
from .._numerics.arrays import Floats, exp, log
from .._numerics.cached import cached_property
from .._process import Process
from . import marginals, quantiles, sweeps
from .conditional import GivenTime
from .creeping import Creeping
from .lowered import lowered
from .many import at_many
from .quadrature import Accuracy, AccuracyError
from .route import Route
from .times import Times

# A probability is first found to within tolerance·_FLOOR. A smaller one is then found again.
_FLOOR = 1e-2
# Jumps that are this share of the creeping do not show beside it. They may come so shortly before
# the boundary reaches 0 that no float tells the time.
_UNSEEN = 1e-12


class Formulas(Route):
    """The law to a relative error, for a path that cannot come back under the boundary."""

    name = "formulas"

    def __init__(
        self, process: Process, boundary: Boundary, horizon: float, tolerance: float | None
    ) -> None:
        tolerance = tolerance or 1e-7
        self.times, self.horizon = Times(process, boundary, tolerance, horizon), horizon
        self.process, self.boundary = self.times.process, self.times.boundary
        self._relative, self._absolute = Accuracy(tolerance), Accuracy(tolerance, _FLOOR)

    @staticmethod
    def apply(process: Process, boundary: Boundary, horizon: float) -> bool:
        """Whether the formulas hold."""
        return lowered(process, boundary, horizon) is not None

    @property
    def tolerance(self) -> float:
        return self._relative.relative

    @property
    def error(self) -> float:
        return self.tolerance

    def time_tails(self, t: Floats) -> Floats:
        return exp(np.array(self.times.log_tails(self.boundary.settled(t))))

    def time_atoms(self) -> tuple[Floats, Floats]:
        t = self.times.outline.step_times
        t = t[t <= self.horizon]
        (early, late), (by, after) = self.time_tails(np.nextafter(t, 0)), self.time_tails(t)
        return t, np.maximum(np.where(by < 0.5, by - early, late - after), 0.0)

    def time_quantile(self, p: Floats, upper: bool, rough: bool) -> Floats:
        result, inside = np.full(p.size, np.inf), np.ones(p.size, bool)
        if self.horizon < math.inf:
            by, after = self.times.log_tails(self.boundary.settled(np.array([self.horizon])))
            inside = p >= exp(after) if upper else p <= exp(by)
            # A tail that only rounds to 0 has not ended.
            inside &= (p != (0 if upper else 1)) | (after == -np.inf)
        p = p[inside]
        central = 0 < p.size <= 32 and np.all(np.abs(p - 0.5) < 0.4999)
        if rough and central and not self.times.outline.step_times.size:
            t = quantiles.of_time(self.times, p)
        else:
            t = self._time_at(-logit(p) if upper else logit(p))
        result[inside] = np.minimum(t, self.horizon)
        return result

    def mean_time(self, until: float) -> float:
        return self.times.mean(self.tolerance / 10, until)

    def creep_probability(self) -> float:
        return self._creeping.probability

    def jump_probability(self) -> float:
        creep = self.creep_probability()
        if creep < self._passing / 2:
            return self._passing - creep
        if creep < 1 - _FLOOR and self.horizon == math.inf:
            return self._split[1]
        return self._jumping

    def creep_cdf(self, t: Floats) -> Floats:
        return self._creeping.by_time(t)

    def creep_pdf(self, t: Floats) -> Floats:
        log_level = self.boundary.log_levels_at(t)
        result, live = np.zeros(t.size), log_level > -np.inf
        log_g = self.process.log_x_pdf(t[live], log_level[live]) - log_level[live]
        result[live] = exp(log_g + self.boundary.log_falls_at(t[live]))
        return result

    def jump_pdf(self, t: Floats) -> Floats:
        result = np.full(t.size, self.process.levy_tail(self.boundary.start))
        result[t > 0] = marginals.rates(
            self.times, t[t > 0], 1, self._relative, lambda jumps: jumps.total()[:, None]
        )[:, 0]
        return result

    def tail(self, field: str, log_x: Floats, below: bool) -> Floats:
        top = quantiles.log_top(self.times, field, self.horizon)
        inside = (log_x > -np.inf) & (log_x < top)
        result = np.where((log_x >= top) == below, self._passing, 0.0)
        atom = self.creep_probability() if below and field != "undershoot" else 0.0
        result[inside] = self._jumps(field, log_x[inside], "below" if below else "above", atom)
        if field == "undershoot":
            result[inside] += self._creeping.by_level(log_x[inside], below)
        elif (zero := log_x == -np.inf).any():
            result[zero] = atom if below else self.jump_probability()
        result[inside] += atom
        return result

    def jump_cdf(self, field: str, log_x: Floats, until: float) -> Floats:
        _ = self._split  # which checks that the masses add up
        masses = partial(marginals.jump_masses, self.times, field, part="below", until=until)
        return at_many(partial(masses, accuracy=self._absolute), log_x, self.tolerance, 1)

    def log_jump_quantile(self, field: str, p: Floats, until: float) -> Floats:
        total = self.jump_probability()
        if until < self.horizon:
            total = marginals.jump_probability(self.times, self._relative, until)
        if total < 1e-200:
            raise AccuracyError("jumps are too rare to have quantiles: their chance is < 1e-200")
        return quantiles.log_of_jumps(self.times, field, p, total, until) if p.size else p

    def position_cdf(self, x: Floats) -> Floats:
        t = self.boundary.settled(np.full(x.size, self.horizon))
        log_x = np.minimum(self.times.less_drift(log(x), t), self.boundary.log_levels_at(t))
        return exp(self.process.log_tails(t, log_x)[0])

    def density(self, field: str, x: Floats, creeps: bool) -> Floats:
        if field == "overshoot":
            return self._jumps(field, np.log(x), "density") / x
        if field == "gap":
            return self._under_start(x, sweeps.gap_density)
        if self.times.drift:
            raise AccuracyError(
                "the density of the undershoot is out of reach with a drift, where a flat boundary "
                "gives it an atom; take differences of undershoot_cdf"
            )
        density = self._under_start(x, sweeps.undershoot_density)
        return density + self._creeping.level_density(x) if creeps else density

    def given_time(self) -> GivenTime:
        return GivenTime(self.times, self._relative, self.horizon)

    def _time_at(self, log_odds: Floats) -> Floats:
        result, inside = np.zeros(log_odds.size), np.isfinite(log_odds)
        if np.any(log_odds == np.inf):
            result[log_odds == np.inf] = self.boundary.zero_time
        t = self.times.quantile(log_odds[inside])
        # The root-finder only comes close to a step.
        steps = np.append(self.times.outline.step_times, np.inf)
        following = steps[np.searchsorted(steps, t * (1 - 1e-12))]
        result[inside] = np.where(following <= t * (1 + 1e-12), following, t)
        return result

    @cached_property
    def _passing(self) -> float:
        if self.horizon == math.inf:
            return 1.0
        return float(self.time_tails(np.array([self.horizon]))[0, 0])

    @cached_property
    def _creeping(self) -> Creeping:
        return Creeping(self.times, self.horizon, self._split[0])

    @cached_property
    def _jumping(self) -> float:
        return marginals.jump_probability(self.times, self._relative, self.horizon)

    @property
    def _split(self) -> tuple[float, float]:
        if isinstance(self._outcome, AccuracyError):
            raise self._outcome
        return self._outcome

    @cached_property
    def _outcome(self) -> tuple[float, float] | AccuracyError:
        """A failure is kept too, as it was slow to find."""
        try:
            return self._find_split()
        except AccuracyError as failure:
            return failure

    def _find_split(self) -> tuple[float, float]:
        """P(creep) and P(jump) with no horizon. They come by separate ways, and must add to 1."""
        creep = sweeps.creep_masses(self.times, np.empty(0), self._relative).item()
        try:
            accuracy = self._absolute
            jump = marginals.jump_probability(self.times, accuracy)
        except AccuracyError:
            # Very many corners defeat the integral over jumps, but not the one over creeping.
            accuracy = Accuracy(1e-4, 1.0)
            jump = marginals.jump_probability(self.times, accuracy)
        if not abs(creep + jump - 1) < 10 * accuracy.relative:
            raise AccuracyError(
                f"creeping and jumping add up to {creep + jump:.9f}, which is not 1 within the "
                f"tolerance of {accuracy.relative:g}; ask for a larger one"
            )
        return min(creep, 1.0), min(jump, 1.0)

    def _jumps(self, field: str, log_x: Floats, part: str, atom: float = 0.0) -> Floats:
        """A ``part`` of the jumps, but for what is lost when an ``atom`` is added to it."""
        least = atom * _UNSEEN / self.tolerance
        found = partial(marginals.jump_masses, self.times, field, until=self.horizon)

        def masses(log_x: Floats) -> Floats:
            values = found(log_x, part, self._absolute)
            for floor in (1e-8, 1e-290):
                rare = values < (_FLOOR if floor > 1e-200 else 1e-8)
                values[rare] = found(log_x[rare], part, Accuracy(self.tolerance, max(floor, least)))
                if least >= floor:
                    break
            return values

        _ = self._split  # which checks that the masses add up
        return at_many(masses, log_x, 10 * self.tolerance, least)

    def _under_start(self, x: Floats, sweep: Callable[..., Floats]) -> Floats:
        """A density on (0, b(0)), in batches that keep the panels of all knots in memory."""
        batch = min(max(200_000 // (1 + self.times.outline.times.size), 1), 256)
        result, inside = np.zeros(x.size), np.flatnonzero(x < self.boundary.start)
        for begin in range(0, inside.size, batch):
            lanes = inside[begin : begin + batch]
            result[lanes] = sweep(self.times, x[lanes], self._relative, self.horizon)
        return result
