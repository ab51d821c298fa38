import numpy as np
import pytest
from scipy import special, stats

from firstpassage._numerics.variates import log_beta, log_gamma, log_gamma_above_one
from tests.law import LIMIT, ks_score, mean_score


@pytest.mark.parametrize("shape", [1.001, 1.5, 1.999])
@pytest.mark.parametrize("draw", [log_gamma, log_gamma_above_one])
def test_gamma_variates(draw, shape):
    values = np.exp(draw(np.random.default_rng(1), shape, 200_000))
    assert ks_score(values, stats.gamma(shape).cdf) < LIMIT
    assert ks_score(values, stats.gamma(shape + 0.03).cdf) > LIMIT


@pytest.mark.parametrize("a", [0.001, 0.3, 0.999])
def test_beta_variates_keep_both_logarithms_and_a_free_uniform(a):
    first, second, spare = log_beta(np.random.default_rng(2), a, 1 - a, 100_000)
    assert mean_score(first, special.digamma(a) + np.euler_gamma) < LIMIT
    assert mean_score(second, special.digamma(1 - a) + np.euler_gamma) < LIMIT
    odds = first - second
    assert ks_score(np.exp(spare[odds < np.median(odds)]), "uniform") < LIMIT
