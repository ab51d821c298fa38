"""A legend under a plot's axis, where it can hide no data."""

from typing import Any

from bokeh.core.properties import value
from bokeh.models import Legend
from bokeh.plotting import figure

from .. import style


def key(plot: figure, items: dict[str, Any], columns: int | None = None) -> Legend:
    """Add a legend of renderers by label, in one row unless told how many columns."""
    made = style.legend(plot, "center", items, orientation="horizontal")
    made.update(ncols=columns or len(items), margin=0, padding=0, spacing=4, glyph_width=18)
    made.label_standoff = 3
    plot.center.remove(made)
    plot.add_layout(made, "below")
    return made


def relabel(legend: Legend, labels: list[str]) -> None:
    """Change the words of a legend."""
    for item, label in zip(legend.items, labels, strict=True):
        item.label = value(label)
