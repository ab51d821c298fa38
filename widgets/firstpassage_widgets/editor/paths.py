"""Drawing the editor's paths, and the room that they need."""

from __future__ import annotations

from typing import NamedTuple

import firstpassage as fp
from firstpassage.typing import Floats

from ..budget import BUDGET
from ..figures.steps import boundary_line
from ..numerals import plain
from .boundary_plot import last_knot


class Paths(NamedTuple):
    """Exact paths, the line of the boundary above them, and the time and the level to show."""

    #: The first has the most points, and is the one to play.
    paths: list[fp.Path]
    under: tuple[Floats, Floats]
    reach: float
    top: float

    @classmethod
    def of(cls, settings: fp.Settings, count: int) -> Paths:
        """Draw them, or refuse at once if that would take too long."""
        process, boundary, horizon = settings.process, settings.boundary, settings.horizon
        seconds = fp.estimate_seconds(process, boundary, count, "direct", horizon)
        if seconds > BUDGET:
            raise ValueError(
                f"No paths are drawn: they would take about {plain(seconds, 2)} s, and the time "
                f"budget is {BUDGET:g} s. An earlier horizon makes them shorter."
            )
        paths = fp.sample_paths(process, boundary, count, settings.seed, steps=80, horizon=horizon)
        paths.sort(key=lambda path: -path.times.size)
        reach = max(1e-300, *(float(path.times[-1]) for path in paths))
        under = boundary_line(boundary, reach)
        top = max(x.after[-1] if x.censored else boundary(x.times[-1]) for x in paths)
        if any(path.censored for path in paths) and (last := last_knot(boundary)):
            # A short horizon is no reason to lose sight of the knots.
            rate = float(process.laplace_exponent(1 / boundary.highest(last)))
            reach = max(reach, min(0.5 / rate, last))
        return cls(paths, under, reach, float(top))
