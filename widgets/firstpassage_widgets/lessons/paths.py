"""Pictures of single paths: how they cross, and what a time grid sees of them."""

import math

import numpy as np

import firstpassage as fp

from .. import style
from .laws import time_axis
from .picture import Columns, Frame, Mark, Picture, Position, lines, points, words

_TOP = 1.3
_LEVELS = (-0.04, _TOP)
_BOUNDARY = {"boundary": Mark("thick", style.INK, "boundary")}


def draw(at: Position, count: int, steps: int = 80) -> list[fp.Path]:
    """Exact paths, by the lesson's seed."""
    settings = at.settings
    return fp.sample_paths(settings.process, settings.boundary, count, settings.seed, steps=steps)


def _boundary(at: Position, end: float) -> Columns:
    times = np.union1d([0, end], getattr(at.settings.boundary, "times", []))
    return points(times, at.settings.boundary(times))


def _line(path: fp.Path) -> tuple[np.ndarray, np.ndarray]:
    """A jump can leave the plot by far, so it is cut short."""
    times, heights = path.vertices()
    return times, np.minimum(heights, 0.97 * _TOP)


def _paths(at: Position) -> Frame:
    paths, end = draw(at, 7), time_axis(at)
    marks = {"boundary": _boundary(at, end)}
    for name, crept in (("jumps over", False), ("creeps", True)):
        drawn = [_line(path) for path in paths if path.crept == crept]
        marks[f"path that {name}"] = lines(drawn)
        marks[name] = points([t[-1] for t, _ in drawn], [s[-1] for _, s in drawn])
    return Frame(marks, (0, end), _LEVELS, "Each stops at its passage time τ")


def _crossing(at: Position) -> Frame:
    # Of some real paths, the one that leaves its labels the most room.
    path = min(draw(at, 60), key=lambda p: abs(p.before[-1] - 0.7) + abs(p.after[-1] - 1.2))
    tau, under, (times, heights) = path.times[-1], path.before[-1], _line(path)
    beside, text = 1.05 * tau, 1.09 * tau
    marks = {
        "boundary": _boundary(at, 1.7 * tau),
        "path": points(times, heights),
        "undershoot": points(beside, [0, under]),
        "overshoot": points(beside, [1, heights[-1]]),
        "just before": points(tau, under),
        "labels": words(
            (text, under / 2, "undershoot", "left"),
            (text, (1 + heights[-1]) / 2, "overshoot", "left"),
        ),
    }
    facts = [(f"undershoot {under:.2f}", "of this one path; where do most stand?")]
    return Frame(marks, (0, 1.7 * tau), _LEVELS, "One exact path", facts)


def _approach(at: Position) -> Frame:
    drawn, end = [], time_axis(at)
    for path in draw(at, 6, 200):
        times, heights = path.vertices()
        near = np.argmax(at.settings.boundary(times) - heights < 0.15)
        drawn.append((times[:near], heights[:near]))
    marks = {
        "boundary": _boundary(at, end),
        "paths": lines(drawn),
        "paused": points([t[-1] for t, _ in drawn], [s[-1] for _, s in drawn]),
    }
    facts = [(f"{len(drawn)} paths, paused", "will each jump over the boundary, or meet it?")]
    return Frame(marks, (0, end), (-0.04, 1.1), "Paused before they cross", facts)


def _on_grid(at: Position, finished: bool) -> Frame:
    settings, mesh = at.settings, at.value
    # One that creeps about halfway down shows both of the grid's faults.
    path = min(draw(at, 80, 300), key=lambda p: (not p.crept, abs(p.times[-1] - 0.55)))
    tau, (times, heights) = float(path.times[-1]), path.vertices()
    # It starts afresh at its passage, so an independent path continues it.
    (rest,) = fp.sample_paths(settings.process, 2.0, 1, [settings.seed, 1], steps=600, horizon=1)
    later, higher = rest.vertices()
    times, heights = np.append(times, tau + later), np.append(heights, heights[-1] + higher)
    heights, stop = np.minimum(heights, 2 * _TOP), mesh * math.ceil(tau / mesh)
    end = stop if finished else 0.8 * tau
    grid = mesh * np.arange(1, math.floor(1 / mesh) + 1)
    seen, so_far = grid[grid < end + mesh / 1e6], np.append(times[times < end], end)
    marks = {
        "grid": lines([(t, _LEVELS) for t in grid]),
        "boundary": _boundary(at, 1.0),
        "path": points(so_far, np.append(heights[times < end], np.interp(end, times, heights))),
        "readings": points(seen, np.interp(seen, times, heights)),
    }
    if not finished:
        facts = [(f"mesh <var>h</var> = {mesh:g}", "the grid sees only the squares")]
        return Frame(marks, (0, 1), (-0.04, 1.1), "Paused before it crosses", facts)
    marks |= {"passage": points(tau, path.after[-1]), "stop": points(stop, _LEVELS)}
    note = f"It crosses at {tau:.3f}; the grid says {stop:.3f}"
    return Frame(marks, (0, 1), (-0.04, 1.1), note)


_GRID = {
    "grid": Mark("faint", style.MUTED),
    "boundary": Mark("thick", style.INK),
    "path": Mark("thin", style.JUMP, "path"),
    "readings": Mark("square", style.INK, "readings", 7),
}
_READ = "The thin upright lines are the times of the grid, and the squares are all that it sees."
PICTURES = {
    "paths": Picture(
        "Boundary and seven paths",
        "time t",
        "level",
        "Exact paths, each up to the moment when it first passes the black boundary.",
        _BOUNDARY
        | {
            "path that jumps over": Mark("thin", style.JUMP),
            "path that creeps": Mark("thin", style.CREEP),
            "jumps over": Mark("triangle", style.JUMP, "jumps over"),
            "creeps": Mark("circle", style.CREEP, "creeps"),
        },
        _paths,
    ),
    "crossing": Picture(
        "One crossing",
        "time t",
        "level",
        "A path jumps over a flat boundary. The dot is where it stood just before: its height is "
        "the undershoot. The part of the jump above the boundary is the overshoot.",
        _BOUNDARY
        | {
            "path": Mark("thin", style.JUMP, "path"),
            "undershoot": Mark("thick", style.GREEN),
            "overshoot": Mark("thick", style.AMBER),
            "just before": Mark("circle", style.GREEN, "just before"),
            "labels": Mark("words", style.INK),
        },
        _crossing,
    ),
    "approach": Picture(
        "A falling boundary",
        "time t",
        "level",
        "Exact paths rise as the boundary falls. Each is paused shortly before it crosses.",
        _BOUNDARY
        | {
            "paths": Mark("thin", style.JUMP, "paths"),
            "paused": Mark("diamond", style.MUTED, "paused", 14),
        },
        _approach,
    ),
    "grid": Picture(
        "A path on a time grid", "time t", "level", _READ, _GRID, lambda at: _on_grid(at, False)
    ),
    "grid to the end": Picture(
        "Where the grid stops",
        "time t",
        "level",
        _READ + " It stops at its first reading over the boundary, after the true passage τ.",
        _GRID
        | {
            "stop": Mark("dashed", style.CREEP, "grid stops"),
            "passage": Mark("circle", style.JUMP, "τ"),
        },
        lambda at: _on_grid(at, True),
    ),
}
