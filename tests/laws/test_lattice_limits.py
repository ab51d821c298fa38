"""What the lattice keeps to on any problem, and what it refuses."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
from firstpassage._numerics.checkpoint import at_checkpoints
from firstpassage.laws.lattice import LatticeLaw
from firstpassage.laws.lattice.measure import Measure
from firstpassage.laws.lattice.times import extrapolated
from firstpassage.laws.quadrature import AccuracyError

PROCESS, LINE = fp.TemperedStable(0.5, 1, 1), fp.Linear(1, 1)


@settings(max_examples=5, derandomize=True, deadline=None)
@given(
    alpha=st.floats(0.05, 0.7),
    drift=st.sampled_from([0.0, 0.3]),
    levels=st.lists(st.floats(0.2, 3), min_size=4, max_size=4),
)
def test_distribution_functions_rise_and_add_up(alpha, drift, levels):
    process = fp.TemperedStable(alpha, 1, 1).with_parameters(drift=drift)
    law = LatticeLaw(process, fp.PiecewiseLinear([0, 1, 1, 2], levels), 2.0, 1e-3)
    times, logs = np.linspace(-1, 3, 101), np.array([-np.inf, -1e300, -30, -3, 0.1, 1e300, np.inf])
    jumps = [law.jump_cdf(field, logs) for field in ("undershoot", "gap", "overshoot")]
    heights = np.array([-1, 0, 0.1, 0.77, np.inf])
    crept, standing = law.creep_level_cdf(heights), law.position_cdf(heights)
    for values in (law.time_cdf(times), law.creep_cdf(times), crept, standing, *jumps):
        assert 0 <= values[0] < 1e-7
        assert (np.diff(values) >= 0).all()
    assert [each[-1] + crept[-1] + standing[-1] for each in jumps] == pytest.approx([1] * 3)
    assert law.time_quantile(np.array([1 - standing[-1] / 2]))[0] > 2 or not standing[-1]


@pytest.mark.parametrize("order", [0.5, 0.8, 1.0, 1.5, 2.0, 3.0])
def test_the_measured_error_covers_the_true_one(order):
    best, error = extrapolated(*(np.array([step**order]) for step in (1.0, 0.5, 0.25)))
    assert abs(best[0]) <= error[0] + 1e-12 < 8 * abs(best[0]) + 1e-9


def test_the_lattice_keeps_the_mean_and_the_variance():
    process, step = fp.Subordinator(fp.TemperedStable(0.9, 1, 1), truncation=0.37), 0.01
    means, excess = Measure(process).on_cells(math.log(step), 50)
    squares = means @ (2 * np.arange(50) + 1)
    assert step * means.sum() == pytest.approx(process.mean_rate, rel=1e-6)
    assert step**2 * (squares - excess) == pytest.approx(process.var(), rel=1e-6)
    assert step**2 * squares > 1.1 * process.var()


def test_a_drift_along_the_boundary_never_creeps():
    law = LatticeLaw(PROCESS.with_parameters(drift=0.1), fp.Linear(1, 0.1), math.inf, 1e-3)
    assert law.creep_cdf(np.array([math.inf]))[0] == 0


@pytest.mark.parametrize(
    ("process", "boundary", "tolerance", "words"),
    [
        (PROCESS, LINE, 1e-7, "tolerance = 1e-07.*larger tolerance"),
        (fp.TemperedStable(0.6, 1, 1e8), fp.Linear(1, -0.001), 1e-5, "first_passage"),
        (
            fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.uniform(0.5, 1e-9)),
            LINE,
            1e-3,
            "gather at 0.5. Spread jump_sizes",
        ),
        (
            PROCESS,
            fp.PiecewiseLinear(np.arange(30_000) / 3e4, 1 + np.arange(30_000) % 2 / 10),
            1e-3,
            "too many turns",
        ),
    ],
    ids=["tolerance", "narrow law", "fixed sizes", "turns"],
)
def test_what_is_out_of_reach_is_refused(process, boundary, tolerance, words):
    with pytest.raises(AccuracyError, match=words):
        LatticeLaw(process, boundary, 1000.0, tolerance)


def test_a_passage_that_may_never_come_needs_a_horizon():
    with pytest.raises(ValueError, match="horizon must be finite"):
        LatticeLaw(PROCESS, LINE, math.inf, 1e-3)


def test_it_can_be_interrupted():
    passed = []

    def hook():
        passed.append(True)
        if len(passed) > 100:
            raise KeyboardInterrupt

    with at_checkpoints(hook), pytest.raises(KeyboardInterrupt):
        LatticeLaw(PROCESS, LINE, 5.0, 1e-3)
