"""The control variate and delta: smaller errors that still mean what they say."""

import math
import pickle

import numpy as np
import pytest

import firstpassage as fp
from benchmarks import coverage
from benchmarks.coverage import DOWN, RISING, UP, rising_call, slope
from firstpassage.applications import controls, delta, pricing
from tests.law import LIMIT, mean_score

GAMMAS = fp.variance_gamma(0.2, 0.2, -0.14)
WILD = fp.TemperedStable(0.66, 0.13, 1.5)


def price(sides, kind, barrier, size, rng=0, spot=100, **options):
    options = {"kind": kind, "warn": False, "monitoring": 2} | options
    return fp.barrier_option(*sides, spot, 100, barrier, 1.0, 0.0, size, rng, **options)


@pytest.mark.parametrize(
    ("sides", "kind", "barrier", "most"),
    [
        (GAMMAS, "up-and-in call", 105, 0.1),
        (GAMMAS, "double-knock-in put", (90, 110), 0.2),
        (GAMMAS, "down-and-out call", 85, 0.5),
        (GAMMAS, "up-and-out call", 1e4, 0.7),
        (GAMMAS, "up-and-out call", 105, 1.0),
        ((WILD, DOWN), "up-and-out call", 300, 1.0),
    ],
)
def test_the_control_lowers_the_error_or_leaves_it(sides, kind, barrier, most):
    controlled, plain = (
        price(sides, kind, barrier, 20_000, control_variate=flag) for flag in (True, False)
    )
    assert controlled.reliable
    assert controlled.standard_error <= most * plain.standard_error
    assert abs(controlled.value - plain.value) < LIMIT * plain.standard_error
    if not controlled.floor:
        assert controlled.value - controlled.adjustment == pytest.approx(plain.value)


def test_a_coefficient_never_sees_the_draws_that_it_weighs(monkeypatch):
    # Thousands of small runs at once, as the rows of one block.
    rng, runs = np.random.default_rng(0), 20_000
    vanilla = rng.exponential(size=(runs, 200))
    payoffs, truth = np.minimum(vanilla, 1.0), 1 - 1 / math.e
    fields = 1.0, 0.0, True, False, True, np.inf
    control = controls.Control._make(np.full(runs, field) for field in fields)

    def score():
        beta = control.coefficients(payoffs, vanilla, np.zeros((runs, 2)), 10**6)
        assert beta.any(axis=1).mean() > 0.5
        return mean_score(control.apply(payoffs, vanilla, beta, 200)[0].mean(axis=1), truth)

    assert score() < LIMIT
    others = controls._others
    monkeypatch.setattr(controls, "_others", lambda draws: others(draws)[::-1])
    assert score() > LIMIT


def test_controlled_intervals_cover():
    # From a barrier that a tenth of the paths touch, to one that hardly any do.
    spots, runs = np.array([100.0, 108.0, 116.0, 124.0]), 60
    truth = rising_call(spots, 145)
    prices = [price(RISING, "up-and-out call", 145, 3000, seed, spots) for seed in range(runs)]
    low, high = np.array([each.interval() for each in prices]).swapaxes(0, 1)
    assert np.mean([each.adjustment != 0 for each in prices]) > 0.5
    assert np.mean([each.reliable for each in prices]) > 0.8
    missed = ((truth < low) | (truth > high)).mean(axis=0)
    assert (missed < 0.05 + LIMIT * math.sqrt(0.05 * 0.95 / runs)).all()


def test_the_control_gives_an_up_and_in_call_a_finite_variance():
    controlled, plain = (
        price((WILD, DOWN), "up-and-in call", 110, 20_000, control_variate=flag)
        for flag in (True, False)
    )
    assert (controlled.doubt, plain.doubt) == ("", "the variance is infinite")
    out = price((WILD, DOWN), "up-and-out call", 110, 20_000)
    assert controlled.value + out.value == pytest.approx(out.vanilla, rel=1e-12)


def test_what_no_path_shows_is_bounded_and_not_certain():
    for kind, barrier in (("up-and-in call", 1e4), ("down-and-in put", 1.0)):
        never = price(GAMMAS, kind, barrier, 5000)
        assert (never.value, never.reliable) == (0, False)
        assert never.interval()[1] > 1e-3
    paid = price(GAMMAS, "up-and-in call", 1e4, 5000, rebate=1.0)
    assert (paid.value, paid.reliable) == (1, False)
    assert paid.interval()[0] < 1 < paid.interval()[1] < math.inf
    # Every path touches, so only a bound is known for the out option that is taken off.
    always = price((WILD, DOWN), "up-and-in call", 104, 1000, drift=2.0)
    assert (always.value, always.reliable) == (always.vanilla, False)
    share = 1 - 0.025**0.001
    assert always.interval() == pytest.approx((always.value - 4 * share, always.value), abs=1e-5)


def test_a_doubted_price_falls_back_on_the_bounds_of_the_plain_draws():
    plain = fp.Estimate(0.5, 0.1, 100, 10, doubt="few", ceiling=5.0)
    moved = fp.Estimate(0.6, 0.1, 100, 10, doubt="few", ceiling=5.0, adjustment=0.1)
    assert moved.interval() == pytest.approx(plain.interval())


def test_an_in_option_that_must_have_touched_is_the_vanilla():
    touched = price(GAMMAS, "down-and-in put", 100, 2, spot=[95, 100], delta=True, monitoring=None)

    def put(spot):
        return fp.vanilla_option(*GAMMAS, spot, 100, 1.0, 0.0, drift=0, kind="put")

    spots = np.array([95.0, 100.0])
    for estimate, exact in ((touched, put(spots)), (touched.delta, slope(put, spots))):
        assert estimate.reliable.all()
        assert ((estimate.standard_error > 0) & (estimate.standard_error < 1e-4)).all()
        assert (abs(estimate.value - exact) < 2 * estimate.standard_error + 1e-8).all()
    through = price(GAMMAS, "up-and-in call", 99, 2, spot=90)
    assert (through.value, through.reliable) == (through.vanilla, True)


def test_the_fourier_price_s_error_and_its_faults_show(monkeypatch):
    def run(shift, error):
        def rough(*terms):
            value = exact(*terms)[0]
            return value + shift, 0 * value + error

        monkeypatch.setattr(pricing, "fourier_price", rough)
        return price(GAMMAS, "up-and-in call", 105, 5000)

    exact = pricing.fourier_price
    plain = price(GAMMAS, "up-and-in call", 105, 5000, control_variate=False)
    assert run(0, 0).standard_error < 0.02 < run(0, 0.02).standard_error < 0.03
    for error in (10.0, math.inf):
        assert (run(0, error).value, run(0, error).vanilla) == (plain.value, None)
    assert "negative" in run(-100, 0).doubt


def test_threads_and_pickles_keep_every_field():
    one, two = (
        price(GAMMAS, "up-and-in call", 115, 16_390, spot=[99, 105], delta=True, workers=n)
        for n in (1, 2)
    )
    two = pickle.loads(pickle.dumps(two))
    assert one.reliable.all()
    for name in vars(one.delta):
        np.testing.assert_array_equal(getattr(one, name), getattr(two, name))
        np.testing.assert_array_equal(getattr(one.delta, name), getattr(two.delta, name))


@pytest.mark.parametrize("kind", ["up-and-out call", "double-knock-out put"])
def test_with_a_far_barrier_delta_is_the_fourier_delta(kind):
    spots, times = np.array([90.0, 100.0, 110.0]), [0.5, 1.0]
    terms = spots, 100, 1e4 if "up" in kind else (1, 1e4), times, 0.1, 15_000, 0
    found = fp.barrier_option(*GAMMAS, *terms, kind=kind, delta=True).delta
    exact = slope(
        lambda s: fp.vanilla_option(*GAMMAS, s, 100, times, 0.1, drift=0, kind=kind[-4:].strip()),
        spots,
    )
    assert (abs(found.value - exact) < LIMIT * found.standard_error).all()
    assert (abs(found.value - exact * math.exp(0.1)) > LIMIT * found.standard_error).any()


def test_delta_against_a_closed_form(monkeypatch):
    spots = np.array([92.0, 100.0, 108.0, 116.0])
    exact = slope(lambda spot: rising_call(spot, 120), spots)

    def scores():
        run = price(RISING, "up-and-out call", 120, 30_000, 0, spots, delta=True, monitoring=None)
        return abs(run.delta.value - exact) / run.delta.standard_error

    assert scores().max() < LIMIT
    # The payoff's own slope misses the paths that a bump knocks out.
    watching = pricing.Barrier.watching
    monkeypatch.setattr(
        pricing.Barrier, "watching", lambda self, spots, timed: watching(self, 0 * spots + spots[0])
    )
    assert scores().max() > LIMIT


def test_the_intervals_of_delta_cover():
    cases = {(case.group, case.name): case for case in coverage.term_cases()}
    counts = coverage.measure(cases["options, delta", "rising to 120"], 1000, 30)
    assert counts.reliable > 0.8 * counts.runs
    missed = 1 - counts.covered / counts.reliable
    assert missed < 0.05 + LIMIT * math.sqrt(0.05 * 0.95 / counts.reliable)


def test_the_bias_of_too_wide_a_bump_joins_the_error(monkeypatch):
    monkeypatch.setattr(delta, "_smooth_span", lambda *_: 0.6)
    found = price(RISING, "up-and-out call", 400, 50_000, delta=True, control_variate=False).delta
    bias = abs(found.value - slope(lambda spot: rising_call(spot, 400), np.array([100.0]))[0])
    # A draw is a slope from 0 to 2, so noise alone is under 1/√size.
    assert LIMIT / math.sqrt(50_000) < bias < 2 * found.standard_error
    assert "bends too sharply" in found.doubt


def test_delta_is_doubted_where_it_rests_on_unseen_touches_or_on_rounding():
    with pytest.warns(fp.DominatedSumWarning, match=r"\.delta"):
        rare = fp.up_and_out_call(UP, DOWN, 100.3, 100, 102, 14 / 365, 0, 5000, 0, delta=True)
    assert rare.reliable
    near = price(GAMMAS, "up-and-out call", 110, 1000, spot=[110 - 1e-13, 110], delta=True).delta
    assert near.standard_error.tolist() == [math.inf, 0]
    assert near.reliable.tolist() == [False, True]
