"""Calls and puts of strike 1 on e^(x+Y), each from a line on which little cancels."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import EPSILON, Flags, Floats
from .fourier import Effort, Terms, line_integral, log_moment

_ROWS = 8
# How much larger than on the best line an integrand may be.
_SLACK = math.log(300.0)


class Options(NamedTuple):
    """A row of x for each maturity, and the mean of e^(x+Y), which may be infinite for puts."""

    maturities: Floats
    x: Floats
    forward: Floats
    call: bool

    def pick(self, rows: slice | Flags) -> "Options":
        return Options(self.maturities[rows], self.x[rows], self.forward[rows], self.call)


def prices(terms: Terms, options: Options, effort: Effort, relative: bool) -> tuple[Floats, Floats]:
    """The values and their errors. With ``relative``, a small value has a small error."""
    value, error = np.zeros(options.x.shape), np.full(options.x.shape, np.inf)
    for start in range(0, options.maturities.size, _ROWS):
        rows = slice(start, start + _ROWS)
        _fill(terms, options.pick(rows), effort, relative, value[rows], error[rows])
    return value, error


def _fill(
    terms: Terms, options: Options, effort: Effort, relative: bool, value: Floats, error: Floats
) -> None:
    def improve(c: float, wanted: Flags) -> None:
        try:
            found, spread = _on_line(terms, options, effort, c, wanted)
        except ValueError:
            return  # A transform is out of reach on this line.
        better = spread < error
        value[better], error[better] = found[better], spread[better]

    sizes = _log_sizes(terms, options, relative)
    on_axis = np.zeros(value.shape, bool)
    while sizes and (waiting := np.isinf(error)).any():  # Each round uses up a line.
        enough = np.minimum.reduce(list(sizes.values())) + _SLACK
        serves = {c: waiting & (size <= enough) for c, size in sizes.items()}
        c = max(serves, key=lambda c: (c != 0 and serves[c].any(), serves[c].sum()))
        del sizes[c]
        improve(c, serves[c])
        on_axis |= serves[c] & (c == 0)
    # Far from the axis, the longest of bounded jumps make M ripple faster than a fit can follow.
    rough = ~on_axis & (error > 100 * effort.tolerance * np.maximum(value, 1.0))
    if rough.any():
        improve(0.0, rough)


def _on_line(
    terms: Terms, options: Options, effort: Effort, c: float, wanted: Flags
) -> tuple[Floats, Floats]:
    """The values and errors from one line. An error is inf where it fails, or is not wanted."""
    rows = wanted.any(axis=1)
    cells = np.ix_(rows, wanted.any(axis=0))
    value, error = _residues(c, options.forward, options.call), np.full(wanted.shape, np.inf)
    with np.errstate(over="ignore", invalid="ignore"):
        integral, error[cells] = line_integral(
            terms, c, options.maturities[rows], options.x[cells], effort
        )
        error += 4 * EPSILON * (value != 0) * (1 + np.abs(value))
        value[cells] += integral
    return value, np.where(wanted & np.isfinite(value), error, np.inf)


def _residues(c: float, forward: Floats, call: bool) -> Floats:
    """What the poles between a line and the option's own side add."""
    if call:
        return forward * (c < 1) - (1 - np.sign(c)) / 2
    return (1 + np.sign(c)) / 2 - (forward if c > 1 else np.zeros(forward.shape))


def _log_sizes(terms: Terms, options: Options, relative: bool) -> dict[float, Floats]:
    """Lines to choose from, with the size of the integrand or of the residues on each."""
    limits = {sign: process.tempering_limit for sign, process in terms}
    above, below = limits.get(1, math.inf), limits.get(-1, math.inf)
    # Below this size, an integrand's error no longer matters.
    floor = np.maximum(options.forward - 1 if options.call else 1 - options.forward, 0.0)
    floor = np.log(np.maximum(floor, 1e-300 if relative else 1.0))
    sizes, least = {}, np.full(options.x.shape, np.inf)
    for lines in (_towards(above, 0.5), (-c for c in _towards(below, 0.25))):
        last = np.full(options.x.shape, np.inf)
        for c in lines:
            if (least < floor + _SLACK / 2).all():
                break
            try:
                size = c * options.x + log_moment(terms, c) * options.maturities[:, None]
            except ValueError:
                break
            size -= math.log1p(abs(c))
            # The size is convex in c, so once it has stopped falling it will not fall again.
            if not (np.maximum(size, floor) < last - 0.5).any():
                break
            last = size
            with np.errstate(divide="ignore"):
                residues = np.log(np.abs(_residues(c, options.forward, options.call)))
            sizes[c] = np.maximum(size, np.maximum(residues, floor))
            least = np.minimum(least, sizes[c])
    # The characteristic function always exists, but its line takes the most panels.
    return sizes | {0.0: np.maximum(floor, 0.0) + _SLACK / 2}


def _towards(limit: float, first: float) -> Iterator[float]:
    """Lines that grow fourfold, and then close in on the limit. None is near a pole."""
    c = min(first, limit / 2)
    for _ in range(12):
        if c > 1e-3 and (abs(c - 1) > 0.01 or first < 0.5):
            yield c
        c = min(4 * c, c + 0.75 * (limit - c))
        if limit - c < min(0.1, limit / 8):
            return
