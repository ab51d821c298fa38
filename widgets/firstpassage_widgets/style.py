"""One look for every view: colours that stay apart under colour blindness, text and figures."""

import html
import math
from functools import cache
from importlib.resources import files
from typing import Any

import panel as pn
from bokeh.models import (
    Axis,
    BasicTickFormatter,
    ColumnDataSource,
    CustomJSTickFormatter,
    FixedTicker,
    Legend,
    LogTickFormatter,
    Range1d,
    Title,
)
from bokeh.plotting import figure

import firstpassage as fp

# From Okabe and Ito's palette. Whatever a colour tells apart, a shape or a label does too.
JUMP = "#0072B2"
CREEP = "#D55E00"
GREEN = "#009E73"
SKY = "#56B4E9"
AMBER = "#E69F00"
#: The label, colour and dashes of each pinned scenario.
PINS = (("A", GREEN, (6, 3)), ("B", "#A8487F", (2, 2)), ("C", "#8A6100", (8, 3, 2, 3)))
INK = "#1B2430"
MUTED = "#55606E"
# Bokeh's default under another name, which a host's dark theme then cannot replace.
_PAPER = "#FFF"
FONT = "Helvetica"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@cache
def static(name: str) -> str:
    """The text of a file in ``static/``."""
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def text(markup: str = "", kind: str = "", **options: Any) -> pn.pane.HTML:
    """A pane for the product's own HTML. Users' text must go through `html.escape` first."""
    options = {"margin": 0, "sizing_mode": "stretch_width"} | options
    return pn.pane.HTML(
        markup, css_classes=[kind] * bool(kind), stylesheets=[static("text.css")], **options
    )


def alert(message: str) -> str:
    """HTML for a message that may quote a user."""
    return f'<p class="alert" role="alert">{html.escape(message)}</p>' if message else ""


def box(*parts: Any, kind: str, **options: Any) -> pn.Column:
    """A container that ``layout.css`` arranges by its kind."""
    sheets = [static("layout.css")]
    options = {"margin": 0, "sizing_mode": "stretch_width"} | options
    made = pn.Column(*parts, css_classes=kind.split(), stylesheets=sheets, **options)

    def hide(*_: object) -> None:
        # The stylesheet's `display: grid` would override Bokeh's own way of hiding.
        made.styles = made.styles | {"display": "" if made.visible else "none"}

    hide()
    made.param.watch(hide, "visible")
    return made


def widget(cls: Any, **options: Any) -> Any:
    """One of Panel's own widgets, in the product's look."""
    return cls(stylesheets=[static("widgets.css")], **{"margin": 0} | options)


def button(label: str, action: Any = None, **options: Any) -> pn.widgets.Button:
    """A button that calls ``action`` with no arguments."""
    made = widget(pn.widgets.Button, label=label, **options)
    if action is not None:
        made.on_click(lambda _: action())
    return made


def source(*columns: str) -> ColumnDataSource:
    """An empty data source."""
    return ColumnDataSource({column: [] for column in columns})


def listed(**columns: Any) -> dict[str, list[float]]:
    """Short columns as lists. Each array would be sent as two messages, which takes longer."""
    return {name: column.tolist() for name, column in columns.items()}


def renew(data: ColumnDataSource, columns: dict[str, list[Any]]) -> None:
    """Set columns that seldom change. Bokeh would send and repaint equal ones too."""
    if dict(data.data) != columns:
        data.data = dict(columns)


def empty(plot: figure) -> None:
    """Take the data and the note off a chart."""
    note(plot, "")
    for renderer in plot.renderers:
        data = renderer.data_source.data
        if any(map(len, data.values())):
            renderer.data_source.data = {column: [] for column in data}


def chart(title: str, x_label: str, y_label: str, **options: Any) -> figure:
    """An empty figure. ``chart.above[0]`` is a line for a note under the title."""
    ranges = {
        f"{axis}_range": Range1d(
            *((1, 10) if options.get(f"{axis}_axis_type") == "log" else (0, 1))
        )
        for axis in "xy"
    }
    made = figure(
        title=title,
        name=title,
        x_axis_label=x_label,
        y_axis_label=y_label,
        tools="",
        toolbar_location=None,
        width_policy="max",
        height_policy="max",
        outline_line_color=None,
        background_fill_color=_PAPER,
        border_fill_color=_PAPER,
        min_border_left=34,
        min_border_right=14,
        frame_align=False,
        **ranges | options,
    )
    # The titles start over the ticks, which leaves room for the tile's buttons.
    made.title.update(text_font_size="14px", text_color=INK, text_font=FONT, standoff=0, offset=-28)
    note = {"text_font_size": "11.5px", "text_font_style": "normal", "text_color": MUTED}
    made.add_layout(Title(text=" ", standoff=13, offset=-28, **note), "above")
    for axis in made.axis:
        axis.update(
            axis_label_text_font_size="13px",
            axis_label_text_font_style="normal",
            axis_label_text_color=INK,
            axis_label_standoff=3,
            major_label_text_font_size="12px",
            major_label_text_color=MUTED,
            axis_line_color="#9AA4B0",
            major_tick_line_color="#9AA4B0",
            major_tick_in=0,
            major_tick_out=4,
            minor_tick_line_color=None,
        )
        if "desired_num_ticks" in axis.ticker.properties():
            axis.ticker.desired_num_ticks = 4
    plain_ticks(made)
    made.grid.grid_line_color = "#EDF0F3"
    return made


def plain_ticks(plot: figure) -> None:
    """Label ticks as 0, 2,500 or 2×10⁻⁵, where Bokeh would write 0.000e+0."""
    code = static("figures/numbers.js") + "return tickLabel(tick, ticks)"
    for axis in plot.axis:
        if isinstance(axis.formatter, BasicTickFormatter | LogTickFormatter):
            axis.formatter = CustomJSTickFormatter(code=code)


def note(plot: figure, words: str) -> None:
    """Set the line under a chart's title."""
    plot.above[0].text = words or " "


def legend(plot: figure, location: str, items: dict[str, Any], **options: Any) -> Legend:
    """Add a compact legend of renderers by label."""
    made = Legend(
        items=[(label, [renderer]) for label, renderer in items.items()],
        location=location,
        label_text_font_size="12px",
        label_text_color=INK,
        border_line_color=None,
        background_fill_color=_PAPER,
        background_fill_alpha=0.75,
        padding=3,
        margin=4,
        spacing=0,
        label_height=16,
        glyph_height=14,
        **options,
    )
    plot.add_layout(made)
    return made


def legend_below(plot: figure, items: dict[str, Any]) -> Legend:
    """Add a legend in one row under the axes, where it can hide nothing."""
    made = legend(plot, "center", items, orientation="horizontal")
    made.update(margin=0, padding=0, spacing=8, label_standoff=3)
    plot.center.remove(made)
    plot.add_layout(made, "below")
    return made


def span(scale: Range1d, low: float, high: float) -> None:
    """Set an axis's range."""
    scale.update(start=float(low), end=float(high))


def fix_ticks(axis: Axis) -> None:
    """Leave an axis's ticks to `set_ticks`."""
    # Bokeh's own overrides of labels are slow to change, and fill the console with warnings.
    code = "return texts[places.indexOf(tick)] ?? ''"
    formatter = CustomJSTickFormatter(args={"places": [], "texts": []}, code=code)
    axis.update(ticker=FixedTicker(), formatter=formatter)


def set_ticks(axis: Axis, places: list[float], texts: list[str]) -> None:
    """Put labelled ticks on an axis."""
    axis.formatter.args = {"places": places, "texts": texts}
    axis.ticker.ticks = places


def path_look(path: fp.Path) -> tuple[str, str, str]:
    """How a path ended: in a word, in a colour and in a marker."""
    if path.censored:
        return "censored", MUTED, "diamond"
    return ("creeps", CREEP, "circle") if path.crept else ("jumps over", JUMP, "triangle")


def round_up(value: float) -> float:
    """A round number from 1 to 1.5 times ``value``, so that an axis moves less often."""
    if not 1e-300 < value < 1e300:
        return 1.0
    unit = 10.0 ** math.floor(math.log10(value))
    return next(unit * m for m in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10.001) if unit * m >= value)


def power_of_ten(exponent: int) -> str:
    """10ⁿ in Unicode."""
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def percent(share: float) -> str:
    """A share as a percentage, with digits enough to tell it from 0 and from 1."""
    if 0 < share < 1e-4 or 0 < 1 - share < 1e-4:
        return "< 0.01%" if share < 0.5 else "> 99.99%"
    return f"{share:.0%}" if share in (0, 1) else f"{share:.2%}"


def off_the_plot(summary: fp.Summary, name: str) -> str:
    """The share of events that a histogram leaves out: beyond its axis, or censored."""
    histogram = summary.histograms[name]
    outside = histogram.below + histogram.above
    share = percent((outside + summary.censored) / summary.size)
    if not summary.censored:
        return f"{share} of events off the plot"
    censored = percent(summary.censored / summary.size)
    return (
        f"{share} off plot: censored" if share == censored else f"{share} off: {censored} censored"
    )
