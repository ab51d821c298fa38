"""One of the paper's timing studies, drawn a point at a time."""

import numpy as np

from firstpassage import paper

from ... import style
from ...numerals import plain
from ..key import key
from ..series import Series
from . import measuring

_LOOKS = {"paper": (style.CREEP, "circle"), "direct": (style.JUMP, "triangle")}


class StudyPlot:
    """The time for an event by both methods, and the shape of the paper's bound."""

    def __init__(self, study: measuring.Study) -> None:
        self._study, self.series = study, Series()
        plot = self.figure = style.chart(
            study.title, study.label, "µs per event", x_axis_type="log", y_axis_type="log"
        )
        self._bound = style.source("x", "y")
        bound = plot.line("x", "y", color=style.MUTED, line_dash="dashed", source=self._bound)
        self._times, drawn = {method: style.source("x", "y", "readout") for method in _LOOKS}, {}
        for method, (colour, marker) in _LOOKS.items():
            data = self._times[method]
            plot.line("x", "y", color=colour, line_width=1.5, source=data).tags = ["quiet"]
            drawn[method] = plot.scatter("x", "y", color=colour, marker=marker, size=8, source=data)
        bound.tags = ["quiet"]
        key(plot, {"paper": drawn["paper"], "its bound": bound, "direct": drawn["direct"]})
        first, last = study.values[0], study.values[-1]
        margin = 1.3 if last > first else 1 / 1.3
        style.span(plot.x_range, first / margin, last * margin)
        style.span(plot.y_range, *((0.1, 5e8) if study.label == "q" else (0.03, 3e3)))
        self.begin()

    def begin(self) -> None:
        """Start a new run. The old points stay on show until they are replaced."""
        self._points: dict[str, dict[float, float]] = {method: {} for method in _LOOKS}

    def add(self, method: str, value: float, microseconds: float) -> None:
        study, points = self._study, self._points[method]
        points[value] = microseconds
        x, y = list(points), list(points.values())
        words = [
            f"{method} method at {study.label} = {plain(at)}: {plain(taken, 2)} µs an event"
            for at, taken in points.items()
        ]
        self._times[method].data = {"x": x, "y": y, "readout": words}
        name = study.label.replace("α", "alpha").replace("−", "-")
        self.series.put(f"{method} against {name}", name, x, "microseconds an event", y)
        lasts = (each for data in self._times.values() for each in data.data["readout"][-1:])
        self.figure.tags = [{"alt": f"The last points: {'; '.join(lasts)}."}]
        if method == "paper":
            processes = map(study.process, study.values)
            bounds = np.array([paper.running_time_bound(p.alpha, p.q) for p in processes])
            self._bound.data = {"x": study.values, "y": bounds / bounds[0] * y[0]}
            reach = f"the paper’s to q = {value:,.0f}, in its {measuring.Q_BUDGET:g} s budget"
            scaled = "level 1; the bound is scaled to the first point"
            style.note(self.figure, reach if study.label == "q" else scaled)
