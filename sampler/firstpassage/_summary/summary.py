"""A summary of any number of events, in constant memory."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._boundaries import Boundary, as_boundary
from .._events import Events
from .._numerics.arrays import Counts, Floats, Lanes, PerLane
from .._origin import Spans, merge_spans
from .._process import Process
from .atoms import NO_ATOMS, Atoms
from .histogram import Bins, Histogram
from .likeness import alike, likeness
from .moments import Moments

PREVIEW = 1500


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """Histograms, moments and counts of events.

    Add summaries, or `sum` them, to merge them. They must be of one scenario, and have no event
    in common.

    Attributes
    ----------
    size, crept, censored : int
        The number of all events, and of those with each flag.
    histograms : dict
        ``time`` holds every passage, and ``creep_time`` those that crept. ``undershoot``, ``gap``
        and ``overshoot`` hold the jumps alone, so the atom of creeping is in no bin.
    atoms
        The ``times`` of the atoms of τ that were met, such as steps, and the ``counts`` of passages
        at each. These are in the histograms of time too.
    moments : dict
        Of ``time``, ``undershoot`` and ``gap`` over all events, and of ``log_gap`` and
        ``log_overshoot`` over jumps. Each has a ``mean``, ``std`` and ``standard_error``.
        Censored events count as they stand at the horizon, so ``time`` is min(τ, horizon).
    preview : dict
        ``time``, ``undershoot``, ``log_undershoot`` and ``crept`` of the first 1,500 events.
    passages : dict
        The same of the first 1,500 that were not censored.
    """

    process: Process
    boundary: Boundary
    horizon: float
    bins: Bins
    size: int
    crept: int
    censored: int
    histograms: dict[str, Histogram]
    moments: dict[str, Moments]
    preview: dict[str, Any]
    atoms: Atoms = NO_ATOMS
    before: float = math.inf
    #: Which events of which streams were counted, and what a `Curve` was when they were.
    spans: Spans | None = None
    likeness: Floats | None = None
    passages: dict[str, Any] | None = None

    @classmethod
    def of(cls, events: Events, bins: Bins | None = None) -> Summary:
        """Summarise events, by default on axes fitted to them."""
        events = events.ravel()
        as_boundary(events.boundary)
        if bins is None:
            if not len(events):
                raise ValueError("events must not be empty unless bins are given")
            bins = Bins.fit(events)
        crept, censored = np.flatnonzero(events.crept), int(np.count_nonzero(events.censored))
        jumps: Lanes = np.flatnonzero(events.jumped) if crept.size or censored else slice(None)
        times = bins.time.locate(events.time)
        # Only creeping has atoms, for which the last bit at an edge matters.
        times[crept] = bins.time.locate_exactly(events.time[crept])
        histograms = {
            "time": Histogram.of(bins.time, times[~events.censored] if censored else times),
            "creep_time": Histogram.of(bins.time, times[crept]),
        }
        moments = {
            name: Moments.of(getattr(events, name)) for name in ("time", "undershoot", "gap")
        }
        for name in ("undershoot", "gap", "overshoot"):
            axis = getattr(bins, name)
            values = getattr(events, f"log_{name}" if axis.log else name)[jumps]
            histograms[name] = Histogram.of(axis, axis.locate(values))
        for name in ("log_gap", "log_overshoot"):
            moments[name] = Moments.of(getattr(events, name)[jumps])
        shown = ("time", "undershoot", "log_undershoot", "crept")
        preview = {name: getattr(events, name)[:PREVIEW].copy() for name in shown}
        passages = preview
        if censored:
            passed = np.flatnonzero(~events.censored)[:PREVIEW]
            passages = {name: getattr(events, name)[passed] for name in shown}
        scenario = events.process, events.boundary, events.horizon, bins
        return cls(
            *scenario,
            len(events),
            crept.size,
            censored,
            histograms,
            moments,
            preview,
            Atoms.of(events),
            events.before,
            events.traced().spans(len(events)),
            likeness(events.process, events.boundary, events.horizon),
            passages,
        )

    def __add__(self, other: Summary) -> Summary:
        if not isinstance(other, Summary):
            return NotImplemented
        for name in ("process", "horizon", "before"):
            self._require_same(name, other)
        self._require_same_boundary(other)
        spans = merge_spans(self.spans or {}, other.spans or {})
        self._require_same("bins", other, "; pass one's bins when making the other")
        return Summary(
            self.process,
            self.boundary,
            self.horizon,
            self.bins,
            self.size + other.size,
            self.crept + other.crept,
            self.censored + other.censored,
            {name: mine.merge(other.histograms[name]) for name, mine in self.histograms.items()},
            {name: mine.merge(other.moments[name]) for name, mine in self.moments.items()},
            _filled_up(self.preview, other.preview),
            self.atoms.merge(other.atoms),
            self.before,
            spans,
            self.likeness,
            # One pickled by an earlier release has no passages.
            self.passages and other.passages and _filled_up(self.passages, other.passages),
        )

    def __radd__(self, other: int) -> Summary:
        """`sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def _require_same(self, name: str, other: Summary, advice: str = "") -> None:
        if getattr(self, name) != getattr(other, name):
            raise ValueError(
                f"summaries must share their {name} to be merged, got "
                f"{getattr(self, name)} and {getattr(other, name)}{advice}"
            )

    def _require_same_boundary(self, other: Summary) -> None:
        # One pickled by an earlier release has no likeness.
        mine, theirs = (
            likeness(part.process, part.boundary, part.horizon)
            if part.likeness is None
            else part.likeness
            for part in (self, other)
        )
        if not (self.boundary == other.boundary if mine is None else alike(mine, theirs)):
            raise ValueError(
                f"summaries must share their boundary to be merged, but {self.boundary!r} and "
                f"{other.boundary!r} differ in their kind or their values"
            )

    @property
    def creep_frequency(self) -> float:
        return self.crept / max(self.size, 1)

    @property
    def creep_interval(self) -> tuple[float, float]:
        """A 95% confidence interval for the probability of creeping."""
        low, high = wilson_interval(self.crept, self.size)
        return float(low), float(high)

    def __repr__(self) -> str:
        low, high = self.creep_interval
        stopped = self.horizon < math.inf
        by = f" by {self.horizon:g}" * stopped
        lines = [
            f"{self.size:,} first-passage event{'s' * (self.size != 1)}",
            f"  process          {self.process!r}",
            f"  boundary         {self.boundary!r}",
            f"  crept            {self.creep_frequency:.3%}{by}  (95%: {low:.3%} to {high:.3%})",
        ]
        if self.before < math.inf:
            lines.append(f"  before           {self.before:g}  (given time <= {self.before:g})")
        if steps := self.atoms.times.size:
            share = self.atoms.counts.sum() / self.size
            where = f"at {self.atoms.times[0]:g}" if steps == 1 else f"at {steps:,} times"
            name = "on steps" if self.process.parts.base is not None else "in atoms"
            lines.append(f"  {name}         {share:.3%}  {where}; these count as crept")
        if stopped:
            share = self.censored / max(self.size, 1)
            lines.append(f"  censored         {share:.3%}  at {self.horizon:g}")
        lines.append(f"  {'':<14} {'mean':>14} {'std. error':>11} {'std. dev.':>11}")
        names = {"time": "min(time, H)"} if stopped else {}
        remark = f"  stopped at H = {self.horizon:g}" * stopped
        lines += [
            f"  {names.get(name, name):<14} {m.mean:>14.8g} {m.standard_error:>11.2g} "
            f"{m.std:>11.4g}{'  on jumps' if name.startswith('log') else remark}"
            for name, m in self.moments.items()
            if m.size
        ]
        return "\n".join(lines)


def _filled_up(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    missing = PREVIEW - first["time"].size
    if missing <= 0:
        return first
    return {name: np.append(mine, second[name][:missing]) for name, mine in first.items()}


def wilson_interval(hits: Counts | PerLane, size: Counts | PerLane) -> tuple[Floats, Floats]:
    """Wilson's 95% interval for a frequency. It stays useful at 0 and at 1."""
    z = 1.959964
    centre = (hits + z * z / 2) / (size + z * z)
    half = z * np.sqrt(hits / np.maximum(size, 1) * (size - hits) + z * z / 4) / (size + z * z)
    return np.maximum(centre - half, 0.0), np.minimum(centre + half, 1.0)
