import numpy as np
import pandas
import pytest

import firstpassage as fp
from firstpassage_widgets import Sweep
from firstpassage_widgets.figures.sweep.axes import Axis, written


def drawn(view, name):
    (renderer,) = (r for plot in view.figures.values() for r in plot.select(name=name))
    return renderer.data_source.data


def test_the_view_shows_the_library_s_sweep_and_keeps_it_while_the_mark_moves():
    view = Sweep(across="q", q_to=1, points=3, draws=200, horizon=1.5, seed=4)
    process, boundary = view.scenario.process, view.scenario.boundary
    table = fp.sweep(process, boundary, q=[0.01, 0.1, 1], size=200, rng=4, horizon=1.5)
    pandas.testing.assert_frame_equal(view.numbers(), table)
    creep = drawn(view, "sweep creep_probability")
    assert creep["x"].tolist() == [-2, -1, 0]
    assert creep["exact"].tolist() == table.creep_probability.tolist()
    assert (
        f"q = 1. Probability of creeping: {table.creep_probability[2]:.2%}" in creep["readout"][2]
    )

    before = view.results
    view.scenario.q = 1000.0
    assert view.results is before
    assert "outside the range" in view.status.object
    view.scenario.theta = 2.0
    assert view.numbers().mean_time[0] < table.mean_time[0]


def test_a_cell_holds_its_own_value_and_opens_its_own_scenario():
    view = Sweep(
        across="steepness", against="height", cells=2, quantity="mean", boundary=fp.Linear(2, -1)
    )
    cells, opened = drawn(view, "sweep cells"), []
    view.go_to = opened.append
    (i,) = np.flatnonzero((cells["left"] < 3) & (cells["right"] > 3) & (cells["top"] <= 0))
    view.open(i)
    assert opened == ["explore"]
    assert view.scenario.boundary == fp.Linear(0.1, -0.05 * 3)
    exact = fp.PassageLaw(view.scenario.process, view.scenario.boundary).mean_time()
    assert 10 ** cells["value"][i] == pytest.approx(exact, rel=1e-4)


def test_medians_beyond_a_float_are_drawn():
    view = Sweep(alpha_from=0.001, alpha_to=0.999, points=3, q=0, boundary=1.0)
    overshoot = drawn(view, "sweep log_median_overshoot")
    assert overshoot["exact"] == pytest.approx([301, 0, -301], abs=0.1)
    assert written("log_median_gap", -1000 * np.log(10)) == "1 × 10⁻¹⁰⁰⁰"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"against": "alpha"}, "two different parameters"),
        ({"alpha_from": 0.95}, "two different ends"),
        ({"across": "steepness", "boundary": 1.0}, "this one is flat"),
    ],
)
def test_a_sweep_that_makes_no_sense_says_so(settings, words):
    view = Sweep(**settings)
    assert words in view.status.object
    assert view.table() == {}


def test_a_point_out_of_reach_is_named_and_cannot_be_opened():
    view = Sweep(across="q", q_from=1, q_to=1e12, points=2)
    assert "missing at 1 of the points. At q = 1e12" in view.status.object
    view.open(1)
    assert "cannot be opened" in view.status.object
    assert view.scenario.q == 1


def test_an_opened_boundary_has_short_numbers():
    view = Sweep(across="height", points=2, boundary=fp.PiecewiseLinear([0, 1], [1, 0.9]))
    view.open(0)
    assert view.scenario.boundary.levels.tolist() == [0.1, 0.09]


@pytest.mark.parametrize("ends", [(0.999, 0.998), (0, 1e18), (1e-9, 1e9), (1, 1.00001), (0.1, 1)])
def test_rounded_values_stay_apart(ends):
    axis = Axis.between("q", *ends, 200)
    assert (axis.values[0], axis.values[-1]) == tuple(sorted(ends))
    assert (np.diff(axis.values) > 0).all()


def test_the_menus_follow_the_process_and_remember_the_choice():
    view = Sweep(across="q", points=2, draws=100, boundary=1.0, horizon=3.0)
    view.layout  # noqa: B018  It is built on first use.
    menu = view._menus["across"].select
    view.scenario.process = fp.Gamma(2, 3)
    assert list(menu.options.values()) == fp.sweepable(fp.Gamma(2, 3))
    assert (menu.value, view.across) == ("shape", "q")
    assert "has no q, so its shape is swept" in view.status.object
    censored = [fp.Gamma(shape, 3).cdf(1.0, 3.0) for shape in (0.1, 10)]
    assert view.numbers().censored_probability.tolist() == pytest.approx(censored, abs=1e-4)
    view.open(1)
    assert view.scenario.process == fp.Gamma(10, 3)
    view.scenario.alpha = 0.5
    assert (menu.value, view.numbers().columns[0]) == ("q", "q")


def test_a_lattice_s_values_are_named():
    boundary = fp.Linear(0.5, 0.25)
    view = Sweep(across="drift", points=2, draws=100, boundary=boundary, horizon=2.0)
    none, some = view.numbers().creep_probability
    assert none == 0 < some
    assert "At 1 of the points the exact values are a lattice’s" in view.status.object
    view.open(1)
    assert view.scenario.drift == 1.2
