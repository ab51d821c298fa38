"""Delta, from the payoffs at neighbouring spots on the same paths."""

from dataclasses import replace

import numpy as np

from .._numerics.arrays import Floats, log
from .barriers import Barrier
from .estimate import Estimate, with_doubt
from .two_sided import TwoSided

# The neighbours, in bumps from the spot.
_STEPS = np.array([0, 1, -1, 2, -2])[:, None]
# Fourier prices have no noise, so their bump can be so much smaller.
_FINER = 1 / 16
# Within this share of a barrier, a difference is lost to rounding.
_NEAREST = 1e-9
_FEW_JUMPS = 5.0


class Stencil:
    """Five spots around each of the grid's, and the three differences that are taken over them.

    The first is delta over one bump. The other two measure its bias: its change when the bump is
    doubled, and a fourth difference, which finds a kink at the spot itself.
    """

    def __init__(self, barrier: Barrier, strike: float, size: int) -> None:
        spots = barrier.grid.columns
        room = np.minimum(barrier.highs - spots, spots - barrier.lows) / spots
        # Neighbours of a spot that has touched count as touched too, wherever they lie.
        room = np.where(barrier.touched, np.inf, room)
        scale = np.minimum(_smooth_span(barrier, strike), 2 * room)
        # The bias grows like the bump's square, and the variance like 1/(size·bump).
        self.bumps = spots * np.maximum(scale, _NEAREST / 1e3) * min(size**-0.2, 0.2)
        self.spots = spots + _STEPS * self.bumps
        self.fine_spots = spots + _STEPS * self.bumps * _FINER
        self._cramped = room < _NEAREST

    def differences(self, values: Floats, block: slice) -> Floats:
        """Of draws with the axes (neighbour, spot, path)."""
        return _differences(values) / self.bumps[block, None]

    def means(self, prices: Floats, errors: Floats) -> tuple[Floats, Floats]:
        """Of prices at the `fine_spots`, with the axes (neighbour, maturity, spot), and errors."""
        bumps, weights = self.bumps * _FINER, np.abs(_differences(np.eye(len(_STEPS))))
        with np.errstate(invalid="ignore", over="ignore"):
            spread = np.einsum("ij,j...->i...", weights, errors)
            return _differences(prices) / bumps, spread / bumps

    def with_bias(
        self, delta: Estimate, change: Estimate, kink: Estimate, flip: Floats
    ) -> Estimate:
        """Widen the error of ``delta`` by its bias, and doubt it where that takes over.

        ``flip`` is what the payoff changes by on a path that touches from only one neighbour.
        """
        # Such paths can carry much of delta, and yet be too rare to appear.
        one_flip = flip / (2 * self.bumps * delta.size)
        unseen = one_flip > 0.5 * delta.standard_error
        delta = with_doubt(delta, unseen, "the mean rests on draws too rare to appear")
        # The change is three times the bias of a smooth price, and equals it beside a kink.
        smooth = np.sqrt(np.maximum(change.value**2 - change.standard_error**2, 0.0))
        clear_change, clear_kink = (
            np.where(np.abs(each.value) > 4 * each.standard_error, np.abs(each.value), 0.0)
            for each in (change, kink)
        )
        error = np.hypot(np.hypot(delta.standard_error, one_flip), np.maximum(smooth, clear_kink))
        bearable = np.maximum(2 * delta.standard_error, 0.05 * np.abs(delta.value))
        sharp = np.maximum(clear_change, clear_kink) > bearable
        delta = with_doubt(delta, sharp, "the price bends too sharply for a difference")
        delta = with_doubt(delta, self._cramped, "the spot is too near a barrier for a difference")
        return replace(delta, standard_error=np.where(self._cramped, np.inf, error))


def _differences(values: Floats) -> Floats:
    up, down, far_up, far_down = values[1:] - values[0]
    delta = (up - down) / 2
    return np.stack([delta, (far_up - far_down) / 4 - delta, up + down - (far_up + far_down) / 4])


def _smooth_span(barrier: Barrier, strike: float) -> Floats:
    """For each spot, the share of it over which the price bends little, at every maturity.

    The price bends most where the drift alone would carry the asset to the strike or a barrier.
    """
    z, (maturities, spots) = barrier.process, (barrier.grid.rows, barrier.grid.columns)
    levels = log(np.array(np.broadcast_arrays(strike, barrier.lows, barrier.highs)) / spots)
    with np.errstate(over="ignore"):
        carried = (z.net_drift * maturities).clip(-1e3, 1e3)
    distance = np.abs(levels - carried[:, None, None]).min(axis=(0, 1))
    deviation = min(float(np.sqrt(z.up.var(maturities[0]) + z.down.var(maturities[0]))), 1.0)
    return np.maximum(np.minimum(distance, deviation), _width(z, float(maturities[0])))


def _width(process: TwoSided, maturity: float) -> float:
    """The width of the bulk of Z at the maturity, from about 1e-6 to 1.

    It is 1/u where maturity·(2ψ(u) − ψ(2u)), summed over the sides, reaches 1. That is the standard
    deviation if Z is nearly normal, but needs no moments and ignores the drift. Its limit is the
    mean number of jumps, and with few of those Z has an atom, which has no width.
    """
    u = np.exp2(np.arange(81) / 4)
    sides = (side.laplace_exponent(np.array([u, 2 * u])) for side in (process.up, process.down))
    with np.errstate(over="ignore"):
        activity = maturity * sum(2 * once - twice for once, twice in sides)
    return float(1 / u[np.argmax(activity >= 1) if np.max(activity) > _FEW_JUMPS else -1])
