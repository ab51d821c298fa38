"""Integrating out each unit's speed, by a trapezoid rule on the law that its readings leave it."""

import math
from functools import cache

import numpy as np

from .._numerics.arrays import Floats, Indices, exp, log_sum
from .._numerics.checkpoint import rounds
from .increments import Increments, Wearing

#: The finest rule. Each has twice the nodes of the one before.
FINEST = 6


@cache
def _rule(fineness: int) -> Floats:
    """Nodes in standard deviations. The first rule integrates a normal density to 2e-7."""
    half = 5 * 2**fineness
    return np.arange(-half, half + 1) * 1.1 * 2 ** (-0.75 * fineness)


class Speeds:
    """The law of ε = log Z/σ for each unit, given its readings.

    Attributes
    ----------
    mean, sd
        Of each unit's ε.
    log_marginals
        The log-likelihood of each unit.
    """

    def __init__(self, increments: Increments, wearing: Wearing, fineness: int) -> None:
        self.increments, self.wearing, self._nodes = increments, wearing, _rule(fineness)
        self._centre, self._spread = self._first_guess()
        self.mean, self.sd, self.log_marginals = np.empty((3, increments.counts.size))
        units, step = np.arange(increments.counts.size), self._nodes[1] - self._nodes[0]
        for tries in rounds("placing the speeds' nodes"):
            centre, spread = self._centre[units], self._spread[units]
            logs = self._log_terms(wearing, units, centre)
            self.log_marginals[units] = log_sum(logs.T)
            weights = exp(logs - logs.max(axis=1, keepdims=True))
            weights /= weights.sum(axis=1, keepdims=True)
            shift = weights @ self._nodes
            ratio = np.sqrt(np.maximum(weights @ self._nodes**2 - shift**2, 0.0))
            self.mean[units], self.sd[units] = centre + spread * shift, spread * ratio
            moving = (np.abs(shift) > 0.25) | (np.abs(ratio - 1) > 0.1)
            # Nodes that never settle are found out when a finer rule disagrees.
            if not moving.any() or tries == 40:
                break
            # Where no node has any likelihood, the first wins: the unit is slower than all.
            best = logs.argmax(axis=1)
            outside = (best == 0) | (best == self._nodes.size - 1)
            shift = np.where(outside, self._nodes[best], shift)
            ratio = np.where(outside, 2.0, np.maximum(ratio, step / 3))
            units = units[moving]
            self._centre[units] += (spread * shift)[moving]
            self._spread[units] *= ratio[moving]

    def log_likelihood(self, nearby: Wearing, mean_change: float) -> float:
        """That of all units at nearby parameters. It keeps the nodes, so it is smooth in them."""
        sd = self.wearing.speed_sd
        # A unit whose readings fix its rate keeps that rate, and so its ε moves.
        fixed = np.where(self.sd < 0.7, 1 - self.sd**2, 0.0)
        moved = (mean_change + (nearby.speed_sd - sd) * self._centre) / (nearby.speed_sd or 1.0)
        logs = self._log_terms(nearby, np.arange(self.sd.size), self._centre - fixed * moved)
        return float(log_sum(logs.T).sum())

    def log_pdf(self, units: Indices, scores: Floats) -> Floats:
        """The log-density of the ε in each row, for that row's unit."""
        return self._log_joint(self.wearing, units, scores) - self.log_marginals[units, None]

    def _log_joint(self, wearing: Wearing, units: Indices, scores: Floats) -> Floats:
        given = self.increments.given_speeds(wearing, units, wearing.speed_sd * scores)
        return given - (scores**2 + math.log(math.tau)) / 2

    def _log_terms(self, wearing: Wearing, units: Indices, centre: Floats) -> Floats:
        spread, step = self._spread[units, None], self._nodes[1] - self._nodes[0]
        logs = self._log_joint(wearing, units, centre[:, None] + spread * self._nodes)
        return logs + np.log(spread * step)

    def _first_guess(self) -> tuple[Floats, Floats]:
        """As if the logarithm of a unit's whole wear were normal."""
        increments, (rises, _, sd, log_means) = self.increments, self.wearing
        worn = increments.by_unit(increments.rough)
        due = increments.by_unit(exp(log_means))
        precision = worn * exp(-rises.log_scatter)
        excess = np.log(np.maximum(worn, 1e-300) / np.maximum(due, 1e-300))
        total = 1 + sd**2 * precision
        return sd * precision * excess / total, total**-0.5
