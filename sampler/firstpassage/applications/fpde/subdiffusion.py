"""The particle that the fractional PDE describes: a motion that stops while S jumps."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import _limits
from ..._numerics.arrays import Floats, Seed
from ..._process import Process, as_process, as_shape
from ..._runs.along import passage_times
from .exponent import rough_time
from .motions import Brownian, Motion
from .own_motion import check_independent
from .space import Space

_STANDARD = Brownian()


class Subdiffusion(NamedTuple):
    """One path in each row, and one time in each column."""

    #: T_t, the time for which the particle has moved.
    clock: Floats
    #: X(T_t). In d dimensions its last axis holds the coordinates.
    position: Floats


def subdiffusion(
    process: Process,
    times: ArrayLike,
    size: int | tuple[int, ...] = 1,
    rng: Seed = None,
    *,
    motion: Motion | Sequence[Motion] = _STANDARD,
    start: ArrayLike = 0.0,
    dimension: int | None = None,
    method: str = "direct",
) -> Subdiffusion:
    """Exact paths of the inverse subordinator T_t, and of the particle X(T_t) that it traps.

    Parameters
    ----------
    times : list
        From 0 to 1e9, in any order.
    motion, dimension
        As in `solve_fpde`, whose u(t, x) is the mean of φ(position) from the ``start`` x.
    start : float or point
        In d dimensions a number stands for all the coordinates.

    Examples
    --------
    >>> from firstpassage import TemperedStable
    >>> clock, position = subdiffusion(TemperedStable(0.6), [1, 2, 3], 4, rng=0, dimension=2)
    >>> clock.shape, position.shape
    ((4, 3), (4, 3, 2))
    """
    process, space = as_process(process), Space.of(motion, dimension)
    times = _limits.Range(0.0, _limits.START.high).check_all("times", times)
    if times.ndim != 1:
        raise ValueError(f"times must be one list of times, got the shape {times.shape}")
    place, shape = _checked_start(space, start), as_shape(size)
    count, generator = math.prod(shape), _limits.as_generator(rng)
    _limits.check_memory(count, 16 * (times.size + 2) * (place.size + 1), "draw it in parts")
    ordered, columns = np.unique(times, return_inverse=True)
    check_independent(space, place, rough_time(process, float(ordered.max(initial=0.0))))
    clock = passage_times(process, ordered, count, generator, method)
    position = np.empty((*clock.shape, *place.shape[1:]))
    for column, elapsed in enumerate(np.diff(clock, prepend=0.0).T if count else ()):
        with np.errstate(over="ignore", invalid="ignore"):
            place = space.move(place, elapsed[:, None], int(generator.integers(2**63)))
        if not np.isfinite(place).all():
            raise ValueError(
                f"motion must give finite places, but by the time {ordered[column]:g} some "
                "overflowed or were NaN; use earlier times"
            )
        position[:, column] = place[:, 0]
    clock, position = (a[:, columns] for a in (clock, position))
    return Subdiffusion(*(a.reshape(*shape, *a.shape[1:]) for a in (clock, position)))


def _checked_start(space: Space, start: ArrayLike) -> Floats:
    """The start, as a list of one place."""
    place = space.checked("start", start)
    if place.ndim > bool(space.dimension):
        hint = f"; for a point, pass dimension={place.size}" * (place.ndim == 1)
        raise ValueError(
            f"start must be a number or one point, got the shape {place.shape} with "
            f"dimension={space.dimension}{hint}"
        )
    return place[None]
