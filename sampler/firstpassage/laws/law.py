"""The public face of the exact laws."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _limits
from .._boundaries import Boundary
from .._loop import check_problem
from .._numerics.arrays import Floats, exp
from .._numerics.arrays import log as log_of
from .._problem import as_problem
from .._process import Process
from .formulas import Formulas
from .on_lattice import OnLattice
from .route import Route
from .times import Times

_TOLERANCE = _limits.Range(1e-8, 1e-2)
_INNER = _limits.Range(1e-6, 1 - 1e-6, "from 1e-6 to 1 − 1e-6")
FIELDS = ("undershoot", "gap", "overshoot")


class PassageLaw:
    """The exact law of the first passage of ``process`` across ``boundary``, without sampling.

    Methods take arrays. Where one takes ``log``, that says its argument is a logarithm, which
    reaches sizes that a float cannot hold. Creeping puts an atom at 0 in the gap and the overshoot.
    Their distribution functions include it, and their densities leave it out.

    Parameters
    ----------
    tolerance : float, optional
        The error to aim at: a relative one, in the tails too, where `route` is "formulas", and an
        absolute one on the "lattice". By default 1e-7 for the formulas, and on the lattice 1e-4,
        or failing that 1e-3. What is out of reach raises an `AccuracyError`.
    horizon : float
        Only passages by this time count, as in `first_passage`. So ``gap_cdf(y)`` is
        P(τ ≤ horizon, gap ≤ y), and `position_cdf` tells where the other paths are.

    Examples
    --------
    >>> from firstpassage import Linear, TemperedStable
    >>> law = PassageLaw(TemperedStable(0.5), Linear(1.0, -1.0))
    >>> round(law.creep_probability(), 6), round(law.mean_time(), 6)
    (0.427584, 0.555963)
    """

    def __init__(
        self,
        process: Process,
        boundary: Boundary | float,
        *,
        tolerance: float | None = None,
        horizon: float = math.inf,
    ) -> None:
        self.process, self.boundary = as_problem(process, boundary)
        self.horizon = _limits.HORIZON.check("horizon", horizon)
        if tolerance is not None:
            tolerance = _TOLERANCE.check("tolerance", tolerance)
        problem = self.process, self.boundary, self.horizon
        check_problem(*problem)
        self._route: Route = (Formulas if Formulas.apply(*problem) else OnLattice)(
            *problem, tolerance
        )

    def __repr__(self) -> str:
        horizon = f", horizon={self.horizon!r}" * (self.horizon < math.inf)
        return f"PassageLaw({self.process!r}, {self.boundary!r}{horizon})"

    @property
    def route(self) -> str:
        """How the law is computed: by "formulas", or on a "lattice"."""
        return self._route.name

    @property
    def tolerance(self) -> float:
        """The error aimed at."""
        return self._route.tolerance

    @property
    def error(self) -> float:
        """The measured absolute error on the lattice; the relative tolerance of the formulas."""
        return self._route.error

    @property
    def _times(self) -> Times:
        """The formulas' layout of time, on which `check` builds its own integrals."""
        assert isinstance(self._route, Formulas)
        return self._route.times

    # The time

    def time_cdf(self, t: ArrayLike) -> Floats:
        """P(τ ≤ t)."""
        return self._by(t, lambda t: self._route.time_tails(t)[0], 0.0, lambda: 1.0)

    def time_sf(self, t: ArrayLike) -> Floats:
        """P(τ > t), or after the horizon P(τ > horizon)."""
        return self._by(t, lambda t: self._route.time_tails(t)[1], 1.0, lambda: 0.0)

    def time_pdf(self, t: ArrayLike) -> Floats:
        """The density of τ, which leaves out `time_atoms`."""
        return self.creep_pdf(t) + self.jump_pdf(t)

    def time_atoms(self) -> tuple[Floats, Floats]:
        """The times at which τ has an atom, such as the boundary's steps, and P(τ = t) at each."""
        return self._route.time_atoms()

    def time_quantile(self, p: ArrayLike, *, rough: bool = False) -> Floats:
        """The p-quantile of τ: the first t at which P(τ ≤ t) ≥ p; inf if after the horizon.

        A ``rough`` one errs by up to ``tolerance`` in p, and a few of them take less time.
        """
        p = _limits.CHANCE.check_all("p", p)
        return self._route.time_quantile(p.ravel(), False, rough).reshape(p.shape)[()]

    def time_isf(self, p: ArrayLike) -> Floats:
        """The first t at which P(τ > t) ≤ p; inf if after the horizon."""
        p = _limits.CHANCE.check_all("p", p)
        return self._route.time_quantile(p.ravel(), True, False).reshape(p.shape)[()]

    def mean_time(self, until: float = math.inf) -> float:
        """E min(τ, until, horizon), which by default and with no horizon is E τ."""
        return self._route.mean_time(self._earlier("until", until))

    def position_cdf(self, x: ArrayLike) -> Floats:
        """P(τ > horizon, and S(horizon) ≤ x); 0 with no horizon."""
        x = _limits.NUMBER.check_all("x", x)
        inside = (x >= 0) & (self._route.horizon < math.inf)
        return _where(inside, np.minimum(x, 1e300), self._route.position_cdf)

    # Creeping

    def creep_probability(self) -> float:
        """The probability that the path crosses without a jump."""
        return self._route.creep_probability()

    def jump_probability(self) -> float:
        """The probability that the path crosses by a jump."""
        return self._route.jump_probability()

    def creep_cdf(self, t: ArrayLike) -> Floats:
        """P(the path creeps, and τ ≤ t)."""
        return self._by(t, self._route.creep_cdf, 0.0, self.creep_probability)

    def creep_pdf(self, t: ArrayLike) -> Floats:
        """The density of creeping at t. It leaves out `time_atoms`."""
        t = _limits.NUMBER.check_all("t", t)
        return _where((t > 0) & (t < np.inf) & (t <= self._route.horizon), t, self._route.creep_pdf)

    def jump_pdf(self, t: ArrayLike) -> Floats:
        """The density of crossing by a jump at t."""
        t = _limits.NUMBER.check_all("t", t)
        return _where((t >= 0) & (t < np.inf) & (t <= self._route.horizon), t, self._route.jump_pdf)

    def creep_probability_given_time(self, t: ArrayLike) -> Floats:
        """P(the path creeps | τ = t); 1 on a step, and once the boundary has reached 0."""
        return self._route.given_time().creep_probability(t)

    # The undershoot, the gap and the overshoot

    def undershoot_cdf(self, u: ArrayLike, *, log: bool = False) -> Floats:
        """P(S(τ−) ≤ u)."""
        return self._tail("undershoot", u, log, below=True)

    def undershoot_sf(self, u: ArrayLike, *, log: bool = False) -> Floats:
        """P(S(τ−) > u)."""
        return self._tail("undershoot", u, log, below=False)

    def undershoot_pdf(self, u: ArrayLike, *, on_jumps: bool = False) -> Floats:
        """The density of S(τ−), or with ``on_jumps`` only the part that does not creep."""
        return self._density("undershoot", "u", u, creeps=not on_jumps)

    def gap_cdf(self, y: ArrayLike, *, log: bool = False) -> Floats:
        """P(gap ≤ y)."""
        return self._tail("gap", y, log, below=True)

    def gap_sf(self, y: ArrayLike, *, log: bool = False) -> Floats:
        """P(gap > y)."""
        return self._tail("gap", y, log, below=False)

    def gap_pdf(self, y: ArrayLike) -> Floats:
        """The density of the gap."""
        return self._density("gap", "y", y)

    def overshoot_cdf(self, o: ArrayLike, *, log: bool = False) -> Floats:
        """P(overshoot ≤ o)."""
        return self._tail("overshoot", o, log, below=True)

    def overshoot_sf(self, o: ArrayLike, *, log: bool = False) -> Floats:
        """P(overshoot > o)."""
        return self._tail("overshoot", o, log, below=False)

    def overshoot_pdf(self, o: ArrayLike) -> Floats:
        """The density of the overshoot."""
        return self._density("overshoot", "o", o)

    def jump_cdf(self, field: str, log_x: ArrayLike, horizon: float = math.inf) -> Floats:
        """P(a jump by the horizon, with log ``field`` ≤ ``log_x``), as a histogram needs it.

        ``field`` is "undershoot", "gap" or "overshoot". The formulas' error is absolute here,
        about ``tolerance``/100 in the tails, which is much cheaper.
        """
        _check_field(field)
        log_x, until = _limits.FINITE.check_all("log_x", log_x), self._earlier("horizon", horizon)
        return self._route.jump_cdf(field, log_x.ravel(), until).reshape(log_x.shape)[()]

    def jump_quantile(
        self, field: str, p: ArrayLike, horizon: float = math.inf, *, log: bool = False
    ) -> Floats:
        """The p-quantile of ``field`` given a jump by the horizon, or with ``log`` its logarithm.

        The error in p is about ``tolerance``. For α near 0 or 1 only the logarithm fits a float.
        """
        _check_field(field)
        p, until = _INNER.check_all("p", p), self._earlier("horizon", horizon)
        logs = self._route.log_jump_quantile(field, p.ravel(), until)
        return (logs if log else exp(logs)).reshape(p.shape)[()]

    # The time and the undershoot together

    def joint_pdf(self, t: ArrayLike, u: ArrayLike) -> Floats:
        """The density of (τ, S(τ−)) on jumps: g_t(u)·ν̄(b(t) − u)."""
        return self._route.given_time().joint_pdf(t, u)

    def undershoot_pdf_given_time(self, u: ArrayLike, t: ArrayLike) -> Floats:
        """The density of S(τ−) given a jump at τ = t."""
        return self._route.given_time().undershoot_pdf(u, t)

    def undershoot_cdf_given_time(self, u: ArrayLike, t: ArrayLike, *, log: bool = False) -> Floats:
        """P(S(τ−) ≤ u | a jump at τ = t)."""
        return self._route.given_time().undershoot_cdf(_logarithm("u", u, log), t)

    def _earlier(self, name: str, time: float) -> float:
        return min(_limits.HORIZON.check(name, time), self._route.horizon)

    def _by(
        self,
        t: ArrayLike,
        function: Callable[[Floats], Floats],
        at_first: float,
        at_last: Callable[[], float],
    ) -> Floats:
        """A function of time that stands still after the horizon."""
        t = np.minimum(_limits.NUMBER.check_all("t", t), self._route.horizon)
        ends = np.where(t > 0, at_last() if np.any(t == np.inf) else 0.0, at_first)
        return _where((t > 0) & (t < np.inf), t, function, ends)

    def _tail(self, field: str, x: ArrayLike, is_log: bool, below: bool) -> Floats:
        log_x = _logarithm("the argument", x, is_log)
        negative = np.less(x, 0.0) & (not is_log)
        inside = ~negative & (log_x < np.inf)
        passing = 0.0 if inside.all() else float(self.time_cdf(math.inf))
        ends = np.where(negative == below, 0.0, passing)
        tails = _where(inside, log_x, lambda log_x: self._route.tail(field, log_x, below), ends)
        return np.minimum(tails, 1.0)

    def _density(self, field: str, name: str, x: ArrayLike, creeps: bool = False) -> Floats:
        x = _limits.NUMBER.check_all(name, x)
        return _where((x > 0) & (x < np.inf), x, lambda x: self._route.density(field, x, creeps))


def _check_field(field: str) -> None:
    if field not in FIELDS:
        raise ValueError(f"field must be one of {', '.join(FIELDS)}, got {field!r}")


def _logarithm(name: str, x: ArrayLike, is_log: bool) -> Floats:
    values = _limits.NUMBER.check_all(name, x)
    return values if is_log else np.asarray(log_of(np.maximum(values, 0.0)))


def _where(
    inside: ArrayLike, x: Floats, function: Callable[[Floats], Floats], others: ArrayLike = 0.0
) -> Floats:
    """Apply a function of a flat array to the entries of x that are ``inside``."""
    result, inside = np.full(np.shape(x), others, float), np.asarray(inside)
    if inside.any():
        result[inside] = function(np.asarray(x)[inside])
    return result[()]
