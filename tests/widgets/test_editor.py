import numpy as np
import pandas
import pytest
from bokeh.models import Legend

import firstpassage as fp
from firstpassage_widgets import BoundaryEditor, style
from firstpassage_widgets.figures.tile import show_extras, tile


def drawn(editor, name):
    return editor.figures["editor"].select_one({"name": name}).data_source.data


def test_the_axes_hold_still_until_the_paths_leave_them():
    editor = BoundaryEditor(boundary=1.0)
    axis = editor.figures["editor"].x_range
    first = axis.end
    editor.scenario.theta = 2.0
    assert axis.end == first
    editor.fit()
    assert max(drawn(editor, "ends")["t"]) < axis.end < 0.8 * first
    editor.scenario.theta = 0.2
    assert axis.end > max(drawn(editor, "ends")["t"]) > first


def test_knots_that_would_pile_up_get_a_third_of_the_axis():
    editor = BoundaryEditor(q=1e6)
    plot = editor.figures["editor"]
    knee, gain = plot.xaxis[0].tags[0]["knee"]
    assert 2 < knee < 3
    assert knee * gain / (knee * gain + plot.x_range.end - knee) == pytest.approx(0.35)
    editor.scenario.q = 1.0
    assert plot.xaxis[0].tags == []


def test_pinned_boundaries_are_labelled_outlines_in_view():
    editor = BoundaryEditor(boundary=fp.Linear(3.0, -0.1))
    editor.scenario.pin()
    editor.boundary = 1.0
    outlines = drawn(editor, "pinned boundaries")
    times, levels = np.array(outlines["t"][0]), outlines["b"][0]
    np.testing.assert_allclose(levels, np.maximum(3 - 0.1 * times, 0), atol=1e-12)
    assert drawn(editor, "pin labels")["words"] == ["A"]
    assert editor.figures["editor"].y_range.end > 3
    editor.scenario.unpin(0)
    assert drawn(editor, "pinned boundaries")["t"] == []


def test_the_table_holds_the_paths_whatever_came_before():
    editor = BoundaryEditor(q=50.0, paths=3)
    editor.scenario.q = 1.0
    table = editor.numbers()
    pandas.testing.assert_frame_equal(table, BoundaryEditor(paths=3).numbers())
    ends = table.groupby("path").last()
    assert ends.time.tolist() == list(drawn(editor, "ends")["t"])
    assert (ends.after >= ends.boundary - 1e-12).all()


def test_hints_are_tagged_and_the_legend_is_outside_the_frame():
    plot = BoundaryEditor().figures["editor"]
    assert "hint" in plot.above[0].tags
    assert "hint" in plot.select_one({"name": "knots"}).tags
    assert plot.select_one(Legend) in plot.below


def test_a_tile_s_extra_controls_wait_until_it_is_opened():
    control = style.button("More")
    made = tile(BoundaryEditor().pane("editor"), "", "w6", when_large=[control])
    assert control not in made.select()
    show_extras(made.tags[0]["extras"])
    assert control in made.select()
