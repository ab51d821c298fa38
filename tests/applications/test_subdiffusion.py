"""The inverse subordinator, its moments, and the particle that it traps."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import firstpassage as fp
from firstpassage._numerics.inversion import bromwich
from tests.law import LIMIT, mean_score

TIMES = np.array([0.5, 2.0])
GAMMA = fp.Gamma(2.0, 3.0)
WAITING = fp.Subordinator(None, jump_rate=4.0, jump_sizes=stats.expon(scale=0.5))


def mittag_leffler_moment(alpha, theta, t, n):
    return math.factorial(n) * (t**alpha / theta) ** n / math.gamma(1 + n * alpha)


@pytest.mark.parametrize("alpha", [0.05, 0.5, 0.95])
def test_the_moments_of_the_inverse_stable_subordinator(alpha):
    process, t = fp.TemperedStable(alpha, 2.0), np.array([0.0, 1e-9, 0.5, 1e9])
    for n in (0, 1, 2, 7, 20):
        exact = mittag_leffler_moment(alpha, 2.0, t, n)
        np.testing.assert_allclose(fp.inverse_moment(process, t, n), exact, rtol=1e-6)
    clock = fp.subdiffusion(process, TIMES, 40_000, 0).clock[:, 1]
    for n in (1, 2, 3):
        assert mean_score(clock**n, mittag_leffler_moment(alpha, 2.0, 2.0, n)) < LIMIT
    assert mean_score(clock, mittag_leffler_moment(alpha, 2.1, 2.0, 1)) > LIMIT


@pytest.mark.parametrize("alpha", [0.3, 0.7])
def test_the_covariance_of_the_inverse_stable_subordinator(alpha):
    # E T_s·T_t = ∫₀ˢ (U(s − r) + U(t − r)) dU(r), where U(t) = E T_t.
    (s, t), process = TIMES, fp.TemperedStable(alpha)
    parts = s ** (2 * alpha) + t ** (2 * alpha) * special.betainc(alpha, alpha + 1, s / t)
    product = parts / math.gamma(1 + 2 * alpha)
    clock, position = fp.subdiffusion(process, TIMES, 40_000, 1)
    assert mean_score(clock.prod(axis=1), product) < LIMIT
    assert mean_score(clock[:, 0] * np.roll(clock[:, 1], 1), product) > LIMIT
    # The particle's increments are uncorrelated.
    earlier = mittag_leffler_moment(alpha, 1.0, s, 1)
    assert mean_score(position.prod(axis=1), earlier) < LIMIT
    afresh = np.sqrt(clock[:, 1]) * np.random.default_rng(2).standard_normal(len(clock))
    assert mean_score(position[:, 0] * afresh, earlier) > LIMIT


def test_the_mean_squared_displacement_turns_near_one_over_q():
    alpha, q = 0.5, 100.0
    process, t = fp.TemperedStable(alpha, 1.0, q), np.array([1e-6, 0.1, 1.0, 1e3]) / q
    moments = fp.inverse_moment(process, np.outer(t, [1, 1.01]))
    slopes = np.log(moments[:, 1] / moments[:, 0]) / math.log(1.01)
    assert slopes[[0, 3]] == pytest.approx([alpha, 1], abs=2e-3)
    assert slopes[1] < (alpha + 1) / 2 < slopes[2]
    squares = (fp.subdiffusion(process, t, 10_000, 3, dimension=3).position ** 2).sum(axis=2).T
    assert max(map(mean_score, squares, 3 * moments[:, 0])) < LIMIT
    early, late = 3 * mittag_leffler_moment(alpha, 1.0, t, 1), 3 * t / process.mean_rate
    assert mean_score(squares[0], early[0]) < LIMIT < mean_score(squares[0], late[0])
    assert mean_score(squares[3], late[3]) < LIMIT < mean_score(squares[3], early[3])


def test_the_moments_of_other_clocks():
    # T is the sum of 1 + N waits, where N is Poisson with the mean 2t.
    t = np.array([0.0, 0.3, 20.0])
    np.testing.assert_allclose(fp.inverse_moment(WAITING, t), (1 + 2 * t) / 4, rtol=1e-6)
    second = (2 + 8 * t + 4 * t**2) / 16
    np.testing.assert_allclose(fp.inverse_moment(WAITING, t, 2), second, rtol=1e-6)
    # E T = ∫ P(S_s < t) ds.
    s = np.linspace(0.0, 40.0, 40_001)
    for process, below in (
        (GAMMA, special.gammainc(2 * s, 3 * 1.5)),
        (fp.Subordinator(GAMMA, drift=0.5), special.gammainc(2 * s, 3 * np.fmax(1.5 - s / 2, 0))),
    ):
        assert fp.inverse_moment(process, 1.5) == pytest.approx(np.trapezoid(below, s), rel=1e-6)


def test_a_mean_that_rises_in_steps_is_refused():
    whole = fp.Subordinator(None, jump_rate=2.0, jump_sizes=stats.randint(1, 2))
    with pytest.raises(fp.AccuracyError, match="passage_times"):
        fp.inverse_moment(whole, 2.0001)


def test_a_series_that_is_told_of_a_ripple_finds_it():
    def transform(p):
        return 1 / p + 500 / (p**2 + 500**2)

    told = bromwich(transform, 1.0, frequency=500.0)
    assert told.within(1e-6)
    assert told.value == pytest.approx(1 + math.sin(500), rel=1e-6)
    assert bromwich(transform, 1.0).value == pytest.approx(1, rel=1e-5)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.sampled_from([fp.TemperedStable(0.4, q=1.0), GAMMA, WAITING]),
    st.lists(st.floats(0.0, 5.0), max_size=5),
    st.sampled_from([None, 1, 3]),
    st.sampled_from([(), (3,), (0,), (2, 3)]),
)
def test_the_particle_moves_just_when_its_clock_does(process, times, dimension, shape):
    clock, position = fp.subdiffusion(process, times, shape, 0, dimension=dimension)
    assert clock.shape == (*shape, len(times))
    assert position.shape == clock.shape + (dimension,) * bool(dimension)
    order = np.argsort(times)
    ticks = np.diff(clock[..., order])
    steps = np.diff((position[..., -1] if dimension else position)[..., order])
    assert (ticks >= 0).all()
    assert (steps[ticks == 0] == 0).all()
    assert (steps[ticks > 1e-20] != 0).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"process": 0.5}, "process must be a TemperedStable, Gamma or Subordinator"),
        ({"times": [-1.0]}, "times must be"),
        ({"times": 1.0}, "one list of times"),
        ({"start": [0, 0]}, "pass dimension=2"),
        ({"start": [0, 0], "dimension": 3}, "start must have 3 coordinates"),
        ({"start": [[0, 0]], "dimension": 2}, "one point"),
        ({"motion": lambda x, e, r: x + r.normal()}, "share a random number"),
        ({"motion": fp.GeometricBrownian(drift=1e9), "start": 1}, "finite places"),
        ({"method": "paper"}, "paper"),
    ],
)
def test_refusals_of_paths(changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        fp.subdiffusion(**{"process": GAMMA, "times": [1.0], "rng": 0} | changes)


@pytest.mark.parametrize(("t", "order"), [(-1, 1), (math.nan, 1), (1, 0.5), (1, 21), (1, -1)])
def test_refusals_of_moments(t, order):
    with pytest.raises((TypeError, ValueError), match="order" if t == 1 else "t must be"):
        fp.inverse_moment(GAMMA, t, order)


def test_smooth_added_jumps_have_exact_moments_at_any_long_time():
    times = np.logspace(3, 9, 7)
    # Exponential jumps pass a level with one more than a Poisson number.
    np.testing.assert_allclose(fp.inverse_moment(WAITING, times), (1 + 2 * times) / 4, rtol=1e-6)
    walk = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.lomax(0.5))
    assert fp.inverse_moment(walk, 1e9) == pytest.approx(2 / math.pi * 1e9**0.5, rel=1e-4)


def test_many_small_jumps_do_not_hide_the_ripple_of_a_few_equal_ones():
    sizes = stats.rv_histogram(([0.9, 0, 0.1], [0, 0.002, 0.99, 1.01]), density=False)
    with pytest.raises(fp.AccuracyError):
        fp.inverse_moment(fp.Subordinator(None, jump_rate=1.0, jump_sizes=sizes), 60.3)
