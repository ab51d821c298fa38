import dataclasses

import numpy as np
import pytest

import firstpassage as fp
from tests.law import LEVEL, LIMIT, ks_score

PROCESS, LINE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Linear(1.0, -0.5)


@pytest.mark.parametrize("boundary", [LINE, 1.0])
@pytest.mark.parametrize(("alpha", "q"), [(0.6, 2.0), (0.5, 0.0)])
def test_a_two_percent_error_in_theta_is_caught(alpha, q, boundary):
    events = fp.first_passage(fp.TemperedStable(alpha, 1.02, q), boundary, 200_000, rng=1)
    assert "passage time" in fp.check(events, fp.TemperedStable(alpha, 1.0, q)).failures


def test_a_wrong_joint_law_with_right_margins_is_caught():
    events = fp.first_passage(PROCESS, 1.0, 20_000, rng=2)
    shuffled = dataclasses.replace(events, log_overshoot=events.log_overshoot[::-1])
    assert fp.check(shuffled, level=LEVEL).failures == ["jump given gap"]


def test_the_methods_agree_and_the_time_grid_does_not():
    direct = fp.first_passage(PROCESS, LINE, 20_000, rng=3)
    report = fp.check(
        fp.first_passage(PROCESS, LINE, 3000, 4, "paper"), against=direct, level=LEVEL
    )
    assert report
    assert "gap against direct" in report.adjusted
    failures = fp.check(
        fp.grid_passage(PROCESS, LINE, 20_000, 5, mesh=0.05), against=direct
    ).failures
    assert {"passage time", "creeping", "time against direct"} <= set(failures)


@pytest.mark.parametrize("alpha", [0.001, 0.6])
def test_the_time_grid_rounds_the_true_time_up(alpha):
    process = fp.TemperedStable(alpha)
    walked = fp.grid_passage(process, LINE, 20_000, 6, mesh=0.125).time
    assert (
        ks_score(walked, np.ceil(8 * fp.first_passage(process, LINE, 20_000, 7).time) / 8) < LIMIT
    )
    with pytest.raises(ValueError, match="mesh must be at least"):
        fp.grid_passage(process, LINE, 20_000, mesh=1e-9)


def test_a_report_prints_as_text_and_as_html():
    def name(t):
        return 1.0 + 0 * t

    name.__name__ = "<b>"
    report = fp.check(fp.first_passage(PROCESS, fp.Curve(name), 2000, 0, horizon=2.0), level=LEVEL)
    assert repr(report).endswith("tests agree with the exact law.")
    assert "censoring" in repr(report)
    assert "<table>" in report._repr_html_()
    assert "Curve(&lt;b&gt;)" in report._repr_html_()


def test_too_little_tested_is_neither_a_pass_nor_a_failure():
    report = fp.check(fp.first_passage(PROCESS, 1.0, 100, 0, horizon=0.01), level=LEVEL)
    assert (report.outcome, report.failures) == ("inconclusive", [])
    assert (bool(report), report.passed, report.failed) == (False, False, False)
    assert report.verdict.startswith("Too little could be tested")
    assert any(reason.startswith("passage time, as too few") for reason in report.skipped)


@pytest.mark.parametrize(
    "boundary",
    [1.0, fp.Curve(lambda t: 1.0 + 0 * t), fp.PiecewiseLinear([0, 1e-9, 1e-9], [9, 9, 0])],
)
def test_a_test_that_does_not_apply_is_not_missed(boundary):
    report = fp.check(fp.first_passage(PROCESS, boundary, 2000, 1), level=LEVEL)
    assert (report.outcome, report.skipped) == ("passed", ())


def test_a_few_creeps_do_not_stand_in_the_way_of_a_pass():
    report = fp.check(fp.first_passage(PROCESS, fp.Linear(1, -0.002), 2000, 1), level=LEVEL)
    assert report.passed
    assert "1 more could not be made" in report.verdict


def test_the_table_gives_plain_p_values():
    report = fp.check(fp.first_passage(PROCESS, 1.0, 2000, 2))
    assert f"  {report.findings[1].p_value:.2g}  " in repr(report).splitlines()[3]


@pytest.mark.parametrize("t_star", [0.002, 0.5, 1.0])
def test_events_given_an_early_passage(t_star):
    process, stairs = fp.TemperedStable(0.6), fp.PiecewiseLinear([0, 1, 1], [2, 1.5, 0.5])
    events = fp.paper.sfp(process, stairs, 1500, 3, t_star=t_star)
    other = fp.first_passage(process, stairs, 100_000, 4, horizon=0.7)
    report = fp.check(events, against=other, level=LEVEL)
    assert report.passed
    assert "time against direct" in report.adjusted
    assert "passage time" in fp.check(dataclasses.replace(events, before=2 * t_star)).failures


def test_samples_with_different_horizons_are_compared_up_to_the_earlier():
    early = fp.first_passage(PROCESS, LINE, 5000, 5, horizon=0.8)
    late = fp.first_passage(PROCESS, LINE, 5000, 6)
    assert fp.check(early, against=late, level=LEVEL)
    assert fp.check(late, against=early, level=LEVEL)
    hasty = dataclasses.replace(late, time=0.8 * late.time)
    assert fp.check(early, against=hasty, level=LEVEL).failures[0] == "time against direct"
    broken = dataclasses.replace(late, time=np.nan * late.time)
    assert fp.check(early, against=broken, level=LEVEL).failures == ["invariants of direct"]


def test_a_sample_of_another_scenario_is_refused():
    events = fp.first_passage(PROCESS, LINE, 200, 7)
    for scenario in ((fp.TemperedStable(0.5), LINE), (PROCESS, 1.0)):
        with pytest.raises(ValueError, match="against must be a sample of"):
            fp.check(events, against=fp.first_passage(*scenario, 200, 8))
    same = fp.first_passage(PROCESS, fp.Curve(lambda t: 1 - t / 2), 200, 8)
    assert fp.check(events, against=same, level=LEVEL)


def test_refusals():
    with pytest.raises(ValueError, match="at least 20 events"):
        fp.check(fp.first_passage(PROCESS, LINE, 5))
    with pytest.raises(TypeError, match="must be Events"):
        fp.check([1.0])
