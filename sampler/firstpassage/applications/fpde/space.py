"""Where X lives, on the line or in d dimensions, and how it is moved there.

Inside, places have the shape (paths, points), and in d dimensions (paths, points, d).
"""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _limits
from ..._numerics.arrays import Flags, Floats
from ..._numerics.cached import cached_property
from .motions import Diffusion, Motion, built_in
from .returned import real

MOST_DIMENSIONS = 1000


@dataclass(frozen=True)
class Space:
    """A motion for each coordinate, or one that moves whole points."""

    motions: tuple[Motion, ...]
    #: None on the line, where a place has no axis of coordinates.
    dimension: int | None
    whole: bool

    @classmethod
    def of(cls, motion: Motion | Sequence[Motion], dimension: int | None) -> "Space":
        """Check a user's arguments."""
        if dimension is not None:
            dimension = _limits.check_count("dimension", dimension, 1, MOST_DIMENSIONS)
        motions: tuple[Any, ...] = (motion,)
        if several := isinstance(motion, list | tuple):
            motions = tuple(motion)
            if dimension != len(motions):
                raise (TypeError if dimension is None else ValueError)(
                    f"motion must be callable, or a list of one motion for each coordinate; got "
                    f"{len(motions)} with dimension={dimension}"
                    + f", so pass dimension={len(motions)}"
                    * (dimension is None and bool(motions))
                )
        for one in motions:
            if not callable(one):
                raise TypeError(f"motion must be callable, got {type(one).__name__}")
            if isinstance(one, type):
                raise TypeError(
                    f"motion must be an instance, got the class; write {one.__name__}()"
                )
        # A subclass of a built-in motion is one-dimensional, however it moves.
        whole = dimension is not None and not several and not isinstance(motion, Diffusion)
        return cls(motions if several or whole else motions * (dimension or 1), dimension, whole)

    def checked(self, name: str, places: ArrayLike) -> Floats:
        """A user's places. In d dimensions the last axis, or one number, gives the coordinates."""
        array = _limits.FINITE.check_all(name, places)
        if self.dimension and not array.ndim:
            return np.full(self.dimension, array)
        if self.dimension and array.shape[-1:] != (self.dimension,):
            raise ValueError(
                f"{name} must have {self.dimension} coordinates on its last axis, as "
                f"dimension={self.dimension}; got {reprlib.repr(places)} of shape {array.shape}"
            )
        return array

    @cached_property
    def diffusions(self) -> tuple[Diffusion, ...]:
        """The motion of each coordinate, if all are built in and so of a known law; else ()."""
        known = tuple(filter(None, map(built_in, self.motions)))
        return known if len(known) == len(self.motions) else ()

    @property
    def on_line(self) -> Diffusion | None:
        """The built-in motion on the line, over which a payoff can be scanned or integrated."""
        return self.diffusions[0] if self.diffusions and self.dimension is None else None

    def mean(self, coefficients: Floats, x: Floats, elapsed: Floats) -> Floats:
        """E φ(X) for built-in motions, where φ is a polynomial summed over the coordinates."""
        pairs = zip(self.diffusions, x.reshape(len(x), -1).T, strict=True)
        return sum((one.mean(coefficients, c, elapsed) for one, c in pairs), np.zeros(()))

    def rests_at(self, x: Floats) -> Flags:
        """The starts from which X is known never to move."""
        if not self.diffusions:
            return np.zeros(len(x), bool)
        columns = x.reshape(len(x), -1).T
        return np.all([one.rests_at(c) for one, c in zip(self.diffusions, columns, strict=True)], 0)

    def move(self, x: Floats, elapsed: Floats, seed: int) -> Floats:
        """X after a column of times. All points replay one seed, so that u is smooth in x."""
        if self.dimension is None:
            return _on_line(self.motions[0], x, elapsed, np.random.default_rng(seed))
        start = np.broadcast_to(x, (len(elapsed), *x.shape[-2:]))
        if self.whole:
            points = start.swapaxes(0, 1)
            return np.stack([self._move_whole(point, elapsed, seed) for point in points], axis=1)
        rng = np.random.default_rng(seed)
        moved = [_on_line(one, start[..., i], elapsed, rng) for i, one in enumerate(self.motions)]
        return np.stack(moved, axis=-1)

    def _move_whole(self, start: Floats, elapsed: Floats, seed: int) -> Floats:
        paths, dimension = start.shape
        # A square array would let a motion take its rows for coordinates, and not show it.
        rows = np.arange(paths + (paths == dimension)) % paths
        x, times = start[rows], np.repeat(elapsed[rows], dimension, axis=1)
        moved = self.motions[0](x, times, np.random.default_rng(seed))
        if np.shape(moved) != times.shape:
            raise ValueError(
                f"motion must move an array with a row for each path and a column for each "
                f"coordinate, but for one of shape {times.shape} it gave {np.shape(moved)}; the "
                "first coordinate is x[:, 0]"
            )
        return real("motion", moved, times.shape)[:paths]


def _on_line(motion: Motion, x: Floats, elapsed: Floats, rng: np.random.Generator) -> Floats:
    start = np.array(np.broadcast_to(x, (len(elapsed), x.shape[-1])))
    # Copies, since the motion may write to its arguments.
    return real("motion", motion(start, elapsed.copy(), rng), start.shape)
