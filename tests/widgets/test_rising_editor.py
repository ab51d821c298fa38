"""The editor under boundaries that rise, and with every kind of process."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
from firstpassage_widgets import BoundaryEditor
from firstpassage_widgets.editor.importing import BoundaryImport
from firstpassage_widgets.editor.paths import Paths
from firstpassage_widgets.figures.steps import boundary_line, path_line
from firstpassage_widgets.presets import OPENING, PRESETS, REASONS, preset_horizon

HILL = fp.PiecewiseLinear([0, 1, 2, 3], [1, 3, 0.5, 0.8])
_T = np.linspace(0, 4, 2001)
WIGGLES = fp.PiecewiseLinear(_T, 1 + 0.1 * _T + 0.2 * (np.arange(_T.size) % 2))
WAVE = fp.Curve(
    lambda t: 1 + 0.5 * np.sin(np.pi * np.minimum(t, 3)) + (t >= 1), breaks=[0.5, 1, 1.5, 2.5, 3]
)
CLAIMS = fp.Subordinator(None, jump_rate=2.0, jump_sizes=stats.expon(scale=0.3))


def drawn(editor, name):
    return editor.figures["editor"].select_one({"name": name}).data_source.data


@pytest.fixture(scope="module")
def editor():
    return BoundaryEditor()


@pytest.mark.parametrize(
    ("process", "boundary", "horizon"),
    [
        (OPENING.process, HILL, math.inf),
        (OPENING.process, WIGGLES, math.inf),
        (OPENING.process, fp.Exponential(1, -0.5), 30),
        (fp.Gamma(2, 2), WAVE, math.inf),
        (fp.Subordinator(OPENING.process, drift=0.3, truncation=0.2), fp.Linear(1, 0.2), math.inf),
        (CLAIMS, fp.Linear(0.5, 0.7), 6),
    ],
    ids=["hill", "wiggles", "growth", "wave", "drift", "claims"],
)
def test_the_line_the_handles_and_the_paths_are_true(editor, process, boundary, horizon):
    editor.scenario.update(process=process, boundary=boundary, horizon=horizon)
    plot, table = editor.figures["editor"], editor.numbers()
    top = plot.y_range.end
    assert table.before.max() < top < 5 * max(table.before.max(), boundary.highest(0.1))
    t, b = (np.array(drawn(editor, "boundary")[name]) for name in "tb")
    times = np.linspace(0, plot.x_range.end, 3001)[1:] * (1 - 1e-9)
    seen = times[boundary(times) < top]
    np.testing.assert_allclose(np.interp(seen, t, b), boundary(seen), atol=0.002 * top)
    knots = drawn(editor, "knots")
    assert len(knots["t"]) > 1 or boundary is WIGGLES
    for time, level in zip(knots["t"], knots["b"], strict=True):
        assert level in [pytest.approx(boundary(time * side)) for side in (1, 1 - 1e-12)]
    data = drawn(editor, "paths")
    for t, s in zip(data["t"], data["s"], strict=True):
        before = times[times < t[-1]]
        assert (np.interp(before, t, s) <= boundary(before) + 1e-3 * top).all()
        if process is CLAIMS:
            assert ((np.diff(t) == 0) | (np.diff(s) == 0)).all()


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.floats(0.5, 1.5), min_size=1, max_size=12))
def test_a_path_s_line_passes_under_every_dip(levels):
    boundary = fp.PiecewiseLinear([0, *np.linspace(1, 1.9, len(levels)), 2], [1, *levels, 1])
    path = fp.Path(np.array([0, 0.5, 2]), np.array([0, 0, 1]), np.array([0, 0.5, 2]), False)
    (t, s), times = path_line(path, boundary_line(boundary, 2)), np.linspace(0, 2, 999)[:-1]
    assert (np.interp(times, t, s) <= boundary(times) + 1e-12).all()
    assert (np.diff(s) >= 0).all()
    if levels[0] < 0.6:  # The straight line is the wrong variant.
        assert np.interp(1, *path.vertices()) > boundary(1)


def test_a_line_of_too_many_wiggles_keeps_their_peaks_and_troughs():
    times = np.linspace(0, 1, 20_001)
    t, b = boundary_line(fp.PiecewiseLinear(times, 1 + np.arange(times.size) % 2), 1)
    assert t.size < 3000
    for part in np.array_split(b, 100):
        assert (part.min(), part.max()) == (1, 2)


def test_holding_lowers_a_rising_boundary_and_undo_brings_it_back():
    editor = BoundaryEditor(boundary=HILL)
    assert editor.figures["editor"].y_range.end > 3
    editor.non_increasing = True
    assert editor.boundary == fp.PiecewiseLinear(HILL.times, [1, 1, 0.5, 0.5])
    assert "Hill" not in editor._menu.options
    editor._table.receive({"row": 1, "column": 1, "text": "2"})
    assert "levels must not rise" in editor._table.shown["message"]
    editor.undo()
    assert (editor.boundary, editor.non_increasing) == (HILL, False)
    editor._table.receive({"row": 2, "column": 1, "text": "4"})
    assert editor.boundary.levels.tolist() == [1, 3, 4, 0.8]


@pytest.mark.parametrize("held", [False, True])
def test_a_table_may_rise_unless_the_boundary_is_held(held):
    loaded = []
    BoundaryImport(loaded.append, lambda: held).load("Table", "0,1\n1,2")
    assert loaded == [fp.PiecewiseLinear([0, 1], [1, 2])] * (not held)


def test_an_endless_shape_borrows_a_horizon_only_while_it_needs_one():
    editor = BoundaryEditor()
    scenario = editor.scenario
    editor._menu.value = "Growth"
    assert editor.boundary(scenario.horizon) == pytest.approx(2, rel=0.01)
    assert "may never cross" in editor.figures["editor"].above[0].text
    editor.undo()
    assert scenario.settings == OPENING
    scenario.q = 0.0
    editor._menu.value = "Rising line"
    assert editor.boundary.last_slope > 0
    assert scenario.horizon == math.inf
    scenario.horizon = 7.0
    editor._menu.value = "Growth"
    editor.reset()
    assert scenario.horizon == 7


def test_a_pin_that_rises_is_in_view_with_its_label():
    editor = BoundaryEditor(boundary=fp.Exponential(1, -5), horizon=2)
    assert np.isfinite(drawn(editor, "boundary")["b"]).all()
    editor.scenario.pin()
    editor.boundary = 1.0
    (time,), (level,) = (drawn(editor, "pin labels")[name] for name in "tb")
    assert level == pytest.approx(math.exp(5 * time), rel=0.01)
    assert 1.5 < level < editor.figures["editor"].y_range.end


def test_paths_that_would_take_too_long_are_refused_until_they_are_quick(editor):
    slow = CLAIMS.with_parameters(jump_rate=1e4)
    editor.scenario.update(process=slow, boundary=fp.Linear(1e3, 1e4), horizon=50)
    assert "No paths are drawn" in editor._problem.object
    assert editor.table() == {}
    editor.scenario.horizon = 1e-3
    assert editor._problem.object == ""
    assert editor.numbers().time.max() == 1e-3


def test_the_clock_stops_paths_that_the_estimate_let_through(monkeypatch):
    monkeypatch.setattr(fp, "estimate_seconds", lambda *_: 0.0)
    monkeypatch.setattr("firstpassage_widgets.editor.paths.BUDGET", 0.0)
    with pytest.raises(ValueError, match="No paths are drawn"):
        Paths.of(OPENING, 7)


def test_what_the_presets_reasons_claim():
    def events(name):
        assert name in REASONS
        return fp.first_passage(*PRESETS[name], 1000, 0, horizon=preset_horizon(name))

    assert not events("A rising line").crept.any()
    assert events("Creeping by drift").crept.mean() > 0.2
    assert 0.2 < events("Claims against premiums").censored.mean() < 0.8
    waves = events("Rise and fall")
    assert waves.crept.any()
    assert (waves.boundary.derivative(waves.time[waves.crept]) < 0).all()
