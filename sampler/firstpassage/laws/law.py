"""The public face of the exact laws."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit

from .. import _limits
from .._boundaries import Boundary
from .._numerics.arrays import Floats, exp
from .._numerics.arrays import log as log_of
from .._problem import as_problem
from .._process import TemperedStable
from .._process import density as _density
from .._process.levy import log_tail
from . import marginals, quantiles, sweeps
from .conditional import GivenTime
from .many import at_many
from .quadrature import Accuracy, AccuracyError
from .times import Times

_TOLERANCE = _limits.Range(1e-8, 1e-2)
# A probability is first found to within tolerance·_FLOOR. A smaller one is then found again.
_FLOOR = 1e-2
_INNER = _limits.Range(1e-6, 1 - 1e-6, "from 1e-6 to 1 − 1e-6")
FIELDS = ("undershoot", "gap", "overshoot")


class PassageLaw:
    """The exact law of the first passage of ``process`` across ``boundary``, without sampling.

    Methods take arrays. Each value has a relative error of about ``tolerance``, in the tails too,
    or an `AccuracyError` is raised.

    Creeping puts an atom at 0 in the gap and the overshoot. Their distribution functions include
    it, and their densities integrate to the probability of a jump. Where a method takes ``log``,
    that says its argument is a logarithm, which reaches sizes that a float cannot hold.

    Examples
    --------
    >>> from firstpassage import Linear, TemperedStable
    >>> law = PassageLaw(TemperedStable(0.5), Linear(1.0, -1.0))
    >>> round(law.creep_probability(), 6), round(law.mean_time(), 6)
    (0.427584, 0.555963)
    """

    def __init__(
        self, process: TemperedStable, boundary: Boundary | float, *, tolerance: float = 1e-7
    ) -> None:
        self.process, self.boundary = as_problem(process, boundary)
        self.tolerance = _TOLERANCE.check("tolerance", tolerance)
        self._times = Times(self.process, self.boundary, self.tolerance)
        self._relative, self._absolute = Accuracy(self.tolerance), Accuracy(self.tolerance, _FLOOR)

    def __repr__(self) -> str:
        return f"PassageLaw({self.process!r}, {self.boundary!r})"

    # The time

    def time_cdf(self, t: ArrayLike) -> Floats:
        """P(τ ≤ t)."""
        return _on_positive("t", t, lambda t: self._time_tails(t)[0], 0.0, 1.0)

    def time_sf(self, t: ArrayLike) -> Floats:
        """P(τ > t)."""
        return _on_positive("t", t, lambda t: self._time_tails(t)[1], 1.0, 0.0)

    def time_pdf(self, t: ArrayLike) -> Floats:
        """The density of τ, which leaves out `time_atoms`."""
        return self.creep_pdf(t) + self.jump_pdf(t)

    def time_atoms(self) -> tuple[Floats, Floats]:
        """The times of the boundary's steps, and P(τ = t) at each. Those passages creep."""
        t = self._times.outline.step_times
        (early, late), (by, after) = self._time_tails(np.nextafter(t, 0)), self._time_tails(t)
        return t, np.maximum(np.where(by < 0.5, by - early, late - after), 0.0)

    def time_quantile(self, p: ArrayLike, *, rough: bool = False) -> Floats:
        """The p-quantile of τ: the first t at which P(τ ≤ t) ≥ p.

        A ``rough`` one errs by up to ``tolerance`` in p, and a few of them take less time.
        """
        p = _limits.CHANCE.check_all("p", p)
        central = 0 < p.size <= 32 and np.all(np.abs(p - 0.5) < 0.4999)
        if rough and central and not self._times.outline.step_times.size:
            return quantiles.of_time(self._times, p.ravel()).reshape(p.shape)[()]
        return self._time_at(logit(p))

    def time_isf(self, p: ArrayLike) -> Floats:
        """The first t at which P(τ > t) ≤ p."""
        p = _limits.CHANCE.check_all("p", p)
        return self._time_at(-logit(p))

    def mean_time(self) -> float:
        """E τ."""
        return self._times.mean(self.tolerance / 10)

    # Creeping

    def creep_probability(self) -> float:
        """The probability that the path crosses without a jump."""
        return self._split[0]

    def jump_probability(self) -> float:
        """The probability that the path crosses by a jump."""
        creep = self.creep_probability()
        if creep < 1 - _FLOOR:
            return 1 - creep if creep < 0.5 else self._split[1]
        return marginals.jump_probability(self._times, self._relative)

    def creep_cdf(self, t: ArrayLike) -> Floats:
        """P(the path creeps, and τ ≤ t)."""

        def by(t: Floats) -> Floats:
            log_level = self.boundary.log_levels_at(self.boundary.settled(t))
            return self._creep(np.log(t) - self.process.alpha * log_level)

        return _on_positive("t", t, by, 0.0, self.creep_probability())

    def creep_pdf(self, t: ArrayLike) -> Floats:
        """The density of creeping at t: −b′(t)·g_t(b(t)). It leaves out `time_atoms`."""

        def density(t: Floats) -> Floats:
            log_level = self.boundary.log_levels_at(t)
            result, live = np.zeros(t.size), log_level > -np.inf
            log_g = self._log_marginal(t[live], log_level[live])
            result[live] = exp(log_g + self.boundary.log_falls_at(t[live]))
            return result

        return _on_positive("t", t, density)

    def jump_pdf(self, t: ArrayLike) -> Floats:
        """The density of crossing by a jump at t."""

        def density(t: Floats) -> Floats:
            return marginals.rates(self._times, t, 1, self._relative, lambda j: j.total()[:, None])

        at_zero = float(exp(log_tail(self.process, np.log([self.boundary.start])))[0])
        return _on_positive("t", t, lambda t: density(t)[:, 0]) + at_zero * np.equal(t, 0)

    def creep_probability_given_time(self, t: ArrayLike) -> Floats:
        """P(the path creeps | τ = t); 1 on a step, and once the boundary has reached 0."""
        return GivenTime(self._times, self._relative).creep_probability(t)

    # The undershoot, the gap and the overshoot

    def undershoot_cdf(self, u: ArrayLike, *, log: bool = False) -> Floats:
        """P(S(τ−) ≤ u)."""
        return self._tail("undershoot", u, log, "below")

    def undershoot_sf(self, u: ArrayLike, *, log: bool = False) -> Floats:
        """P(S(τ−) > u)."""
        return self._tail("undershoot", u, log, "above")

    def undershoot_pdf(self, u: ArrayLike, *, on_jumps: bool = False) -> Floats:
        """The density of S(τ−), or with ``on_jumps`` only the part that does not creep."""

        def creeping(u: Floats) -> Floats:
            t, reached = self._descent(np.log(u))
            return exp(self._log_marginal(t, np.log(u))) * reached

        density = self._under_start("u", u, sweeps.undershoot_density)
        return density if on_jumps else density + _on_positive("u", u, creeping)

    def gap_cdf(self, y: ArrayLike, *, log: bool = False) -> Floats:
        """P(gap ≤ y)."""
        return self._tail("gap", y, log, "below")

    def gap_sf(self, y: ArrayLike, *, log: bool = False) -> Floats:
        """P(gap > y)."""
        return self._tail("gap", y, log, "above")

    def gap_pdf(self, y: ArrayLike) -> Floats:
        """The density of the gap."""
        return self._under_start("y", y, sweeps.gap_density)

    def overshoot_cdf(self, o: ArrayLike, *, log: bool = False) -> Floats:
        """P(overshoot ≤ o)."""
        return self._tail("overshoot", o, log, "below")

    def overshoot_sf(self, o: ArrayLike, *, log: bool = False) -> Floats:
        """P(overshoot > o)."""
        return self._tail("overshoot", o, log, "above")

    def overshoot_pdf(self, o: ArrayLike) -> Floats:
        """The density of the overshoot."""
        return _on_positive("o", o, lambda o: self._jumps("overshoot", np.log(o), "density") / o)

    def jump_cdf(self, field: str, log_x: ArrayLike, horizon: float = math.inf) -> Floats:
        """P(a jump by the horizon, with log ``field`` ≤ ``log_x``), as a histogram needs it.

        ``field`` is "undershoot", "gap" or "overshoot". The error is absolute here, about
        ``tolerance``/100 in the tails, which is much cheaper.
        """
        _check_field(field)
        log_x = _limits.FINITE.check_all("log_x", log_x)
        horizon = _limits.HORIZON.check("horizon", horizon)
        self.creep_probability()  # which checks that the masses add up
        masses = partial(marginals.jump_masses, self._times, field, part="below", until=horizon)
        values = at_many(partial(masses, accuracy=self._absolute), log_x.ravel(), self.tolerance, 1)
        return values.reshape(log_x.shape)[()]

    def jump_quantile(
        self, field: str, p: ArrayLike, horizon: float = math.inf, *, log: bool = False
    ) -> Floats:
        """The p-quantile of ``field`` given a jump by the horizon, or with ``log`` its logarithm.

        The error in p is about ``tolerance``. For α near 0 or 1 only the logarithm fits a float.
        """
        _check_field(field)
        p, horizon = _INNER.check_all("p", p), _limits.HORIZON.check("horizon", horizon)
        total = self.jump_probability()
        if horizon < math.inf:
            total = marginals.jump_probability(self._times, self._relative, horizon)
        if total < 1e-200:
            raise AccuracyError("jumps are too rare to have quantiles: their chance is < 1e-200")
        logs = (
            quantiles.log_of_jumps(self._times, field, p.ravel(), total, horizon) if p.size else p
        )
        return (logs if log else exp(logs)).reshape(p.shape)[()]

    # The time and the undershoot together

    def joint_pdf(self, t: ArrayLike, u: ArrayLike) -> Floats:
        """The density of (τ, S(τ−)) on jumps: g_t(u)·ν̄(b(t) − u)."""
        return GivenTime(self._times, self._relative).joint_pdf(t, u)

    def undershoot_pdf_given_time(self, u: ArrayLike, t: ArrayLike) -> Floats:
        """The density of S(τ−) given a jump at τ = t."""
        return GivenTime(self._times, self._relative).undershoot_pdf(u, t)

    def undershoot_cdf_given_time(self, u: ArrayLike, t: ArrayLike, *, log: bool = False) -> Floats:
        """P(S(τ−) ≤ u | a jump at τ = t)."""
        return GivenTime(self._times, self._relative).undershoot_cdf(_logarithm("u", u, log), t)

    def _time_tails(self, t: Floats) -> Floats:
        return exp(np.array(self._times.log_tails(self.boundary.settled(t))))

    def _time_at(self, log_odds: Floats) -> Floats:
        result, inside = np.zeros(np.shape(log_odds)), np.isfinite(log_odds)
        if np.any(log_odds == np.inf):
            result[log_odds == np.inf] = self.boundary.zero_time
        t = self._times.quantile(np.asarray(log_odds)[inside])
        # The root-finder only comes close to a step.
        steps = np.append(self._times.outline.step_times, np.inf)
        following = steps[np.searchsorted(steps, t * (1 - 1e-12))]
        result[inside] = np.where(following <= t * (1 + 1e-12), following, t)
        return result[()]

    @cached_property
    def _split(self) -> tuple[float, float]:
        """P(creep) and P(jump). They come by separate routes, so their sum checks both."""
        creep = sweeps.creep_masses(self._times, np.empty(0), self._relative).item()
        try:
            accuracy = self._absolute
            jump = marginals.jump_probability(self._times, accuracy)
        except AccuracyError:
            # Very many corners defeat the integral over jumps, but not the one over creeping.
            accuracy = Accuracy(1e-4, 1.0)
            jump = marginals.jump_probability(self._times, accuracy)
        if not abs(creep + jump - 1) < 10 * accuracy.relative:
            raise AccuracyError(
                f"creeping and jumping add up to {creep + jump:.9f}, which is not 1 within the "
                f"tolerance of {accuracy.relative:g}; ask for a larger one"
            )
        return min(creep, 1.0), min(jump, 1.0)

    def _creep(self, keys: Floats, later: bool = False) -> Floats:
        """The mass that creeps before, or after, each point of the boundary."""
        points, places = np.unique(keys, return_inverse=True)
        accuracy = Accuracy(self.tolerance, 1e-290 if points.size < 256 else 1e-9)
        masses = sweeps.creep_masses(self._times, points, accuracy)
        if not abs(masses.sum() - self.creep_probability()) < 10 * self.tolerance:
            raise AccuracyError(
                f"creeping adds up to {masses.sum():.9f} in parts, but to "
                f"{self.creep_probability():.9f} as a whole; ask for a larger tolerance"
            )
        return np.minimum(masses[:0:-1].cumsum()[::-1] if later else masses.cumsum(), 1.0)[places]

    def _descent(self, log_levels: Floats) -> tuple[Floats, Floats]:
        """When the boundary comes down to each level, and 1 where it does so while that matters."""
        latest = float(self._times.cuts(self._relative)[-1]) * (1 + 1e-9)
        t = self._times.reaching(log_levels, latest)
        return t, 1.0 * ((t < latest) & (log_levels < self.boundary.log_levels_at(np.zeros(1))))

    def _log_marginal(self, t: Floats, log_x: Floats) -> Floats:
        log_scale = math.log(self.process.theta) + np.log(t)
        return _density.log_x_pdf(self.process.alpha, self.process.q, log_scale, log_x) - log_x

    def _jumps(self, field: str, log_x: Floats, part: str) -> Floats:
        def masses(log_x: Floats) -> Floats:
            values = marginals.jump_masses(self._times, field, log_x, part, self._absolute)
            for floor in (1e-8, 1e-290):
                rare = values < (_FLOOR if floor > 1e-200 else 1e-8)
                accuracy = Accuracy(self.tolerance, floor)
                values[rare] = marginals.jump_masses(
                    self._times, field, log_x[rare], part, accuracy
                )
            return values

        self.creep_probability()  # which checks that the masses add up
        return at_many(masses, log_x, 10 * self.tolerance)

    def _tail(self, field: str, x: ArrayLike, is_log: bool, part: str) -> Floats:
        log_x, below = _logarithm("the argument", x, is_log), part == "below"
        top = math.inf if field == "overshoot" else math.log(self.boundary.start)
        inside = (log_x > -np.inf) & (log_x < top)
        result = np.where((log_x >= top) == below, 1.0, 0.0)
        result[inside] = self._jumps(field, log_x[inside], part)
        if field == "undershoot":
            t, reached = self._descent(log_x[inside])
            keys = np.where(reached, np.log(t) - self.process.alpha * log_x[inside], np.inf)
            result[inside] += self._creep(keys, later=below)
        else:
            zero = np.equal(x, -np.inf if is_log else 0.0)
            result[zero] = self.creep_probability() if below else self.jump_probability()
            result[inside] += self.creep_probability() * below
        return np.minimum(result, 1.0)[()]

    def _under_start(self, name: str, x: ArrayLike, sweep: Callable[..., Floats]) -> Floats:
        """A density on (0, b(0)), in batches that keep the panels of all knots in memory."""
        batch = max(200_000 // (1 + self._times.outline.times.size), 1)

        def density(x: Floats) -> Floats:
            result, inside = np.zeros(x.size), np.flatnonzero(x < self.boundary.start)
            for begin in range(0, inside.size, min(batch, 256)):
                lanes = inside[begin : begin + min(batch, 256)]
                result[lanes] = sweep(self._times, x[lanes], self._relative)
            return result

        return _on_positive(name, x, density)


def _check_field(field: str) -> None:
    if field not in FIELDS:
        raise ValueError(f"field must be one of {', '.join(FIELDS)}, got {field!r}")


def _logarithm(name: str, x: ArrayLike, is_log: bool) -> Floats:
    values = _limits.NUMBER.check_all(name, x)
    return values if is_log else np.asarray(log_of(np.maximum(values, 0.0)))


def _on_positive(
    name: str,
    x: ArrayLike,
    function: Callable[[Floats], Floats],
    at_zero: float = 0.0,
    at_infinity: float = 0.0,
) -> Floats:
    """Apply a function of a flat array to the positive, finite entries of x."""
    x = _limits.NUMBER.check_all(name, x)
    result, inside = np.where(x > 0, at_infinity, at_zero), (x > 0) & (x < np.inf)
    if inside.any():
        result[inside] = function(x[inside])
    return result[()]
