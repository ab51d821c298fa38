"""A legend under a plot's axis, where it can hide no data."""

from typing import Any

from bokeh.core.properties import value
from bokeh.models import Legend
from bokeh.plotting import figure

from .. import style


def key(plot: figure, items: dict[str, Any], columns: int | None = None) -> Legend:
    """Add a legend of renderers by label, in one row unless told how many columns."""
    made = style.legend_below(plot, items)
    if columns is not None:
        # Bokeh has one spacing for rows and columns alike.
        made.update(ncols=columns, spacing=4, glyph_width=17, label_height=13, label_standoff=2)
    return made


def relabel(legend: Legend, labels: list[str]) -> None:
    """Change the words of a legend."""
    for item, label in zip(legend.items, labels, strict=True):
        item.label = value(label)
