"""The four ways to draw a margin: as shares, a density, a CDF or a tail."""

import math
from typing import NamedTuple

import numpy as np

from ...numerals import counted, plain, plus_minus
from ..scales import Axis, Scale
from .margins import Margin

MODES = {"Shares": "shares", "Density": "density", "CDF": "cdf", "Log-log tail": "tail"}
#: Those that have bars.
BINNED = ("shares", "density")
# The exact law, as computed here, says nothing of rarer events.
_RAREST = 1e-6
#: A share from the lattice is drawn in a tail, or divided by, only at this many times its error.
RESOLVED = 10


class Trace(NamedTuple):
    """Points in a plot's coordinates, and what each stands for."""

    x: np.ndarray
    y: np.ndarray
    readout: list[str]


def share(value: float) -> str:
    """A share as a percentage of four digits, however small."""
    return f"{plain(100 * value, 4)}%"


def exactly(margin: Margin, value: float) -> str:
    """A share of an exact law, with the lattice's error if it has one."""
    if not margin.error:
        return f"exact {share(value)}"
    return f"exact {plus_minus(100 * value, 100 * margin.error)}%"


def stated(margin: Margin, value: float) -> str:
    """A share of a sample with its count, or an exact one."""
    if not margin.size:
        return exactly(margin, value)
    return f"{counted(round(value * margin.size), 'event')}, {share(value)}"


def scale_of(axis: Axis, mode: str) -> Scale:
    """The axis across."""
    if mode != "tail" or axis.log:
        return Scale.of(axis)
    return Scale.of(Axis(math.log(axis.low or axis.edges[1]), math.log(axis.high), log=True))


def heights(margin: Margin, mode: str) -> np.ndarray:
    """Those of the bars."""
    return 100 * margin.shares[1:-1] if mode == "shares" else margin.densities


def bin_readouts(margin: Margin, mode: str, symbol: str, exact: Margin | None = None) -> list[str]:
    """For each bin its ends, its count if it has one, and its share."""
    ends, shares = Scale.of(margin.axis).words(margin.edges), margin.shares[1:-1].tolist()
    texts = []
    for i, value in enumerate(shares):
        text = f"{ends[i]} < {symbol} ≤ {ends[i + 1]}: {stated(margin, value)}"
        texts.append(text + (f" ({exactly(exact, exact.shares[i + 1])})" if exact else ""))
    if margin.creeps.any():
        creeps = margin.creeps[1:-1].tolist()
        texts = [f"{a}; {share(b)} creep here" for a, b in zip(texts, creeps, strict=True)]
    if mode == "density":
        texts = [f"{a}; density {plain(b)}" for a, b in zip(texts, margin.densities, strict=True)]
    return texts


def cumulative(margin: Margin, mode: str, symbol: str, exact: Margin | None = None) -> Trace:
    """The CDF in percent, or the tail in powers of ten."""
    side, sign = (1, "≤") if mode == "cdf" else (2, ">")
    own, scale = margin.cumulative(), Scale.of(margin.axis)
    values, shares = own[0], own[side]
    texts = []
    # A step is met twice: just before it, and on it.
    before = np.append((np.diff(values) == 0) & (np.diff(own[1]) > 0), False)
    for words, value, early in zip(scale.words(values), shares.tolist(), before, strict=True):
        relation = {"≤": "<", ">": "≥"}[sign] if early else sign
        texts.append(f"{symbol} {relation} {words}: {stated(margin, value)}")
    if exact:
        expected = exact.cumulative()[side].tolist()
        texts = [f"{a} ({exactly(exact, b)})" for a, b in zip(texts, expected, strict=True)]
    # Only the ends of the bins are known, and a step may lie between them.
    texts = [
        f"{text}, interpolated" if inside else text
        for text, inside in zip(texts, np.isin(values, margin.steps), strict=True)
    ]
    if mode == "cdf":
        return Trace(scale.place(values), 100 * shares, texts)
    least = 0.5 / margin.size if margin.size else max(_RAREST, RESOLVED * margin.error)
    kept = (shares > least) & (margin.axis.log | (values > 0))
    x = scale.place(values[kept]) if margin.axis.log else np.log10(values[kept])
    return Trace(x, np.log10(shares[kept]), [texts[i] for i in np.flatnonzero(kept)])


def outline(margin: Margin, mode: str, symbol: str) -> Trace:
    """The margin as one line."""
    if mode not in BINNED:
        return cumulative(margin, mode, symbol)
    x = np.repeat(Scale.of(margin.axis).place(margin.edges), 2)[1:-1]
    texts = [text for text in bin_readouts(margin, mode, symbol) for _ in range(2)]
    return Trace(x, np.repeat(heights(margin, mode), 2), texts)
