"""The Fractional PDE view: its equation, its trapped paths and their spread, on every clock."""

import html
import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import firstpassage as fp
from firstpassage_widgets import Dashboard, FractionalPDE
from firstpassage_widgets.figures.applications import trapped_plots
from firstpassage_widgets.figures.applications.equation import equation
from firstpassage_widgets.figures.applications.pde_board import Board, Problem
from firstpassage_widgets.figures.applications.spreading import Spreading
from firstpassage_widgets.figures.paper import measuring

pytestmark = pytest.mark.once

TEMPERED = fp.TemperedStable(0.6, 2.0, 5.0)
DRIFTING = fp.Subordinator(TEMPERED, drift=0.5)
WAITING = fp.Subordinator(None, jump_rate=5.0, jump_sizes=stats.gamma(2, scale=0.25))


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    monkeypatch.setattr(trapped_plots, "_TIMES", 11)
    monkeypatch.setattr(measuring, "compare_with_walk", lambda *_: iter(()))


@pytest.fixture(scope="module")
def view():
    """The tests only read it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(measuring, "compare_with_walk", lambda *_: iter(()))
        return FractionalPDE(index=0.6, intensity=2.0, tempering=5.0, draws=5000, seed=4)


def words(markup):
    return html.unescape(re.sub("<.*?>", "", markup)).replace("\N{NO-BREAK SPACE}", " ")


def all_words(view):
    return words(" ".join(view.contents()[1]))


def drawn(plot, column):
    """The data of the first renderer that has this column."""
    return next(x.data_source.data for x in plot.renderers if column in x.data_source.data)


def worst_score(table, name, exact):
    return ((table[name] - exact) / table[f"{name}_standard_error"]).abs().max()


# The equation


@pytest.mark.parametrize(
    ("process", "phrases"),
    [
        (TEMPERED, ["x² for t ≤ 0", "Du(t) = ∫0∞ [u(t) − u(t − s)] ν(s) ds", "θ = 2, q = 5"]),
        (fp.Gamma(1.0, 2.0), ["ν(s) = shape · e−rate·s / s", "shape = 1, rate = 2"]),
        (DRIFTING, ["Du(t) = drift · ∂u/∂t + ∫", "ν(s) = θα e−qs s−1−α / Γ(1 − α)"]),
        (fp.Subordinator(TEMPERED, truncation=1.0), ["Γ(1 − α) · 1[s ≤ truncation]"]),
        (WAITING, ["x² for t < 0", "ν(s) = jump rate · f(s)"]),
    ],
)
def test_the_equation_is_that_of_the_clock(process, phrases):
    written = words(equation(process))
    assert [x for x in ["Du = ½x² ∂²u/∂x²", *phrases] if x not in written] == []


def test_the_solution_solves_the_equation_as_it_is_written():
    alpha, theta, q, t = 0.6, 2.0, 5.0, 0.5

    def u(time):
        return float(fp.exact_fpde(TEMPERED, time)) if time > 0 else 1.0

    def memory(s):
        return theta * alpha * math.exp(-q * s) * s ** (-1 - alpha) / math.gamma(1 - alpha)

    now = u(t)
    # With s = t·sin⁵, neither end of the integral is singular enough to matter.
    angles, weights = np.polynomial.legendre.leggauss(24)
    angles, weights = (angles + 1) * math.pi / 4, weights * math.pi / 4
    lags, steps = t * np.sin(angles) ** 5, 5 * t * np.sin(angles) ** 4 * np.cos(angles) * weights
    recent = sum((now - u(t - s)) * memory(s) * ds for s, ds in zip(lags, steps, strict=True))
    before_the_start = (now - 1) * integrate.quad(memory, t, math.inf)[0]
    # As u is a multiple of x², the right side is u.
    assert recent + before_the_start == pytest.approx(now, rel=1e-3)
    assert recent != pytest.approx(now, rel=1e-3)


# The paths


def test_the_paths_are_the_library_s_and_the_particle_rests_in_each_trap(view):
    table = view.trapped_paths()
    t = table.t.unique()
    clock, position = (table[name].to_numpy().reshape(3, -1) for name in ("clock", "position"))
    np.testing.assert_array_equal([clock, position], fp.subdiffusion(TEMPERED, t, 3, 4))
    np.testing.assert_array_equal(np.diff(clock) == 0, np.diff(position) == 0)
    for name, paths in ("clock", clock), ("particle", position):
        lines, traps = (drawn(view.figures[name], column) for column in ("name", "start"))
        np.testing.assert_array_equal(lines["y"], paths)
        assert len(traps["y"]) > 10
        for start, end, y, colour in pd.DataFrame(traps)[["start", "end", "y", "colour"]].values:
            path = paths[lines["colour"].index(colour)]
            np.testing.assert_array_equal(path == y, (start <= t) & (t <= end))


# The mean squared displacement


def test_the_sampled_spread_is_the_exact_one_and_not_an_untempered_one(view):
    table = view.displacement()
    assert (table.paths == 5000).all()
    assert worst_score(table, "mean_square", table.exact) < 4
    assert worst_score(table, "mean_square", table.t**0.6 / (2 * math.gamma(1.6))) > 10
    np.testing.assert_array_equal(
        drawn(view.figures["displacement"], "low")["y"], table.mean_square
    )


@pytest.mark.parametrize(("alpha", "q"), [(0.4, 1.0), (0.6, 50.0), (0.8, 1e-3)])
def test_the_slope_turns_from_alpha_to_1_at_about_1_over_q(alpha, q):
    spreading = Spreading(fp.TemperedStable(alpha, 3.0, q), 1.0)
    t, slopes = spreading.t, np.gradient(np.log(spreading.exact()), np.log(spreading.t))
    assert spreading.turn == 1 / q
    assert slopes[[0, -1]] == pytest.approx([alpha, 1], abs=0.02)
    assert 0.1 < q * t[np.argmax(slopes > (alpha + 1) / 2)] < 2


@pytest.mark.parametrize(
    ("process", "early", "late", "phrase"),
    [
        (TEMPERED, 0.6, 1, "The turn is near t = 1/q = 0.2."),
        (fp.TemperedStable(0.3, 2.0), 0.3, None, "there is no turn"),
        (fp.TemperedStable(0.5, 1.0, 1e-30), 0.5, ..., "beyond the times shown"),
        (fp.Gamma(3.0, 2.0), None, 1, "t = 1/rate = 0.5"),
        (fp.Subordinator(fp.Gamma(1.0, 1.0), drift=2.0), 1, 1, "the drift outruns the traps"),
        (WAITING, 0, 1, "The spread starts at 0.2"),
    ],
)
def test_each_asymptote_meets_the_exact_curve(process, early, late, phrase):
    spreading = Spreading(process, 1.0)
    assert phrase in words(spreading.words)
    exact = spreading.exact()
    for line, power, end in (spreading.early, early, 0), (spreading.late, late, -1):
        if power is None:
            assert line is None
        elif power is not ...:
            assert line.power == power
            assert line.at(spreading.t[end]) == pytest.approx(exact[end], rel=0.02)


def test_the_spread_is_saved_with_every_digit(view, monkeypatch):
    sent = {}
    monkeypatch.setattr(view._download, "send", sent.__setitem__)
    view._save_displacement()
    saved = pd.read_csv(sent["displacement.csv"])
    pd.testing.assert_frame_equal(saved, view.displacement(), rtol=1e-12, atol=0)


def test_a_saved_page_has_the_equation_and_the_turn(view):
    page = words(view.to_html().partition("<body>")[2].partition("<main>")[0])
    assert "Du = ½x² ∂²u/∂x²" in page
    assert "The turn is near t = 1/q = 0.2." in page


# Other clocks


@pytest.mark.parametrize(
    ("settings", "process"),
    [
        ({"clock": "gamma", "gamma_shape": 3.0}, fp.Gamma(3.0, 2.0)),
        ({"clock": "explore", "process": WAITING}, WAITING),
    ],
)
def test_another_clock_is_solved_and_its_script_runs_alone(settings, process):
    view, names = FractionalPDE(draws=1000, end=0.5, **settings), {}
    last = view.numbers().query("t == 0.5")
    assert worst_score(last, "u", fp.exact_fpde(process, 0.5, last.x.to_numpy())) < 4
    assert worst_score(last, "u", fp.exact_fpde(t=0.5, x=last.x.to_numpy())) > 10
    spread = view.displacement()
    assert worst_score(spread, "mean_square", fp.inverse_moment(process, spread.t)) < 4
    exec(view.script(), names)
    pd.testing.assert_frame_equal(names["numbers"], view.numbers())


def test_a_link_holds_the_clock_and_only_explore_s_follows_explore():
    dashboard = Dashboard(view="learn")
    dashboard.open_link("?view=fpde&fpde.clock=gamma&fpde.gamma_rate=3&fpde.draws=100&method=paper")
    view = dashboard.current
    assert (view.process, view.method) == (fp.Gamma(1.0, 3.0), "direct")
    assert "so this is the direct one" in view.status.object
    solution = view.solution
    dashboard.scenario.alpha = 0.7
    assert view.solution is solution
    dashboard.scenario.method, view.clock = "direct", "explore"
    dashboard.scenario.alpha = 0.8
    assert "α = 0.8" in all_words(view)
    assert view.numbers().exact.iloc[-1] == pytest.approx(fp.exact_fpde(dashboard.scenario.process))
    assert "fpde.clock=explore" in dashboard.workspace.to_link()


# What is out of reach


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"index": 0.05}, "u exceeds 10¹⁰⁰ here"),
        (
            {
                "clock": "explore",
                "process": fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.expon()),
            },
            "u is infinite here",
        ),
    ],
)
def test_a_solution_that_is_too_large_goes_and_leaves_the_paths(settings, reason):
    view = FractionalPDE(draws=100)
    view.scenario.update(process=settings.get("process", view.scenario.process))
    view.param.update({name: x for name, x in settings.items() if name != "process"})
    assert reason in view.status.object
    assert "±" not in view.status.object
    assert view.solution is None
    assert view.numbers().empty
    assert not len(drawn(view.figures["surface"], "image")["image"])
    assert len(view.trapped_paths()) == 3 * 11
    assert view.displacement().exact.to_numpy() == pytest.approx(
        fp.inverse_moment(view.process, view.displacement().t)
    )


def test_a_slow_sample_does_not_hold_up_the_solution(monkeypatch):
    monkeypatch.setattr(Spreading, "seconds", lambda *_: 1.0)
    board, seen = Board(lambda *_: None), []
    for step in board.work(Problem(TEMPERED, 0.5, 100, 0, "direct", "conditional")):
        if callable(step):
            step()
            seen.append((board.solution is not None, bool(board.tables["displacement"])))
    assert seen[:3] == [(False, False), (True, False), (True, True)]


def test_a_clock_of_too_many_steps_says_so_at_once():
    process = fp.Subordinator(fp.TemperedStable(0.5, 1e4), truncation=1e-8)
    view = FractionalPDE(clock="explore", process=process)
    assert view.trapped_paths().empty
    assert view.solution is None
    assert "too many steps" in view.figures["clock"].above[0].text
    assert "It is not shown" in all_words(view)


def test_without_exact_values_the_estimates_stand_alone(monkeypatch):
    def doubt(*_):
        raise fp.AccuracyError("no two rules agree")

    monkeypatch.setattr(fp, "exact_fpde", doubt)
    monkeypatch.setattr(fp, "inverse_moment", doubt)
    view = FractionalPDE(draws=200)
    assert "No exact value" in view.status.object
    assert "No exact curve" in all_words(view)
    for table, name in (view.numbers(), "u"), (view.displacement(), "mean_square"):
        assert table.exact.isna().all()
        assert (table[name] > 0).all()
    for plot in view.figures.values():
        assert np.isfinite([plot.y_range.start, plot.y_range.end]).all()
