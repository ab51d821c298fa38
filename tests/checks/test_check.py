import dataclasses

import numpy as np
import pytest
from scipy import stats

import firstpassage as fp
from tests.law import LEVEL, LIMIT, ks_score

PROCESS, LINE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Linear(1.0, -0.5)


def test_false_alarms_stay_under_the_level():
    reports = [fp.check(fp.first_passage(PROCESS, LINE, 500, seed)) for seed in range(150)]
    least = np.array([min(report.adjusted.values()) for report in reports])
    for level in (0.01, 0.05, 0.25):
        alarms = int((least < level).sum())
        assert stats.binomtest(alarms, 150, level, "greater").pvalue > LEVEL
    # Nor are the tests so lenient that they never come close.
    assert stats.binomtest(int((least < 0.5).sum()), 150, 0.2, "less").pvalue > LEVEL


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


def test_refusals():
    with pytest.raises(ValueError, match="at least 20 events"):
        fp.check(fp.first_passage(PROCESS, LINE, 5))
    with pytest.raises(TypeError, match="must be Events"):
        fp.check([1.0])
