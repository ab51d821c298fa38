import re

import holoviews as hv
import numpy as np
import pytest

import firstpassage as fp
import firstpassage_widgets as widgets
from firstpassage_widgets import plots
from firstpassage_widgets.figures.paper import measuring
from firstpassage_widgets.presets import OPENING, PRESETS, preset_horizon
from tests.law import LEVEL
from tests.scenarios import random_scenario


def assert_drawn(view):
    assert 'class="alert"' not in view.status.object
    for name, figure in view.figures.items():
        sizes = [len(column) for r in figure.renderers for column in r.data_source.data.values()]
        assert 0 < max(sizes) <= 1500, name
        for scale in (figure.x_range, figure.y_range):
            assert np.isfinite([scale.start, scale.end]).all(), name


def test_a_scenario_changes_whole_or_not_at_all():
    scenario = widgets.Scenario(boundary=2, size=1e3)
    assert (scenario.boundary, scenario.size) == (fp.Constant(2), 1000)
    before = scenario.settings
    with pytest.raises(ValueError, match=r"q·b\(0\)"):
        scenario.update(alpha=0.1, q=1e9)
    with pytest.raises(ValueError, match="alpha must be"):
        scenario.alpha = 1
    with pytest.raises(TypeError, match="beta is not a parameter"):
        widgets.Explore(beta=1)
    assert (scenario.settings, scenario.alpha) == (before, OPENING.process.alpha)


def test_widgets_that_share_a_scenario_stay_in_step():
    explore = widgets.Explore(size=3000)
    editor = widgets.BoundaryEditor(explore.scenario)
    editor.boundary = fp.Curve(lambda t: 1 / (1 + t))
    assert explore.summary.boundary is explore.boundary is editor.boundary
    assert explore.events.crept.sum() == explore.summary.crept
    editor.undo()
    assert explore.summary.boundary == OPENING.boundary


@pytest.fixture(scope="module")
def explore():
    return widgets.Explore(size=20_000)


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_is_drawn_under_its_exact_curves(name, explore):
    process, boundary = PRESETS[name]
    explore.scenario.update(process=process, boundary=boundary, horizon=preset_horizon(name))
    assert_drawn(explore)
    for field in ("time", "undershoot", "gap", "overshoot"):
        figure = explore.figures[field]
        bars = figure.select_one({"name": field}).data_source.data["all"]
        exact = figure.select_one({"name": f"exact {field}"}).data_source.data["y"][:-1]
        assert (abs(bars - exact) < 4.5 * np.sqrt(exact / 200) + 0.02).all(), field


@pytest.mark.long
def test_explore_draws_random_scenarios():
    view = widgets.Explore(size=500)
    for seed in range(100, 115):
        process, boundary, horizon = random_scenario(seed)
        view.scenario.load(fp.Settings(process, boundary, 500, horizon=horizon))
        assert 'class="alert"' not in view.status.object, seed
        assert "exact …" not in view.status.object, seed


def test_a_view_that_is_not_on_show_computes_nothing():
    dashboard = widgets.Dashboard(widgets.Scenario(size=1000))
    explore = dashboard.current
    shown = explore.summary
    dashboard.view = "learn"
    dashboard.scenario.alpha = 0.3
    assert explore.summary is shown
    assert set(dashboard.views) == {"explore", "learn"}
    dashboard.view = "explore"
    assert explore.summary.process.alpha == 0.3


@pytest.mark.parametrize(
    ("alpha", "quantile"),
    [(0.001, 1e-6), (0.001, 0.999999), (0.5, 0.4), (0.85, 0.99), (0.999, 1e-6), (0.999, 0.999999)],
)
def test_undershoot_densities(alpha, quantile):
    view = widgets.UndershootDensities(alpha=alpha, quantile=quantile)
    assert_drawn(view)
    view.active = False
    view.log_s = view.log_s
    assert view.quantile == pytest.approx(quantile, rel=1e-6)


def test_the_comparison_with_inversion_passes_its_test():
    assert measuring.compare_with_inversion(2, 0.9, 2.7, 3000, 0).p_value > LEVEL


def test_running_time_covers_the_paper_s_studies(monkeypatch):
    monkeypatch.setattr(measuring, "Q_BUDGET", 3.0)
    monkeypatch.setattr(measuring, "CHI_BUDGET", 10**4)
    view = widgets.RunningTime(method="paper", size=300)
    assert "stages an event" in view.status.object
    assert "SU-Alg" in view.figures["acceptance"].y_range.factors
    direct = view.figures["tempering"].renderers[-1].data_source.data["x"]
    assert direct[-1] == pytest.approx(np.exp(11))
    assert len(view.figures["chi"].renderers[1].data_source.data["n"]) > 10
    curves = dict(iter(view.numbers().groupby("series")))
    assert curves["direct against q"].x.tolist() == direct
    assert curves["work"].y.iloc[0] == 1 > curves["step: SU-Alg"].y.item() > 0
    view.scenario.seed += 1
    assert view.numbers().query("series == 'Chi'").y.tolist() != curves["Chi"].y.tolist()


def test_check_with_the_paper_s_method_and_a_grid():
    view = widgets.Check(method="paper", size=2000, grid=True, mesh=0.1)
    assert_drawn(view)
    assert min(view.reports["sampler"].adjusted.values()) > LEVEL
    assert not view.reports["grid"]
    table, reports = view.numbers(), view.reports
    failed = table[table.failed]
    assert set(failed.sampler) == {"Time grid of mesh 0.1"}
    assert failed.test.tolist() == reports["grid"].failures
    view.last_plot = "gap"
    assert view.figures["other"].title.text == "Gap"
    assert view.reports["grid"] is reports["grid"]


@pytest.mark.parametrize("method", ["direct", "paper"])
def test_the_applications(method):
    options = widgets.BarrierOptions(method=method, draws=100, kind="down-and-out put", strike=105)
    assert_drawn(options)
    assert options.price.value.shape == (3, 130)
    pde = widgets.FractionalPDE(method=method, draws=100)
    assert_drawn(pde)
    walk = pde.figures["bias"].renderers[0].data_source.data
    np.testing.assert_allclose(walk["bias"], walk["mesh"] / 2, rtol=0.2)


@pytest.mark.filterwarnings("error::firstpassage.DominatedSumWarning")
@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "95% interval; spot 100, 90 days"),
        (
            {"kind": "down-and-out put", "barrier": 102},
            "<b>0</b><small>price, exact; it is knocked out",
        ),
        ({"spot": 103}, "<b>0</b><small>price, exact; spot 103 has already touched"),
        ({"kind": "down-and-out put"}, "95% interval; spot 100, 90 days"),
        ({"kind": "down-and-in call", "strike": 1000}, "<b>At most"),
        ({"kind": "up-and-in put", "strike": 103}, "95% bounds"),
        (
            {"kind": "down-and-out call", "up_q": 1.5},
            "not reliable</b><small>price, the variance is",
        ),
        # The vanilla price takes the whole of this heavy tail.
        ({"kind": "up-and-in call", "up_q": 1.5}, "95% interval; spot 100, 90 days"),
    ],
)
def test_a_price_says_what_its_error_is(settings, words):
    view = widgets.BarrierOptions(draws=2000, **settings)
    assert_drawn(view)
    assert words in view.status.object
    assert not re.search(r"± (inf|nan|0<)", view.status.object)


def test_the_pde_opens_within_one_percent(monkeypatch):
    monkeypatch.setattr(measuring, "compare_with_walk", lambda *_: iter(()))
    view = widgets.FractionalPDE()
    # Not by the luck of the seed: 1% is well over three standard errors.
    assert view.solution.reliable.all()
    assert (3.5 * view.solution.standard_error < 0.01 * view.solution.value).all()
    assert view.solution.value[-1, -1] == pytest.approx(159.8832, rel=0.01)


def test_a_printed_estimate_is_drawn_and_doubted(monkeypatch):
    monkeypatch.setattr(measuring, "compare_with_walk", lambda *_: iter(()))
    view = widgets.FractionalPDE(index=0.1, end=0.15, estimator="printed", draws=100)
    assert "not reliable" in view.status.object
    assert "±" not in view.status.object
    for name in ("in t", "in x"):
        band = view.figures[name].renderers[0].data_source.data
        assert np.isfinite([band["low"], band["high"]]).all()


def test_a_view_saves_itself(tmp_path):
    view = widgets.Learn(lesson=3)
    view.predict(0)
    view.reveal()
    view.save(tmp_path / "lesson.html")
    assert "The answer: in over a third" in (tmp_path / "lesson.html").read_text()


def test_plots_compose_and_render():
    process, boundary = OPENING.process, OPENING.boundary
    events = fp.first_passage(process, boundary, 3000, 0)
    u = fp.solve_fpde(t=[0.1, 0.2], x=[1, 2, 3], size=3000, rng=0)
    layout = hv.Layout([plots.histogram(events, name) for name in ("time", "gap")])
    layout += (
        plots.joint(events) + plots.paths(process, boundary, rng=0) + plots.pp(fp.check(events))
    )
    assert len(hv.render(layout + plots.estimate([1, 2, 3], u, "ab"), "bokeh").children) == 6
    shares = plots.histogram(events, "gap", exact=False).dimension_values(1)
    assert shares.sum() == pytest.approx(events.jumped.mean(), abs=0.01)
