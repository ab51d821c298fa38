"""Tilts and complex Laplace exponents, against plain quadrature of the Lévy measure."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.legendre import leggauss
from scipy import stats

import firstpassage as fp
from tests.law import LIMIT, ks_score, mean_score

GAMMA, TEMPERED = fp.Gamma(1.5, 2), fp.TemperedStable(0.6, 1, 2)
EXPON = stats.expon(scale=0.5)
INF = math.inf
#: Laws that have a tilt, and then laws that have none, each with its tempering limit.
TILTABLE = [
    (EXPON, 2),
    (stats.expon(0.3, 0.5), 2),
    (stats.gamma(0.4, scale=0.5), 2),
    (stats.erlang(3), 1),
    (stats.chi2(3), 0.5),
    (stats.invgauss(0.5, scale=2), 1),
    (stats.wald(), 0.5),
    (stats.halfnorm(1, 0.4), INF),
    (stats.truncnorm(-1, 2, 1, 0.5), INF),
    (stats.uniform(1, 2), INF),
    (stats.truncexpon(2, 1, 0.5), INF),
    (stats.rv_histogram(([1, 0, 3], [0, 0.25, 0.5, 1]), density=False)(1, 2), INF),
    (stats.poisson(2, loc=1), INF),
    (stats.binom(5, 0.3, loc=1), INF),
    (stats.binom(3, 1), INF),
    (stats.geom(0.5), math.log(2)),
    (stats.nbinom(2.5, 0.5, loc=1), math.log(2)),
    (stats.planck(0.5, loc=1), 0.5),
    (stats.logser(0.5), math.log(2)),
    (stats.randint(1, 5), INF),
    (stats.rv_discrete(values=([0.5, 2], [0.25, 0.75]))(), INF),
]
OTHERS = [
    (stats.weibull_min(2), INF),
    (stats.weibull_min(1, scale=0.5), 2),
    (stats.gompertz(1), INF),
    (stats.fatiguelife(0.5), 2),
    (stats.genexpon(1, 2, 3), 3),
    (stats.beta(0.5, 1), INF),
    (stats.triang(0.5), INF),
    (stats.lognorm(0.4), 0),
    (stats.pareto(8), 0),
    (stats.zipf(8), 0),
]


def each_law(cases):
    return pytest.mark.parametrize(("law", "limit"), cases, ids=[c[0].dist.name for c in cases])


def jumps(law, rate=1.0):
    return fp.Subordinator(None, jump_rate=rate, jump_sizes=law)


def rule(low, high):
    """Gauss's rule on even panels, of which the first is halved towards ``low``."""
    edges = np.union1d(np.linspace(low, high, 257), low + (high - low) * 0.5 ** np.arange(100))
    half, (nodes, weights) = np.diff(edges)[:, None] / 2, leggauss(20)
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def masses(law):
    """Sizes, and the chance that each stands for."""
    low, high = law.support()
    if hasattr(law.dist, "pmf"):
        x = getattr(law.dist, "xk", np.arange(1.0, 300))
        return x, law.pmf(x)
    x, weights = rule(low, high if high < INF else low + 100 * (law.mean() - low + law.std()))
    return x, weights * law.pdf(x)


def summed(x, mass, z):
    return -np.expm1(-np.outer(z, x[mass > 0])) @ mass[mass > 0]


@each_law(TILTABLE + OTHERS)
def test_the_exponent_of_added_jumps(law, limit):
    process = jumps(law, 3.0)
    assert process.tempering_limit == pytest.approx(limit)
    z = np.add.outer([40, 1, 0, -min(limit / 2, 1)], [0.01j, 1j, -6j]).ravel()
    assert process.complex_exponent(z) == pytest.approx(3 * summed(*masses(law), z), rel=1e-10)


@each_law(TILTABLE)
def test_a_tilt_reweights_the_added_jumps(law, limit):
    process, (x, mass) = jumps(law, 3.0), masses(law)
    assert process.largest_tilt == pytest.approx(limit)
    for r in (-0.7, min(limit / 3, 1)):
        tilted, weighted = process.tilted(r), 3 * mass * np.exp(r * x)
        assert tilted.jump_rate == pytest.approx(weighted.sum(), rel=1e-10)
        z = np.array([0.5, 1 + 2j])
        assert tilted.complex_exponent(z) == pytest.approx(summed(x, weighted, z), rel=1e-10)
    assert tilted.tilted(-r).complex_exponent(z) == pytest.approx(process.complex_exponent(z))


@pytest.mark.parametrize("alpha", [0, 0.001, 0.5, 0.999])
@pytest.mark.parametrize(("q", "truncation"), [(2, INF), (2, 0.3), (1e-6, 1e-6), (50, 4)])
def test_the_exponent_of_a_base(alpha, q, truncation):
    base = fp.TemperedStable(alpha, 1, q) if alpha else fp.Gamma(1, q)
    z = np.array([1e-9j, q / 101 * 1j, q / 99 * 1j, 1, 3j, -0.5 + 20j, -1, 30 + 1j])
    end = min(truncation, 45)
    x, weights = rule(0, end)
    smallest = z * (end * 0.5**99) ** (1 - alpha) / (1 - alpha)
    x, weights = x[20:], weights[20:]
    exact = summed(x, weights * x ** (-1 - alpha) * np.exp(-q * x), z) + smallest
    exact *= alpha / math.gamma(1 - alpha) if alpha else 1
    process = fp.Subordinator(base, drift=0.25, truncation=truncation)
    assert process.complex_exponent(z) == pytest.approx(exact + 0.25 * z, rel=1e-10, abs=0)


@pytest.mark.parametrize("alpha", [0.1, 0.6, 0.999])
def test_deleted_jumps_can_be_added_back_at_any_frequency(alpha):
    stable, z = fp.TemperedStable(alpha), 1j * np.geomspace(1e-8, 1e14, 23)
    whole = fp.Subordinator(stable, 0, 0.3, stable.levy_tail(0.3), stats.pareto(alpha, scale=0.3))
    assert whole.complex_exponent(z) == pytest.approx(z**alpha, rel=1e-10, abs=0)


def test_a_point_far_to_the_left_does_not_spoil_the_others():
    law, z = stats.weibull_min(2), np.array([-0.1 + 1j, -5, -12, -20])
    x, weights = rule(0, 25)
    exact = summed(x, weights * law.pdf(x), z)
    assert jumps(law).complex_exponent(z) == pytest.approx(exact, rel=1e-10)


def test_closed_forms_continue_off_the_negative_axis():
    z = np.array([[-50 + 1e-3j, -50 - 1e-3j], [-2 + 5j, 0]])
    process = fp.Subordinator(TEMPERED, 0.5, jump_rate=3, jump_sizes=EXPON)
    exact = (z + 2) ** 0.6 - 2**0.6 + 0.5 * z + 3 * z / (2 + z)
    assert process.complex_exponent(z) == pytest.approx(exact, rel=1e-13)
    assert GAMMA.complex_exponent(z) == pytest.approx(1.5 * np.log(1 + z / 2), rel=1e-13)
    assert jumps(stats.levy()).complex_exponent(z) == pytest.approx(-np.expm1(-np.sqrt(2 * z)))
    assert TEMPERED.complex_exponent(-2) == pytest.approx(-(2**0.6))
    bounded = fp.Subordinator(GAMMA, truncation=1)
    for other in (bounded, jumps(stats.expon(0.3)), jumps(stats.geom(0.5))):
        assert process.has_closed_form > other.has_closed_form
    assert (bounded.tempering_limit, bounded.largest_tilt) == (INF, 2)


@pytest.mark.parametrize("r", [-1.0, 0.5])
def test_a_tilted_process_is_the_weighted_one(r):
    process = fp.Subordinator(TEMPERED, 0.2, 0.6, jump_rate=1, jump_sizes=stats.uniform(0, 1))
    rises = process.sample(0.7, 8000, rng=1)
    weights = np.exp(r * rises + 0.7 * process.laplace_exponent(-r))
    tilted = process.tilted(r)

    def score(other):
        below = other.sample(0.7, 8000, rng=2) < 0.7
        return mean_score(weights * (rises < 0.7) - below, 0)

    assert mean_score(weights, 1) < LIMIT
    assert score(tilted) < LIMIT
    assert score(tilted.with_parameters(jump_rate=1)) > LIMIT


@pytest.mark.parametrize("r", [-3.0, 2.0])
def test_a_tilted_histogram_is_a_whole_law(r):
    law = stats.rv_histogram(([1, 0, 3], [0, 0.5, 1, 2]), density=False)()
    process = jumps(law).tilted(r)
    tilted, (x, mass) = process.jump_sizes, masses(law)
    cuts, weighted = np.array([0.25, 0.75, 1.5]), mass * np.exp(r * x)
    below = (x < cuts[:, None]) @ weighted / weighted.sum()
    assert tilted.cdf(cuts) == pytest.approx(below, rel=1e-12)
    assert tilted.sf(cuts) == pytest.approx(1 - below, rel=1e-12)
    assert process.mean_rate == pytest.approx(x @ weighted, rel=1e-10)
    sample = tilted.rvs(2000, random_state=3)
    assert ks_score(sample, tilted.cdf) < LIMIT < ks_score(sample, law.cdf)
    assert pickle.loads(pickle.dumps(process)) == process != jumps(law).tilted(r / 2)


@given(
    st.floats(0.001, 0.999),
    st.floats(0.1, 30),
    st.sampled_from([INF, 0.01, 2.0]),
    st.floats(-3, 0.9),
    st.complex_numbers(max_magnitude=1e4),
)
def test_a_tilt_shifts_the_exponent(alpha, q, truncation, share, z):
    process = fp.Subordinator(fp.TemperedStable(alpha, 1, q), 0.1, truncation)
    r, z = share * q, complex(abs(z.real), z.imag)
    shifted, offset = process.complex_exponent([z - r, -r])
    assert offset == pytest.approx(process.laplace_exponent(-r), rel=1e-10)
    assert process.tilted(r).complex_exponent(z) == pytest.approx(
        shifted - offset, rel=1e-10, abs=1e-10 * abs(offset) + 1e-300
    )


def test_a_base_keeps_its_kind_under_a_tilt():
    assert TEMPERED.tilted(2) == fp.TemperedStable(0.6, 1, 0)
    assert GAMMA.tilted(-1) == fp.Gamma(1.5, 3)
    heavy = jumps(stats.lognorm(1))
    assert (heavy.tilted(0), heavy.largest_tilt) == (heavy, 0)


@pytest.mark.parametrize(
    ("process", "r", "message"),
    [
        (TEMPERED, 2.5, r"at most 2 .* got 2.5: E exp\(r·S\) is infinite"),
        (fp.Subordinator(TEMPERED, truncation=1), 3, "at most 2 .* tempering would be negative"),
        (GAMMA, 2, "below 2 .* no tempering is left"),
        (jumps(EXPON), 2, "below 2 .* no tempering is left"),
        (jumps(stats.logser(0.5)), math.log(2), "below 0.693147 .* no tempering is left"),
        (jumps(stats.uniform(1, 2)), 300, "beyond the floats.* nearer to 0"),
        (TEMPERED, -1e19, "out of range .*q must be"),
        (jumps(stats.lognorm(1)), -1, r"0 for jump_sizes = stats.lognorm\(1\).* histograms"),
        (GAMMA, math.nan, "r must be finite"),
    ],
)
def test_a_tilt_that_does_not_exist_is_refused(process, r, message):
    with pytest.raises(ValueError, match=message):
        process.tilted(r)


@pytest.mark.parametrize(
    ("process", "z", "error", "message"),
    [
        (TEMPERED, [1, -3], ValueError, "at least -tempering_limit = -2 or off the real axis"),
        (jumps(stats.pareto(8)), -0.1 + 1j, ValueError, r"tempering_limit = 0, got -0.1\+1j"),
        (GAMMA, -2, ValueError, "it is infinite or beyond the floats"),
        (fp.Subordinator(GAMMA, truncation=1), -1e3, ValueError, "beyond the floats"),
        (GAMMA, complex(1, math.nan), ValueError, "z must be finite"),
        (jumps(stats.zipf(2)), 1j, ValueError, "out of reach .* a histogram"),
        (GAMMA, "1j", TypeError, "z must be complex numbers"),
    ],
)
def test_an_exponent_that_is_infinite_or_out_of_reach_is_refused(process, z, error, message):
    with pytest.raises(error, match=message):
        process.complex_exponent(z)
