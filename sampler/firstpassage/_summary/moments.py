"""Means and variances that merge without losing digits."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._numerics.arrays import Floats


class Moments(NamedTuple):
    """The number of values, their mean, and the sum of their squared deviations from it."""

    size: int
    mean: Any
    squares: Any

    @classmethod
    def of(cls, values: Floats) -> Moments:
        """Over the first axis."""
        if not len(values):
            return cls(0, 0.0, 0.0)
        mean = values.mean(axis=0)
        deviations = values - mean
        return cls(len(values), mean, np.einsum("i...,i...->...", deviations, deviations))

    def merge(self, other: Moments) -> Moments:
        """The moments of both sets of values together."""
        size = self.size + other.size
        share, shift = other.size / max(size, 1), other.mean - self.mean
        squares = self.squares + other.squares + shift * (shift * self.size * share)
        return Moments(size, self.mean + shift * share, squares)

    @property
    def std(self) -> Any:
        """The sample standard deviation; infinite for fewer than two values."""
        return np.sqrt(self.squares / (self.size - 1)) if self.size > 1 else self.squares + np.inf

    @property
    def standard_error(self) -> Any:
        """The standard error of the mean."""
        return self.std / np.sqrt(max(self.size, 1))
