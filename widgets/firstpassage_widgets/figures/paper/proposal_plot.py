"""A rejection sampler at work: its proposals as points, accepted under a curve."""

from typing import Any

import numpy as np

from firstpassage.typing import Flags, Floats

from ... import style
from ...numerals import counted
from ..key import key


class ProposalPlot:
    """The curve, perhaps its envelope, and the first so many proposals."""

    def __init__(self, title: str, x_label: str, y_label: str, curve: str, envelope: bool) -> None:
        plot = self.figure = style.chart(title, x_label, y_label)
        self.curves = style.source("x", "y", *["envelope"] * envelope)
        self._dots = style.source("x", "y"), style.source("x", "y")
        #: Each proposal's place and height, and whether it was accepted.
        self.points: tuple[Floats, Floats, Flags] = np.empty(0), np.empty(0), np.empty(0, bool)
        cross: dict[str, Any] = {"marker": "x", "size": 7, "line_width": 1.5}
        drawn = {
            "accepted": plot.scatter("x", "y", color=style.JUMP, size=6, source=self._dots[0]),
            "rejected": plot.scatter("x", "y", color=style.CREEP, source=self._dots[1], **cross),
            curve: plot.line("x", "y", color=style.INK, line_width=1.6, source=self.curves),
        }
        if envelope:
            dashed: dict[str, Any] = {"line_dash": "dashed", "line_width": 2.5}
            drawn["envelope"] = plot.line(
                "x", "envelope", color=style.GREEN, source=self.curves, **dashed
            )
        key(plot, drawn, columns=len(drawn))
        style.span(plot.y_range, 0, 1.05)

    def by_fate(self, count: int) -> dict[str, tuple[Floats, Floats]]:
        """The places and heights of the first so many ``points``, accepted and rejected."""
        x, y, accepted = self.points
        early = np.arange(x.size) < count
        fates = {"accepted": early & accepted, "rejected": early & ~accepted}
        return {fate: (x[chosen], y[chosen]) for fate, chosen in fates.items()}

    def show(self, count: int) -> None:
        """Draw those."""
        fates = self.by_fate(count)
        for dots, (x, y) in zip(self._dots, fates.values(), strict=True):
            dots.data = {"x": x, "y": y}
        kept, lost = (x.size for x, _ in fates.values())
        style.note(self.figure, f"{kept} of {counted(kept + lost, 'proposal')} accepted")
