"""Pictures of a drift beside a boundary that rises: what counts is whether b(t) − drift·t falls."""

import numpy as np

from firstpassage.typing import Floats

from .. import style
from ..editor.boundary_plot import last_knot
from ..figures.steps import boundary_line
from . import laws, paths
from .picture import Frame, Mark, Picture, Position, lines, points


def _falls(t: Floats, b: Floats, drift: float) -> np.ndarray:
    """Whether b(t) − drift·t falls, on each piece of a line."""
    return np.diff(b - drift * t) < -1e-12 * b.max()


def _less_drift(at: Position) -> Frame:
    drift, end = at.settings.process.parts.drift, laws.time_axis(at)
    t, b = boundary_line(at.settings.boundary, end)
    room, top = b - drift * t, 1.3 * float(b.max())
    falls = _falls(t, b, drift)
    marks = {"boundary": points(t, b)}
    for name, chosen in (("falls", falls), ("does not", ~falls)):
        marks[name] = lines([(t[i : i + 2], room[i : i + 2]) for i in np.flatnonzero(chosen)])
    jumps, met = [], []
    for path in paths.draw(at, 7):
        times, heights = path.vertices()
        jumps.append((times, np.minimum(heights - drift * times, 0.97 * top)))
        met += [(times[-1], jumps[-1][1][-1])] * path.crept
    marks |= {"jumps": lines(jumps), "creeps": points([x for x, _ in met], [y for _, y in met])}
    note = "The jumps alone, under b(t) − drift·t"
    return Frame(marks, (0, end), (-0.03 * top, top), note)


def _where(at: Position) -> Frame:
    events, law = at.settings.draw(), laws.law_of(at.settings)
    frame = laws.creep_frame(at, events, law)
    boundary = at.settings.boundary
    t, b = boundary_line(boundary, 2 * max(float(events.time.max()), last_knot(boundary)))
    falls = _falls(t, b, at.settings.process.parts.drift)
    # A step down at either end of a climb is no part of it.
    rises = (np.diff(b) > 0) & (np.diff(t) > 0)
    climbs = np.flatnonzero(rises)
    ends = np.column_stack([t[climbs], t[climbs + 1] * (1 - 1e-12)])
    climbing = np.searchsorted(ends.ravel(), events.time) % 2 == 1
    exact = float(np.diff(law.creep_cdf(ends)).sum()) if climbs.size else 0.0
    shares = {
        "while it climbs": (climbing, exact, falls[rises].any()),
        "elsewhere": (~climbing, law.creep_probability() - exact, falls[~rises].any()),
    }
    margin = f"\N{NBSP}±\N{NBSP}{law.tolerance:.1%}" * (law.route == "lattice")
    facts = [
        (
            f"{(events.crept & which).mean():.1%} creep {where}",
            # That zero is a theorem, and owes nothing to the lattice.
            f"exact\N{NBSP}{max(share, 0):.1%}{margin}" if possible else "exactly\N{NBSP}0",
        )
        for where, (which, share, possible) in shares.items()
    ]
    return frame._replace(facts=facts)


PICTURES = {
    "climb": paths.PICTURES["approach"]._replace(
        title="A boundary that climbs, then stays",
        explanation="Exact paths with a drift, which slope between their jumps. Each is paused "
        "shortly before it crosses.",
    ),
    "less drift": Picture(
        "The drift taken out",
        "time t",
        "level − drift·t",
        "The same paths and the same boundary, each less drift·t. The dashed line is the boundary "
        "itself. A path can creep only where the thick line falls.",
        {
            "boundary": Mark("dashed", style.MUTED, "b"),
            "jumps": Mark("thin", style.JUMP),
            "does not": Mark("thick", style.INK, "does not fall"),
            "falls": Mark("thick", style.CREEP, "falls"),
            "creeps": Mark("circle", style.CREEP, "creeps"),
        },
        _less_drift,
    ),
    "where": laws.PICTURES["creep"]._replace(frame=_where),
}
