"""The boundary that the jumps must cross, as a chain of short straight links."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._boundaries import Boundary, Polyline
from ..._numerics.arrays import Flags, Floats, Indices
from ..._numerics.cached import cached_property
from ..._numerics.checkpoint import checkpoint

_MOST_CORNERS = 1000
# Smaller changes, as a share of the level, are rounding.
_STEP, _FLAT = 1e-9, 1e-14
# On its way to 0 the boundary is followed until this share of the time is left.
_LAST = 1e-11
# This share of a time is some ten times what a curve's two sides lie apart.
_MOMENT = 2e-14
# A point within this many cells of a cell's edge is on it.
_EDGE = 1e-10


@dataclass(frozen=True)
class Mesh:
    """Points of b(t) − drift·t. Each link is monotone and in one octave; a step takes no time."""

    boundary: Boundary
    anchor: float
    times: Floats
    levels: Floats

    @classmethod
    def of(cls, boundary: Boundary, anchor: float, first: float, end: float) -> "Mesh":
        """The turns, corners and steps until the ``end``, and times that double from ``first``."""
        boundary.verify(end)
        first = min(first, end)
        outline, turns = boundary.outline(first * 1e-6, end, 1e-6), boundary.stretches().turns
        corners, bends = outline.times[outline.times < end], outline.bends[outline.times < end]
        if end == boundary.zero_time and not isinstance(boundary, Polyline):
            # Links a few floats long would turn into steps when they are split.
            corners = np.where(np.isinf(bends), corners, np.minimum(corners, end * (1 - _LAST)))
        sharpest = corners[np.argsort(-bends)[: _MOST_CORNERS + np.isinf(bends).sum()]]
        doubling = np.geomspace(first, end, 2 + int(math.log2(end) - math.log2(first)))[:-1]
        times = np.unique(np.concatenate([turns[turns < end], sharpest, doubling, [end]]))
        times = times[times > 0]
        before, after = boundary.levels_before(times), boundary.levels_after(times)
        stepped = np.abs(before - after) > _STEP * np.maximum(before, after)
        if not boundary.rises:
            stepped &= before > after
        if not isinstance(boundary, Polyline):
            # Where a curve turns upright, it moves as much in the moment before. That is no step.
            sooner = boundary.levels_at(times * (1 - _MOMENT))
            stepped &= np.abs(before - after) > 4 * np.abs(sooner - before)
        # A curve that comes down to 0 is a rounding error above it just before.
        stepped &= (after > 0) | (before > _LAST * boundary.levels_at(times * (1 - 1e-3)))
        kept = np.column_stack([stepped, np.ones_like(stepped)]).ravel()
        times = np.append(0.0, np.repeat(times, 2)[kept])
        levels = np.append(boundary.start, np.column_stack([before, after]).ravel()[kept])
        levels[levels < 1e-280] = 0.0
        mesh = cls(boundary, anchor, times, levels)
        return mesh.until(int(np.append(levels[:-1] == 0, True).argmax()))._cut_at_octaves()

    @property
    def links(self) -> int:
        return self.times.size - 1

    @property
    def closes(self) -> bool:
        """Whether the last link comes down to 0, and so takes every path that is left."""
        return bool(self.levels[-1] == 0)

    @cached_property
    def octaves(self) -> Indices:
        middles = (self.levels[:-1] + self.levels[1:]) / 2
        if self.closes:
            middles[-1] = self.levels[-2] * (1 - 10 * _STEP)
        return np.ceil(np.log2(middles) - math.log2(self.anchor)).astype(np.intp)

    @cached_property
    def tops(self) -> Floats:
        return np.asarray(np.ldexp(self.anchor, self.octaves))

    @cached_property
    def moves(self) -> Floats:
        """The rise of each link, as a share of its octave's top."""
        moves = np.diff(self.levels) / self.tops
        return np.where(np.abs(moves) > _FLAT, moves, 0.0)

    def until(self, node: int) -> "Mesh":
        return replace(self, times=self.times[: node + 1], levels=self.levels[: node + 1])

    def split(self, counts: Indices | int) -> "Mesh":
        """Each link in equal parts. One that closes stays whole."""
        counts = np.full(self.links, counts)
        if self.closes:
            counts[-1] = 1
        link, part = ragged(counts)
        share = part / counts[link]
        early, late = self.times[link], self.times[link + 1]
        first, last = self.levels[link], self.levels[link + 1]
        times, levels = early + share * (late - early), first + share * (last - first)
        inside = (times > early) & (times < late) & (self.moves[link] != 0)
        levels[inside] = self.boundary.levels_at(times[inside])
        levels = np.clip(levels, np.minimum(first, last), np.maximum(first, last))
        return replace(
            self, times=np.append(times, self.times[-1]), levels=np.append(levels, self.levels[-1])
        )

    def places(self, cells: int) -> tuple[Floats, Floats]:
        """Where each link starts and ends on its grid, in cells from the grid's lower edge."""
        places = np.minimum([self.levels[:-1], self.levels[1:]] / self.tops, 1.0) * cells + 0.5
        starts, ends = np.where(np.abs(places - places.round()) < _EDGE, places.round(), places)
        return starts, ends

    def by_cells(self, cells: int, links: Flags) -> tuple["Mesh", Floats]:
        """The mesh with some rising links cut anew, at the edges of the cells.

        It comes with the place of each new point among the old ones.
        """
        starts, ends = self.places(cells)
        link, part = ragged(((np.ceil(ends) - np.ceil(starts)) * links).astype(np.intp))
        edges = np.ceil(starts[link]) + part
        inside = links[:-1] & links[1:] & (np.diff(self.octaves) == 0)
        kept = np.flatnonzero(~np.pad(inside, 1))
        crossings = link + (edges - starts[link]) / (ends - starts)[link]
        points, order = np.unique(np.append(kept, crossings).astype(float), return_index=True)
        levels = np.append(self.levels[kept], (edges - 0.5) / cells * self.tops[link])[order]
        times = np.interp(points, np.arange(self.times.size), self.times)
        return replace(self, times=times, levels=levels), points

    def _cut_at_octaves(self) -> "Mesh":
        levels = self.levels.copy()
        if self.closes:
            depth = 1.0 if self.times[-2] == self.times[-1] else 1e-100
            levels[-1] = max(levels[-2] * depth, 1e-281)
        heights = np.log2(levels) - math.log2(self.anchor)
        lowest = np.ceil(np.minimum(heights[:-1], heights[1:]) + _STEP)
        highest = np.floor(np.maximum(heights[:-1], heights[1:]) - _STEP)
        link, part = ragged(np.maximum(highest - lowest + 1, 0).astype(np.intp))
        rising = heights[link + 1] > heights[link]
        octaves = np.where(rising, lowest[link] + part, highest[link] - part)
        tops = np.ldexp(self.anchor, octaves.astype(np.intp))
        early, late = self.times[link], self.times[link + 1]
        for _ in range(64 * bool(link.size)):
            checkpoint()
            middle = (early + late) / 2
            passed = (self.boundary.levels_at(middle) > tops) == rising
            early, late = np.where(passed, early, middle), np.where(passed, middle, late)
        kept = np.ones(link.size, bool)
        if self.closes and self.times[-2] < self.times[-1]:
            kept = (link < self.links - 1) | (late < self.times[-1] * (1 - _LAST))
        at = link[kept] + 1
        times, levels = (
            np.insert(self.times, at, late[kept]),
            np.insert(self.levels, at, tops[kept]),
        )
        return replace(self, times=times, levels=levels)


def ragged(counts: Indices) -> tuple[Indices, Indices]:
    """For rows of the given lengths laid end to end: the row of each item, and its place in it."""
    rows = np.repeat(np.arange(counts.size), counts)
    return rows, np.arange(rows.size) - (np.cumsum(counts) - counts)[rows]
