"""The moments and the Laplace transform of an added jump J, for any of SciPy's laws.

SciPy's own ``moment`` and ``expect`` can give NaN or a finite number where the mean is infinite,
and miss mass at scales far from 1. Here E f(J) has three parts: atoms; a body, where f′ is
integrated against the survival function, which stays bounded; and a tail, where f is integrated
against the density, which stays accurate. All is in logarithms, of the distance too.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._numerics.arrays import Floats, exp, log, log_sum
from .._numerics.cached import cached_property
from .jump_sizes import arguments, identity, is_discrete, text
from .panels import edges_that_matter, log_integrals

# Beyond so many atoms, a sum over whole numbers is an integral to about 1e-10.
_ATOMS = 2**16
_STEP = 0.5
# The logarithms of the furthest distance at which a law is asked, and to which it is continued.
_FURTHEST, _CONTINUED = 690.0, 1500.0
_BLOCK = 32


class _Rising(NamedTuple):
    """Increasing functions with f(0) = 0. Both logarithms take a column of log x."""

    log_value: Callable[[Floats], Floats]
    log_slope: Callable[[Floats], Floats]
    #: The power of x that they grow like in the end; inf for an exponential.
    growth: float


class _Tail(NamedTuple):
    """The density of y, the logarithm of the distance past the body, where SciPy gives it."""

    probes: Floats
    log_density: Floats
    #: After the last probe it falls like e^(−decay·y), if it is a power law; else inf.
    decay: float = math.inf


class JumpMeans:
    """Means of functions of J. Equal laws share one, with what it has worked out: use `of`."""

    def __init__(self, law: Any) -> None:
        self._law, self._identity, self._moments = law, identity(law), dict[int, float]()
        values = arguments(law)
        self._loc, self._scale = values.pop("loc"), values.pop("scale", 1.0)
        self._shapes = tuple(values.values())
        self._low, self._high = map(float, law.dist.support(*self._shapes))

    @staticmethod
    def of(law: Any) -> "JumpMeans":
        return _shared(JumpMeans(law))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JumpMeans) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def moment(self, order: int) -> float:
        """E Jⁿ, which may be infinite."""
        if order not in self._moments:
            power = _Rising(lambda y: order * y, lambda y: math.log(order) + (order - 1) * y, order)
            # Without the digits that are rounding, a mean of 1 is exactly 1.
            self._moments[order] = float(f"{exp(self._log_means(power)[0]):.14g}")
        return self._moments[order]

    def exponent(self, u: Floats) -> Floats:
        """1 − E exp(−uJ) for a flat array. It is −inf where the mean is, or may be, infinite."""
        result = 1.0 * (u == np.inf)
        order = np.argsort(np.abs(u))
        for sign in (1.0, -1.0):
            lanes = order[(sign * u[order] > 0) & np.isfinite(u[order])]
            for start in range(0, lanes.size, _BLOCK):
                block = lanes[start : start + _BLOCK]
                result[block] = sign * exp(self._log_means(_exponentials(u[block])))
        return np.minimum(result, 1.0)

    def _log_means(self, f: _Rising) -> Floats:
        # A law is asked far outside the range that its formulas were written for.
        with np.errstate(all="ignore"):
            means = self._summed(f)
        if np.isnan(means).any():
            raise ValueError(
                "jump_sizes must be a law whose sizes fit a float, but SciPy's figures for this "
                "one are no numbers; use less extreme parameters"
            )
        return means

    def _summed(self, f: _Rising) -> Floats:
        log_sizes, log_chances = self.atoms
        if f.growth < math.inf:
            reach = log_chances + max(f.growth, 1) * log_sizes
            count = np.flatnonzero(~(reach < reach.max() - 60))[-1] + 1
            log_sizes, log_chances = log_sizes[:count], log_chances[:count]
        parts = [log_sum(f.log_value(log_sizes[:, None]) + log_chances[:, None])]
        if not is_discrete(self._law):
            parts.append(self._over_body(f))
        if self._tail is not None:
            parts.append(self._over_tail(f, self._tail))
        # A narrow law's density has rounding errors, most of which cancel against its mass.
        if is_discrete(self._law):
            return log_sum(np.array(parts)) - math.log(self._mass)
        if abs(self._mass - 1) > 1e-13:
            parts[-1] -= math.log1p((self._mass - 1) / self._beyond)
        return log_sum(np.array(parts))

    def _ask(self, method: str, x: Any) -> Any:
        """A function of the law, without its loc and scale."""
        return getattr(self._law.dist, method)(x, *self._shapes)

    def _log_size(self, origin: float, log_distance: Any) -> Floats:
        size = max(self._loc + self._scale * origin, 0.0)
        return np.logaddexp(log(size), math.log(self._scale) + log_distance)

    @cached_property
    def _middle(self) -> float:
        """Where the tail begins."""
        if is_discrete(self._law):
            first = (
                float(np.fmax(self._ask("ppf", 1e-18), self._low)) if self._is_wide else self._low
            )
            return first + _ATOMS - 0.5
        if self._high < math.inf:
            return self._high
        return float(np.fmax(self._ask("ppf", 0.5), self._low + 1e-250))

    @property
    def _is_wide(self) -> bool:
        return not hasattr(self._law.dist, "xk") and self._high - self._low >= _ATOMS

    @cached_property
    def _beyond(self) -> float:
        """The chance of the tail, for a law with a density."""
        return float(self._ask("sf", self._middle))

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """Logarithms of sizes and their chances. The body's chance counts at its lower end."""
        if not is_discrete(self._law):
            return self._log_size(self._low, np.array([-np.inf])), log(np.array([1 - self._beyond]))
        if hasattr(self._law.dist, "xk"):
            sizes, log_chances = self._law.dist.xk, log(self._law.dist.pk)
        else:
            sizes = np.arange(self._middle + 0.5 - _ATOMS, min(self._middle, self._high + 0.5))
            log_chances = self._ask("logpmf", sizes)
        possible = log_chances > -np.inf
        return np.log(sizes[possible] + float(self._loc)), log_chances[possible]

    def _over_body(self, f: _Rising) -> Floats:
        # A histogram may begin with empty bins below 0.
        low = max(self._low, -self._loc / self._scale)
        length = self._middle - low

        def log_f(y: Floats, survival: bool = True) -> Floats:
            log_distance = math.log(length) - np.logaddexp(0.0, -y)
            weight = math.log(self._scale) + log_distance - np.logaddexp(0.0, y)
            if survival:
                weight += log(np.fmax(self._ask("sf", low + exp(log_distance)) - self._beyond, 0.0))
            return f.log_slope(self._log_size(low, log_distance)[:, None]) + weight[:, None]

        # The survival function only falls, so the range can begin where it would without it.
        probes = np.arange(-_CONTINUED, 40.0, 4 * _STEP)
        median = float(self._ask("ppf", 0.5)) - low
        early = probes[probes < np.fmax(log(median / length), -_FURTHEST) + 1]
        first = edges_that_matter(early, log_f(early, survival=False))[0]
        bins = getattr(self._law.dist, "_hbins", np.empty(0)) - low
        bins = bins[(bins > 0) & (bins < length)]
        return log_integrals(
            log_f, np.union1d(probes[probes >= first], log(bins / (length - bins)))
        )

    def _log_density(self, y: Floats) -> Floats:
        x = self._middle + exp(y)
        if not is_discrete(self._law):
            return np.fmax(self._ask("logpdf", x), -np.inf) + y
        whole = np.clip(np.floor(x), self._low, self._high - 1)
        below, above = self._ask("logpmf", whole), self._ask("logpmf", whole + 1)
        return np.fmax(below + (above - below) * (x - whole), -np.inf) + y

    @cached_property
    def _tail(self) -> _Tail | None:
        if self._middle >= self._high or (is_discrete(self._law) and not self._is_wide):
            return None
        first = 0.0 if is_discrete(self._law) else math.log(self._middle - self._low or 1e-250)
        last = min(_FURTHEST, math.log(self._high + 0.5 - self._middle))
        probes, found = np.append(np.arange(first - 60, last - _STEP / 2, _STEP), last), []
        for start in range(0, probes.size, 256):
            found.append(self._log_density(probes[start : start + 256]))
            if not np.isfinite(found[-1][-1]):
                break
        values = np.concatenate(found)
        peak = int(np.where(np.isfinite(values), values, -np.inf).argmax())
        count = peak + int(np.append(np.isfinite(values[peak:]), False).argmin())
        if count == peak:
            return None
        # The last values before an underflow have few digits.
        marks = [peak + int(share * (count - 1 - peak)) for share in (0.8, 0.9, 1.0)]
        if self._high == math.inf and count - peak > 16:
            decay, later = -np.diff(values[marks]) / np.diff(probes[marks])
            if abs(later - decay) < 0.05 * decay:
                return _Tail(probes[: marks[1] + 1], values[: marks[1] + 1], float(decay))
        return _Tail(probes[: count + 1], np.append(values[:count], -np.inf)[: probes.size])

    @cached_property
    def _mass(self) -> float:
        """The chance of the atoms and the tail, which tells whether anything was missed."""
        mass = float(exp(self.atoms[1]).sum())
        if self._tail is not None:
            one = _Rising(np.zeros_like, np.zeros_like, 0.0)
            mass += float(exp(self._over_tail(one, self._tail)[0]))
        if not abs(mass - 1) < 1e-5:
            raise ValueError(
                f"jump_sizes = {text(self._law)} has a density that integrates to {mass:.7g} and "
                "not to 1, or is too spiky to integrate; use a histogram of it, stats.rv_histogram"
            )
        return mass

    def _over_tail(self, f: _Rising, tail: _Tail) -> Floats:
        probes, values, decay = tail

        def with_f(y: Floats, log_density: Floats) -> Floats:
            logs = f.log_value(self._log_size(self._middle, y)[:, None]) + log_density[:, None]
            return np.fmax(logs, -np.inf)

        def log_f(y: Floats) -> Floats:
            log_density, near = values[-1] - decay * (y - probes[-1]), y <= probes[-1]
            log_density[near] = self._log_density(y[near])
            return with_f(y, log_density)

        probed = with_f(probes, values)
        if decay == math.inf:
            result = log_integrals(log_f, edges_that_matter(probes, probed))
            ended = values[-1] == -np.inf and f.growth < math.inf
            if ended or self._high < math.inf:
                return result
            # The mean is known to be finite only if its terms die out while they are known.
            known = probed[np.isfinite(values)]
            return np.where((known[-1] < result - 30) & (known[-1] < known[-2]), result, np.inf)
        if f.growth >= decay * (1 - 1e-8):
            return np.full(probed.shape[1], np.inf)
        further = np.arange(probes[-1] + 2 * _STEP, _CONTINUED, 2 * _STEP)
        probed = np.vstack([probed, log_f(further)])
        edges = edges_that_matter(np.append(probes, further), probed)
        return np.logaddexp(log_integrals(log_f, edges), probed[-1] - math.log(decay - f.growth))


@lru_cache(maxsize=32)
def _shared(means: JumpMeans) -> JumpMeans:
    return means


def _exponentials(u: Floats) -> _Rising:
    """|1 − e^(−ux)|, for values of u of one sign."""
    log_u, sign = np.log(np.abs(u)), float(np.sign(u[0]))
    return _Rising(
        lambda log_x: log_one_less_decay(log_u + log_x, sign),
        lambda log_x: log_u - sign * exp(log_u + log_x),
        0.0 if sign > 0 else math.inf,
    )


def log_one_less_decay(log_z: Floats, sign: float) -> Floats:
    """log|1 − e^(−sign·z)|."""
    z = np.exp(np.clip(log_z, -40.0, 700.0))
    return np.log(-np.expm1(-z)) + np.minimum(log_z + 40, 0.0) + (z if sign < 0 else 0.0)
