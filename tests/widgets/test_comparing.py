"""Explore's held axes, pins, modes and table, without a browser."""

import re

import numpy as np
import pandas
import pytest
from scipy import stats

import firstpassage as fp
import firstpassage_widgets as widgets
from firstpassage_widgets.figures.explore import margins, pins
from firstpassage_widgets.presets import OPENING, PRESETS

NAMES = fp.Bins._fields
ARCSINE = {"alpha": 0.5, "q": 0.0, "boundary": 1.0, "size": 4000}
CLIFF = PRESETS["Hard: a cliff"]


def source(view, figure, name):
    return view.figures[figure].select_one({"name": name}).data_source


def points(view, figure, name):
    return (np.array(source(view, figure, name).data[axis]) for axis in "xy")


def spans(view, name):
    plot = view.figures[name]
    return plot.x_range.start, plot.x_range.end, plot.y_range.end


def test_axes_hold_until_the_law_leaves_them_or_shrinks():
    view = widgets.Explore(**ARCSINE)
    first, mean = view.summary.bins, view.summary.moments["time"].mean
    others = [spans(view, name) for name in NAMES[1:]]
    view.scenario.theta = 2.0
    assert view.summary.bins == first
    assert [spans(view, name) for name in NAMES[1:]] == others
    assert view.summary.moments["time"].mean == pytest.approx(mean / 2)
    view.fit_axes()
    assert view.summary.bins.time.high == pytest.approx(first.time.high / 2)
    for theta in (0.5, 50.0):
        view.scenario.theta = theta
        assert 0.99 < view.summary.bins.time.high * theta / first.time.high < 1.4


def test_the_table_does_not_depend_on_what_came_before():
    pin = fp.Settings(*CLIFF, horizon=1.5)
    view, fresh = widgets.Explore(size=3000), widgets.Explore(size=3000, theta=2.0, active=False)
    assert fresh.table() == {}
    view.scenario.pins = fresh.scenario.pins = [pin]
    view.scenario.theta, fresh.active = 2.0, True
    assert view.summary.bins != fresh.summary.bins
    table = view.numbers()
    pandas.testing.assert_frame_equal(table, fresh.numbers())
    shown = table[(table.quantity == "gap") & (table.part == "bin")]
    assert shown["count"].tolist() == fresh.summary.histograms["gap"].counts.tolist()
    for name, rest in (("time", ["censored"]), ("overshoot", ["censored", "creep"])):
        whole = table[(table.quantity == name) | table.part.isin(rest)]
        totals = whole[["share", "exact_share", "pin_A_exact_share"]].sum()
        np.testing.assert_allclose(totals, 1, atol=1e-3)
    step = table[table.part == "step"].iloc[0]
    mass = fp.PassageLaw(*CLIFF).time_atoms()[1][0]
    assert (step.low, step["count"], step.pin_A_exact_share) == (0.8, 0, pytest.approx(mass, 1e-3))


def test_a_pin_stays_exact_on_common_axes_and_is_sent_once(monkeypatch):
    view = widgets.Explore(**ARCSINE)
    view.scenario.pin()
    view.scenario.theta = 10.0
    # τ is half-normal here, with variance 2/θ².
    x, y = points(view, "time", "pin A time")
    shares = np.diff(stats.halfnorm(scale=np.sqrt(2)).cdf(np.unique(x)))
    np.testing.assert_allclose(y[::2], 100 * shares, atol=0.01)
    assert shares.sum() > 0.99
    assert "Pin A: θ = 1 (now 10); 0% creep · mean τ 1.128 · exact" in view.contents()[1][-1]

    sent, solved = [], []
    for name in (*NAMES, "creep"):
        source(view, name, f"pin A {name}").on_change(
            "data", lambda attr, old, new: sent.append(new)
        )
    monkeypatch.setattr(pins, "solve", lambda *arguments: solved.append(arguments))
    view.scenario.theta = 9.0
    assert sent == solved == []
    view.scenario.unpin(0)
    assert [data["x"] for data in sent] == [[]] * 5


def test_a_pin_out_of_reach_is_sampled(monkeypatch):
    def refuse(*_):
        raise fp.AccuracyError("out of reach")

    view = widgets.Explore(size=500)
    monkeypatch.setattr(margins, "expected_tallies", refuse)
    view.scenario.pins = [fp.Settings(fp.TemperedStable(0.001), 1.0)]
    assert view.summary.bins.undershoot.log, "the pin needs logarithms, so all get them"
    assert "from 100,000 events" in view.contents()[1][-1]
    assert "exact law out of reach" in view.status.object
    _, y = points(view, "undershoot", "pin A undershoot")
    assert y[::2].sum() > 98
    table = view.numbers()
    assert table.exact_share.isna().all()
    assert table.pin_A_share.notna().all()


def test_each_mode_draws_the_known_law():
    view = widgets.Explore(**ARCSINE, time_mode="density", undershoot_mode="cdf")
    view.overshoot_mode = "tail"
    x, y = points(view, "time", "exact time")
    np.testing.assert_allclose(y[:-1], stats.halfnorm.pdf(x[:-1] + x[1] / 2, 0, 2**0.5), atol=1e-3)
    for name, tolerance in (("curve", 0.05), ("dots", 3.5)):
        x, y = points(view, "undershoot", f"undershoot {name}")
        np.testing.assert_allclose(y, 100 * stats.arcsine.cdf(x), atol=tolerance)
    x, y = points(view, "overshoot", "overshoot curve")
    np.testing.assert_allclose(10**y, 2 / np.pi * np.arctan(10 ** (-x / 2)), rtol=0.01)
    assert y.min() < -4
    assert view.figures["overshoot"].title.text == "Overshoot: tail"
    assert source(view, "overshoot", "overshoot").data["all"] == []


def test_cumulative_modes_count_atoms_and_the_censored():
    process, boundary = CLIFF
    view = widgets.Explore(
        **vars(process), boundary=boundary, horizon=1.0, size=4000, time_mode="cdf", gap_mode="cdf"
    )
    law = fp.PassageLaw(process, boundary)
    x, y = points(view, "time", "time curve")
    assert np.ptp(y[x == 0.8]) == pytest.approx(100 * law.time_atoms()[1][0], abs=0.1)
    assert (x[-1], y[-1]) == (1.0, pytest.approx(100 * law.time_cdf(1.0), abs=0.1))
    _, y = points(view, "gap", "gap curve")
    np.testing.assert_allclose(y[[0, -1]] / 100, [law.creep_cdf(1), law.time_cdf(1)], atol=0.005)
    view.time_mode = "tail"
    x, y = points(view, "time", "time curve")
    assert (x[-1], 10 ** y[-1]) == (0.0, pytest.approx(law.time_sf(1.0), rel=0.01))


def test_readouts_give_values_and_the_atom_keeps_to_the_axis():
    view = widgets.Explore(size=4000)
    histogram = view.summary.histograms["gap"]
    text = source(view, "gap", "gap").data["readout"][40]
    parts = re.fullmatch(r"(.+) < gap ≤ (.+): (\d+) events, (.+)% \(exact (.+)%\)", text).groups()
    ends, count = histogram.axis.edges[40:42], histogram.counts[40]
    exact = np.diff(fp.PassageLaw(OPENING.process, OPENING.boundary).gap_cdf(ends, log=True))
    expected = [*np.exp(ends), count, count / 40, 100 * exact[0]]
    np.testing.assert_allclose([float(part) for part in parts], expected, rtol=0.006)
    atom = source(view, "gap", "atom gap")
    assert atom.data["head"] == ["triangle"]
    assert atom.data["words"] == [f"{view.summary.creep_frequency:.2%} creep, off scale"]
    view.scenario.boundary = fp.Linear(1.0, -0.02)
    assert (atom.data["head"], atom.data["y"]) == (["circle"], [100 * view.summary.creep_frequency])


def test_few_events_and_heavy_censoring_are_put_plainly():
    view = widgets.Explore(size=1)
    assert ">1</span> event<" in view.status.object
    assert "±" not in view.status.object
    view.scenario.update(size=50_000, horizon=0.02)
    passed = view.events.time[~view.events.censored]
    drawn = [source(view, "joint", f"joint {kind}").data["x"] for kind in ("jumps", "creeps")]
    assert passed.size > 5
    assert sorted(np.concatenate(drawn)) == sorted(passed)
    view.scenario.horizon = 1e-9
    assert "the same in every event" in view.status.object
