"""One run of paths, averaged into a price and its delta."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._numerics.arrays import Floats, Indices, Seed
from .._runs.chunks import Chunk
from .._runs.progress import Progress
from . import tails
from .averaging import Known, Sums, arranged, gather, judged
from .barriers import Barrier, Paths
from .controls import Control, Use, is_close, rare_size
from .delta import Stencil
from .estimate import Estimate, with_doubt
from .terms import Terms
from .vanilla import fourier_price

# A short last chunk draws this many paths all the same, so as to fit its control.
_FEWEST_PATHS = 1024
# The payoffs that are in hand at once. More would not stay in the processor's cache.
_BLOCK = 2**17


class Valuation(NamedTuple):
    price: Estimate
    delta: Estimate | None
    vanilla: Any


class _Tally(NamedTuple):
    """Each field has a column for each quantity at each point, in the order of the draws."""

    sums: Sums
    use: Use
    #: The `rare_size` of the vanilla payoff.
    rare: Floats


class Pricing:
    """The quantities averaged are the payoff and, for ``delta``, a `Stencil`'s differences."""

    def __init__(
        self, terms: Terms, barrier: Barrier, size: int, *, delta: bool, control_variate: bool
    ) -> None:
        self._terms, self._barrier, self._grid, self._size = terms, barrier, barrier.grid, size
        self._stencil = stencil = Stencil(barrier, terms.strike, size) if delta else None
        self._spots = stencil.spots if stencil else self._grid.columns[None, :]
        self._watch = barrier.watching(self._spots, terms.pays_at_touch)
        self._corridors = np.arange(self._spots.size).reshape(self._spots.shape)
        width = max(_BLOCK // (len(self._spots) * min(size, self._watch.chunks[0])), 1)
        self._blocks = [
            slice(start, start + width) for start in range(0, self._grid.shape[1], width)
        ]
        self._length = tails.tail_length(size, self._grid.rows.size * self._grid.columns.size)

        spots = stencil.fine_spots if stencil else self._spots
        means, errors = self._vanillas(spots, control_variate)
        self._controls = [control := Control.of(terms, barrier, means[0], errors[0])]
        self._quoted = bool(is_close(errors[0], terms, barrier).all())
        if stencil:
            self._controls += map(control.with_mean, *stencil.means(means, errors))

    def _vanillas(self, spots: Floats, wanted: bool) -> Floats:
        """Discounted Fourier prices and their errors, each by neighbour, maturity and spot."""
        z, terms, grid = self._barrier.process, self._terms, self._grid
        if not wanted:
            return np.full((2, len(spots), *grid.shape), np.inf)
        found = fourier_price(
            z.up, z.down, z.drift, spots.ravel(), terms.strike, grid.rows, terms.call
        )
        with np.errstate(invalid="ignore", over="ignore"):
            discounted = np.array(found) * terms.discounts(grid.rows)
        return discounted.reshape(2, grid.rows.size, *spots.shape).swapaxes(1, 2)

    def run(self, rng: Seed, workers: int, progress: Progress) -> Valuation:
        def merge(a: _Tally, b: _Tally) -> _Tally:
            sums = a.sums.merge(b.sums, self._length)
            return _Tally(sums, a.use.merge(b.use), np.maximum(a.rare, b.rare))

        tally = gather(self._tally, merge, self._size, rng, workers, progress, self._watch.chunks)
        known, grid = self._terms.known(self._barrier, self._size), self._grid
        price, delta = self._price(tally, known), None
        if self._stencil:
            unbounded = Known(known.certain, infinite_variance=known.infinite_variance)
            mean, change, kink = (self._estimate(tally, each, unbounded) for each in (1, 2, 3))
            delta = arranged(self._stencil.with_bias(mean, change, kink, self._flip(tally)), grid)
        vanilla = grid.arrange(self._controls[0].mean)[()] if self._quoted else None
        return Valuation(arranged(price, grid), delta, vanilla)

    def _tally(self, chunk: Chunk) -> _Tally:
        count, notes = max(chunk.size, min(self._size, _FEWEST_PATHS)), []

        def blocks() -> Iterator[Floats]:
            for row, paths in enumerate(self._watch.paths(count, chunk.generator())):
                for block in self._blocks:
                    for draws, use, rare in self._draws(paths, row, block, chunk.size):
                        notes.append([*use, rare.max(axis=1)])
                        yield draws.T

        sums = Sums.of(blocks(), chunk.size, self._length)
        *use, rare = np.hstack(notes)
        return _Tally(sums, Use._make(use), rare)

    def _draws(
        self, paths: Paths, row: int, block: slice, size: int
    ) -> Iterator[tuple[Floats, Use, Floats]]:
        """Each quantity in turn, at some of the spots."""
        spots, corridors = self._spots[:, block], self._corridors[:, block]
        both = self._terms.payoffs(paths, spots.ravel(), corridors.ravel())
        payoffs, vanilla = (each.reshape(*spots.shape, -1) for each in both)
        control, *others = (each.at(row, block) for each in self._controls)
        rare = rare_size(vanilla[0])
        unseen = np.minimum(rare + self._terms.rebate, control.reach[:, None])
        beta = control.coefficients(payoffs[0], vanilla[0], unseen, self._size)
        yield *control.apply(payoffs[0], vanilla[0], beta, size), rare
        if self._stencil:
            payoffs, vanilla = (self._stencil.differences(x, block) for x in (payoffs, vanilla))
            unseen = unseen / (2 * self._stencil.bumps[block, None])
            # One β serves all three, so that the last two measure the bias of the first.
            beta = others[0].coefficients(payoffs[0], vanilla[0], unseen, self._size)
            for control, y, v in zip(others, payoffs, vanilla, strict=True):
                yield *control.apply(y, v, beta, size), rare

    def _columns(self, quantity: int) -> Indices:
        """Where a tally holds a quantity, in the grid's shape."""
        (rows, count), quantities = self._grid.shape, len(self._controls)
        runs = (np.arange(count)[block] for block in self._blocks)
        places = [run + (quantities - 1) * run[0] + quantity * run.size for run in runs]
        return np.arange(rows)[:, None] * count * quantities + np.concatenate(places)

    def _use(self, tally: _Tally, quantity: int) -> Use:
        return Use._make(np.array(tally.use)[:, self._columns(quantity)])

    def _estimate(self, tally: _Tally, quantity: int, known: Known) -> Estimate:
        control, use = self._controls[quantity], self._use(tally, quantity)
        sums = tally.sums.take(self._columns(quantity).ravel())
        return control.finish(judged(sums, control.known(known, use), self._grid), use)

    def _flip(self, tally: _Tally) -> Floats:
        """What a payoff changes by, when a bump of the spot makes its path touch the barrier."""
        terms, barrier = self._terms, self._barrier
        most = np.minimum(tally.rare[self._columns(0)], terms.most_untouched(barrier))
        return np.where(barrier.touched, 0.0, np.maximum(most, terms.most_rebate(barrier)))

    def _price(self, tally: _Tally, known: Known) -> Estimate:
        """Where β was 1 and Y − V has closer bounds than Y, those bound the price."""
        control = self._controls[0]
        closer = self._use(tally, 0).is_whole & (control.reach < known.ceiling)
        top = control.mean + control.error + self._terms.most_rebate(self._barrier)
        floor = np.where(closer, control.mean - control.error - control.reach, 0.0)
        known = replace(known, floor=floor, ceiling=np.where(closer, top, known.ceiling))
        price = self._estimate(tally, 0, known)
        price = replace(price, adjustment=np.where(closer, 0.0, price.adjustment))
        return with_doubt(price, price.value < 0, "the control variate has made the price negative")
