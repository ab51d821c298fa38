import holoviews as hv
import numpy as np
import pytest

import firstpassage as fp
import firstpassage_widgets as widgets
from firstpassage_widgets import plots
from firstpassage_widgets.figures.steps import boundary_line
from firstpassage_widgets.presets import OPENING, PRESETS, SHAPES
from tests.law import LIMIT

PROCESS = OPENING.process
STAIRS = fp.PiecewiseLinear([0, 0.6, 0.6, 1.2, 1.2], [1, 1, 0.7, 0.6, 0.2])
CURVE = fp.Curve(lambda t: np.where(t < 0.6, 1, np.where(t <= 1.2, 0.8 - t / 6, 0.2)))
_FINE = np.linspace(0.6, 1.2, 5000)
CROWDED = fp.PiecewiseLinear([0, 0.6, *_FINE, 1.2], [1, 1, *(0.8 - _FINE / 6), 0.2])


def data(view, figure, name):
    return view.figures[figure].select_one({"name": name}).data_source.data


def assert_close(seen, exact, size):
    assert (np.abs(seen - exact) < LIMIT * np.sqrt(exact / size) + 1 / size).all()


def upright(times, levels):
    return np.asarray(times)[1:][(np.diff(times) == 0) & (np.diff(levels) < -0.1)].tolist()


@pytest.mark.parametrize("boundary", [STAIRS, CURVE, CROWDED])
def test_steps_are_drawn_upright(boundary):
    assert upright(*boundary_line(boundary, 2.0)) == [0.6, 1.2]
    assert upright(*boundary_line(boundary, 1.0)) == [0.6]
    editor = widgets.BoundaryEditor(boundary=boundary)
    for name in ("boundary", "knots")[: 1 if boundary is CROWDED else 2]:
        drawn = data(editor, "editor", name)
        assert upright(drawn["t"], drawn["b"]) == [0.6, 1.2]


def test_no_shape_or_preset_imitates_a_step():
    lines = [fp.PiecewiseLinear(*shape) for shape in SHAPES.values()]
    lines += [boundary for _, boundary in PRESETS.values()]
    assert max(abs(line.falls).max() for line in lines) < 8
    assert upright(*SHAPES["Cliff"]) == [0.5]


@pytest.mark.parametrize(("boundary", "horizon"), [(STAIRS, np.inf), (CURVE, 1.2)])
def test_explore_draws_atoms_apart_from_the_bins(boundary, horizon):
    view = widgets.Explore(boundary=boundary, horizon=horizon, size=20_000)
    stems, bars = data(view, "time", "atoms"), np.array(data(view, "time", "time")["all"]) / 100
    exact = data(view, "time", "exact time")["y"][:-1] / 100
    assert stems["x"] == [0.6, 1.2]
    assert_close(
        np.array(stems["share"]) / 100, fp.PassageLaw(PROCESS, STAIRS).time_atoms()[1], 2e4
    )
    assert_close(bars, exact, 20_000)
    assert 100 * bars.max() > 0.35 * view.figures["time"].y_range.end
    labels = data(view, "time", "atom labels")["words"]
    assert sorted(labels) == sorted(f"{share / 100:.1%}" for share in stems["share"])


def test_explore_is_true_to_a_horizon():
    view = widgets.Explore(horizon=0.8, size=20_000)
    law, censored = fp.PassageLaw(PROCESS, OPENING.boundary), view.events.censored.mean()
    times = np.linspace(0, 0.8, 801)
    for words in (
        f"exact {law.creep_cdf(0.8):.2%}",
        f"exact {law.time_sf(0.8):.2%}",
        f"exact {np.trapezoid(law.time_sf(times), times):.4g}",
        "mean min(<var>τ</var>, 0.8)",
    ):
        assert words in view.status.object
    for name in ("time", "undershoot", "gap", "overshoot"):
        note = view.figures[name].above[0].text
        assert float(note.split("%")[0]) == pytest.approx(100 * censored, abs=0.3)
    assert max(data(view.editor, "editor", "ends")["t"]) == 0.8
    assert (
        data(view.editor, "editor", "horizon")["x"] == data(view, "time", "horizon")["x"] == [0.8]
    )
    assert "horizon = 0.8" in view.to_html()
    view.scenario.horizon = np.inf
    assert data(view.editor, "editor", "horizon")["x"] == data(view, "time", "horizon")["x"] == []


def test_static_plots_show_atoms_and_the_horizon():
    events = fp.first_passage(PROCESS, STAIRS, (100, 200), 0, horizon=0.9)
    figure = plots.histogram(events)
    bars, exact, stems, _, labels, line = figure
    assert_close(bars.dimension_values(1), exact.dimension_values(1)[:-1], 20_000)
    assert (stems.dimension_values(0).tolist(), line.x) == ([0.6], 0.9)
    assert labels.dimension_values(2).tolist() == [f"atom: {np.mean(events.time == 0.6):.2%}"]
    paths = plots.paths(PROCESS, CURVE, rng=0, horizon=0.9)
    assert max(curve.range(0)[1] for curve in list(paths)[1:-1]) == 0.9
    for drawn in (figure, plots.joint(events), plots.histogram(events, "undershoot")):
        assert f"{events.censored.mean():.2%}" in hv.render(drawn, "bokeh").title.text


def test_the_exact_curve_of_conditioned_events_is_conditioned():
    events = fp.paper.sfp(fp.TemperedStable(0.6), 1.0, 5000, 0, t_star=0.5)
    bars, exact = plots.histogram(events)
    assert_close(bars.dimension_values(1), exact.dimension_values(1)[:-1], 5000)
