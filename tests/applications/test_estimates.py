"""Error bars mean what they say."""

import math
import warnings

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import stats

import firstpassage as fp
from benchmarks import coverage
from benchmarks.coverage import DOWN, PAPER, STIFF, UP
from firstpassage.applications import tails
from tests.law import LIMIT


def shortfall(covered, marked, level):
    """By how many standard errors a coverage is below a level."""
    return (level * marked - covered) / math.sqrt(marked * level * (1 - level))


@pytest.mark.long
def test_reliable_intervals_cover_and_a_count_of_draws_does_not_make_them():
    names = ("x², t = 0.25", "x², t = 2", "call at 1000, t = 2", "x > 7, stable", "cos 3x, stable")
    totals = {}
    for case in (case for case in coverage.pde_cases() if case.name in names):
        for size in (100, 2000):
            counts = coverage.measure(case, size, 30)
            if (case.group, size) == ("PDE, default", 2000):
                assert counts.reliable > counts.runs / 2, case.name
            totals[case.group] = totals.get(case.group, coverage.Counts()).plus(counts)
    assert len(totals) == 3
    for group, counts in totals.items():
        assert shortfall(counts.covered, counts.reliable, 0.95) < LIMIT, group
        if group != "PDE, default":
            assert shortfall(counts.covered_by_count, counts.by_count, 0.9) > LIMIT, group


def test_rare_touches_are_covered_whether_reliable_or_bounded():
    case = next(case for case in coverage.option_cases() if case.name == "touch 90")
    truth = float(case.estimate(size=400_000, rng=10**6))
    rare, common = (coverage.measure(case._replace(truth=lambda: truth), n, 80) for n in (50, 8000))
    assert rare.bounded == rare.runs
    assert shortfall(rare.within_bounds, rare.bounded, 0.95) < LIMIT
    assert shortfall(rare.covered_by_count, rare.by_count, 0.9) > LIMIT
    assert common.reliable > 0.8 * common.runs
    assert shortfall(common.covered, common.reliable, 0.95) < LIMIT


@pytest.mark.parametrize("shape", [-0.4, 0.0, 0.3, 0.8, 1.5])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_pareto_shape_of_either_tail(shape, sign):
    draws = sign * stats.genpareto(shape).rvs((20, 3000), np.random.default_rng(0))
    fitted = tails.heavier_shape(tails.ends(100 * draws, 300))
    # The fit to 300 draws has the standard error (1 + shape)/√300.
    assert (abs(fitted - shape) < LIMIT * (1 + max(shape, 0)) / math.sqrt(300)).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_heavy_tail_is_found_across_chunks_and_threads(sign):
    def motion(x, elapsed, rng):
        return x + sign * rng.pareto(1.25, elapsed.shape)

    one, two = (
        fp.solve_fpde(size=50_000, rng=0, phi=lambda x: x, motion=motion, workers=n, warn=False)
        for n in (1, 2)
    )
    assert one.tail_shape == two.tail_shape == pytest.approx(0.8, abs=LIMIT * 1.8 / 512**0.5)
    assert "heavy tail" in one.doubt


def test_what_is_known_of_a_tail_beats_a_sample_that_looks_well():
    # The mean is infinite, but no draw comes near where that shows.
    for estimator in ("auto", "printed"):
        u = fp.solve_fpde(t=1e-7, rng=0, phi=np.exp, estimator=estimator, warn=False)
        assert "too rare" in u.doubt
    u = fp.solve_fpde(t=0.25, size=100, rng=0, source=lambda t, x: x**2, warn=False)
    assert "too rare" in u.doubt
    # X has all but vanished on every path, yet its mean is still 1.
    u = fp.solve_fpde(STIFF, 400.0, size=100, rng=0, phi=lambda x: 1 + x, warn=False)
    assert (u.value, u.reliable) == (1, False)
    wild = fp.TemperedStable(0.66, 0.13, 1.9)
    with pytest.warns(fp.DominatedSumWarning, match="variance is infinite"):
        fp.barrier_option(wild, DOWN, barrier=97, rng=0, kind="down-and-out call")


def test_a_barrier_that_no_path_reaches_gives_an_upper_bound():
    with pytest.warns(fp.DominatedSumWarning, match="all draws are equal"):
        touch = fp.touch_probability(UP, DOWN, barrier=1e4, size=1000, rng=0)
    assert touch.interval() == pytest.approx((0, 1 - 0.025**0.001), rel=1e-4)
    assert 1.96 * touch.standard_error == pytest.approx(touch.interval()[1])
    assert repr(touch).startswith("0, at most 0.0037 (95% interval")
    always = fp.touch_probability(UP, DOWN, barrier=100 + 1e-12, size=100, rng=0, warn=False)
    assert not always.reliable
    assert always.interval() == pytest.approx((0.025**0.01, 1), rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "barrier", "strike"),
    [("up-and-in call", 170, 98), ("down-and-out call", 97, 170), ("down-and-in put", 50, 98)],
)
def test_an_option_that_never_paid_is_bounded_above_its_price(kind, barrier, strike):
    # Each pays on about one path in 10,000.
    few, many = (
        fp.barrier_option(UP, DOWN, 100, strike, barrier, size=size, rng=0, kind=kind, warn=False)
        for size in (100, 300_000)
    )
    assert (few.value, few.reliable) == (0, False)
    assert 0 < many.value < few.interval()[1] < 15


def test_equal_draws_without_a_bound_have_an_unknown_error():
    for phi in (lambda x: x > 1e9, lambda x: 0.1 + (x > 1e9)):
        for motion in (fp.GeometricBrownian(), fp.GeometricBrownian().__call__):
            u = fp.solve_fpde(
                size=99, rng=0, phi=phi, motion=motion, estimator="printed", warn=False
            )
            assert (u.reliable, u.interval()) == (False, (-math.inf, math.inf))
            assert "±" not in repr(u)


@pytest.mark.parametrize(
    ("call", "value"),
    [
        (lambda: fp.touch_probability(UP, DOWN, 102, size=9), 1),
        (lambda: fp.up_and_out_call(UP, DOWN, 103, size=9), 0),
        (lambda: fp.up_and_out_call(UP, DOWN, strike=102, size=9), 0),
        (lambda: fp.barrier_option(UP, DOWN, 100, 90, 95, size=9, kind="down-and-out put"), 0),
        (lambda: fp.barrier_option(UP, DOWN, 90, 90, 95, size=9, kind="down-and-out call"), 0),
        (lambda: fp.solve_fpde(t=0, x=0.3, size=9, phi=np.cos), np.cos(0.3)),
        (lambda: fp.solve_fpde(x=0, size=9), 0),
        (lambda: fp.solve_fpde(x=0, size=9, phi=np.cos), 1),
        (lambda: fp.solve_fpde(x=0, size=9, estimator="printed"), 0),
        (lambda: fp.solve_fpde(size=9, phi=lambda x: 0.1), 0.1),
        (lambda: fp.solve_fpde(size=9, phi=Polynomial([0.1]), motion=lambda x, *_: x), 0.1),
        (lambda: fp.solve_fpde(size=9, phi=Polynomial([1, 2])), 3),
        (lambda: fp.solve_fpde(size=9, phi=Polynomial([1, 2]), motion=fp.Brownian()), 3),
        (lambda: fp.solve_fpde(size=9, phi=np.cos, motion=fp.Brownian(0)), np.cos(1)),
    ],
)
def test_what_is_certain_stays_exact(call, value):
    with warnings.catch_warnings(action="error"):
        estimate = call()
    assert (estimate.value, estimate.standard_error, estimate.reliable) == (value, 0, True)
    assert "(exact)" in repr(estimate)


def test_estimates_turn_into_numbers():
    one, many = fp.solve_fpde(PAPER, size=999, rng=0), fp.solve_fpde(t=[1, 2], size=999, rng=0)
    assert float(one) == one.value
    assert np.asarray([one, one]).tolist() == [one.value] * 2
    assert (np.asarray(many) == many.value).all()
    with pytest.raises(TypeError, match=r"use \.value"):
        float(many)


def test_the_warning_names_the_caller_and_can_be_declined():
    with pytest.warns(fp.DominatedSumWarning) as caught:
        fp.up_and_out_call(UP, DOWN, size=5, rng=0)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert not fp.up_and_out_call(UP, DOWN, size=5, rng=0, warn=False).reliable
