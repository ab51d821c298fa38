"""Pictures of many passages, under their exact laws."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

import firstpassage as fp

from .. import style
from .picture import Frame, Mark, Picture, Position, bars, points

_SHARE = "% of paths in each bar"
_EXACT = {"exact": Mark("thin", style.INK, "exact law")}
_HISTOGRAM = {"sample": Mark("bars", style.JUMP, "sample")} | _EXACT
_TEMPERINGS = {1: style.JUMP, 10: style.GREEN, 100: style.CREEP}


def law_of(settings: fp.Settings) -> fp.PassageLaw:
    """The exact law. A rising boundary may need a lattice, and only a coarse one is quick."""
    tolerance = 1e-3 if settings.boundary.rises else None
    return fp.PassageLaw(settings.process, settings.boundary, tolerance=tolerance)


def _rough_law(settings: fp.Settings) -> fp.PassageLaw:
    """Enough for three digits, and quicker at following the slider."""
    return fp.PassageLaw(settings.process, settings.boundary, tolerance=1e-4)


def time_axis(at: Position) -> float:
    """The end of the time axis, which stays where it began unless the law leaves it."""
    return style.round_up(max(_reach(at.first), _reach(at.settings)))


@lru_cache(maxsize=32)
def _reach(settings: fp.Settings) -> float:
    if (
        settings.boundary.rises
    ):  # A sample is far quicker than a lattice, and an axis needs no more.
        return float(np.quantile(fp.first_passage(*settings.arguments[:2], 4096, 0).time, 0.995))
    return float(law_of(settings).time_quantile(0.995))


def _percents(values: Any, edges: Any, size: int) -> Any:
    return 100 * np.histogram(values, edges)[0] / size


def _histogram(values: Any, edges: Any, cdf: Callable[[Any], Any]) -> Frame:
    sample, exact = _percents(values, edges, values.size), 100 * np.diff(cdf(edges))
    outline = points(np.repeat(edges, 2)[1:-1], np.repeat(exact, 2))
    marks = {"sample": bars(edges, sample), "exact": outline}
    note = f"{values.size:,} passages"
    if (outside := 100 - sample.sum()) >= 0.05:
        note += f"; {outside:.1f}% off the plot"
    top = style.round_up(1.05 * max(exact.max(), sample.max()))
    return Frame(marks, (edges[0], edges[-1]), (0, top), note)


def _time(at: Position) -> Frame:
    times, law = at.settings.draw().time, law_of(at.settings)
    frame = _histogram(times, np.linspace(0, time_axis(at), 41), law.time_cdf)
    frame.marks["mean"] = points(mean := law.mean_time(), frame.y)
    facts = [
        (f"mean <var>τ</var> {times.mean():.3f}", f"exact {mean:.3f}"),
        (f"spread {times.std() / times.mean():.0%}", "standard deviation over mean"),
    ]
    return frame._replace(facts=facts)


def _undershoot(at: Position) -> Frame:
    values, law = at.settings.draw().undershoot, _rough_law(at.settings)
    frame = _histogram(values, np.linspace(0, 1, 21), law.undershoot_cdf)
    sample, exact = frame.marks["sample"]["y"], frame.marks["exact"]["y"][::2]
    tenths = {"lowest": [0, 1], "middle": [9, 10], "highest": [18, 19]}
    facts = [
        (f"{sample[pair].sum():.1f}% in the {name} tenth", f"exact\N{NBSP}{exact[pair].sum():.1f}%")
        for name, pair in tenths.items()
    ]
    return frame._replace(facts=facts)


def _overshoot(at: Position) -> Frame:
    edges = np.logspace(-6, 4, 41)
    return _histogram(at.settings.draw().overshoot, edges, _rough_law(at.settings).overshoot_cdf)


def _creep(at: Position) -> Frame:
    return creep_frame(at, at.settings.draw(), law_of(at.settings))


def creep_frame(at: Position, events: fp.Events, law: fp.PassageLaw) -> Frame:
    """A histogram of τ, with the paths that creep at the foot of each bar."""
    edges = np.linspace(0, time_axis(at), 41)
    frame = _histogram(events.time, edges, law.time_cdf)
    crept, jumped = (
        _percents(events.time[which], edges, len(events)) for which in (events.crept, ~events.crept)
    )
    marks = {"creeps": bars(edges, crept), "jumps over": bars(edges, jumped, crept)}
    facts = [(f"{events.crept.mean():.1%} creep", f"exact {law.creep_probability():.1%}")]
    return frame._replace(marks=marks | {"exact": frame.marks["exact"]}, facts=facts)


def _tempering(_: Position) -> Frame:
    sizes = np.logspace(-4, 1, 101)
    marks = {f"q = {q}": points(sizes, 100 * np.exp(-q * sizes)) for q in (0, *_TEMPERINGS)}
    return Frame(marks, (1e-4, 10), (0, 105), "The chance exp(−qx) that a jump is kept")


def _lateness(at: Position) -> Frame:
    settings, law, mesh = at.settings, law_of(at.settings), at.value
    walks = fp.grid_passage(*settings.arguments[:4], mesh=mesh)
    stops, counts = np.unique(walks.time, return_counts=True)
    stairs = np.repeat(np.append(0, 100 * counts.cumsum() / len(walks)), 2)
    times = np.linspace(0, 1.25, 126)
    marks = {
        "exact": points(times, 100 * law.time_cdf(times)),
        "grid": points(np.concatenate([[0], np.repeat(stops, 2), [1.25]]), stairs),
    }
    facts = [
        (f"mean <var>τ</var> {walks.time.mean():.3f} on the grid", f"exact {law.mean_time():.3f}"),
        (f"{walks.crept.mean():.0%} seen to creep", f"exact {law.creep_probability():.1%}"),
    ]
    return Frame(marks, (0, 1.25), (0, 105), f"{len(walks):,} paths read at h = {mesh:g}", facts)


PICTURES = {
    "time": Picture(
        "The passage time τ",
        "time τ",
        _SHARE,
        "A histogram of when paths first pass the boundary. The dashed line is the exact mean.",
        _HISTOGRAM | {"mean": Mark("dashed", style.CREEP, "mean")},
        _time,
    ),
    "undershoot": Picture(
        "The undershoot",
        "level just before the crossing",
        _SHARE,
        "A histogram of where paths stand just before they jump over the boundary at level 1.",
        _HISTOGRAM,
        _undershoot,
    ),
    "overshoot": Picture(
        "The overshoot",
        "distance beyond the boundary",
        _SHARE,
        "A histogram of how far beyond the boundary paths land, on a logarithmic axis.",
        _HISTOGRAM,
        _overshoot,
        log="x",
    ),
    "creep": Picture(
        "When and how paths cross",
        "time τ",
        _SHARE,
        "A histogram of the passage time. The foot of each bar is the paths that creep.",
        {
            "creeps": Mark("bars", style.CREEP, "creeps"),
            "jumps over": Mark("bars", style.JUMP, "jumps over"),
        }
        | _EXACT,
        _creep,
    ),
    "tempering": Picture(
        "What tempering keeps",
        "size x of a jump",
        "% kept",
        "At q = 0 every jump is kept. Otherwise nearly all jumps well above 1/q are deleted.",
        {"q = 0": Mark("dashed", style.INK, "q = 0")}
        | {f"q = {q}": Mark("thick", colour, str(q)) for q, colour in _TEMPERINGS.items()},
        _tempering,
        log="x",
    ),
    "lateness": Picture(
        "The grid against the truth",
        "time t",
        "% crossed by t",
        "The share of paths that have crossed by each time. The grid’s staircase catches up with "
        "the exact law only at its own points.",
        _EXACT | {"grid": Mark("thick", style.CREEP, "time grid")},
        _lateness,
    ),
}
