"""Fourier prices against other routes, and the CGMY and variance gamma constructors."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import firstpassage as fp
from firstpassage.applications.vanilla import fourier_price
from tests.applications.vanilla_routes import (
    by_counting,
    by_gamma_mixture,
    by_gamma_sums,
    by_one_side,
)
from tests.law import LIMIT, ks_score, mean_score

CGMY = fp.cgmy(4, 50, 60, 0.7)
#: Logarithms of the spot, for a strike of 1.
X = np.array([-5, -0.4, -0.01, 0, 1e-6, 0.05, 0.7, 4])


def jumps(law, rate, base=None):
    return fp.Subordinator(base, jump_rate=rate, jump_sizes=law)


def one_size(size):
    return stats.rv_discrete(values=([size], [1]))


#: A side that never moves.
STILL = jumps(stats.expon(scale=0.1), 1e-300)


def assert_covered(up, down, time, puts, doubt=1e-13):
    """Both efforts are within their stated errors of ``puts``, which is good to ``doubt``."""
    drift = fp.martingale_drift(up, down)
    exact = puts(X + drift * time)
    for call, thorough, most in ((False, True, 1e-7), (True, True, 1e-7), (False, False, 1e-5)):
        (value,), (error,) = fourier_price(
            up, down, drift, np.exp(X), 1.0, np.array([time]), call, thorough=thorough
        )
        truth = exact + call * np.expm1(X)
        scale = np.maximum(truth, 1)
        assert (abs(value - truth) <= error + doubt * scale).all()
        assert (error < most * scale).all()


def test_the_published_cgmy_case():
    up, down = CGMY
    assert up.theta == down.theta == pytest.approx(17.09468, abs=5e-6)
    assert (up.alpha, up.q, down.q) == (0.7, 60, 50)
    assert fp.martingale_drift(*CGMY, 0.05, 0.02) == pytest.approx(0.2071425, abs=5e-8)


@pytest.mark.parametrize("Y", [-3, -0.5, 0, 0.001, 0.7, 0.999])
def test_cgmy_has_its_levy_density(Y):
    model = fp.cgmy(C=4, G=5, M=6, Y=Y)
    for side, q in ((model.up, 6), (model.down, 5)):
        tail = integrate.quad(lambda x, q=q: 4 * math.exp(-q * x) / x ** (1 + Y), 0.1, 20)[0]
        assert side.levy_tail(0.1) == pytest.approx(tail, rel=1e-8)


@pytest.mark.parametrize("theta", [-0.14, 0.3])
def test_variance_gamma_is_brownian_motion_on_a_gamma_clock(theta):
    rng = np.random.default_rng(1)
    clock = rng.gamma(0.5 / 0.2, 0.2, 5000)
    motion = theta * clock + 0.12 * np.sqrt(clock) * rng.normal(size=5000)

    def score(*parameters):
        up, down = fp.variance_gamma(*parameters)
        return ks_score(up.sample(0.5, 5000, rng) - down.sample(0.5, 5000, rng), motion)

    assert score(0.12, 0.2, theta) < LIMIT < score(0.12, 0.6, theta)


@pytest.mark.parametrize(("C", "Y"), [(300, -0.5), (40, 0.001), (4, 0.7), (1, 0.999)])
def test_cgmy_against_quadrature_of_its_characteristic_function(C, Y):
    def log_moment(s):
        return C * math.gamma(-Y) * ((60 - s) ** Y - 60**Y + (50 + s) ** Y - 50**Y)

    def integrand(u):
        s = 0.5 + 1j * u
        return np.exp(log_moment(s) + s * (0.03 - log_moment(1) - math.log(1.1))).real / abs(s) ** 2

    share = integrate.quad(integrand, 0, 300, points=[1, 10, 50], epsabs=1e-12, limit=200)[0]
    exact = 100 * math.exp(-0.02) - 110 * math.exp(-0.05) * share / math.pi
    price = fp.vanilla_option(
        *fp.cgmy(C, 50, 60, Y), 100, 110, 1, 0.05, drift="martingale", dividend=0.02
    )
    assert price == pytest.approx(exact, abs=1e-8)


@settings(max_examples=15)
@given(st.floats(0.05, 0.6), st.floats(-3, 0), st.floats(-0.3, 0.1), st.floats(-7, 1.5))
def test_variance_gamma_against_the_gamma_mixture(sigma, log_nu, theta, log_time):
    model, time = (sigma, 10**log_nu, theta), 10**log_time
    assert_covered(*fp.variance_gamma(*model), time, lambda x: by_gamma_mixture(*model, time, x))


@pytest.mark.parametrize(
    ("kind", "sign", "spots"), [("call", 1, [10, 50]), ("put", -1, [300, 1e4])]
)
def test_a_price_far_out_of_the_money_keeps_its_digits(kind, sign, spots):
    model = 0.12, 0.2, -0.14
    exact = 100 * by_gamma_mixture(*model, 0.5, np.log(spots) - math.log(100), sign)
    prices = fp.vanilla_option(*fp.variance_gamma(*model), spots, 100, 0.5, 0, drift=0, kind=kind)
    assert exact.min() < 1e-30
    assert prices == pytest.approx(exact, rel=1e-7, abs=0)


def test_a_steady_clock_gives_black_and_scholes():
    model = fp.variance_gamma(0.2, 1e-9, 0)
    exact = 100 * stats.norm.cdf(0.35) - 100 * math.exp(-0.05) * stats.norm.cdf(0.15)
    assert fp.vanilla_option(*model, 100, 100, 1, 0.05, drift="martingale") == pytest.approx(exact)


@pytest.mark.parametrize("time", [1e-6, 0.5, 30])
@pytest.mark.parametrize("alpha", [0.001, 0.5, 0.999])
@pytest.mark.parametrize(("sign", "q"), [(1, 1), (1, 20), (-1, 0), (-1, 5)])
def test_one_side_against_its_distribution_function(sign, q, alpha, time):
    side = fp.TemperedStable(alpha, 0.5, q)
    sides = (side, STILL)[::sign]
    assert_covered(*sides, time, lambda x: by_one_side(side, sign, time, x), doubt=3e-10)


@pytest.mark.parametrize("time", [1e-4, 1, 20])
def test_jumps_of_fixed_sizes_against_their_counts(time):
    up, down = jumps(one_size(0.1), 2), jumps(one_size(0.07), 3)
    assert_covered(up, down, time, lambda x: by_counting([0.1, -0.07], [2, 3], time, x))


def test_jumps_of_one_size_beside_a_base():
    base = fp.Gamma(0.5, 20)

    def puts(x):
        return by_counting([-0.1], [2], 0.3, x, lambda y: by_one_side(base, 1, 0.3, y))

    assert_covered(base, jumps(one_size(0.1), 2), 0.3, puts, doubt=1e-11)


@pytest.mark.parametrize("law", [stats.expon(scale=0.1), stats.weibull_min(1, scale=0.1)])
def test_finite_activity_keeps_the_paths_that_never_jump(law):
    assert_covered(STILL, jumps(law, 2), 0.3, lambda x: by_gamma_sums(1, 0, 0.1, 0.6, x))


def test_the_error_allows_for_the_echoes_of_nearly_equal_jumps():
    """Their characteristic function comes back in peaks, far narrower than a panel."""
    law = 9888, 0.003954, 4e-7
    down = jumps(stats.gamma(*law), 83.2)
    assert_covered(STILL, down, 3.8, lambda x: by_gamma_sums(*law, 83.2 * 3.8, x), doubt=2e-12)


def test_a_truncation_with_its_deleted_jumps_added_back():
    stable = fp.TemperedStable(0.7, 0.3)
    down = fp.Subordinator(stable, 0, 0.2, stable.levy_tail(0.2), stats.pareto(0.7, scale=0.2))
    assert_covered(STILL, down, 0.5, lambda x: by_one_side(stable, -1, 0.5, x), doubt=3e-10)


def test_a_truncation_that_deletes_nothing_at_a_short_maturity():
    base = fp.TemperedStable(0.98, 1.5, 12)
    arguments = np.exp(X + 0.04), 1, 1e-6, 0
    found = fp.vanilla_option(
        STILL, fp.Subordinator(base, truncation=5.4), *arguments, drift=0, kind="put"
    )
    assert found == pytest.approx(
        fp.vanilla_option(STILL, base, *arguments, drift=0, kind="put"), abs=1e-9
    )


def test_a_swarm_of_small_jumps_is_nearly_brownian():
    side = jumps(stats.uniform(0, 1e-3), 6e4)
    price = fp.vanilla_option(side, side, 100, 100, 1, 0, drift="martingale")
    assert price == pytest.approx(100 * (2 * stats.norm.cdf(0.1) - 1), abs=1e-4)


MIXED = {
    "cgmy": (*CGMY, "martingale"),
    "truncated": (
        fp.Subordinator(fp.TemperedStable(0.5, 0.6), truncation=0.2),
        fp.Subordinator(fp.Gamma(3, 1), drift=0.3, truncation=0.3),
        "martingale",
    ),
    "no mean": (fp.TemperedStable(0.4, 0.1), jumps(stats.lognorm(1, scale=0.1), 2), 0.1),
}


@pytest.mark.parametrize(("up", "down", "drift"), MIXED.values(), ids=MIXED)
def test_against_exact_draws(up, down, drift):
    speed = fp.martingale_drift(up, down, 0.2, 0.1) if drift == "martingale" else drift
    z = up.sample(0.8, 20_000, rng=1) - down.sample(0.8, 20_000, rng=2) + 0.8 * speed
    payoffs = math.exp(-0.16) * np.maximum(105 - 100 * np.exp(np.minimum(z, 9)), 0)

    def score(drift, dividend=0.0):
        price = fp.vanilla_option(
            up, down, 100, 105, 0.8, 0.2, kind="put", drift=drift, dividend=dividend
        )
        return mean_score(payoffs, price)

    assert score(drift, 0.1 * (drift == "martingale")) < LIMIT < score(speed + 0.1)


@settings(max_examples=20)
@given(st.floats(1, 80), st.floats(0, 80), st.floats(0.001, 0.999), st.floats(-9, 2))
def test_parity_and_convexity(M, G, Y, log_time):
    spots, time = np.linspace(40, 200, 9), 10**log_time
    terms = *fp.cgmy(0.3, G, M, Y), spots, 100, time, 0.05
    call, put = (
        fp.vanilla_option(*terms, kind=kind, drift="martingale", dividend=0.02)
        for kind in ("call", "put")
    )
    forward = spots * math.exp(-0.02 * time) - 100 * math.exp(-0.05 * time)
    assert call - put == pytest.approx(forward, abs=1e-7)
    assert min(put.min(), np.diff(call).min(), np.diff(call, 2).min()) > -1e-7


def test_a_grid_holds_the_single_prices():
    spots, times = [120, 80, 100], [*np.linspace(2, 0.1, 9), 0]
    grid = fp.vanilla_option(*CGMY, spots, 100, times, 0.05, drift=0)
    assert grid.shape == (10, 3)
    assert grid[-1].tolist() == [20, 0, 0]
    for row, column in ((0, 1), (8, 2)):
        single = fp.vanilla_option(*CGMY, spots[column], 100, times[row], 0.05, drift=0)
        assert isinstance(single, float)
        assert grid[row, column] == pytest.approx(single, abs=1e-9)


def test_a_strike_of_zero_buys_the_asset():
    terms = {"drift": "martingale", "dividend": 0.02}
    assert fp.vanilla_option(*CGMY, 90, 0, 2, 0.05, **terms) == pytest.approx(90 * math.exp(-0.04))
    assert fp.vanilla_option(*CGMY, 90, 0, 2, 0.05, kind="put", **terms) == 0


def test_a_dividend_beside_a_numeric_drift_is_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="dividend = 0.02 had no effect") as caught:
        fp.vanilla_option(*CGMY, 100, 100, 1, 0.05, drift=0, dividend=0.02)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        fp.vanilla_option(*CGMY, 100, 100, 1, 0.05, drift=0.2071, dividend=0.02)


HEAVY = fp.TemperedStable(0.001)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"up": HEAVY}, ValueError, "up must have a finite E exp.* for a call"),
        ({"up": fp.Gamma(1, 1)}, ValueError, "a gamma rate above 1"),
        ({"up": HEAVY, "kind": "put", "drift": "martingale"}, ValueError, "to have a mean"),
        ({"up": HEAVY, "down": HEAVY, "kind": "put"}, fp.AccuracyError, "out of reach.*up.sample"),
        ({"down": None}, TypeError, "down must be a TemperedStable"),
        ({"kind": "straddle"}, ValueError, "kind must be 'call' or 'put'"),
        ({"drift": "neutral"}, TypeError, "drift must be a finite number or 'martingale'"),
        ({"spot": [100, 0]}, ValueError, "spot must be from"),
        ({"strike": -1}, ValueError, "strike must be from"),
        ({"maturity": math.inf}, ValueError, "maturity must be finite"),
        ({"rate": math.nan}, ValueError, "rate must be finite"),
        ({"rate": -1e3}, ValueError, "beyond the floats"),
    ],
)
def test_a_price_that_does_not_exist_or_is_out_of_reach_is_refused(changes, error, message):
    terms = CGMY._asdict() | {"spot": 100, "strike": 90, "maturity": 1, "rate": 0.05, "drift": 0}
    with pytest.raises(error, match=message):
        fp.vanilla_option(**terms | changes)


@pytest.mark.parametrize(
    ("model", "parameters", "message"),
    [
        (fp.cgmy, (1, 5, 5, 1.5), "Y must be below 1, got 1.5: .* infinite variation"),
        (fp.cgmy, (1, 5, 5, 1e-5), "Y must be from -100 to 0, or from 0.001"),
        (fp.cgmy, (0, 5, 5, 0.5), "C must be"),
        (fp.cgmy, (1, 0, 5, 0), "G must be .* for Y ≤ 0"),
        (fp.cgmy, (1, 5, -5, 0.5), "M must be"),
        (fp.cgmy, (1e12, 5, 5, 0.5), "another unit of time"),
        (fp.variance_gamma, (0, 0.2, 0), "sigma must be"),
        (fp.variance_gamma, (0.1, 0, 0), "nu must be"),
        (fp.variance_gamma, (1e-12, 1, 1), "less extreme"),
    ],
)
def test_a_model_out_of_range_is_refused_in_its_own_words(model, parameters, message):
    with pytest.raises(ValueError, match=message):
        model(*parameters)
