"""Right samples pass, however awkward, and raise false alarms no more often than is promised."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import firstpassage as fp
from benchmarks.checks import RIGHT, least_p
from tests.checks.test_corruption import MIXED, NUMBERS, PROCESS
from tests.law import LEVEL


@pytest.mark.long
def test_false_alarms_stay_under_the_level():
    names = ["constant", "step and horizon", "α = 0.001", "α = 0.999"]
    least = np.array([least_p(name, 500, seed) for name in names for seed in range(15)])
    for level in (0.01, 0.05, 0.25):
        alarms = int((least < level).sum())
        assert stats.binomtest(alarms, least.size, level, "greater").pvalue > LEVEL
    # Nor are the tests so lenient that they never come close.
    assert (least < 0.5).any()


@pytest.mark.parametrize("name", RIGHT)
def test_each_right_scenario_passes(name):
    process, boundary, horizon = RIGHT[name]
    assert fp.check(fp.first_passage(process, boundary, 5000, 0, horizon=horizon), level=LEVEL)


@pytest.mark.parametrize("name", ["α = 0.001", "α = 0.999", "step and horizon"])
def test_events_from_a_file(name, tmp_path):
    process, boundary, horizon = RIGHT[name]
    events = fp.first_passage(process, boundary, 3000, 1, horizon=horizon)
    fp.write_events(events, tmp_path / "events.csv")
    assert fp.check(fp.read_events(tmp_path / "events.csv"), level=LEVEL)


@pytest.mark.parametrize("digits", [15, 9, 6, None])
@pytest.mark.parametrize("alpha", [0.001, 0.6, 0.999])
def test_events_that_lost_digits(alpha, digits):
    def rounded(column):
        if digits is None:
            return column.astype(np.float32)
        return np.char.mod(f"%.{digits}g", column).astype(float)

    stairs = fp.PiecewiseLinear([0, 1 / 3, 1 / 3, 3], [0.9, 0.8, 0.3, 0.2])
    events = fp.first_passage(replace(PROCESS, alpha=alpha), stairs, 3000, 2, horizon=2 / 3)
    events = replace(events, **{name: rounded(getattr(events, name)) for name in NUMBERS})
    assert fp.check(events, level=LEVEL).failures == []


def test_neither_order_nor_shape_matters():
    assert fp.check(MIXED[np.argsort(MIXED.undershoot).reshape(100, 100)], level=LEVEL)
