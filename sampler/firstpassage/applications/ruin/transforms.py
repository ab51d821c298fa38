"""The Laplace transforms of ruin, on the lines along which they are inverted.

With ψ the exponent of the jumps and c the net premium, all are made of h(s) = ψ(s)/s, which is the
transform of the Lévy tail, and of Φ(δ), the root of c·s − ψ(s) = δ with the largest real part.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from ..._numerics.cached import cached_property
from ..._numerics.checkpoint import checkpoint
from ..._numerics.fourier_series import Line, mirrored
from ...laws import AccuracyError
from .surplus import Surplus

# A root beyond this is as good as infinite.
_FAR = 1e140
_SECANTS = 60


class Transforms:
    """Each keeps the exponent's values, which can be costly, for the next point on its line."""

    def __init__(self, surplus: Surplus) -> None:
        self._jumps, self._net = surplus.jumps, surplus.net
        self.tail = cache(lambda line: self._tail_at(line.nodes))
        self._tail_at_roots = cache(self._solve)

    def _tail_at(self, s: Any) -> Any:
        """h(s)."""
        return self.exponent(s) / s

    def exponent(self, s: Any) -> Any:
        """ψ(s)."""
        try:
            return self._jumps.complex_exponent(s)
        except ValueError as refusal:
            raise AccuracyError(
                f"the claims' transform is out of reach, so ruin can only be sampled: {refusal}"
            ) from None

    def ever(self, capital: Line) -> Any:
        """Of the probability of ruin by a jump, which is all ruin unless a drift can cause it."""
        tail = self.tail(capital)
        return (self.last_tail - tail) / (capital.nodes * (self._net - tail))

    def by_horizon(self, horizon: Line, capital: Line) -> Any:
        """Of the probability of ruin by a horizon, for a net premium above 0."""
        delta, s = horizon.nodes[:, None], mirrored(capital.nodes)
        tail = mirrored(self.tail(capital))
        ratio = (self._tail_at_roots(horizon)[:, None] - tail) / (s * (self._net - tail) - delta)
        return ratio / delta

    def without_capital(self, horizon: Line) -> Any:
        """The same for a capital of 0."""
        return self._tail_at_roots(horizon) / (self._net * horizon.nodes)

    def total_above(self, level: Line, time: float, log_scale: float) -> Any:
        """Of the chance that the jumps exceed a level at a time, over exp(``log_scale``)."""
        exponent = -time * self.tail(level) * level.nodes
        near = -np.expm1(exponent) * math.exp(-log_scale)
        far = math.exp(-log_scale) - np.exp(exponent - log_scale)
        return np.where(np.abs(exponent) < 1, near, far) / level.nodes

    def deficit(self, deficit: Line, capital: Line) -> Any:
        """Of the chance of ruin with more than a given deficit."""
        z, s, tail = deficit.nodes[:, None], mirrored(capital.nodes), mirrored(self.tail(capital))
        landing = (self.tail(deficit)[:, None] - tail) / (s - z)
        return (self.first_deficit(deficit)[:, None] - landing) / (s * (self._net - tail))

    def first_deficit(self, deficit: Line) -> Any:
        """The same for a capital of 0, times the net premium."""
        return (self.tail(deficit) - self.last_tail) / (self._last_root - deficit.nodes)

    @cached_property
    def _last_root(self) -> float:
        """Φ(0)."""
        if self._net >= self._jumps.mean_rate:
            return 0.0
        return self._real_root(0.0) if self._net > 0 else _FAR

    @cached_property
    def last_tail(self) -> float:
        """h(Φ(0)): the mean rate of the jumps, or if that is more, the net premium or 0."""
        return max(min(self._jumps.mean_rate, self._net), 0.0)

    def _real_root(self, delta: float) -> float:
        from scipy import optimize

        def excess(log_s: float) -> float:
            s = math.exp(log_s)
            return self._net - float(self._tail_at(s).real) - delta / s

        low, high = math.log(max(delta / self._net, 1 / _FAR)), math.log(_FAR)
        # The root is most often near the lower end, and a far s may be hard for the exponent.
        for step in 2.0 ** np.arange(11):
            if excess(upper := min(low + step, high)) > 0:
                if excess(low) >= 0:
                    return math.exp(low)
                return math.exp(optimize.brentq(excess, low, upper, xtol=1e-15, disp=False))
            low = upper
        return _FAR

    def _solve(self, horizon: Line) -> Any:
        """h(Φ(δ)) at the nodes, by secants; NaN where they do not settle.

        Every root is to the right of the real one, where s ← (δ + ψ(s))/c is a contraction.
        """
        delta, net = horizon.nodes, self._net
        least = self._real_root(delta[0].real)
        if least == _FAR:
            return np.full(delta.size, net + 0j)
        found, lanes = np.full(delta.size, np.nan + 0j), np.arange(delta.size)
        s, slope = least + 1j * delta.imag / net, np.full(delta.size, net + 0j)
        last = None
        for _ in range(_SECANTS):
            checkpoint()
            tail = self._tail_at(s)
            miss = s * (net - tail) - delta[lanes]
            if last is not None:
                secant = (miss - last[1]) / (s - last[0])
                # The true slope is within c of c.
                slope = np.where(np.abs(secant - net) < net, secant, slope)
            step = miss / slope
            done = np.abs(step) <= 1e-11 * np.abs(s)
            # The last step is taken along the slope of h.
            found[lanes[done]] = (tail + (tail - net + slope) * step / s)[done]
            lanes, s, step, miss, slope = (x[~done] for x in (lanes, s, step, miss, slope))
            if not lanes.size:
                break
            last, s = (s, miss), s - step
            s = np.maximum(s.real, least) + 1j * s.imag
        return found
