"""The exact law in the form that the tests need: up to a horizon, or given an early passage."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from .._boundaries import Constant, Curve
from .._numerics.arrays import Floats, exp
from .._numerics.cached import cached_property
from .._process import Base
from ..laws import AccuracyError, PassageLaw, marginals
from ..laws.conditional import GivenTime
from ..laws.quadrature import Accuracy
from ..laws.times import Times
from .claim import Claim
from .sample import Sample
from .statistics import FEWEST, Noise

_ROUGH, _FINE = 1e-3, 1e-4
# A lattice's error is measured at some points, and may be larger between them.
_MARGIN = 2.0
# Where the law errs by this share of the events that a test is about, the test is not made.
_BLIND = 0.1


def tolerance_for(size: float) -> float:
    """An error of the law that is small beside the noise of so many events."""
    return min(max(0.03 / math.sqrt(size), 1e-7), 1e-4)


class Target:
    """The law of a claim to an absolute error, which is small beside the noise of a sample.

    It is computed on first use. What is out of reach raises an `AccuracyError`.
    """

    def __init__(self, claim: Claim, sample: Sample) -> None:
        self.claim, self._size = claim, sample.size
        jumps, passages = (np.count_nonzero(x) for x in (sample.jumped, ~sample.censored))
        # The fewest events whose law must be resolved.
        self._fewest = 1 + (jumps if jumps >= 4 * FEWEST else passages)
        self._earlier: dict[float, PassageLaw] = {}
        #: Why the whole law is out of reach, once that has been found.
        self.unreached = ""

    @staticmethod
    def of(claim: Claim, sample: Sample) -> "Target":
        """The sharpest form of the law that the scenario has."""
        target = (PlainTarget if claim.is_plain else Target)(claim, sample)
        if claim.before < math.inf and not target.given > 0:
            raise ValueError(
                f"the events are conditioned on τ ≤ {claim.before:g}, which cannot happen"
            )
        return target

    @cached_property
    def exact(self) -> PassageLaw:
        if not self.unreached:
            try:
                return self._compute()
            except AccuracyError as failure:
                self.unreached = str(failure)
        raise AccuracyError("the exact law is out of reach")

    def _compute(self) -> PassageLaw:
        law = self._within(_ROUGH, self.claim.end)
        if law.route == "formulas":
            return self._within(tolerance_for(self._size), self.claim.end)
        # A finer lattice is slow, and is worth it only where the error would blunt the tests.
        enough = min(0.3 * math.sqrt(self._fewest), 0.002 * self._fewest) / self._size
        if enough < _ROUGH / 2 or enough < law.error:
            with suppress(AccuracyError):
                return self._within(_FINE, self.claim.end)
        return law

    def _within(self, tolerance: float, end: float) -> PassageLaw:
        law = PassageLaw(self.claim.process, self.claim.boundary, tolerance=tolerance, horizon=end)
        law.error  # noqa: B018  It is measured now, or found to be out of reach.
        return law

    def until(self, t: float) -> PassageLaw:
        """The law of the passages by a time."""
        if t < self.claim.end and t not in self._earlier:
            self._earlier[t] = self._within(self.exact.tolerance, t)
        return self._earlier.get(t, self.exact)

    @property
    def _measured(self) -> float:
        """The largest error of the answers so far."""
        return max(law.error for law in (self.exact, *self._earlier.values()))

    @property
    def on_lattice(self) -> bool:
        """Whether the law is within reach, and a lattice gives it."""
        try:
            return self.exact.route == "lattice"
        except AccuracyError:
            return False

    @property
    def lattice_error(self) -> float:
        """The measured error of a lattice's law, and otherwise 0."""
        return self._measured if self.on_lattice else 0.0

    @property
    def error(self) -> float:
        """What the tests allow for as the absolute error of any probability."""
        return _MARGIN * self._measured

    @property
    def blur(self) -> float:
        """The share by which a lattice may misplace an atom, or a pile, in time or in height."""
        return 2e-9 * self.on_lattice

    def error_given(self, mass: float, terms: int = 2) -> Noise:
        """The error of a probability given an event of some ``mass``, from so many of the law's.

        A lattice measures its error as it answers, so this is a function to call afterwards.
        """

        def noise() -> float:
            if not (error := terms * self.error):
                return 0.0
            if error > _BLIND * mass:
                raise AccuracyError(
                    f"the law's error of {self._measured:.1g} is too large beside the chance of "
                    f"these events, {max(mass, 0.0):.1g}"
                )
            return error / (mass - error)

        noise()
        return noise

    @cached_property
    def given(self) -> float:
        """The probability of the condition."""
        return self.passing if self.claim.before < math.inf else 1.0

    @property
    def creep_noise(self) -> float:
        """The absolute error of a probability of creeping."""
        if self.on_lattice:
            return self.error
        estimated = isinstance(self.claim.boundary, Curve)
        return self.exact.tolerance * (self.creeping + estimated)

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """The times at which τ has an atom that a passage can meet, and their masses."""
        times, masses = self.exact.time_atoms()
        return times[times <= self.claim.end], masses[times <= self.claim.end]

    @property
    def step_times(self) -> Floats:
        """The times of the atoms; none if the law is out of reach."""
        try:
            return self.atoms[0]
        except AccuracyError:
            return np.empty(0)

    @cached_property
    def passing(self) -> float:
        """P(τ ≤ end)."""
        return float(self.exact.time_cdf(self.claim.end))

    @cached_property
    def outlasting(self) -> float:
        """P(τ > end)."""
        return float(self.exact.time_sf(self.claim.end))

    @property
    def creeping(self) -> float:
        """P(a creep by the end). If it is out of reach, only one test waits to be told."""
        if isinstance(self._creeping, AccuracyError):
            raise self._creeping
        return self._creeping

    @cached_property
    def _creeping(self) -> float | AccuracyError:
        try:
            return float(self.exact.creep_cdf(self.claim.end))
        except AccuracyError as failure:
            return failure

    def position_shares(self) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
        """The chances of a lower and of a higher log position, given that a path is censored."""

        def below(log_x: Floats) -> Floats:
            return np.minimum(self.exact.position_cdf(exp(log_x)) / self.outlasting, 1.0)

        return below, lambda log_x: 1 - below(log_x)

    def jumping(self, accuracy: Accuracy) -> float:
        """P(a jump by the end)."""
        return self.passing - self.creeping

    def jump_masses(self, field: str, part: str, accuracy: Accuracy, log_x: Floats) -> Floats:
        """P(a jump by the end, with log ``field`` "below" or "above" each value)."""
        below = self.exact.jump_cdf(field, np.clip(log_x, -1e12, 1e12))
        return below if part == "below" else self.jumping(accuracy) - below

    def undershoot_odds(self, t: Floats, log_rise: Floats, log_gap: Floats) -> Floats:
        """See `GivenTime.undershoot_odds`. The rise is the undershoot less the drift."""
        if self.exact.route != "formulas":
            raise AccuracyError("a lattice does not give the law at a single time")
        assert self.claim.parts.base is not None
        # These odds depend on the boundary only through each event's own level.
        times = Times(self.claim.parts.base, Constant(1.0), _FINE)
        return GivenTime(times, Accuracy(_FINE)).undershoot_odds(t, log_rise, log_gap)


class PlainTarget(Target):
    """The law of a base over a boundary that never rises. Its far tails have a relative error."""

    @property
    def base(self) -> Base:
        assert self.claim.parts.base is not None
        return self.claim.parts.base

    def _compute(self) -> PassageLaw:
        problem, before = (self.claim.process, self.claim.boundary), self.claim.before
        given = float(PassageLaw(*problem).time_cdf(before)) if before < math.inf else 1.0
        return PassageLaw(*problem, tolerance=tolerance_for(self._size / max(given, 1e-99)))

    @property
    def error(self) -> float:
        return 0.0

    def position_tails(self, t: Floats, log_x: Floats) -> Floats:
        """Two rows: P(S_t ≤ x) and P(S_t > x)."""
        return exp(np.array(self.base.log_tails(*np.broadcast_arrays(t, log_x))))

    def position_shares(self) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
        t = np.array([self.claim.horizon])
        top = self.position_tails(t, np.array([self.claim.log_last_level]))
        return (
            lambda x: np.minimum(self.position_tails(t, x)[0] / top[0], 1.0),
            lambda x: between(self.position_tails(t, x), top) / top[0],
        )

    def jumping(self, accuracy: Accuracy) -> float:
        self.creeping  # noqa: B018  It checks that the masses add up.
        return marginals.jump_probability(self.exact._times, accuracy, self.claim.end)

    def jump_masses(self, field: str, part: str, accuracy: Accuracy, log_x: Floats) -> Floats:
        (points, places), times = np.unique(log_x, return_inverse=True), self.exact._times
        return marginals.jump_masses(times, field, points, part, accuracy, self.claim.end)[places]


def between(low: Floats, high: Floats) -> Floats:
    """The mass between two points, from whichever of their tails is the smaller."""
    return np.maximum(np.where(high[0] < 0.5, high[0] - low[0], low[1] - high[1]), 1e-300)
