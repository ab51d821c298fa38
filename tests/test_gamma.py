import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import firstpassage as fp
from tests.law import LIMIT, ks_score

UNIT = fp.Gamma(1, 1)


def log_tail_by_quadrature(a, z):
    """The tail beyond z over z·g(z), which needs no special function."""
    step = math.copysign(1 / (abs(z - a) + math.sqrt(z)), z - a)

    def ratio(y):
        s = y * step
        bend = math.expm1(s) - s if abs(s) > 1e-3 else s * s / 2 * (1 + s / 3 + s * s / 12)
        return math.exp((a - z) * s - z * bend)

    return math.log(abs(step) * integrate.quad(ratio, 0, 60, epsabs=0, epsrel=1e-12)[0])


def test_the_law_is_scipys_where_that_is_accurate():
    x, t = np.geomspace(1e-5, 30, 40)[:, None], np.array([1e-3, 0.4, 7.0])
    process, law = fp.Gamma(3, 2), stats.gamma(3 * t, scale=0.5)
    for name in ("pdf", "cdf", "sf"):
        assert getattr(process, name)(x, t) == pytest.approx(getattr(law, name)(x), 1e-12, 0)
    assert process.levy_tail(x) == pytest.approx(3 * special.exp1(2 * x), 1e-12, 0)
    assert process.moment(3, t) == pytest.approx(law.moment(3), 1e-12)


@pytest.mark.parametrize("a", [999.0, 1001.0, 1e8, 1e13])
@pytest.mark.parametrize("deviations", [-30, -5, -3.9, 3.9, 5, 60])
def test_far_tails_at_long_times(a, deviations):
    z = a + deviations * math.sqrt(a)
    process = fp.Gamma(1, z)
    tail = (process.logsf if deviations > 0 else process.logcdf)(1.0, a)
    assert tail - process.logpdf(1.0, a) == pytest.approx(log_tail_by_quadrature(a, z), abs=1e-10)


def test_the_density_at_long_times():
    a = 1e13
    z = a + 8 * math.sqrt(a)
    e = (z - a) / a
    exact = math.log(a / math.tau) / 2 - a * (e**2 / 2 - e**3 / 3 + e**4 / 4)
    assert fp.Gamma(1, z).logpdf(1.0, a) == pytest.approx(exact, abs=1e-11)
    assert abs(a * math.log(z) - z - math.lgamma(a) - exact) > 1e-5


def test_short_times_and_heights_that_underflow():
    t, log_x = np.array([1e-300, 1e-30, 1e-7]), np.full(3, -1e6)
    lower, upper = UNIT.log_tails(t, log_x)
    assert lower == pytest.approx(t * (-1e6 + np.euler_gamma), 1e-12, 0)
    assert upper[:2] == pytest.approx(np.log(t[:2] * (1e6 - np.euler_gamma)), 1e-14)
    # Over a short time the only way up is one jump.
    x = np.array([1e-3, 5.0, 599.0, 601.0, 1e5])
    log_tail = np.log(special.hyperu(1, 1, x)) - x
    assert UNIT.log_levy_tail(np.log(x)) == pytest.approx(log_tail, 1e-9)
    for short in (1e-300, 1e-15):
        assert UNIT.logsf(x, short) - math.log(short) == pytest.approx(log_tail, 1e-9)
    assert UNIT.log_levy_tail(log_x) == pytest.approx(math.log(1e6 - np.euler_gamma), 1e-14)


@given(st.floats(-300, 13), st.floats(-300, -0.01), st.booleans())
def test_quantiles_invert_the_tails(log_t, log_p, upper):
    t, p = np.array([10.0**log_t]), np.array([10.0**log_p])
    tail = UNIT.log_tails(t, UNIT.log_quantile(t, p, upper))[upper]
    # One rounding error of log x moves the tail by about 1e-13·√t.
    assert tail == pytest.approx(np.log(p), abs=1e-10 + 5e-13 * math.sqrt(t[0]))


def test_the_ends_of_the_law():
    assert UNIT.cdf([-1, 0, 1e308, np.inf], [[0], [1]]).tolist() == [[0, 1, 1, 1], [0, 0, 1, 1]]
    assert UNIT.ppf([0, 1], [[0], [1]]).tolist() == [[0, 0], [0, np.inf]]
    assert UNIT.levy_tail([0, np.inf]).tolist() == [np.inf, 0]


@pytest.mark.parametrize(("t", "below"), [(1e-6, 1e-9), (0.5, 0.1), (5, 4), (900, 3), (1e12, 9e11)])
def test_draws_under_a_bound(t, below):
    logs = UNIT.sample(t, 10_000, rng=1, below=below, log=True)
    ranks = np.exp(UNIT.log_tails(np.full(logs.size, t), logs)[0] - UNIT.logcdf(below, t))
    assert ks_score(ranks, "uniform") < LIMIT
    assert ks_score(ranks**1.15, "uniform") > LIMIT


def test_the_laplace_exponent_at_every_scale():
    exact = [math.log(0.25), 1e-182, math.log(3), math.log(1e300) + math.log(1e18)]
    found = fp.Gamma(1, 1e-18).laplace_exponent([-7.5e-19, 1e-200, 2e-18, 1e300])
    assert found == pytest.approx(exact, 1e-13, 0)
    with pytest.raises(ValueError, match="u must be above -rate = -1, got -1"):
        UNIT.laplace_exponent(-1)


def test_sampling_does_not_import_scipy():
    code = (
        "import sys, firstpassage as fp; fp.first_passage(fp.Gamma(1, 1), fp.Linear(1, -1), 9); "
        "assert not {'scipy.special', 'scipy.stats'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
