import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp


@pytest.mark.parametrize("name", ["logpdf", "logcdf", "logsf"])
def test_one_half_is_levy_or_inverse_gaussian_far_into_both_tails(name):
    x = np.geomspace(1e-3, 1e150, 80)
    ours, theirs = getattr(fp.TemperedStable(0.5), name), getattr(stats.levy(scale=0.5), name)
    np.testing.assert_allclose(ours(x), theirs(x), rtol=1e-9, atol=1e-8)
    x, law = np.geomspace(1e-3, 100, 60), stats.invgauss(0.5, scale=0.5)
    ours = getattr(fp.TemperedStable(0.5, q=4.0), name)
    np.testing.assert_allclose(ours(x), getattr(law, name)(x), rtol=1e-9, atol=1e-8)


@pytest.mark.parametrize("alpha", [0.3, 0.6, 0.85])
def test_documented_conversion_to_scipy(alpha):
    process, t = fp.TemperedStable(alpha, 1.7), 0.6
    scale = (1.7 * t * math.cos(math.pi * alpha / 2)) ** (1 / alpha)
    law, x = stats.levy_stable(alpha, 1.0, scale=scale), process.ppf([0.05, 0.5, 0.95], t)
    np.testing.assert_allclose(process.pdf(x, t), law.pdf(x), rtol=1e-6)
    np.testing.assert_allclose(law.cdf(x), [0.05, 0.5, 0.95], rtol=1e-6)


def test_documented_conversion_to_cgmy():
    c, m, y, u = 0.4, 3.0, 0.7, 1.9
    process = fp.TemperedStable(y, c * math.gamma(1 - y) / y, m)
    assert process.laplace_exponent(u) == pytest.approx(-c * math.gamma(-y) * ((m + u) ** y - m**y))


def by_mpmath(alpha, q, t, x):
    """The density and the tail on x's side of the mean, by a contour integral in 40 digits."""
    with mpmath.workdps(40):
        a, q, t, x = map(mpmath.mpf, (alpha, q, t, x))
        saddle = (a * t / x) ** (1 / (1 - a))
        width = saddle / mpmath.sqrt(a * (1 - a) * t * saddle**a)
        tilt = mpmath.expjpi(0.5 + 0.15 * (1 - a))

        def invert(factor):
            def along(s):
                z = saddle + width * s * tilt
                return mpmath.exp((z - q) * x - t * (z**a - q**a)) * factor(z) * width * tilt

            return mpmath.quad(along, [0, 1, 2, 4, 8, 16, 40, 120, 400]).imag / mpmath.pi

        return float(invert(lambda z: 1)), float(abs(invert(lambda z: 1 / (z - q))))


@pytest.mark.parametrize("alpha", [0.001, 0.3, 0.9, 0.999])
@pytest.mark.parametrize("spreads", [-9.0, -1.0, 2.0, 8.0])
def test_heavy_tempering_against_mpmath(alpha, spreads):
    process = fp.TemperedStable(alpha, 1.0, 1e5)
    t = 1 / process.mean_rate
    x = float(1 + spreads * process.std(t))
    density, tail = by_mpmath(alpha, 1e5, t, x)
    assert process.pdf(x, t) == pytest.approx(density, rel=1e-7, abs=0)
    assert (process.sf if spreads > 0 else process.cdf)(x, t) == pytest.approx(
        tail, rel=1e-7, abs=0
    )


@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.7, 0.999])
@pytest.mark.parametrize("q", [0.0, 1.5])
@pytest.mark.parametrize("t", [1e-40, 1e-6, 0.3])
def test_right_tail_against_its_series_in_mpmath(alpha, q, t):
    with mpmath.workdps(30):
        a, x = mpmath.mpf(alpha), 2

        def tail_of_power(k):
            return mpmath.gammainc(-k * a, q * x) * q ** (k * a) if q else x ** (-k * a) / (k * a)

        terms = [
            (-mpmath.mpf(t)) ** k / mpmath.factorial(k) * mpmath.rgamma(-k * a) * tail_of_power(k)
            for k in range(1, 25)
        ]
        tail = float(mpmath.exp(t * q**a) * sum(terms))
    assert fp.TemperedStable(alpha, 1.0, q).sf(2.0, t) == pytest.approx(tail, rel=1e-7, abs=0)


def test_broadcasting_and_the_edges_of_the_support():
    process = fp.TemperedStable(0.6, q=1.0)
    assert process.pdf([[1.0], [2.0]], [0.5, 1.0, 2.0]).shape == (2, 3)
    x = [-1.0, 0.0, math.inf]
    assert process.pdf(x).tolist() == [0, 0, 0]
    assert process.cdf(x).tolist() == [0, 0, 1]
    assert process.sf(x).tolist() == [1, 1, 0]
    assert process.ppf([0, 1]).tolist() == [0, math.inf]


@given(st.floats(0.001, 0.999), st.floats(0, 1e6), st.floats(-200, 6), st.floats(-300, 300))
def test_tails_add_up_anywhere(alpha, q, log_t, log_x):
    process, t, x = fp.TemperedStable(alpha, 1.0, q), 10**log_t, 10**log_x
    assert process.cdf(x, t) + process.sf(x, t) == pytest.approx(1.0, abs=1e-12)
    assert process.pdf(x, t) >= 0
