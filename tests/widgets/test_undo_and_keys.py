"""Undoing with horizons, the switch in a link, and what lessons and sweeps say of nothing."""

import math

import pytest

import firstpassage as fp
from firstpassage_widgets import BoundaryEditor, Dashboard, Scenario, Sweep
from firstpassage_widgets.lessons import LESSONS
from firstpassage_widgets.lessons.gallery import PICTURES
from firstpassage_widgets.lessons.picture import Position

RISING = {"process": fp.Gamma(2, 4), "boundary": fp.Linear(1, 0.3)}


def test_undo_brings_back_the_horizon_unless_another_was_chosen():
    editor = BoundaryEditor()
    scenario = editor.scenario
    first = scenario.settings
    editor._menu.value = "Growth"
    growing = scenario.settings
    editor.non_increasing = True
    assert scenario.horizon == math.inf
    editor._axes.width *= 3  # which would suggest another horizon
    editor.undo()
    assert scenario.settings == growing
    editor.reset()  # The horizon is still only lent.
    assert scenario.settings == first
    scenario.update(boundary=2.0, horizon=5.0)  # as a preset does
    editor.undo()
    assert scenario.settings == first
    scenario.horizon = 7.0
    editor.undo()
    assert (scenario.boundary, scenario.horizon) == (growing.boundary, 7)


def test_a_link_keeps_the_switch():
    sender = Dashboard(Scenario(size=100))
    plain = sender.workspace.to_link()
    sender.current.editor.non_increasing = True
    link, reader = sender.workspace.to_link(), Dashboard(Scenario(size=100), view="learn")
    for each, held in ((link, True), (plain, False), (link, True)):
        reader.open_link(each + "&view=explore" * ("view=" not in each))
        assert reader.current.editor.non_increasing is held
    reader.scenario.boundary = fp.PiecewiseLinear([0, 1], [1, 2])
    assert "non_increasing" not in reader.workspace.to_link()


@pytest.mark.parametrize(
    ("drift", "zeros"), [(0, [True, True]), (0.5, [True, False]), (0.8, [False, False])]
)
def test_the_lesson_on_drift_has_exact_zeros_and_every_key(drift, zeros):
    lesson = LESSONS[6]
    first = lesson.set_up().settings
    at = Position(drift, lesson.dial.turned(first, drift), first)
    # Bokeh draws no key for a series without a row.
    assert all(len(mark["x"]) for mark in PICTURES["less drift"].frame(at).marks.values())
    facts = PICTURES["where"].frame(at).facts
    assert [exact == "exactly\N{NBSP}0" for _, exact in facts] == zeros
    assert [sampled.startswith("0.0%") for sampled, _ in facts] == zeros


def keys(view):
    return [item.label.value for item in view.figures["map"].legend[0].items if item.visible]


def test_a_sweep_asks_for_a_horizon_and_opens_no_map_of_zeros():
    view = Sweep(points=2, cells=2, draws=100, steepness_to=1, **RISING)
    view.layout  # noqa: B018  It is built on first use.
    assert "At 1 of the points the passage may never come: set a Horizon" in view.status.object
    view.open(0)
    assert "set a Horizon to open" in view.status.object
    view._menus["against"].select.value = "steepness"
    assert view.quantity == "mean"
    assert keys(view) == ["the present scenario", "needs a horizon"]
    assert "No path creeps" not in view.status.object
    view.quantity = "creep"
    assert "No path creeps in any cell" in view.status.object
    view.scenario.update(process=fp.Gamma(20, 4), horizon=1.0)
    assert "Horizon" not in view.status.object
    assert keys(view) == []


def test_a_map_that_runs_out_of_time_says_so_and_keeps_its_cells(monkeypatch):
    points = fp.sweep_points

    def slow(*arguments, **options):
        yield next(points(*arguments, **options))
        monkeypatch.setattr("firstpassage_widgets.runtime.jobs.MOST_SECONDS", 0.0)
        yield from points(*arguments, **options)

    monkeypatch.setattr(fp, "sweep_points", slow)
    view = Sweep(against="steepness", quantity="mean", horizon=2.0, **RISING)
    assert "Stopped after" in view.status.object
    assert f"{len(view.results)} of 144 cells" in view.status.object
