import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from firstpassage import paper
from firstpassage._numerics.angle import Angle, Zolotarev, invert_rho
from tests.law import LIMIT, ks_score


@pytest.mark.parametrize("rate", [1e-9, 1.0, 3.0, 1e6])
def test_lc_draws_truncated_exponentials(rate):
    draws = paper.lc(lambda x, lanes: -rate * x, 30_000, rng=1)
    assert ks_score(draws, stats.truncexpon(rate, scale=1 / rate).cdf) < LIMIT


def test_lc_gives_each_lane_its_own_density_even_one_that_vanishes():
    ends = np.tile([0.3, 1.0], 20_000)
    with np.errstate(divide="ignore"):
        draws = paper.lc(lambda x, lanes: np.log(np.maximum(1 - x / ends[lanes], 0)), 40_000, rng=2)
    assert ks_score(draws / ends, stats.beta(1, 2).cdf) < LIMIT
    assert ks_score(draws, stats.beta(1, 2).cdf) > LIMIT


def test_lc_refuses_a_density_that_is_not_scaled():
    with pytest.raises(ValueError, match="maximum of 0"):
        paper.lc(lambda x, lanes: x - 9, 3)


@pytest.mark.parametrize("precision", [6, 20, 53])
def test_nr_reaches_its_precision(precision):
    roots, tally = np.linspace(0.01, 0.99, 50), paper.Tally.of(50)
    found = paper.nr(
        lambda x: x**3 - roots**3,
        lambda x: 3 * x**2,
        lambda x, k: 1 / (x - 2.0 ** (1 - k)) ** 2,
        50,
        precision,
        tally=tally,
    )
    assert abs(found - roots).max() <= 2.0 ** (2 - precision)
    assert tally.counts["Newton steps"].max() <= 7


def test_nr_ends_where_its_bound_is_never_finite():
    assert paper.nr(lambda x: x - 0.3, np.ones_like, lambda x, k: np.inf) == pytest.approx(0.3)


@pytest.mark.parametrize("order", [1, 2, 4])
def test_householder_inverts_exponential_laws(order):
    chances, tally = np.linspace(0.001, 0.99, 400), paper.Tally.of(400)

    def derivatives(x, lanes):
        higher = [-((-8.0) ** k) * np.exp(-8 * x) for k in range(1, order + 1)]
        return [-np.expm1(-8 * x) - chances[lanes], *higher]

    roots = paper.householder(derivatives, np.full(400, 0.9), noise=2e-16, tally=tally)
    np.testing.assert_allclose(roots, -np.log1p(-chances) / 8, rtol=1e-12)
    assert np.median(tally.counts["Householder steps"]) <= {1: 10, 2: 7, 4: 6}[order]


@given(st.floats(0.001, 0.999), st.floats(-35, 35))
def test_inverting_rho_keeps_both_y_and_its_complement(alpha, logit):
    angle = Angle(*(1 / (1 + np.exp([[-logit], [logit]]))))
    found = invert_rho(alpha, Zolotarev(alpha, angle).log_ratio())
    np.testing.assert_allclose(found, angle, rtol=1e-10)
