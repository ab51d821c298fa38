import math

import numpy as np
import pytest
from scipy import integrate, stats

import firstpassage as fp
from firstpassage._numerics.tally import Tally
from firstpassage._process import marginals as _marginals
from tests.law import LIMIT, ks_score, mean_score

ALPHAS = [0.001, 0.1, 0.5, 0.9, 0.999]


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("q", [0.0, 2.0])
@pytest.mark.parametrize("t", [1e-3, 0.7, 4.0, 300.0, 1e12])
def test_marginal_follows_its_quantiles(alpha, q, t):
    process, chances = fp.TemperedStable(alpha, 1.0, q), np.array([0.001, 0.1, 0.5, 0.9, 0.999])
    logs = process.sample(t, 40_000, rng=1, log=True)
    observed = (logs[:, None] <= process.ppf(chances, t, log=True)).mean(axis=0)
    assert (abs(observed - chances) < LIMIT * np.sqrt(chances * (1 - chances) / logs.size)).all()


@pytest.mark.parametrize("alpha", [0.2, 0.5, 0.8])
@pytest.mark.parametrize("t", [0.3, 1.0, 5.0])
def test_marginal_has_its_laplace_transform(alpha, t):
    draws = fp.TemperedStable(alpha, 1.5, 1.0).sample(t, 200_000, rng=2)
    assert mean_score(np.exp(-2 * draws), math.exp(1.5 * t * (1 - 3**alpha))) < LIMIT


def test_ts_alg_as_printed_without_pi_squared_is_caught(monkeypatch):
    process = fp.TemperedStable(0.5, 1.0, 1.0)
    assert mean_score(process.sample(1.0, 100_000, rng=3), 0.5) < LIMIT
    right = _marginals._half_normal_angle

    def printed(*arguments):
        y, credit = right(*arguments)
        return y, credit / math.pi**2

    monkeypatch.setattr(_marginals, "_half_normal_angle", printed)
    assert mean_score(process.sample(1.0, 100_000, rng=3), 0.5) > 3 * LIMIT


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize(("q", "t"), [(0.0, 1.0), (1.0, 0.5), (1.0, 3000.0), (1e6, 1e3)])
@pytest.mark.parametrize("chance", [1e-200, 1e-4, 0.3, 0.9])
def test_conditioned_marginal_is_right_and_cheap_however_unlikely(alpha, q, t, chance):
    process, size, tally = fp.TemperedStable(alpha, 1.0, q), 10_000, Tally.of(10_000)
    bound, median = process.ppf([chance, chance / 2], t, log=True)
    fractions = _marginals.log_fraction_below(
        alpha, q, np.full(size, math.log(t)), np.full(size, bound), np.random.default_rng(4), tally
    )
    assert (fractions < 0).all()
    assert mean_score(fractions <= median - bound, 0.5) < LIMIT
    assert tally.counts["conditioned marginal proposals"].mean() < 6


def test_tilting_to_the_bound_would_almost_never_accept():
    # Proposing under the tempering whose mean is x, and accepting with exp(−q′(x − s)), is exact.
    # But its chance of acceptance is P(S ≤ x)·e^I, which vanishes deep in the tail.
    process, x = fp.TemperedStable(0.9), 0.1
    tilt = (0.9 / x) ** 10
    draws = fp.TemperedStable(0.9, q=tilt).sample(1.0, 100_000, rng=0)
    assert np.mean(np.exp(-tilt * np.maximum(x - draws, 0)) * (draws <= x)) < 2e-4
    assert (process.sample(1.0, 1000, rng=0, below=x) <= x).all()


def test_below_conditions_and_does_not_clip():
    process, law = fp.TemperedStable(0.5), stats.levy(scale=0.5)

    def conditioned(x):
        return law.cdf(x) / law.cdf(0.3)

    assert ks_score(process.sample(1.0, 20_000, rng=5, below=0.3), conditioned) < LIMIT
    assert ks_score(np.minimum(process.sample(1.0, 20_000, rng=5), 0.3), conditioned) > LIMIT


def test_shapes_and_seeds():
    process = fp.TemperedStable(0.6, q=1.0)
    assert isinstance(process.sample(1.0, rng=0), float)
    assert process.sample([1.0, 2.0], (3, 2), rng=0).shape == (3, 2)
    assert process.sample([0.0, 1.0], rng=0)[0] == 0
    assert process.sample(1.0, 0).shape == (0,)
    assert (process.sample(1.0, 9, rng=7) == process.sample(1.0, 9, np.random.default_rng(7))).all()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: fp.TemperedStable(1.0), "alpha must be from 0.001 to 0.999, got 1.0"),
        (lambda: fp.TemperedStable(math.nan), "alpha"),
        (lambda: fp.TemperedStable("0.5"), "alpha must be a number"),
        (lambda: fp.TemperedStable(0.5, 0), "theta"),
        (lambda: fp.TemperedStable(0.5, 10**400), "theta"),
        (lambda: fp.TemperedStable(0.5, 1, -1), "q must be"),
        (lambda: fp.TemperedStable(0.5).sample(-1, 3), "t must be"),
        (lambda: fp.TemperedStable(0.5, 1, 1).sample(1e20), "t must be at most"),
        (lambda: fp.TemperedStable(0.5).sample(1, 3, below=0), "below"),
        (lambda: fp.TemperedStable(0.5).sample([1, 2], 3), "broadcast"),
        (lambda: fp.TemperedStable(0.5).sample(1, 10**13), "memory"),
        (lambda: fp.TemperedStable(0.5).sample(1, 3, rng="x"), "rng"),
        (lambda: fp.TemperedStable(0.5).pdf(math.nan), "x must be"),
    ],
)
def test_refusals_name_the_argument(make, words):
    with pytest.raises((ValueError, TypeError), match=words):
        make()


def test_moments_and_laplace_exponent_match_the_density():
    process = fp.TemperedStable(0.7, 1.3, 2.0)

    def mean_of(function):
        return integrate.quad(lambda x: function(x) * process.pdf(x, 0.8), 0, 40, points=[0.5])[0]

    assert mean_of(lambda x: x**3) == pytest.approx(process.moment(3, 0.8), rel=1e-7)
    assert mean_of(lambda x: (x - process.mean(0.8)) ** 2) == pytest.approx(process.var(0.8))
    assert mean_of(np.exp) == pytest.approx(np.exp(-0.8 * process.laplace_exponent(-1)), rel=1e-7)
    assert fp.TemperedStable(0.7).mean() == fp.TemperedStable(0.7).moment(2) == math.inf
    assert fp.TemperedStable(0.5, q=1e18).laplace_exponent(1.0) == pytest.approx(5e-10, rel=1e-12)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("q", [0.0, 2.0])
def test_isf_inverts_the_far_tail(alpha, q):
    process, chances = fp.TemperedStable(alpha, 1.0, q), np.array([1e-300, 1e-30, 1e-3])
    logs = process.isf(chances, 0.7, log=True)
    held = logs < 700
    if q == 0:  # Where x overflows, the tail is t·x^−α/Γ(1 − α).
        far = math.log(0.7) - alpha * logs[:2] - math.lgamma(1 - alpha)
        np.testing.assert_allclose(far, np.log(chances[:2]), rtol=1e-9)
    np.testing.assert_allclose(process.sf(np.exp(logs[held]), 0.7), chances[held], rtol=1e-6)
    assert process.isf(0.75, log=True) == pytest.approx(process.ppf(0.25, log=True))
    assert process.isf([0, 1]).tolist() == [math.inf, 0]


@pytest.mark.parametrize("q", [0.0, 2.0])
def test_at_time_zero_the_process_is_zero(q):
    process = fp.TemperedStable(0.6, 1.0, q)
    assert process.mean(0) == process.var(0) == process.std(0) == process.moment(3, 0) == 0
    assert process.moment(0, 0) == 1
    assert process.moment(2, [0, 1]).tolist() == [0, process.moment(2)]
    assert process.cdf([-1, 0, 1, math.inf], 0).tolist() == [0, 1, 1, 1]
    assert process.sf([-1, 0, 1], 0).tolist() == [1, 0, 0]
    assert process.cdf(0.5, [0, 1]).tolist() == [1, process.cdf(0.5)]
    assert process.ppf([0, 0.3, 1], 0).tolist() == process.isf([0, 0.3, 1], 0).tolist() == [0] * 3
    with pytest.raises(ValueError, match="t must be above 0 for a density"):
        process.pdf(1.0, [0, 1])
