"""The exact probability of ruin, the law of the deficit, and the capital."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import firstpassage as fp
from firstpassage.laws import AccuracyError
from tests.applications.ruin_references import (
    GAMMA,
    TABLE,
    brute_force,
    compound,
    panjer_bounds,
    seal,
    textbook,
)
from tests.law import LIMIT, frequency_score

EXPONENTIAL = compound(stats.expon())


@pytest.mark.parametrize(("claims", "capital", "premium", "probability"), TABLE)
def test_the_table(claims, capital, premium, probability):
    exact = fp.exact_ruin_probability(claims, capital, premium)
    assert isinstance(exact, float)
    assert exact == pytest.approx(probability, rel=1e-7, abs=0)
    assert fp.required_capital(claims, premium, probability) == pytest.approx(capital, rel=1e-6)


def test_exponential_claims_have_the_closed_form():
    claims, capitals = compound(stats.expon(scale=2), rate=3), [0, 1e-6, 1, 50, 5000]
    exact = fp.exact_ruin_probability(claims, capitals, 7.5)
    np.testing.assert_allclose(exact, textbook(capitals, 7.5, rate=3, mean=2), rtol=1e-7)
    assert fp.adjustment_coefficient(claims, 7.5) == pytest.approx(0.1, rel=1e-12)
    deficits = np.array([-1, 0, 0.1, 2, 20, math.inf])
    for capital, premium in [(0, 7.5), (50, 7.5), (5, 4.0)]:
        chances = fp.exact_deficit_sf(claims, capital, premium, deficits)
        np.testing.assert_allclose(chances, stats.expon(scale=2).sf(deficits), atol=1e-7)


@pytest.mark.parametrize("premium", [0.7, 1.0, 1.3])
def test_a_finite_horizon_has_seal_s_formula(premium):
    capitals, horizons = [0, 0.5, 4, 40], [0.3, 2, 25]
    expected = [[seal(u, premium, t) for u in capitals] for t in horizons]
    exact = fp.exact_ruin_probability(GAMMA, capitals, premium, horizons)
    np.testing.assert_allclose(exact, expected, rtol=1e-7)


@pytest.mark.parametrize("sizes", [stats.lomax(2.5, scale=1.5), stats.weibull_min(2)])
def test_claims_without_a_tilt_lie_within_panjer_s_bounds(sizes):
    low, high = panjer_bounds(sizes, 5, 1.5)
    assert low < fp.exact_ruin_probability(compound(sizes), 5, 1.5) < high < 1.01 * low


def test_claims_of_one_size_are_summed():
    claims = compound(stats.randint(1, 2))
    # Without capital, survival is no claim by the time 1, and at most one by the time 2.
    exact = fp.exact_ruin_probability(claims, 0, 1, [0.5, 1, 2])
    np.testing.assert_allclose(exact, 1 - np.exp([-0.5, -1, -2]) * [1, 1, 2], rtol=1e-12)
    # A surplus that rests on 0 is not ruined.
    exact = fp.exact_ruin_probability(claims, [2.5, 3, 60], 0, 2)
    np.testing.assert_allclose(exact, stats.poisson(2).sf([2, 3, 60]), rtol=1e-12)


def test_a_table_of_claims_agrees_with_brute_force():
    sizes = stats.rv_discrete(values=([0.5, 1.25, 3], [0.5, 0.4, 0.1]))
    # SciPy draws whole numbers from a table, so the brute force counts in quarters.
    quarters = stats.rv_discrete(values=([2, 5, 12], sizes.pk))
    times = brute_force(quarters, 8, 5.2, 4, 40_000, np.random.default_rng(1))[0]
    exact = fp.exact_ruin_probability(compound(sizes()), 2, 1.3, 4)
    assert frequency_score(np.arange(40_000) < times.size, exact) < LIMIT


def test_without_capital_the_deficit_has_the_levy_tail_as_its_density():
    claims, deficits = TABLE[0][0], [0.01, 0.3, 2]
    areas = [integrate.quad(claims.levy_tail, y, math.inf)[0] for y in deficits]
    chances = fp.exact_deficit_sf(claims, 0, 0.55, deficits)
    np.testing.assert_allclose(chances, np.array(areas) / claims.mean_rate, atol=1e-7)


def test_a_drift_of_the_claims_only_lowers_the_premium():
    claims = GAMMA.with_parameters(drift=0.5)
    assert fp.exact_ruin_probability(claims, 4, 1.8, 2) == pytest.approx(seal(4, 1.3, 2), rel=1e-7)
    # With a net premium under 0 the surplus only falls, and is used up at the time 4.
    exact = fp.exact_ruin_probability(claims, 2, 0, [1, 4])
    np.testing.assert_allclose(exact, [stats.gamma(2, scale=0.5).sf(1.5), 1], rtol=1e-7)


def test_lundberg_s_exponent_where_there_is_no_root():
    assert fp.adjustment_coefficient(TABLE[2][0], 1.2) == 2
    assert fp.adjustment_coefficient(GAMMA, 1) == 0
    assert fp.adjustment_coefficient(compound(stats.lognorm(1)), 5) == 0


def test_the_capital_inverts_the_probability():
    chances = np.array([1, 0.9, 0.005, 1e-100])
    capitals = fp.required_capital(EXPONENTIAL, 1.25, chances)
    np.testing.assert_allclose(capitals, np.maximum(5 * np.log(0.8 / chances), 0), rtol=1e-7)
    (none, year, ever) = fp.required_capital(GAMMA, 0.9, [0.005], [0, 1, math.inf])[:, 0]
    assert (none, ever) == (0, math.inf)
    assert seal(year, 0.9, 1) == pytest.approx(0.005, rel=1e-6)
    # Where the probability has steps, it is the least capital that is enough.
    assert fp.required_capital(compound(stats.randint(1, 2)), 0, 0.01, 1) == pytest.approx(4)


@settings(max_examples=25)
@given(st.floats(0.05, 0.95), st.floats(0.1, 10), st.floats(1.05, 3), st.floats(0.1, 10))
def test_ruin_falls_with_capital_and_grows_with_time_under_lundberg_s_bound(alpha, q, load, scale):
    claims = fp.TemperedStable(alpha, 1, q)
    premium, capitals = load * claims.mean_rate, np.array([0, 0.1, 1]) * scale / q
    horizons = np.array([0.3, 3, math.inf]) / q**alpha
    exact = fp.exact_ruin_probability(claims, capitals, premium, horizons)
    assert (exact > 0).all()
    assert (exact[:, 1:] < exact[:, :-1]).all()
    assert (exact[:-1] <= exact[1:] * (1 + 1e-6)).all()
    assert exact[-1, 0] == pytest.approx(1 / load, rel=1e-12)
    assert (exact <= np.exp(-fp.adjustment_coefficient(claims, premium) * capitals)).all()


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: fp.exact_ruin_probability(compound(stats.lognorm(1)), 1e6, 3), "heavy tails"),
        (lambda: fp.exact_ruin_probability(GAMMA, 1, 1.3, 1e300), "give 0 or inf"),
        (lambda: fp.exact_deficit_sf(GAMMA, 1, 1.3, [1, 1e300]), "give 0 or inf"),
        (lambda: fp.exact_deficit_sf(compound(stats.randint(1, 3)), 2, 0, 0.5), "it jumps"),
    ],
)
def test_what_cannot_be_verified_is_refused(call, reason):
    with pytest.raises(AccuracyError, match=reason):
        call()


def test_a_capital_out_of_range_is_refused():
    with pytest.raises(ValueError, match="probability must be from 1e-300 to 1, got 0"):
        fp.required_capital(GAMMA, 1.3, 0)
    with pytest.raises(ValueError, match=r"needs a capital above 1e\+09"):
        fp.required_capital(fp.TemperedStable(0.3), 1, 1e-4, horizon=1)
    with pytest.raises(ValueError, match="deficit must be a number, got nan"):
        fp.exact_deficit_sf(GAMMA, 1, 1.3, math.nan)
