"""The editor's own choice of axes. A user's zoom lies over it, in the browser."""

from collections.abc import Callable

from bokeh.plotting import figure

from .. import style

# Knots within this share of the width would pile up, and are given the second share.
_PILE, _ROOM = 0.15, 0.35


class EditorAxes:
    """Axes that hold still for as long as they show what they must."""

    def __init__(self, plot: figure) -> None:
        self._plot, self.width, self.height = plot, 0.0, 0.0
        #: The time before which the axis is stretched, or 0.
        self.knee = 0.0
        self._mark = style.source("x")
        look = {"line_color": style.MUTED, "line_dash": [1, 3]}
        plot.vspan("x", source=self._mark, name="knee", **look).tags = ["hint", "quiet"]

    def fit(
        self, width: float, top: Callable[[float], float], last_knot: float, snugly: bool
    ) -> None:
        """Show this width, up to the ``top`` level by its end.

        Unless ``snugly``, an axis shrinks only if nearly all of it is empty.
        """
        plot = self._plot
        if not 1.02 * width < self.width < (1.7 if snugly else 6) * width:
            self.width = 1.2 * width
        height = top(self.width)
        if not 1.1 * height < self.height < (2 if snugly else 6) * height:
            self.height = 1.25 * height
            style.span(plot.y_range, -0.04 * self.height, self.height)
        if not (0.5 * self.knee < last_knot < self.knee < 2 * _PILE * self.width):
            self.knee = 1.1 * last_knot * (last_knot < _PILE * self.width)
        gain = _ROOM / (1 - _ROOM) * (self.width - self.knee) / self.knee if self.knee else 1.0
        plot.xaxis[0].tags = [{"knee": [self.knee, gain]}] if self.knee else []
        style.renew(self._mark, {"x": [self.knee] if self.knee else []})
        margin = 0.02 * (self.knee / _ROOM or self.width)
        style.span(plot.x_range, -margin, self.width)
