"""Where a function that can only be called rises, and where it falls."""

from contextlib import suppress

import numpy as np

from .._numerics.arrays import Flags, Floats
from .._numerics.checkpoint import checkpoint
from .base import Boundary
from .corners import Function

#: A change below this share of the level, or of b(0), is taken for rounding in a user's function.
ROUNDING = 1e-13
# The shares of each piece at which its direction is verified.
_SHARES = np.array([1e-3, 0.03, 0.21, 0.5, 0.79, 0.97, 1 - 1e-3])
# The points of a search for turns: on one piece, and on all.
_POINTS, _ALL_POINTS = 8192, 2**20


def rising_pieces(boundary: Boundary, breaks: Floats) -> tuple[Flags, bool]:
    """Whether it rises on each piece between breaks, and whether it steps up at any of them."""
    rising, steps_up = np.zeros(breaks.size + 1, bool), False
    # The function need not work at times that no path lives to see.
    with suppress(ValueError):
        for begin in range(0, breaks.size, size := 1 + breaks.size // 256):
            ends, begins = breaks[begin:][:size], np.append(0.0, breaks)[:-1][begin:][:size]
            last, following = boundary.levels_before(ends), boundary.levels_after(ends)
            changes = _changes(boundary, boundary.levels_after(begins), last)
            rising[begin : begin + ends.size] = changes > 0
            steps_up |= bool((_changes(boundary, last, following) > 0).any())
        # The last piece goes the way of its first change.
        since = breaks[-1:] if breaks.size else np.zeros(1)
        first = boundary.levels_after(since)
        for powers in (np.arange(-40, 1), *np.arange(1, 41)[:, None]):
            changes = _changes(boundary, first, boundary.levels_after(since + 2.0**powers))
            if changes.any():
                rising[-1] = changes[changes != 0][0] > 0
                break
    return rising, steps_up


def first_turn(
    boundary: Boundary, t: Floats, breaks: Floats, rising: Flags
) -> tuple[float, bool] | None:
    """A time by which a piece has turned, and whether it rose before; or None.

    It looks at the increasing times ``t``, and at a few in each piece before the last of them.
    """
    edges = np.append(0.0, breaks[breaks < t[-1]])
    t = np.union1d(t, edges[:-1, None] + np.diff(edges)[:, None] * _SHARES)
    # At a break itself the function may have either level.
    piece = np.searchsorted(breaks, t * (1 - 1e-12))
    clear = piece == np.searchsorted(breaks, t * (1 + 1e-12), side="right")
    t, piece = t[clear], piece[clear]
    levels = boundary.levels_at(t)
    changes, up = _changes(boundary, levels[:-1], levels[1:]), rising[piece[1:]]
    wrong = np.flatnonzero((np.diff(piece) == 0) & (changes != 0) & ((changes > 0) != up))
    if not wrong.size:
        return None
    # The piece's ends may tell another direction than its beginning does.
    moving = np.flatnonzero((np.diff(piece) == 0) & (piece[1:] == piece[wrong[0]]) & (changes != 0))
    began_up = changes[moving[0]] > 0
    turned = moving[(changes[moving] > 0) != began_up]
    return float(t[(turned[0] if turned.size else moving[-1]) + 1]), bool(began_up)


def turns_within(function: Function, low: Floats, high: Floats) -> Floats:
    """The times at which a function turns, in each of some intervals.

    A grid finds them, and a search by thirds takes each to where the function's rounding hides it.
    """
    if not low.size:
        return np.empty(0)
    points = int(np.clip(_ALL_POINTS // low.size, 16, _POINTS))
    near = np.geomspace(1e-12, 1 / points, points // 8, endpoint=False)
    shares = np.unique(np.concatenate([np.linspace(0, 1, points), near, 1 - near]))
    t = low[:, None] + (high - low)[:, None] * shares
    values = function(t)
    changes = np.diff(values)
    rows, columns = np.nonzero(np.abs(changes) > ROUNDING / 10 * np.abs(values).max(1)[:, None])
    signs = np.sign(changes[rows, columns])
    turning = np.flatnonzero((np.diff(rows) == 0) & (np.diff(signs) != 0))
    left, right = t[rows[turning], columns[turning]], t[rows[turning], columns[turning + 1] + 1]
    for _ in range(100 * bool(turning.size)):
        checkpoint()
        first, second = left + (right - left) / 3, right - (right - left) / 3
        later = signs[turning] * (function(second) - function(first)) > 0
        left, right = np.where(later, first, left), np.where(later, right, second)
    return (left + right) / 2


def _changes(boundary: Boundary, old: Floats, new: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        changes = new - old
    return np.where(np.abs(changes) > ROUNDING * np.maximum(old, boundary.start), changes, 0.0)
