"""A Monte Carlo mean, with its error and whether that can be trusted."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import special


class DominatedSumWarning(UserWarning):
    """A Monte Carlo mean rests on rare draws, so its standard error cannot be trusted."""


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """A Monte Carlo mean of ``size`` draws: a number, or an array of them.

    ``float`` and `numpy.asarray` give its value.
    """

    value: Any
    #: 0 only where the value is certain. Where all draws are equal by chance, it is the width of
    #: `interval` over 1.96, which is infinite if nothing bounds the draws.
    standard_error: Any
    size: int
    #: (Σ|draw|)²/Σdraw²: about how many draws carry the sum.
    effective_size: Any
    #: Why the standard error cannot be trusted, or "" where it can.
    doubt: Any = field(default="", kw_only=True)
    #: The Pareto shape of the heavier tail of the draws, or −inf where neither has a tail to fit.
    #: From 0.5 up the variance would be infinite, and from 1 up the mean.
    tail_shape: Any = field(default=-np.inf, kw_only=True)
    #: Draws are taken to lie from the ``floor`` to this, where it is finite.
    ceiling: Any = field(default=np.inf, kw_only=True)
    floor: Any = field(default=0.0, kw_only=True)
    #: What a control variate has added to the mean of those draws.
    adjustment: Any = field(default=0.0, kw_only=True)

    @property
    def reliable(self) -> Any:
        """Where the value ± 1.96 standard errors can be taken as a 95% interval."""
        return (np.broadcast_to(self.doubt, np.shape(self.value)) == "")[()]

    def interval(self, z: float = 1.96) -> tuple[Any, Any]:
        """The value ± z standard errors; by default a 95% confidence interval.

        Where that is not `reliable` and the draws are bounded, as for a probability, it is
        Clopper and Pearson's interval of the same level, which holds however few draws count.
        """
        bounded = ~self.reliable & np.isfinite(self.ceiling)
        span = np.where(bounded & (self.ceiling > self.floor), self.ceiling - self.floor, 1.0)
        mean = np.where(bounded, self.value - self.adjustment - self.floor, 0.0)
        low, high = (self.floor + span * end for end in share_interval(mean / span, self.size, z))
        spread = z * self.standard_error
        return (
            np.where(bounded, np.minimum(low, self.value), self.value - spread)[()],
            np.where(bounded, np.maximum(high, self.value), self.value + spread)[()],
        )

    def __float__(self) -> float:
        if np.size(self.value) != 1:
            raise TypeError(
                f"only an estimate of one number is a float, and this has the shape "
                f"{np.shape(self.value)}; use .value"
            )
        return float(np.asarray(self.value).item())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.value, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        draws = f"{self.size:,} draws"
        if not np.all(self.reliable):
            draws += f"; {_complaint(self)}"
        if np.ndim(self.value):
            with np.printoptions(precision=5, threshold=30):
                return f"{self.value}\n± {self.standard_error}\n(standard errors, {draws})"
        if not self.standard_error and self.reliable:
            return f"{self.value:.6g} (exact)"
        if self.standard_error == np.inf:
            return f"{self.value:.6g}, of unknown error ({draws})"
        if not self.reliable and self.ceiling < np.inf:
            low, high = self.interval()
            span = f"from {low:.6g} to {high:.6g}" if low else f"at most {high:.2g}"
            return f"{self.value:.6g}, {span} (95% interval, {draws})"
        return f"{self.value:.6g} ± {self.standard_error:.2g} (standard error, {draws})"


def share_interval(share: Any, size: int, z: float = 1.96) -> tuple[Any, Any]:
    """Clopper and Pearson's interval for the mean of ``size`` draws that lie from 0 to 1."""
    hits, tail = size * np.clip(share, 0.0, 1.0), special.ndtr(-z)
    misses = size - hits
    return (
        np.where(hits > 0, special.betaincinv(np.maximum(hits, 1e-9), misses + 1, tail), 0.0),
        np.where(misses > 0, special.betainccinv(hits + 1, np.maximum(misses, 1e-9), tail), 1.0),
    )


def _complaint(estimate: Estimate) -> str:
    doubts = np.asarray(estimate.doubt)[~estimate.reliable]
    where = f" at {doubts.size:,} of {estimate.value.size:,} points" * bool(np.ndim(estimate.value))
    return f"not reliable{where}: {', or '.join(dict.fromkeys(doubts))}"


def warn_if_unreliable(estimate: Estimate, advice: str = "draw more") -> None:
    """Warn the caller of a public function."""
    if not np.all(estimate.reliable):
        warnings.warn(
            f"the standard error of {estimate.size:,} draws is {_complaint(estimate)} "
            f"(see .reliable and .interval()); {advice}",
            DominatedSumWarning,
            stacklevel=3,
        )


def with_doubt(estimate: Estimate, where: Any, doubt: str) -> Estimate:
    """The estimate with one more cause of doubt, where it had none."""
    return replace(estimate, doubt=np.where(where & estimate.reliable, doubt, estimate.doubt))
