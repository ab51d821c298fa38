"""Drawing the editor's paths, and the room that they need."""

from __future__ import annotations

import time
from typing import NamedTuple

import firstpassage as fp
from firstpassage.typing import Floats

from ..budget import BUDGET
from ..figures.steps import boundary_line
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
        """Draw them, or refuse if that takes too long."""
        process, boundary, paths = settings.process, settings.boundary, _in_time(settings, count)
        paths.sort(key=lambda path: -path.times.size)
        reach = max(1e-300, *(float(path.times[-1]) for path in paths))
        under = boundary_line(boundary, reach)
        top = max(x.after[-1] if x.censored else boundary(x.times[-1]) for x in paths)
        if any(path.censored for path in paths) and (last := last_knot(boundary)):
            # A short horizon is no reason to lose sight of the knots.
            rate = float(process.laplace_exponent(1 / boundary.highest(last)))
            reach = max(reach, min(0.5 / rate, last))
        return cls(paths, under, reach, float(top))


def _in_time(settings: fp.Settings, count: int) -> list[fp.Path]:
    process, boundary, horizon = settings.process, settings.boundary, settings.horizon
    refusal = ValueError(
        f"No paths are drawn, as they would take over {BUDGET:g} s. An earlier horizon makes "
        "them shorter."
    )
    # The estimate allows for a rare slow event, so the clock decides all but the hopeless cases.
    if fp.estimate_seconds(process, boundary, count, "direct", horizon) > 10 * BUDGET:
        raise refusal
    deadline = time.thread_time() + BUDGET

    def watch_the_clock() -> None:
        if time.thread_time() > deadline:
            raise refusal

    with fp.at_checkpoints(watch_the_clock):
        return fp.sample_paths(process, boundary, count, settings.seed, steps=80, horizon=horizon)
