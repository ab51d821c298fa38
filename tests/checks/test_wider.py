"""`check` beyond the paper: rising boundaries, other processes, lattices and a user's tables."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
from firstpassage.checks import WRONG_SAMPLERS
from firstpassage.checks.statistics import bulk
from tests.law import LEVEL, LIMIT, frequency_score, ks_score

BASE, RISING = fp.TemperedStable(0.5), fp.Linear(1.0, 1.0)
DRIFTING = fp.Subordinator(fp.TemperedStable(0.6, 1.0, 2.0), drift=0.4)
CLAIMS = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.expon())
COINS = stats.rv_discrete(values=([0.1, 0.25, 0.7], [0.5, 0.3, 0.2]))
DISCRETE = fp.Subordinator(None, jump_rate=3.0, jump_sizes=COINS)


def checked(process, boundary, horizon=np.inf, size=3000):
    return fp.check(fp.first_passage(process, boundary, size, 0, horizon=horizon), level=LEVEL)


def test_on_a_lattice_the_report_says_what_is_missing_and_the_joint_law_is_still_tested():
    events = fp.first_passage(BASE, RISING, 10_000, 0, horizon=2.0)
    report = fp.check(events, level=LEVEL)
    assert report.passed
    assert 0 < report.law_error <= 1e-3
    assert "Not tested: undershoot given time, as a lattice" in repr(report)
    assert report.caveat in repr(report)
    assert report.caveat in report._repr_html_()

    # Over a level, times in another order leave every margin and invariant as it was.
    events = fp.first_passage(CLAIMS, 2.0, 5000, 1)
    assert fp.check(replace(events, time=events.time[::-1]), level=LEVEL).failures == [
        "undershoot by period"
    ]


@pytest.mark.parametrize(
    ("process", "boundary", "horizon"),
    [
        # The undershoot can be 0, and τ has an atom at 1.
        (CLAIMS, fp.PiecewiseLinear([0, 0.5, 0.5, 1, 2], [1, 1, 0.7, 0, 1]), np.inf),
        # The paths without a jump all creep at one time and height.
        (replace(CLAIMS, drift=0.66), fp.Linear(2.1, -1.3), np.inf),
        # Most rises are lost in the rounding of the drift.
        (fp.Subordinator(fp.Gamma(0.1, 1.0), drift=1.0), 2.0, 1.0),
        (fp.Gamma(0.05, 1.0), fp.Linear(1.0, -1.0), np.inf),
    ],
)
def test_atoms_of_the_law_pass(process, boundary, horizon):
    assert checked(process, boundary, horizon).passed


@pytest.mark.parametrize("size", [10**3, 10**6])
def test_the_laws_error_is_forgiven_at_any_size_and_no_more(size):
    ordered = (np.arange(size) + 0.5) / size

    def p_value(bias):
        return bulk(ordered, lambda x: x + bias, np.zeros_like, lambda: 0.01).p_value

    assert p_value(0.01) == 1.0
    assert p_value(0.01 + 3 / np.sqrt(size)) < 1e-6


def test_without_the_law_the_verdict_is_open_but_the_last_jump_is_tested(monkeypatch):
    def refuse(*_, **__):
        raise fp.AccuracyError("too fine")

    monkeypatch.setattr("firstpassage.checks.target.PassageLaw", refuse)
    events = fp.first_passage(DISCRETE, 1.0, 5000, 0)
    report = fp.check(events, level=LEVEL)
    assert report.inconclusive
    assert report.verdict.startswith("The exact law is out of reach: too fine.")
    others = stats.rv_discrete(values=([0.1, 0.25, 0.7], [0.3, 0.3, 0.4]))
    wrong = replace(DISCRETE, jump_sizes=others)
    assert fp.check(events, wrong, level=LEVEL).failures == ["jump given gap"]

    mixed = fp.Subordinator(fp.Gamma(2.0, 1.0), 0.1, 0.3, 2.0, COINS)
    events = fp.first_passage(mixed, RISING, 5000, 0, horizon=3.0)
    assert fp.check(events, level=LEVEL).inconclusive
    for change, words in (
        ({"jump_rate": 0.1}, "hold in every event"),
        ({"jump_rate": 0.0}, "a jump that the truncation deletes"),
        ({"drift": 0.9}, "an undershoot below drift·time"),
    ):
        report = fp.check(events, mixed.with_parameters(**change), level=LEVEL)
        assert report.failed
        assert words in report.findings[0].detail

    events = fp.first_passage(DRIFTING, fp.Linear(1.0, 0.3), 200, 0)
    slower = DRIFTING.with_parameters(drift=0.3)
    assert "creeping where the boundary rises" in fp.check(events, slower).findings[0].detail


def test_with_a_drift_the_undershoot_is_tested_given_the_time():
    events = fp.first_passage(DRIFTING, 1.0, 5000, 0)
    other = fp.first_passage(DRIFTING, 1.0, 500, 1, "paper")
    report = fp.check(events, against=other, level=LEVEL)
    assert (report.outcome, report.skipped, report.law_error) == ("passed", (), 0.0)
    assert report.ranks is not None


def test_a_table_of_a_users_own():
    events = fp.first_passage(BASE, fp.Linear(1.0, -0.5), 2000, 0, horizon=1.0)
    scenario = {"process": BASE, "boundary": events.boundary, "horizon": 1.0, "level": LEVEL}
    table = events.to_dataframe()[["time", "undershoot", "position"]]
    report = fp.check(table, **scenario)
    assert report.passed
    assert report.adjusted == pytest.approx(fp.check(events, level=LEVEL).adjusted, rel=1e-3)
    late = {name: column.to_numpy() for name, column in table.items()}
    late["position"] = np.where(events.jumped, 2 * events.position, events.position)
    assert "overshoot" in fp.check(late, **scenario).failures
    with pytest.raises(TypeError, match="does not say what it is a sample of"):
        fp.check(table)
    with pytest.raises(ValueError, match="a column position or overshoot"):
        fp.check(table[["time", "undershoot"]], **scenario)


def test_a_level_for_each_event_is_checked_one_level_at_a_time():
    levels = np.tile([1.0, 2.0], 500)
    events = fp.first_passage(BASE, levels, levels.size, 0)
    with pytest.raises(ValueError, match="one level at a time"):
        fp.check(events)
    assert fp.check(events[levels == 2.0], level=LEVEL)


@pytest.mark.parametrize(
    ("scenario", "extra"),
    [
        ((fp.Gamma(2.0, 1.0), 1.0), ["independent overshoot"]),
        ((CLAIMS, fp.Linear(1.0, 0.5)), ["returns ignored", "running minimum"]),
        (
            (DRIFTING, fp.Linear(1.0, 0.3)),
            [
                *("independent overshoot", "never creeping", "untempered jump"),
                *("scale unconverted", "running minimum", "drift never creeping"),
            ],
        ),
    ],
)
def test_the_wrong_samplers_that_apply(scenario, extra):
    always = ["time grid", "independent undershoot", "long paths dropped", "seed reused"]
    applying = {name for name, wrong in WRONG_SAMPLERS.items() if wrong.applies(*scenario)}
    assert applying == {*always, *extra}
    for name in applying:
        assert len(WRONG_SAMPLERS[name](*scenario, 50, 0)) == 50


def test_the_grid_rounds_the_time_up_where_no_path_returns():
    process = fp.Subordinator(fp.Gamma(2.0, 2.0), 0.2, 0.5, 1.0, stats.expon(scale=0.3))
    walked = fp.grid_passage(process, 1.0, 5000, 0, mesh=0.25, horizon=1.1)
    exact = fp.first_passage(process, 1.0, 5000, 1, horizon=1.1)
    assert ks_score(walked.time, np.minimum(np.ceil(4 * exact.time) / 4, 1.1)) < LIMIT
    assert ks_score(walked.undershoot[walked.censored], exact.undershoot[exact.censored]) < LIMIT
    assert ks_score(walked.time, exact.time) > LIMIT


def test_the_grid_misses_the_paths_that_return():
    walked = fp.grid_passage(BASE, RISING, 20_000, 0, mesh=5.0, horizon=2.0)
    assert abs(frequency_score(walked.censored, BASE.cdf(3.0, 2.0))) < LIMIT
    exact = fp.first_passage(BASE, RISING, 20_000, 1, horizon=2.0)
    assert abs(frequency_score(exact.censored, BASE.cdf(3.0, 2.0))) > LIMIT
    with pytest.raises(ValueError, match="horizon must be finite"):
        fp.grid_passage(CLAIMS, fp.Linear(1.0, 2.0), mesh=0.1)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.sampled_from([BASE, CLAIMS, DRIFTING]), st.floats(0.01, 3), st.floats(0.01, 3))
def test_a_walk_ends_on_its_grid_or_at_the_horizon(process, mesh, horizon):
    walked = fp.grid_passage(process, RISING, 50, 0, mesh=mesh, horizon=horizon)
    inside = walked.time[walked.time != horizon]
    np.testing.assert_allclose(inside / mesh, np.round(inside / mesh))
    assert (inside < horizon).all()
    assert np.array_equal(walked.position < walked.level, walked.censored)
    assert (walked.time[walked.censored] == horizon).all()
