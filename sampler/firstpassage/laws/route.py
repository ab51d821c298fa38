"""What `PassageLaw` asks of a way to compute the law."""

from abc import ABC, abstractmethod

from .._numerics.arrays import Floats
from .conditional import GivenTime


class Route(ABC):
    """The law of the passages by a horizon. Arguments are flat arrays, and known to be valid."""

    name: str
    horizon: float

    @property
    @abstractmethod
    def tolerance(self) -> float:
        """The error aimed at."""

    @property
    @abstractmethod
    def error(self) -> float:
        """The error reached."""

    @abstractmethod
    def time_tails(self, t: Floats) -> Floats:
        """Two rows, P(τ ≤ t) and P(τ > t), for finite 0 < t ≤ horizon."""

    @abstractmethod
    def time_atoms(self) -> tuple[Floats, Floats]:
        """The times at which τ may have an atom, and their masses."""

    @abstractmethod
    def time_quantile(self, p: Floats, upper: bool, rough: bool) -> Floats:
        """The first t with P(τ ≤ t) ≥ p, or if ``upper`` with P(τ > t) ≤ p; inf if too late."""

    @abstractmethod
    def mean_time(self, until: float) -> float:
        """E min(τ, until), for until ≤ horizon."""

    @abstractmethod
    def creep_probability(self) -> float:
        """P(a creep)."""

    @abstractmethod
    def jump_probability(self) -> float:
        """P(a jump)."""

    @abstractmethod
    def creep_cdf(self, t: Floats) -> Floats:
        """P(a creep by t), for finite 0 < t ≤ horizon."""

    @abstractmethod
    def creep_pdf(self, t: Floats) -> Floats:
        """The density of creeping, for finite 0 < t ≤ horizon."""

    @abstractmethod
    def jump_pdf(self, t: Floats) -> Floats:
        """The density of jumping across, for finite 0 ≤ t ≤ horizon."""

    @abstractmethod
    def tail(self, field: str, log_x: Floats, below: bool) -> Floats:
        """P(a passage, with log ``field`` at or below each value, or else above), for log x < ∞."""

    @abstractmethod
    def jump_cdf(self, field: str, log_x: Floats, until: float) -> Floats:
        """P(a jump by ``until``, with log ``field`` ≤ log x), to an absolute error."""

    @abstractmethod
    def log_jump_quantile(self, field: str, p: Floats, until: float) -> Floats:
        """Quantiles of log ``field`` given a jump by ``until``, for 0 < p < 1."""

    @abstractmethod
    def position_cdf(self, x: Floats) -> Floats:
        """P(τ > horizon, S(horizon) ≤ x), for a finite horizon and finite x ≥ 0."""

    @abstractmethod
    def density(self, field: str, x: Floats, creeps: bool) -> Floats:
        """The density of ``field`` on jumps, with that on ``creeps`` if asked, for 0 < x < ∞."""

    @abstractmethod
    def given_time(self) -> GivenTime:
        """The laws given τ."""
